"""What a person's treatment is in one year, and what it does to their risk factors."""

from tests.models.diabetes.cohort.twin.equations import RiskFactors


def standard_hba1c(inputs, control, year):
    untreated = inputs("glycemic.hba1c_at_onset")
    untreated += inputs("glycemic.untreated_rise") * inputs("glycemic.years_to_diagnosis")
    level = min(inputs("glycemic.untreated_maximum"), untreated) - inputs(f"glycemic.{control}_drop")
    level += inputs(f"glycemic.{control}_rise") * year
    return max(inputs("glycemic.minimum"), min(inputs(f"glycemic.{control}_maximum"), level))


def conventional_hba1c(inputs, year):
    own = inputs("cohorts.hba1c")
    if own is None:
        return standard_hba1c(inputs, "conventional", year)
    risen = own + inputs("cohorts.hba1c_rise") * max(year - inputs("cohorts.years_since_diagnosis"), 0)
    return min(risen, max(own, inputs("glycemic.conventional_maximum")))


def glycemic_control(inputs, person):
    if inputs("glycemic.control") == "conventional" or person.year is None:
        return "conventional"
    onset = -inputs("glycemic.years_to_diagnosis")
    if inputs("glycemic.start_rule") == "diagnosis":
        has_begun = person.year >= 0
    elif inputs("glycemic.start_rule") == "years":
        has_begun = person.year - onset >= inputs("glycemic.start_years")
    else:
        first = onset if inputs("prevention.included") else inputs("cohorts.years_since_diagnosis")
        levels = [conventional_hba1c(inputs, year) for year in range(first, person.year + 1)]
        has_begun = round(max(levels), 9) >= inputs("glycemic.start_hba1c")
    return "intensive" if has_begun else "conventional"


def takes_generic(inputs, person):
    return "generic" in person.takes and person.treated < (inputs("generic.years") or 1000)


def generic(inputs, person, name, otherwise):
    return inputs(f"generic.{name}") if takes_generic(inputs, person) else otherwise


def has_intensive_pressure_control(inputs, person):
    return inputs("hypertension.control") == "intensive" and person.hypertension == "yes" and person.treated is not None


def cholesterol_drugs(inputs, person):
    """By drug: the share who take it in usual care, and the share who are given it besides."""
    if person.treated is None:
        return {}
    usual = inputs("cholesterol.usual_statin_share", person.age, person.high_cholesterol)
    already = {"statin": usual * inputs("cholesterol.usual_statin"), "fibrate": 0}
    is_high = person.high_cholesterol == "yes"
    return {drug: (share, (1 - share) * is_high * inputs(f"cholesterol.{drug}")) for drug, share in already.items()}


def surgery(inputs, person, name):
    return inputs(f"{inputs('surgery.procedure')}.{name}") if person.surgery else 0


def program(inputs):
    """The arm of the trial whose effects the prevention program has."""
    return inputs("prevention.program").split("_")[-1]


def hba1c(inputs, person):
    gap = 0
    if glycemic_control(inputs, person) == "intensive":
        gap = standard_hba1c(inputs, "conventional", person.year) - standard_hba1c(inputs, "intensive", person.year)
    return treated_hba1c(inputs, person, person.year, gap, person.surgery)


def treated_hba1c(inputs, person, year, gap, after_surgery):
    level = conventional_hba1c(inputs, year)
    floor = min(inputs("glycemic.minimum"), level)
    level += generic(inputs, person, "hba1c_change", 0) - gap
    if after_surgery == "improved":
        level -= inputs("surgery.improvement_hba1c_drop")
    level = max(level, floor)
    return min(level, inputs("surgery.remission_hba1c")) if after_surgery == "remission" else level


def bmi(inputs, person):
    return inputs("cvd.bmi") * (1 - surgery(inputs, person, "weight_loss")) + generic(inputs, person, "bmi_change", 0)


def risk_factors(inputs, person, hypertensive, smoker):
    years = max(person.year or 0, 0)
    age = person.age - years if inputs("cvd.equation") == "ukpds" else person.age
    lasting = inputs("surgery.lasting_share", person.elapsed)

    def level(name, group, share_changed, change):
        untreated = inputs(f"cohorts.{name}") or inputs(f"cvd.{name}", age, group)
        return untreated * (1 + share_changed * lasting) + generic(inputs, person, change, 0)

    pressure, lipids = "yes" if hypertensive else "no", person.high_cholesterol
    fall = surgery(inputs, person, "total_cholesterol_reduction")
    counted_surgery = person.surgery if inputs("surgery.hba1c_enters_equation") else ""
    return RiskFactors(
        age=age,
        sex=person.sex,
        race=person.race,
        smoker=smoker,
        diabetes=person.year is not None,
        sbp=level("systolic_pressure", pressure, -surgery(inputs, person, "systolic_reduction"), "systolic_change"),
        total=level("total_cholesterol", lipids, -fall, "total_cholesterol_change"),
        hdl=level("hdl_cholesterol", lipids, surgery(inputs, person, "hdl_increase"), "hdl_change"),
        bmi=bmi(inputs, person),
        hba1c=sum(treated_hba1c(inputs, person, year, 0, counted_surgery) for year in (1, 2)) / 2,
        years_since_diagnosis=years,
    )


def first_event_ratio(inputs, person, hypertensive, outcome):
    """Everything that multiplies the equation's risk of `chd` or of `stroke`."""
    name = {"chd": "first_chd_ratio", "stroke": "stroke_ratio"}[outcome]
    ratio = inputs(f"cvd.{outcome}_risk_ratio") * generic(inputs, person, name, 1)
    if person.year is None:
        ratio *= inputs(f"prevention.{'ukpds' if inputs('cvd.equation') == 'ukpds' else 'general'}_{outcome}_ratio")
    if hypertensive and inputs("cohorts.systolic_pressure") is None:
        ratio *= 1 - inputs(f"hypertension.moderate_{outcome}_reduction")
    if has_intensive_pressure_control(inputs, person):
        ratio *= 1 - inputs(f"hypertension.intensive_{outcome}_reduction")
    if outcome == "chd" and glycemic_control(inputs, person) == "intensive":
        ratio *= 1 - inputs("glycemic.chd_reduction")
    for drug, (_, added) in cholesterol_drugs(inputs, person).items():
        ratio *= 1 - added * inputs(f"cholesterol.{drug}_{'first_event' if outcome == 'chd' else 'stroke'}_reduction")
    if "polypill" in person.takes:
        ratio *= 1 - inputs(f"polypill.{outcome}_reduction")
    if "influenza" in person.takes:
        ratio *= inputs(f"influenza.{name}")
    return ratio
