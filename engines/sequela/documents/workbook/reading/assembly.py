"""Makes the new study from what was read, and says what the file did not cover."""

import json
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.owned import own_uncertainty, scenarios_among, strategies_with_own_values
from sequela.parameters.address import split_address
from sequela.parameters.table import Table
from sequela.study.earlier_analyses import with_earlier_meaning
from sequela.study.examples import load_example
from sequela.study.study import Study

_MOST_NAMED = 6


def assembled(gathered: Gathered) -> Study:
    """Raises every problem that was met, and any that lie between the cells."""
    problems = gathered.problems
    try:
        study = _new_study(gathered)
    except InputError as error:
        # After other problems, one that cannot be placed may be no more than their echo.
        faulty = {split_address(problem.address)[0] for problem in problems}
        placed = [(problem, _placed(gathered, problem)) for problem in error.problems]
        had_problems = bool(problems)
        problems += [new for old, new in placed if not had_problems or (new != old and old.address not in faulty)]
    problems.raise_any()
    return study


def _new_study(gathered: Gathered) -> Study:
    study, record = gathered.study, gathered.record
    has_other_defaults = record and record.example != study.example and study.definition is None
    inputs = load_example(record.example).inputs if record and has_other_defaults else study.inputs
    uncertainty = {key: gathered.uncertainty.get(key, study.uncertainty_of(key)) for key in inputs}
    strategies = gathered.changes.get(layout.STRATEGY, gathered.changes_of(layout.STRATEGY))
    analyses, datasets = dict(study.analyses), {**study.datasets, **gathered.datasets}
    if record:
        analyses = {
            name: analyses[name] if name in analyses and study.analysis(name) == settings else json.dumps(settings)
            for name, settings in record.analyses.items()
        }
        datasets = {name: datasets[name] for name in record.dataset_columns if name in datasets}
    # Distributions that the study spells out stay so, even where they equal the declaration's.
    spelled_out = {
        key for key, each in study.uncertainty.items() if uncertainty[key] == each and inputs is study.inputs
    }
    new = replace(
        study if gathered.author_notes is None else study.with_author_notes(gathered.author_notes),
        title=study.title if gathered.title is None else gathered.title,
        example=record.example if record else study.example,
        inputs=inputs,
        values=inputs.apply(study.values, gathered.values)[0],
        strategies=strategies_with_own_values(gathered, strategies),
        comparator=gathered.comparator or study.comparator,
        uncertainty=FrozenMap(
            {key: each for key, each in uncertainty.items() if each != inputs[key].uncertainty or key in spelled_out}
        ),
        sources=FrozenMap({key: text for key, text in {**study.sources, **gathered.sources}.items() if text}),
        own_uncertainty=own_uncertainty(gathered, list(strategies)),
        scenarios=scenarios_among(gathered, list(strategies)),
        analyses=FrozenMap(analyses),
        datasets=FrozenMap(datasets),
    )
    return with_earlier_meaning(new) if record and record.format_version == 1 else new


def _placed(gathered: Gathered, problem: Problem) -> Problem:
    key = split_address(problem.address)[0]
    owners = [(layout.STRATEGY, problem.strategy)] * bool(problem.strategy) + [layout.SHARED]
    for owner in owners:
        within = [spot for (whose, at), spot in gathered.spots.items() if whose == owner and at.startswith(f"{key}[")]
        spots = [gathered.spots.get((owner, problem.address)), gathered.spots.get((owner, key)), *within]
        if spot := next(filter(None, spots), None):
            return replace(problem, place=f"{spot.place}, {problem.place}")
    return problem


def left_alone(gathered: Gathered, study: Study, later: Collection[str] = ()) -> list[str]:
    """In words, for a list under "Left alone". The `later` inputs did not exist when the file was written."""
    cells = Counter(split_address(address)[0] for address in gathered.values if "[" in address)
    absent: dict[str, list[str]] = {}
    partial = []
    for key, parameter in study.inputs.items():
        value = study.values[key]
        if key not in gathered.values and key not in cells and key not in later:
            absent.setdefault(parameter.tab, []).append(key)
        elif isinstance(value, Table) and 0 < cells[key] < value.array.size:
            partial.append(f"{value.array.size - cells[key]} of the {value.array.size} cells of {parameter.place}")
    counts = Counter(parameter.tab for parameter in study.inputs.values())
    lines = [
        f"Every input under {tab}" if len(keys) == counts[tab] else f"Under {tab}: {_named(keys)}"
        for tab, keys in absent.items()
    ]
    uncertain = [key for key in study.inputs if study.uncertainty_of(key) and key not in gathered.uncertainty]
    unexplained = [key for key in uncertain if key in gathered.values or key in cells]
    unsourced = [key for key in study.sources if key not in gathered.sources]
    record = gathered.record
    parts = {
        "the title": gathered.title is None,
        "the author's notes": gathered.author_notes is None and study.author_notes,
        "the strategies": layout.STRATEGY not in gathered.changes and not gathered.own_values,
        "the scenarios": layout.SCENARIO not in gathered.changes and study.scenarios,
        "the distributions": uncertain and not gathered.uncertainty,
        f"the distributions of {_named(unexplained)}": unexplained and gathered.uncertainty,
        f"the sources of {_named(unsourced)}": unsourced,
        "the analyses' settings": record is None and study.analyses,
        **{
            f'the data set "{name}"': name not in gathered.datasets
            for name in (record.dataset_columns if record else study.datasets)
        },
    }
    others = "; ".join(part for part, is_absent in parts.items() if is_absent)
    return [*lines, *partial, *([others[0].upper() + others[1:]] if others else [])]


def _named(keys: list[str]) -> str:
    rest = f" and {len(keys) - _MOST_NAMED} more" if len(keys) > _MOST_NAMED else ""
    return ", ".join(keys[:_MOST_NAMED]) + rest
