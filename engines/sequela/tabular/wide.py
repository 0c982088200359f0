"""Tables whose headings hold labels, such as "Male 45-64" or "2019", as well as what was measured."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from sequela.parameters.text import folded, tidy
from sequela.tabular.records import Records
from sequela.tabular.sheet import Content
from sequela.tabular.vocabulary.words import is_everyone, is_hispanic, races_in

Recognizer = Callable[[str], object]
"""It gives None for text that is no label of its kind."""
RACE = "race"
VALUE = "Value"
_SEPARATORS = re.compile(r"[\s_,/|:;!()]+|(?<=[a-z])[-.](?=[A-Z\d])|(?<=[A-Za-z]{3})(?=\d)|(?<=[\d+])-(?=[A-Za-z])")
_RACE_FILLERS = re.compile(r"no[nt]|nh|alone|only|or|and|american|alaskan?|native|islander|races?|two|more|than|one|-")
_LONGEST_LABEL_WORDS = 6


def split_heading(heading: str, recognizers: Mapping[str, Recognizer]) -> tuple[dict[str, str], str]:
    """The labels in a heading, by kind, and its other words."""
    words, labels = [word for word in _SEPARATORS.split(tidy(heading)) if word and word != "-"], {}
    for kind, recognize in recognizers.items():
        if kind != RACE and (found := _find(words, recognize)):
            labels[kind] = " ".join(words[found])
            del words[found]
    if RACE in recognizers and races_in(" ".join(words)):
        own = [word for word in words if _is_about_race(word)]
        labels[RACE], words = " ".join(own), [word for word in words if word not in own]
    return labels, " ".join(words)


def _find(words: Sequence[str], recognize: Recognizer) -> slice | None:
    for length in range(min(len(words), _LONGEST_LABEL_WORDS), 0, -1):
        for start in range(len(words) - length + 1):
            text = " ".join(words[start : start + length])
            # The m of "m(x)" is no sex, and the 100 of "per 100,000" is no age.
            is_stray = "per" in words[:start][-2:] or (text.islower() and len(text) == 1 and "x" in words)
            if not is_stray and recognize(text) is not None:
                return slice(start, start + length)
    return None


def _is_about_race(word: str) -> bool:
    return bool(races_in(word) or is_hispanic(word) is not None or _RACE_FILLERS.fullmatch(word.lower()))


@dataclass(frozen=True, eq=False)
class Lengthened(Records):
    """A wide table's records, each repeated for every group of its columns."""

    wide: Records | None = None
    sources: Sequence[Sequence[int | str | None]] = ()
    """For each group and then each heading: a position in the wide table's header, a label, or nothing."""

    def contents(self, column: str | int) -> list[Content]:
        assert self.wide is not None
        cells: list[Content] = []
        for source in (group[self._position(column)] for group in self.sources):
            cells += self.wide.contents(source) if isinstance(source, int) else [source] * len(self.wide)
        return cells

    def place(self, record: int, column: str | int) -> str:
        assert self.wide is not None
        group, record = divmod(record, len(self.wide))
        source = self.sources[group][self._position(column)]
        last = next(each for each in reversed(self.sources[group]) if isinstance(each, int))
        return self.wide.place(record, source if isinstance(source, int) else last)


def lengthened(records: Records, recognizers: Mapping[str, Recognizer]) -> Records:
    """With a column for each kind of label that runs across, headed by that kind. Unchanged if none does."""

    def or_everyone(recognize: Recognizer) -> Recognizer:
        return lambda text: True if is_everyone(text) else recognize(text)

    strict = [split_heading(heading, recognizers)[0] for heading in records.header]
    across = {kind: each for kind, each in recognizers.items() if len({own.get(kind) for own in strict} - {None}) > 1}
    if not across:
        return records
    shared: dict[str, int] = {}
    groups: dict[tuple[str, ...], dict[str, int]] = {}
    names: dict[str, str] = {}
    for position, heading in enumerate(records.header):
        labels, rest = split_heading(heading, across)
        if len(labels) < len(across):
            labels, rest = split_heading(heading, {kind: or_everyone(each) for kind, each in across.items()})
        if len(labels) < len(across):
            shared[heading] = position
        else:
            name = names.setdefault(folded(rest), rest or VALUE)
            groups.setdefault(tuple(labels[kind] for kind in across), {})[name] = position
    if not groups:
        return records
    sources = [[*shared.values(), *labels, *map(own.get, names.values())] for labels, own in groups.items()]
    header = (*shared, *(kind.capitalize() for kind in across), *names.values())
    return Lengthened(records.sheet, header, records.row_numbers * len(groups), (), records.notes, records, sources)
