"""Every probability of one person's year, by name."""

from tests.models.diabetes.cohort.twin import treatment
from tests.models.diabetes.cohort.twin.equations import chance, first_events

STEPS = {
    "microalbuminuria": "kidney",
    "nephropathy": "kidney",
    "esrd": "kidney",
    "neuropathy": "nerve",
    "amputation": "nerve",
    "photocoagulation": "eye",
    "blindness": "eye",
}


def chances(inputs, person, hypertensive):
    year, deadly = person.year or 0, treatment.generic(inputs, person, "cvd_death_ratio", 1)
    return {
        **microvascular(inputs, person, hypertensive),
        **first_heart_and_stroke_events(inputs, person, hypertensive),
        **later_heart_events(inputs, person),
        **heart_failure(inputs, person, hypertensive),
        "esrd_death": inputs("mortality.esrd", person.age, person.sex, person.race),
        "repeat_amputation": inputs("neuropathy.repeat_amputation", year),
        "amputation_fatality": inputs("neuropathy.amputation_fatality", year),
        "foot_ulcer": inputs("neuropathy.foot_ulcer", year),
        "stroke_fatality": min(inputs("stroke.fatality") * deadly, 1),
        "past_stroke_death": min(inputs("stroke.mortality") * deadly, 1),
        "failure_death": min(inputs("heart_failure.mortality", person.age, person.sex) * deadly, 1),
        "other_death": other_death(inputs, person),
    }


def microvascular(inputs, person, hypertensive):
    if person.year is None:
        return {step: chance(inputs("prevention.hazards", step)) for step in STEPS}
    year, pressure = person.year, "yes" if hypertensive else "no"
    relative_hba1c = treatment.hba1c(inputs, person) / treatment.standard_hba1c(inputs, "conventional", year)
    if year < 0:
        hazards = {step: inputs("early_diabetes.hazards", step) for step in STEPS}
    else:
        relative_hba1c *= inputs("glycemic.white_level") * inputs("glycemic.race_levels", person.race, person.sex)
        hazards = {
            "microalbuminuria": inputs("nephropathy.microalbuminuria_hazard", year, pressure),
            "nephropathy": inputs("nephropathy.nephropathy_hazard", year),
            "esrd": inputs("nephropathy.esrd_hazard", year),
            "neuropathy": inputs("neuropathy.neuropathy_hazard", year),
            "amputation": inputs("neuropathy.amputation_hazard", year),
            "photocoagulation": inputs("retinopathy.photocoagulation_hazard", year, pressure),
            "blindness": inputs("retinopathy.blindness_hazard", year),
        }
    if treatment.has_intensive_pressure_control(inputs, person):
        hazards["photocoagulation"] = inputs("hypertension.intensive_photocoagulation_hazard", year)
    for step in ("microalbuminuria", "nephropathy", "neuropathy", "photocoagulation"):
        hazards[step] *= relative_hba1c ** inputs(f"glycemic.{step}_exponent")
    ratios = {step: treatment.generic(inputs, person, f"{path}_ratio", 1) for step, path in STEPS.items()}
    ratios["esrd"] *= treatment.generic(inputs, person, "esrd_ratio", 1)
    return {step: chance(hazards[step] * ratios[step]) for step in STEPS}


def first_heart_and_stroke_events(inputs, person, hypertensive):
    def untreated(smoker):
        return first_events(inputs, treatment.risk_factors(inputs, person, hypertensive, smoker), person.age)

    risks = untreated(person.smoker == "yes")
    if "quits" in person.takes and person.treated > 0:
        last = inputs("smoking.years_to_no_excess_risk")
        left = inputs("smoking.excess_risk_after_a_year") * max(last - person.treated, 0) / (last - 1)
        risks = [never + left * (smoker - never) for never, smoker in zip(untreated(False), risks, strict=True)]
    angina, mi, stroke = risks
    ratio = treatment.first_event_ratio(inputs, person, hypertensive, "chd")
    angina, mi = at_most_one(angina * ratio, mi * ratio)
    stroke *= treatment.first_event_ratio(inputs, person, hypertensive, "stroke")
    return {"angina": angina, "mi": mi, "stroke": min(stroke, 1)}


def at_most_one(first, second):
    total = max(first + second, 1)
    return first / total, second / total


