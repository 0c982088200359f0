import docx
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from sequela import analyses, load
from sequela.analyses import Uncertainty
from sequela.decision import keeping
from sequela.results.figures import Curves
from sequela_app.window.state.runner import Task
from tests.decision.toy import toy_study
from tests.window.test_every_page import check_what_is_in_view
from tests.window.user import named, words


@pytest.fixture
def user(launch):
    study = load("diabetes-current").with_values({"cohorts.age": "55-64", "settings.horizon_years": 10})
    return launch(study.with_analysis("psa", {"draws": 30}))


def go(user, tab, page=None):
    user.click_tab(user.window.view.tabs, tab)
    if page is None:
        return user.window.view.page
    user.click_tab(user.window.view.page.tabs, page)
    return user.window.view.page.currentWidget()


def fill(user, name, text):
    entry = named(user.window, name, QLineEdit)
    entry.setFocus()
    entry.selectAll()
    user.write(text)
    if popup := QApplication.activePopupWidget():
        QTest.keyClick(popup, Qt.Key.Key_Return)
    else:
        user.press("Return")


def run(user, button="Run"):
    user.click(button)
    user.wait()


def test_one_click_gives_each_analysis_and_it_joins_the_workbook(user):
    pages = [
        ("Sensitivity", "Tornado"),
        ("Probabilistic", "PSA"),
        ("Probabilistic", "Value of information"),
        ("Budget",),
        ("Equity",),
    ]
    for place in pages:
        page = go(user, *place)
        run(user)
        check_what_is_in_view(user.window)
        assert page.view.findings.fields == analyses.run(user.study, page.analysis.name, workers=1).fields
    session = user.window.workbench.session
    assert len(session.kept) == len(pages) and not keeping.out_of_date(session.with_findings)
    user.window.workbench.apply(user.study.with_uncertainty("costs.death", None), "distribution")
    assert len(keeping.out_of_date(session.with_findings)) == len(pages) and page.view.page.is_stale


def test_a_setting_is_saved_with_the_study_and_a_bad_one_is_held(user):
    page = go(user, "Budget")
    fill(user, "Uptake by year", "10%, 25%")
    run(user)
    assert user.study.analysis("budget")["uptake"] == [0.1, 0.25] and page.is_current()
    fill(user, "Years", "11")
    run(user)
    assert "from 1 to 10" in words(page) and user.study.analysis("budget")["years"] == 5
    fill(user, "Years", "2")
    assert not page.is_current() and "from 1 to 10" not in words(page)
    user.press("Ctrl+Z")
    assert named(page, "Years", QLineEdit).text() == "5" and page.is_current()


def test_an_input_is_chosen_by_its_label_and_its_limits_go_with_it(user):
    page = go(user, "Sensitivity", "Threshold")
    run(user)
    assert "Choose the input to vary" in words(page)
    fill(user, "Input", "intervention annual cost")
    fill(user, "To", "$9,000")
    run(user)
    assert (page.view.findings.fields["input"], page.view.findings.fields["high"]) == ("generic.annual_cost", 9000)
    fill(user, "Input", "costs.death")
    assert user.study.analysis("threshold") == {"input": "costs.death", "low": None, "high": None}
    fill(user, "Input", "nonsense")
    assert "no such input" in words(page) and "sequela list" not in words(page)
    user.press("Esc")
    assert "no such input" not in words(page) and user.study.analysis("threshold")["input"] == "costs.death"


def test_a_cell_of_a_table_is_picked_from_a_list(user):
    page = go(user, "Sensitivity", "One-way")
    fill(user, "Input", "chd.first_mi_fatality")
    cells = named(page, "Cell of Input", QComboBox)
    cells.setFocus()
    user.press("Down")
    table = user.study.values.table("chd.first_mi_fatality")
    assert user.study.analysis("one-way")["input"] == f"chd.first_mi_fatality[{','.join(table.keys_of((0, 0)))}]"
    assert named(page, "Input", QLineEdit).text() == user.study.inputs["chd.first_mi_fatality"].label
    run(user)
    assert page.view.findings.fields == analyses.run(user.study, "one-way", workers=1).fields
    assert not isinstance(QApplication.focusWidget(), QLineEdit | QComboBox), "a stray key would change a setting"
    cells.setFocus()
    user.press("Up")
    assert user.study.analysis("one-way")["input"] == "chd.first_mi_fatality"


def test_a_scenario_is_written_run_switched_and_removed(user, monkeypatch):
    entries, prompts = [("generic.annual_cost", "-5"), ("generic.annual_cost", "$600")], []

    def choose(parent, title, text, answers, form, width):
        name, value = entries.pop(0)
        prompts.append(text)
        form.input.choose(name)
        form.typed.setText(value)
        return "Add"

    user.enter("generic.annual_cost", "2400")
    monkeypatch.setattr("sequela_app.window.widgets.dialogs.ask", choose)
    monkeypatch.setattr("sequela_app.window.widgets.dialogs.ask_text", lambda *_: "Generic price")
    page = go(user, "Sensitivity", "Scenarios")
    run(user, "Add a scenario")
    assert "-5" in prompts[1] and dict(user.study.scenarios["Generic price"]) == {"generic.annual_cost": 600}
    run(user)
    assert [each["name"] for each in page.view.findings.fields["scenarios"]] == ["Base case", "Generic price"]
    for price in (600, 2400):
        user.pick(user.inputs.scenarios.menu(), "Generic price")
        assert user.study.value("generic.annual_cost") == price
    run(user, "Remove Generic price")
    assert not user.study.scenarios


