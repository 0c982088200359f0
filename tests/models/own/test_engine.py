import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sequela
from sequela import InputError, analyses
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.building import problems_of, with_definition, workings
from sequela.study.own.parts import Curve, Lookup, Number, OutcomeRule, Reward
from tests.models.own import published
from tests.models.own.sketch import DEAD, defined, formulas, move, node, numbers, rewards, study_of, totals

TWO = {"Usual care": {}, "Drug": {"rr": 0.5}}


def person_by_person(chances, amounts, cycles, counting, timing, length, rate):
    """The slow twin: it follows every (state, cycles spent) apart. Rewards are per year, on entry, exit and move."""
    shares, total = {(0, 0): 1.0}, amounts[0]
    first, last = {"trapezoid": (0.5, 0.5), "start": (1, 0), "end": (0, 1)}[counting]

    def worth(cycle, point):
        return (1 + rate) ** -((cycle + {"start": 0, "middle": 0.5, "end": 1}.get(timing, point)) * length)

    for cycle in range(cycles):
        after = {}
        for (state, spent), share in shares.items():
            leaving = {to: p / (1 + spent) / (1 + cycle * length) for to, p in enumerate(chances[state]) if to != state}
            for to, p in {**leaving, state: 1 - sum(leaving.values())}.items():
                key = (to, spent + 1 if to == state else 0)
                after[key] = after.get(key, 0) + share * p
                if to != state:
                    total += (
                        share * p * (amounts[1] * (to == 1) + amounts[2] * spent * (state == 1) + to) * worth(cycle, 1)
                    )
        for people, weight, point in ((shares, first, 0), (after, last, 1)):
            yearly = sum(share * (state + cycle + amounts[3] * spent) for (state, spent), share in people.items())
            total += weight * yearly * length * worth(cycle, point)
        shares = after
    return total


@given(
    st.lists(st.lists(st.floats(0, 0.5), min_size=3, max_size=3), min_size=3, max_size=3),
    st.lists(st.integers(-50, 50), min_size=4, max_size=4),
    st.integers(1, 7),
    st.sampled_from(["trapezoid", "start", "end"]),
    st.sampled_from(["counted", "start", "middle", "end"]),
    st.sampled_from([0.25, 1, 2]),
)
def test_a_markov_model_agrees_with_its_slow_twin(chances, amounts, cycles, counting, timing, length):
    def state(at):
        own = rewards("year", Cost=f"{at} + cycle - 1 + {amounts[3]} * (state_cycle - 1)") + rewards(
            "start", Cost=amounts[0]
        )
        if at == 1:
            own += rewards("entry", Cost=amounts[1]) + rewards("exit", Cost=f"{amounts[2]} * state_time / cycle_length")
        moves = [
            move(f"S{to}", f"{p!r} / state_cycle / (1 + time)", *rewards(Cost=to))
            for to, p in enumerate(chances[at])
            if to != at
        ]
        return node("state", f"S{at}", int(at == 0), *own, *moves, move(f"S{at}"))

    outcomes = (OutcomeRule("Cost", "cost", counting=counting, discounted_at=timing),)
    definition = defined(node("markov", "M", "", *map(state, range(3))), outcomes=outcomes)
    outcome = study_of(definition, cycle_length=length, horizon_years=cycles * length).run_strategy("Usual care")
    expected = person_by_person(chances, amounts, cycles, counting, timing, length, 0.03)
    assert outcome.cost == pytest.approx(expected, rel=1e-10, abs=1e-9)
    assert outcome.cost_by_category.sum() == pytest.approx(expected, rel=1e-10, abs=1e-9)


def alive_dead(probability="p * rr", *extra, **tables):
    alive = node("state", "Alive", 1, *rewards("year", QALYs="u", Cost="c"), move("Dead", probability), move("Alive"))
    own = (
        Number("p", 0.1, "probability", uncertainty=Uncertainty("beta", 0.05)),
        *numbers("ratio", rr=1),
        *numbers("utility", u=0.8),
        *numbers("cost", c=100),
    )
    return defined(*extra, node("markov", "Life", "", alive, DEAD), **{"numbers": own, **tables})


def test_rates_and_yearly_rewards_follow_the_cycle_length():
    study = study_of(alive_dead("RATE_TO_PROB(p)"), horizon_years=300)
    exact = 0.8 / (0.1 + math.log(1.03))
    found = [
        totals(study.with_values({"settings.cycle_unit": unit}))["Usual care"]["QALYs"] for unit in ("years", "weeks")
    ]
    assert found == [pytest.approx(exact, rel=2e-3), pytest.approx(exact, rel=1e-6)]
    fixed = study_of(alive_dead(), cycle_unit="months")
    assert any("same whatever the cycle's length" in note for note in fixed.run().notes)


