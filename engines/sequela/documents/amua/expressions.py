"""Amua's expressions as trees, and its operators and functions in Sequela's formulas."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from sequela.parameters.text import number_text
from sequela.study.own import limits

# A minus sign holds a number, name or call more tightly than ^ does, but not a bracket.
_GRAMMAR = r"""
?start: compared | start LOGIC compared -> operation
?compared: sum | compared COMPARE sum -> operation
?sum: product | sum (PLUS | MINUS) product -> operation
?product: factor | product TIMES factor -> operation
?factor: base | base POWER factor -> operation | bracketed | MINUS bracketed -> negative
?bracketed: brackets | brackets POWER factor -> operation
?brackets: "(" start ")"
?base: atom | MINUS atom -> negative
?atom: NUMBER -> number | TEXT -> text | NAME -> name | RANDOM -> name | "[" items "]" -> matrix
     | NAME "(" items ")" -> call | NAME "[" items "]" -> index
items: start ("," start)*
LOGIC.2: "^|" | "&" | "|"
COMPARE: "==" | "!=" | "<=" | ">=" | "<" | ">"
PLUS: "+"
MINUS: "-"
TIMES: "*" | "/" | "%"
POWER: "^"
RANDOM: "~"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
TEXT: /"[^"]*"|'[^']*'/
NAME: /[^\W\d][\w.]*/
"""
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)
_RANKS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}
_DEEPEST = 250
CONSTANTS = {"e": math.e, "pi": math.pi, "π": math.pi, "inf": 1e300}
_SAME = ("abs", "sqrt", "exp", "log10", "logit", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_TEMPLATES = {
    **{(name, 1): f"{name.upper()}({{0}})" for name in _SAME},
    ("log", 1): "LN({0})",
    ("logb", 2): "(LN({0}) / LN({1}))",
    ("cbrt", 1): "(SIGN({0}) * ABS({0})^(1 / 3))",
    ("floor", 1): "INT({0})",
    ("ceil", 1): "(-INT(-{a}))",
    ("signum", 1): "SIGN({0})",
    ("hypot", 2): "SQRT({a}^2 + {b}^2)",
    ("round", 1): "INT({a} + 0.5)",
    ("round", 2): "(INT({a} * 10^{b} + 0.5) / 10^{b})",
    ("if", 3): "IF({0}, {1}, {2})",
    ("min", 2): "MIN({0}, {1})",
    ("max", 2): "MAX({0}, {1})",
    ("bound", 3): "MIN(MAX({0}, {1}), {2})",
    ("rateToProb", 1): "RATE_TO_PROB({0}, 1)",
    ("rateToProb", 3): "RATE_TO_PROB({0}, {c} / {b})",
    ("probToRate", 1): "PROB_TO_RATE({0})",
    ("probToRate", 3): "PROB_TO_RATE({0}, {b} / {c})",
    ("probRescale", 3): "RESCALE_PROB({0}, {1}, {2})",
    ("logistic", 1): "INV_LOGIT({0})",
    ("probit", 1): "NORM.S.INV({0})",
    ("erf", 1): "(2 * NORM.S.DIST({a} * SQRT(2)) - 1)",
    ("invErf", 1): "(NORM.S.INV(({a} + 1) / 2) / SQRT(2))",
    ("gamma", 1): "GAMMA({0})",
    ("logGamma", 1): "GAMMALN({0})",
    ("fact", 1): "GAMMA({a} + 1)",
    ("choose", 2): "ROUND(EXP(GAMMALN({a} + 1) - GAMMALN({b} + 1) - GAMMALN({a} - {b} + 1)))",
}
_OF_MANY = {"sum": "SUM", "product": "PRODUCT", "mean": "AVERAGE"}
_OPERATIONS = {
    "&": "AND({0}, {1})",
    "|": "OR({0}, {1})",
    "^|": "(NOT({0}) <> NOT({1}))",
    "%": "(SIGN({0}) * MOD(ABS({0}), ABS({1})))",
}


class UnreadableError(Exception):
    """An expression that Amua could not run either."""


class CannotCarryError(Exception):
    """Something that Amua can run and Sequela cannot. It holds the fault."""


@dataclass(frozen=True)
class Tree:
    kind: str
    word: str = ""
    parts: tuple["Tree", ...] = ()
    depth: int = 1

    def names(self) -> set[str]:
        own = {self.word} if self.kind in ("name", "index") else set()
        return own.union(*(part.names() for part in self.parts))


@dataclass(frozen=True)
class Text:
    """A formula, with the rank of its loosest operator."""

    formula: str
    rank: int = ATOM

    def __post_init__(self) -> None:
        if len(self.formula) > limits.FORMULA_CHARACTERS:
            raise CannotCarryError(f"its formula would have over {limits.FORMULA_CHARACTERS:,} characters")

    def within(self, rank: int) -> str:
        return self.formula if self.rank >= rank else f"({self.formula})"


def number(value: float) -> Text:
    if not math.isfinite(value):
        raise CannotCarryError("it has a value that is not a finite number")
    return Text(number_text(value), ATOM if value >= 0 else SUM)


def filled(template: str, arguments: Sequence[Text]) -> Text:
    """{0} is an argument as it is, and {a} is the same in brackets if it needs them. The template is an atom."""
    tight = dict(zip("abcde", (each.within(ATOM) for each in arguments), strict=False))
    return Text(template.format(*(each.formula for each in arguments), **tight))


def operation(operator: str, left: Text, right: Text) -> Text:
    if operator in _OPERATIONS:
        return filled(_OPERATIONS[operator], [left, right])
    if operator == "^":
        return Text(f"{left.within(ATOM)}^{right.within(ATOM)}", POWER)
    rank, sign = _RANKS.get(operator, COMPARISON), {"==": "=", "!=": "<>"}.get(operator, operator)
    return Text(f"{left.within(max(rank, SUM))} {sign} {right.within(rank + 1)}", rank)


def function(name: str, arguments: Sequence[Text]) -> Text:
    listed = ", ".join(each.formula for each in arguments)
    if (name, len(arguments)) in _TEMPLATES:
        return filled(_TEMPLATES[name, len(arguments)], arguments)
    if name in _OF_MANY:
        return Text(f"{_OF_MANY[name]}({listed})")
    if name in ("var", "sd"):
        squares = ", ".join(f"({each.within(SUM)} - AVERAGE({listed}))^2" for each in arguments)
        return Text(f"AVERAGE({squares})" if name == "var" else f"SQRT(AVERAGE({squares}))")
    raise CannotCarryError(f"it uses the function {name} with {len(arguments)} argument{'s' * (len(arguments) > 1)}")


def squeezed(text: str) -> str:
    """Amua drops every space."""
    return re.sub(r"\s", "", text).replace("−", "-")


def parsed(expression: str) -> Tree:
    from lark import UnexpectedInput

    if len(expression) > 10 * limits.FORMULA_CHARACTERS:
        raise CannotCarryError("its expression is too long")
    try:
        tree: Tree = _parser().parse(squeezed(expression))
    except UnexpectedInput:
        if "trace[" in squeezed(expression):
            raise CannotCarryError("it reads a range of the trace") from None
        raise UnreadableError from None
    return tree


def _tree(kind: str, word: str = "", parts: Sequence[Tree] = ()) -> Tree:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > _DEEPEST:
        raise CannotCarryError("its expression is nested too deeply")
    return Tree(kind, str(word), tuple(parts), depth)


class _Builder:
    """lark calls the method of each rule with the rule's parts."""

    def operation(self, parts: list[Any]) -> Tree:
        return _tree("operation", parts[1], parts[::2])

    def negative(self, parts: list[Any]) -> Tree:
        return _tree("negative", "", parts[1:])

    def number(self, parts: list[Any]) -> Tree:
        return _tree("number", parts[0])

    def text(self, parts: list[Any]) -> Tree:
        return _tree("text", parts[0][1:-1])

    def name(self, parts: list[Any]) -> Tree:
        return _tree("name", parts[0])

    def items(self, parts: list[Any]) -> list[Any]:
        return parts

    def matrix(self, parts: list[Any]) -> Tree:
        return _tree("matrix", "", parts[0])

    def call(self, parts: list[Any]) -> Tree:
        return _tree("call", *parts)

    def index(self, parts: list[Any]) -> Tree:
        return _tree("index", *parts)


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder())
