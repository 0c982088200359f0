"""The `.sequela` file: versioned JSON with every value, so that new defaults never move a saved answer."""

import json
from dataclasses import asdict, replace
from typing import Any

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, read_bytes, write_atomically
from sequela.base.frozen import FrozenMap
from sequela.base.version import __version__
from sequela.parameters.plain import plain_values
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Values
from sequela.study.building import new_study
from sequela.study.dataset import Dataset
from sequela.study.earlier_analyses import with_earlier_meaning
from sequela.study.examples import example_names, load_example
from sequela.study.kept import Kept
from sequela.study.own.plain import definition_from, plain
from sequela.study.strategy import Strategy
from sequela.study.study import Study

FORMAT = "sequela-study"
FORMAT_VERSION = 2
LIMIT_BYTES = 100 * 2**20
_PARTS = {
    **dict.fromkeys(("title", "example", "comparator", "author_notes"), str),
    **dict.fromkeys(("strategies", "scenarios"), list),
    **dict.fromkeys(("values", "uncertainty", "own_uncertainty", "sources", "analyses", "datasets"), dict),
}
_DAMAGED_REMEDY = "Open a backup, or ask for the file again. It has not been changed."


def write_study(study: Study, path: FilePath) -> None:
    write_atomically(path, _one_entry_a_line(study_document(study)).encode())


def study_document(study: Study) -> dict[str, Any]:
    uncertainty = {key: study.uncertainty_of(key) for key in study.inputs}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "title": study.title,
        "author_notes": study.author_notes,
        "example": study.example,
        "has_older_defaults": study.has_older_defaults,
        "comparator": study.comparator,
        "strategies": [{"name": each.name, "changes": plain_values(each.changes)} for each in study.strategies],
        "scenarios": [{"name": name, "changes": plain_values(each)} for name, each in study.scenarios.items()],
        **({"definition": plain(study.definition)} if study.definition else {}),
        "values": plain_values(study.values),
        "uncertainty": {key: _plain_uncertainty(each) for key, each in uncertainty.items() if each},
        "own_uncertainty": {name: each and _plain_uncertainty(each) for name, each in study.own_uncertainty.items()},
        "sources": dict(study.sources),
        "analyses": {name: study.analysis(name) for name in study.analyses},
        "datasets": {
            name: {"columns": each.columns, "rows": each.array.tolist()} for name, each in study.datasets.items()
        },
        "findings": {name: each.entry() for name, each in study.kept.items()},
    }


def read_study(path: FilePath) -> Study:
    return study_from_bytes(read_bytes(path, LIMIT_BYTES), path)


def study_from_bytes(content: bytes, path: FilePath) -> Study:
    document = _read_document(content, path)
    example = _starting_point(path, document)
    values = {**example.inputs.earlier_values, **document["values"]}
    if missing := [key for key in example.inputs if key not in values]:
        raise _damaged(path, f"it has no value for {', '.join(missing[:5])}")
    try:
        strategies = tuple(_strategy(**entry) for entry in document["strategies"])
        scenarios = [_strategy(**entry) for entry in document["scenarios"]]
        saved = {key: Uncertainty(**fields) for key, fields in document["uncertainty"].items()}
        own = {
            name: None if each is None else Uncertainty(**each) for name, each in document["own_uncertainty"].items()
        }
        analyses = {name: json.dumps({**each}, allow_nan=False) for name, each in document["analyses"].items()}
        datasets = {name: Dataset(**each) for name, each in document["datasets"].items()}
        sources = {key: str.strip(text) for key, text in document["sources"].items()}
        kept = {name: Kept.read(each) for name, each in {**document.get("findings", {})}.items()}
    except (TypeError, ValueError):
        raise _damaged(path, "a part of it is not in the form that Sequela writes") from None
    uncertainty = {**dict.fromkeys(example.inputs), **saved}
    try:
        study = replace(
            example.with_author_notes(document["author_notes"]),
            title=document["title"],
            values=example.inputs.apply(example.values, values)[0],
            strategies=strategies,
            comparator=document["comparator"],
            scenarios=FrozenMap({each.name: example.inputs.standardized(each.changes) for each in scenarios}),
            sources=FrozenMap({example.inputs.find(key).key: text for key, text in sources.items() if text}),
            own_uncertainty=FrozenMap(own),
            has_older_defaults=document.get("has_older_defaults") is True,
            analyses=FrozenMap(analyses),
            datasets=FrozenMap(datasets),
            kept=FrozenMap(kept),
            uncertainty=FrozenMap(
                {key: each for key, each in uncertainty.items() if each != example.inputs.find(key).uncertainty}
            ),
        )
    except InputError as error:
        raise InputError(*(replace(each, place=f"{path}: {each.place}") for each in error.problems)) from None
    return with_earlier_meaning(study) if document["format_version"] == 1 else study


