"""Files with a row for each visit, in which those who came more often would count for more."""

import re
from dataclasses import replace

from sequela.tabular.account import Account
from sequela.tabular.records import Records
from sequela.tabular.subsets import chosen_records
from sequela.tabular.vocabulary.words import squeezed

_IDENTIFIER = re.compile(r"(record|patient|person|participant|subject|study|member|pat|pt)?id|mrn|seqn")


def one_visit(records: Records, account: Account) -> Records:
    """REDCap's second column names each row's event, such as the baseline. The user chooses one, or all."""
    if len(records.header) < 2 or squeezed(records.header[1]) not in ("redcapeventname", "eventname"):
        return records
    people = records.texts(0)
    if len(set(people)) == len(people):
        return records
    kept = chosen_records(account, {records.header[1]: records.texts(1)}, people)
    return replace(records, row_numbers=tuple(records.row_numbers[record] for record in kept))


def note_repeated_people(records: Records, account: Account) -> None:
    position = next((at for at, each in enumerate(records.header) if _IDENTIFIER.fullmatch(squeezed(each))), None)
    if position is not None:
        first: dict[str, int] = {}
        rows = zip(records.texts(position), records.row_numbers, strict=True)
        account.note_rows(
            f"Counted as other people, though an earlier row has the same {records.header[position]}",
            (row for person, row in rows if person and first.setdefault(person, row) != row),
        )
