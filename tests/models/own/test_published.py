import csv
from pathlib import Path

import numpy as np
import pytest

import sequela
from sequela import analyses
from tests.models.own import published
from tests.models.own.sketch import totals

with Path(__file__).with_name("reference_results.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))
OURS = {
    "Caffeine": "Caffeine with ergotamine",
    "SoC": "Standard care",
    "A": "Treatment A",
    "B": "Treatment B",
    "AB": "Both treatments",
    "New": "New treatment",
    **{
        f"test; {negative} if negative; {positive} if positive": f"test; negative: {negative}; positive: {positive}"
        for negative in ("dig", "sell")
        for positive in ("dig", "sell")
    },
}
STUDIES = {
    ("sumatriptan", "base"): published.sumatriptan,
    ("sumatriptan", "relief 0.647"): lambda: published.sumatriptan().with_values({"p_relief_sumatriptan": 0.647}),
    ("screening", "base"): published.screening,
    ("shale_gas", "base"): published.shale_gas_policies,
    ("heart_valve", "end of cycle"): lambda: published.heart_valve("end"),
    ("heart_valve", "start of cycle"): lambda: published.heart_valve("start"),
    ("heart_valve", "trapezoid"): lambda: published.heart_valve("trapezoid"),
    ("hiv", "base"): published.hiv,
    ("hiv", "trapezoid life years"): lambda: published.hiv("trapezoid"),
    ("sick_sicker_constant", "trapezoid"): published.sick_sicker,
    ("sick_sicker_constant", "start of cycle"): lambda: published.sick_sicker("start"),
    ("sick_sicker_constant", "end of cycle"): lambda: published.sick_sicker("end"),
    ("sick_sicker_constant", "as published"): lambda: published.with_published_weights(published.sick_sicker()),
    ("oncology_psm", "as published"): lambda: published.oncology(adverse_events_discounted=False),
    ("oncology_psm", "all costs discounted"): lambda: published.oncology(adverse_events_discounted=True),
    ("test_then_markov", "base"): published.testing_then_markov,
}


def reference(model, variant):
    return [row for row in ROWS if (row["model"], row["variant"]) == (model, variant)]


def assert_matches(study, model, variant):
    found = {name: {key.lower(): total for key, total in each.items()} for name, each in totals(study).items()}
    rows = [row for row in reference(model, variant) if row["outcome"] != "icer"]
    assert rows
    for row in rows:
        own = found[OURS.get(row["strategy"], row["strategy"])]
        value = own["qalys"] * 365.25 if row["outcome"] == "utility" else own[row["outcome"]]
        assert value == pytest.approx(float(row["value"]), rel=1e-9), row


def assert_matches_after_every_trip(study, model, variant, folder):
    assert_matches(study, model, variant)
    for suffix in (".sequela", ".xlsx"):
        study.save(folder / f"study{suffix}")
        reopened = sequela.load(folder / f"study{suffix}")
        assert_matches(reopened, model, variant)
        assert reopened == study
        assert reopened.input_hash == study.input_hash


@pytest.mark.parametrize(("model", "variant"), STUDIES)
def test_a_benchmark_holds_as_built_and_as_saved(model, variant, tmp_path):
    assert_matches_after_every_trip(STUDIES[model, variant](), model, variant, tmp_path)


@pytest.mark.parametrize("variant", ["trapezoid, events in full", "as published"])
@pytest.mark.parametrize(
    ("model", "build"),
    [("sick_sicker_age", published.sick_sicker_by_age), ("sick_sicker_tunnel", published.sick_sicker_tunnel)],
)
def test_a_benchmark_with_a_life_table(model, build, variant, shared_file, tmp_path):
    with shared_file("public-data/life-table/us_2015_mortality_rates.csv").open(encoding="utf-8") as file:
        study = build(tuple((float(row["Age"]), float(row["Total"])) for row in csv.DictReader(file)))
    study = published.with_published_weights(study) if variant == "as published" else study
    assert_matches_after_every_trip(study, model, variant, tmp_path)


def test_later_decisions_take_their_best_branches():
    results = published.shale_gas().run()
    assert results.best == ("test",)
    assert results.outcomes["test"].named_totals["payoff"] == pytest.approx(1477)
    assert any("as if its inputs were known" in note for note in results.notes)


@pytest.mark.parametrize(
    ("model", "variant", "build"),
    [("hiv", "psa", published.hiv), ("sick_sicker_constant", "psa, trapezoid", published.sick_sicker)],
)
def test_the_draws_have_the_reference_means_and_spreads(model, variant, build):
    draws = analyses.sample(build(), draws=10_000, workers=1)
    for row in reference(model, variant):
        statistic, _, outcome = row["outcome"].partition(" ")
        if statistic in ("mean", "sd"):
            position = draws.strategies.index(OURS.get(row["strategy"], row["strategy"]))
            own = (draws.costs if outcome == "cost" else draws.effects)[:, position]
            if statistic == "sd":
                assert own.std() == pytest.approx(float(row["value"]), rel=0.05), row
            else:
                error = np.hypot(own.std() / np.sqrt(len(own)), float(row["monte_carlo_se"]))
                assert abs(own.mean() - float(row["value"])) < 4 * error, row
