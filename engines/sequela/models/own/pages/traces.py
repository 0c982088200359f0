"""The workings: totals both ways, rewards by node, and each cycle's shares, moves and rewards."""

from collections.abc import Iterator, Mapping

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.engine.cohort import Course
from sequela.models.own.outcome import OwnOutcome, all_earnings
from sequela.models.own.pages.methods import texts
from sequela.results.columns import STRATEGY, decimals_for
from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.study.own.declaring import distinct_keys
from sequela.study.own.definition import Definition
from sequela.study.own.parts import WHENS


def workings_page(definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> Page:
    tables = _rewards(definition, outcomes), *_cycle_tables(definition, outcomes)
    return Page("Workings", [_totals(definition, outcomes), *_survival_curves(definition, outcomes), *tables])


def _totals(definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> DataTable:
    rows: list[list[Entry]] = []
    for position, rule in enumerate(definition.outcomes):
        rows += [
            [rule.name, name, outcome.named_totals[rule.name], float(outcome.undiscounted[position])]
            for name, outcome in outcomes.items()
        ]
    return DataTable("outcomes", "Outcomes per person", [*texts("Outcome"), STRATEGY, *_both(outcomes)], rows, True)


def _both(outcomes: Mapping[str, OwnOutcome]) -> list[Column]:
    smallest = min(
        (abs(total) for each in outcomes.values() for total in each.named_totals.values() if total), default=1
    )
    decimals = min(decimals_for([smallest], 3, 4), 8)
    return [Column(key, key.capitalize(), decimals=decimals) for key in ("discounted", "undiscounted")]


def _rewards(definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> DataTable:
    sums: dict[tuple[str, str, str, str], list[float]] = {}
    for name, outcome in outcomes.items():
        for earning, reach in all_earnings(outcome):
            key = name, earning.node.id, definition.outcomes[earning.outcome].name, WHENS[earning.reward.when]
            both = sums.setdefault(key, [0.0, 0.0])
            both[0] += reach * float(earning.discounted.sum())
            both[1] += reach * float(earning.amounts.sum())
    rows: list[list[Entry]] = [
        [name, definition.place(node), *words, *both] for (name, node, *words), both in sums.items() if any(both)
    ]
    columns = [STRATEGY, *texts("Node", "Outcome", "Counted"), *_both(outcomes)]
    return DataTable("rewards", "Rewards by node, per person at the start", columns, rows, is_detail=True)


def _survival_curves(definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> Iterator[Curves]:
    series = []
    for name, outcome in outcomes.items():
        for course in [course for course, _ in outcome.courses if course.model.kind == "survival"][:1]:
            states, curves = definition.children(course.model.id), 100 * course.shares[:, :, 0].cumsum(axis=1)
            for position, state in enumerate(states[:-1]):
                is_last = position == len(states) - 2
                label = f"{name}: {'alive' if is_last and states[-1].is_dead else state.name}"
                style = "line" if is_last else "dashed"
                series.append(Series(label, curves[:, position], course.edges, style=style, color_of=name))  # type: ignore[arg-type]
    if series and (years := series[0].x) is not None:
        yield Curves("Survival curves, as the model uses them", "Years from the start", "%", years, tuple(series))


def _cycle_tables(definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> Iterator[DataTable]:
    courses = [(name, course, reach) for name, each in outcomes.items() for course, reach in each.courses]
    keys = distinct_keys([f"cycles {name}" for name, *_ in courses])
    for key, (name, course, reach) in zip(keys, courses, strict=True):
        entering = "" if abs(reach - 1) < 1e-9 else f", for each of the {100 * reach:.4g}% who enter"
        yield _by_cycle(definition, course, key, f"{name}: {course.model.title}, by cycle{entering}")


def _by_cycle(definition: Definition, course: Course, key: str, title: str) -> DataTable:
    """Row 0 is the start. Row k has the shares at the end of cycle k, and the moves and rewards within it."""
    states = [state.name for state in definition.children(course.model.id)]
    series: dict[str, Array] = dict(zip(states, course.shares[:, :, 0].T, strict=True))
    for (source, target), flow in course.flows.items():
        series[f"{states[source]} → {states[target]}"] = np.concatenate([[0], flow])
    for earning in course.earnings:
        node = next((each for each in definition.path(earning.node.id) if each.kind == "state"), earning.node)
        name, rows = (
            definition.outcomes[earning.outcome].name,
            slice(0, 1) if len(earning.edges) == 1 else slice(1, None),
        )
        for label, amounts in ((f"{name}: {node.title}", earning.amounts), (f"{name}, discounted", earning.discounted)):
            series.setdefault(label, np.zeros(len(course.edges)))[rows] += amounts
    labels = sorted(series, key=lambda label: label.endswith(", discounted"))
    columns = [Column("cycle", "Cycle", "plain"), Column("years", "Years", "plain")]
    columns += [Column(label, label, decimals=decimals_for([np.abs(series[label]).max()], 6, 2)) for label in labels]
    table = np.column_stack([np.arange(len(course.edges)), course.edges, *(series[label] for label in labels)])
    return DataTable(key, title, columns, table.tolist(), is_detail=True)
