"""The report's accounts of the inputs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from sequela.decision.declared import REPORT
from sequela.documents.report.headings import to_write
from sequela.documents.report.outline import text_table
from sequela.documents.report.reading import fields_of, sentence
from sequela.parameters.address import find_cell, split_address
from sequela.parameters.declaration import Kind, Parameter, Style
from sequela.parameters.schema import differences
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values
from sequela.results.columns import short
from sequela.results.findings import DataTable
from sequela.results.wording import listed
from sequela.study.about import about
from sequela.study.study import Results, Study

OWN, NO_SOURCE = "own", "None given"
_MOST_CELLS_LISTED, _MOST_COLUMNS, _MOST_DETAILS = 24, 3, 4
_MOST_SOURCE_CHARACTERS = 1200
_OWN_TABLE = "this study's own"
_UNSPOKEN_UNITS = ("", "ratio", "share", "probability", "year")


class _Change(NamedTuple):
    cell: str
    """Empty for a whole input."""
    old: str
    new: str


def value_text(parameter: Parameter, value: Value) -> str:
    if isinstance(value, Table):
        lowest, highest = (short(number) for number in (value.array.min(), value.array.max()))
        return f"{lowest} throughout" if lowest == highest else f"A table, from {lowest} to {highest}"
    if isinstance(value, float) and abs(value) >= 1000:
        return f"{value:,}".removesuffix(".0")
    if isinstance(value, float) and parameter.tab == "Settings" and parameter.unit.style is Style.FRACTION:
        return f"{100 * value:.10g}%"
    return parameter.text(value, labels=True)


def _label(parameter: Parameter, cell: str = "") -> str:
    unit = parameter.unit.label if parameter.unit.label not in _UNSPOKEN_UNITS else ""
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
        many = f"{len(addresses)} cells" * (len(addresses) > _MOST_CELLS_LISTED)
        for address in [key] if many else addresses:
            old, new = (_group_text(parameter, study.inputs.value_at(each, address)) for each in (before, after))
            changes[key].append(_Change(many or _cell_name(parameter, after[key], address), old, new))
    return changes


def _cell_name(parameter: Parameter, value: Value, address: str) -> str:
    if not (keys := split_address(address)[1]):
        return ""
    table, cell = find_cell(parameter, value, keys)
    return ", ".join(table.labels_of(cell))


def population_text(results: Results) -> str:
    """The author's words, or else the model's, with whatever the study has changed about the people."""
    study = results.study
    if own := REPORT.settings_in(study)["population"]:
        return sentence(own)
    words, values = about(study), study.values_for(study.comparator)
    details = [
        f"{parameter.label}: {_OWN_TABLE if parameter.axes else _group_text(parameter, values[key])}."
        for key, parameter in study.inputs.items()
        if parameter.tab == "Cohorts"
        and parameter.is_used(values)
        and key not in words.population_omits
        and (values[key] != parameter.default or key in words.population_inputs)
    ]
    if len(details) > _MOST_DETAILS:
        details[_MOST_DETAILS:] = ["The main text lists the rest."]
    people = fields_of(results.findings).get("people")
    details += [people["summary"]] if isinstance(people, Mapping) and "summary" in people else []
    return " ".join([*words.population, *details]) or to_write("the people whom the decision is for")


def _group_text(parameter: Parameter, value: Value) -> str:
    """Neighboring bands, such as of age, are given as one."""
    if not isinstance(value, tuple):
        return value_text(parameter, value)
    labels: list[str] = []
    for label in (option.label for option in parameter.options if option.key in value):
        (first, _, last), (start, _, end) = (labels or [""])[-1].partition("-"), label.partition("-")
        if last.isdigit() and start == str(int(last) + 1) and end.isdigit():
            labels[-1] = f"{first}-{end}"
        else:
            labels.append(label)
    return listed(labels)


def _particulars(study: Study, strategy: str) -> dict[str, str]:
    """By key, the values that set a strategy apart: those that it changes, and those that only come into use in it."""
    base, values = study.values_for(study.comparator), study.values_for(strategy)
    changes, described = _changes(study, base, values), {}
    for key, parameter in study.inputs.items():
        if parameter.price_year_of or not parameter.is_used(values):
            continue
        if key in changes:
            cells: dict[str, list[str]] = {}
            for change in changes[key]:
                cells.setdefault(change.new, []).append(change.cell)
            described[key] = ", ".join(new + f" ({'; '.join(names)})" * any(names) for new, names in cells.items())
        elif not parameter.is_used(base) and not _is_idle(parameter, values[key]):
            described[key] = value_text(parameter, values[key])
        if key in described:
            described[key] += _price_year(parameter, values)
    return described


def _is_idle(parameter: Parameter, value: Value) -> bool:
    """Whether it stands for no effect, or for no limit."""
    neutral = 1 if parameter.unit.label == "ratio" else 0
    if isinstance(value, Table):
        return bool((value.array == neutral).all())
    if isinstance(value, tuple):
        return len(value) == len(parameter.options)
    return value == neutral or (value is None and parameter.default is None)


def _sole_treatments(study: Study, own: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """The treatment that each strategy adds, if none adds two. Their prices and effects can then share rows."""
    base, added = study.values_for(study.comparator), {}
    for name, keys in own.items():
        new = [study.inputs[key] for key in keys if not study.inputs[key].is_used(base)]
        added[name] = {each.page for each in new if each.label.startswith(f"{each.page}: ")}
    if any(len(pages) > 1 for pages in added.values()):
        return {}
    return {name: page for name, pages in added.items() for page in pages}


def strategy_tables(study: Study) -> list[DataTable]:
    """Side by side if they are few and alike; and one after another, with sources, if those are not all said then."""
    own = {name: _particulars(study, name) for name in study.strategy_names if name != study.comparator}
    title = f"How the strategies differ from {study.comparator}"
    treatments = _sole_treatments(study, own)
    cells: dict[str, dict[str, str]] = {}
    sources: dict[str, dict[str, str]] = {}
    for key, parameter in study.inputs.items():
        for name in (name for name in own if key in own[name]):
            label = _label(parameter).removeprefix(f"{treatments.get(name, name)}: ")
            label = label[0].upper() + label[1:] if label != _label(parameter) else label
            sharing = (other for other in own if parameter.is_used(study.values_for(other)))
            shared = {other: value_text(parameter, study.value(key, other)) for other in sharing}
            cells[label] = {**shared, **cells.get(label, {}), name: own[name][key]}
            sources.setdefault(label, {})[name] = _source_in(study, parameter, name)
    rows = [
        [name * (place == 0), _label(study.inputs[key]), text, _source_in(study, study.inputs[key], name)]
        for name, described in own.items()
        for place, (key, text) in enumerate(described.items())
    ]
    listing = text_table("strategies", title, ("Strategy", "Input", "Value", "Source"), rows)
    if len(own) > _MOST_COLUMNS or len(rows) < 0.5 * len(cells) * len(own):
        return [listing]
    cited = [
        "\n".join(set(each.values()) if len(set(each.values())) == 1 else map(": ".join, each.items()))
        for each in sources.values()
    ]
    rows = [[label, *(each.get(name, "–") for name in own)] for label, each in cells.items()]
    if any(cited) and sum(map(len, cited)) < _MOST_SOURCE_CHARACTERS:
        rows = [[*row, source] for row, source in zip(rows, cited, strict=True)]
        return [text_table("strategies", title, ("Input", *own, "Source"), rows)]
    with_sources = replace(listing, title="The strategies' inputs, with their sources")
    return [text_table("strategies", title, ("Input", *own), rows), *[with_sources] * any(cited)]


def _source_in(study: Study, parameter: Parameter, strategy: str) -> str:
    """A switch needs none."""
    cited = _own_source(study, parameter)
    if cited or parameter.kind in (Kind.FLAG, Kind.CHOICE, Kind.SELECTION):
        return cited
    return _source(parameter) if study.value(parameter.key, strategy) == parameter.default else NO_SOURCE


def settings_table(study: Study) -> DataTable:
    """The settings of the comparison, and which of the model's options are used."""
    rows = [
        [_label(parameter), _group_text(parameter, study.values[key])]
        for key, parameter in study.inputs.items()
        if _is_used(study, parameter)
        and not parameter.price_year_of
        and parameter.kind is not Kind.TABLE
        and (key.startswith("settings.") or (parameter.kind is Kind.CHOICE and parameter.tab != "Interventions"))
    ]
    return text_table("settings", "Settings and options", ("Setting", "Value"), rows)


