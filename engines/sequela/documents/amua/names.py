"""Makes inputs and named formulas of Amua's parameters, variables and tables, and translates what uses them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from sequela.base.errors import InputError
from sequela.documents.amua import distributions, file
from sequela.documents.amua.expressions import (
    ATOM,
    CONSTANTS,
    SUM,
    CannotCarryError,
    Text,
    Tree,
    UnreadableError,
    filled,
    function,
    number,
    operation,
    parsed,
    squeezed,
)
from sequela.documents.amua.tables import SOURCE, lookup_of, matrix_table, rows_of
from sequela.study.building import new_study, workings
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Counts, Formula, JointNormal, Lookup, Named, Number
from sequela.study.own.structure import TABLE_OF
from sequela.study.own.syntax import RESERVED, names_in

_MATRIX_ALGEBRA = "it uses matrix algebra"
Trace = Callable[[Text, Tree], Text]


class Names:
    def __init__(self, root: Element) -> None:
        self.elements = {
            squeezed(file.text(each, "name")): each
            for tag in ("Parameter", "Variable", "Table")
            for each in root.findall(tag)
        }
        self.items: dict[str, Named] = {}
        """By Sequela's name, in lower case."""
        self.joint: list[JointNormal] = []
        self.remarks: list[str] = []
        self._own: dict[str, str] = {}
        self._done: dict[str, CannotCarryError | None] = {}
        self._open: list[str] = []
        self._draws: dict[str, list[str]] = {}
        for name in ("t", *self.elements):
            self.own(name)

    def own(self, name: str) -> str:
        """Amua tells capitals from small letters, and has other reserved words."""
        if name not in self._own:
            stem = re.sub(r"\W", "_", name)[:80]
            candidate, taken = stem if stem[:1].isalpha() else f"x{stem}", {each.lower() for each in self._own.values()}
            while candidate.lower() in taken or candidate.lower() in RESERVED:
                candidate += "_"
            self._own[name] = candidate
        return self._own[name]

    def definition(self, needed: Sequence[str] | None = None) -> Definition:
        """In the file's order. With some formulas, it has only what they need."""
        keys = [name.lower() for name in self._own.values() if name.lower() in self.items]
        if needed is not None:
            keys = sorted(self._used_by(needed))
        tables = {
            table: tuple(self.items[key] for key in keys if type(self.items[key]) is kind)
            for kind, table in TABLE_OF.items()
        }
        return Definition(**tables, joint=tuple(self.joint) if needed is None else ())  # type: ignore[arg-type]

    def _used_by(self, formulas: Sequence[str]) -> set[str]:
        used: set[str] = set()
        waiting = list(formulas)
        while waiting:
            for key in (names_in(waiting.pop()) & self.items.keys()) - used:
                used.add(key)
                waiting += [item.formula] if isinstance(item := self.items[key], Formula) else []
        return used

    def convert_the_rest(self) -> None:
        """What nothing uses is no reason to refuse the model."""
        for name in self.elements:
            try:
                self._convert(name)
            except CannotCarryError as error:
                self.remarks.append(f"{name} is unused in the Amua model, and was left out: {error}.")

    def formula(self, expression: str, trace: Trace | None = None) -> str:
        """One that Amua could not read is kept behind a question mark, as a problem to be mended."""
        try:
            return self.text(parsed(expression), trace=trace).formula if expression.strip() else ""
        except UnreadableError:
            return f"? {expression.strip()}"

    def variables_behind(self, tree: Tree) -> set[str]:
        """The variables that it uses, directly or not, and t if it uses that."""
        found: set[str] = set()
        waiting = tree.names()
        while waiting:
            name = waiting.pop()
            if name not in found and (name == "t" or self.is_variable(name)):
                found.add(name)
                with suppress(UnreadableError, KeyError):
                    waiting |= parsed(file.text(self.elements[name], "expression")).names()
        return found

    def is_variable(self, name: str) -> bool:
        return name in self.elements and self.elements[name].tag == "Variable"

    def constant(self, tree: Tree) -> float:
        """At the base case."""
        if tree.kind == "number":
            return float(number(float(tree.word)).formula)
        if self.variables_behind(tree):
            raise CannotCarryError("it uses a variable where Sequela needs a fixed number")
        formula = self.text(tree).formula
        try:
            value = workings(new_study("", self.definition([formula]))).value(formula).number
        except InputError:
            value = None
        if value is None:
            raise CannotCarryError(f"{formula[:60]} has no value")
        return value

    def text(self, tree: Tree, owner: str = "", trace: Trace | None = None) -> Text:
        """`owner` is the parameter whose expression this is. Only there does Amua draw from a distribution."""

        def parts(trees: Sequence[Tree]) -> list[Text]:
            return [self.text(each, owner, trace) for each in trees]

        match tree.kind:
            case "number":
                return number(float(tree.word))
            case "negative":
                return Text(f"-{parts(tree.parts)[0].within(ATOM)}", SUM)
            case "operation":
                return operation(tree.word, *parts(tree.parts))
            case "name":
                return self._name(tree.word)
            case "index" if len(tree.parts) == 2 and tree.word == "trace":
                if trace is None:
                    raise CannotCarryError("it reads the trace outside a stopping rule")
                return trace(parts(tree.parts[:1])[0], tree.parts[1])
            case "index" if len(tree.parts) == 2 and tree.word in self.elements:
                return self._cell(tree, parts)
            case "call" if tree.parts[-1].kind == "name" and tree.parts[-1].word in distributions.WANTED:
                return self._distribution(tree, owner, parts)
            case "call" if tree.word == "quantile" and len(tree.parts) > 2:
                return self._quantile(tree)
            case "call":
                return function(tree.word, parts(tree.parts))
            case "matrix":
                raise CannotCarryError(_MATRIX_ALGEBRA)
        raise UnreadableError

    def _quantile(self, tree: Tree) -> Text:
        # Only the median is the same by every definition.
        if self.constant(tree.parts[0]) != 0.5 or any(part.names() for part in tree.parts):
            raise CannotCarryError("it uses the function quantile")
        return number(float(np.median([self.constant(part) for part in tree.parts[1:]])))

    def _name(self, name: str) -> Text:
        if name in CONSTANTS and name not in self.elements:
            return number(CONSTANTS[name])
        if name == "t":
            notes = "Amua's clock, which is 0 in the first cycle."
            self._add(Formula(self.own(name), "ROUND(time / cycle_length)", notes))
        elif name in self.elements:
            self._convert(name)
            if name not in self._open and not isinstance(self.items.get(self.own(name).lower()), Number | Formula):
                raise CannotCarryError(f"{_MATRIX_ALGEBRA} on {name}")
        return Text(self.own(name))

    def _cell(self, tree: Tree, parts: Callable[[Sequence[Tree]], list[Text]]) -> Text:
        self._convert(tree.word)
        element, (row, column) = self.elements[tree.word], tree.parts
        item = self.items.get(self.own(tree.word).lower())
        if isinstance(item, Lookup):
            headers = [squeezed(each) for each in file.texts(element, "headers")]
            is_matrix = file.text(element, "type") != "Lookup"
            if column.kind == "text" and column.word not in headers:
                raise UnreadableError
            which = number(headers.index(column.word)) if column.kind == "text" else parts([column])[0]
            if which.formula.isdecimal() and 1 <= (position := int(which.formula) + is_matrix) < len(item.columns):
                last = f', "{item.columns[position]}"' * (len(item.columns) > 2)
            else:
                last = f", {which.within(SUM)}{' + 1' * is_matrix}"
            return Text(f"LOOKUP({item.name}, {parts([row])[0].formula}{last})")
        options = (
            [f"{item.name}[{label}]" for label in item.labels]
            if isinstance(item, Counts)
            else self._draws.get(tree.word)
        )
        if not options:
            raise CannotCarryError(f"it takes a cell of {tree.word}, which is no table")
        along, across = (column, row) if isinstance(item, Counts) else (row, column)
        position_text = parts([along])[0]
        if self.constant(across) != 0:
            raise UnreadableError
        if position_text.formula.isdecimal() and int(position_text.formula) < len(options):
            return Text(options[int(position_text.formula)])
        return Text(f"CHOOSE({position_text.within(SUM)} + 1, {', '.join(options)})")

    def _distribution(self, tree: Tree, owner: str, parts: Callable[[Sequence[Tree]], list[Text]]) -> Text:
        *arguments, last = tree.parts
        wanted = "E" if last.word == "~" else last.word
        if owner and last.word == "~":
            drawn = self._drawn(self.own(f"{owner} draw {len(self._own)}"), owner, tree)
            return Text(self._add(replace(drawn, label=f"{owner}: its {tree.word}")).name)
        if template := distributions.FORMULAS.get((tree.word, wanted, len(arguments))):
            return filled(template, parts(arguments))
        if any(each.names() for each in arguments):
            self.remarks.append(f"A value of {tree.word} became a fixed number, and no longer follows its arguments.")
        return number(self._value(tree.word, wanted, arguments))

    def _value(self, name: str, wanted: str, arguments: Sequence[Tree]) -> float:
        if name == "Cat" and wanted == "E" and len(arguments) == 1:
            chances = self._matrix(arguments[0])[0]
            return float(np.floor(np.dot(chances, range(len(chances))) + 0.5))
        numbers = [self.constant(each) for each in arguments]
        if name in self.elements and file.text(self.elements[name], "type") == "Distribution":
            rows = rows_of(self.elements[name])
            if not numbers or not rows or numbers[-1] not in range(1, len(rows[0])):
                raise UnreadableError
            values = [row[int(numbers[-1])] for row in rows]
            return distributions.of_listed([row[0] for row in rows], values, wanted, numbers[0])
        return distributions.value_of(name, wanted, numbers)

    def _drawn(self, name: str, owner: str, tree: Tree) -> Number:
        arguments = tree.parts[:-1]
        numbers = [self.constant(each) for each in arguments if each.kind != "matrix"]
        uncertainty = distributions.uncertainty_of(tree.word, numbers)
        if uncertainty is None:
            self.remarks.append(f"{owner} is held at its mean, since Sequela does not draw from {tree.word}.")
            return Number(name, float(number(self._value(tree.word, "E", arguments)).formula), source=SOURCE)
        try:
            uncertainty.check(owner)
        except InputError as error:
            raise CannotCarryError(f"in its {tree.word}, {error.problems[0].fault}") from None
        if used := sorted(set().union(*(each.names() for each in arguments)) - set(CONSTANTS)):
            self.remarks.append(f"The distribution of {owner} was worked out once, and no longer follows {used[0]}.")
        return Number(name, uncertainty.moments[0], source=SOURCE, uncertainty=uncertainty)

    def _add(self, item: Named) -> Named:
        self.items[item.name.lower()] = item
        return item

    def _convert(self, name: str) -> None:
        if name not in self._done and name not in self._open:
            self._open.append(name)
            try:
                element = self.elements[name]
                if element.tag != "Table":
                    self._expression(name, element)
                elif table := lookup_of(self.own(name), element):
                    self._add(table)
                self._done[name] = None
            except CannotCarryError as error:
                self._done[name] = error
            finally:
                self._open.pop()
        if error_of_it := self._done.get(name):
            raise CannotCarryError(f"in {name}, {error_of_it}")

    def _expression(self, name: str, element: Element) -> None:
        own, expression, notes = self.own(name), file.text(element, "expression"), file.text(element, "notes")
        try:
            tree = parsed(expression)
            is_drawn = element.tag == "Parameter" and tree.kind == "call" and tree.parts[-1].word == "~"
            if tree.kind == "matrix" or (is_drawn and tree.word in ("Dir", "MvNorm")):
                self._of_matrices(name, tree, notes)
            elif is_drawn:
                self._add(_with_range(replace(self._drawn(own, name, tree), notes=notes), element))
            elif tree.names() <= set(CONSTANTS):
                is_plain = re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", squeezed(expression))
                value = float(number(float(is_plain[0])).formula) if is_plain else self.constant(tree)
                notes = notes if is_plain else f"In Amua: {expression}. {notes}".strip()
                self._add(_with_range(Number(own, value, source=SOURCE, notes=notes), element))
            else:
                self._add(Formula(own, self.text(tree, name if element.tag == "Parameter" else "").formula, notes))
        except UnreadableError:
            self._add(Formula(own, f"? {expression}", notes))

    def _matrix(self, tree: Tree) -> list[list[float]]:
        if tree.kind == "name" and (element := self.elements.get(tree.word)) is not None:
            if element.tag == "Table":
                return [list(row) for row in rows_of(element)]
            tree = parsed(file.text(element, "expression"))
        rows = tree.parts if tree.parts and all(part.kind == "matrix" for part in tree.parts) else (tree,)
        if tree.kind != "matrix" or len({len(row.parts) for row in rows}) > 1:
            raise CannotCarryError(_MATRIX_ALGEBRA)
        return [[self.constant(each) for each in row.parts] for row in rows]

    def _of_matrices(self, name: str, tree: Tree, notes: str) -> None:
        own = self.own(name)
        if tree.kind == "matrix":
            if tree.names() - set(CONSTANTS):
                raise CannotCarryError("it is a matrix of expressions")
            self._add(matrix_table(own, self._matrix(tree), notes))
        elif tree.word == "Dir":
            counts = tuple(self._matrix(tree.parts[0])[0])
            self._add(Counts(own, tuple(map(str, range(len(counts)))), counts, source=SOURCE, notes=notes))
        elif len(tree.parts) == 3:
            means, covariance = (self._matrix(each) for each in tree.parts[:2])
            self._draws[name] = [self.own(f"{name} {position}") for position in range(len(means))]
            for each, row in zip(self._draws[name], means, strict=True):
                self._add(Number(each, row[0], source=SOURCE, notes=notes))
            self.joint.append(JointNormal(tuple(self._draws[name]), tuple(map(tuple, covariance))))
        else:
            raise UnreadableError


def _with_range(item: Number, parameter: Element) -> Number:
    with suppress(file.DamagedError):
        low, high = (file.number_in(file.text(parameter, tag), tag) for tag in ("sensMin", "sensMax"))
        return replace(item, low=low, high=high) if low < high else item
    return item
