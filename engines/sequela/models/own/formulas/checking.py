"""Faults that a formula has whatever the inputs are."""

from sequela.base.errors import did_you_mean
from sequela.models.own.formulas.functions import FUNCTIONS
from sequela.models.own.formulas.scope import position_of
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Counts, Curve, Formula, Lookup, Number
from sequela.study.own.syntax import CLOCKS, REST, FormulaError, Term, parsed, parsed_sets

_AMBIGUOUS = {"LOG": "Write LN for the natural logarithm, or LOG10. "}


def check(definition: Definition, formula: str) -> None:
    _check(definition, parsed(formula))


def check_sets(definition: Definition, sets: str) -> None:
    for name, term in parsed_sets(sets):
        if not isinstance(definition.named.get(name), Number | Formula):
            raise _unknown(definition, name, "a named number or formula")
        _check(definition, term)


def check_names(definition: Definition, term: Term, kind: type[Lookup | Curve]) -> None:
    if term.kind != "name" or not isinstance(definition.named.get(term.word), kind):
        raise _unknown(definition, term.word or "what is given", "a table" if kind is Lookup else "a curve")


def _check(definition: Definition, term: Term) -> None:
    item, parts = definition.named.get(term.word), term.parts
    if term.kind == "text":
        raise FormulaError(f'"{term.word[:30]}" is text', "Use quotes only for the name of a table's column.")
    if term.kind == "share":
        if not isinstance(item, Counts):
            raise _unknown(definition, term.word, "a row of counts")
        position_of(parts[0].word, item.labels, item.name)
        return
    if term.kind == "name":
        if term.word == REST:
            raise FormulaError('"rest" is part of a formula', "Use it alone, as a branch's whole probability.")
        if isinstance(item, Counts):
            raise FormulaError(f"{item.name} is a whole row", f"Name one share, as in {item.name}[{item.labels[0]}].")
        if isinstance(item, Lookup):
            raise FormulaError(f"{item.name} is a table", f"Read it as in LOOKUP({item.name}, age).")
        if item is None and term.word not in CLOCKS:
            raise _unknown(definition, term.word, "")
    for part in _checked_call(definition, term) if term.kind == "call" else parts:
        _check(definition, part)


def _checked_call(definition: Definition, term: Term) -> tuple[Term, ...]:
    """Gives the arguments that must be numbers."""
    function, parts = FUNCTIONS.get(term.word), term.parts
    if function is None:
        remedy = _AMBIGUOUS.get(term.word) or did_you_mean(term.word, FUNCTIONS)
        if isinstance(table := definition.named.get(term.word.lower()), Lookup):
            remedy = f"Read a table as in LOOKUP({table.name}, age). "
        raise FormulaError(f"there is no function {term.word}", f"{remedy}The manual lists the functions.")
    if len(parts) not in function.counts or (term.word == "IFS" and len(parts) % 2):
        fault = f"{term.word} is given {len(parts)} argument{'s' * (len(parts) != 1)}"
        raise FormulaError(fault, f"Write it as {term.word}({function.arguments}).")
    if function.apply is not None:
        return parts
    check_names(definition, parts[0], Lookup if term.word == "LOOKUP" else Curve)
    if isinstance(table := definition.named[parts[0].word], Lookup):
        if len(parts) == 2 and len(table.columns) > 2:
            raise FormulaError(f"{table.name} has several columns", f'Name one, such as "{table.columns[1]}".')
        if parts[-1].kind == "text" and len(parts) == 3:
            position_of(parts[2].word, table.columns[1:], table.name)
            return parts[1:2]
    return parts[1:]


def _unknown(definition: Definition, name: str, wanted: str) -> FormulaError:
    if wanted and name in (*definition.named, *CLOCKS, "what is given"):
        return FormulaError(f"{name} is not {wanted}", f"Name {wanted}.")
    known = [*(item.name for item in definition.named.values()), *CLOCKS]
    return FormulaError(f"nothing is named {name}", f"{did_you_mean(name, known)}Define it, or correct the name.")