def changed_table(study: Study) -> DataTable:
    """Without what the table of strategies has."""
    shown = {key for name in study.strategy_names for key in _particulars(study, name)}
    base, rows = study.values_for(study.comparator), []
    for key, changes in _changes(study, study.inputs.defaults, base).items():
        parameter = study.inputs[key]
        if parameter.is_used(base) or key not in shown:
            unused = " (unused)" * (not _is_used(study, parameter))
            source = _own_source(study, parameter) or NO_SOURCE
            rows += [[_label(parameter, cell) + unused, old, new, source] for cell, old, new in changes]
    headings = ("Input", "Default", "This study", "Source")
    return text_table("changed", "Inputs changed from the model's defaults", headings, rows)


def _own_source(study: Study, parameter: Parameter) -> str:
    """A price year goes with its cost."""
    return study.sources.get(parameter.key) or study.sources.get(parameter.price_year_of or "", "")


def _keeps_default(study: Study, parameter: Parameter) -> bool:
    users = filter(parameter.is_used, map(study.values_for, study.strategy_names))
    return any(values[parameter.key] == parameter.default for values in users)


def statuses(study: Study) -> dict[str, str]:
    """By key, for each number or table in use: published, derived, assumed, or the study's own."""
    return {
        key: parameter.status
        if all(study.value(key, name) == parameter.default for name in study.strategy_names)
        else OWN
        for key, parameter in study.inputs.items()
        if _is_used(study, parameter)
        and parameter.kind in (Kind.NUMBER, Kind.INTEGER, Kind.TABLE)
        and not parameter.price_year_of
    }


def defaults_table(study: Study, assumed: bool) -> DataTable:
    """The defaults in use that are assumed, or else those that are published or derived."""
    rows = [
        [
            _label(parameter),
            value_text(parameter, parameter.default) + _price_year(parameter, study.values),
            _own_source(study, parameter) or parameter.source + " (derived)" * (parameter.status == "derived"),
        ]
        for parameter in study.inputs.values()
        if (parameter.status == "assumed") == assumed
        and not parameter.price_year_of
        and _keeps_default(study, parameter)
    ]
    title, last = ("Inputs that are assumed", "Why") if assumed else ("Inputs that are published or derived", "Source")
    return text_table("assumed" if assumed else "published", title, ("Input", "Value", last), rows)


def _price_year(parameter: Parameter, values: Values) -> str:
    year = values[parameter.price_year_key] if parameter.price_year_key else None
    return f" ({year} prices)" * (year not in (None, values.get("settings.price_year")))


def _source(parameter: Parameter) -> str:
    return parameter.source + f" ({parameter.status})" * (parameter.status != "published")
