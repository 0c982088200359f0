import json

import numpy as np
import pytest

import sequela
from sequela.models.gonorrhea.transmission.kernel.layout import INFECTIONS, SCREENING_RATE, TESTS
from sequela.study.dataset import Dataset
from tests.models.gonorrhea.transmission.twin import STRATA, group

STUDY = sequela.load("gonorrhea-screening")
BURDEN = sequela.load("gonorrhea-burden").with_values({"intervals.draws": 0})


@pytest.fixture(scope="module")
def results():
    return STUDY.run()


def test_the_command_gives_each_strategy_its_costs_qalys_and_infections(command):
    code, output, _ = command("run", "gonorrhea-screening", "--json")
    document = json.loads(output)
    current, none, *others = strategies = document["strategies"]
    assert code == 0
    assert [each["name"] for each in strategies] == [
        *("Current screening", "No screening", "Guideline adherence"),
        *("Annual universal", "Enhanced in high-burden groups"),
    ]
    assert none["qalys"] < current["qalys"] < min(each["qalys"] for each in others)
    assert none["infections"] > current["infections"] > max(each["infections"] for each in others)
    assert none["costs"]["screening"] == 0
    totals = document["population"][0]
    assert totals["infections"] == pytest.approx(107_246_434 * current["infections"])
    assert totals["share_averted"] == pytest.approx(1 - current["infections"] / none["infections"])
    assert totals["number_needed_to_screen"] == pytest.approx(totals["tests"] / totals["infections_averted"])


def test_no_screening_takes_no_rate_from_the_shared_policy(results):
    outcome = STUDY.with_values({"policy.rates[black_men,15-24,low]": 1}).run_strategy("No screening")
    assert (outcome.total(TESTS), outcome.cost) == (0, results.outcomes["No screening"].cost)


def burden_of_one_infection(study, stratum, screening):
    """From the burden model's own example, given the course that this screening rate implies."""
    who, age = group(*stratum[:2]), stratum[2]
    symptomatic, short, natural = (
        study.value(f"infection.{key}[{who}]") for key in ("symptomatic", "symptomatic_days", "asymptomatic_days")
    )
    treated, rate = screening / (screening + 365 / natural), study.value("pid.rate")
    changes = {f"{who}.treated": np.full(BURDEN.value(f"{who}.treated").array.shape, treated)}
    changes |= {"women.symptomatic": symptomatic, "men.symptomatic": study.value("infection.symptomatic[msw]")}
    changes |= {f"{sex}.symptomatic_years": short / 365 for sex in ("women", "men")}
    changes["women.pid_with_symptoms"] = 1 - np.exp(-rate * short / 365)
    changes[f"women.pid_without_symptoms[{age}]"] = 1 - np.exp(-rate / (screening + 365 / natural))
    urethral = changes["msm.urethral"] = symptomatic / changes["men.symptomatic"] if who == "msm" else 1
    table = BURDEN.with_values(changes).run().tables["per_infection"]
    row = table[(table["group"].str.lower() == who) & (table["age"] == age)].iloc[0]
    # Screening pays for its own tests, and also treats infections at other sites.
    return row["qalys_lost"], row["cost"] - (urethral - symptomatic) * treated * 63 + (1 - urethral) * treated * 103


def test_a_year_costs_its_tests_and_the_burden_of_its_infections_once():
    study = STUDY.with_values({"settings.start_year": 2010, "settings.horizon_years": 1})
    outcome = study.run_strategy("Enhanced in high-burden groups")
    flows = outcome.flows[10]
    lost, cost = np.array(
        [burden_of_one_infection(study, *each) for each in zip(STRATA, flows[SCREENING_RATE], strict=True)]
    ).T
    assert outcome.cost == pytest.approx(flows[INFECTIONS] @ cost + 63 * flows[TESTS].sum(), rel=1e-10)
    assert 0.4 * 0.922 + 0.6 * 0.901 - outcome.qalys == pytest.approx(flows[INFECTIONS] @ lost, rel=1e-10)


