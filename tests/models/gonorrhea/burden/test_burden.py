import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import sequela
from sequela.base.frozen import FrozenMap
from sequela.models.gonorrhea.burden.chronic import chronic_years
from sequela.models.gonorrhea.burden.intervals import drawn_numbers
from sequela.models.gonorrhea.burden.numbers import Numbers
from sequela.models.gonorrhea.burden.population import burdens
from sequela.models.gonorrhea.burden.tree import Course, loss_in_men, loss_in_women, total
from sequela.parameters.uncertainty import Uncertainty

STUDY = sequela.load("gonorrhea-burden")
CERTAIN = STUDY.with_values({"intervals.draws": 0})
AT_RISK = Course(symptomatic=0.0, symptomatic_years=0.0, screened=0.0, at_risk=1.0)


def by_listing_combinations(study, years):
    """Utility lost and cost over every combination of sequelae that begin together and last these years."""
    lost = cost = 0
    moments = sorted({0, *years.values()})
    for has in product((True, False), repeat=len(years)):
        present = [name for name, each in zip(years, has, strict=True) if each]
        chances = [study.value(f"{name}.probability") for name in years]
        chance = np.prod(np.where(has, chances, 1 - np.array(chances)))
        cost += chance * sum(study.value(f"{name}.cost") for name in present)
        for length, end in zip(np.diff(moments), moments[1:], strict=True):
            utility = np.prod([study.value(f"{name}.utility") for name in present if years[name] >= end])
            lost += chance * length * (1 - utility)
    return lost, cost


def test_the_trees_equal_a_list_of_every_combination():
    # With no deaths, discount or background loss, years are plain years; the likely sequelae make overlaps matter.
    study = CERTAIN.with_values(
        {
            "settings.discount_outcomes": 0,
            "chronic.same_for_all_ages": True,
            "chronic.life_table": np.zeros(17),
            "utilities.background": np.ones(7),
            **{f"{name}.probability": 0.6 for name in ("ectopic", "epididymitis", "dgi")},
        }
    )
    chronic = (5 + 90) / 2
    lost, cost = by_listing_combinations(study, {"pain": chronic, "ectopic": 0.078, "infertility": chronic})
    women = loss_in_women(Numbers(study.values), AT_RISK)
    assert total(women.qalys.values()) == pytest.approx(np.full((2, 1), lost + 0.028 * 0.35))
    assert total(women.costs.values()) == pytest.approx(cost + 1723)
    lost, cost = by_listing_combinations(study, {"epididymitis": 0.019, "dgi": 0.024})
    men = loss_in_men(Numbers(study.values), AT_RISK)
    assert total(men.qalys.values()) == pytest.approx(np.full((2, 1), lost))
    assert total(men.costs.values()) == pytest.approx(cost)


def test_chronic_years_match_the_integral_under_a_constant_hazard():
    changes = {"chronic.life_table": np.full(17, 0.2), "utilities.background": np.full(7, 0.8)}
    years = chronic_years(CERTAIN.with_values(changes | {"chronic.duration_scale": "discounted"}).values)[0]
    decay = np.log(1.03 / 0.8)
    lifetime = 0.8 * np.exp(-5 * decay) / decay
    assert years.lifetime == pytest.approx(lifetime, rel=1e-4)
    assert years.at(None) == pytest.approx(lifetime * (1 - np.exp(-5 * decay) / 2), rel=1e-4)


def test_the_command_gives_the_papers_table_2(command):
    code, output, _ = command("run", "gonorrhea-burden", "--json", "--scenario", "As published")
    ours = json.loads(output)["per_infection"]
    assert code == 0
    for group, (qalys, cost) in {"women": (0.093, 261), "msw": (0.0020, 169), "msm": (0.0015, 133)}.items():
        assert ours[group]["qalys_lost"] == pytest.approx(qalys, rel=0.1)
        assert ours[group]["cost"] == pytest.approx(cost, rel=0.03)
        assert ours[group]["cost_interval"][0] < ours[group]["cost"] < ours[group]["cost_interval"][1]


def test_older_women_have_the_years_left_at_their_own_age():
    younger, older = chronic_years(STUDY.values)
    infected_at_32 = chronic_years(STUDY.with_values({"chronic.age_at_infection[15-24]": 32}).values)[0]
    assert older.at(None) == infected_at_32.at(None) < 0.9 * younger.at(None)
    assert STUDY.cautions == ()