def test_a_models_own_intervals_follow_its_distributions(launch):
    user = launch(load("gonorrhea-burden").with_values({"intervals.draws": 200}))
    before = user.table("Per infection")
    go(user, "Distributions")
    check_what_is_in_view(user.window)
    study = user.study
    for key in (key for key in study.inputs if key.startswith("costs.")):
        study = study.with_uncertainty(key, None)
    user.window.workbench.apply(study, "distributions")
    go(user, "Inputs and results")
    assert user.results.shown.study == study and user.table("Per infection") != before


def test_the_draws_fill_in_live_and_a_stopped_run_continues(user, monkeypatch, tmp_path):
    monkeypatch.setattr("sequela.decision.workers.LARGEST_CHUNK", 4)
    page, live = go(user, "Probabilistic", "PSA"), []
    report, show = Task.report, page.view.show_findings

    def stop_at_the_first_picture(task, fraction, message="", so_far=None):
        report(task, fraction, message, so_far)
        if so_far:
            task.cancel()

    with monkeypatch.context() as patch:
        patch.setattr(Task, "report", stop_at_the_first_picture)
        patch.setattr(
            page.view, "show_findings", lambda findings, names: (live.append(findings), show(findings, names))
        )
        run(user)
    assert len(live) == 2 and sum(isinstance(item, Curves) for item in live[0].pages[0].items) == 2
    assert f"Stopped after {live[0].fields['draws']} of 30" in words(page)
    run(user, "Continue")
    user.will_choose(tmp_path / "draws.csv")
    run(user, "Save draws")
    assert analyses.read_draws(tmp_path / "draws.csv").frame().equals(analyses.sample(user.study).frame())


def test_a_distribution_is_edited_with_a_preview(user):
    page = go(user, "Probabilistic", "Distributions")
    check_what_is_in_view(user.window)
    page.search.setText("decrement blindness")
    assert [each for each in page._items() if not each.isHidden()] == [page.list.currentItem()]
    assert "from 0.1 to 0.222" in words(page)
    fill(user, "High limit", "0.05")
    assert "Not applied" in words(page) and not user.study.uncertainty
    fill(user, "High limit", "0.3")
    assert user.study.uncertainty == {"utilities.blind_decrement": Uncertainty("normal", low=0.1, high=0.3)}
    assert "from 0.061 to 0.261" in words(page)
    run(user, "Restore the default")
    assert not user.study.uncertainty


def test_a_correlation_is_added_and_removed(user, monkeypatch):
    def choose(parent, title, text, answers, first, second, *rest, width):
        first.choose("costs.death")
        second.choose("costs.foot_ulcer_event")
        return "Add"

    monkeypatch.setattr("sequela_app.window.widgets.dialogs.ask", choose)
    go(user, "Probabilistic", "PSA")
    run(user, "Add a correlation")
    assert user.study.analysis("psa")["correlations"] == [["costs.death", "costs.foot_ulcer_event", 0.5]]
    run(user, "Remove")
    assert not user.study.analysis("psa")["correlations"]


def test_draws_are_imported_from_the_menu(user, tmp_path):
    draws = analyses.sample(toy_study(), draws=50)
    analyses.write_draws(draws, tmp_path / "theirs.csv")
    user.will_choose(tmp_path / "theirs.csv")
    user.will_answer("Use this file")
    user.pick(user.window.menus.by_name["Import"], "PSA results")
    page = user.window.view.page
    assert page.view.findings.fields["evpi"] == analyses.analyze(draws, 100_000).fields["evpi"]
    amount = named(page, "Willingness to pay")
    assert amount.text() == "100,000"
    amount.setFocus()
    assert amount.text() == "100000"
    fill(user, "Willingness to pay", "5000")
    assert page.view.page.is_stale and not user.window.workbench.analyses()
    run(user, "Analyze")
    assert page.view.findings.fields["willingness_to_pay"] == 5000 and not page.view.page.is_stale
    user.will_choose(tmp_path / "theirs.xlsx")
    user.click("Export", page)
    user.wait()
    assert (tmp_path / "theirs.xlsx").is_file()


def test_the_report_is_one_click_in_the_menu(user, tmp_path):
    user.window.workbench.apply(user.study.with_analysis("report", {"include": ["budget"]}), "settings")
    user.will_choose(tmp_path / "report.docx")
    user.pick(user.window.menus.by_name["Export"], "Report")
    headings = [
        each.text for each in docx.Document(tmp_path / "report.docx").paragraphs if each.style.name == "Heading 1"
    ]
    assert any("Budget impact" in each for each in headings) and not any("Uncertainty" in each for each in headings)
    assert "Saved as" in words(user.window.view.page) and not user.window.view.page.view.page.is_stale


def test_a_model_without_costs_is_asked_only_for_what_its_report_uses(launch, tmp_path):
    user = launch(load("cvd-risk"))
    assert "Perspective" not in words(go(user, "Report"))
    fill(user, "Question", "Who is at risk?")
    user.will_choose(tmp_path / "report.docx")
    run(user, "Save the report")
    assert "The question. Who is at risk?" in [each.text for each in docx.Document(tmp_path / "report.docx").paragraphs]


def test_inputs_to_learn_are_searched_for_and_named_when_out_of_sight(user):
    page = go(user, "Probabilistic", "Value of information")
    field = page.form.fields["evppi"]
    assert "means the leading input" in words(page)
    field.search.setText("ulcer cost foot")
    (position,) = [each for each in range(field.list.count()) if not field.list.isRowHidden(each)]
    field.list.item(position).setCheckState(Qt.CheckState.Checked)
    field.search.setText("stroke")
    assert user.study.analysis("voi")["evppi"] == ["costs.foot_ulcer_event"]
    assert "Selected: Cost of a foot ulcer" in words(page)
