import csv
import json

import openpyxl
import pytest

import sequela
from sequela.base.progress import Progress

SMALL = ("diabetes-current", "--set", "cohorts.age=55-64", "--set", "cohorts.race=white,black")


def fields(command, *words):
    code, out, error = command(*words, "--json")
    assert code == 0, error
    return json.loads(out)


@pytest.mark.parametrize("name", ["draws.csv", "results.xlsx"])
def test_what_psa_exports_analyze_reads(command, tmp_path, name):
    psa = fields(command, "psa", *SMALL, "--draws", 40, "--seed", 3, "--workers", 1, "-o", tmp_path / name)
    assert (psa["draws"], psa["seed"]) == (40, 3)
    assert {"name", "cost", "qalys", "life_years"} <= set(psa["strategies"][0])
    chosen = "generic.annual_cost,param_generic.first_chd_ratio"
    analyzed = fields(command, "analyze", tmp_path / name, "--wtp", "$100,000", "--evppi", chosen)
    for key in ("name", "status", "icer", "probability_best", "cost"):
        assert [each[key] for each in analyzed["strategies"]] == [each[key] for each in psa["strategies"]]
    assert 0 <= analyzed["evppi"] <= analyzed["evpi"] == psa["evpi"]


def test_an_interrupted_run_writes_its_draws_and_resumes(command, tmp_path, monkeypatch):
    words, file = ("psa", *SMALL, "--draws", 30, "--workers", 1), tmp_path / "draws.csv"
    with monkeypatch.context() as patch:
        patch.setattr("sequela.decision.workers.LARGEST_CHUNK", 5)
        patch.setattr(
            "sequela_app.terminal.progress._TerminalProgress.report",
            lambda self, done, *_: done > 0.3 and Progress.cancel(self),
        )
        code, out, _ = command(*words, "-o", file)
    with file.open(encoding="utf-8-sig") as text:
        kept = len(list(csv.DictReader(text)))
    assert code == 130 and 9 < kept < 30 and f"Stopped after {kept} of 30" in out
    assert fields(command, *words, "--resume", file) == fields(command, *words)
    assert command(*words, "--resume", file, "--seed", 9)[0] == 2


def test_an_output_never_replaces_what_it_is_made_from(command, tmp_path):
    study, draws = tmp_path / "study.xlsx", tmp_path / "draws.csv"
    command("export", *SMALL, "-o", study)
    command("psa", study, "--draws", 12, "--workers", 1, "-o", draws)
    before = study.read_bytes(), draws.read_bytes()
    for words in (("run", study), ("budget", study), ("psa", study, "--resume", draws, "--draws", 5)):
        code, _, error = command(*words, "-o", draws if "psa" in words else study)
        assert code == 2 and "would replace" in error
    assert (study.read_bytes(), draws.read_bytes()) == before


def test_resuming_keeps_more_draws_than_the_study_asks_for(command, tmp_path):
    study, draws = tmp_path / "study.sequela", tmp_path / "draws.csv"
    sequela.load("diabetes-current").with_analysis("psa", {"draws": 3}).save(study)
    command("psa", study, "--draws", 6, "--workers", 1, "-o", draws)
    assert fields(command, "psa", study, "--resume", draws)["draws"] == 6


def test_settings_and_distributions_come_from_the_study_and_flags_override_them(command, tmp_path):
    file = tmp_path / "study.sequela"
    sequela.load("diabetes-current").with_analysis("budget", {"years": 2, "entrants": 10}).save(file)
    assert len(fields(command, "budget", file)["uptake"]) == 2
    assert fields(command, "budget", file, "--years", 3, "--uptake", "10%, 0.3")["uptake"] == [0.1, 0.3, 0.3]
    spread = "generic.annual_cost=uniform:interval:$1,000:1500"
    line = fields(command, "one-way", *SMALL, "--input", "generic.annual_cost", "--points", 2, "--uncertainty", spread)
    assert [point["value"] for point in line["points"]] == [1000, 1500]


@pytest.mark.parametrize(
    ("words", "sheet"),
    [
        (("tornado", *SMALL, "--measure", "icer", "--workers", 1), "Tornado diagram"),
        (
            ("two-way", *SMALL, "--x-input", "generic.annual_cost", "--y-input", "costs.death", "--points", 3),
            "Two-way sensitivity",
        ),
        (("threshold", *SMALL, "--input", "generic.hba1c_change"), "Threshold analysis"),
        (("scenarios", "diabetes-2017", "--set", "cohorts.age=55-64"), "Scenario analysis"),
        (
            ("voi", *SMALL, "--draws", 30, "--correlate", "costs.mi_event", "costs.death", "-0.5"),
            "Value of information",
        ),
        (("budget", *SMALL), "Budget impact"),
        (("equity", *SMALL), "Equity"),
        (("prices", *SMALL, "--wtp", "50000"), "Threshold prices"),
    ],
)
def test_each_analysis_prints_and_adds_its_sheets(command, tmp_path, words, sheet):
    assert fields(command, *words, "-o", tmp_path / "results.xlsx")["input_hash"]
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True)
    assert sheet in book.sheetnames
    book.close()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("psa", *SMALL, "--draws", 0), "out of range"),
        (("psa", *SMALL, "--seed", "1.5"), "whole number"),
        (("psa", *SMALL, "--workers", 0), "Workers"),
        (("psa", *SMALL, "-o", "draws.txt"), ".xlsx or .csv"),
        (("psa", *SMALL, "-o", "no/such/folder/draws.csv"), "folder"),
        (("psa", *SMALL, "--uncertainty", "costs.death=gamma"), "cannot be read"),
        (("voi", *SMALL, "--evppi", "costs.deth"), "Did you mean costs.death"),
        (("psa", "cvd-risk"), "no costs and effects"),
        (("analyze", "missing.csv", "--wtp", 1), "no such file"),
        (("analyze", "missing.csv", "--wtp", -1), "out of range"),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(command, words, message):
    code, out, error = command(*words)
    assert (code, out) == (2, "") and message in error


def test_varying_a_calibrated_input_alone_is_cautioned(command):
    def words(key):
        return command("one-way", "gonorrhea-screening", "--input", key, "--points", 2)[1]

    assert "was calibrated together" in words("msm.trend")
    assert "was calibrated together" not in words("settings.discount_costs")


def test_an_output_that_cannot_be_written_is_refused_before_anything_is_read(command, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "file").touch()
    for name, words in (("folder.csv", "it is a folder"), ("file/draws.csv", "its folder is missing")):
        code, _, error = command("psa", *SMALL, "--resume", tmp_path / "absent.csv", "-o", tmp_path / name)
        assert code == 2 and words in error
