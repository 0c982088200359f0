"""What a workbook remembers of its export, as JSON on a hidden sheet."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from sequela.documents.workbook.exported import fingerprint, packed
from sequela.documents.workbook.layout import FORMAT_VERSION
from sequela.parameters.table import Table
from sequela.study.study import Study


@dataclass(frozen=True)
class Record:
    format_version: int
    example: str
    names: list[str]
    """The title, strategies and scenarios as they were spelled, so that a change of case is no renaming."""
    sheets: list[str]
    """Those that hold inputs."""
    bands: dict[str, list[int]]
    """They tell a table that has fewer bands from one whose rows were deleted."""
    analyses: dict[str, dict[str, Any]]
    dataset_columns: dict[str, list[str]]
    dataset_rows: dict[str, int]
    added_inputs: list[str] = field(default_factory=list)
    """Those added since format 1 that the writer knew. They tell an older workbook from one whose rows were deleted."""
    findings: list[str] = field(default_factory=list)
    """The analyses whose findings the study kept. A workbook does not hold those, and says so when it is opened."""

    has_older_defaults: bool = True
    """As the study has it. A workbook of format 1 does not say, and has them."""
    exported: str = ""
    """The study as it was, from `exported.packed`."""
    dataset_fingerprints: dict[str, str] = field(default_factory=dict)

    def text(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))


def record_of(study: Study, sheets: list[str]) -> Record:
    tables = {key: value for key, value in study.values.items() if isinstance(value, Table)}
    return Record(
        FORMAT_VERSION,
        study.example,
        [study.title, *study.strategy_names, *study.scenarios],
        sheets,
        {key: list(table.axes[0].starts) for key, table in tables.items() if table.axes[0].is_banded},
        {name: study.analysis(name) for name in study.analyses},
        {name: list(dataset.columns) for name, dataset in study.datasets.items()},
        {name: len(dataset.array) for name, dataset in study.datasets.items()},
        list(study.inputs.earlier_values),
        findings=list(study.kept),
        has_older_defaults=study.has_older_defaults,
        exported=packed(study),
        dataset_fingerprints={name: fingerprint(dataset) for name, dataset in study.datasets.items()},
    )


def checked_record(fields: dict[str, Any]) -> Record:
    """Raises TypeError or ValueError if they are not what `Record.text` writes."""

    def each(items: Any, container: type, kind: type) -> bool:
        return isinstance(items, container) and all(
            type(item) is kind
            for item in (items.values() if isinstance(items, dict) else items)  # type: ignore[attr-defined]
        )

    record = Record(**fields)
    json.dumps(record.analyses, allow_nan=False)
    if not (
        isinstance(record.example, str)
        and isinstance(record.exported, str)
        and isinstance(record.has_older_defaults, bool)
        and each(record.dataset_fingerprints, dict, str)
        and each(record.names, list, str)
        and each(record.sheets, list, str)
        and each(record.added_inputs, list, str)
        and each(record.findings, list, str)
        and each(record.analyses, dict, dict)
        and each(record.bands, dict, list)
        and all(starts and each(starts, list, int) for starts in record.bands.values())
        and each(record.dataset_columns, dict, list)
        and all(each(columns, list, str) for columns in record.dataset_columns.values())
        and each(record.dataset_rows, dict, int)
        and record.dataset_rows.keys() == record.dataset_columns.keys()
    ):
        raise TypeError
    return record
