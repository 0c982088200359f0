"""Makes ordinary inputs of a definition's named numbers, tables and decisions."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.parameters.axes import Axis, Option
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.text import folded, number_text
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.validation import LAST_BAND_START, checked
from sequela.parameters.values import Value
from sequela.results.terms import Terms
from sequela.study.own import limits
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Counts, Declared, JointNormal, Lookup, Node, Number, UnitKey

BEST = "best"
_LARGE = 1e15
_DISEASE, _INTERVENTIONS = "Disease parameters", "Interventions"
_NO_UNIT = Unit("", Style.PLAIN, 0, 0)
UNITS: dict[UnitKey, tuple[Unit, str]] = {
    "probability": (Unit("probability", Style.FRACTION, 0, 1), _DISEASE),
    "rate": (Unit("events per person-year", Style.FRACTION, 0, 10_000), _DISEASE),
    "years": (Unit("years", Style.PLAIN, 0, 1000), _DISEASE),
    "coefficient": (Unit("coefficient", Style.PLAIN, -10_000, 10_000), _DISEASE),
    "number": (Unit("number", Style.FRACTION, -_LARGE, _LARGE), _DISEASE),
    "ratio": (Unit("ratio", Style.PLAIN, 0, 10_000), _INTERVENTIONS),
    "switch": (_NO_UNIT, _INTERVENTIONS),
    "cost": (Unit("", Style.MONEY, -_LARGE, _LARGE), "Costs"),
    "utility": (Unit("utility", Style.PLAIN, -1, 1), "Utilities"),
    "disutility": (Unit("loss of utility", Style.PLAIN, -1, 1), "Utilities"),
}
"""Each one's unit, and the tab that its inputs are on."""
_TABS = ("Settings", _DISEASE, _INTERVENTIONS, "Costs", "Utilities")


@dataclass(frozen=True)
class Decision:
    """A decision node, as the input that says which branch is taken."""

    key: str
    node: Node
    branches: dict[str, Node]
    """By the keys of the input's options."""


def decisions(definition: Definition) -> dict[str, Decision]:
    """By their nodes' ids."""
    nodes = [node for node in definition.nodes if node.kind == "decision" and definition.children(node.id)]
    found = {}
    for key, node in zip(distinct_keys([node.title for node in nodes]), nodes, strict=True):
        branches = definition.children(node.id)
        keys = distinct_keys([BEST, *(branch.title for branch in branches)])[1:]
        found[node.id] = Decision(f"decision.{key}", node, dict(zip(keys, branches, strict=True)))
    return found


def distinct_keys(names: Sequence[str]) -> list[str]:
    keys: dict[str, None] = {}
    for name in names:
        key = stem = re.sub(r"\W+", "_", name.lower()).strip("_") or "item"
        number = 1
        while key in keys:
            key = f"{stem}_{(number := number + 1)}"
        keys[key] = None
    return list(keys)


def schema_of(definition: Definition, settings: Schema) -> Schema:
    """Of `settings`, it keeps the inputs under "settings."."""
    parameters = [_in_own_terms(each, definition) for key, each in settings.items() if key.startswith("settings.")]
    parameters += [_choice(definition, decision) for decision in decisions(definition).values()]
    problems = Problems()
    joint: dict[str, Uncertainty] = {}
    for block in definition.joint:
        with problems.catching():
            joint |= _joint_uncertainty(definition, block)
    for item in (*definition.numbers, *definition.counts, *definition.tables):
        with problems.catching():
            parameters.append(_parameter(definition.terms, item, joint.get(item.name.lower())))
    problems.raise_any()
    return Schema({each.key: each for each in sorted(parameters, key=lambda each: _TABS.index(each.tab))})


def correlations(definition: Definition) -> Iterator[tuple[str, str, float]]:
    """Between the keys of jointly normal inputs."""
    for block in definition.joint:
        for (row, first), (column, second) in combinations(enumerate(block.names), 2):
            scale = math.sqrt(block.covariance[row][row] * block.covariance[column][column])
            yield first.lower(), second.lower(), block.covariance[row][column] / scale


def _in_own_terms(parameter: Parameter, definition: Definition) -> Parameter:
    if parameter.unit.style is not Style.MONEY:
        return parameter
    terms = definition.terms
    effect = terms.unit
    unit = Unit(f"{terms.currency} per {effect}", Style.MONEY, 0, _LARGE, terms.symbol)
    help_text = f"The most that one {effect} is worth. It sets net monetary benefit, and so the best strategy."
    return replace(parameter, unit=unit, help=help_text)


def _choice(definition: Definition, decision: Decision) -> Parameter:
    options = (Option(BEST, "The best branch"), *(Option(key, each.title) for key, each in decision.branches.items()))
    help_text = "The branch that is taken. The best is the one with the highest net benefit, at the inputs of each run."
    return Parameter(
        decision.key,
        f"Decision: {decision.node.title}",
        help_text,
        _INTERVENTIONS,
        "",
        "Decisions",
        Kind.CHOICE,
        _NO_UNIT,
        BEST,
        "A choice, not an estimate",
        "assumed",
        options,
    )


