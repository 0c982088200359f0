"""Inputs and their changes, in an analyst's words."""

from sequela.parameters.address import owned
from sequela.parameters.declaration import Kind, Parameter, Style
from sequela.parameters.table import Table
from sequela.parameters.text import without_exponent
from sequela.parameters.uncertainty import BOUNDED
from sequela.parameters.validation import range_text
from sequela.parameters.values import Value
from sequela.study.cautions.unused import needs, unmet_conditions
from sequela.study.study import Study
from sequela_app.window.widgets.markup import escaped
from sequela_app.window.widgets.theme import theme

CELLS_LISTED = 3


def number_shown(parameter: Parameter, number: float, digits: int = 15) -> str:
    """In a form that can be typed back. A comma is used only where it cannot be taken for a decimal mark."""
    unit = parameter.unit
    grouped = unit.style is Style.MONEY or unit.maximum >= 1e6
    rounded = float(f"{number:.{digits}g}") if abs(number) < 10**digits else round(number)
    return without_exponent(f"{rounded:{',' * grouped}.15g}")


def value_shown(parameter: Parameter, value: Value, digits: int = 15) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return number_shown(parameter, value, digits)
    if isinstance(value, tuple) and len(value) == len(parameter.options):
        return "All"
    return parameter.text(value, labels=True)


def interval_text(study: Study, parameter: Parameter, scope: str | None) -> str:
    """The 95% interval that the study's author has given a single number, if any."""
    given = study.own_uncertainty.get(owned(parameter.key, scope), study.uncertainty.get(parameter.key))
    if parameter.kind is not Kind.NUMBER or not given or given.low is None or given.distribution in BOUNDED:
        return ""
    return "95% interval " + " to ".join(number_shown(parameter, limit, 8) for limit in given.stated_range)


def label_on_its_page(parameter: Parameter) -> str:
    """Without the page's own name before it, as a treatment's inputs have."""
    rest = parameter.label.removeprefix(f"{parameter.page}: ")
    return rest[:1].upper() + rest[1:] if rest != parameter.label and rest.split()[0].islower() else rest


def whereabouts(parameter: Parameter) -> str:
    return " › ".join(filter(None, (parameter.tab, parameter.page)))


def change_text(parameter: Parameter, old: Value, new: Value) -> str:
    if not (isinstance(old, Table) and isinstance(new, Table)):
        before = "Fixed at" if old == new else f"{value_shown(parameter, old, 8)} →"
        return f"{before} {value_shown(parameter, new, 8)}"
    if old.axes != new.axes:
        return f"Bands now {', '.join(new.axes[0].keys)}"
    cells = [cell for cell in new.cells() if old.array[cell] != new.array[cell]]
    lines = [
        f"{', '.join(new.labels_of(cell))}: {change_text(parameter, float(old.array[cell]), float(new.array[cell]))}"
        for cell in cells[:CELLS_LISTED]
    ]
    more = len(cells) - CELLS_LISTED
    return "\n".join([*lines, *[f"and {more} more"] * (more > 0)]) or "The same as the shared table"


def details_markup(study: Study, parameter: Parameter, unused: str = "") -> str:
    """Its help, any reason why it is unused, and its source, default and range."""
    default = "" if parameter.kind is Kind.TABLE else f": {value_shown(parameter, parameter.default, 8)}"
    facts = []
    if parameter.kind in (Kind.NUMBER, Kind.INTEGER, Kind.TABLE):
        alternative = f', or "{parameter.none_means}"' if parameter.none_means else ""
        facts.append(f"Allowed: {range_text(parameter.unit)}{alternative}")
    if uncertainty := study.uncertainty_of(parameter.key):
        facts.append(f"Uncertainty: {uncertainty.distribution.replace('dirichlet', 'Dirichlet')}")
    muted = theme.colors.muted
    source = study.sources.get(parameter.key)
    return (
        f"<b>{escaped(parameter.label)}.</b> <i>{escaped(unused)}</i> {escaped(parameter.help)}<br>"
        + (f"<b>{escaped('Your source:', muted)}</b> {escaped(f'{source} · ', muted)}" if source else "")
        + f"<b>{escaped(f'{parameter.status.capitalize()} default{default}', muted)}</b> "
        + escaped(" · ".join(["", parameter.source, *facts, f"Key:\N{NO-BREAK SPACE}{parameter.key}"]), muted)
    )


def unused_reason(study: Study, parameter: Parameter, scope: str | None) -> str:
    return f"It is not in use. {needs(study, unmet_conditions(study, parameter, scope))}"
