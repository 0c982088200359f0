"""One-way curves, and two-way maps of the best strategy."""

from collections import Counter
from itertools import groupby

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import COST, NET_BENEFIT, QALYS, Cases, Runner, challengers_of, comparator_of
from sequela.decision.deterministic.ranges import chosen_range, range_notes
from sequela.decision.dials import Dial
from sequela.decision.presenting import axis_title, position_column, position_text
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.results.columns import finite_or_null, icer_entry, money_column
from sequela.results.figures import Curves, HeatMap, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.frontier import Verdict, highest, increment
from sequela.results.wording import listed
from sequela.study.study import Study

IMPOSSIBLE = "Impossible"


def best_position(totals: Array) -> int | None:
    """The first of any that tie; None for an impossible case."""
    return next(iter(highest(totals[:, NET_BENEFIT].tolist())), None)


def best_names(study: Study, cases: Cases) -> list[str | None]:
    positions = map(best_position, cases.totals)
    return [None if position is None else study.strategy_names[position] for position in positions]


def added_benefit(study: Study, cases: Cases) -> Array:
    """Against the comparator, of shape (cases, strategies)."""
    benefit = cases.totals[..., NET_BENEFIT]
    return np.asarray(benefit - benefit[:, [comparator_of(study)]])


def benefit_curves(study: Study, dial: Dial, points: Array, cases: Cases, marks: tuple[Mark, ...] = ()) -> Curves:
    if dial.base is not None and points[0] <= dial.base <= points[-1]:
        marks = (Mark("This study", x=dial.base), *marks)
    series = tuple(map(Series, study.strategy_names, added_benefit(study, cases).T))
    title = f"Incremental net benefit against {study.comparator}"
    return Curves(
        title,
        axis_title(study, dial),
        f"Incremental net benefit ({study.terms.currency} per person)",
        points,
        series,
        marks,
    )


def impossible_notes(cases: Cases) -> list[str]:
    return [
        f"Note: {count} of {len(cases.problems)} points are impossible, and are left blank: {problem}."
        for problem, count in Counter(filter(None, cases.problems)).items()
    ]


