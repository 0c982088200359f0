"""Reads the fields that a model declares from a user's file, with an account of how."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import InputError, Problem, Problems, in_a_command
from sequela.base.files import FilePath
from sequela.base.frozen import Array
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE, Account
from sequela.tabular.columns import ColumnReader, Levels
from sequela.tabular.fields import Field
from sequela.tabular.finding import find_records
from sequela.tabular.records import Records
from sequela.tabular.visits import note_repeated_people, one_visit
from sequela.tabular.wide import lengthened


@dataclass(frozen=True, eq=False)
class Reading:
    """`reading[KEY]` has a value for each record, which is NaN where it is blank or at fault."""

    records: Records
    account: Account
    fields: Sequence[Field]
    headings: Mapping[str, str]
    """By field, of those that the file has."""
    levels: Mapping[str, Levels]

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, key: str) -> Array:
        """A number in its field's first unit, a category's position among its options, or a text's group."""
        return self.levels[key].values

    def texts(self, key: str) -> list[str]:
        return self.records.texts(self.headings[key]) if key in self.headings else [""] * len(self)

    @cached_property
    def complete(self) -> NDArray[np.bool]:
        """The records that have every required field."""
        return np.isfinite(sum((self[each.key] for each in self.fields if each.is_required), np.zeros(len(self))))

    def faults(self) -> defaultdict[int, list[str]]:
        """By record: each cell that cannot be used, and each required one that is blank."""
        faults = defaultdict(list)
        for field in (each for each in self.fields if each.key in self.headings):
            own = self.levels[field.key].faults
            for record in np.flatnonzero(np.isnan(self[field.key])).tolist() if field.is_required else own:
                faults[record].append(f"{self.headings[field.key]}: {own.get(record, 'it is missing')}")
        return faults

    def note_faults(
        self, faults: Mapping[int, Sequence[str]] | None = None, usable: NDArray[np.bool] | None = None
    ) -> None:
        """Puts them in the account. A reader with checks of its own gives its faults, and the records that it uses."""
        faults, usable = self.faults() if faults is None else faults, self.complete if usable is None else usable
        rows = self.records.row_numbers
        for what, is_kept in (("Left out", False), ("Kept, with a value unknown", True)):
            if records := sorted(record for record in faults if usable[record] == is_kept):
                example = f"in row {rows[records[0]]}, {faults[records[0]][0]}"
                self.account.note_rows(f"{what} ({example})", (rows[record] for record in records))
        if not usable.any():
            fault = f"none of its rows can be used; in row {rows[0]}, {'; '.join(faults[0])}"
            raise self.account.refusal(fault, "Check the columns and their units.")


def read_fields(path: FilePath | None, fields: Sequence[Field], account: Account | None = None) -> Reading:
    """The account brings the user's answers, and takes down how the file was read."""
    account = account or Account()
    records, headings = find_columns(path, fields, account)
    chosen = account.settled
    levels, problems = {}, Problems()
    for field in fields:
        with problems.catching():
            if field.key in headings:
                levels[field.key] = ColumnReader(records, field, headings[field.key], account).read()
            else:
                levels[field.key] = _stand_in(field, chosen[field.key], len(records))
            account.use(field.key, field.label, chosen[field.key], levels[field.key].read_as)
    problems.raise_any()
    note_repeated_people(records, account)
    close(account, records, fields, headings)
    return Reading(records, account, fields, headings, levels)


def unread_columns(records: Records, headings: Mapping[str, str]) -> dict[str, list[str]]:
    """Their texts, by heading."""
    return {each: records.texts(at) for at, each in enumerate(records.header) if each not in headings.values()}


def close(account: Account, records: Records, fields: Sequence[Field], headings: Mapping[str, str]) -> None:
    """Ends an account, with the columns that were not used."""
    # A unit that is given for a column that is absent does no harm.
    absent = tuple(f"{field.key}." for field in fields if field.key not in headings)
    account.answers = {key: answer for key, answer in account.answers.items() if not key.startswith(absent)}
    account.check_answers()
    used = {use.column for use in account.uses.values()}.union(headings.values())
    account.note_columns(heading for heading in records.header if heading not in used)


def find_columns(path: FilePath | None, fields: Sequence[Field], account: Account) -> tuple[Records, dict[str, str]]:
    """With the heading of each field that the file has. A reader that makes out the cells itself must `close`."""
    account.template = account.template or template_of(fields)
    if path is None:
        raise InputError(Problem("Your file", "none is chosen", "Choose a workbook or a CSV file."))
    records = find_records(path, account, lambda header: sum(bool(field.heading_in(header)) for field in fields))
    records = one_visit(records, account)
    present = set(map(folded, records.header))
    unchosen = [each for each in fields if folded(account.answers.get(each.key, "")) not in present]
    lacking = [each for each in unchosen if not each.heading_in(records.header)]
    records = lengthened(records, {each.key: each.across for each in lacking if each.across})
    columns = [Option(heading, heading) for heading in dict.fromkeys(records.header)]
    given = [folded(answer) for key, answer in account.answers.items() if key in (each.key for each in fields)]
    chosen: dict[str, str] = {}
    problems = Problems()
    for field in fields:
        options = [*columns, *(Option(each.key, each.label) for each in field.stand_ins)]
        suggestion = field.heading_in(records.header) or (field.by_content(records) if field.by_content else "")
        # An optional field gives way to one that has its column already, or for which the user chose it.
        is_taken = (folded(suggestion) in given or suggestion in chosen.values()) and not field.shares_column
        if not field.is_required and (not suggestion or is_taken):
            suggestion = NO_COLUMN
        with problems.catching():
            chosen[field.key] = account.ask(field.key, field.label, options, suggestion)
            if not chosen[field.key]:
                remedy = f"Choose its column{in_a_command(f'--column {field.key}=HEADING')}."
                raise account.refusal(f'no heading is known for "{field.label}"', remedy)
    problems.raise_any()
    used: dict[str, Field] = {}
    for field in fields:
        heading = chosen[field.key]
        first = used.setdefault(heading, field)
        if heading in records.header and first is not field and not (first.shares_column and field.shares_column):
            fault = f'"{heading}" is chosen for both "{first.label}" and "{field.label}"'
            problems += account.refusal(fault, "Choose another column for one of them.").problems
    problems.raise_any()
    return records, {key: heading for key, heading in chosen.items() if heading in records.header}


def template_of(fields: Sequence[Field]) -> list[list[str]]:
    def heading(field: Field) -> str:
        name = field.names[0]
        with_unit = f"{name} ({field.units[0].label})" if field.units and field.units[0].label else name
        return with_unit if field.heading_in([with_unit]) else name

    return [list(dict.fromkeys(map(heading, fields)))]


def _stand_in(field: Field, key: str, count: int) -> Levels:
    stand_in = next(each for each in field.stand_ins if each.key == key)
    label = stand_in.label.removeprefix(f"{NOT_IN_FILE.label}: ")
    return Levels(np.full(count, stand_in.value), {}, label[0].lower() + label[1:])
