import random
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import sequela
from sequela import InputError
from sequela.base.frozen import FrozenMap
from sequela.documents.loading import PartialWorkbookWarning
from sequela.documents.workbook.importing import import_workbook, open_workbook
from sequela.parameters.declaration import Kind
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.dataset import Dataset
from sequela.study.examples import example_names
from tests.documents.workbook.editing import DISCOUNT, rearranged

NAMES = st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")), min_size=1, max_size=20).filter(folded)


@pytest.mark.parametrize("name", example_names())
def test_every_example_comes_back_whole(name, tmp_path):
    study = sequela.load(name)
    study.save(tmp_path / "study.xlsx")
    opened = open_workbook(tmp_path / "study.xlsx")
    assert (opened.study, opened.changes, opened.left_alone, opened.notes) == (study, (), (), ())


def test_every_part_of_a_study_comes_back_exactly(study, exported):
    assert sequela.load(exported) == study
    assert import_workbook(study, exported).changes == ()


def test_it_replaces_every_part_of_another_example_of_the_model(study, exported):
    assert import_workbook(sequela.load("diabetes-youth"), exported).study == study


def any_value(parameter, chance):
    unit, keys = parameter.unit, [option.key for option in parameter.options]

    def number():
        return unit.minimum + (unit.maximum - unit.minimum) * chance.random() ** chance.choice([1, 30])

    if parameter.none_means and chance.random() < 0.3:
        return None
    match parameter.kind:
        case Kind.FLAG:
            return chance.random() < 0.5
        case Kind.CHOICE:
            return chance.choice(keys)
        case Kind.SELECTION:
            return chance.sample(keys, chance.randint(1, len(keys)))
        case Kind.INTEGER:
            return round(number())
        case Kind.NUMBER:
            return number()
    table = parameter.default
    if table.axes[0].is_banded:
        table = table.with_bands(tuple(sorted(chance.sample(range(100), chance.randint(1, 6)))))
    numbers = np.reshape([number() for _ in range(table.array.size)], table.array.shape)
    return Table(table.axes, numbers / numbers.sum(axis=-1, keepdims=True) if parameter.adds_to_one else numbers)


@settings(max_examples=12)
@given(
    st.sampled_from(example_names()), st.integers(0, 10**6), st.lists(NAMES, min_size=3, max_size=3, unique_by=folded)
)
def test_any_study_comes_back(tmp_path_factory, name, seed, names):
    study, chance = sequela.load(name), random.Random(seed)
    try:
        study = study.with_strategy(names[0], {})
    except InputError:
        reject()
    for key in chance.choices(list(study.inputs), k=60):
        change = {key: any_value(study.inputs[key], chance)}
        try:
            if chance.random() < 0.7:
                study = study.with_values(change)
            else:
                study = study.with_strategy(names[0], {**study.strategies[-1].changes, **change})
        except InputError:
            continue  # the model refuses this combination
    uncertain = chance.choice([key for key, each in study.inputs.items() if each.kind is Kind.NUMBER])
    study = replace(
        study,
        title=names[1],
        comparator=chance.choice(study.strategy_names),
        scenarios=FrozenMap({names[2]: study.strategies[-1].changes}),
        uncertainty=FrozenMap({uncertain: Uncertainty("normal", standard_error=chance.random(), source=names[2])}),
        sources=FrozenMap({key: names[2].strip() for key in chance.sample(list(study.inputs), 5)}),
        datasets=FrozenMap({names[1]: Dataset(names, [[chance.gauss() for _ in names] for _ in range(3)])}),
    )
    path = tmp_path_factory.mktemp("any") / "study.xlsx"
    study.save(path)
    assert sequela.load(path) == study


def test_long_settings_odd_names_and_an_uncertain_price_year_come_back(tmp_path):
    study = sequela.load("diabetes-2017").with_analysis("own", {"words": " a " * 40_000})
    study = study.without_strategy("Statin").with_strategy("STATIN ", {}).with_strategy("<r>x</r>", {})
    study = (
        study.with_strategy("2030", {})
        .with_strategy("_x0041_", {})
        .with_dataset("none", Dataset(["a"], np.empty((0, 1))))
    )
    uncertainty = FrozenMap({"costs.death.price_year": Uncertainty("normal", standard_error=1.0)})
    study = replace(study, title="", uncertainty=uncertainty)
    study.save(tmp_path / "study.xlsx")
    assert sequela.load(tmp_path / "study.xlsx") == study


def test_data_sets_too_large_to_read_back_are_not_written(study, tmp_path):
    with pytest.raises(InputError, match="too many for a workbook"):
        study.with_dataset("large", Dataset(["a", "b"], np.zeros((1_000_000, 2)))).save(tmp_path / "study.xlsx")


@pytest.fixture(scope="module")
def whole_book(exported):
    return openpyxl.load_workbook(exported)


def shuffled(rows):
    chance = random.Random(len(rows))
    order = chance.sample(range(len(rows[0])), len(rows[0]))
    return [[row[column] for column in order] for row in chance.sample(rows, len(rows))]


def annotated(rows):
    body = [each for number, row in enumerate(rows) for each in (["mine", row[0], number, *row[1:]], [])]
    return [["Reviewed in March"], [], [None, "Draft", 2], *body, [], ["A note", "Check these with finance"]]


def retyped(rows):
    def typed(value):
        if isinstance(value, str):
            return f" {value.upper().replace('-', '–').replace(' ', '  ')}\u00a0"
        return value if value is None else f"{value!r}".replace("-", "−")

    return [[typed(value) for value in row] for row in rows]


@pytest.mark.parametrize("change", [shuffled, annotated, retyped])
def test_every_sheet_can_be_rearranged(study, whole_book, tmp_path, change):
    book = rearranged(whole_book, change)
    book._sheets.reverse()
    for number, sheet in enumerate(book):
        sheet.title = f"Tab {number}"
    book.save(tmp_path / "edited.xlsx")
    opened = import_workbook(study, tmp_path / "edited.xlsx")
    assert (opened.changes, opened.left_alone) == ((), ())


def test_opening_part_of_a_workbook_says_what_the_example_supplied(study, some_sheets):
    with pytest.warns(PartialWorkbookWarning, match="Every input under Utilities"):
        opened = sequela.load(some_sheets)
    assert opened.value(DISCOUNT) == pytest.approx(study.value(DISCOUNT), rel=1e-15)


def test_the_workbook_is_pleasant_to_work_in(whole_book):
    links = {cell.value for row in whole_book["Read me"].iter_rows() for cell in row if cell.hyperlink}
    assert links == {sheet.title for sheet in whole_book.worksheets[1:] if sheet.sheet_state == "visible"}
    assert all(whole_book[name].freeze_panes for name in links)
    rules = {rule.type for rule in whole_book["Settings"].data_validations.dataValidation}
    assert rules == {"list", "decimal", "whole", "custom"}
    assert not [cell for sheet in whole_book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