def _starting_point(path: FilePath, document: dict[str, Any]) -> Study:
    """What supplies the model and its inputs: the example, or the user's own definition."""
    example = load_example(document["example"])
    if example.definition is None:
        return example
    try:
        return new_study(example.title, definition_from(document.get("definition")), example.example)
    except InputError as error:
        raise InputError(*(replace(each, place=f"{path}: {each.place}") for each in error.problems)) from None


def _strategy(name: object, changes: object) -> Strategy:
    if not isinstance(name, str) or not isinstance(changes, dict):
        raise TypeError
    return Strategy(name, Values(changes))


def _read_document(content: bytes, path: FilePath) -> dict[str, Any]:
    not_a_study = InputError(Problem(str(path), "it is not a Sequela study", "Choose a .sequela file."))
    try:
        document = json.loads(content, object_pairs_hook=lambda pairs: _without_repeats(path, pairs))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if content and FORMAT.encode() not in content.replace(b"\0", b""):
            raise not_a_study from None
        line = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise _damaged(path, f"it is cut short or garbled{line}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise not_a_study
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise _damaged(path, "it has no format version")
    if version > FORMAT_VERSION:
        fault = f"it was saved by a newer Sequela, in format {version}; this one reads up to {FORMAT_VERSION}"
        raise InputError(Problem(str(path), fault, "Open it in a newer Sequela. It has not been changed."))
    if version == 1:
        _migrate_from_version_1(document)
    for part, kind in _PARTS.items():
        if not isinstance(document.get(part), kind):
            raise _damaged(path, f'its "{part}" is missing')
    if document["example"] not in example_names():
        fault = f'it is based on "{document["example"]}", which this Sequela does not have'
        raise InputError(Problem(str(path), fault, "Open it in a newer Sequela. It has not been changed."))
    return document


def _migrate_from_version_1(document: dict[str, Any]) -> None:
    """Adds the parts that it could lack. Inputs that were added since are supplied by their declarations."""
    document.setdefault("sources", {})
    document.setdefault("author_notes", "")
    document.setdefault("own_uncertainty", {})
    document["has_older_defaults"] = True


def _without_repeats(path: FilePath, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for name, entry in pairs:
        if name in entries:
            raise InputError(Problem(str(path), f'it has "{name}" twice', "Remove one of them."))
        entries[name] = entry
    return entries


def _damaged(path: FilePath, why: str) -> InputError:
    return InputError(Problem(str(path), f"it is damaged: {why}", _DAMAGED_REMEDY))


def _plain_uncertainty(uncertainty: Uncertainty) -> dict[str, object]:
    return {name: value for name, value in asdict(uncertainty).items() if value not in (None, "")}


def _one_entry_a_line(document: dict[str, Any]) -> str:
    """JSON with a line for each input, so that two saved studies can be compared as text."""

    def text(item: object) -> str:
        return json.dumps(item, ensure_ascii=False, allow_nan=False)

    def rows(item: object) -> str:
        """A definition's tables have a line for each row."""
        is_a_table = isinstance(item, list) and item and isinstance(item[0], dict)
        return "[\n" + ",\n".join(f"      {text(row)}" for row in item) + "\n    ]" if is_a_table else text(item)  # type: ignore[attr-defined]

    def part(item: object) -> str:
        if isinstance(item, dict) and item:
            return "{\n" + ",\n".join(f"    {text(key)}: {rows(entry)}" for key, entry in item.items()) + "\n  }"
        if isinstance(item, list):
            return "[\n" + ",\n".join(f"    {text(entry)}" for entry in item) + "\n  ]"
        return text(item)

    return "{\n" + ",\n".join(f"  {text(name)}: {part(item)}" for name, item in document.items()) + "\n}\n"