def later_heart_events(inputs, person):
    """Section 1.2.1, under its names. P12 and P20 are P10."""
    age, sex = person.age, person.sex
    treated, deadly = (treatment.generic(inputs, person, f"{name}_ratio", 1) for name in ("later_chd", "cvd_death"))
    for drug, (already, added) in treatment.cholesterol_drugs(inputs, person).items():
        treated *= 1 - (already + added) * inputs(f"cholesterol.{drug}_later_event_reduction")
    arrest, admitted = inputs("chd.arrest_share"), inputs("chd.arrest_survival_to_admission", age)
    arrest_death = 1 - admitted * inputs("chd.arrest_survival_to_discharge", age)

    def fatality(key):
        without_diabetes = arrest * arrest_death + (1 - arrest) * inputs(key, age, sex)
        return min(without_diabetes * inputs("chd.diabetes_fatality_ratio", sex) * deadly, 1)

    p5 = inputs("chd.angina_mortality", age, sex) * treated * deadly
    p7 = inputs("chd.mi_after_angina", sex) * inputs("chd.age_ratio", age) * treated
    p19 = (inputs("chd.repeat_arrest", sex) + inputs("chd.repeat_mi", sex)) * inputs("chd.age_ratio", age)
    p19 *= inputs("chd.diabetes_repeat_ratio", sex) * treated
    p22 = inputs("chd.past_mi_mortality", age, sex) * inputs("chd.diabetes_mortality_ratio", sex) * treated * deadly
    p = {"p10": fatality("chd.first_mi_fatality"), "p17": fatality("chd.repeat_mi_fatality")}
    p["p24"] = min(p["p17"] * treated, 1)
    p["p4"], p["p6"] = at_most_one(p5 * 11 / 12, p7 * 11 / 12)
    p["p5"], p["p7"] = at_most_one(p5, p7)
    p["p14"], p["p15"] = at_most_one(p22 * 11 / 12, p19 * 11 / 12)
    p["p19"], p["p22"] = at_most_one(p19, p22)
    p["not_admitted"] = arrest * (1 - admitted)
    return p


def heart_failure(inputs, person, hypertensive):
    hazard = inputs("heart_failure.hazard", person.age, person.sex) * inputs("heart_failure.included")
    hazard *= treatment.generic(inputs, person, "heart_failure_ratio", 1)
    if person.year is not None:
        hazard *= inputs("heart_failure.diabetes_ratio")
    if hypertensive:
        hazard *= inputs("heart_failure.hypertension_ratio")
    return {
        "failure": chance(hazard),
        "failure_with_angina": chance(hazard * inputs("heart_failure.angina_ratio")),
        "failure_with_past_mi": chance(hazard * inputs("heart_failure.past_mi_ratio")),
    }


def other_death(inputs, person):
    if person.age == 94:
        return 1
    who = person.age, person.sex, person.race
    if inputs("mortality.source") == "direct":
        p = inputs("mortality.other_causes", *who)
    else:
        everything, cardiovascular = inputs("mortality.all_causes", *who), inputs("mortality.cardiovascular", *who)
        p = everything - cardiovascular
        if inputs("mortality.source") == "life_table":
            p = inputs("mortality.life_table", person.age, person.sex) * (1 - cardiovascular / everything)
            if inputs("mortality.race_ratios"):
                p *= everything / sum(
                    inputs("mortality.race_shares", person.age, race) * inputs("mortality.all_causes", *who[:2], race)
                    for race in inputs("mortality.race_shares").axes[1].keys
                )
        ratio = inputs("mortality.diabetes_ratio")
        p *= ratio / (1 + inputs("mortality.diabetes_prevalence", *who) * (ratio - 1))
    p *= treatment.generic(inputs, person, "other_death_ratio", 1)
    if "influenza" in person.takes:
        p *= inputs("influenza.other_death_ratio")
    if person.year is None:
        p *= inputs("prevention.other_death_ratio")
    operative = treatment.surgery(inputs, person, "operative_mortality") if person.elapsed == 0 else 0
    return 1 - (1 - min(p, 1)) * (1 - operative)


def acquiring(inputs, elapsed):
    """The chances that a survivor of this year of prediabetes acquires each condition."""

    def lowered(key, name):
        return inputs(key, elapsed) * (1 - inputs(f"prevention.{treatment.program(inputs)}_{name}_reduction", elapsed))

    return {
        "hypertension": chance(lowered("prevention.hypertension_hazard", "hypertension")),
        "high_cholesterol": chance(lowered("prevention.cholesterol_hazard", "cholesterol")),
        "diabetes": lowered("prevention.diabetes_onset", "diabetes"),
    }
