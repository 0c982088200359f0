"""Small studies for the tests, and the comparison of the engine's outcome with the twin's."""

from functools import cache

import numpy as np

import sequela
from tests.models.diabetes.cohort.twin import matrix
from tests.models.diabetes.cohort.twin.accounts import PATHS

EXAMPLES = ("diabetes-2017", "diabetes-current", "diabetes-youth", "diabetes-prevention", "diabetes-mount-hood")
TRAITS = ("age", "sex", "race", "hypertension", "high_cholesterol", "smoker")
HEART_FAILURE = {
    "heart_failure.included": True,
    "heart_failure.initial": [0.9, 0.1],
    "heart_failure.hazard": {"bands": [0, 70], "values": [[0.01, 0.006], [0.025, 0.02]]},
    "heart_failure.mortality": {"bands": [0, 70], "values": [[0.08, 0.06], [0.2, 0.15]]},
    "heart_failure.diabetes_ratio": 1.8,
    "heart_failure.hypertension_ratio": 1.5,
    "heart_failure.angina_ratio": 2.0,
    "heart_failure.past_mi_ratio": 4.0,
}

example = cache(sequela.load)


def cohort(*labels):
    return {f"cohorts.{trait}": label.split(",") for trait, label in zip(TRAITS, labels, strict=True)}


def study_with(changes, name="diabetes-2017"):
    """The example with these changes, and its comparator as the only strategy."""
    return _comparator_only(name).with_values(changes)


@cache
def _comparator_only(name):
    study = example(name)
    for strategy in set(study.strategy_names) - {study.comparator}:
        study = study.without_strategy(strategy)
    return study


def outcome_of(study):
    return study.run_strategy(study.comparator)


def totals_by_cohort(outcome):
    cohorts = outcome.cohorts
    return {
        tuple(axis.keys[position] for axis, position in zip(cohorts.axes, positions, strict=True)): {
            name: totals[row] for name, totals in cohorts.totals.items()
        }
        for row, positions in enumerate(cohorts.positions)
    }


def series_of(outcome):
    traces = {"costs": outcome.costs, "effects": outcome.effects, **outcome.traces}
    return {(family, column.key): trace[column.key] for family, trace in traces.items() for column in trace.columns}


def assert_close(found, expected, what):
    # The absolute allowance is for costs in dollars that are differences of much larger numbers.
    np.testing.assert_allclose(
        found, expected, rtol=1e-9, atol=1e-9 if "cost" in str(what) else 1e-12, err_msg=str(what)
    )


def assert_same_outcome(found, expected):
    found_series = series_of(found)
    for name, numbers in series_of(expected).items():
        assert_close(found_series[name], numbers, name)


def assert_agrees_with_twin(values, outcome):
    tally, totals, by_cohort = matrix.run(values)
    for (family, name), found in series_of(outcome).items():
        expected = getattr(tally, family)[name]
        if family != "occupancy":
            assert not expected[len(outcome.costs.array) :].any(), "the engine stopped early"
        if family in ("incidence", "deaths", "events"):
            expected = np.append(0, expected.cumsum())
        assert_close(found, expected[: len(found)], (family, name))
    found_by_cohort = totals_by_cohort(outcome)
    assert found_by_cohort.keys() == by_cohort.keys()
    for name, total in totals.items():
        assert_close(outcome.totals[name], total, name)
        for labels, expected in by_cohort.items():
            assert_close(found_by_cohort[labels][name], expected[name], (name, labels))


def assert_adds_up(outcome):
    """People are conserved, and every total is the sum of its parts."""
    occupancy, incidence, deaths = (outcome.traces[name] for name in ("occupancy", "incidence", "deaths"))
    assert all(np.isfinite(numbers).all() for numbers in series_of(outcome).values())
    assert min(trace.array.min() for trace in (occupancy, incidence, deaths)) > -1e-12
    assert min(np.diff(trace.array, axis=0).min() for trace in (incidence, deaths)) > -1e-12
    assert incidence.array.max() < 1 + 1e-12
    assert_close(occupancy["alive"] + deaths.array.sum(axis=1), 1, "the living and the dead of each cause")
    for states in (*(states for path, states in PATHS.items() if path != "heart_failure"), ("prediabetes", "diabetes")):
        assert_close(sum(occupancy[state] for state in states), occupancy["alive"], states)
    assert_close(outcome.cohorts.shares.sum(), 1, "shares")
    # The kernel sums each cohort's cost apart from the categories, so this also checks that they add up.
    totals = outcome.totals | {"cost": outcome.cost_by_category.sum()}
    for name, total in totals.items():
        assert_close(outcome.cohorts.shares @ outcome.cohorts.totals[name], total, name)
