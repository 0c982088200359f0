import openpyxl
import pytest

from sequela import analyses, load
from sequela_app.window.analyses import pages
from tests.window.analyses.test_pages import fill, go, run
from tests.window.user import words


@pytest.fixture
def user(launch):
    study = load("diabetes-current").with_values({"cohorts.age": "55-64", "settings.horizon_years": 10})
    return launch(study.with_analysis("psa", {"draws": 20}))


@pytest.fixture
def unasked(monkeypatch):
    monkeypatch.setattr(pages.AnalysisPage, "starts_unasked", True)


def settle(user):
    user.wait()
    user.wait()


def test_findings_are_saved_come_back_and_are_marked_when_stale(user, tmp_path):
    fields = go(user, "Probabilistic", "PSA")
    run(user)
    fields = fields.view.findings.fields
    assert user.window.isWindowModified()
    user.will_choose(tmp_path / "study.sequela")
    user.press("Ctrl+S")
    user.window.open(str(tmp_path / "study.sequela"))
    user.wait()
    page = go(user, "Probabilistic", "PSA")
    assert page.view.findings.fields == fields and page.save_button.isEnabled() and not page.view.page.is_stale
    user.window.workbench.apply(user.study.with_values({"costs.death": 1}), "edit")
    assert page.view.page.is_stale and "out of date" in words(page) and not page.export_button.isEnabled()
    user.press("Ctrl+Z")
    assert not page.view.page.is_stale and not user.window.isWindowModified()


def test_the_export_offers_to_run_what_is_stale(user, tmp_path):
    page = go(user, "Budget")
    run(user)
    user.window.workbench.apply(user.study.with_values({"generic.annual_cost": 5000}), "edit")
    for answer, is_there in (("Export without them", False), ("Run them and export", True)):
        user.will_answer(answer)
        user.will_choose(tmp_path / f"{is_there}.xlsx")
        user.pick(user.window.menus.by_name["Export"], "Results")
        book = openpyxl.load_workbook(tmp_path / f"{is_there}.xlsx", read_only=True)
        assert ("Budget impact" in book.sheetnames) == is_there == page.is_current()
    assert "Budget impact. The study has changed" in user.dialogs_read[0]


def test_a_quick_analysis_runs_unasked_and_a_slow_one_waits(user, unasked, monkeypatch):
    monkeypatch.setattr(pages, "QUICK_SECONDS", 0)
    page = go(user, "Equity")
    settle(user)
    assert not page.view.findings.pages and "waits for you to press Run" in words(page)
    monkeypatch.setattr(pages, "QUICK_SECONDS", 1e6)
    page = go(user, "Threshold prices")
    settle(user)
    assert page.view.findings.fields == analyses.run(user.study, "prices").fields and not user.window.isWindowModified()
    fill(user, "Willingness to pay", "20,000")
    settle(user)
    assert page.view.findings.fields["willingness_to_pay"] == [20_000, 100_000] and not page.view.page.is_stale
    user.window.workbench.apply(user.study.without_strategy("New drug"), "edit")
    settle(user)
    assert page.view.page.is_stale and "there is only one" in words(page)


def test_a_study_keeps_several_sweeps(user):
    page = go(user, "Sensitivity", "One-way")
    for name in ("costs.death", "generic.annual_cost"):
        fill(user, "Input", name)
        run(user)
        run(user, "Add another")
    assert not page.view.findings.pages
    run(user, "Remove this one")
    assert page.choice.count() == 2 and page.view.findings.fields["input"] == "generic.annual_cost"
    page.choice.setFocus()
    user.press("Up")
    assert page.view.findings.fields["input"] == "costs.death" and page.is_current()
