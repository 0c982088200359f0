"""The diabetes model beside heormodel, if that is installed; and a whole command. `speed` has the other measures."""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from itertools import count

from tests.benchmarks.timing import best_seconds, print_machine, seconds, use_one_core

COHORTS, YEARS, STATES = 560, 35, 217
EDITS = count()


def dense_matrices():
    import numpy as np

    matrices = np.triu(np.random.default_rng(1).random((YEARS, STATES, STATES)))
    return matrices / matrices.sum(axis=2, keepdims=True)


def edit_and_run(study):
    """Never the same edit twice, since the model remembers."""
    return study.with_values({"stroke.fatality": 0.09 + next(EDITS) / 1e6}).run_strategy(study.comparator).totals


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
    works = {name: partial(edit_and_run, sequela.load(name)) for name in ("diabetes-2017", "diabetes-current")}
    for name, time in best_seconds(works, rounds=30).items():
        print(f"Standard care in {name}, from an edit to totals: {1000 * time:.1f} ms")
    if find_spec("heormodel"):
        time = best_seconds({"one": heormodel_cohort(dense_matrices())}, rounds=7)["one"]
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
