import ctypes
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import sequela
from sequela import InputError, analyses
from sequela.base.progress import Progress
from sequela.decision import cluster
from sequela.decision.declared import PSA
from sequela.decision.probabilistic.psa import Simulation
from sequela.decision.processes import Helper
from sequela.decision.workers import Workers, in_chunks
from tests.decision.toy import toy_study

ROOT = Path(__file__).parents[2]
IS_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
SETTINGS = {"draws": 1600, "seed": 7, "correlations": [["price", "gain", 0.5]]}


@pytest.fixture(scope="module")
def alone():
    return analyses.sample(toy_study(), workers=1, **SETTINGS).frame()


def test_any_number_of_workers_gives_the_same_draws(alone, caplog):
    assert analyses.sample(toy_study(), workers=3, **SETTINGS).frame().equals(alone)
    assert analyses.sample(toy_study(), **SETTINGS).frame().equals(alone)
    assert not caplog.text and not multiprocessing.active_children()


def who_did(chunk):
    time.sleep(0.1 * len(chunk))
    return chunk, os.getpid()


def dying_in_a_helper(chunk):
    if multiprocessing.parent_process() and chunk.start:
        os._exit(1)
    return who_did(chunk)


def until(work, is_enough):
    """The process that did each chunk. The work lasts as long as a helper takes to start."""
    progress, done, processes = Progress(), [], []
    for chunk, process in in_chunks(work, range(3000), progress, Workers(2)):
        done += chunk
        processes.append(process)
        if is_enough(processes):
            progress.cancel()
    assert progress.cancelled and done == list(range(len(done))) and not multiprocessing.active_children()
    return processes


def test_this_process_works_while_another_starts_and_goes_on_beside_it(caplog):
    processes = until(who_did, lambda processes: len(set(processes)) == 2 and processes[-1] == os.getpid())
    assert processes[:2] == [os.getpid()] * 2 and not caplog.text


def test_if_a_worker_dies_its_chunk_is_done_here(caplog):
    after = []
    processes = until(dying_in_a_helper, lambda _: "process failed" in caplog.text and (after.append(1) or after[3:]))
    assert set(processes) == {os.getpid()}


def test_chunks_grow_when_many_items_take_no_longer_than_one():
    sizes = list(in_chunks(lambda chunk: time.sleep(0.1) or len(chunk), range(600), Progress(), Workers(1)))
    assert sum(sizes) == 600 and len(sizes) < 20


def test_an_error_in_a_chunk_is_raised():
    def work(chunk):
        time.sleep(0.1)
        return 1 / (5 not in chunk)

    with pytest.raises(ZeroDivisionError):
        list(in_chunks(work, range(9), Progress(), Workers()))


def test_a_helper_gives_the_same_draws(alone):
    simulation, helper = Simulation(toy_study(), PSA.settings_in(PSA.configured(toy_study(), SETTINGS))), Helper()
    try:
        helper.prepare(simulation._work, range(1))
        assert simulation._draws([helper(range(SETTINGS["draws"]))]).frame().equals(alone)
    finally:
        helper.stop()


def test_a_helper_that_ends_before_it_has_started_is_not_waited_for():
    helper, errors = Helper(), []

    def prepare():
        try:
            helper.prepare(len, range(1))
        except (OSError, EOFError) as error:
            errors.append(error)

    helper.stop()
    (thread := threading.Thread(target=prepare, daemon=True)).start()
    thread.join(15)
    assert errors


def test_a_script_without_a_main_guard_runs_once_and_opens_no_connection(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\n"
        "sys.addaudithook(lambda event, _: event in ('socket.connect', 'socket.bind') and print(event))\n"
        "from sequela import analyses\n"
        "from tests.decision.toy import toy_study\n"
        "print('began')\n"
        "print(len(analyses.sample(toy_study(), draws=1200, workers=2)), 'distributed' in sys.modules)\n"
    )
    paths = os.pathsep.join(str(ROOT / folder) for folder in (".", "engines", "resources"))
    environment = {**os.environ, "PYTHONPATH": paths}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["began", "1200", "False"], "")


class KillAWorker(Progress):
    """Once, while it has chunks in hand."""

    def __init__(self, victim):
        super().__init__()
        self.victim, self.killed_at = victim, None

    def report(self, fraction, message="", so_far=None):
        if fraction > 0.01 and self.killed_at is None:
            self.killed_at = fraction
            self.victim.kill()


@pytest.mark.skipif(IS_WINE, reason="Dask waits for ever for Windows' coarse clock, and Wine's is fine")
def test_a_cluster_gives_the_same_draws_even_if_a_worker_dies(alone, monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    monkeypatch.setattr("sequela.decision.workers.LARGEST_CHUNK", 50)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(str(ROOT / folder) for folder in (".", "engines", "resources")))
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **local) as scheduler:
        address = scheduler.scheduler_address
        with pytest.raises(InputError, match="no workers"):
            analyses.sample(toy_study(), scheduler=address)
        options = [
            "--host=127.0.0.1",
            "--dashboard-address=127.0.0.1:0",
            "--no-dashboard",
            "--no-nanny",
            "--nthreads=1",
        ]
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            *options,
            f"--local-directory={tmp_path}",
        ]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            with distributed.Client(address) as client:
                client.wait_for_workers(2, timeout=120)
            assert analyses.sample(toy_study(), scheduler=address, **SETTINGS).frame().equals(alone)
            progress = KillAWorker(workers[0])
            simulation = Simulation(toy_study(), PSA.settings_in(PSA.configured(toy_study(), SETTINGS)))
            assert simulation.run(progress, Workers(scheduler=address)).frame().equals(alone)
            assert progress.killed_at < 0.1 and workers[0].wait(10) != 0
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_without_dask_or_an_address_the_message_says_what_to_do(monkeypatch):
    with pytest.raises(InputError, match="address is empty"), cluster.cluster(" ", len):
        pass
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="`cluster` extra"), cluster.cluster("somewhere", len):
        pass


def test_work_that_cannot_be_sent_is_done_here(caplog):
    chunks = in_chunks(lambda chunk: who_did(chunk)[0], range(8), Progress(), Workers(2))
    assert [item for chunk in chunks for item in chunk] == list(range(8))
    assert "process failed" in caplog.text


def test_a_real_model_can_be_sent_to_a_helper():
    study = sequela.load("diabetes-current").with_analysis("psa", {"draws": 2})
    work, helper = Simulation(study, PSA.settings_in(study))._work, Helper()
    try:
        helper.prepare(work, range(1))
        assert (helper(range(2))[1].totals == work(range(2))[1].totals).all()
    finally:
        helper.stop()
