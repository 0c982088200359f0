"""What `speed` times. It is run with the release's code and with ours, so it uses only what both have."""

import json
import os
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

import sequela
from sequela import analyses

load = cache(sequela.load)
HAZARD = "nephropathy.microalbuminuria_hazard"


@contextmanager
def one_core():
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    yield
    os.sched_setaffinity(0, cores)


def timed(work):
    start = time.perf_counter()
    numbers = work()
    return time.perf_counter() - start, numbers


def save_studies(folder):
    studies = {name: load(f"diabetes-{name}") for name in ("2017", "current", "prevention")}
    # At today's baseline utility, since the release let a gain take the report's above 1.
    surgery = studies["current"].with_values({"cvd.bmi": 40}).without_strategy("New drug")
    for procedure in ("bypass", "banding"):
        surgery = surgery.with_strategy(procedure, {"surgery.procedure": procedure})
    for name, study in (studies | {"surgery": surgery}).items():
        study.save(Path(folder, f"{name}.sequela"))
    return studies["2017"].strategy_names


def one_strategy(path, strategy, hazards):
    """The mean seconds from a changed hazard to totals."""
    study = load(path)
    with one_core():
        seconds, totals = timed(lambda: [study.with_values({HAZARD: h}).run_strategy(strategy).totals for h in hazards])
    return seconds / len(hazards), [list(each.values()) for each in totals]


def edit(path, hazards):
    """The mean seconds from a changed hazard to the results of every strategy."""
    study = load(path)
    with one_core():
        seconds, results = timed(lambda: [study.with_values({HAZARD: hazard}).run() for hazard in hazards])
    return seconds / len(hazards), [list(outcome.totals.values()) for outcome in results[-1].outcomes.values()]


def warm(path):
    load(path).run()
    import scipy.special  # noqa: F401


def psa(path, draws, workers):
    seconds, drawn = timed(lambda: analyses.sample(load(path), draws=draws, workers=workers))
    return seconds, np.stack([drawn.costs, drawn.effects, drawn.other_totals["life_years"]]).tolist()


def tornado(path, inputs):
    seconds, findings = timed(lambda: analyses.run(load(path), "tornado", **({"inputs": inputs} if inputs else {})))
    return seconds, findings.fields


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