def test_a_delay_discounts_ages_and_shortens_the_model_that_is_entered():
    top = node("chance", "Wait", "", node("link", "Later", "", *rewards(Cost=1000), target="Life", delay="2"))
    late = study_of(alive_dead("age / 1000", top), horizon_years=10, start_age=60).run_strategy("Usual care")
    alone = study_of(alive_dead("age / 1000"), horizon_years=8, start_age=62).run_strategy("Usual care")
    assert late.cost == pytest.approx((1000 + alone.cost) / 1.03**2)
    assert late.costs.array.sum(axis=1) == pytest.approx([0, 0, *alone.costs.array.sum(axis=1) + 1000 * np.eye(8)[0]])


def test_a_subtree_serves_within_cycles_and_sets_reach_named_formulas():
    risk = node("chance", "Risk", "", move("Dead", "risk", *rewards(Cost=1)), move("Alive"))
    alive = node("state", "Alive", 1, node("link", "", target="Risk", sets="p = p * 2; p = p + 0.1"))
    definition = defined(
        node("markov", "M", "", alive, DEAD), risk, numbers=numbers(p=0.1), formulas=formulas(risk="p / 3")
    )
    study = study_of(definition, horizon_years=2, discount_costs=0)
    assert totals(study)["Usual care"]["Cost"] == pytest.approx(0.19)
    assert workings(study).matrix("1") == pytest.approx(np.array([[0.9, 0.1], [0, 1]]))


def test_a_probability_out_of_range_names_its_state_cycle_and_draw():
    study = study_of(alive_dead("p * rr * cycle"), TWO, horizon_years=12)
    (problem,) = problems_of(study)
    assert (problem.address, problem.strategy) == ("node:3", "Usual care")
    assert "Life › Alive › To Dead: its probability is above 1 in cycle 11 (it is 1.1)" in str(problem)
    with pytest.raises(InputError, match="cycle 11"):
        study.run()
    study = study.with_values({"settings.horizon_years": 5})
    draws = analyses.sample(study, draws=300)
    assert [bool(each) for each in draws.problems] == (draws.inputs["p"] > 0.2).tolist()
    first = int(np.argmax(draws.inputs["p"] > 0.2))
    table = analyses.run(study, "psa", draws=300).frames()["impossible"].set_index("first")
    assert (
        table["reason"][first + 1]
        == f"Life › Alive › To Dead: its probability is above 1 in cycle {int(1 / draws.inputs['p'][first]) + 1}"
    )


def test_a_discount_rate_that_changes_with_time_is_refused():
    outcomes = (OutcomeRule("Cost", "cost", discount_rate="IF(time < 30, 3.5%, 3%)"), OutcomeRule("QALYs", "effect"))
    assert [each.address for each in problems_of(study_of(alive_dead(outcomes=outcomes)))] == ["outcome:Cost"]


def test_a_table_that_runs_out_is_named_as_the_cause():
    table = Lookup("life", ("Age", "q"), ((50, 0.1), (51, 0.2)), between="exact", above="refuse")
    study = study_of(alive_dead("q * rr", tables=(table,), formulas=formulas(q="LOOKUP(life, age)")), start_age=50)
    (problem,) = problems_of(study)
    assert "no value in cycle 3: in q, the table life has no value at 52" in problem.fault


def survival_model(**changes):
    states = (
        node("state", "Free", "pfs", *rewards("year", QALYs=1), *rewards("exit", Cost=1)),
        node("state", "Progressed", "os", *rewards("year", QALYs=1)),
        node("state", "Dead", "", *rewards("entry", Cost=1000), is_dead=True),
    )
    curves = (Curve("pfs", "exponential", ("rate",)), Curve("os", "exponential", ("0.2",), hazard_ratio="rr"))
    own = (Number("rate", 0.3, uncertainty=Uncertainty("uniform", first=0.1, second=0.5)), *numbers("ratio", rr=1))
    definition = defined(node("survival", "Cancer", "", *states), curves=curves, numbers=own)
    return study_of(definition, TWO, horizon_years=10, discount_costs=0, discount_outcomes=0).with_values(changes)


def test_a_curve_above_overall_survival_is_capped_and_that_is_said():
    results = survival_model(rate=0.15).run()
    alive = np.exp(-0.2 * np.arange(11))
    assert results.outcomes["Usual care"].qalys == pytest.approx(np.trapezoid(alive))
    assert results.outcomes["Usual care"].cost == pytest.approx(1001 * (1 - alive[-1]))
    assert any("lies above that of Progressed from 1 to 10 years" in note for note in results.notes)
    draws = analyses.sample(survival_model(), draws=200)
    crossed = f"Under Usual care, survival curves crossed in {(draws.inputs['rate'] < 0.2).sum()} of 200 draws"
    assert [note for note in draws.notes if "crossed" in note] == [f"{crossed}, and the earlier was held down."]


