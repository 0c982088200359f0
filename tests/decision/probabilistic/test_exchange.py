import json
from dataclasses import replace

import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.decision.probabilistic.exchange import draws_page
from sequela.documents.workbook.results import write_findings
from sequela.results.findings import Findings
from sequela.tabular import limits, source
from tests.decision.toy import toy_study


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "draws.csv").write_text(text, encoding)
    return analyses.read_draws(tmp_path / "draws.csv")


def test_our_draws_come_back_exactly(tmp_path):
    draws = analyses.sample(toy_study().with_strategy("=Odd, «name»_2", {"treated": True}), draws=20)
    analyses.write_draws(draws, tmp_path / "draws.csv")
    back = analyses.read_draws(tmp_path / "draws.csv")
    assert back.frame().equals(draws.frame()) and not back.notes


@pytest.mark.parametrize("name", ["draws.csv", "draws.xlsx"])
def test_draws_beyond_the_limits_on_other_files_come_back(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "FILLED_CELLS", 5000)
    monkeypatch.setattr(limits, "FILE_BYTES", 50_000)
    monkeypatch.setattr(source, "_BATCH_CELLS", 1000)
    draws = analyses.sample(toy_study(), draws=2000)
    draws = replace(draws, problems=("", "a < b & _x0041_\x01", *draws.problems[2:]))
    if name.endswith(".csv"):
        analyses.write_draws(replace(draws, problems=("", "a < b", *draws.problems[2:])), tmp_path / name)
    else:
        study = sequela.load("cvd-risk")
        write_findings(Findings([draws_page(draws)]), tmp_path / name, study)
        assert sequela.load(tmp_path / name) == study
        assert analyses.read_draws(tmp_path / name).problems == draws.problems
    assert analyses.read_draws(tmp_path / name).possible.frame().equals(draws.possible.frame())