@pytest.mark.parametrize(
    ("example", "keys"),
    [
        ("gonorrhea-burden", ["chronic.same_for_all_ages", "intervals.uniform_inputs"]),
        ("gonorrhea-screening", ["chronic.same_for_all_ages"]),
    ],
)
def test_a_released_study_is_offered_the_new_defaults(example, keys):
    study = sequela.load(Path(__file__).parents[3] / "formats" / "version_1" / f"{example}.sequela")
    today = sequela.load(example)
    offered = [caution for caution in study.cautions if caution.key in keys]
    assert [caution.key for caution in offered] == keys
    for caution in offered:
        assert study.value(caution.key) == today.with_scenario("As published").value(caution.key)
        study = study.with_values(caution.correction.changes)
        assert study.value(caution.key) == today.value(caution.key)
    assert not [caution for caution in study.cautions if caution.key in keys]


@pytest.mark.parametrize(
    ("experts", "patients"),
    [
        (CERTAIN, "Patients' utilities"),
        (CERTAIN.with_scenario("The dissertation's inputs"), "The dissertation's inputs with patients' utilities"),
    ],
)
def test_patients_utilities_lower_only_womens_loss(experts, patients):
    study = CERTAIN.with_scenario(patients)
    before, after = (burdens(Numbers(each.values)) for each in (experts, study))
    # Nearly all of the loss is to pain and infertility, whose utilities multiply.
    pain, infertility = (STUDY.value(f"{name}.probability") for name in ("pain", "infertility"))
    ratio = (1 - (1 - pain * 0.24) * (1 - infertility * 0.16)) / (1 - (1 - pain * 0.4) * (1 - infertility * 0.18))
    assert after["women"].qalys_lost.sum() / before["women"].qalys_lost.sum() == pytest.approx(ratio, rel=0.01)
    assert np.array_equal(after["msw"].qalys_lost, before["msw"].qalys_lost)
    assert np.array_equal(after["women"].cost, before["women"].cost)
    assert study.cautions == ()


def test_the_burden_per_infection_of_a_race_follows_its_own_ages():
    findings = (
        CERTAIN.with_values({"infections.women[15-24,asian]": 0, "infections.msw[15-24,asian]": 0}).run().findings
    )
    tables, by_race = findings.frames(), findings.fields["per_infection_by_race"]["women"]
    older = tables["per_infection"].query("group == 'Women' and age == '25-39'")["qalys_lost"].item()
    assert by_race["asian"]["qalys_lost"] == pytest.approx(older)
    totals = tables["totals_by_race"].query("age == 'All'")
    assert tables["per_infection_by_race"]["cost"].tolist() == pytest.approx(
        (totals["cost"] / totals["infections"]).tolist()
    )


def test_parts_and_strata_add_up():
    tables = CERTAIN.with_scenario("The dissertation's inputs").run().tables
    totals = tables["totals"].query("age == 'All'").set_index("group")
    for name, measure in [("qalys_by_sequela", "qalys_lost"), ("costs_by_sequela", "cost"), ("costs_by_kind", "cost")]:
        assert tables[name].groupby("group")[measure].sum().to_dict() == pytest.approx(totals[measure].to_dict())
    by_race = tables["totals_by_race"].query("age != 'All'").groupby("group")["cost"].sum()
    assert by_race.to_dict() == pytest.approx(totals["cost"].drop("MSM").to_dict())
    rates = tables["per_1000_by_race"].query("age == 'All' and group == 'Women'").set_index("race")["qalys_lost"]
    ratio = tables["disparities"].set_index("group").loc["Black women", "qalys_lost_ratio"]
    assert ratio == pytest.approx(rates["Black"] / rates["White"])


def test_costs_follow_the_price_year():
    now, later = (burdens(Numbers(CERTAIN.with_values({"settings.price_year": year}).values)) for year in (2020, 2024))
    assert later["women"].cost == pytest.approx(now["women"].cost * 563.841 / 518.876)


