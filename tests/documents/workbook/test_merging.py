"""A workbook comes back while the analyst has worked on."""

import json
from dataclasses import replace

import openpyxl
import pytest

from sequela import load
from sequela.documents.workbook.importing import import_workbook
from sequela.study.building import with_definition, with_name_changed
from sequela.study.dataset import Dataset
from sequela.study.jobs import with_people
from sequela.tabular import Account

DISCOUNT, COST, CELL = (
    "settings.discount_outcomes",
    "costs.diagnosis",
    "women.treated[15-24,black]",
)
SENT = load("gonorrhea-burden").with_values({DISCOUNT: 0.04})
SENT = SENT.with_dataset("draws", Dataset(["a"], [[1 / 3], [2 / 3]]))
DIABETES = load("diabetes-2017").with_values({DISCOUNT: 0.04})
OTHER = "pid.cost"


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sent")
    SENT.save(folder / "sent.xlsx")
    DIABETES.save(folder / "diabetes.xlsx")
    return folder


def edited(path, to, values, heading="Value"):
    book = openpyxl.load_workbook(path)
    for sheet in book:
        headings = []
        for row in sheet.rows:
            texts = [cell.value for cell in row]
            headings = texts if "Key" in texts else headings
            if heading in headings and texts[headings.index("Key")] in values:
                row[headings.index(heading)].value = values[texts[headings.index("Key")]]
    book.save(to)
    return to


def test_only_the_colleague_s_changes_come_in(sent, tmp_path):
    now = SENT.with_values({OTHER: 999, CELL: 0.5}).with_source(OTHER, "Ours").with_uncertainty(COST, None)
    now = replace(now.with_dataset("draws", Dataset(["a"], [[5.0]])).with_analysis("psa", {"draws": 7}), title="Later")
    result = import_workbook(now, edited(sent / "sent.xlsx", tmp_path / "back.xlsx", {DISCOUNT: 0.05}))
    assert result.study == now.with_values({DISCOUNT: 0.05})
    assert [(each.address, each.is_conflict) for each in result.changes] == [(DISCOUNT, False)]
    assert {OTHER, CELL} <= {each.address for each in result.kept_edits}
    assert import_workbook(now, sent / "sent.xlsx").study == now
    everything = import_workbook(now, sent / "sent.xlsx", Account({"bring_in": "everything"})).study
    assert everything.values == SENT.values and everything.title == SENT.title


def test_a_conflict_keeps_the_study_s_value_until_it_is_taken(sent, tmp_path, command):
    now = SENT.with_values({DISCOUNT: 0.02, OTHER: 999})
    back = edited(sent / "sent.xlsx", tmp_path / "back.xlsx", {DISCOUNT: 0.05, OTHER: 999, COST: 80})
    conflict, plain = (result := import_workbook(now, back)).changes
    assert (conflict.is_conflict, conflict.exported, conflict.old, conflict.new) == (True, "0.04", "0.02", "0.05")
    assert result.study == now.with_values({COST: 80}) and not plain.is_conflict
    assert result.study_with([conflict]) == now.with_values({DISCOUNT: 0.05})
    now.save(tmp_path / "now.sequela")
    words = ("import", tmp_path / "now.sequela", back)
    assert "Conflict 1" in command(*words)[1]
    changes = json.loads(
        command(*words, "--take", DISCOUNT, "--skip", "2", "--json", "-o", tmp_path / "new.sequela")[1]
    )["changes"]
    assert [(each["conflict"], each["applied"]) for each in changes] == [(True, True), (False, False)]
    assert load(tmp_path / "new.sequela") == now.with_values({DISCOUNT: 0.05})


def test_a_cost_goes_with_its_price_year(sent, tmp_path):
    year, back = f"{COST}.price_year", edited(sent / "sent.xlsx", tmp_path / "back.xlsx", {COST: 80})
    (change,) = import_workbook(SENT.with_values({year: 2001}), back).changes[:1]
    assert change.is_conflict and change.price_years == (2001, SENT.value(year))


def test_a_new_cost_that_keeps_an_old_year_is_asked_about(sent, tmp_path, command):
    key = "costs.mi_event"
    back, old = (
        edited(sent / "diabetes.xlsx", tmp_path / "back.xlsx", {key: 70_000}),
        DIABETES.value(f"{key}.price_year"),
    )
    result = import_workbook(DIABETES, back, account := Account())
    assert account.settled[f"{key}.price_year"] == "" and f"({old})" in result.notes[-1]
    assert result.changes[0].shown[1] == f"70000 ({old} prices)"
    DIABETES.save(tmp_path / "now.sequela")
    assert (
        command("import", tmp_path / "now.sequela", back, "--price-year", "2025", "-o", tmp_path / "new.sequela")[0]
        == 0
    )
    assert load(tmp_path / "new.sequela") == DIABETES.with_values({key: 70_000, f"{key}.price_year": 2025})


