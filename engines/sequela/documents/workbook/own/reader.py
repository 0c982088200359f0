"""Makes a definition of a workbook's sheets, and of the rows that add named numbers to its lists of inputs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, takewhile
from typing import Any

from sequela.base.errors import Problem, Problems, did_you_mean
from sequela.documents.workbook import layout
from sequela.documents.workbook.own import sheets
from sequela.documents.workbook.own.rows import Exact, Read, choice_at, lines_of, number_at, read_rows
from sequela.documents.workbook.own.sheets import ModelSheet, rows_of
from sequela.documents.workbook.reading.lines import Line, find_lines
from sequela.documents.workbook.reading.list_columns import unread_columns
from sequela.parameters.text import folded, tidy
from sequela.results.wording import listed
from sequela.study.own.declaring import UNITS
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Counts, Curve, Formula, JointNormal, Lookup, Node, Number, OutcomeRule, Reward
from sequela.study.own.structure import TABLE_OF
from sequela.study.own.syntax import NAME, names_in
from sequela.tabular.book import Book
from sequela.tabular.cells import Spot
from sequela.tabular.sheet import Sheet, text_of

UNIT = "Unit"
OTHER_HEADINGS = {"source": layout.SOURCE, "label": layout.INPUT, "unit": UNIT}
_SWITCHED_ON = ("yes", "y", "true", "on", "1")


def holds_a_model(book: Book) -> bool:
    return any(lines_of(sheet, sheets.NODES) is not None for sheet in book.sheets)


class DefinitionReader:
    def __init__(self, current: Definition, book: Book, exported: Definition | None) -> None:
        self._current, self._book, self._exported = current, book, exported or current
        self._problems = Problems()
        self.notes: list[str] = []
        self.used: set[Sheet] = set()
        self.places: dict[str, str] = {}
        both = (current, self._exported)
        known = [each for one in both for kind in sheets.SHEETS for row in rows_of(one, kind) for each in row.values()]
        self._exact = Exact(
            [*known, *(x for one in both for block in one.joint for row in block.covariance for x in row)]
        )

    def definition(self) -> Definition:
        current = self._current
        tables: dict[str, Any] = {"nodes": self._nodes(), "joint": self._covariances(), **self._facts()}
        for name, kind, make in (
            ("outcomes", sheets.OUTCOMES, OutcomeRule),
            ("formulas", sheets.FORMULAS, Formula),
            ("curves", sheets.CURVES, _curve),
        ):
            found = self._rows(kind)
            tables[name] = getattr(current, name) if found is None else tuple(make(**each.row) for each in found)
        # An input of the study's may have become a formula, which takes its place.
        taken = {each.name.lower() for each in (*tables["formulas"], *tables["curves"])}
        # Of the study's own inputs, a whole workbook keeps those that its formulas still use.
        texts = [text for _, text in Definition(**{**tables, "joint": ()}).all_formulas()] if not self._problems else []
        used = frozenset().union(*map(names_in, texts))
        is_whole = holds_a_model(self._book)
        own = {key: item for key, item in current.named.items() if key in used or not is_whole}
        declared = {
            key: self._exported.named.get(key, item)
            for key, item in {**self._exported.named, **own}.items()
            if isinstance(self._exported.named.get(key, item), Number | Counts | Lookup) and key not in taken
        }
        self._lookups(declared)
        self._counts(declared)
        self._numbers(declared, taken)
        self._ranges(declared)
        self._problems.raise_any()
        for kind_of_input in (Number, Counts, Lookup):
            tables[TABLE_OF[kind_of_input]] = tuple(each for each in declared.values() if type(each) is kind_of_input)
        return replace(current, **tables)

    def _rows(self, kind: ModelSheet) -> list[Read] | None:
        """None if the workbook has no such sheet. A row that lacks its name is a problem, and is left out."""
        found = [(sheet, lines) for sheet in self._book.sheets if (lines := lines_of(sheet, kind)) is not None]
        if not found:
            return None
        if len(found) > 1:
            fault = f'it has the headings of "{found[0][0].name}" again'
            self._problems.append(Problem(found[1][0].title, fault, "Delete one of the two sheets."))
        self.used |= {sheet for sheet, _ in found}
        if unread := unread_columns(found[0][1], is_exported=False):
            self.notes.append(f"In {found[0][0].title}, these columns were not read: {listed(unread)}.")
        rows = []
        for read in read_rows(found[0][1], kind, self._exact, self._problems):
            needed = {sheets.NODES.title: ["kind"], sheets.REWARDS.title: ["node", "outcome"]}.get(kind.title, ["name"])
            missing = next((name for name in needed if name not in read.row), None)
            if missing is None:
                rows.append(read)
                if kind not in (sheets.NODES, sheets.REWARDS):
                    self.places[f"name:{read.row['name'].lower()}"] = read.spot(kind, "name").place
            elif read.line.content(kind.columns[missing].heading) is None:
                self._refuse(read.spot(kind, missing), "the cell is empty", "Fill it in, or delete the row.")
        return rows

    def _refuse(self, spot: Spot, fault: str, remedy: str) -> None:
        self._problems.append(Problem(spot.place, fault, remedy))

    def _facts(self) -> dict[str, str]:
        facts, known = {}, {folded(label): name for name, label in sheets.FACTS.items()}
        for read in self._rows(sheets.ABOUT) or ():
            if name := known.get(folded(read.row["name"])):
                facts[name] = read.row.get("text", "")
            else:
                remedy = f"Use one of: {'; '.join(sheets.FACTS.values())}."
                self._refuse(read.spot(sheets.ABOUT, "name"), f'"{read.row["name"]}" is not known', remedy)
        return facts

    def _nodes(self) -> tuple[Node, ...]:
        found = self._rows(sheets.NODES)
        nodes = list(self._current.nodes)
        if found is not None:
            stated = {read.row.get("id") for read in found}
            spare = (node_id for number in count(1) if (node_id := f"row{number}") not in stated)
            nodes = [Node(**{**read.row, "id": read.row.get("id") or next(spare)}) for read in found]
            finder = _Finder(nodes)
            for position, (node, read) in enumerate(zip(list(nodes), found, strict=True)):
                self.places[f"node:{node.id}"] = read.spot(sheets.NODES, "name").place
                with self._problems.catching():
                    parent = node.parent and finder.id_of(node.parent, read.spot(sheets.NODES, "parent"))
                    nodes[position] = replace(node, parent=parent)
        return self._with_rewards(nodes)

    def _with_rewards(self, nodes: list[Node]) -> tuple[Node, ...]:
        found, finder = self._rows(sheets.REWARDS), _Finder(nodes)
        rewards = {node.id: list(node.rewards) for node in self._current.nodes} if found is None else {}
        for read in found or ():
            with self._problems.catching():
                node_id = finder.id_of(read.row["node"], read.spot(sheets.REWARDS, "node"))
                if "when" not in read.row and finder.kinds[node_id] == "state":
                    raise read.spot(sheets.REWARDS, "when").refusal(
                        "a state's reward does not say how it is counted",
                        'Under Counted, enter "Per year", for example.',
                    )
                fields = {"amount": "", **{name: each for name, each in read.row.items() if name != "node"}}
                rewards.setdefault(node_id, []).append(Reward(**fields))
        return tuple(replace(node, rewards=tuple(rewards.get(node.id, ()))) for node in nodes)

    def _lookups(self, declared: dict[str, Any]) -> None:
        for read in self._rows(sheets.TABLES) or ():
            fields = dict(read.row)
            name, source, spot = fields["name"], fields.pop("sheet", None), read.spot(sheets.TABLES, "sheet")
            known = declared.get(name.lower())
            if known and (source or not isinstance(known, Lookup)) and name.lower() in self._exported.named:
                self._refuse(spot, f"{name} is already an input", "Edit its cells where they are, or use a new name.")
            elif known and not source:
                declared[name.lower()] = replace(known, **fields)
            else:
                with self._problems.catching():
                    declared[name.lower()] = Lookup(**fields, **self._cells(source or name, spot))

    def _cells(self, name: str, spot: Spot) -> dict[str, Any]:
        sheet = next((each for each in self._book.sheets if folded(each.name) == folded(name)), None)
        if sheet is None:
            hint = did_you_mean(name, [each.name for each in self._book.sheets])
            raise spot.refusal(f'there is no sheet named "{name}"', f"{hint}Name the sheet that holds the table.")
        self.used.add(sheet)
        # Titles and notes above the headings fill only one cell of their rows.
        header, *numbers = [number for number, row in sheet.rows.items() if len(row) > 1] or [0]
        if not numbers or isinstance(next(iter(sheet.rows[header].values())), float):
            raise spot.refusal(f'the sheet "{name}" has no table', "Give it a row of headings, and numbers below.")
        columns = sheet.rows[header]
        numbers = [
            number for number, row in sheet.rows.items() if number > header and (len(row) > 1 or number < numbers[-1])
        ]
        rows = tuple(tuple(number_at(Spot(sheet, row, column)) for column in columns) for row in numbers)
        return {"columns": tuple(map(text_of, columns.values())), "rows": rows}

    def _counts(self, declared: dict[str, Any]) -> None:
        new: dict[str, Counts] = {}
        for read in self._rows(sheets.COUNTS) or ():
            name, spot = read.row["name"], read.spot(sheets.COUNTS, "count")
            if name.lower() in self._exported.named and self._exported is not self._current:
                self._refuse(spot, f"{name} is already an input", "Edit its shares where they are, or use a new name.")
            elif "count" not in read.row:
                self._refuse(spot, "the cell has no count", "Enter one, or 0.")
            else:
                old = new.get(name.lower(), Counts(name))
                labels, counts = (*old.labels, read.row.get("label", "")), (*old.counts, read.row["count"])
                new[name.lower()] = replace(old, labels=labels, counts=counts)
        declared |= new

    def _numbers(self, declared: dict[str, Any], taken: set[str]) -> None:
        """From the ordinary lists. Only a name, label and unit are taken here, and a first value."""
        for line in self._input_lines():
            name = tidy(line.text(layout.KEY))
            known = declared.get(name.lower())
            with self._problems.catching():
                if name.lower() in taken:
                    raise line[layout.KEY].refusal(
                        f"{name} is also a formula or a curve", "Delete one of the two rows."
                    )
                if isinstance(known, Number) or (known is None and line.content(UNIT) is not None):
                    self.places[f"name:{name.lower()}"] = line[layout.KEY].place
                    declared[name.lower()] = self._number(line, name, known)
                elif known is None:
                    remedy = f"{did_you_mean(name, declared)}To add it, give it a Unit, such as probability or cost."
                    raise line[layout.KEY].refusal(f"there is no input named {name}", remedy)

    def _ranges(self, declared: dict[str, Any]) -> None:
        found = self._rows(sheets.RANGES)
        if found is not None:
            declared |= {
                key: replace(each, low=None, high=None) for key, each in declared.items() if isinstance(each, Number)
            }
        for read in found or ():
            if isinstance(item := declared.get(key := read.row["name"].lower()), Number):
                declared[key] = replace(item, low=read.row.get("low"), high=read.row.get("high"))
            else:
                remedy = f"{did_you_mean(key, declared)}Use the key of one."
                self._refuse(read.spot(sheets.RANGES, "name"), f"{read.row['name']} is not a named number", remedy)

    def _input_lines(self) -> Iterator[Line]:
        for sheet in self._book.sheets:
            lines = (
                None
                if sheet in self.used
                else find_lines(sheet, [layout.KEY, layout.VALUE], [UNIT, layout.INPUT], OTHER_HEADINGS)
            )
            for line in lines or ():
                is_named = re.fullmatch(NAME, tidy(line.text(layout.KEY))) and line.content(layout.VALUE) is not None
                if is_named and line.row > line.header_row and UNIT in line.columns:
                    yield line

    def _number(self, line: Line, name: str, known: Number | None) -> Number:
        unit = known.unit if known else "number"
        currencies = (self._current.currency, self._exported.currency)
        if folded(line.text(UNIT)) in map(folded, currencies):
            unit = "cost"
        elif line.content(UNIT) is not None:
            by_label = {folded(each.label): key for key, (each, _) in UNITS.items()}
            unit = by_label.get(folded(line.text(UNIT))) or choice_at(line[UNIT], sheets.UNIT_LABELS)
        label = line.text(layout.INPUT)
        if known and unit == known.unit:
            return known if folded(label) in ("", folded(known.label or known.name)) else replace(known, label=label)
        spot = line[layout.VALUE]
        value = float(folded(spot.text) in _SWITCHED_ON) if unit == "switch" else number_at(spot)
        return replace(known, unit=unit, value=value) if known else Number(name, value, unit, label=label)

    def _covariances(self) -> tuple[JointNormal, ...]:
        corners = [
            Spot(sheet, row, column)
            for sheet in self._book.sheets
            for row, texts in sheet.texts.items()
            for column, text in texts.items()
            if folded(text) == folded(sheets.COVARIANCE)
        ]
        self.used |= {corner.sheet for corner in corners}
        blocks = []
        for corner in corners:
            with self._problems.catching():
                blocks.append(self._block(corner))
        return tuple(block for block in blocks if block.names) if corners else self._current.joint

    def _block(self, corner: Spot) -> JointNormal:
        def at(down: int, across: int) -> Spot:
            return Spot(corner.sheet, corner.row + down, corner.column + across)

        names = list(takewhile(bool, (at(0, across).text for across in count(1))))
        places = range(1, len(names) + 1)
        down = {folded(at(place, 0).text): place for place in places}
        if missing := [name for name in names if folded(name) not in down]:
            raise corner.refusal(f"the matrix has no row for {missing[0]}", "List the same names across and down.")
        rows = [down[folded(name)] for name in names]

        def entry(row: int, column: int) -> float:
            # Either triangle is enough.
            spot, mirror = at(rows[row], column + 1), at(rows[column], row + 1)
            return self._exact.number(
                number_at(mirror if spot.content is None and mirror.content is not None else spot)
            )

        size = range(len(names))
        return JointNormal(tuple(names), tuple(tuple(entry(row, column) for column in size) for row in size))


class _Finder:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.kinds = {node.id: node.kind for node in nodes}
        self._by_word: dict[str, list[Node]] = {}
        for node in nodes:
            self._by_word.setdefault(folded(node.name), []).append(node)
        self._by_word |= {folded(node.id): [node] for node in nodes}

    def id_of(self, text: str, spot: Spot) -> str:
        """By its id, or else by its name."""
        if text in self.kinds:
            return text
        found = self._by_word.get(folded(text), [])
        # Moves are often named after the states that they lead to.
        found = [node for node in found if node.kind != "move"] or found
        if len(found) == 1:
            return found[0].id
        if found:
            raise spot.refusal(
                f'{len(found)} nodes are named "{text}"', "Give the one that is meant an id, and use that."
            )
        raise spot.refusal(
            f'there is no node "{text}"', f"{did_you_mean(text, self._by_word)}Give a node's id or name."
        )


def _curve(**fields: Any) -> Curve:
    parameters = [fields.pop(f"parameter_{number}", "") for number in (1, 2, 3)]
    while parameters and not parameters[-1]:
        parameters.pop()
    return Curve(**fields, parameters=tuple(parameters))