@pytest.mark.parametrize("build", [published.hiv, published.sick_sicker, published.sumatriptan, survival_model])
def test_a_draw_is_what_the_study_gives_with_its_values_whichever_others_are_drawn(build):
    study = build()
    many, few = analyses.sample(study, draws=61), analyses.sample(study, draws=20)
    assert np.array_equal(many.costs[:20], few.costs) and np.array_equal(many.effects[:20], few.effects)
    outcomes = study.with_values({name: column[7] for name, column in many.inputs.items()}).run().outcomes.values()
    assert many.costs[7] == pytest.approx([each.cost for each in outcomes], rel=1e-12)
    assert many.effects[7] == pytest.approx([each.qalys for each in outcomes], rel=1e-12)


def test_inputs_that_change_the_cycles_can_be_varied():
    study = study_of(alive_dead(), TWO)
    points = analyses.run(study, "one-way", input="settings.horizon_years", low=2, high=10, points=3).fields["points"]
    expected = [study.with_values({"settings.horizon_years": years}).run_strategy("Drug").cost for years in (2, 6, 10)]
    assert [point["strategies"][1]["cost"] for point in points] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("uncertainty", "mean", "error"),
    [
        (Uncertainty("beta", first=2, second=8), 0.2, math.sqrt(0.16 / 11)),
        (Uncertainty("gamma", first=4, second=0.02), 0.08, 0.04),
        (
            Uncertainty("lognormal", first=-2.5, second=0.2),
            math.exp(-2.48),
            math.exp(-2.48) * math.sqrt(math.expm1(0.04)),
        ),
        (Uncertainty("triangular", first=0.1, second=0.2, third=0.6), 0.3, math.sqrt(7 / 600)),
        (Uncertainty("pert", low=0, high=0.5), 0.15, math.sqrt(0.15 * 0.35 / 7)),
        (Uncertainty("triangular", standard_error=0.02), 0.1, 0.02),
    ],
)
def test_distributions_by_their_own_parameters(uncertainty, mean, error):
    draws = analyses.sample(study_of(alive_dead(), TWO).with_uncertainty("p", uncertainty), draws=8000).inputs["p"]
    assert draws.mean() == pytest.approx(mean, abs=4 * error / math.sqrt(8000))
    assert draws.std() == pytest.approx(error, rel=0.04)


def test_own_parameters_do_not_swallow_another_value():
    study = sequela.load("own-markov").with_values({"r_onset": 0.3, "u_sick@Treatment B": 0.6})
    draws = analyses.sample(study, draws=2000)
    assert draws.inputs["r_onset"].mean() == pytest.approx(0.3, abs=0.003)
    assert draws.inputs["u_sick@Treatment B"].mean() == pytest.approx(0.6, abs=0.003)
    assert any("varies about its new value" in note for note in draws.notes)
    assert any("Utility when healthy is 1, but its draws have a mean of 0.985" in note for note in draws.notes)


def test_jointly_normal_inputs_have_their_covariance():
    own = (*alive_dead().numbers, *numbers("coefficient", b0=-2, b1=0.5))
    covariance = [[0.04, -0.024], [-0.024, 0.0225]]
    definition = alive_dead("INV_LOGIT(b0 + b1) * rr", numbers=own).with_joint_normal(["b0", "b1"], covariance)
    draws = analyses.sample(study_of(definition, TWO), draws=10_000)
    assert np.cov(draws.inputs["b0"], draws.inputs["b1"]) == pytest.approx(np.array(covariance), rel=0.05)
    with pytest.raises(InputError, match="no numbers can vary together"):
        study_of(definition.with_joint_normal(["b0", "b1"], [[1, 2], [2, 1]]))


def test_a_range_puts_an_input_without_a_distribution_in_the_tornado():
    study = study_of(alive_dead().with_named(Number("c", 100, "cost", low=50, high=400)), TWO)
    bars = analyses.run(study, "tornado").fields["strategies"][0]["bars"]
    assert [(bar["low"]["value"], bar["high"]["value"]) for bar in bars if bar["input"] == "c"] == [(50, 400)]
    assert "c" not in analyses.sample(study, draws=20).inputs


def looks(study):
    return {
        each["check"]: each["finding"] for each in study.run().findings.fields["checks"] if each["result"] == "Review"
    }


