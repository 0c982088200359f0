"""A model's faster path gives what its runs give."""

import numpy as np
import pytest

from sequela.decision.cases import Runner
from sequela.decision.dials import find_dial
from tests.decision import toy


def all_at_once(batch):
    totals = np.empty((len(batch), 3))
    for strategy, values in enumerate(batch.strategies):
        given = {**values, "care": values["care"].array} | batch.arrays_of(strategy)
        risk, rows = given["risk"] * given["ratio"], batch.rows_of(strategy)
        totals[rows, 0] = 2 * (given["care"].mean(axis=-1) + given["treated"] * given["price"])
        totals[rows, 1] = np.where(risk > toy.HIGHEST_RISK, np.nan, 2 * (1 - risk + given["treated"] * given["gain"]))
        totals[rows, 2] = 6
    return totals


def one_at_a_time(batch):
    return batch.one_at_a_time(lambda each: None if toy.check(each) else list(toy.run(each).totals.values()), 3)


@pytest.mark.parametrize("totals", [all_at_once, one_at_a_time])
def test_the_faster_path_gives_the_same_cases_and_the_same_reasons(totals):
    none, runs = np.nan, []
    positions = np.array([[0.3, 700, 2, none], [none, 100, none, 5e4], [0.95, none, 1, none], [2, 1, 1, 1], [none] * 4])

    def cases(study):
        names = ("risk", "price", "care", "settings.willingness_to_pay")
        return Runner(study, [find_dial(study, name) for name in names]).run(positions)

    plain = cases(toy.toy_study())
    fast = cases(toy.toy_study(totals=totals, run=lambda values: runs.append(values) or toy.run(values)))
    np.testing.assert_allclose(fast.totals, plain.totals, rtol=1e-14)
    assert fast.problems == plain.problems == ("", "", "Risk conflicts with other inputs", "Risk (risk) is above 1", "")
    assert len(runs) == 1
