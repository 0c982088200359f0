"""The diabetes model on one core, against dense matrix products and, if it is installed, heormodel."""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec

from tests.benchmarks.timing import best_seconds, print_machine, seconds, use_one_core

COHORTS, YEARS, STATES = 560, 35, 217
REPEATS = 10


def dense_matrices():
    import numpy as np

    matrices = np.triu(np.random.default_rng(1).random((YEARS, STATES, STATES)))
    return matrices / matrices.sum(axis=2, keepdims=True)


def dense_by_cohort(matrices):
    """Each cohort through all its years, as a cohort model is usually written."""
    for _ in range(COHORTS):
        occupancy = matrices[0, 0]
        for matrix in matrices:
            occupancy = occupancy @ matrix


def dense_by_year(matrices):
    """The same products with each matrix kept in the cache, which is possible only if all cohorts share it."""
    occupancies = [matrices[0, 0]] * COHORTS
    for matrix in matrices:
        occupancies = [occupancy @ matrix for occupancy in occupancies]


def edit_and_run(study, strategy):
    return study.with_values({"stroke.fatality": 0.09}).run_strategy(strategy).totals


def heormodel_cohort(matrices):
    import numpy as np
    import pandas as pd
    from heormodel.models.markov import CohortSpec, MarkovModel

    cohort = CohortSpec(matrices, np.linspace(1000, 90_000, STATES), np.linspace(1, 0, STATES))
    model = MarkovModel(
        states=[f"state {number}" for number in range(STATES)],
        interventions=["care"],
        transitions_and_rewards=lambda *_: cohort,
        n_cycles=YEARS,
        cycle_correction="none",
    )
    return partial(model.evaluate, pd.DataFrame({"unused": [0.0]}, index=pd.RangeIndex(1, name="iteration")))


def whole_command():
    """The seconds and the peak megabytes of a warm `sequela run diabetes-2017`."""
    import resource

    words = [sys.executable, "-m", "sequela_app", "run", "diabetes-2017"]
    times = [seconds(lambda: subprocess.run(words, check=True, capture_output=True)) for _ in range(5)]
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return sorted(times)[2], peak / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    use_one_core()
    import sequela

    print_machine()
    adults, prevention, matrices = sequela.load("diabetes-2017"), sequela.load("diabetes-prevention"), dense_matrices()
    works = {name: partial(edit_and_run, adults, name) for name in adults.strategy_names}
    # Each is repeated within a round, since the baseline empties the caches and a real run follows another.
    works = {name: lambda work=work: [work() for _ in range(REPEATS)] for name, work in works.items()}
    baselines = {"by cohort": partial(dense_by_cohort, matrices), "by year": partial(dense_by_year, matrices)}
    times = best_seconds(baselines | works, rounds=15)
    for order in baselines:
        print(f"{COHORTS} x {YEARS} dense products with ready-made matrices, {order}: {1000 * times[order]:.0f} ms")
    for name in works:
        ratios = ", ".join(f"{REPEATS * times[order] / times[name]:.0f}x {order}" for order in baselines)
        print(f"{name}, from an edit to totals: {1000 * times[name] / REPEATS:.2f} ms; {ratios} (target 30x)")

    everyone = prevention.with_values({"cohorts.population": "prediabetes"})
    surgery = adults.with_strategy("Bypass", {"surgery.procedure": "bypass"})
    failure = adults.with_values({"heart_failure.included": True, "heart_failure.hazard": 0.01})
    others = {
        "Prevention, lifestyle (target 400 ms)": partial(edit_and_run, everyone, "Lifestyle"),
        "Gastric bypass": partial(edit_and_run, surgery, "Bypass"),
        "Standard care with heart failure": partial(edit_and_run, failure, "Standard care"),
    }
    for name, time in best_seconds(others, rounds=7).items():
        print(f"{name}: {1000 * time:.1f} ms")

    if find_spec("heormodel"):
        time = best_seconds({"one": heormodel_cohort(matrices)}, rounds=7)["one"]
        print(
            f"heormodel, one cohort with ready-made matrices: {1000 * time:.1f} ms, so {COHORTS * time:.1f} s for all"
        )
    else:
        print("heormodel is not installed; it is in the `benchmark` extra")
    if sys.platform != "win32":
        print(
            "A warm `sequela run diabetes-2017`: {:.2f} s and {:.0f} MB (targets 2 s, 400 MB)".format(*whole_command())
        )


if __name__ == "__main__":
    main()
