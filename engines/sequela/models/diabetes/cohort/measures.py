"""What prevention achieves, against the comparator."""

import numpy as np

from sequela.results.frontier import difference
from sequela.results.outcome import Measure, Outcome

TRIAL_YEARS = 3


def prevention_measures(outcome: Outcome, comparator: Outcome) -> list[Measure]:
    """None unless both began with prediabetes."""
    if not all(each.traces["occupancy"]["prediabetes"][0] for each in (outcome, comparator)):
        return []
    ever, ever_without = (each.traces["incidence"]["diabetes"] for each in (outcome, comparator))
    median, median_without = _median_years(outcome), _median_years(comparator)
    prevented = difference(ever_without[-1], ever[-1])
    has_trial_years = min(len(ever), len(ever_without)) > TRIAL_YEARS
    prevented_early = difference(ever_without[TRIAL_YEARS], ever[TRIAL_YEARS]) if has_trial_years else 0
    return [
        Measure("diabetes_incidence", "Develop diabetes (%)", 100 * ever[-1]),
        Measure("incidence_reduction", "Fewer who develop diabetes (percentage points)", 100 * prevented),
        Measure("median_years_to_diabetes", "Years until half have developed diabetes", median),
        Measure(
            "onset_delay_years",
            "Delay in onset, at that half (years)",
            None if median is None or median_without is None else median - median_without,
        ),
        Measure("number_needed_to_treat", "Number needed to treat, over the horizon", _reciprocal(prevented)),
        Measure("number_needed_to_treat_3_years", "Number needed to treat, over 3 years", _reciprocal(prevented_early)),
    ]


def _median_years(outcome: Outcome) -> float | None:
    ever = outcome.traces["incidence"]["diabetes"]
    if ever[-1] < 0.5:
        return None
    year = int(np.argmax(ever >= 0.5))
    return float(year - (ever[year] - 0.5) / (ever[year] - ever[year - 1]))


def _reciprocal(prevented: float) -> float | None:
    return 1 / prevented if prevented > 0 else None
