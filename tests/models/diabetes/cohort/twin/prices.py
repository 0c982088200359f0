"""The prices and utility terms of one person's year, by name, in the study's dollars."""

from tests.models.diabetes.cohort.twin import treatment


def prices(inputs, person):
    method = additive if inputs("costs.method") == "additive" else multiplicative
    return {
        **method(inputs, person),
        **interventions(inputs, person),
        **utility_terms(inputs, person),
        "death_cost": inputs.dollars("costs.death", person.age),
    }


def therapy_shares(inputs, person):
    """Table 5-1's shares on a sulfonylurea, insulin and metformin."""
    arms = {"conventional": 1}
    if treatment.glycemic_control(inputs, person) == "intensive":
        first = inputs("care.insulin_first_share")
        arms = {"insulin_first": first, "sulfonylurea_first": 1 - first}

    def mean(table, *column):
        return sum(share * inputs(f"care.{arm}_{table}", person.year, *column) for arm, share in arms.items())

    return mean("therapy", "sulfonylurea"), mean("therapy", "insulin"), mean("metformin")


def glycemic_care(inputs, person):
    control, scenario = treatment.glycemic_control(inputs, person), inputs("costs.glycemic_scenario")
    if inputs("costs.glycemic_source") == "printed":
        return inputs.dollars(f"costs.{'ukpds_' if scenario == 'ukpds' else ''}{control}_glycemic_care", person.year)
    sulfonylurea, insulin, metformin = therapy_shares(inputs, person)
    injections = inputs.dollars("care.injection_supplies_price")
    for kind in ("ultralente", "isophane"):
        injections += inputs("care.insulin_doses", person.year, kind) * inputs.dollars(f"care.{kind}_price")
    pills = (inputs.dollars("care.glibenclamide_price") + inputs.dollars("care.chlorpropamide_price")) / 2
    cost = 365 * (sulfonylurea * pills + insulin * injections + metformin * inputs.dollars("care.metformin_price"))
    for item in inputs("care.unit_prices").axes[0].keys:
        users, others = (inputs(f"care.{scenario}_use", item, control, on_insulin) for on_insulin in ("yes", "no"))
        cost += (insulin * users + (1 - insulin) * others) * inputs.dollars("care.unit_prices", item)
    return cost


def care_left(inputs, person):
    return {"remission": 0, "improved": 1 - inputs("surgery.improvement_care_saving")}.get(person.surgery, 1)


def additive(inputs, person):
    control = "intensive" if treatment.has_intensive_pressure_control(inputs, person) else "moderate"
    normal = "prevention.normal_medical_cost" if person.year is None else "costs.normal_medical"
    normal_cost = inputs.dollars(normal, person.age, person.sex, person.race)
    return {
        "glycemic_care": 0 if person.year is None else glycemic_care(inputs, person) * care_left(inputs, person),
        "pressure_care": inputs.dollars(f"costs.{control}_hypertension_control", person.year or 0),
        "normal_care": normal_cost * inputs("costs.include_normal_medical"),
        "stroke_event": inputs.dollars("costs.stroke_event", person.age),
        "stroke_annual": inputs.dollars("costs.stroke_annual", person.age),
    }


def multiplicative(inputs, person):
    stage = "prediabetes_" if person.year is None else ""
    cost = inputs.dollars(f"multiplicative.{stage}base_cost") * inputs("multiplicative.race_ratios", person.race)
    cost *= inputs("multiplicative.bmi_ratio") ** max(treatment.bmi(inputs, person) - 30, 0)
    if person.sex == "female":
        cost *= inputs(f"multiplicative.{stage}female_ratio")
    if person.hypertension == "yes":
        cost *= inputs("multiplicative.hypertension_ratio")
    if person.year is None:
        return {"routine_care": cost, "has_diabetes": 0}
    oral, insulin, _ = therapy_shares(inputs, person)
    if person.year < 0 and treatment.glycemic_control(inputs, person) == "conventional":
        since_onset = person.year + inputs("glycemic.years_to_diagnosis")
        oral, insulin = 1 - (1 - inputs("early_diabetes.oral_therapy_start")) ** since_onset, 0
    excess = oral * (inputs("multiplicative.oral_ratio") - 1) + insulin * (inputs("multiplicative.insulin_ratio") - 1)
    return {"routine_care": cost * (1 + excess * care_left(inputs, person)), "has_diabetes": 1}


def interventions(inputs, person):
    cholesterol = sum(
        already * inputs.dollars(f"costs.{drug}", 100) + added * inputs.dollars(f"costs.{drug}", person.treated)
        for drug, (already, added) in treatment.cholesterol_drugs(inputs, person).items()
    )
    smoking = once = annual = prevention = 0
    if person.treated == 0 and person.smoker == "yes" and inputs("smoking.program") != "none":
        smoking = inputs.dollars("costs.smoking_program", inputs("smoking.program"))
    if treatment.takes_generic(inputs, person):
        once += inputs.dollars("generic.starting_cost") * (person.treated == 0)
        annual += inputs.dollars("generic.annual_cost")
        annual += inputs("generic.side_effect_probability") * inputs.dollars("generic.side_effect_cost")
    annual += sum(inputs.dollars(f"{name}.annual_cost") for name in ("polypill", "influenza") if name in person.takes)
    if person.surgery:
        cost = inputs.dollars(f"{inputs('surgery.procedure')}.cost", person.treated)
        once, annual = (once + cost, annual) if person.treated == 0 else (once, annual + cost)
    if person.year is None:
        prevention = inputs.dollars(f"prevention.{inputs('prevention.program')}_cost", person.elapsed)
        prevention += inputs.dollars(f"prevention.{treatment.program(inputs)}_outside_care_cost", person.sex)
        prevention += inputs.dollars("prevention.test_cost")
    return {
        "cholesterol_care": cholesterol,
        "smoking_program": smoking,
        "interventions_once": once,
        "interventions_annual": annual,
        "prevention_program": prevention,
    }


def utility_terms(inputs, person):
    gain = inputs("surgery.utility_per_bmi") * inputs("cvd.bmi") * treatment.surgery(inputs, person, "weight_loss")
    if treatment.takes_generic(inputs, person):
        gain -= inputs("generic.disutility")
        gain -= inputs("generic.side_effect_probability") * inputs("generic.side_effect_qalys")
    if treatment.glycemic_control(inputs, person) == "intensive":
        gain -= inputs("glycemic.intensive_disutility")
    intercept = inputs("utilities.additive_intercept")
    if person.year is None:
        intercept = inputs("prevention.additive_intercept") + inputs(f"prevention.{treatment.program(inputs)}_utility")
    intercept += inputs("utilities.additive_terms", "female") * (person.sex == "female")
    intercept += inputs("utilities.additive_terms", "obesity") * (treatment.bmi(inputs, person) >= 30)
    return {"utility_gain": gain, "additive_intercept": intercept}
