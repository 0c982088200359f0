"""Formulas as text and as trees. Nothing in one is ever executed."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from sequela.study.own import limits

NAME = r"[^\W\d]\w*"
REST = "rest"
CLOCKS = {
    "cycle": "The cycle's number, from 1",
    "time": "Years from entering the model to the start of the cycle",
    "age": "Age in years at the start of the cycle",
    "state_cycle": "The number of this cycle among those spent in the state without a break, from 1",
    "state_time": "Years already spent in the state without a break, at the start of the cycle",
    "cycle_length": "A cycle's length in years",
    "last_cycle": "The number of cycles",
    "discount_costs": "The study's discount rate for costs",
    "discount_outcomes": "The study's discount rate for other outcomes",
}
STATE_CLOCKS = frozenset(("state_cycle", "state_time"))
RESERVED = frozenset((*CLOCKS, REST, "true", "false"))
_GRAMMAR = rf"""
formula: "="? test
sets: set (SEPARATOR set)* SEPARATOR?
set: NAME "=" test
?test: sum | sum COMPARE sum -> chain | sum EQUALS sum -> chain
?sum: product | product (SIGN product)+ -> chain
?product: signed | signed (TIMES signed)+ -> chain
?signed: power | SIGN signed -> sign
?power: percent | percent "^" signed -> power
?percent: atom | atom "%" -> percent
?atom: NUMBER -> number | TEXT -> text | NAME -> name | NAME LABEL -> share | "(" test ")" -> brackets
     | NAME "(" (test (SEPARATOR test)*)? ")" -> call
