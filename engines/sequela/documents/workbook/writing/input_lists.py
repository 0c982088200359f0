"""A sheet for each tab of inputs, with a row for each input."""

from collections.abc import Mapping

from sequela.documents.workbook import layout
from sequela.documents.workbook.writing.document import (
    AS_TEXT,
    BAND,
    EDITABLE,
    HEADER_ROW,
    HEADING,
    INDENTED,
    QUIET,
    RIGHT,
    WRAPPED,
    Document,
    Tab,
)
from sequela.documents.workbook.writing.input_cells import INPUT_COLOR, DropDowns, number_style, put_value, shown
from sequela.documents.workbook.writing.input_tables import write_tables
from sequela.parameters.address import split_owner
from sequela.parameters.declaration import Kind, Parameter
from sequela.parameters.uncertainty import DISTRIBUTIONS, STATUSES, Uncertainty
from sequela.study.study import Study

_WIDTHS = {
    layout.INPUT: 50,
    layout.VALUE: 26,
    "Unit": 21,
    layout.PRICE_YEAR: 7,
    "Default": 20,
    "Status": 11,
    layout.SOURCE: 30,
    layout.DISTRIBUTION: 13,
    **dict.fromkeys(layout.SPREADS.values(), 11),
    "Source of the default": 60,
    "Description": 70,
    layout.KEY: 38,
    layout.UNCERTAINTY_STATUS: 13,
    layout.UNCERTAINTY_SOURCE: 50,
}
_COLUMNS = {heading: column for column, heading in enumerate(_WIDTHS)}
_NUMERIC = (layout.VALUE, layout.PRICE_YEAR, "Default", *layout.SPREADS.values())
_EXPLANATION = "Change the yellow cells. Give a distribution one spread: an error, two limits, or its own parameters."


def write_list(document: Document, study: Study, title: str, drop_downs: DropDowns) -> None:
    pages = study.inputs.layout[title]
    groups = {(page, group): each for page, groups in pages.items() for group, each in groups.items()}
    description = "; ".join(filter(None, pages)) or "; ".join(group for _, group in groups)
    tab = document.tab(title, description, _EXPLANATION, INPUT_COLOR, name=f"{title}, inputs")
    tables = write_tables(document, study, title, [parameter for each in groups.values() for parameter in each])
    tab.widths(list(_WIDTHS.values()))
    for heading, column in _COLUMNS.items():
        tab.put(HEADER_ROW, column, heading, HEADING, RIGHT if heading in _NUMERIC else INDENTED if column else {})
    tab.freeze(HEADER_ROW, 2)
    row = HEADER_ROW
    for (page, group), parameters in groups.items():
        row += 1
        caption = f"{page}: {group}" if page not in ("", group) else group
        tab.put_row(row, 0, [caption, *[None] * (len(_COLUMNS) - 1)], BAND)
        for parameter in parameters:
            row += 1
            _write_input(tab, row, study, parameter, tables, drop_downs)
            for name in (name for name in study.own_uncertainty if split_owner(name)[0] == parameter.key):
                row += 1
                _write_own_distribution(tab, row, study, name, drop_downs)
            # A row has room for one distribution and one source.
            if (year := parameter.price_year_key) and (study.uncertainty_of(year) or year in study.sources):
                tab.put(row, _COLUMNS[layout.PRICE_YEAR], None)
                row += 1
                _write_input(tab, row, study, study.inputs[year], tables, drop_downs)
    tab.sheet.autofilter(HEADER_ROW, 0, row, len(_COLUMNS) - 1)
    tab.sheet.print_area(0, 0, row, _COLUMNS["Source of the default"])


def _write_input(
    tab: Tab, row: int, study: Study, parameter: Parameter, tables: Mapping[str, str], drop_downs: DropDowns
) -> None:
    value = study.values[parameter.key]
    tab.put(row, 0, parameter.label, WRAPPED)
    if parameter.kind is Kind.TABLE:
        tab.link(row, _COLUMNS[layout.VALUE], layout.SEE_TABLE, tables[parameter.key], RIGHT)
    else:
        put_value(tab, row, _COLUMNS[layout.VALUE], parameter, value, drop_downs)
        default = shown(parameter, parameter.default)
        tab.put(row, _COLUMNS["Default"], default, QUIET, RIGHT, WRAPPED, number_style(parameter.unit, [default]))
    if key := parameter.price_year_key:
        put_value(tab, row, _COLUMNS[layout.PRICE_YEAR], study.inputs[key], study.values[key], drop_downs)
    tab.put(row, _COLUMNS[layout.SOURCE], study.sources.get(parameter.key), EDITABLE, AS_TEXT, WRAPPED)
    is_used = any(parameter.is_used(study.values_for(name)) for name in study.strategy_names)
    facts = {
        "Unit": parameter.unit.label + (f', or "{parameter.none_means}"' if parameter.none_means else ""),
        "Status": parameter.status if value == parameter.default else "changed",
        "Source of the default": parameter.source,
        "Description": parameter.help + ("" if is_used else " The choices at export leave it unused."),
        layout.KEY: parameter.key,
    }
    for heading, fact in facts.items():
        tab.put(row, _COLUMNS[heading], fact, QUIET, WRAPPED, INDENTED)
    if parameter.kind in (Kind.NUMBER, Kind.TABLE) or study.uncertainty_of(parameter.key):
        _write_uncertainty(tab, row, study.uncertainty_of(parameter.key), drop_downs)


def _write_own_distribution(tab: Tab, row: int, study: Study, name: str, drop_downs: DropDowns) -> None:
    tab.put(row, 0, study.inputs.described(name)[1], WRAPPED, INDENTED)
    tab.put(row, _COLUMNS[layout.VALUE], layout.SEE_STRATEGIES, QUIET, RIGHT)
    tab.put(row, _COLUMNS[layout.KEY], name, QUIET, WRAPPED, INDENTED)
    _write_uncertainty(tab, row, study.own_uncertainty[name], drop_downs)


def _write_uncertainty(tab: Tab, row: int, uncertainty: Uncertainty | None, drop_downs: DropDowns) -> None:
    fields = {**layout.SPREADS, "status": layout.UNCERTAINTY_STATUS, "source": layout.UNCERTAINTY_SOURCE}
    for field, heading in fields.items():
        tab.put(row, _COLUMNS[heading], getattr(uncertainty, field, None), EDITABLE)
    column = _COLUMNS[layout.DISTRIBUTION]
    tab.put(row, column, uncertainty.distribution if uncertainty else layout.FIXED, EDITABLE, INDENTED)
    drop_downs.add(tab, (row, column, row, column), (layout.FIXED, *DISTRIBUTIONS))
    column = _COLUMNS[layout.UNCERTAINTY_STATUS]
    drop_downs.add(tab, (row, column, row, column), STATUSES)
