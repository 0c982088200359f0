"""The runner, live results and job pages, with work that ends when the test lets it."""

import logging
import threading
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtWidgets import QApplication

from sequela import load
from sequela.base.progress import COMPILING
from sequela.parameters.axes import Option
from sequela.results.findings import Findings, Page
from sequela.study.jobs import Job, JobResult
from sequela_app.window.files.preview import FilePreview
from sequela_app.window.pages.progress_bar import CompilingBar
from sequela_app.window.state.runner import Runner
from tests.window.previews import choose
from tests.window.user import words

EXAMPLE = load("diabetes-2017")


def with_model(**parts):
    return replace(EXAMPLE, model=replace(EXAMPLE.model, **parts))


def saying(text):
    return Findings([Page("Fit", [text])])


def run_until_stopped(request, progress):
    rounds = (request.resume_from or 0) + 1
    while not progress.cancelled:
        progress.report(0.5, "Sampling", lambda: saying("So far so good"))
        threading.Event().wait(0.005)
    found = request.study.with_values({"stroke.fatality": rounds / 10})
    return JobResult(saying(f"Round {rounds} {dict(request.answers)}"), found, rounds)


def test_a_superseded_task_is_cancelled_and_never_heard_from(qtbot):
    runner, heard, release = Runner(), [], threading.Event()
    runner.start("key", lambda _: release.wait() and "old", heard.append)
    old = runner.tasks["key"]
    runner.start("key", lambda _: "new", heard.append)
    qtbot.waitUntil(lambda: not runner.tasks)
    release.set()
    assert runner.shut_down(10)
    QApplication.processEvents()
    assert old.cancelled and heard == ["new"]


def test_results_look_stale_until_they_catch_up_or_if_they_fail(launch, qtbot):
    gate = threading.Event()

    def run(values):
        if values["settings.discount_costs"] == 0.07:
            raise ZeroDivisionError
        if not gate.is_set():
            logging.getLogger("sequela").warning("Compiling")
        gate.wait()
        return EXAMPLE.model.run(values)

    gate.set()
    user = launch(with_model(run=run))
    user.find("discount rate for costs")
    gate.clear()
    for rate in (0.04, 0.05):
        user.window.workbench.session.edit({"settings.discount_costs": rate}, "rate")
    qtbot.waitUntil(lambda: user.results.view.is_stale and "Compiling" in words(user.results))
    gate.set()
    user.wait()
    user.sees_results_of(EXAMPLE.with_values({"settings.discount_costs": 0.05}))
    assert "Compiling" not in words(user.results)

    user.enter("discount rate for costs", "7%")
    qtbot.waitUntil(lambda: user.results.view.is_stale)
    assert "could not be run" in words(user.results)
    user.press("Ctrl+Z")
    assert "could not be run" not in words(user.results)
    assert not user.results.view.is_stale


@pytest.fixture
def with_job(monkeypatch):
    def offering(job):
        monkeypatch.setattr("sequela.models.diabetes.cohort.JOBS", (job,), raising=False)
        return EXAMPLE

    return offering


def test_a_job_is_started_watched_stopped_continued_accepted_and_exported(launch, with_job, qtbot, tmp_path):
    def reads(study, path, account):
        return account.ask("age", "Column of ages", (Option("a", "AGE"), Option("b", "YEARS")), "a")

    job = Job("Calibrate", "Fits it.", run_until_stopped, ("stroke.fatality",), "People", True, reads)
    user = launch(with_job(job))
    user.click_tab(user.window.view.tabs, "Calibrate")
    page = user.window.view.page
    (tmp_path / "people.csv").write_text("AGE\n1\n")
    user.will_choose(tmp_path / "people.csv")
    user.click("Choose a file")
    user.wait()
    preview = user.window.findChild(FilePreview)
    choose(user, preview, "Column of ages", "YEARS")
    user.click("Use this file", preview)

    for button, rounds in (("Start", 1), ("Continue", 2)):
        user.click(button)
        qtbot.waitUntil(lambda: "So far so good" in words(page) and "Sampling" in words(page))
        user.click("Stop", page if rounds == 1 else user.window.status)
        user.wait()
        assert f"Round {rounds} {{'age': 'b'}}" in words(page)
    assert user.study == EXAMPLE

    user.click("Use in the study")
    assert user.study.value("stroke.fatality") == 0.2
    assert list(user.window.workbench.analyses()) == ["Calibrate"]
    user.will_choose(tmp_path / "fit.xlsx")
    user.click("Export", page)
    user.wait()
    assert "Fit" in openpyxl.load_workbook(tmp_path / "fit.xlsx", read_only=True).sheetnames

    page.inputs.rows["stroke.fatality"].field.setFocus()
    user.press("Up")
    assert page.view.page.is_stale
    assert not user.window.workbench.analyses()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.study == EXAMPLE


