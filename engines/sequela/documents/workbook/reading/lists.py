"""Reads the rows under Key and Value, with any price year and uncertainty beside them."""

from dataclasses import replace

from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import SOURCE, UNCERTAINTY, Gathered
from sequela.documents.workbook.reading.lines import Line, find_lines
from sequela.documents.workbook.reading.list_columns import check_unit, unread_columns
from sequela.parameters.address import cell_address, find_cell, owned, split_address, split_owner
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.text import folded, tidy
from sequela.parameters.uncertainty import Uncertainty
from sequela.results.wording import listed
from sequela.tabular.cells import Spot
from sequela.tabular.sheet import Sheet, text_of

_BESIDE = (
    layout.INPUT,
    layout.PRICE_YEAR,
    layout.SOURCE,
    layout.DISTRIBUTION,
    *layout.SPREADS.values(),
    layout.UNCERTAINTY_STATUS,
    layout.UNCERTAINTY_SOURCE,
)
_NO_DISTRIBUTION = ("", layout.FIXED, "none")
_ANY_NUMBER = Unit("", Style.FRACTION, -1e15, 1e15)


def read_list(gathered: Gathered, sheet: Sheet) -> bool:
    """Returns whether the sheet has such a list."""
    lines = find_lines(sheet, [layout.KEY, layout.VALUE], _BESIDE, gathered.list_headings)
    inputs = gathered.study.inputs
    if lines is None:
        return False
    has_input = any(split_address(split_owner(tidy(line.text(layout.KEY)))[0])[0].lower() in inputs for line in lines)
    if not has_input and gathered.record and sheet.name not in gathered.record.sheets:
        return False  # a look-up table of the user's own
    for line in lines:
        with gathered.problems.catching():
            _read_line(gathered, line)
    if unread := unread_columns(lines, is_exported=not gathered.list_headings):
        gathered.notes.append(f"In {sheet.title}, these columns were not read: {listed(unread)}.")
    return True


def _read_line(gathered: Gathered, line: Line) -> None:
    spot, inputs = line[layout.KEY], gathered.study.inputs
    address, owner = split_owner(tidy(spot.text))
    is_remark = line.content(layout.VALUE) is None and split_address(address)[0].lower() not in inputs
    if is_remark or not gathered.is_key(address):
        _pass_over(gathered, line)
        return
    line.check_width()
    with spot.blamed():
        parameter = inputs.find(address)
    if gathered.list_headings:
        check_unit(line, parameter)
    if owner is not None:
        _read_own_line(gathered, line, parameter, split_address(address)[1], owner)
        return
    with gathered.problems.catching():
        _read_value(gathered, line, parameter, split_address(address)[1])
    if layout.SOURCE in line.columns:
        with gathered.problems.catching():
            _read_source(gathered, line[layout.SOURCE], parameter.key)
    if split_address(address)[1]:
        _check_cell_row(gathered, line, parameter)
        return
    with gathered.problems.catching():
        _read_price_year(gathered, line, parameter)
    if layout.DISTRIBUTION in line.columns:
        _read_uncertainty(gathered, line, parameter, parameter.key, gathered.study.uncertainty_of(parameter.key))


def _read_own_line(gathered: Gathered, line: Line, parameter: Parameter, labels: tuple[str, ...], owner: str) -> None:
    """One strategy's own value, its own distribution, or both."""
    study, spot, key = gathered.study, line[layout.VALUE], parameter.key
    known = next((name for name in study.strategy_names if folded(name) == folded(owner)), None)
    values, has_distribution = study.values_for(known), bool(line.text(layout.DISTRIBUTION))
    if labels:
        with line[layout.KEY].blamed():
            table, cell = find_cell(parameter, values[key], labels)
        number = spot.number(parameter, float(table.array[cell]))
        gathered.own_values.append((owned(cell_address(key, table, cell), owner), number, spot))
    elif folded(spot.text) != folded(layout.SEE_STRATEGIES) and (spot.content is not None or not has_distribution):
        gathered.own_values.append((owned(key, owner), spot.value(parameter, values[key]), spot))
    if (year := parameter.price_year_key) and line.content(layout.PRICE_YEAR) is not None:
        given = line[layout.PRICE_YEAR].value(study.inputs[year], values[year])
        if given != values[year]:
            gathered.own_values.append((owned(year, owner), given, line[layout.PRICE_YEAR]))
    if line.text(layout.SOURCE):
        _read_source(gathered, line[layout.SOURCE], key)
    if labels:
        _refuse_distribution(line, parameter)
    elif has_distribution or _has_spread(line):
        _read_uncertainty(gathered, line, parameter, owned(key, owner), study.own_uncertainty.get(owned(key, known)))


def _pass_over(gathered: Gathered, line: Line) -> None:
    """A row without a key is a heading or a note, unless it names an input and gives it a value."""
    if line.content(layout.VALUE) is None:
        return
    names = {folded(line.text(layout.INPUT)), folded(line.text(layout.KEY))}
    for parameter in gathered.study.inputs.values():
        if folded(parameter.label) in names:
            raise line[layout.KEY].refusal(f'the row of "{parameter.label}" has no key', f"Enter {parameter.key}.")
    if line.row > line.header_row:
        gathered.notes.append(f"{line[layout.VALUE].place}: its row has no input's key, so it was not read.")


