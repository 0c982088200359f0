"""The report's tables of inputs."""

from typing import NamedTuple

from sequela.parameters.address import find_cell, split_address
from sequela.parameters.declaration import Kind, Parameter
from sequela.parameters.schema import differences
from sequela.parameters.table import Table
from sequela.parameters.text import number_text
from sequela.parameters.values import Value, Values
from sequela.results.findings import Column, DataTable
from sequela.study.study import Study

MOST_CELLS_LISTED = 24


class _Change(NamedTuple):
    cell: str
    """Empty for a whole input."""
    old: str
    new: str


def text_table(key: str, title: str, headings: tuple[str, ...], rows: list[list[str]]) -> DataTable:
    return DataTable(key, title, [Column(heading, heading, "text") for heading in headings], rows)


def value_text(parameter: Parameter, value: Value) -> str:
    if isinstance(value, Table):
        lowest, highest = (f"{number:,.6g}" for number in (value.array.min(), value.array.max()))
        return f"{lowest} throughout" if lowest == highest else f"Table, from {lowest} to {highest}"
    if isinstance(value, float) and abs(value) >= 1000:
        return f"{value:,}".removesuffix(".0")
    return parameter.text(value, labels=True)


def _label(parameter: Parameter, cell: str = "") -> str:
    unit = parameter.unit.label if parameter.unit.label not in ("", "ratio", "share", "probability", "year") else ""
    return parameter.label + f", {cell}" * bool(cell) + f" ({unit})" * bool(unit)


def _is_used(study: Study, parameter: Parameter) -> bool:
    return any(parameter.is_used(study.values_for(name)) for name in study.strategy_names)


def _changes(study: Study, before: Values, after: Values) -> dict[str, list[_Change]]:
    """By key. A table with many changed cells counts as one change."""
    by_key: dict[str, list[str]] = {}
    for address in differences(before, after):
        by_key.setdefault(split_address(address)[0], []).append(address)
    changes: dict[str, list[_Change]] = {key: [] for key in by_key}
    for key, addresses in by_key.items():
        parameter = study.inputs[key]
        many = f"{len(addresses)} cells" * (len(addresses) > MOST_CELLS_LISTED)
        for address in [key] if many else addresses:
            old, new = (value_text(parameter, study.inputs.value_at(each, address)) for each in (before, after))
            changes[key].append(_Change(many or _cell_name(parameter, after[key], address), old, new))
    return changes


def _set_by(study: Study, strategy: str) -> dict[str, str]:
    """By key, what a strategy sets, in words. Cells that get the same value are named together."""
    described = {}
    for key, changes in _changes(study, study.values, study.values_for(strategy)).items():
        cells: dict[str, list[str]] = {}
        for change in changes:
            cells.setdefault(change.new, []).append(change.cell)
        lines = [new + f" ({'; '.join(names)})" * any(names) for new, names in cells.items()]
        described[key] = f"{_label(study.inputs[key])}: {', '.join(lines)}"
    return described


def _cell_name(parameter: Parameter, value: Value, address: str) -> str:
    if not (keys := split_address(address)[1]):
        return ""
    table, cell = find_cell(parameter, value, keys)
    return ", ".join(table.labels_of(cell))


def strategies_table(study: Study) -> DataTable:
    rows = []
    for name in study.strategy_names:
        described = "\n".join(_set_by(study, name).values()) or "Nothing"
        rows.append([name + " (comparator)" * (name == study.comparator), described])
    return text_table("strategies", "The strategies", ("Strategy", "What it changes in the shared inputs"), rows)


def choices_table(study: Study) -> DataTable:
    """Who is modeled, and which of the model's options are used."""
    rows = [
        [_label(parameter), value_text(parameter, study.values[key])]
        for key, parameter in study.inputs.items()
        if _is_used(study, parameter)
        and not parameter.price_year_of
        and (parameter.kind in (Kind.CHOICE, Kind.SELECTION) or parameter.tab in ("Settings", "Cohorts"))
        and parameter.kind is not Kind.TABLE
        and parameter.tab != "Interventions"
    ]
    return text_table("choices", "The population, settings and options", ("Setting", "Value"), rows)


def changed_table(study: Study, to_write: str) -> DataTable:
    rows = []
    for key, changes in _changes(study, study.inputs.defaults, study.values).items():
        parameter = study.inputs[key]
        unused = " (unused)" * (not _is_used(study, parameter))
        sources = [f"{parameter.source} ({parameter.status})", _own_source(study, parameter) or to_write]
        rows += [[_label(parameter, cell) + unused, old, new, *sources] for cell, old, new in changes]
    headings = ("Input", "Default", "This study", "Source of the default", "Source of the change")
    return text_table("changed", "Inputs changed from the defaults", headings, rows)


def strategy_values_table(study: Study, to_write: str) -> DataTable:
    """The numbers that strategies set need sources as much as the shared ones do. A switch needs none."""
    rows = []
    for name in study.strategy_names:
        for key, described in _set_by(study, name).items():
            source = _own_source(study, study.inputs[key])
            if source or study.inputs[key].kind in (Kind.NUMBER, Kind.INTEGER, Kind.TABLE):
                rows.append([name, described, source or to_write])
    return text_table("strategy_values", "Values that the strategies set", ("Strategy", "Value", "Source"), rows)


def _own_source(study: Study, parameter: Parameter) -> str:
    """A price year goes with its cost."""
    return study.sources.get(parameter.key) or study.sources.get(parameter.price_year_of or "", "")


def defaults_table(study: Study, assumed: bool) -> DataTable:
    """The defaults in use that are assumed, or else those that are published or derived."""
    rows = [
        [
            _label(parameter),
            value_text(parameter, parameter.default) + _price_year(study, parameter),
            _source(parameter),
        ]
        for key, parameter in study.inputs.items()
        if (parameter.status == "assumed") == assumed
        and (assumed or not parameter.price_year_of)
        and _is_used(study, parameter)
        and any(study.values_for(name)[key] == parameter.default for name in study.strategy_names)
    ]
    title, last = ("Inputs that are assumed", "Why") if assumed else ("Inputs that are published or derived", "Source")
    return text_table("assumed" if assumed else "published", title, ("Input", "Value", last), rows)


def _price_year(study: Study, parameter: Parameter) -> str:
    key = parameter.price_year_key
    return f" ({number_text(study.values.integer(key))} prices)" if key else ""


def _source(parameter: Parameter) -> str:
    return parameter.source + " (derived)" * (parameter.status == "derived")
