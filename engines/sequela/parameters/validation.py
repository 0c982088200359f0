"""Turns what a user gave into an input's value, or says why it cannot. Nothing is ever repaired."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from numbers import Real

import numpy as np

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.parameters.address import cell_address, cell_place
from sequela.parameters.axes import Axis, find_option
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.table import Cell, Table
from sequela.parameters.text import folded, number_text, read_number
from sequela.parameters.values import Value

SHARE_TOLERANCE = 1e-9
LAST_BAND_START = 2100
_FLAG_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "on", "1"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0"), False),
}


class _UnusableError(Exception):
    """A fault and its remedy, raised where the place is not known."""


def checked(parameter: Parameter, given: object, current: Value = None) -> Value:
    """The value of a whole input. A table given without bands keeps those of `current`."""
    try:
        return _value(parameter, given, current)
    except _UnusableError as error:
        raise InputError(Problem(parameter.place, error.args[0], error.args[1], parameter.key)) from None


def checked_number(parameter: Parameter, given: object) -> float:
    """A number for some cell of a table."""
    try:
        return _number(parameter.unit, given)
    except _UnusableError as error:
        raise InputError(Problem(parameter.place, error.args[0], error.args[1], parameter.key)) from None


def checked_cell(parameter: Parameter, table: Table, cell: Cell, given: object) -> float:
    try:
        return checked_number(parameter, given)
    except InputError as error:
        place, address = cell_place(parameter, table, cell), cell_address(parameter.key, table, cell)
        raise InputError(replace(error.problems[0], place=place, address=address)) from None


def check_shares(parameter: Parameter, table: Table) -> None:
    totals = table.array.sum(axis=-1)
    problems = Problems()
    for row in np.argwhere(np.abs(totals - 1) > SHARE_TOLERANCE):
        shares = " + ".join(map(number_text, table.array[tuple(row)]))
        within = "".join(f" for {label}" for label in table.labels_of((*row, 0))[:-1])
        fault = f"the shares{within} add up to {totals[tuple(row)]:.12g} ({shares})"
        problems.append(Problem(parameter.place, fault, "Change them so that they add up to 1.", parameter.key))
    problems.raise_any()


def range_text(unit: Unit) -> str:
    # Years have no separator.
    low, high = (f"{limit:{',' * (abs(limit) >= 10_000)}.16g}" for limit in (unit.minimum, unit.maximum))
    return f"from {low} to {high}"


def allowed_text(parameter: Parameter) -> str:
    """What may be entered, in words."""
    keys = ", ".join(option.key for option in parameter.options)
    match parameter.kind:
        case Kind.FLAG:
            return "yes or no"
        case Kind.CHOICE:
            return f"one of {keys}"
        case Kind.SELECTION:
            return f"one or more of {keys}"
    number = "a whole number" if parameter.kind is Kind.INTEGER else "a number"
    alternative = f', or "{parameter.none_means}"' if parameter.none_means else ""
    return f"{number} {range_text(parameter.unit)} ({parameter.unit.label}){alternative}"


def _value(parameter: Parameter, given: object, current: Value) -> Value:
    if isinstance(given, np.generic):
        given = given.item()
    if parameter.none_means and (given is None or folded(str(given)) == folded(parameter.none_means)):
        return None
    match parameter.kind:
        case Kind.NUMBER | Kind.INTEGER:
            return _scalar(parameter, given)
        case Kind.FLAG:
            return _flag(given)
        case Kind.CHOICE:
            return _choice(parameter, given)
        case Kind.SELECTION:
            return _selection(parameter, given)
        case Kind.TABLE:
            return _table(parameter, given, current.axes if isinstance(current, Table) else parameter.axes)


def _shown(given: object) -> str:
    if given is None or (isinstance(given, str) and not given.strip()):
        return "an empty value"
    text = f'"{given}"' if isinstance(given, str) else str(given).removesuffix(".0")
    return text if len(text) <= 60 else text[:57] + "..."


def _scalar(parameter: Parameter, given: object) -> float | int:
    whole = parameter.kind is Kind.INTEGER
    try:
        number = _number(parameter.unit, given)
        if whole and not number.is_integer():
            raise _UnusableError(f"{_shown(given)} is not a whole number", _range_remedy(parameter.unit))
    except _UnusableError as error:
        fault, remedy = error.args
        if whole:
            remedy = remedy.replace("a number", "a whole number")
        if parameter.none_means:
            remedy = f'{remedy.removesuffix(".")}, or "{parameter.none_means}".'
        raise _UnusableError(fault, remedy) from None
    return int(number) if whole else number


def _range_remedy(unit: Unit) -> str:
    return f"Enter a number {range_text(unit)}."


def _number(unit: Unit, given: object) -> float:
    if isinstance(given, str):
        number = _typed_number(unit, given)
    elif isinstance(given, Real | Decimal) and not isinstance(given, bool):
        # Python's integers can be too large for a float.
        number = float(Decimal(given)) if isinstance(given, int) else float(given)
    else:
        number = math.nan
    if math.isnan(number):
        raise _UnusableError(f"{_shown(given)} is not a number", _range_remedy(unit))
    if not unit.minimum <= number <= unit.maximum:
        remedy = _range_remedy(unit)
        if unit.style is Style.FRACTION and "%" not in str(given) and 1 <= number <= 100 * unit.maximum:
            remedy += f" For {number:g} percent, write {number:g}% or {number / 100:g}."
        raise _UnusableError(f"{_shown(given)} is out of range", remedy)
    return number + 0.0  # -0.0 would hash differently from 0.0


def _typed_number(unit: Unit, text: str) -> float:
    if unit.symbol != "$":
        if "$" in text.replace(unit.symbol.strip() or "\0", ""):
            raise _UnusableError(f"{_shown(text)} is in dollars, but this input is not", _range_remedy(unit))
        return _typed_number(replace(unit, symbol="$"), text.replace(unit.symbol.strip() or "$", "$"))
    typed = read_number(text)
    if typed is None:
        return math.nan
    if typed.is_money and unit.style is not Style.MONEY:
        raise _UnusableError(f"{_shown(text)} is in dollars, but this input is not", _range_remedy(unit))
    if typed.is_percent and unit.style not in (Style.FRACTION, Style.PERCENT):
        raise _UnusableError(f"{_shown(text)} is a percentage, but this input is not", _range_remedy(unit))
    number = float(typed.digits / 100 if typed.is_percent and unit.style is Style.FRACTION else typed.digits)
    # Dollars and head counts do not have three decimals, but a ratio or a coefficient may.
    if typed.comma_may_be_decimal and unit.style is not Style.MONEY and unit.maximum < 1e6:
        readings = f"{number_text(float(typed.digits / 1000))} or {number_text(float(typed.digits))}"
        raise _UnusableError(f"{_shown(text)} could mean {readings}", "Write it without the comma.")
    return number


def _word(given: object) -> str:
    return number_text(given) if isinstance(given, float) else str(given)


def _flag(given: object) -> bool:
    flag = _FLAG_WORDS.get(folded(_word(given)))
    if flag is None:
        raise _UnusableError(f"{_shown(given)} is neither yes nor no", "Enter yes or no.")
    return flag


def _choice(parameter: Parameter, given: object) -> str:
    keys = [option.key for option in parameter.options]
    word = _word(given)
    if set(keys) == {"yes", "no"} and folded(word) in _FLAG_WORDS:
        return "yes" if _flag(word) else "no"
    position = None if given is None else find_option(parameter.options, word)
    if position is None:
        remedy = f"{did_you_mean(word, keys)}Choose from {', '.join(keys)}."
        raise _UnusableError(f"{_shown(given)} is not one of its options", remedy)
    return keys[position]


def _selection(parameter: Parameter, given: object) -> tuple[str, ...]:
    keys = tuple(option.key for option in parameter.options)
    if isinstance(given, str):
        if folded(given) == "all":
            return keys
        given = [part.strip() for part in re.split("[,;]", given) if part.strip()]
    items = given if isinstance(given, list | tuple | set | frozenset) else [given]
    chosen = {_choice(parameter, item) for item in items}
    if not chosen:
        raise _UnusableError("nothing is selected, which leaves nobody", f"Choose one or more of {', '.join(keys)}.")
    return tuple(key for key in keys if key in chosen)


def _table(parameter: Parameter, given: object, axes: tuple[Axis, ...]) -> Table:
    """From a Table, nested lists, {"bands": starts, "values": lists}, or one number for every cell."""
    if isinstance(given, Table):
        if [axis.categories for axis in given.axes] != [axis.categories for axis in axes]:
            raise _UnusableError("the table given has other axes", _shape_remedy(axes))
        if axes[0].is_banded:
            axes = _with_bands(axes, given.axes[0].starts)
        given = given.array
    elif isinstance(given, Mapping) and "values" in given and set(given) <= {"bands", "values"}:
        if "bands" in given:
            axes = _with_bands(axes, given["bands"])
        given = given["values"]
    shape = tuple(len(axis) for axis in axes)
    if isinstance(given, str | Real):
        return Table(axes, np.full(shape, _number(parameter.unit, given)))
    # A data frame would be read by position, whatever its labels say.
    if not isinstance(given, list | tuple | np.ndarray):
        raise _UnusableError(f"a {type(given).__name__} is not a table", _shape_remedy(axes))
    entries = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    if entries.shape != shape:
        found = " × ".join(map(str, entries.shape))
        raise _UnusableError(f"the table given is {found} cells", _shape_remedy(axes))
    unit = parameter.unit
    if entries.dtype == np.float64 and unit.minimum <= entries.min() and entries.max() <= unit.maximum:
        return Table(axes, entries + 0.0)
    blank, numbers, problems = Table(axes, np.zeros(shape)), {}, Problems()
    for cell in blank.cells():
        with problems.catching():
            numbers[cell] = checked_cell(parameter, blank, cell, entries[cell])
    problems.raise_any()
    return blank.with_cells(numbers)


def _shape_remedy(axes: tuple[Axis, ...]) -> str:
    sizes = " × ".join(f"{len(axis)} ({axis.label.lower()})" for axis in axes)
    return f"Give nested lists of {sizes} numbers, or set one cell at a time."


def _with_bands(axes: tuple[Axis, ...], starts: object) -> tuple[Axis, ...]:
    if not axes[0].is_banded:
        raise _UnusableError("this table has no bands", _shape_remedy(axes))
    if not (
        isinstance(starts, list | tuple)
        and starts
        and all(type(start) is int and 0 <= start <= LAST_BAND_START for start in starts)
        and all(earlier < later for earlier, later in pairwise(starts))
    ):
        remedy = f"Start each band at a whole number from 0 to {LAST_BAND_START}, later than the one before."
        raise _UnusableError(f"its bands cannot start at {_shown(starts)}", remedy)
    return (axes[0].with_starts(tuple(starts)), *axes[1:])
