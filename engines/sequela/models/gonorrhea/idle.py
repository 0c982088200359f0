"""Why an input of either model may move nothing, and what to do about it."""

from sequela.parameters.values import Values
from sequela.study.cautions.reasons import reason_among

CALIBRATION_INPUTS = ("calibration.", "priors.", "targets.")
_REASONS = {
    "calibration.* priors.* targets.*": "It acts when the calibration is run.",
    "costs.price_index": "Only the index of a cost's year, relative to that of the price year, is used.",
    "msm.trend_continues": "It counts only after the calibration period. Start later, or lengthen the horizon.",
    "policy.start_year": "No strategy's screening changes in the years that it adds or leaves out.",
    "reporting.* survey.*": "It decides what is reported and surveyed, and so the fit, but not who is infected.",
}


def idle_reason(values: Values, key: str) -> str:
    return reason_among(_REASONS, key)
