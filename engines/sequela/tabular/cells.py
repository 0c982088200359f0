"""What a cell means for an input."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

from sequela.base.errors import InputError, Problem
from sequela.parameters.axes import find_option
from sequela.parameters.declaration import Kind, Parameter, Style
from sequela.parameters.validation import allowed_text, checked, checked_number
from sequela.parameters.values import Value
from sequela.tabular.records import without_footnote
from sequela.tabular.sheet import Content, Percent, Sheet, Unreadable, text_of
from sequela.tabular.vocabulary.spans import bands_behind

# Rounding to Excel's 15 digits moves a number by up to 5e-15 of itself.
EXCEL_ROUNDING = 6e-15
DATE_REMEDY = "Excel makes a date of a band such as 5-14. Format the cell as Text, and type it again."


@dataclass(frozen=True)
class Spot:
    """One cell of a user's sheet."""

    sheet: Sheet
    row: int
    column: int

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)

    @property
    def content(self) -> Content:
        return self.sheet.at(self.row, self.column)

    @property
    def label(self) -> Content:
        return self.sheet.label_at(self.row, self.column)

    @property
    def text(self) -> str:
        """Of a label, which may be merged down several rows."""
        label = self.label
        if isinstance(label, Unreadable):
            raise self.refusal(label.fault, label.remedy)
        return text_of(label)

    def refusal(self, fault: str, remedy: str) -> InputError:
        return InputError(Problem(self.place, fault, remedy))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Adds this cell to the place of any problem."""
        try:
            yield
        except InputError as error:
            raise InputError(*(replace(each, place=f"{self.place}, {each.place}") for each in error.problems)) from None

    def value(self, parameter: Parameter, current: Value) -> Value:
        """The value of a whole input."""
        with self.blamed():
            return untouched(checked(parameter, self._given(parameter, current), current), current)

    def number(self, parameter: Parameter, current: Value) -> float:
        """The value of a table's cell."""
        with self.blamed():
            number = checked_number(parameter, self._given(parameter, current))
        return current if isinstance(current, float) and is_same(number, current) else number

    def _given(self, parameter: Parameter, current: Value) -> object:
        content = self.content
        may_be_number = isinstance(content, str) and not parameter.options
        content = without_footnote(str(content)) if may_be_number else content
        if may_be_number and (self.sheet.delimiter or self.sheet.has_decimal_commas):
            content = self.sheet.with_decimal_point(str(content))
        if parameter.options:
            bands = [band for band in bands_behind(content) if find_option(parameter.options, band) is not None]
            content = bands[0] if len(bands) == 1 else content
        match content:
            case None:
                remedy = f"Enter {allowed_text(parameter)}. To leave the input as it is, delete the row."
                content = Unreadable("the cell is empty", remedy)
            case date():
                is_choice = parameter.kind in (Kind.CHOICE, Kind.SELECTION)
                remedy = DATE_REMEDY if is_choice else "Format the cell as General, and type the number again."
                content = Unreadable(f"it holds the date {content}", remedy)
            case Percent() if parameter.unit.style is Style.PERCENT:
                content = _percentage_points(content, current)
        if isinstance(content, Unreadable):
            raise InputError(Problem(parameter.place, content.fault, content.remedy, parameter.key))
        return content


def _percentage_points(content: Percent, current: Value) -> float | Unreadable:
    """An HbA1c that is shown as 7% is 7."""
    if content and is_same(content, current):
        fault = f"it holds {content:g}, but its format shows that as {content.points:g}%"
        return Unreadable(fault, "Format the cell as General, and type the number without a percent sign.")
    return content.points


def is_same(one: object, other: object) -> bool:
    """To Excel's 15 digits."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=EXCEL_ROUNDING)
    return one == other


def untouched(new: Value, current: Value) -> Value:
    """The study's own value, if the new one is that value after a trip through Excel."""
    return current if is_same(new, current) else new
