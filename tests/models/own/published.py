"""Ten benchmark models. reference_results.csv has their results, which were calculated independently."""

import math
from dataclasses import replace

import sequela
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.building import with_definition, with_every_policy
from sequela.study.own.parts import Counts, Formula, Lookup, Number, OutcomeRule, Reward
from tests.models.own.sketch import DEAD, defined, formulas, move, node, numbers, rewards, study_of


def with_rules(study, **fields):
    outcomes = tuple(replace(each, **fields) for each in study.definition.outcomes)
    return with_definition(study, replace(study.definition, outcomes=outcomes))


def sumatriptan():
    return sequela.load("own-tree")


def screening():
    def people(name, probability, treated, years_treated, years_untreated):
        return node(
            "chance",
            name,
            probability,
            node("end", "Treated", treated, *rewards(life_years=years_treated)),
            node("end", "Not treated", "rest", *rewards(life_years=years_untreated)),
        )

    arms = {"No screen": "sens = 0; spec = 1", "Screen": "", "Treat all": "sens = 1; spec = 0"}
    definition = defined(
        node(
            "decision", "Policy", "", *(node("link", name, target="Person", sets=sets) for name, sets in arms.items())
        ),
        node(
            "chance",
            "Person",
            "",
            people("Ill", "prev", "sens", 35.8, 25.2),
            people("Well", "rest", "1 - spec", 39.4, 40.3),
        ),
        outcomes=(OutcomeRule("life years", "effect"),),
        numbers=numbers("probability", prev=0.05, sens=0.97, spec=0.9988),
    )
    return study_of(definition)


def shale_gas():
    def choice(name, probability, price, gas):
        sell = node("end", "sell", "", *rewards(payoff=price))
        return name, probability, sell, node("link", "dig", target="Digging", sets=f"p_gas = {gas}")

    results = (
        node("decision", *choice("negative", "rest", 600, 0.25)),
        node("decision", *choice("positive", 0.72, 1000, 0.875)),
    )
    definition = defined(
        node("decision", *choice("Land", "", 800, "p_gas"), node("chance", "test", "", *rewards(payoff=-50), *results)),
        node(
            "chance",
            "Digging",
            "",
            *rewards(payoff=-300),
            node("end", "Gas", "p_gas", *rewards(payoff=2500)),
            node("end", "Dry", "rest"),
        ),
        outcomes=(OutcomeRule("payoff", "effect"),),
        numbers=numbers("probability", p_gas=0.7),
    )
    return study_of(definition)


def shale_gas_policies():
    return with_every_policy(shale_gas())


def heart_valve(counting):
    well = node("state", "Well", 1, *rewards("year", QALYs=1), move("Disabled", 0.2), move("Dead", 0.2), move("Well"))
    disabled = node("state", "Disabled", "", *rewards("year", QALYs=0.7), move("Dead", 0.4), move("Disabled"))
    definition = defined(
        node("markov", "Valve", "", well, disabled, DEAD), outcomes=(OutcomeRule("QALYs", "effect", counting=counting),)
    )
    return study_of(definition, {"Cohort": {}}, horizon_years=25, discount_outcomes=0)


def hiv(life_years_by="end"):
    rows = {"A": (1251, 350, 116, 17), "B": (731, 512, 15), "C": (1312, 437)}
    names = ("A", "B", "C", "Dead")
    costs = {
        "medical_a": 1701,
        "community_a": 1055,
        "medical_b": 1774,
        "community_b": 1278,
        "medical_c": 6948,
        "community_c": 2059,
    }
    states = [
        node(
            "state",
            name,
            1 if name == "A" else "",
            *rewards("year", Cost=f"medical_{name} + community_{name} + 2278 + treated * 2086.5", Life_years=1),
            *(move(to, f"from_{name}[{to}] * IF(treated, rr, 1)") for to in names[at + 1 :]),
            move(name),
        )
        for at, name in enumerate(rows)
    ]
    exponential, ratio = Uncertainty("gamma", relative_error=1), Uncertainty("lognormal", (0.710 - 0.365) / 3.92)
    definition = defined(
        node("markov", "HIV", "", *states, DEAD),
        outcomes=(
            OutcomeRule("Cost", "cost", counting="end"),
            OutcomeRule("Life years", "effect", counting=life_years_by),
        ),
        numbers=(
            *(Number(name, cost, "cost", uncertainty=exponential) for name, cost in costs.items()),
            Number("rr", 0.509, "ratio", uncertainty=ratio),
            Number("combination", 0, "switch"),
        ),
        counts=tuple(Counts(f"from_{name}", names[-len(row) :], row) for name, row in rows.items()),
        formulas=formulas(treated="AND(combination, cycle <= 2)"),
        currency="pounds",
        currency_symbol="£",
    )
    strategies = {"Mono": {}, "Combination": {"combination": True}}
    return study_of(definition, strategies, horizon_years=20, discount_costs=0.06, discount_outcomes=0)


