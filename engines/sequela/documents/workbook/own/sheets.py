"""Each of a definition's tables as rows under headings. The headings are part of the format, and may never change."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, get_args

from sequela.study.own import parts
from sequela.study.own.definition import Definition

Row = dict[str, Any]
"""By field."""
COVARIANCE = "Covariance of"
YES_NO = {True: "Yes", False: "No"}
UNIT_LABELS = {key: key.capitalize() for key in get_args(parts.UnitKey)}
FACTS = {
    "currency": "Currency",
    "currency_symbol": "Currency symbol",
    "population_mortality": "Population mortality",
    "notes": "Notes",
}


@dataclass(frozen=True)
class Cells:
    """One column."""

    heading: str
    width: int = 20
    choices: Mapping[Any, str] = field(default_factory=dict)
    is_formula: bool = False
    is_number: bool = False


@dataclass(frozen=True)
class ModelSheet:
    title: str
    explanation: str
    columns: Mapping[str, Cells]
    """By field."""
    required: tuple[str, ...]
    """The fields by whose headings it is found."""
    naming: tuple[str, ...] = ("name",)
    """The fields that tell its rows apart."""


def _formula(heading: str, width: int = 34) -> Cells:
    return Cells(heading, width, is_formula=True)


def _capitalized(*words: str) -> dict[str, str]:
    return {word: word.capitalize() for word in words}


_NOTES = Cells("Notes", 40)
_BEYOND = _capitalized(*get_args(parts.Beyond))
NODES = ModelSheet(
    "Nodes",
    "People start at the first node without a parent. A parent is given by its id or its name. Ids may be left out.",
    {
        "name": Cells("Name", 30),
        "id": Cells("Node id", 16),
        "parent": Cells("Parent", 16),
        "kind": Cells("Kind", 16, parts.NODE_KINDS),
        "probability": _formula("Probability", 44),
        "target": Cells("Leads to"),
        "is_dead": Cells("Dead", 7, YES_NO),
        "state": Cells("Starts in", 14),
        "delay": _formula("Delay in years", 12),
        "sets": _formula("Sets"),
        "cycles": _formula("Cycles", 9),
        "weight": _formula("Weight", 16),
        "notes": _NOTES,
        "x": Cells("Drawn at x", 9, is_number=True),
        "y": Cells("Drawn at y", 9, is_number=True),
    },
    ("parent", "kind"),
    ("id",),
)
REWARDS = ModelSheet(
    "Rewards",
    "What a node adds to an outcome. A node is given by its id or its name.",
    {
        "node": Cells("Node"),
        "outcome": Cells("Outcome"),
        "amount": _formula("Amount", 56),
        "when": Cells("Counted", 14, parts.WHENS),
        "category": Cells("Category"),
        "discounted": Cells("Discounted", 12, YES_NO),
    },
    ("node", "outcome", "amount"),
    ("node", "outcome", "when", "category"),
)
OUTCOMES = ModelSheet(
    "Outcomes",
    "One outcome may be the effect. Without a discount rate of its own, an outcome has that of the settings.",
    {
        "name": Cells("Outcome", 26),
        "role": Cells("Role", 10, _capitalized("cost", "effect", "other")),
        "minimized": Cells("Minimized", 11, YES_NO),
        "counting": Cells("Occupancy counted", 16, parts.COUNTINGS),
        "discounted_at": Cells("Discounted at", 16, parts.TIMINGS),
        "discount_rate": _formula("Discount rate", 16),
        "singular": Cells("Singular"),
    },
    ("name", "role"),
)
FORMULAS = ModelSheet(
    "Formulas",
    "Named formulas. They are text that Sequela works out, so type them without Excel's equals sign.",
    {"name": Cells("Name", 26), "formula": _formula("Formula", 70), "notes": _NOTES},
    ("name", "formula"),
)
CURVES = ModelSheet(
    "Curves",
    "Survival curves, with their parameters in the order of R's flexsurv. Each parameter is a formula.",
    {
        "name": Cells("Curve"),
        "family": Cells("Family", 26, {key: label for key, (label, _) in parts.FAMILIES.items()}),
        **{f"parameter_{number}": _formula(f"Parameter {number}", 18) for number in (1, 2, 3)},
        "time_unit": Cells("Time unit", 10, _capitalized(*parts.YEARS_IN)),
        "hazard_ratio": _formula("Hazard ratio", 26),
        "tail": Cells("Tail", 14),
        "tail_from": _formula("Tail from", 10),
        "floored": Cells("Floored", 9, YES_NO),
        "notes": _NOTES,
    },
    ("name", "family"),
)
TABLES = ModelSheet(
    "Look-up tables",
    "For a new table, name the sheet that holds it: a row of headings, and then numbers with the index first.",
    {
        "name": Cells("Look-up table", 26),
        "unit": Cells("Unit", 14, UNIT_LABELS),
        "between": Cells("Between rows", 12, _capitalized("step", "exact", "linear", "spline")),
        "below": Cells("Below the first", 12, _BEYOND),
        "above": Cells("Above the last", 12, _BEYOND),
        "sheet": Cells("Sheet of a new table", 26),
    },
    ("name",),
)
COUNTS = ModelSheet(
    "New counts",
    "To add a Dirichlet row, give a line for each of its branches. Existing ones are tables among the inputs.",
    {"name": Cells("Row of counts", 26), "label": Cells("Branch", 26), "count": Cells("Count", 12, is_number=True)},
    ("name", "label", "count"),
    ("name", "label"),
)
RANGES = ModelSheet(
    "Ranges",
    "Limits for a tornado or a one-way analysis. A named number without them uses its distribution's 95% interval.",
    {
        "name": Cells("Named number", 26),
        "low": Cells("Low", 12, is_number=True),
        "high": Cells("High", 12, is_number=True),
    },
    ("name", "low", "high"),
)
ABOUT = ModelSheet(
    "Model",
    "To add a named number, add a row to any sheet of inputs, with its name under Key, a Value and a Unit.",
    {"name": Cells("About the model", 26), "text": _formula("Entry", 60)},
    ("name", "text"),
)
SHEETS = (ABOUT, NODES, REWARDS, OUTCOMES, FORMULAS, CURVES, TABLES, COUNTS, RANGES)


def rows_of(definition: Definition, sheet: ModelSheet) -> Iterator[Row]:
    if sheet is ABOUT:
        yield from ({"name": label, "text": getattr(definition, name)} for name, label in FACTS.items())
    elif sheet is REWARDS:
        yield from ({"node": node.id, **asdict(each)} for node in definition.nodes for each in node.rewards)
    elif sheet is RANGES:
        yield from (dict(vars(each)) for each in definition.numbers if each.low is not None)
    elif sheet is CURVES:
        for curve in definition.curves:
            yield vars(curve) | {f"parameter_{at}": each for at, each in enumerate(curve.parameters, 1)}
    elif sheet is not COUNTS:
        table = {"Nodes": "nodes", "Outcomes": "outcomes", "Formulas": "formulas", TABLES.title: "tables"}[sheet.title]
        yield from (dict(vars(each)) for each in getattr(definition, table))


def shown(cells: Cells, content: Any) -> Any:
    return cells.choices.get(content, content)
