"""Draws as other tools and spreadsheets lay them out."""

import numpy as np
import pytest

from sequela import InputError
from sequela.decision.probabilistic.exchange import draws_in
from sequela.tabular import Account, write_csv

COSTS, EFFECTS = np.random.default_rng(1).normal([[[1000, 3000]], [[5, 6]]], [[[100]], [[0.1]]], (2, 30, 2))
LONG = [(draw, strategy) for draw in range(30) for strategy in range(2)]


@pytest.fixture
def saved(tmp_path):
    def save(name, header, rows):
        write_csv(tmp_path / name, header.split(","), np.asarray(rows, dtype=object).tolist())
        return tmp_path / name

    return save


def holds(draws, costs=COSTS, effects=EFFECTS):
    return draws.costs == pytest.approx(costs) and draws.effects == pytest.approx(effects)


@pytest.mark.parametrize(
    "header",
    [
        "Discounted costs A,Discounted costs B,Disc. QALYs A,Disc. QALYs B,Costs A,Costs B,QALYs A,QALYs B",
        "Cost A,Cost B,QALYs A,QALYs B,Cost A (undiscounted),Cost B (undiscounted),QALYs A (undiscounted),x",
    ],
)
def test_discounted_totals_come_first(saved, header):
    assert holds(draws_in(saved("psa.csv", header, np.hstack([COSTS, EFFECTS, 2 * COSTS, 2 * EFFECTS])), Account()))


def test_they_do_in_a_long_table_too(saved):
    rows = [[*at, 2 * COSTS[at], 2 * EFFECTS[at], COSTS[at], EFFECTS[at]] for at in LONG]
    assert holds(draws_in(saved("psa.csv", "sim,strategy,cost,qaly,cost_discounted,disc_qaly", rows), Account()))


def test_a_discounted_price_is_a_strategy(saved):
    path = saved("psa.csv", "Cost Drug,Cost Drug discounted,QALYs Drug,QALYs Drug discounted", np.c_[COSTS, EFFECTS])
    assert holds(draws_in(path, Account()))


def test_dalys_averted_are_an_increment(saved):
    draws = draws_in(saved("psa.csv", "Incremental cost,DALYs averted", np.c_[COSTS[:, 0], EFFECTS[:, 0]]), Account())
    assert holds(draws, np.c_[np.zeros(30), COSTS[:, 0]], np.c_[np.zeros(30), EFFECTS[:, 0]])


@pytest.mark.parametrize(("name", "sign"), [("psa_dalys.csv", -1), ("DALYs averted.csv", 1), ("qalys.csv", 1)])
def test_separate_files_with_summaries_below(saved, name, sign):
    costs, effects = (
        saved(file, "A,B", [*each, each.mean(axis=0), each.std(axis=0)])
        for file, each in (("costs.csv", COSTS), (name, EFFECTS))
    )
    assert holds(draws_in(costs, Account(), effects), effects=sign * EFFECTS)


def test_hesim_s_two_long_files_are_joined(saved):
    rates, kinds = {0: 2, 0.03: 1}, {"drug": 0.25, "medical": 0.75, "total": 1}
    rows = [[kind, dr, *at, COSTS[at] * rates[dr] * kinds[kind], 1] for kind in kinds for dr in rates for at in LONG]
    costs = saved("costs.csv", "category,dr,sample,strategy_id,costs,grp_id", rows)
    rows = [[dr, *at, EFFECTS[at] * rates[dr], 1] for dr in rates for at in reversed(LONG)]
    saved("qalys.csv", "dr,sample,strategy_id,qalys,grp_id", rows)
    with pytest.raises(InputError, match=r"it has rows for 0, 0\.03"):
        draws_in(costs, Account())
    assert holds(draws_in(costs, Account({"dr.rows": "0.03"})))
    saved("qalys.csv", "dr,sample,strategy_id,qalys,grp_id", rows[:-2])
    with pytest.raises(InputError, match="not of the same draws"):
        draws_in(costs, Account({"dr.rows": "0.03"}))