def test_a_late_fault_names_its_row_and_a_last_row_of_means_is_mentioned(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_BATCH_CELLS", 20)
    text = "draw,cost_A,cost_B,effect_A,effect_B\n" + "1,2,3,4,5\n" * 200
    draws = read(tmp_path, text + "Mean,2,3,4,5\n")
    assert len(draws) == 200 and 'Row 202, "Mean"' in draws.notes[0]
    with pytest.raises(InputError, match="row 202, cell C202"):
        read(tmp_path, text + "1,2,x,4,5\n")


@pytest.mark.parametrize("name", ["study.xlsx", "study.sequela"])
def test_a_study_is_not_taken_for_draws(tmp_path, name):
    sequela.load("gonorrhea-burden").save(tmp_path / name)
    with pytest.raises(InputError, match=r"holds (no )?draws.*sequela psa"):
        analyses.read_draws(tmp_path / name)


def test_columns_are_paired_by_name_however_the_file_was_saved(tmp_path):
    text = "My results\n\nRun;Effect_B;COST_a;cost_B;effect_A;param_p\n1;2,5;10;30;1,5;0,1\n2;3,5;20;40;0,5;0,2\n"
    draws = read(tmp_path, text, "utf-16")
    assert draws.strategies == ("a", "B")
    assert np.array_equal(draws.effects, [[1.5, 2.5], [0.5, 3.5]])
    assert "not read: Run" in draws.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cost_A,cost_B,effect_A\n1,2,3\n", 'no "effect_B"'),
        ("cost_A,effect_A\n1,2\n3,4\n", "only one strategy"),
        ("x,y\n1,2\n", "no draws"),
        ("cost_A,cost_a,effect_A\n1,2,3\n", "two columns"),
        ("cost_A,cost_B,effect_A,effect_B\n1,2,3,4\n1,NA,3,4\n", r"row 3, cell B3 \(cost_B\): its value is missing"),
        ("cost_A,cost_B,effect_A,effect_B\n1,2,3,4\n1,2,inf,4\n", "not a number"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


NUMBERS = np.random.default_rng(3).normal([1000, 3000, 8, 8.2], [100, 200, 0.1, 0.1], (30, 4)).round(4)


def lines(*formats):
    return "".join(f"{each.format(n, *row)}\n" for each in formats for n, row in enumerate(NUMBERS, 1))


WIDE, MEANS = lines("{},{},{},{},{}"), ",".join(map(str, NUMBERS.mean(axis=0).round(4)))


@pytest.mark.parametrize(
    "text",
    [
        "Sim,Total cost (Old),Total cost (New),Total QALYs (Old),Total QALYs (New)\n" + WIDE,
        "#,Old: Costs ($),New: Costs ($),Old: QALYs,New: QALYs\n" + WIDE,
        "n,CostOld,CostNew,EffectOld,EffectNew\n" + WIDE,
        "n,Cost - Old,Cost - New,Effectiveness - Old,Effectiveness - New\n" + WIDE,
        "PSA results\n,Costs,,QALYs,\nRun,Old,New,Old,New\n" + WIDE,
        ",Old,,New,\nRun,Cost,QALYs,Cost,QALYs\n" + lines("{0},{1},{3},{2},{4}"),
        "n,cost_Old,cost_New,effect_Old,effect_New\nDeterministic,1,2,3,4\nLive values,1,2,3,4\n"
        + WIDE
        + "Prob. CE,1,2,3,4\n",
        f"n,cost_Old,cost_New,effect_Old,effect_New\n{WIDE}\n,{MEANS}\n,1,2,3,4\n",
        "cost_Old,cost_New,effect_Old,effect_New\n" + lines("{1},{2},{3},{4}") + f"{MEANS}\n100,200,0.1,0.1\n",
        "Cost Old,Cost New,LYs Old,LYs New,QALYs Old,QALYs New,Cost of the drug\n" + lines("{1},{2},1,2,{3},{4},5"),
        "n,Cost Old,Cost New,DALYs Old,DALYs New\n" + lines("{0},{1},{2},-{3},-{4}"),
        '"c.Old" "c.New" "e.Old" "e.New"\n' + lines('"{}" {} {} {} {}'),
        '"","cost_Old","cost_New","effect_Old","effect_New"\n' + lines('"{}",{},{},{},{}'),
        "cost_drug,.cost,.effect,.strategy_names,.index\n" + lines("1,{1},{3},Old,{0}", "2,{2},{4},New,{0}"),
        "Strategy,Total cost,QALYs\n" + lines("Old,{1},{3}", "New,{2},{4}"),
    ],
)
def test_the_same_draws_as_other_tools_and_people_write_them(tmp_path, text):
    draws = read(tmp_path, text)
    assert draws.strategies == ("Old", "New")
    assert np.array_equal(np.column_stack([draws.costs, draws.effects]), NUMBERS)


def test_a_difference_is_known_by_its_numbers(tmp_path):
    rows = np.column_stack([NUMBERS, np.diff(NUMBERS)[:, [0, 2]].round(3)])
    text = "Cost A,Cost B,QALY A,QALY B,Cost B vs A,QALY B vs A\n" + "".join(
        ",".join(map(str, row)) + "\n" for row in rows
    )
    draws = read(tmp_path, text)
    assert draws.strategies == ("A", "B") and '"B vs A" is "B" less "A"' in draws.notes[0]


def test_columns_and_files_are_named_in_a_command(tmp_path, command):
    (tmp_path / "all.csv").write_text("n,u1,u2,v1,v2\n" + WIDE)
    for name, columns in (("a", "{1},{2}"), ("b", "{3},{4}")):
        (tmp_path / f"{name}.csv").write_text("Old,New\n" + lines(columns))
    names = {"cost_Old": "u1", "cost_New": "u2", "effect_Old": "v1", "effect_New": "v2"}
    named = [word for pair in names.items() for word in ("--column", "=".join(pair))]
    one, other = (
        json.loads(command("analyze", *words, "--wtp", 10_000, "--json")[1])
        for words in ([tmp_path / "all.csv", *named], [tmp_path / "a.csv", "--effects", tmp_path / "b.csv"])
    )
    assert one["strategies"] == other["strategies"] and one["columns"]["cost_Old"]["column"] == "u1"


def test_a_long_table_needs_every_strategy_in_every_draw(tmp_path):
    with pytest.raises(InputError, match='draw 31 has no row for "New"'):
        read(tmp_path, "sample,strategy,cost,qalys\n" + lines("{0},Old,{1},{3}", "{0},New,{2},{4}") + "31,Old,1,2\n")