SOUND = study_of(alive_dead(population_mortality="0.01"), TWO, horizon_years=100)


def yearly(**amounts):
    return {"rewards": tuple(rewards("year", **{"QALYs": "u", "Cost": "c", **amounts}))}


@pytest.mark.parametrize(
    ("mistake", "check"),
    [
        (lambda d: d.with_named(Number("spare")), "Nothing is unused"),
        (lambda d: d.with_move("5", "Alive", "0.0001").with_move("5", "Dead", "rest"), "The dead stay dead"),
        (lambda d: d.with_node("1", cycles="10"), "The horizon leaves almost nobody alive"),
        (lambda d: replace(d, population_mortality="0.08"), "Survival is no better than the general population's"),
        (
            lambda d: d.with_node("2", **yearly(QALYs="u * 0.9")),
            "With utilities of 1, quality-adjusted years equal life years",
        ),
        (lambda d: d.with_node("2", **yearly(QALYs="u * 0.9")), "With no deaths, life years equal the horizon"),
        (lambda d: d.with_node("2", **yearly(Cost="c + 50")), "With costs of 0, the total is 0"),
        (
            lambda d: d.with_node("2", **yearly(Cost="DISCOUNT(c, discount_costs, time)")),
            "With discount rates of 0, both totals agree",
        ),
        (lambda d: d.with_node("3", probability="p + 0 * rr"), "Strategies differ only when their inputs do"),
        (lambda d: d.with_named(Number("c", 100, "cost", low=1, high=2)), "Each range surrounds its input's value"),
        (
            lambda d: d.with_named(Number("c", 100, "cost", uncertainty=Uncertainty("gamma", first=100, second=0.01))),
            "Each distribution's mean is near its input's value",
        ),
    ],
)
def test_each_check_finds_its_mistake(mistake, check):
    assert looks(SOUND) == {}
    assert check in looks(with_definition(SOUND, mistake(SOUND.definition)))


def test_a_recurring_reward_among_the_dead_is_cautioned():
    study = with_definition(SOUND, SOUND.definition.with_node("5", rewards=(Reward("Cost", "c", "year"),)))
    assert "Dead earns Cost in every cycle" in study.run().notes[0]


def test_the_json_has_each_outcome_and_the_workings_add_up(command):
    document = json.loads(command("run", "own-markov", "--json")[1])
    first = document["strategies"][0]
    assert first["outcomes"] == {"Cost": first["cost"], "QALYs": first["qalys"], "Life years": first["life_years"]}
    by_cycle = sequela.load("own-markov").run().tables["cycles_standard_care"]
    assert by_cycle["Cost, discounted"].sum() == pytest.approx(first["cost"])
    assert by_cycle.filter(like="→ Dead").sum().sum() == pytest.approx(by_cycle["Dead"].iloc[-1])


def test_a_floor_on_time_in_a_state_is_that_of_the_age_at_the_time():
    def life_years(dying):
        well = node("state", "Well", 1, move("Sick", "cycle = 10"), move("Well"))
        sick = node("state", "Sick", 0, move("Dead", dying), move("Sick"), *rewards("year", QALYs=1))
        curves = Curve("sick", parameters=("0.01",), floored=True), Curve("worse", "curve", ("sick",), hazard_ratio="2")
        model = defined(node("markov", "M", "", well, sick, DEAD), curves=curves, population_mortality="age / 1000")
        return totals(study_of(model, horizon_years=20, start_age=50))["Usual care"]["QALYs"]

    assert life_years("EVENT_PROB(worse, state_time)") == pytest.approx(life_years("1 - EXP(-2 * age / 1000)"))
    with pytest.raises(InputError, match="needs each cycle's age"):
        life_years("1 - SURVIVAL(sick, state_time + 1) / SURVIVAL(sick, state_time)")


def test_as_a_trial_counts_only_the_years_lived_at_risk():
    rows = sequela.load("own-survival").run().as_a_trial(5).reset_index().set_index("label")
    progression = rows.loc["Leaving Progression-free"]
    assert progression["comparator_rate"] == pytest.approx(1000 * 0.02 * 365.25 / 7, rel=1e-3)
    assert progression["rate_ratio"] == pytest.approx(0.5, rel=1e-3)
    # Nobody recovers, dies or gets worse, so only the healthy can fall ill.
    still = dict.fromkeys(("r_recovery", "r_death", "r_progression"), 0)
    rows = sequela.load("own-markov").with_values(still).run().as_a_trial(10).reset_index().set_index("label")
    assert rows.loc["Entering Sick", "comparator_rate"].tolist() == pytest.approx([150] * 3, rel=0.005)
