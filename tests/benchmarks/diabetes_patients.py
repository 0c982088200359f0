"""The patient-level model: its kernel beside the NumPy twin on one core, and then what a user waits for.

`kernel`, `answers`, `scale`, `tornado` or `psa` after the module's name runs that part alone.
"""

import os
import resource
import sys
from dataclasses import replace

from tests.benchmarks.timing import best_seconds, print_machine, seconds

EXAMPLE, DRUG = "diabetes-patients", "SGLT2 inhibitor"


def kernel(study):
    from sequela.models.diabetes.patients.kernel.layout import ALL_ROWS, TOTAL_ROWS
    from sequela.models.diabetes.patients.people.sample import sample_of
    from sequela.models.diabetes.patients.simulation.calibration import Trial
    from sequela.models.diabetes.patients.simulation.running import run
    from sequela.models.diabetes.patients.simulation.strategy import draft_of
    from tests.models.diabetes.patients.twin.lives import follow, people_of

    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    for name in ("Usual care", DRUG):
        values = study.values_for(name)
        sample, multipliers = sample_of(values), {"sglt2": Trial(values).multipliers("sglt2")}
        plan, people = draft_of(values, sample).plan(values["simulation.seed"]), people_of(sample)
        person_years = follow(values, people, multipliers)[1]
        works = {
            "NumPy twin": lambda: follow(values, people, multipliers),  # noqa: B023 - called within this turn
            "kernel": lambda: run(plan, sample, TOTAL_ROWS),  # noqa: B023
            "kernel, with every trace": lambda: run(plan, sample, ALL_ROWS),  # noqa: B023
        }
        times = best_seconds(works, rounds=4)
        print(f"{name}: {sample.count:,} people, {person_years:,} person-years, one core")
        for work, time in times.items():
            print(f"  {work}: {person_years / time / 1e6:.1f} million a second, {times['NumPy twin'] / time:.0f} x the twin")
    os.sched_setaffinity(0, cores)


def answers(study):
    def first_answer(edit):
        edited = study.with_values(edit)
        return replace(edited, values=edited.model.sketch(edited.values)).run().quick_cautions

    for what, key, start in (("a price", "sglt2.price", 2000), ("the people", "select.lowest_age", 40)):
        first = min(seconds(lambda: first_answer({key: start + turn})) for turn in range(4))  # noqa: B023
        full = min(seconds(lambda: study.with_values({key: start + turn}).run()) for turn in range(4, 8))  # noqa: B023
        print(f"After an edit of {what}: first answer {1000 * first:.0f} ms; all the people {1000 * full:.0f} ms")
    for people in (20_000, 100_000):
        results = []
        time = seconds(lambda: results.append(study.with_values({"simulation.people": people, "simulation.seed": 1}).run()))  # noqa: B023
        gain = results[0].increments[DRUG]
        print(f"{people:,} new people: {time:.2f} s; the SGLT2 gain has a standard error of {gain.effect_error / gain.effect:.2%}")


def scale(study):
    for people in (20_000, 200_000, 2_000_000):
        time = seconds(study.with_values({"simulation.people": people, "simulation.seed": 2}).run)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{people:,} people, four strategies: {time:.2f} s; peak memory {peak:.0f} MB")


def tornado(study):
    from sequela import analyses

    print(f"Tornado: {seconds(lambda: analyses.tornado(study)):.1f} s")


def psa(study):
    from sequela import analyses

    print(f"PSA, 1,000 draws: {seconds(lambda: analyses.psa(study, draws=1000)):.1f} s")


def main():
    import sequela

    print_machine()
    study = sequela.load(EXAMPLE)
    study.run()
    for part in (kernel, answers, scale, tornado, psa):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part(study)


if __name__ == "__main__":
    main()