def sick_sicker(counting="trapezoid"):
    return with_rules(sequela.load("own-markov"), counting=counting)


def sick_sicker_by_age(life_table):
    study = sick_sicker().with_values({"settings.start_age": 25})
    definition = study.definition.with_named(Lookup("life", ("Age", "Rate"), life_table, "rate"))
    definition = definition.with_named(Formula("r_death", "LOOKUP(life, age)"))
    definition = definition.with_node("healthy_falls_ill", rewards=tuple(rewards(Cost=1000, QALYs=-0.01)))
    return with_definition(study, definition.with_node("dead", rewards=(Reward("Cost", "2000", "entry"),)))


def sick_sicker_tunnel(life_table):
    study = sick_sicker_by_age(life_table)
    rate = Formula("r_progression", "(0.08 * state_cycle)^1.1 - (0.08 * state_time)^1.1")
    return with_definition(study, study.definition.with_named(rate))


def with_published_weights(study):
    """The source weights time 0 by a third, and the end of each cycle by turns. It is not Simpson's rule."""
    study = with_rules(study, counting="end")
    definition = study.definition.with_node("model", weight="IF(cycle = 75, 1, IF(MOD(cycle, 2), 2, 4)) / 3")
    healthy = definition.by_id["healthy"].rewards
    at_start = tuple(replace(each, amount=f"{each.amount} / 3", when="start") for each in healthy)
    return with_definition(study, definition.with_node("healthy", rewards=healthy + at_start))


def oncology(adverse_events_discounted):
    study = sequela.load("own-survival")
    own = study.definition.by_id["free"].rewards
    own = tuple(
        replace(each, discounted=adverse_events_discounted or each.category != "Adverse events") for each in own
    )
    return with_definition(study, study.definition.with_node("free", rewards=own))


def testing_then_markov():
    def enters(name, probability, state, *own, **fields):
        return node("link", name, probability, *own, target="Disease", state=state, **fields)

    def state(name, cost, utility, extra, *moves):
        survives = node("chance", "Survives", "rest", *moves, move(name))
        dies = move("Dead", f"RATE_TO_PROB(LOOKUP(mortality, age) + {extra})")
        return node("state", name, "", *rewards("year", Cost=cost, QALYs=utility), dies, survives)

    ill = (enters("Found", 0.85, "Early", *rewards(Cost=900), sets="treated = 1"), enters("Missed", "rest", "Early"))
    well = (enters("Cleared", 0.9, "Well"), enters("False alarm", "rest", "Well", *rewards(Cost=900, QALYs=-0.01)))
    progression = move("Late", f"IF(treated, 1 - {math.sqrt(0.85)!r}, 0.15)", *rewards(Cost=5000))
    definition = defined(
        node(
            "decision",
            "Testing",
            "",
            node("chance", "No test", "", enters("Ill", 0.1, "Early"), enters("Well", "rest", "Well")),
            node(
                "chance",
                "Test",
                "",
                *rewards(Cost=150),
                node("chance", "Ill", 0.1, *ill),
                node("chance", "Well", "rest", *well),
            ),
        ),
        node(
            "markov",
            "Disease",
            "",
            state("Well", 0, 1, 0, move("Early", 0.005)),
            state("Early", "2500 * treated", 0.85, 0, progression),
            state("Late", 12000, 0.55, 0.2),
            DEAD,
            weight="IF(OR(cycle = 1, cycle = last_cycle), 0.5, 1)",
        ),
        formulas=formulas(treated="0"),
        tables=(Lookup("mortality", ("Age", "Rate"), ((50, 0.004), (60, 0.009), (70, 0.022), (80, 0.06)), "rate"),),
    )
    return with_rules(study_of(definition, horizon_years=31, start_age=50), counting="start", discounted_at="start")
