"""The columns of a user's own list of inputs, under whatever headings they have."""

import re
from collections.abc import Sequence

from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.lines import Line
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Parameter, Style
from sequela.parameters.text import folded
from sequela.tabular import Account, Field
from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE
from sequela.tabular.book import Book
from sequela.tabular.finding import header_row_of
from sequela.tabular.sheet import Percent, text_of
from sequela.tabular.tables.grid import number_of
from sequela.tabular.vocabulary.units import multiple_in, people_per, units_named

_FIELDS = {
    layout.KEY: Field("key", "The input's key", "key, input key, parameter key, address, parameter, variable, name"),
    layout.VALUE: Field("value", "Value", "value, your value, new value, base case, base value, estimate, amount"),
    layout.PRICE_YEAR: Field(
        "price_year",
        "Price year",
        "price year, cost year, dollar year, year of dollars, dollars of, currency year, year of cost, base year, year",
    ),
    layout.SOURCE: Field("source", "Source", f"{layout.SOURCE}, source, data source, reference, citation"),
    layout.DISTRIBUTION: Field("distribution", "Distribution", "distribution, dist, distribution type"),
    layout.SPREADS["standard_error"]: Field("standard_error", "Standard error", "standard error, se, std err"),
    layout.SPREADS["low"]: Field("low", "Lower 95% limit", "95% low, lower 95% limit, lower limit, lower, lcl"),
    layout.SPREADS["high"]: Field("high", "Upper 95% limit", "95% high, upper 95% limit, upper limit, upper, ucl"),
}
_FOR_READING_ONLY = ("unit", "default", "status", "source of the default", "description")
_SHORT_TIMES, _PERCENT = {"months", "weeks", "days"}, re.compile(r"(?<!\d)%|percent", re.IGNORECASE)
TEMPLATE = [list(_FIELDS)]


def list_headings(book: Book, account: Account) -> dict[str, str]:
    """By the folded form of each of the user's headings, the one that Sequela writes, or nothing."""

    def likeness(texts: Sequence[str]) -> int:
        return sum(bool(field.heading_in(texts)) for field in _FIELDS.values())

    headers = {
        sheet: list(filter(None, map(text_of, sheet.rows[header_row_of(sheet, likeness)].values())))
        for sheet in book.sheets
        if sheet.rows
    }
    if not headers:
        return {}
    account.sheet = max(headers, key=lambda sheet: likeness(headers[sheet]))
    header, headings = headers[account.sheet], {}
    options = [*(Option(each, each) for each in dict.fromkeys(header)), NOT_IN_FILE]
    for own, field in _FIELDS.items():
        # A spread says nothing without its distribution.
        is_idle = own in layout.SPREADS.values() and account.settled["distribution"] == NO_COLUMN
        suggestion = (field.heading_in(header) if not is_idle else "") or NO_COLUMN
        if (heading := account.ask(field.key, field.label, options, suggestion)) != NO_COLUMN:
            headings[folded(heading)] = own
            account.use(field.key, field.label, heading, own.lower())
        if heading != suggestion != NO_COLUMN:
            headings.setdefault(folded(suggestion), "")
    return headings


def check_unit(line: Line, parameter: Parameter) -> None:
    """Refuses a value that the list itself says is on another scale than the input's, as "$ thousands" is."""
    header, spot = line.sheet.rows[line.header_row], line[layout.VALUE]
    units = [line.sheet.at(line.row, at) for at in header if folded(text_of(header[at])) in ("unit", "units")]
    is_percent = isinstance(spot.content, Percent) or "%" in text_of(spot.content)
    if number_of(spot.content) is None:
        return
    own = f"{parameter.label} {parameter.unit.label}"
    for text in map(text_of, (*units, header[spot.column])):
        named = units_named(text) - units_named(own)
        if (
            multiple_in(text) > multiple_in(own)
            or people_per(text) not in (None, people_per(own))
            or (named & _SHORT_TIMES and "years" in units_named(own))
            or (_PERCENT.search(text) and parameter.unit.style is Style.FRACTION and not is_percent)
        ):
            fault = f'it is given as "{text}", but the unit of {parameter.place} is "{parameter.unit.label}"'
            raise spot.refusal(fault, "Convert it, and correct the unit. A percentage may be typed with its sign.")


def unread_columns(lines: Sequence[Line], is_exported: bool) -> list[str]:
    """The headings of those that hold anything."""
    unread: dict[str, None] = {}
    for line in lines:
        is_list = layout.KEY in line.columns
        read = {
            column
            for heading, column in line.columns.items()
            if heading not in layout.SPREADS.values() or layout.DISTRIBUTION in line.columns or not is_list
        }
        for column in line.sheet.rows[line.row].keys() - read if line.row > line.header_row else ():
            unread[text_of(line.sheet.at(line.header_row, column))] = None
    return [heading for heading in unread if heading and not (is_exported and folded(heading) in _FOR_READING_ONLY)]