def _read_value(gathered: Gathered, line: Line, parameter: Parameter, labels: tuple[str, ...]) -> None:
    spot, key = line[layout.VALUE], parameter.key
    current = gathered.study.values[key]
    if labels:
        with line[layout.KEY].blamed():
            table, cell = find_cell(parameter, gathered.values.get(key, current), labels)
        gathered.set_value(cell_address(key, table, cell), spot.number(parameter, float(table.array[cell])), spot)
    elif parameter.kind is not Kind.TABLE:
        gathered.set_value(key, spot.value(parameter, current), spot)
    elif folded(text_of(spot.content)) != folded(layout.SEE_TABLE):
        if (layout.SHARED, key) in gathered.spots:
            remedy = f'Write "{layout.SEE_TABLE}" here, and edit it at {gathered.spots[layout.SHARED, key].place}.'
            raise spot.refusal(f'{parameter.place} is a table, but this holds "{text_of(spot.content)}"', remedy)
        gathered.set_value(key, spot.value(parameter, current), spot)


def _read_source(gathered: Gathered, spot: Spot, key: str) -> None:
    """A table's cells may have a row each, and any of them can give the source."""
    current = gathered.study.sources.get(key, "")
    # Spreadsheet programs rewrite line breaks.
    source = current if tidy(spot.text) == tidy(current) else spot.text
    if not gathered.sources.get(key):
        gathered.sources[key], gathered.spots[SOURCE, key] = source, spot
    elif source:
        gathered.claim((SOURCE, key), spot, source == gathered.sources[key])


def _check_cell_row(gathered: Gathered, line: Line, parameter: Parameter) -> None:
    """A price year or a distribution is a whole table's, so one cell cannot have its own."""
    if (key := parameter.price_year_key) and line.content(layout.PRICE_YEAR) is not None:
        spot, year = line[layout.PRICE_YEAR], gathered.values.get(key, gathered.study.values[key])
        if spot.value(gathered.study.inputs[key], year) != year:
            remedy = f"Convert the value, or change the year of every cell with a row for {key} above this one."
            raise spot.refusal(f"every cell of {parameter.place} is in dollars of {year}", remedy)
    _refuse_distribution(line, parameter)


def _refuse_distribution(line: Line, parameter: Parameter) -> None:
    if folded(line.text(layout.DISTRIBUTION)) not in _NO_DISTRIBUTION:
        remedy = f'Give it in a row whose key is {parameter.key} and whose value is "{layout.SEE_TABLE}".'
        raise line[layout.DISTRIBUTION].refusal("one cell of a table cannot have its own distribution", remedy)


def _read_price_year(gathered: Gathered, line: Line, parameter: Parameter) -> None:
    key = parameter.price_year_key
    if not key or layout.PRICE_YEAR not in line.columns:
        return
    spot = line[layout.PRICE_YEAR]
    has_own_row = spot.content is None and any(
        folded(text_of(cells.get(line.columns[layout.KEY]))) == folded(key) for cells in line.sheet.rows.values()
    )
    # In a list of one's own, a blank leaves the year as it is, and the user is asked about it.
    if not has_own_row and (spot.content is not None or not gathered.list_headings):
        if layout.SOURCE in line.columns and gathered.record:
            gathered.sources.setdefault(key, "")  # with a source, it would have been given a row
        gathered.set_value(key, spot.value(gathered.study.inputs[key], gathered.study.values[key]), spot)


def _has_spread(line: Line) -> bool:
    return any(line.content(heading) is not None for heading in layout.SPREADS.values())


def _read_uncertainty(
    gathered: Gathered, line: Line, parameter: Parameter, name: str, current: Uncertainty | None
) -> None:
    spot = line[layout.DISTRIBUTION]
    distribution = folded(spot.text)
    # Rows that take no distribution are exported blank.
    if not distribution and (_has_spread(line) or (current and parameter.kind in (Kind.NUMBER, Kind.TABLE))):
        fault = f"the distribution of {parameter.place} is empty"
        raise spot.refusal(fault, f'Choose one, or "{layout.FIXED}" for none.')
    new = None
    if distribution not in _NO_DISTRIBUTION:
        new = _uncertainty(line, parameter, replace(current or Uncertainty(""), distribution=distribution))
        with spot.blamed():
            new.check(parameter.place)
    gathered.claim((UNCERTAINTY, name), spot, gathered.uncertainty.setdefault(name, new) == new)


def _uncertainty(line: Line, parameter: Parameter, current: Uncertainty) -> Uncertainty:
    """A field whose column has been deleted stays as it is."""
    fields: dict[str, object] = {}
    for field, heading in layout.SPREADS.items():
        if heading in line.columns:
            # These are typed like the input itself, but need not lie within its range.
            limit = _ANY_NUMBER.maximum if parameter.unit.maximum >= 1e6 else 999_999
            own_unit = replace(parameter.unit, minimum=-limit, maximum=limit)
            unit = own_unit if field in ("standard_error", "low", "high") else _ANY_NUMBER
            spread = replace(parameter, label=f"{heading} of {parameter.label}", unit=unit, options=())
            spot = line[heading]
            fields[field] = None if spot.content is None else spot.number(spread, getattr(current, field))
    if layout.UNCERTAINTY_STATUS in line.columns:
        fields["status"] = folded(line[layout.UNCERTAINTY_STATUS].text) or "assumed"
    if layout.UNCERTAINTY_SOURCE in line.columns:
        source = line[layout.UNCERTAINTY_SOURCE]
        exact = source.label if isinstance(source.label, str) else source.text
        fields["source"] = current.source if folded(exact) == folded(current.source) else exact
    return replace(current, **fields)  # type: ignore[arg-type]
