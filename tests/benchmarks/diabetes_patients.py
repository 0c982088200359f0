"""The patient-level model: its kernel beside the NumPy twin on one core, and then what a user waits for.

`kernel`, `answers`, `scale`, `tornado` or `psa` after the module's name runs that part alone.
"""

import os
import resource
import sys
from dataclasses import replace
from functools import partial

import sequela
from sequela import analyses
from sequela.models.diabetes.patients.kernel.layout import ALL_ROWS, TOTAL_ROWS
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.models.diabetes.patients.simulation.calibration import Trial
from sequela.models.diabetes.patients.simulation.running import run
from sequela.models.diabetes.patients.simulation.strategy import draft_of
from tests.benchmarks.timing import print_machine, seconds
from tests.models.diabetes.patients.twin.lives import follow, people_of

EXAMPLE, DRUG = "diabetes-patients", "SGLT2 inhibitor"


def timed(work):
    """Seconds by the clock, and of the processor, worker processes included."""

    def used():
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    before = used()
    return seconds(work), used() - before


def timing(work):
    return "{:.2f} s ({:.2f} s of processor time)".format(*timed(work))


def kernel(study):
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    for name in ("Usual care", DRUG):
        beside_the_twin(name, study.values_for(name))
    os.sched_setaffinity(0, cores)


def beside_the_twin(name, values):
    sample, multipliers = sample_of(values), {"sglt2": Trial(values).multipliers("sglt2")}
    plan, people = draft_of(values, sample).plan(values["simulation.seed"]), people_of(sample)
    person_years = follow(values, people, multipliers)[1]
    works = {
        "NumPy twin": partial(follow, values, people, multipliers),
        "kernel": partial(run, plan, sample, TOTAL_ROWS),
        "kernel, with every trace": partial(run, plan, sample, ALL_ROWS),
    }
    # By the processor's own time, which other work on the machine disturbs least.
    rounds = [{work: timed(each)[1] for work, each in works.items()} for _ in range(4)]
    times = {work: min(each[work] for each in rounds) for work in works}
    print(f"{name}: {sample.count:,} people, {person_years:,} person-years, one core")
    for work, time in times.items():
        print(f"  {work}: {person_years / time / 1e6:.2f} million a second, {times['NumPy twin'] / time:.0f} x")


def answers(study):
    def answer(edit, is_first):
        edited = study.with_values(edit)
        results = (replace(edited, values=edited.model.sketch(edited.values)) if is_first else edited).run()
        return results.quick_cautions

    for what, key, start in (("a hazard ratio", "sglt2.chf_ratio", 0.6), ("the people", "select.lowest_hba1c", 6)):
        for turn, kind in enumerate(("first answer", "first answer", "all the people")):
            print(f"An edit of {what}, {kind}: {timing(partial(answer, {key: start + turn / 100}, turn < 2))}")
    fresh = study.with_values({"simulation.seed": 1})
    time, gain = timing(fresh.run), fresh.run().increments[DRUG]
    print(f"New people: {time}, for an SGLT2 gain with a standard error of {gain.effect_error / gain.effect:.2%}")


def scale(study):
    for people in (10_000, 100_000, 1_000_000):
        time = timing(study.with_values({"simulation.people": people, "simulation.seed": 2}).run)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{people:,} people, four strategies: {time}; peak memory {peak:.0f} MB")


def tornado(study):
    print(f"Tornado: {timing(lambda: analyses.run(study, 'tornado'))}")


def psa(study):
    print(f"PSA, 1,000 draws: {timing(lambda: analyses.run(study, 'psa', draws=1000))}")


def main():
    print_machine()
    study = sequela.load(EXAMPLE)
    study.run()
    for part in (kernel, answers, scale, tornado, psa):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part(study)


if __name__ == "__main__":
    main()
