"""Random numbers, Monte Carlo error, and what analyses draw."""

import json

import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.analyses import Uncertainty
from sequela.decision.uncertain import uncertain_inputs
from sequela.models.diabetes.patients.kernel.layout import ALL_ROWS
from sequela.models.diabetes.patients.names import PEOPLE_DATASET
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.models.diabetes.patients.plan.draft import salts
from sequela.models.diabetes.patients.simulation.running import run
from sequela.models.diabetes.patients.simulation.strategy import draft_of
from sequela.models.diabetes.patients.validation.studies import evidence
from sequela.results.frontier import Status, Verdict
from sequela.study.conclusion import conclusion
from sequela.study.dataset import Dataset
from tests.models.diabetes.patients.twin.lives import people_of, uniform_of

DRUG, USUAL = "SGLT2 inhibitor", "Usual care"


def test_any_number_of_threads_gives_the_same_result(study):
    values = study.with_values({"simulation.people": 13_000}).values_for(DRUG)
    sample = sample_of(values)
    plan = draft_of(values, sample).plan(1)
    one, three = (run(plan, sample, ALL_ROWS, threads) for threads in (1, 3))
    assert np.array_equal(one.yearly, three.yearly) and np.array_equal(one.by_person, three.by_person)


def test_a_shorter_horizon_is_the_start_of_the_same_lives(study):
    short, long = (study.with_values({"settings.horizon_years": years}).run_strategy(DRUG) for years in (5, "lifetime"))
    assert np.array_equal(short.costs.array, long.costs.array[:5])


def test_random_numbers_are_even_and_unrelated(study):
    keys = people_of(sample_of(study.values, 40_000))["key"]
    draws = np.array([uniform_of(keys, salt) for salt in salts(2023, 3).ravel()])
    assert len(set(keys)) == len(keys)
    assert np.abs(np.corrcoef(draws) - np.eye(len(draws))).max() < 5 / 200
    rare = draws < 0.02
    together = (1.0 * rare @ rare.T)[np.triu_indices(len(rare), 1)]
    assert rare.mean() == pytest.approx(0.02, rel=0.02)
    assert (together.mean(), together.var()) == pytest.approx((16, 16), rel=0.1)


@pytest.mark.parametrize("source", ["us_adults", "file"])
def test_the_error_is_the_spread_between_seeds(study, source):
    rows = [
        {name: float(each) for name, each in row.items() if name != "person"} for row in evidence("reference_people")
    ]
    people = Dataset([*rows[0], "egfr"], [[*row.values(), 70] for row in rows])
    study = study.with_dataset(PEOPLE_DATASET, people).with_values({"people.source": source, "simulation.people": 1000})
    found, claimed = [], []
    for seed in range(40):
        seeded = study.with_values({"simulation.seed": seed})
        base, own = map(seeded.run_strategy, (USUAL, DRUG))
        found.append([base.qalys, base.cost, own.qalys - base.qalys])
        claimed.append([*map(base.monte_carlo_error().get, ("qalys", "cost")), own.monte_carlo_error(base)["qalys"]])
    assert np.std(found, axis=0, ddof=1) / np.mean(claimed, axis=0) == pytest.approx([1, 1, 1], abs=0.35)


def test_the_reported_error_is_the_spread_between_seeds_although_each_seed_fits_its_own_multipliers():
    study = sequela.load("diabetes-patients").without_strategy("DPP-4 inhibitor")
    gains = [list(study.with_values({"simulation.seed": seed}).run().increments.values())[1:] for seed in range(16)]
    for of_a_drug in zip(*gains, strict=True):
        spread = np.std([gain.effect for gain in of_a_drug], ddof=1)
        # Sixteen seeds give a spread to within about 40%.
        assert 0.6 < spread / np.mean([gain.effect_error for gain in of_a_drug]) < 1.5


def test_a_difference_within_the_error_is_not_called_one(study):
    changes = {"own_a.mi_ratio": 0.995, "own_a.stroke_ratio": 1.005, "simulation.people": 300}
    results = study.with_values(changes).with_strategy(DRUG, {"pathway.first": "own_a"}).run()
    gain = results.increments[DRUG]
    assert gain.effect != 0
    assert (gain.verdict, gain.icer, results.best) == (Verdict.UNCLEAR, None, (USUAL, DRUG))
    assert all(each.status is not Status.DOMINATED and each.icer is None for each in results.standings.values())
    assert "Monte Carlo" in conclusion(results)


def test_a_subgroup_has_a_larger_error_and_the_groups_make_up_the_whole(study):
    results = study.run()
    whole, shares = results.increments[DRUG], results.subgroups("cvd").loc[USUAL, "share"]
    groups = {key: results.subgroup_increment(DRUG, "cvd", key) for key in shares.index}
    assert sum(shares[key] * each.effect for key, each in groups.items()) == pytest.approx(whole.effect, rel=1e-4)
    combined = np.hypot(*(shares[key] * each.effect_error for key, each in groups.items()))
    assert combined == pytest.approx(whole.effect_error, rel=0.05)


def test_json_has_the_errors_and_the_seed(command):
    code, output, _ = command("run", "diabetes-patients", "--set", "simulation.people=500", "--json")
    document = json.loads(output)
    usual, drug = document["strategies"][:2]
    assert (code, document["seed"], document["comparator"]) == (0, 2023, USUAL)
    assert usual["against_comparator"]["monte_carlo_error"] == {"cost": 0, "qalys": 0, "life_years": 0}
    assert 0 < drug["against_comparator"]["monte_carlo_error"]["qalys"] < drug["monte_carlo_error"]["qalys"] / 4


def test_an_analysis_gets_what_a_run_gives(study):
    draws = analyses.sample(study, draws=2, workers=1)
    changes = {}
    for name, column in draws.inputs.items():
        value = study.value(name)
        changes[name] = value.array * column[0] if hasattr(value, "array") else column[0]
    outcomes = study.with_values(changes).run().outcomes.values()
    assert draws.costs[0] == pytest.approx([each.cost for each in outcomes], rel=1e-6)
    assert draws.effects[0] == pytest.approx([each.qalys for each in outcomes], rel=1e-6)


def test_only_a_ratio_that_is_entered_is_said_to_lack_its_interval(study):
    assert uncertain_inputs(study).certain == ()
    entered = uncertain_inputs(study.with_values({"sglt2.angina_ratio": 0.9}))
    assert [dial.name for dial in entered.certain] == ["sglt2.angina_ratio"]


def test_coefficients_are_never_drawn(study):
    with pytest.raises(InputError, match="Hold it fixed"):
        analyses.sample(study.with_uncertainty("rti.complications", Uncertainty("normal", relative_error=0.1)), draws=2)