def one_way(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    span = chosen_range(study, settings)
    dial, points = span.dial, span.points(settings["points"])
    cases = Runner(study, [dial]).run_all(points[:, np.newaxis], progress, workers)
    best, added, challengers = best_names(study, cases), added_benefit(study, cases), challengers_of(study)
    gains = [
        [
            None
            if problem
            else increment(totals[:, COST].tolist(), totals[:, QALYS].tolist(), place, comparator_of(study))
            for place, _ in challengers
        ]
        for totals, problem in zip(cases.totals, cases.problems, strict=True)
    ]
    first = position_column("value", "Factor" if dial.is_factor else "Value", dial, points)
    benefit_columns = [money_column(name, name, added.ravel()) for _, name in challengers]
    benefit_rows: list[list[Entry]] = [
        [point, *(row[place] for place, _ in challengers), name or IMPOSSIBLE]
        for point, row, name in zip(points, added, best, strict=True)
    ]
    benefits = DataTable(
        "one_way", "Incremental net benefit", [first, *benefit_columns, Column("best", "Best", "text")], benefit_rows
    )
    icer_rows: list[list[Entry]] = [
        [point, *(icer_entry(gain, study.terms) if gain else IMPOSSIBLE for gain in row)]
        for point, row in zip(points, gains, strict=True)
    ]
    icers = DataTable(
        "one_way_icers",
        f"ICER against {study.comparator}",
        [first, *(Column(name, name, "dollars") for _, name in challengers)],
        icer_rows,
    )
    ratios = np.array([[g.icer if g and g.verdict is Verdict.COSTS_MORE else np.nan for g in row] for row in gains])
    series = tuple(Series(name, column) for (_, name), column in zip(challengers, ratios.T, strict=True))
    icer_curves = Curves(
        "ICER, where a strategy costs more and gains more",
        axis_title(study, dial),
        f"{study.terms.currency_title} per {study.terms.unit}",
        points,
        series,
    )
    words = [_stretches(dial, points, best), *range_notes(study, dial), *impossible_notes(cases)]
    pages = [
        Page("One-way net benefit", [*words, benefit_curves(study, dial, points, cases), benefits]),
        Page("One-way ICER", [icer_curves, icers] if np.isfinite(ratios).any() else [icers]),
    ]
    records = [
        {"value": point, "best": name, "strategies": strategy_fields(study, totals)}
        for point, name, totals in zip(points.tolist(), best, cases.totals, strict=True)
    ]
    return Findings(pages, {"input": dial.name, "points": records})


def strategy_fields(study: Study, totals: Array) -> list[dict[str, object]]:
    return [
        {
            "name": name,
            "cost": finite_or_null(row[COST]),
            "qalys": finite_or_null(row[QALYS]),
            "net_monetary_benefit": finite_or_null(row[NET_BENEFIT]),
        }
        for name, row in zip(study.strategy_names, totals, strict=True)
    ]


def _stretches(dial: Dial, points: Array, best: list[str | None]) -> str:
    parts = []
    for name, run in groupby(zip(best, points.tolist(), strict=True), lambda pair: pair[0]):
        texts = [position_text(dial, point) for _, point in run]
        if name is not None:
            parts.append(f"{name} from {texts[0]} to {texts[-1]}" if len(texts) > 1 else f"{name} at {texts[0]}")
    return f"As {dial.label} varies, the best strategy is {listed(parts)}." if parts else "Every point is impossible."


def two_way(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    across, up = chosen_range(study, settings, "x_"), chosen_range(study, settings, "y_")
    if _overlap(across.dial, up.dial):
        raise InputError(Problem(up.dial.parameter.place, "it is on both axes", "Choose two different inputs."))
    x, y = across.points(settings["points"]), up.points(settings["points"])
    grid = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    cases = Runner(study, [across.dial, up.dial]).run_all(grid, progress, workers)
    best = best_names(study, cases)
    winners = [name for name in study.strategy_names if name in best]
    codes = np.array([np.nan if name is None else winners.index(name) for name in best]).reshape(len(x), len(y))
    titles = axis_title(study, across.dial), axis_title(study, up.dial)
    heat = HeatMap("The strategy with the highest net benefit", *titles, "Best strategy", x, y, codes, tuple(winners))
    shares = [f"{name} at {best.count(name) / len(best):.0%}" for name in winners]
    text = (
        f"The best strategy is {listed(shares)} of the points on this map." if shares else "Every point is impossible."
    )
    if across.dial.base is not None and up.dial.base is not None:
        here = (position_text(dial, dial.base or 0) for dial in (across.dial, up.dial))
        text += " This study lies at {} across and {} up.".format(*here)
    added = added_benefit(study, cases)
    columns = [
        position_column("x", titles[0], across.dial, x),
        position_column("y", titles[1], up.dial, y),
        Column("best", "Best", "text"),
        *(money_column(name, f"Incremental net benefit: {name}", added.ravel()) for name in study.strategy_names),
    ]
    rows: list[list[Entry]] = [
        [*point, name or IMPOSSIBLE, *row] for point, name, row in zip(grid, best, added, strict=True)
    ]
    notes = [*range_notes(study, across.dial), *range_notes(study, up.dial), *impossible_notes(cases)]
    page = Page("Two-way map", [text, *notes, heat, DataTable("two_way", "Every point", columns, rows, is_detail=True)])
    fields = {
        "x_input": across.dial.name,
        "y_input": up.dial.name,
        "x": x.tolist(),
        "y": y.tolist(),
        "best": [best[start : start + len(y)] for start in range(0, len(best), len(y))],
    }
    return Findings([page], fields)


def _overlap(first: Dial, second: Dial) -> bool:
    """Whether turning one would undo or distort the other."""
    if first.parameter is not second.parameter or set(first.strategies).isdisjoint(second.strategies):
        return False
    if first.cell is None or second.cell is None:
        return True
    return first.cell[:-1] == second.cell[:-1] if first.parameter.adds_to_one else first.cell == second.cell
