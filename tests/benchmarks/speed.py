"""The diabetes model against its first release, in the same run and on studies that the release saved.

The two take turns, and every result is compared. Without a display, run it under `xvfb-run` or with
QT_QPA_PLATFORM=offscreen. `--help` gives the parts and the sizes.
"""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from tests.benchmarks.released import ROOT, add_release_option, measuring, release_folder
from tests.benchmarks.timing import print_machine

SCRIPT = Path(__file__).with_name("measurements.py")
ALLOWED = 1e-12
PARTS = ("strategy", "edit", "window", "psa", "prevention", "workers")


def numbers_in(item, path=()):
    if isinstance(item, dict | list):
        for name, inner in item.items() if isinstance(item, dict) else enumerate(item):
            yield from numbers_in(inner, (*path, name))
    elif isinstance(item, float):
        yield path, item


def largest_gap(theirs, ours):
    theirs, ours = dict(numbers_in(theirs)), dict(numbers_in(ours))
    return max(abs(ours[place] / number - 1) for place, number in theirs.items())


class Race:
    def __init__(self, released, current, folder):
        self.released, self.current, self._folder, self._edits = released, current, folder, 0
        self.is_equal = True

    def path(self, study):
        return str(Path(self._folder, f"{study}.sequela"))

    def new_values(self, count):
        """Never the same twice, since the model remembers."""
        self._edits += count
        return [round(0.02 + edit / 1e5, 5) for edit in range(self._edits - count, self._edits)]

    def run(self, title, words, rounds=1):
        """`words` gives each round's call. Gives our times.

        A machine's speed drifts, so the ratio is taken within each round, and then the median of the rounds.
        """
        times, gaps = [], []
        for call in (words() for _ in range(rounds)):
            (before, theirs), (after, ours) = self.released(*call), self.current(*call)
            times.append((before, after))
            gaps.append(largest_gap(theirs, ours))
        (before, after), ratio = np.median(times, axis=0), np.median(np.divide(*np.transpose(times)))
        self.is_equal &= max(gaps) <= ALLOWED
        scale, unit = (1, "s") if before > 2 else (1000, "ms")
        shown = f"{scale * before:.1f} {unit}, now {scale * after:.2f} {unit}"
        print(f"{title}: {shown}; {ratio:.1f} times as fast; results differ by {max(gaps):.0e}", flush=True)
        return [after for _, after in times]


def strategy(race, options):
    for name in race.strategies:
        for measure, end in (("totals_alone", "totals"), ("one_strategy", "every yearly trace")):
            dense = []

            def words(name=name, measure=measure, dense=dense):
                dense.append(race.current("dense_products"))
                return measure, race.path("2017"), name, race.new_values(20)

            ours = race.run(f"{name}, from a changed hazard to {end}", words, options.rounds)
            ratios = np.divide(dense, ours)
            print(f"  dense NumPy takes {1e3 * np.median(dense):.0f} ms, or {np.median(ratios):.0f} times as long")


def edit(race, options):
    for study in ("prevention", "surgery"):
        words = lambda study=study: ("edit", race.path(study), race.new_values(1))  # noqa: E731
        race.run(f"An edit with {study}, to the results of 3 strategies on one core", words, options.rounds)


def window(race, options):
    if not find_spec("pyqtgraph"):
        print("The release's window needs pyqtgraph, which is in the `benchmark` extra")
        return
    for key in ("settings.discount_costs", "stroke.fatality"):
        words = lambda key=key: ("edit_in_the_window", race.path("2017"), key, race.new_values(10))  # noqa: E731
        race.run(f"An edit of {key} in diabetes-2017, to the last redrawn chart", words, min(options.rounds, 3))


def psa(race, options):
    title = f"PSA of diabetes-current, {options.draws:,} draws on two cores"
    race.run(title, lambda: ("psa", race.path("current"), options.draws, 2))


def prevention(race, options):
    path, draws = race.path("prevention"), options.prevention_draws
    race.run("Tornado of diabetes-prevention", lambda: ("tornado", path, options.tornado_ages))
    race.run(f"PSA of diabetes-prevention, {draws:,} draws", lambda: ("psa", path, draws, None))


def workers(race, options):
    """Whole commands, ours alone. Two at once with half the draws each are the best that two cores can do here."""

    def command(draws, count, process=race.current):
        return process("psa_command", race.path("current"), draws, count)

    one, two = command(options.draws, 1), command(options.draws, 2)
    with measuring(SCRIPT, ROOT) as other, ThreadPoolExecutor(2) as pool:
        if options.processor_time:
            other("count_processor_time")
        halves = list(pool.map(partial(command, options.draws // 2, 1), (race.current, other)))
    halves = sum(halves) if options.processor_time else max(halves)
    print(f"`sequela psa`, {options.draws:,} draws, one worker: {one:.1f} s")
    print(f"  two workers: {two:.1f} s, {one / two:.2f} times as fast")
    print(f"  two commands at once, with half the draws each: {halves:.1f} s, {one / halves:.2f} times as fast")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)}; all if none")
    parser.add_argument("--rounds", type=int, default=7, help="of the short measures, whose median is kept")
    parser.add_argument("--draws", type=int, default=10_000, help="of diabetes-current")
    parser.add_argument("--prevention-draws", type=int, default=200)
    parser.add_argument("--tornado-ages", help="age groups, such as 55-64,65-74; all if none")
    text = "add up the processor's time on all cores, in place of the time that passes; for a busy machine"
    parser.add_argument("--processor-time", action="store_true", help=text)
    add_release_option(parser)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {', '.join(unknown)}")
    print_machine()
    with (
        release_folder(options.keep_release) as release,
        tempfile.TemporaryDirectory() as folder,
        measuring(SCRIPT, release) as released,
        measuring(SCRIPT, ROOT) as current,
    ):
        race = Race(released, current, folder)
        race.strategies = released("save_studies", folder)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda call: call("warm", race.path("current")), (released, current)))
        for call in (released, current) * options.processor_time:
            call("count_processor_time")
        for part in options.parts or PARTS:
            globals()[part](race, options)
    if not race.is_equal:
        raise SystemExit(f"Some results differ by more than {ALLOWED:g}")


if __name__ == "__main__":
    main()
