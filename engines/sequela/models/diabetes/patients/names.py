"""The model's inputs, and its own terms as a user reads them."""

from sequela.parameters.axes import Option
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values

INPUTS = load_schema("diabetes/patients")
PEOPLE_DATASET = "people"
SKETCH_PEOPLE = 4096
STEP_KEYS = ("pathway.first", "pathway.second", "pathway.third", "pathway.fourth")
NO_TREATMENT = "none"
TREATMENTS = tuple(option for option in INPUTS[STEP_KEYS[0]].options if option.key != NO_TREATMENT)
COMPLICATION_LABELS = {option.key: option.label for option in INPUTS["rti.complications"].axes[1].options}
CVD = ("mi", "stroke", "chf", "angina", "revascularisation")
KIDNEY_DISEASE = ("microalbuminuria", "macroalbuminuria", "egfr_60", "egfr_30", "dialysis")
HISTORY_GROUPS = {
    "cvd": CVD,
    "atherosclerotic": tuple(name for name in CVD if name != "chf"),
    "heart_failure": ("chf",),
    "kidney": KIDNEY_DISEASE,
    "cvd_or_kidney": (*CVD, *KIDNEY_DISEASE),
}
"""Those who have had any of these. With "no_" before it, a group's name means those who have had none."""
RATIO_OUTCOMES = {
    **{name: (name,) for name in ("mi", "stroke", "chf", "angina", "revascularisation", "macroalbuminuria")},
    **{name: (name,) for name in ("egfr_60", "egfr_30", "dialysis", "amputation", "laser")},
    "hypoglycemia": ("hypoglycemia_medical", "hypoglycemia_any"),
    "death": ("death",),
}
"""What each of a treatment's hazard ratios acts on."""
UKPDS_COMPLICATIONS = ("angina", "mi", "stroke", "chf", "dialysis", "ulcer", "amputation", "blindness")
FACTOR_OPTIONS = (
    Option("hba1c", "HbA1c (%)"),
    Option("bmi", "Body mass index (kg/m²)"),
    Option("sbp", "Systolic pressure (mmHg)"),
    Option("hdl", "HDL cholesterol (mg/dL)"),
    Option("ldl", "LDL cholesterol (mg/dL)"),
    Option("tg", "Triglycerides (mg/dL, geometric mean)"),
    Option("creatinine", "Serum creatinine (mg/dL)"),
)


def is_ukpds(values: Values) -> bool:
    return values.choice("equations.set") == "ukpds_om2"


def last_age(values: Values) -> int:
    """Whoever begins a year older than this dies in it. UKPDS has no limit of its own."""
    return 109 if is_ukpds(values) else 98


def sketch(values: Values) -> Values:
    """For a first answer. They are the first of the same people, unless they come from a file."""
    return values.updated({"simulation.people": min(values.integer("simulation.people"), SKETCH_PEOPLE)})


def pathway(values: Values) -> dict[str, str]:
    """The treatment of each step that has one, by the step's key."""
    return {step: values.choice(step) for step in STEP_KEYS if values[step] != NO_TREATMENT}


def rebate_on(values: Values, key: str) -> float:
    treatment, _, part = key.partition(".")
    return values.number(f"{treatment}.rebate") if part == "price" else 0.0


def optional(values: Values, key: str, otherwise: float) -> float:
    number = values[key]
    return number if isinstance(number, int | float) else otherwise


def entered_ratios(values: Values, treatment: str) -> dict[str, float]:
    """By outcome, for those that the chosen equations have."""
    modeled = (*(UKPDS_COMPLICATIONS if is_ukpds(values) else COMPLICATION_LABELS), "death")
    return {
        outcome: ratio
        for name, outcomes in RATIO_OUTCOMES.items()
        if isinstance(ratio := values[f"{treatment}.{name}_ratio"], float)
        for outcome in outcomes
        if outcome in modeled
    }
