"""Why an input may move nothing, and what to do about it."""

from collections.abc import Iterator

import numpy as np

from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.glycemia import conventional_hba1c
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.reasons import reason_among
from sequela.study.examples import load_example

_YEARS_AHEAD = np.arange(40)
_REASONS = {
    "cohorts.years_since_diagnosis": (
        "It gives nobody the complications of longer-standing diabetes, and with these inputs no hazard rises with "
        "duration. Enter the baseline prevalence of each complication under Disease parameters, and the baseline "
        "HbA1c under Cohorts."
    ),
    "glycemic.hba1c_at_onset glycemic.conventional_* glycemic.untreated_* glycemic.years_to_diagnosis": (
        "The hazards are those of conventional control whatever its HbA1c, so only a difference from that curve "
        "counts. For people with better or worse control, enter the baseline HbA1c under Cohorts."
    ),
    "glycemic.minimum": "It counts only where a treatment would take HbA1c below it.",
    "glycemic.start_*": "Intensive control starts when it did before. Check the years or the HbA1c at its start.",
    "generic.hba1c_change": "No treatment takes HbA1c below the lowest HbA1c. Lower that, or raise the baseline HbA1c.",
    "generic.given": "None of its effects on health is entered yet. Enter them under Custom intervention.",
    "generic.side_effect_*": "A side effect needs a probability, and a cost or a loss of QALYs. Enter those too.",
    "generic.*_age": "A cohort is eligible by its starting age, the middle of its group, and none crosses this limit.",
    "generic.bmi_change cvd.bmi": (
        "Body mass index acts only through the Wilson equations, the diabetes risk score, the additive utilities "
        "(from 30 up), the multiplicative costs and surgery. Choose one of those, or enter the effect directly."
    ),
    "influenza.*": "The 2017 report gives vaccination no effects, so its relative risks are 1 until you enter yours.",
    "heart_failure.* generic.heart_failure_ratio": (
        "Heart failure bears on health only if it has a hazard, and a probability of death or a loss of utility. "
        "Enter them under Heart failure and Utilities."
    ),
    "neuropathy.foot_ulcer": "An ulcer has a cost, and lowers utility only under the additive method. Choose that.",
    "hypertension.*": "It reaches only cohorts with hypertension. Select some under Cohorts.",
    "cholesterol.*": "It reaches only cohorts with high cholesterol. Select some under Cohorts.",
    "smoking.*": "It reaches only smokers. Select some under Cohorts.",
    "ukpds.afro_caribbean": "It reaches only Black people. Select them under Cohorts.",
    "cohorts.age cohorts.sex cohorts.race cohorts.hypertension cohorts.high_cholesterol cohorts.smoker": (
        "The cohorts that it adds or leaves out have no weight. Give them one."
    ),
    "cohorts.*_weights": "Only the proportions among the selected cohorts count. A head count goes under Settings.",
    "care.*_therapy": "The multiplicative costs count only whether people take insulin or tablets, not which.",
}
_NOT_REACHED = "The ages, years or people that it is for may not be followed. Check Cohorts and the horizon."


def idle_reason(values: Values, key: str) -> str:
    if key.startswith("generic.") and values.flag("generic.given") and not values.number("generic.adherence"):
        return "Nobody takes the intervention, since its adherence is 0. Raise that."
    return reason_among(_REASONS, key) or _NOT_REACHED


def idle_cautions(values: Values) -> Iterator[Caution]:
    """Entries that do move results, but less than their author would think."""
    if values.flag("heart_failure.included") and values.table("heart_failure.hazard").array.any():
        key = "heart_failure.mortality"
        if not values.table(key).array.any():
            text = "Nobody dies of heart failure, since its probability of death is 0. So preventing it saves no life."
            today = Correction("Use today's mortality", {key: load_example("diabetes-current").values[key]})
            yield Caution(text, key, rank=Rank.IGNORED, correction=today)
    if values.flag("generic.given") and (drop := -values.number(key := "generic.hba1c_change")) > 0:
        years = _YEARS_AHEAD[: values.optional_integer("generic.years")]
        usual = conventional_hba1c(Reader(values), years + values.integer("cohorts.years_since_diagnosis"))
        room = np.maximum(usual - (floor := values.number("glycemic.minimum")), 0)
        if short := int(np.sum(room < drop - 1e-9)):
            at_first = f"only {room[0]:.2g}" if room[0] else "none"
            span = "in every year" if short == len(years) else f"for {short} year{'s' * (short > 1)}"
            text = (
                f"Of the {drop:g}-point fall in HbA1c, {at_first} counts at first, and it is cut short "
                f"{span}. HbA1c starts at {usual[0]:.1f}%, and no treatment takes it below {floor:g}%. Enter the "
                "baseline HbA1c of the people whom you would treat, under Cohorts."
            )
            yield Caution(text, key, rank=Rank.IGNORED)