def test_cohorts_add_up_to_the_totals(results):
    for by in ("race", "sex", "age_group", "group"):
        groups = results.subgroups(by)
        for total in ("cost", "qalys", "infections"):
            added = (groups[total] * groups["share"]).groupby("strategy", sort=False).sum()
            assert added.tolist() == pytest.approx(results.summary[total].tolist())
    shares = results.cohorts.query("strategy == 'No screening' and sex == 'female'").groupby(["group", "race"])["share"]
    assert shares.sum()["women"].to_dict() == pytest.approx({"black": 0.06855, "hispanic": 0.1041, "other": 0.32735})


def test_the_yearly_table_agrees_with_the_fit_and_the_totals(results):
    yearly, fit = results.tables["by_year_and_group"], results.tables["fit"]
    current = yearly[yearly["strategy"] == "Current screening"]
    young_women = current.query("group == 'Women' and age == '15-24'")
    assert young_women.query("race == 'All'")["reported_rate"].tolist() == pytest.approx(fit["model"][:16].tolist())
    ratio = fit.query("people == 'Black, Women, 15-24'")["model"].item()
    assert young_women.query("race == 'Black' and year == 2015")["reported_ratio"].item() == pytest.approx(ratio)
    everyone = current.query("group == 'All' and age == 'All' and race == 'All'")
    assert everyone["incidence"].sum() / 1e5 == pytest.approx(results.summary["infections"].iloc[0])


def test_a_projection_shares_the_history_and_discounts_from_its_own_start(results):
    projected = STUDY.with_scenario("Projection, 2016-2025").with_values({"settings.discount_costs": 0.05}).run()
    history = results.outcomes["Current screening"].flows
    for outcome in projected.outcomes.values():
        np.testing.assert_allclose(outcome.flows[:16], history, rtol=1e-4)
        assert outcome.cost == pytest.approx(outcome.costs.array.sum(axis=1) @ 1.05 ** -np.arange(10))
    assert projected.outcomes["No screening"].flows[16:, TESTS].max() == 0
    assert np.array_equal(
        projected.outcomes["Current screening"].flows[-1, SCREENING_RATE], history[-1, SCREENING_RATE]
    )


def test_inputs_that_no_longer_fit_are_said_to(results, command):
    assert "Calibrate again" not in results.findings.pages[0].items[0]
    code, output, _ = command("run", "gonorrhea-screening", "--set", "mixing.balancing=arithmetic")
    assert (code, "These inputs fit poorly" in output) == (0, True)
    assert ("calibration was made with other values" in output, results.notes) == (True, ())
    assert "cannot be checked" in STUDY.with_values({"history.last_year": 2010}).run().findings.pages[0].items[0]


def test_an_epidemic_that_cannot_persist_gives_no_infections_and_no_ratios(command):
    code, output, _ = command("run", "gonorrhea-screening", "--json", *[
        f"--set=infection.transmission[{route}]=0.01" for route in ("to_women", "to_men", "between_men")
    ], "--set=msm.trend=0")  # fmt: skip
    document = json.loads(output)
    assert (code, document["best"]) == (0, ["No screening"])
    assert {each["infections"] for each in document["strategies"]} == {0}
    assert document["population"][0]["share_averted"] is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"history.last_year": 2000}, "cannot end in 2000"),
        ({"settings.start_year": 1999}, "before the calibration period begins"),
        ({"population.ever_active[msm,25-39]": 0.5}, "for MSM it falls with age"),
        ({"settings.price_year": 2050}, "no row for 2050"),
    ],
)
def test_inputs_that_conflict_are_refused(changes, words):
    with pytest.raises(sequela.InputError, match=words):
        STUDY.with_values(changes)


def test_damaged_targets_in_a_saved_study_are_refused():
    with pytest.raises(sequela.InputError, match="damaged"):
        STUDY.with_dataset("targets", Dataset(["measure"], [[99]])).run()


def test_every_picture_of_the_inputs_is_on_a_page_that_exists():
    pages = [page for tab in STUDY.inputs.layout.values() for page in tab]
    pictures = {figure.title: figure for page in pages for figure in STUDY.model.figures(STUDY.values, page)}
    assert len(pictures) == 6
    curve = pictures["Reporting of cases found by screening"].series[0].values
    assert curve[[0, -1]] == pytest.approx([STUDY.value(f"reporting.curve[{point}]") for point in ("start", "end")])
