"""The probabilistic analysis and the tornado, each beside the plain way of doing it and beside its target."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import sequela
from sequela import analyses
from tests.benchmarks.timing import print_machine, seconds

DRAWS, FEW_DRAWS, PLAIN_DRAWS = 10_000, 1000, 100
ROUNDS = 2


def two_strategies():
    study = sequela.load("diabetes-2017")
    for name in study.strategy_names[2:]:
        study = study.without_strategy(name)
    return study


def peak_megabytes(workers):
    """This process's peak, plus the largest worker's for each worker. None on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    own, child = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return (own + workers * child) / (2**20 if sys.platform == "darwin" else 2**10)


def measure_here(draws, workers):
    """From the first draw to the finished findings, the workers' start included."""
    study = two_strategies()
    study.run()
    start = time.perf_counter()
    fields = analyses.run(study, "psa", draws=draws, workers=workers).fields
    taken = time.perf_counter() - start
    print(
        json.dumps({"seconds": taken, "megabytes": peak_megabytes(workers), "impossible": fields["impossible_draws"]})
    )


def measure(draws, workers):
    command = [sys.executable, "-m", "tests.benchmarks.analyses", str(draws), str(workers)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def measure_halves():
    """Two commands at once, with half the draws each and nothing shared: the best that two cores can do here."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(measure, [DRAWS // 2] * 2, [1, 1]), key=lambda each: each["seconds"])


def plain_seconds_a_draw():
    """A new, fully validated study for each draw, run one strategy after the other."""
    study = two_strategies()
    inputs = analyses.sample(study, draws=PLAIN_DRAWS, workers=1).inputs
    values = {name: study.value(name) for name in inputs}

    def run():
        for draw in range(PLAIN_DRAWS):
            changes = {
                name: inputs[name][draw] * (1 if isinstance(value, float) else value.array)
                for name, value in values.items()
            }
            drawn = study.with_values(changes)
            for name in drawn.strategy_names:
                drawn.run_strategy(name)

    return seconds(run) / PLAIN_DRAWS


def main():
    print_machine()
    study = sequela.load("diabetes-2017")
    study.run()
    alone, usual = (seconds(lambda n=count: analyses.run(study, "tornado", workers=n)) for count in (1, None))
    print(f"Tornado, 5 strategies: {usual:.2f} s (target under 5 s); in one process {alone:.2f} s")
    plain = plain_seconds_a_draw() * DRAWS
    # They take turns and the fastest of each is kept, since the machine's own speed drifts.
    rounds = [(measure(FEW_DRAWS, 2), measure(DRAWS, 2), measure_halves(), measure(DRAWS, 1)) for _ in range(ROUNDS)]
    few, many, halves, single = (min(runs, key=lambda each: each["seconds"]) for runs in zip(*rounds, strict=True))
    print(f"{DRAWS:,} draws x 2 strategies x 560 cohorts, of which {many['impossible']} were impossible")
    print(f"  a plain loop, scaled up from {PLAIN_DRAWS} draws: {plain:.1f} s")
    print(f"  one worker: {single['seconds']:.1f} s")
    print(f"  two workers: {many['seconds']:.1f} s (target under 100 s)")
    print(f"  two separate commands at once, with half the draws each: {halves['seconds']:.1f} s")
    print(f"  two against one: {single['seconds'] / many['seconds']:.2f} times as fast (target 1.7)")
    print(f"  against {FEW_DRAWS:,} draws: {many['seconds'] / few['seconds']:.1f} times as long (target about 10)")
    if many["megabytes"]:
        print(f"  memory, all processes: at most {many['megabytes']:.0f} MB (target under 1,024 MB)")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure_here(*map(int, sys.argv[1:]))
    else:
        main()