def test_what_is_being_typed_for_a_strategy_goes_to_it_when_the_page_is_turned(launch, with_job):
    user = launch(with_job(Job("Calibrate", "Fits it.", run_until_stopped)))
    user.click("Edit the inputs of Statin")
    user.find("stroke.fatality")
    user.write("0.5")
    user.will_answer("For this one alone")
    user.click_tab(user.window.view.tabs, "Calibrate")
    assert (user.study.value("stroke.fatality", "Statin"), user.study.values) == (0.5, EXAMPLE.values)


def test_closing_asks_before_it_stops_a_job(launch, with_job):
    user = launch(with_job(Job("Calibrate", "Fits it.", run_until_stopped)))
    user.click_tab(user.window.view.tabs, "Calibrate")
    user.click("Start")
    task = user.window.runner.tasks["Calibrate"]
    user.will_answer("Cancel")
    assert not user.window.close() and not task.cancelled
    user.will_answer("Discard")
    assert user.window.close()
    assert task.cancelled


def test_a_finished_job_shows_its_verdict_and_keeps_edits_made_meanwhile(launch, with_job):
    def fit(request, progress):
        progress.report(0.5, "Sampling", lambda: saying("So far so good"))
        findings = Findings([Page("Summary", ["It has not converged"]), Page("Fit", ["Curves"])])
        return JobResult(findings, request.study.with_values({"stroke.fatality": 0.2}))

    user = launch(with_job(Job("Calibrate", "Fits it.", fit)).with_source("stroke.fatality", "A registry"))
    user.click_tab(user.window.view.tabs, "Calibrate")
    page, workbench = user.window.view.page, user.window.workbench
    user.click("Start")
    workbench.apply(user.study.with_values({"costs.death": 5}).with_source("costs.death", "Claims"), "edit")
    user.wait()
    assert "It has not converged" in words(page)
    user.will_answer("Cancel")
    assert not user.window.close() and "is not in the study" in user.dialogs_read[0]
    user.click("Use in the study")
    assert user.study.values == EXAMPLE.with_values({"costs.death": 5, "stroke.fatality": 0.2}).values
    assert user.study.sources == {"costs.death": "Claims", "stroke.fatality": 'Found by "Calibrate" in Sequela'}
    assert "does not use these findings" not in words(page)


def test_while_a_model_compiles_the_window_shows_progress_and_takes_edits(launch, qtbot, monkeypatch):
    compiled, user = threading.Event(), launch()
    user.window.show_study(with_model(run=lambda values: compiled.wait(30) and EXAMPLE.model.run(values)))
    monkeypatch.setattr(COMPILING, "fraction", 0.25)
    logging.getLogger("sequela").warning("Compiling")
    bars, live = user.window.findChildren(CompilingBar), user.results.live
    qtbot.waitUntil(lambda: all(bar.isVisible() and bar.value() == 250 for bar in bars))
    user.window.workbench.session.edit({"stroke.fatality": 0.2}, "an edit")
    COMPILING.fraction = None
    compiled.set()
    qtbot.waitUntil(lambda: live.is_current and not any(bar.isVisible() for bar in bars), timeout=120_000)
    assert bars and live.results.study.value("stroke.fatality") == 0.2
