"""A chain's variables as formulas of time, and its stopping rule as a number of cycles."""

import re
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from sequela.documents.amua import file
from sequela.documents.amua.expressions import (
    CannotCarryError,
    Text,
    Tree,
    UnreadableError,
    number,
    operation,
    parsed,
    squeezed,
)
from sequela.documents.amua.names import Names
from sequela.study.building import new_study, workings
from sequela.study.own import limits
from sequela.study.own.parts import Lookup, Node

_UPDATE = re.compile(r"([^\W\d][\w.]*)(?:(\+\+|--)|([-+*/]?)=(.+))")
_T = Tree("name", "t")
_TRACE = "amua_trace_"
_MISSING_RULE = "number_of_cycles"


@dataclass(frozen=True)
class Stop:
    cycles: str
    """A formula."""
    by_its_rule: bool = True
    """Otherwise Amua's limit on cycles ends it, and the last is not halved."""
    remark: str = ""


def sets_of(names: Names, chain: Element) -> str:
    if not file.flag(chain, "hasVarUpdates"):
        return ""
    first, later = (_updates(names, file.text(chain, tag)) for tag in ("varUpdatesT0", "varUpdates"))
    sets = []
    for variable, operator, amount in first:
        if "t" in names.variables_behind(amount):
            raise CannotCarryError(f"it sets {variable} at the start to something that changes with time")
        sets.append((variable, Tree("operation", operator, (Tree("name", variable), amount)) if operator else amount))
    changing = [variable for variable, *_ in later]
    for position, (variable, operator, amount) in enumerate(later):
        behind, old = names.variables_behind(amount), Tree("name", variable)
        if behind & ({"t", *changing} if operator else set(changing[position:])) or changing.count(variable) > 1:
            raise CannotCarryError(f"its update of {variable} in each cycle cannot be made into a formula of time")
        if operator:
            steps = Tree("operation", "*", (_T, amount)) if operator in "+-" else Tree("operation", "^", (amount, _T))
            sets.append((variable, Tree("operation", operator, (old, steps))))
        else:
            sets.append(
                (variable, Tree("call", "if", (Tree("operation", ">", (_T, Tree("number", "0"))), amount, old)))
            )
    return "; ".join(f"{names.text(Tree('name', name)).formula} = {names.text(tree).formula}" for name, tree in sets)


def _updates(names: Names, statements: str) -> list[tuple[str, str, Tree]]:
    """Each one's variable, operator (none for a plain assignment) and amount."""
    found = []
    for statement in filter(None, squeezed(statements).split(";")):
        match = _UPDATE.fullmatch(statement)
        try:
            if match is None or not names.is_variable(match[1]):
                raise UnreadableError
            found.append(
                (match[1], match[2][0], Tree("number", "1")) if match[2] else (match[1], match[3], parsed(match[4]))
            )
        except UnreadableError:
            raise CannotCarryError(f'its update "{statement[:40]}" cannot be read') from None
        if names.variables_behind(Tree("name", match[1])) != {match[1]}:
            raise CannotCarryError(f"it updates {match[1]}, which Amua also works out again from other variables")
    return found


def stop_of(names: Names, chain: Element, nodes: list[Node], most: int, people: float) -> Stop:
    """`nodes` are the chain's own, with itself first."""
    states = [node.name for node in nodes if node.parent == nodes[0].id]

    def trace(row: Text, column: Tree) -> Text:
        known = [squeezed(name) for name in states]
        position = known.index(column.word) + 1 if column.kind == "text" and column.word in known else 0
        position = int(column.word) if column.kind == "number" and column.word.isdecimal() else position
        if not 1 <= position <= len(states):
            raise CannotCarryError("its stopping rule reads a column of the trace that is not a state")
        return operation("*", Text(f"LOOKUP({_TRACE}, {row.formula}, {position})"), number(people))

    try:
        rule = parsed(file.text(chain, "terminationCondition"))
        if rule.kind == "matrix":
            raise UnreadableError  # A new chain has "[termination]".
        formula = names.text(rule, trace=trace).formula
    except UnreadableError:
        return Stop(names.own(_MISSING_RULE))
    is_on_t = rule.kind == "operation" and rule.word in ("==", ">=", ">") and rule.parts[0] == _T
    if is_on_t and not names.variables_behind(limit := rule.parts[1]) and "trace" not in limit.names():
        extra, last = 1 + (rule.word == ">"), names.constant(limit)
        if last.is_integer() and 0 < last + extra <= most:
            return Stop(
                operation("+", names.text(limit), number(extra)).formula if limit.names() else f"{last + extra:.0f}"
            )
    held = _by_cycle(names, nodes, formula, min(most, limits.CYCLES))
    ends = np.flatnonzero(held != 0)
    if not len(held) or (len(ends) and np.isnan(held[ends[0]])):
        return Stop(names.own(_MISSING_RULE))
    cycles = int(ends[0]) + 1 if len(ends) else most
    remark = f'The stopping rule of "{nodes[0].title}" became {cycles:,} cycles, which no longer follow the inputs.'
    return Stop(str(cycles), bool(len(ends)), remark if rule.names() != {"t"} else "")


def _by_cycle(names: Names, nodes: list[Node], formula: str, cycles: int) -> np.ndarray:
    """A formula's value in each cycle of the chain alone. Empty if it has none."""
    top = replace(nodes[0], parent="", cycles=str(cycles))
    definition = replace(names.definition(), nodes=(top, *nodes[1:]))
    if _TRACE in formula:
        shares = workings(new_study("", definition)).trace(top.id)
        if shares is None:
            return np.empty(0)
        # A table may run out before Amua's limit on cycles, and after the rule has ended the chain.
        shares = shares[np.isfinite(shares).all(axis=1) & (np.abs(shares) < 2).all(axis=1)]
        shares = shares[: limits.TABLE_CELLS // (shares.shape[1] + 1)]
        columns = tuple(f"column {position}" for position in range(shares.shape[1] + 1))
        rows = tuple((float(cycle), *row) for cycle, row in enumerate(shares.tolist()))
        definition = definition.with_named(Lookup(_TRACE, columns, rows, between="exact", above="refuse"))
    return workings(new_study("", definition)).by_cycle(formula, top.id)