COMPARE: "<>" | "<=" | ">=" | "<" | ">"
EQUALS: "="
SIGN: "+" | "-"
TIMES: "*" | "/"
SEPARATOR: "," | ";"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
TEXT: /"[^"]*"/
LABEL: /\[[^\[\]]*\]/
NAME: /{NAME}(\.\w+)*/
%ignore /\s+/
"""
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00d7\u00f7\u201c\u201d\u200b\ufeff", '--*/""  ')
_WORDS = re.compile(rf'"[^"]*"|\[[^\[\]]*\]|[0-9.]+[eE][-+]?[0-9]+|(?P<name>{NAME}(\.\w+)*)(?P<call>\s*\()?')


class FormulaError(Exception):
    """A fault and its remedy, raised where the place is not known."""


@dataclass(frozen=True)
class Term:
    kind: str
    """number, text, name, share, call, chain (operators of one rank, from the left), power, negative or brackets."""
    word: str = ""
    """A name in lower case, a function's in capitals, or the text."""
    parts: tuple["Term", ...] = ()
    operators: tuple[str, ...] = ()
    number: float = 0.0
    depth: int = 1

    def walk(self) -> Iterator["Term"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@lru_cache(maxsize=1 << 15)
def parsed(formula: str) -> Term:
    term: Term = _parse(formula, "formula")
    return term


@lru_cache(maxsize=1 << 12)
def parsed_sets(text: str) -> tuple[tuple[str, Term], ...]:
    return tuple(_parse(text, "sets")) if text.strip() else ()


@lru_cache(maxsize=1 << 15)
def is_rest(formula: str) -> bool:
    return formula.strip().removeprefix("=").strip().lower() in (REST, "#")


@lru_cache(maxsize=1 << 15)
def names_in(formula: str) -> frozenset[str]:
    """In lower case, without functions. It also serves for a formula that is unfinished."""
    return frozenset(word["name"].lower() for word in _WORDS.finditer(formula) if word["name"] and not word["call"])


def with_name_changed(formula: str, old: str, new: str) -> str:
    """The rest of the text stays as it was typed, even if it is unfinished."""

    def changed(word: re.Match[str]) -> str:
        return new if word["name"] and not word["call"] and word["name"].lower() == old.lower() else word[0]

    return _WORDS.sub(changed, formula)


def _parse(text: str, start: str) -> Any:
    from lark import UnexpectedInput

    if len(text) > limits.FORMULA_CHARACTERS:
        raise FormulaError(f"it has over {limits.FORMULA_CHARACTERS:,} characters", "Give names to parts of it.")
    if not text.strip():
        raise FormulaError("it is empty", "Enter a number or a formula.")
    text = text.translate(_TYPOGRAPHY)
    try:
        return _parser().parse(text, start)
    except UnexpectedInput as error:
        is_cut_short = getattr(getattr(error, "token", None), "type", "") == "$END"
        raise _unreadable(text, len(text) if is_cut_short else error.pos_in_stream or 0, start) from None


def _unreadable(text: str, position: int, start: str) -> FormulaError:
    if position >= len(text):
        return FormulaError("it ends too soon", "Finish it, and close every bracket.")
    found = text[position]
    remedy = "Check the operators and brackets there."
    if found == "," and text[position - 1 : position].isdigit():
        remedy = "Write numbers with a decimal point, and without separators of thousands."
    elif found in "$£€":
        remedy = "Write amounts without a currency sign."
    elif found in "<>=":
        remedy = "Compare with =, <>, <, <=, > or >=, and join comparisons with AND( ) or OR( )."
    elif start == "sets":
        remedy = "Write it as name = formula, with a semicolon before the next."
    return FormulaError(f'it cannot be read from "{text[position : position + 12]}", character {position + 1}', remedy)


def _term(kind: str, parts: list[Term], word: str = "", operators: tuple[str, ...] = ()) -> Term:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > limits.FORMULA_NESTING:
        raise FormulaError(f"it is nested more than {limits.FORMULA_NESTING} deep", "Give names to parts of it.")
    return Term(kind, word, tuple(parts), operators, depth=depth)


class _Builder:
    """lark calls the method of each rule with the rule's parts."""

    def formula(self, parts: list[Any]) -> Any:
        return parts[0]

    def sets(self, parts: list[Any]) -> list[Any]:
        return parts[::2]

    def set(self, parts: list[Any]) -> tuple[str, Term]:
        return parts[0].lower(), parts[1]

    def number(self, parts: list[Any]) -> Term:
        if not math.isfinite(number := float(parts[0])):
            raise FormulaError(f"{parts[0][:20]} is too large a number", "Enter a smaller one.")
        return Term("number", number=number)

    def text(self, parts: list[Any]) -> Term:
        return Term("text", parts[0][1:-1])

    def name(self, parts: list[Any]) -> Term:
        word = parts[0].lower()
        return Term("number", number=float(word == "true")) if word in ("true", "false") else Term("name", word)

    def share(self, parts: list[Any]) -> Term:
        return _term("share", [Term("text", parts[1][1:-1].strip().strip('"'))], parts[0].lower())

    def brackets(self, parts: list[Any]) -> Term:
        return _term("brackets", parts)

    def chain(self, parts: list[Any]) -> Term:
        return _term("chain", parts[::2], operators=tuple(map(str, parts[1::2])))

    def percent(self, parts: list[Any]) -> Term:
        return _term("chain", [parts[0], Term("number", number=100.0)], operators=("/",))

    def sign(self, parts: list[Any]) -> Any:
        if parts[0] == "+":
            return parts[1]
        if parts[1].kind == "power":
            raise FormulaError("programs disagree on what -a^b means", "Write -(a^b) or (-a)^b.")
        return _term("negative", parts[1:])

    def power(self, parts: list[Any]) -> Term:
        if parts[1].kind == "power":
            raise FormulaError("programs disagree on what a^b^c means", "Write (a^b)^c or a^(b^c).")
        return _term("power", parts)

    def call(self, parts: list[Any]) -> Term:
        if len({str(separator) for separator in parts[2::2]}) > 1:
            remedy = "Use one or the other, and write numbers with a decimal point."
            raise FormulaError(f"{parts[0]} has both commas and semicolons between its arguments", remedy)
        return _term("call", parts[1::2], parts[0].upper())


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, start=["formula", "sets"], parser="lalr", transformer=_Builder(), maybe_placeholders=False)