@pytest.mark.parametrize("source", ["paper", "dissertation"])
def test_each_draw_is_the_model_at_that_draws_inputs(source):
    study = STUDY.with_values({"intervals.draws": 3, "settings.burden_inputs": source})
    numbers = drawn_numbers(study, study.values)
    shapes = {key: getattr(getattr(study.values[key], "array", None), "shape", ()) for key in numbers.drawn}
    last = study.with_values({key: each[2].reshape(shapes[key]).tolist() for key, each in numbers.drawn.items()})
    alone = burdens(Numbers(last.values, duration_percentiles=numbers.duration_percentiles[2:]))
    for group, burden in burdens(numbers).items():
        assert burden.qalys_lost[2] == pytest.approx(alone[group].qalys_lost[0])
        assert burden.cost[2] == pytest.approx(alone[group].cost[0])


def test_draws_have_the_printed_intervals_and_streams_of_their_own():
    study = STUDY
    drawn = drawn_numbers(study, study.values).drawn
    for key, interval in {
        "pain.utility": (0.41, 0.79),
        "pid.cost": (901, 2575),
        "pain.probability": (0.23, 0.29),
    }.items():
        assert np.percentile(drawn[key], [2.5, 97.5]) == pytest.approx(interval, rel=0.02)
    assert abs(np.corrcoef(drawn["pain.utility"].ravel(), drawn["pid.cost"].ravel())[0, 1]) < 0.05
    fixed = drawn_numbers(replace(study, uncertainty=FrozenMap({"pain.utility": None})), study.values).drawn
    assert "pain.utility" not in fixed
    assert np.array_equal(fixed["pid.cost"], drawn["pid.cost"])


def test_a_changed_cost_keeps_its_relative_spread_and_draws_beyond_a_range_are_reported():
    study = STUDY.with_values({"intervals.draws": 200, "costs.diagnosis": 10, "pid.cost": 0})
    numbers = drawn_numbers(study, study.values)
    assert (numbers["costs.diagnosis"].min() > 4, numbers["pid.cost"], numbers.notes) == (True, 0, ())
    note = study.with_values({"pain.utility": 1}).run().findings.pages[0].items[2]
    assert "(pain.utility) were outside its range" in note


def test_an_uncertainty_that_would_be_ignored_is_refused():
    uncertainty = FrozenMap({"chronic.onset_years": Uncertainty("gamma", standard_error=1)})
    with pytest.raises(sequela.InputError, match="cannot vary it"):
        replace(STUDY, uncertainty=uncertainty).run()


def test_a_group_without_infections_has_no_figure_per_infection(command):
    changes = [f"--set=infections.msm[{age}]=0" for age in ("15-24", "25-39")]
    document = json.loads(command("run", "gonorrhea-burden", "--json", "--set=intervals.draws=50", *changes)[1])
    assert (document["per_infection"]["msm"]["cost"], document["totals"]["msm"]["cost"]) == (None, 0)


def test_the_drawn_trees_show_the_current_probabilities():
    values = STUDY.with_values({"pain.probability": 0.5, "msm.urethral": 0.6}).values
    trees = {each.title: each for page in ("Women", "Men", "Sequelae") for each in STUDY.model.figures(values, page)}
    notes = {title: {node.label: node.note for node in tree.nodes} for title, tree in trees.items()}
    assert len(trees) == 5
    assert sum(node.kind == "state" for node in trees["After PID"].nodes) == 8
    assert (notes["After PID"]["Pain"], notes["After PID"]["No ectopic"]) == ("0.5", "0.929")
    assert (notes["Infection in MSM"]["Other sites"], notes["Infection in MSM"]["Untreated"]) == ("0.4", "0.771–0.788")


@pytest.mark.parametrize("infections", [0, 40])
def test_a_place_with_nobody_of_one_race_has_no_rates_for_it(infections, tmp_path):
    cells = {"population.women": 0, "infections.women": infections}
    changes = {f"{key}[{age},asian]": count for key, count in cells.items() for age in ("15-24", "25-39")}
    results = sequela.load("gonorrhea-burden").with_values({**changes, "intervals.draws": 200}).run()
    ratios = results.tables["disparities"].set_index("group")["cost_ratio"]
    assert ratios.isna().tolist() == ["Asian and Pacific Islander women" in name for name in ratios.index]
    results.save(tmp_path / "results.xlsx")
