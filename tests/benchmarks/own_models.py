"""A user's own model: 1,000 draws of Sick-Sicker, beside heormodel if that is installed; and the time after an edit."""

from tests.benchmarks.timing import best_seconds, print_machine, use_one_core

use_one_core()

from itertools import count  # noqa: E402

import numpy as np  # noqa: E402

import sequela  # noqa: E402
from sequela import analyses  # noqa: E402
from sequela.study.building import problems_of, with_definition  # noqa: E402
from tests.models.own.sketch import DEAD, defined, move, node, numbers, rewards, study_of  # noqa: E402

DRAWS = 1000


def in_heormodel(study, inputs):
    """It is handed the draws ready made, so its time has no sampling in it."""
    import pandas as pd
    from heormodel.models.markov import CohortSpec, MarkovModel
    from heormodel.run import run_psa

    def spec(p, strategy):
        on_a, on_b = study.value("on_a", strategy), study.value("on_b", strategy)
        rates = [p["r_onset"], p["r_recovery"], p["r_progression"] * (p["hr_b"] if on_b else 1)]
        onset, recovery, progression = -np.expm1(-np.array(rates))
        dies = -np.expm1(-p["r_death"] * np.array([1, p["hr_sick"], p["hr_sicker"]]))
        matrix = np.eye(4)
        matrix[:2, :3] = [[1 - onset, onset, 0], [recovery, 1 - recovery - progression, progression]]
        matrix[:3] *= 1 - dies[:, None]
        matrix[:3, 3] = dies
        treatment = on_a * p["c_a"] + on_b * p["c_b"]
        costs = [p["c_healthy"], p["c_sick"] + treatment, p["c_sicker"] + treatment, 0]
        utilities = [p["u_healthy"], p["u_sick_on_a" if on_a else "u_sick"], p["u_sicker"], 0]
        return CohortSpec(matrix, np.array(costs), np.array(utilities))

    model = MarkovModel(
        states=("Healthy", "Sick", "Sicker", "Dead"),
        interventions=study.strategy_names,
        transitions_and_rewards=spec,
        n_cycles=75,
        cycle_correction="half_cycle",
    )
    frame = pd.DataFrame(dict(inputs)).rename_axis("iteration")
    return lambda: run_psa(model, frame, sequential=True, progress=False)


def large_model(states=27, branches=10):
    """28 states, the living with ten chance nodes in a cycle: 893 nodes."""

    def state(at):
        events = (
            node(
                "chance",
                f"Event {to}",
                "p / 10",
                *rewards(Cost="c"),
                move(f"S{(at + to) % states}", "p * rr"),
                move(f"S{at}"),
            )
            for to in range(1, branches + 1)
        )
        own = rewards("year", Cost=f"c * {at}", QALYs="u")
        return node(
            "state",
            f"S{at}",
            int(not at),
            *own,
            move("Dead", "RATE_TO_PROB(0.001 * EXP(time / 15))"),
            *events,
            move(f"S{at}"),
        )

    own = (*numbers("probability", p=0.2), *numbers("ratio", rr=1), *numbers("cost", c=100), *numbers("utility", u=0.8))
    definition = defined(node("markov", "Large", "", *map(state, range(states)), DEAD), numbers=own)
    return study_of(definition, {"Usual care": {}, "Drug": {"rr": 0.5}}, horizon_years=60)


def edit(study, node_id):
    """All that the library does after a keystroke: a new study, its problems, its results with checks, its cautions."""
    edits = count()

    def work():
        changed = with_definition(study, study.definition.with_node(node_id, probability=f"0.01 + {next(edits)}e-9"))
        assert not problems_of(changed)
        return changed.run().quick_cautions

    return work


def main():
    print_machine()
    study, large = sequela.load("own-markov"), large_model()
    draws = analyses.sample(study, draws=DRAWS, workers=1)
    ours, theirs = f"{DRAWS:,} draws of Sick-Sicker, with sampling", "Baseline: heormodel, on the same draws"
    works = {
        ours: lambda: analyses.sample(study, draws=DRAWS, workers=1),
        "The same, with the whole probabilistic analysis": lambda: analyses.run(study, "psa", draws=DRAWS, workers=1),
        "Baseline: one run of Sick-Sicker's four strategies": lambda: study.with_values({"c_a": 1}).run(),
        "An edit of Sick-Sicker": edit(study, "sick_dies"),
        f"An edit of a model of {len(large.definition.nodes)} nodes": edit(large, "3"),
    }
    try:
        works[theirs] = in_heormodel(study, draws.inputs)
        costs = works[theirs]().outcomes.costs_wide()[list(study.strategy_names)].to_numpy()
        print(f"The costs of heormodel differ from ours by at most {np.abs(costs / draws.costs - 1).max():.0e}")
    except ImportError:
        print("heormodel is not installed, so it is left out")
    times = best_seconds(works, rounds=5)
    for name, seconds in times.items():
        print(f"{name:<56}{1000 * seconds:8.1f} ms")
    if theirs in times:
        print(f"{times[theirs] / times[ours]:.0f} times as fast as heormodel")


if __name__ == "__main__":
    main()