@lru_cache(maxsize=1024)  # Each edit of a model declares all its inputs again.
def _parameter(terms: Terms, item: Number | Counts | Lookup, joint: Uncertainty | None) -> Parameter:
    unit_key = "probability" if isinstance(item, Counts) else item.unit
    unit, tab = UNITS[unit_key]
    default: Value
    uncertainty = joint or item.uncertainty
    if isinstance(item, Number):
        kind, default = Kind.FLAG if unit_key == "switch" else Kind.NUMBER, item.value
    elif isinstance(item, Counts):
        kind, default = Kind.TABLE, _shares(item)
        # Shares that already add up to 1 tell nothing of their sample's size.
        if uncertainty is None and not math.isclose(total := sum(item.counts), 1):
            uncertainty = Uncertainty("dirichlet", sample_size=total, status=item.status, source=item.source)
    else:
        kind, default = Kind.TABLE, _table(item)
    parameter = Parameter(
        item.name.lower(),
        item.label or item.name,
        item.notes or f"In formulas, it is {item.name}.",
        tab,
        "",
        item.group or tab,
        kind,
        replace(unit, label=terms.currency, symbol=terms.symbol) if unit_key == "cost" else unit,
        default,
        item.source or "No source is given",
        item.status,
        row_axes=int(kind is Kind.TABLE),
        adds_to_one=isinstance(item, Counts),
        uncertainty=uncertainty,
    )
    if uncertainty:
        uncertainty.check(parameter.place)
    return replace(parameter, default=checked(parameter, default), usual_range=_range(item, parameter))


def _range(item: Declared, parameter: Parameter) -> tuple[float, float] | None:
    if not isinstance(item, Number) or (item.low is None and item.high is None):
        return None
    if item.low is None or item.high is None or item.low >= item.high or parameter.kind is Kind.FLAG:
        raise _refusal(item, "its range needs a low limit and a higher one", "Enter both, or neither.")
    return float(item.low), float(item.high)


def _refusal(item: Declared, fault: str, remedy: str) -> InputError:
    return InputError(Problem(item.name, fault, remedy, f"name:{item.name}"))


def _categories(item: Declared, labels: Sequence[str]) -> tuple[Option, ...]:
    if not all(map(folded, labels)) or len(set(map(folded, labels))) < len(labels):
        raise _refusal(item, "a label is missing, or is used twice", "Give each its own.")
    return tuple(map(Option, distinct_keys(labels), labels))


def _shares(item: Counts) -> Table:
    if len(item.counts) != len(item.labels) or len(item.counts) < 2 or min(item.counts) < 0 or sum(item.counts) <= 0:
        raise _refusal(item, "it needs two or more labels, each with a count", "Enter counts of 0 or more, not all 0.")
    return Table((Axis("branch", "Branch", _categories(item, item.labels)),), np.divide(item.counts, sum(item.counts)))


def _table(item: Lookup) -> Table:
    width = len(item.columns)
    if width < 2 or not item.rows or any(len(row) != width for row in item.rows):
        raise _refusal(item, "it needs an index and one or more columns, all filled", "Fill in every cell.")
    if width * len(item.rows) > limits.TABLE_CELLS:
        raise _refusal(item, f"it has over {limits.TABLE_CELLS:,} cells", "Use fewer rows.")
    index = [float(row[0]) for row in item.rows]
    if (fall := next((pair for pair in pairwise(index) if not pair[0] < pair[1]), None)) is not None:
        raise _refusal(item, f"its index goes from {fall[0]:g} to {fall[1]:g}", "Sort the rows, with each index once.")
    label = item.columns[0].strip() or "Index"
    if item.between == "step" and all(each.is_integer() and 0 <= each <= LAST_BAND_START for each in index):
        rows = Axis("index", label, starts=tuple(map(int, index)))
    else:
        rows = Axis("index", label, tuple(Option(number_text(each), number_text(each)) for each in index))
    columns = (Axis("column", "Column", _categories(item, item.columns[1:])),) if width > 2 else ()
    return Table((rows, *columns), [row[1:] for row in item.rows])


def _joint_uncertainty(definition: Definition, block: JointNormal) -> dict[str, Uncertainty]:
    place, size = f"The covariance of {', '.join(block.names)}", len(block.names)
    keys = [name.lower() for name in block.names]
    everyone = [name.lower() for each in definition.joint for name in each.names]
    items = [item for key in keys if isinstance(item := definition.named.get(key), Number) and everyone.count(key) == 1]
    if len(items) < size or not size:
        raise InputError(Problem(place, "each must be a named number, in just one block", "Check the names."))
    if [len(row) for row in block.covariance] != [size] * size:
        raise InputError(Problem(place, f"it is not {size} by {size}", "Give a row and a column for each name."))
    matrix = np.array(block.covariance)
    if not np.allclose(matrix, matrix.T, rtol=1e-6, atol=0) or not (matrix.diagonal() > 0).all():
        raise InputError(Problem(place, "it is not symmetric with variances above 0", "Check the matrix."))
    errors = np.sqrt(matrix.diagonal())
    if np.linalg.eigvalsh(matrix / np.outer(errors, errors)).min() < -1e-13:
        remedy = "Check that it is no Cholesky factor, and enter it with more digits."
        raise InputError(Problem(place, "no numbers can vary together in this way", remedy))
    return {
        key: Uncertainty("normal", float(error), status=item.status, source=item.source)
        for key, item, error in zip(keys, items, errors, strict=True)
    }
