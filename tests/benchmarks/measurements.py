"""What `speed` times. It is run with the release's code and with ours, so it uses only what both have."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache, partial, reduce
from pathlib import Path

import numpy as np

import sequela
from sequela import analyses

load = cache(sequela.load)
HAZARD = "nephropathy.microalbuminuria_hazard"


def processor_seconds():
    """Of this process, and of those that it started and that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


CLOCKS = [time.perf_counter]


def count_processor_time():
    CLOCKS[0] = processor_seconds


def timed(work, clock=None):
    clock = clock or CLOCKS[0]
    start = clock()
    numbers = work()
    return clock() - start, numbers


def on_one_core(work):
    """In seconds of the processor's own, which other programs hardly change."""
    if not hasattr(os, "sched_setaffinity"):
        return timed(work, time.process_time)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        return timed(work, time.process_time)
    finally:
        os.sched_setaffinity(0, cores)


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
    seconds, totals = on_one_core(
        lambda: [study.with_values({HAZARD: h}).run_strategy(strategy).totals for h in hazards]
    )
    return seconds / len(hazards), [list(each.values()) for each in totals]


def totals_alone(path, strategy, hazards):
    """The same by the path that analyses take, which keeps no yearly traces. The release had only the one path."""
    study = load(path)
    if not hasattr(study.model, "totals"):
        return one_strategy(path, strategy, hazards)
    from sequela.study.batch import Batch

    def totals(hazard):
        values = study.with_values({HAZARD: hazard}).values_for(strategy)
        return study.model.totals(Batch([values], np.zeros(1, int), [{}]))[0].tolist()

    seconds, numbers = on_one_core(lambda: list(map(totals, hazards)))
    return seconds / len(hazards), numbers


def dense_products():
    """The same work as plain NumPy would do it: 560 cohorts for 35 years, with ready-made matrices of 217 states."""
    matrices = np.triu(np.random.default_rng(1).random((35, 217, 217)))
    matrices /= matrices.sum(axis=2, keepdims=True)
    return on_one_core(lambda: [reduce(np.matmul, matrices, matrices[0, 0]) for _ in range(560)])[0]


def edit(path, hazards):
    """The mean seconds from a changed hazard to the results of every strategy."""
    study = load(path)
    seconds, results = on_one_core(lambda: [study.with_values({HAZARD: hazard}).run() for hazard in hazards])
    return seconds / len(hazards), [list(outcome.totals.values()) for outcome in results[-1].outcomes.values()]


def warm(path):
    """Compile, and load what analyses need."""
    analyses.sample(load(path), draws=2, workers=1)


def psa(path, draws, workers):
    """From the first draw to the last, any workers' start included."""
    seconds, drawn = timed(lambda: analyses.sample(load(path), draws=draws, workers=workers))
    return seconds, np.stack([drawn.costs, drawn.effects, drawn.other_totals["life_years"]]).tolist()


def psa_command(path, draws, workers):
    words = [sys.executable, "-m", "sequela_app", "psa", path, "--draws", str(draws), "--workers", str(workers)]
    return timed(lambda: subprocess.run(words, check=True, capture_output=True))[0]


def tornado(path, ages):
    """Each bar's ends are differences, so they are given on top of the comparator's net benefit."""
    study = load(path).with_values({"cohorts.age": ages} if ages else {})
    seconds, findings = timed(lambda: analyses.run(study, "tornado"))
    base = study.run_strategy(study.comparator)
    level = study.value("settings.willingness_to_pay") * base.qalys - base.cost
    return seconds, {
        f"{strategy['name']}, {bar['input']}, {end}": level + bar[end]["net_monetary_benefit"]
        for strategy in findings.fields["strategies"]
        for bar in strategy["bars"]
        for end in ("low", "high")
        if bar[end]["net_monetary_benefit"] is not None
    }


def edit_in_the_window(path, key, values):
    """The median seconds from Enter to the last redrawn chart."""
    from PySide6.QtCore import QEventLoop, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from tests.benchmarks.window import PageView, wait

    window, times = _window(path), []
    window.workbench.show_input(key)
    wait(window, 300)
    field, results, pages = window.study_view.inputs.page.rows[key].field, window.study_view.results, None

    def enter(value):
        QTest.keyClick(field, Qt.Key.Key_Return)
        while results.shown.study.value(key) != value or any(page.is_drawing for page in pages):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        for _ in range(2):  # Laying out, and then painting.
            QApplication.processEvents()

    for value in values:
        field.selectAll()
        QTest.keyClicks(field, str(value))
        wait(window, 50)
        pages = window.findChildren(PageView)
        times.append(timed(partial(enter, value))[0])
    return statistics.median(times), [list(outcome.totals.values()) for outcome in results.shown.outcomes.values()]


@cache
def _window(path):
    from PySide6.QtWidgets import QApplication

    from tests.benchmarks.window import open_window, wait

    QApplication(["sequela"])
    window = open_window(tempfile.mkdtemp(dir=Path(path).parent))
    window.show_study(load(path))
    wait(window)
    return window


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
    os._exit(0)  # Without closing the window, which would ask whether to save.
