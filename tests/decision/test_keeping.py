import json
from dataclasses import replace

import openpyxl
import pytest

import sequela
from sequela import analyses
from sequela.base.progress import Progress
from sequela.decision import keeping
from sequela.decision.declared import BUDGET, PSA, SCENARIOS, THRESHOLD, VALUE_OF_INFORMATION
from sequela.decision.workers import Workers
from sequela.documents.loading import PartialWorkbookWarning
from sequela.documents.workbook.importing import import_workbook
from sequela.results.plain import to_plain


@pytest.fixture(scope="module")
def study():
    study = sequela.load("diabetes-current").with_values({"cohorts.age": "55-64", "settings.horizon_years": 10})
    study = replace(study, scenarios={"Cheap": study.inputs.standardized({"generic.annual_cost": 100})})
    study = study.with_analysis("psa", {"draws": 20}).with_analysis("threshold", {"input": "generic.annual_cost"})
    study = study.with_analysis("threshold 2", {"input": "generic.first_chd_ratio"})
    wanted = [*keeping.each_of(study, THRESHOLD), SCENARIOS, VALUE_OF_INFORMATION, BUDGET]
    study, failures = keeping.brought_up_to_date(study, wanted, Progress(), Workers(1))
    assert not failures
    return study


def stale(study):
    return [each.name for each in keeping.out_of_date(study)]


def test_findings_and_draws_come_back_exactly(study, tmp_path):
    study.save(tmp_path / "study.sequela")
    opened = sequela.load(tmp_path / "study.sequela")
    assert list(opened.kept) == ["threshold", "threshold 2", "scenarios", "psa", "voi", "budget"] and not stale(opened)
    assert to_plain(keeping.current_findings(opened, BUDGET)) == to_plain(analyses.run(study, "budget"))
    fresh = analyses.run(study, "psa", workers=1)
    assert keeping.current_findings(opened, PSA).fields["evpi"] == pytest.approx(fresh.fields["evpi"], rel=1e-12)
    assert [table.texts() for table in opened.kept["psa"].findings.pages[1].items[:2]] == [
        table.texts() for table in fresh.pages[1].items[:2]
    ]
    assert keeping.kept_draws(opened).frame().equals(analyses.sample(study, workers=1).frame())
    assert opened.kept["threshold 2"].findings.fields["input"] == "generic.first_chd_ratio"


def test_each_is_stale_exactly_when_what_it_rests_on_changes(study, monkeypatch):
    assert stale(study.with_values({"costs.death": 1})) == stale(study.with_comparator("New drug")) == list(study.kept)
    assert stale(PSA.configured(study, {"seed": 2})) == ["psa", "voi"]
    assert stale(study.with_analysis("threshold 2", {"input": "costs.death"})) == ["threshold 2"]
    assert stale(replace(study, scenarios={"Cheap": study.inputs.standardized({"generic.annual_cost": 9})})) == [
        "scenarios"
    ]
    assert not stale(BUDGET.configured(BUDGET.configured(study, {}), {}))
    assert not stale(replace(study, title="Another").with_source("costs.death", "Claims"))
    assert keeping.current_findings(study.with_values({"costs.death": 1}), BUDGET) is None
    monkeypatch.setattr(keeping, "__version__", "9.0")
    assert stale(study) == list(study.kept) and keeping.kept_draws(study) is None


def test_kept_draws_outlast_a_new_willingness_to_pay_or_comparator_but_no_other_edit(study):
    assert keeping.kept_draws(study.with_values({"settings.willingness_to_pay": 7}).with_comparator("New drug"))
    assert keeping.kept_draws(study.with_values({"generic.oldest_age": 93})) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry: entry.update(plain_findings={"Popen": {"args": "x"}}),
        lambda entry: entry["plain_findings"]["Findings"].update(seed=7),
        lambda entry: entry.update(input_hash="0"),
        lambda entry: entry.update(unknown=1),
        lambda entry: entry.update(version=float("nan")),
    ],
)
def test_damaged_findings_are_never_shown_and_the_study_still_opens(study, tmp_path, damage):
    path = tmp_path / "study.sequela"
    study.save(path)
    document = json.loads(path.read_text(encoding="utf-8"))
    damage(document["findings"]["budget"])
    path.write_text(json.dumps(document), encoding="utf-8")
    opened = sequela.load(path)
    assert opened == study and stale(opened) == ["budget"] and "read" in keeping.why_not_current(opened, BUDGET)
    opened.save(path)


def test_an_inputs_workbook_never_loses_them_silently(study, tmp_path):
    study.save(tmp_path / "inputs.xlsx")
    imported = import_workbook(study, tmp_path / "inputs.xlsx")
    assert imported.study.kept == study.kept and not stale(imported.study) and not imported.left_alone
    with pytest.warns(PartialWorkbookWarning, match="findings"):
        assert len(keeping.each_of(sequela.load(tmp_path / "inputs.xlsx"), THRESHOLD)) == 2


def test_the_workbook_has_a_linked_sheet_for_each_and_names_the_rest(command, study, tmp_path):
    source, path = tmp_path / "study.sequela", tmp_path / "results.xlsx"
    BUDGET.configured(study, {"years": 2}).save(source)
    assert "Budget impact is not in the workbook" in command("run", source, "-o", path)[2]
    book = openpyxl.load_workbook(path)
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert sorted(links) == sorted(
        f"'{each.title}'!A1" for each in book.worksheets[1:] if each.sheet_state == "visible"
    )
    assert {"Threshold analysis", "Threshold analysis 2", "Probabilistic sensitivity", "Draws"} <= set(book.sheetnames)
    lines = dict(book["Contents"].values)
    assert "settings have changed" in lines["Budget impact"] and lines["Tornado diagram"] == keeping.NOT_RUN
    assert "Budget impact" not in book.sheetnames
    assert command("run", source, "-o", path, "--update")[2] == ""
    assert "Budget impact" in openpyxl.load_workbook(path, read_only=True).sheetnames


def test_a_command_keeps_a_threshold_beside_the_others(command, study, tmp_path):
    path = tmp_path / "study.sequela"
    study.save(path)
    for name in ("generic.starting_cost", "generic.annual_cost"):
        assert command("threshold", path, "--input", name, "--high", 90_000, "-o", path)[0] == 0
    opened = sequela.load(path)
    found = [keeping.current_findings(opened, each).fields for each in keeping.each_of(opened, THRESHOLD)]
    assert [(each["input"], each["high"] == 90_000) for each in found] == [
        ("generic.annual_cost", True),
        ("generic.first_chd_ratio", False),
        ("generic.starting_cost", True),
    ]