def test_strategies_are_merged_by_name(sent, tmp_path):
    first, second, third = DIABETES.strategy_names[1:4]
    book = openpyxl.load_workbook(sent / "diabetes.xlsx")
    rows = list(book["Strategies"].rows)
    headings = next(texts for row in rows if "Changed key" in (texts := [cell.value for cell in row]))
    for name in (first, second, "Theirs"):
        entries = {"Strategy": name, "Changed key": "stroke.fatality", "New value": 0.2}
        book["Strategies"].append([entries.get(heading) for heading in headings])
    book.save(tmp_path / "back.xlsx")
    now = DIABETES.without_strategy(second).without_strategy(third).with_strategy("Mine", {"stroke.fatality": 0.1})
    now = now.with_values({f"costs.mi_event@{first}": 5})
    result = import_workbook(now, tmp_path / "back.xlsx")
    assert result.study == now.with_values({f"stroke.fatality@{first}": 0.2}).with_strategy(
        "Theirs", {"stroke.fatality": 0.2}
    )
    assert {each.part for each in result.changes if each.is_conflict} == {("Strategy", second)}
    assert result.study_with(result.changes).value("stroke.fatality", second) == 0.2


def test_an_example_takes_the_whole_workbook(sent):
    assert import_workbook(load("gonorrhea-burden"), sent / "sent.xlsx").study == SENT


def test_a_later_edit_to_one_s_own_model_stays(tmp_path):
    study = load("own-markov")
    study.save(tmp_path / "sent.xlsx")
    now = with_name_changed(study, "c_a", "c_first")
    result = import_workbook(now, edited(tmp_path / "sent.xlsx", tmp_path / "back.xlsx", {"c_b": 9000}))
    assert result.study == now.with_values({"c_b": 9000}) and len(result.changes) == 1
    result = import_workbook(now, edited(tmp_path / "sent.xlsx", tmp_path / "back.xlsx", {"c_a": 9000}))
    assert result.study == now and "from 12000 to 9000, which cannot be brought in" in result.notes[0]


def test_a_value_that_the_editor_declared_meets_the_colleague_s(tmp_path):
    study = load("own-survival")
    study.save(tmp_path / "sent.xlsx")
    first, *others = sorted(study.definition.numbers, key=lambda each: each.unit != "cost")
    key, definition = first.name.lower(), replace(study.definition, numbers=(replace(first, value=5.0), *others))
    now = with_definition(study, definition)
    result = import_workbook(now, back := edited(tmp_path / "sent.xlsx", tmp_path / "back.xlsx", {key: 7}))
    assert [(each.old, each.new, each.is_conflict) for each in result.changes] == [("5", "7", True)]
    assert (result.study, result.study_with(result.changes).value(key), result.notes) == (now, 7, ())
    book = openpyxl.load_workbook(back)
    amount = next(cell for row in book["Rewards"].rows for cell in row if cell.value == "Amount").offset(1)
    amount.value = f"2 * ({amount.value})"
    book.save(back)
    result = import_workbook(now, back)
    assert [each.is_conflict for each in result.changes] == [True, True]
    assert result.study_with(result.changes[:1]).value(key) == 5


def test_a_study_with_its_own_people_comes_back(tmp_path):
    def with_ages(study, *ages):
        rows = "".join(f"\n{age},F,5,7.5,31,130,45,100,150,80" for age in ages)
        (tmp_path / "people.csv").write_text(f"age,sex,duration,hba1c,bmi,sbp,hdl,ldl,tg,egfr{rows}")
        return with_people(study, tmp_path / "people.csv", Account())

    example = load("diabetes-patients")
    sent, without = with_ages(example, 50, 60), example.with_values({"settings.horizon_years": 7})
    sent.save(tmp_path / "sent.xlsx")
    back = edited(tmp_path / "sent.xlsx", tmp_path / "back.xlsx", {DISCOUNT: 0.05})
    assert load(back).datasets["people"].array == pytest.approx(sent.datasets["people"].array, rel=1e-14)
    for now in (sent, with_ages(sent, 70), without):
        assert import_workbook(now, back).study == now.with_values({DISCOUNT: 0.05})
    book = openpyxl.load_workbook(back)
    del book[next(name for name in book.sheetnames if name.startswith("Data"))]
    book.save(back)
    assert import_workbook(without, back).study == without.with_values({DISCOUNT: 0.05})
