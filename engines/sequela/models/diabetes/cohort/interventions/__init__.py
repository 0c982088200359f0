"""The interventions. Each splits the cohorts into arms; any combination is the product of their arms."""

from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.interventions import generic, risk_factors, smoking, surgery

_INTERVENTIONS = (
    risk_factors.glycemic_arms,
    risk_factors.hypertension_arms,
    risk_factors.statin_arms,
    risk_factors.fibrate_arms,
    smoking.smoking_arms,
    generic.polypill_arms,
    generic.influenza_arms,
    generic.generic_arms,
    surgery.surgery_arms,
)


def arms(values: Reader, timeline: Timeline) -> list[Arm]:
    """Their shares add up to 1 in every cohort."""
    combined = [Arm(1.0, Effects())]
    for intervention in _INTERVENTIONS:
        if added := intervention(values, timeline):
            combined = [old & new for old in combined for new in added]
    return combined
