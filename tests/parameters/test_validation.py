import math

import numpy as np
import pandas as pd
import pytest

import sequela
from sequela.parameters.axes import Axis, Option
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.schema import Schema, differences
from sequela.parameters.table import Table

STUDY = sequela.load("diabetes-2017")
FATALITY = "chd.first_mi_fatality"


def refusal(changes):
    with pytest.raises(sequela.InputError) as caught:
        STUDY.with_values(changes)
    return caught.value


@pytest.mark.parametrize(
    ("key", "given", "value"),
    [
        ("settings.discount_costs", "3.5%", 0.035),
        ("settings.discount_costs", np.float32(0.25), 0.25),
        ("glycemic.intensive_maximum", "8.5%", 8.5),
        ("costs.mi_event", "$50,000", 50000.0),
        ("settings.horizon_years", "20", 20),
        ("settings.horizon_years", np.int64(20), 20),
        ("settings.horizon_years", "Lifetime", None),
        ("settings.horizon_years", None, None),
        ("settings.half_cycle_correction", "TRUE", True),
        ("settings.half_cycle_correction", 1.0, True),
        ("cvd.equation", "Pooled Cohort Equations", "pce"),
        ("cohorts.age", "65-74, 55–64", ("55-64", "65-74")),
        ("cohorts.race", ["Native American", "white"], ("white", "native_american")),
        ("cohorts.smoker", True, ("yes",)),
        ("cohorts.sex", "all", ("male", "female")),
        (f"{FATALITY}[55-64, Female]", "6%", 0.06),
    ],
)
def test_ordinary_entries_are_accepted(key, given, value):
    found = STUDY.with_values({key: given}).value(key)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("key", "given", "words"),
    [
        ("stroke.fatality", 1.2, ["stroke.fatality", "1.2", "from 0 to 1"]),
        ("stroke.fatality", math.nan, ["stroke.fatality", "nan is not a number"]),
        ("stroke.fatality", math.inf, ["inf is out of range"]),
        ("stroke.fatality", 10**400, ["out of range"]),
        ("stroke.fatality", "", ["an empty value"]),
        ("stroke.fatality", True, ["True is not a number"]),
        ("stroke.fatality", "$0.1", ["in dollars"]),
        ("costs.mi_event", "5%", ["percentage"]),
        ("settings.discount_costs", 3, ["write 3% or 0.03"]),
        ("settings.horizon_years", 2.5, ["whole number", '"lifetime"']),
        ("settings.horizon_years", 0, ["from 1 to 100"]),
        ("cvd.chd_risk_ratio", "1,250", ["1.25 or 1250"]),
        ("settings.discount_cost", 0.03, ["Did you mean settings.discount_costs"]),
        ("cvd.equation", "framingam", ["Did you mean framingham?"]),
        ("cohorts.sex", "", ["nobody", "male, female"]),
        ("cohorts.age", "55-65", ["55-64"]),
        ("cvd.lvh", "maybe", ["yes or no"]),
        ("chd.initial", [0.5, 0.4, 0.2], ["chd.initial", "add up to 1.1", "0.5 + 0.4 + 0.2"]),
        ("chd.initial[angina]", 0.1, ["add up to 1.1"]),
        ("chd.initial", [0.5, 0.5], ["2 cells", "3 (state)"]),
        ("chd.initial", [1, None, 0], ["chd.initial[angina]", "an empty value"]),
        ("chd.initial", np.array([1, math.nan, 0]), ["chd.initial[angina]", "nan"]),
        ("chd.initial", pd.Series([0, 0, 1]), ["Series is not a table"]),
        ("chd.initial", {"bands": [0], "values": [1]}, ["no bands"]),
        (FATALITY, {"bands": [45, 35], "values": [[0, 0], [0, 0]]}, ["later than the one before"]),
        (FATALITY, [[0, 0], [0]], ["5 (age) × 2 (sex)"]),
        (f"{FATALITY}[55-64]", 0.1, [f"{FATALITY}[35-44,male]"]),
        (f"{FATALITY}[60,male]", 0.1, ['"60"', "55-64"]),
        ("stroke.fatality[male]", 0.1, ["no table"]),
    ],
)
def test_a_bad_entry_is_named_with_its_value_and_a_remedy(key, given, words):
    message = str(refusal({key: given}))
    assert all(word in message for word in words), message


def test_all_problems_come_at_once():
    problems = refusal({"stroke.fatality": 2, "nonsense": 1, "stroke.mortality": 0.1, "cvd.bmi": "x"}).problems
    assert [problem.address for problem in problems] == ["stroke.fatality", "nonsense", "cvd.bmi"]


def test_ten_shares_of_a_tenth_add_up():
    axis = Axis("part", "Part", tuple(Option(str(part), str(part)) for part in range(10)))
    default = Table((axis,), [1] + [0] * 9)
    unit = Unit("share", Style.FRACTION, 0, 1)
    shares = Parameter("shares", "Shares", "", "", "", "", Kind.TABLE, unit, default, "", "assumed", adds_to_one=True)
    schema = Schema({"shares": shares})
    assert schema.apply(schema.defaults, {"shares": [0.1] * 10})[0].table("shares").array.tolist() == [0.1] * 10
    with pytest.raises(sequela.InputError, match=r"add up to 0\.9999"):
        schema.apply(schema.defaults, {"shares": [0.1] * 9 + [0.0999]})


def test_shares_can_be_changed_together_one_cell_at_a_time():
    study = STUDY.with_values({"chd.initial[angina]": 0.25, "chd.initial[normal]": 0.75})
    assert study.value("chd.initial").array.tolist() == [0.75, 0.25, 0]


def test_a_cell_is_set_after_its_table_whatever_the_order():
    bands = {"bands": [20, 60], "values": [[0.1, 0.2], [0.3, 0.4]]}
    table = STUDY.with_values({f"{FATALITY}[60+,male]": 0.9, FATALITY: bands}).value(FATALITY)
    assert table.axes[0].keys == ("20-59", "60+")
    assert table.at(np.array([5, 59, 60, 200])).tolist() == [[0.1, 0.1, 0.9, 0.9], [0.2, 0.2, 0.4, 0.4]]


def test_a_new_band_starts_with_the_values_that_held_there():
    table = STUDY.value(FATALITY)
    split, ages = table.with_bands((35, 45, 50, 55, 65, 75)), np.arange(100)
    assert split != table
    assert np.array_equal(split.at(ages), table.at(ages))


def test_differences_are_single_cells_unless_the_bands_differ():
    changes = {f"{FATALITY}[55-64,male]": 0.5, "cvd.bmi": 31.0}
    assert dict(differences(STUDY.values, STUDY.with_values(changes).values)) == changes
    rebanded = STUDY.value(FATALITY).with_bands((0,))
    assert dict(differences(STUDY.values, STUDY.with_values({FATALITY: rebanded}).values)) == {FATALITY: rebanded}
