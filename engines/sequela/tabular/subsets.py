"""Files that hold more than is wanted, such as every state or every year, of which one part must be chosen."""

import re
from collections.abc import Hashable, Mapping, Sequence

from sequela.base.errors import in_a_command
from sequela.parameters.axes import Option
from sequela.parameters.text import folded, read_number
from sequela.tabular.account import ROWS, Account
from sequela.tabular.vocabulary.words import is_everyone, squeezed

EVERY_ROW = "(all)"
_SPLITS_ROWS = re.compile(
    r"(residence)?(state|county|geography|geographicarea|area|region|location|jurisdiction|country|place)(name|desc)?"
    r"|indicator|disease|seriesid|transmissioncategory|race|raceethnicity|education|year|yearofdeath|causeofdeath"
    r"|grp(id|name)?|dr|(redcap)?eventname"
)
_MOST_PARTS = 400


def chosen_records(
    account: Account,
    others: Mapping[str, Sequence[str]],
    cells: Sequence[Hashable],
    preferred: str = "",
    all_means: str = "Every row",
) -> list[int]:
    """`cells` says what each record is about, and `others` holds the texts of the columns that are not read.

    Where such a column tells records about the same thing apart, the user chooses among its entries. The suggestion is
    an entry that holds the word `preferred`, or one such as "All races".
    """
    kept = list(range(len(cells)))
    for heading, texts in sorted(others.items(), key=lambda each: not _SPLITS_ROWS.fullmatch(squeezed(each[0]))):
        entries, key = list(dict.fromkeys(texts[record] for record in kept)), folded(heading) + ROWS
        is_usual = _SPLITS_ROWS.fullmatch(squeezed(heading)) is not None
        if len(entries) == 1 and is_usual and entries[0]:
            account.note(f'Every row has "{entries[0]}" under {heading}.')
        is_doubtful = 1 < len(entries) <= _MOST_PARTS and (is_usual or _splits(texts, cells, kept, entries))
        if not is_doubtful and not account.is_answered(key):
            continue
        likely = [each for each in entries if preferred and preferred in each.casefold()]
        likely = likely or list(filter(is_everyone, entries))
        options = [*(Option(each, each) for each in entries if each), Option(EVERY_ROW, all_means)]
        choice = account.ask(key, f"Rows to read, by {heading}", options, likely[0] if len(likely) == 1 else "")
        if not choice:
            named = [each for each in entries if each]
            command = in_a_command(f'--rows "{heading}={named[0]}", or "{heading}=all"')
            fault = f"it has rows for {', '.join(named[:4])}{' and others' * (len(named) > 4)}"
            raise account.refusal(fault, f"Choose which to read{command}.", f'column "{heading}"')
        before, kept = len(kept), [record for record in kept if choice in (EVERY_ROW, texts[record])]
        account.use(key, "Rows", heading, all_means.lower() if choice == EVERY_ROW else f'only "{choice}"')
        if len(kept) < before:
            account.note(f'Only the rows with "{choice}" under {heading} were read: {len(kept):,} of {before:,}.')
    return kept


def _splits(texts: Sequence[str], cells: Sequence[Hashable], kept: Sequence[int], entries: Sequence[str]) -> bool:
    """Whether most of what is given is given again under other words."""
    distinct = len({cells[record] for record in kept})
    is_words = sum(bool(each) and read_number(each) is None for each in entries) > 1
    return is_words and len({(cells[record], texts[record]) for record in kept}) >= 1.5 * distinct
