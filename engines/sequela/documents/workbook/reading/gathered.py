"""What has been read from a file so far."""

from dataclasses import dataclass, field

from sequela.base.errors import Problem, Problems
from sequela.documents.workbook import layout
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.lines import looks_like_key
from sequela.documents.workbook.record import Record
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Value, Values
from sequela.study.dataset import Dataset
from sequela.study.study import Study
from sequela.tabular.cells import Spot, is_same

UNCERTAINTY: Owner = ("Uncertainty", "")
SOURCE: Owner = ("Source", "")
DATASET = "Data set"


@dataclass
class Gathered:
    study: Study
    """The one that is being imported onto."""
    record: Record | None = None
    title: str | None = None
    author_notes: str | None = None
    values: dict[str, Value] = field(default_factory=dict)
    """Shared, by address. A table is here whole only if its bands, or all of its cells at once, were set."""
    uncertainty: dict[str, Uncertainty | None] = field(default_factory=dict)
    """By key, or by `KEY@STRATEGY` as it was typed."""
    own_values: list[tuple[str, Value, Spot]] = field(default_factory=list)
    """From the rows whose key is `KEY@STRATEGY`."""
    sources: dict[str, str] = field(default_factory=dict)
    """By key; empty where the file has a cell for one, and it is blank."""
    owned_tables: dict[tuple[Owner, str], Table | None] = field(default_factory=dict)
    """None for one that has problems."""
    changes: dict[str, dict[str, Values]] = field(default_factory=dict)
    """Under STRATEGY and SCENARIO, if the file lists them."""
    comparator: str | None = None
    datasets: dict[str, Dataset] = field(default_factory=dict)
    spots: dict[tuple[Owner, str], Spot] = field(default_factory=dict)
    """Where each address was read. An empty address is the name itself."""
    problems: Problems = field(default_factory=Problems)
    notes: list[str] = field(default_factory=list)
    """What the file holds that was not used."""
    list_headings: dict[str, str] = field(default_factory=dict)
    """From `list_columns.list_headings`, for a file that Sequela did not write."""

    def is_key(self, text: str) -> bool:
        """Or a mistyped one, as opposed to a note. A user's own model may have a plain word as a key."""
        return looks_like_key(text) or text.partition("@")[0].partition("[")[0].strip().lower() in self.study.inputs

    def set_value(self, address: str, value: Value, spot: Spot) -> None:
        self.claim((layout.SHARED, address), spot, is_same(self.values.setdefault(address, value), value))

    def claim(self, entry: tuple[Owner, str], spot: Spot, agrees: bool) -> None:
        """Note where something was read. It may be given again only if both agree."""
        first = self.spots.setdefault(entry, spot)
        if not agrees:
            what = f"the {entry[0][0].lower()} of {entry[1]}" if entry[0] in (SOURCE, UNCERTAINTY) else entry[1]
            fault = f"{what} is given a second time, and differently from {first.place}"
            self.problems.append(Problem(spot.place, fault, "Delete one of them, or make them agree.", entry[1]))

    def changes_of(self, kind: str) -> dict[str, Values]:
        """The study's own strategies or scenarios."""
        return changes_by_name(self.study, kind)

    def spelled(self, spot: Spot, known: list[str]) -> str:
        """The name in a cell, as it was exported or as the study has it if only case and spacing differ."""
        text, names = spot.text, [*(self.record.names if self.record else ()), *known]
        if spot.label in (self.record.names if self.record else known):
            return str(spot.label)
        # The title comes first in the record, and a strategy may be named like it.
        return next((name for name in (*names[1:], *names[:1]) if folded(name) == folded(text)), text)


def changes_by_name(study: Study, kind: str) -> dict[str, Values]:
    if kind == layout.STRATEGY:
        return {strategy.name: strategy.changes for strategy in study.strategies}
    return dict(study.scenarios)
