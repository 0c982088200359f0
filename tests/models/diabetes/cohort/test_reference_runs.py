"""reference_runs.csv holds results on which two separate, model-written calculations of the reports agree."""

import csv
from pathlib import Path

import pytest

from tests.models.diabetes.cohort.studies import example

ROWS = list(csv.DictReader(Path(__file__).with_name("reference_runs.csv").read_text("utf-8").splitlines()))
RESULTS = ("cost", "qalys", "life_years", "ever_esrd", "ever_blind", "ever_amputation", "ever_stroke")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "/".join(row[key] for key in row if key not in RESULTS))
def test_reference_run(row):
    changes = {key: text for key, text in row.items() if "." in key}
    changes |= {"settings.discount_costs": row["discount"], "settings.discount_outcomes": row["discount"]}
    changes["settings.horizon_years"] = row["horizon_years"] or "lifetime"
    outcome = example(row["study"]).with_values(changes).run_strategy(row["strategy"])
    found = outcome.totals | {f"ever_{key}": share for key, share in outcome.traces["incidence"].at_end().items()}
    expected = {key: float(row[key]) for key in RESULTS}
    assert {key: found[key] for key in RESULTS} == pytest.approx(expected, rel=1e-6, abs=0)


def test_the_whole_population_to_the_last_digit_given():
    study = example("diabetes-2017")
    standard, intensive = (study.run_strategy(name) for name in ("Standard care", "Intensive glycemic control"))
    assert len(standard.cohorts.shares) == 560
    for outcome, expected in (
        (standard, (67_079.59, 11.46150, 15.85732)),
        (intensive, (86_701.01, 11.51201, 15.91430)),
    ):
        assert (round(outcome.cost, 2), round(outcome.qalys, 5), round(outcome.totals["life_years"], 5)) == expected
    assert round((intensive.cost - standard.cost) / (intensive.qalys - standard.qalys)) == 388_511
