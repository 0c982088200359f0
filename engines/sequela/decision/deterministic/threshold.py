"""The values of an input at which a strategy stops being cost-effective, or another becomes the best."""

import math
from dataclasses import asdict, dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import COST, NET_BENEFIT, Runner, challengers_of, comparator_of
from sequela.decision.deterministic.ranges import Range, chosen_range, range_notes, usual_limits
from sequela.decision.deterministic.sweeps import benefit_curves, best_position
from sequela.decision.deterministic.threshold_error import chance_limits, limits_text
from sequela.decision.dials import ImpossibleError
from sequela.decision.presenting import chance_caution, position_column, position_text, scaled_text
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.parameters.declaration import Kind
from sequela.results.columns import short
from sequela.results.figures import Curves, Mark
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.study import Study

EVEN_POINTS = 13
WIDENING = 2.5
_AS_GOOD_AS_UNLIMITED = 1e13


@dataclass(frozen=True)
class Threshold:
    value: float
    """For a whole number, the first at which `above` is the better."""
    below: str
    above: str
    """The better of the two strategies on either side."""
    changes_best: bool
    """Whether they are also the best of all there."""


class _Search:
    def __init__(self, study: Study, span: Range, progress: Progress) -> None:
        self._names, self._progress = study.strategy_names, progress
        self._whole = span.dial.parameter.kind is Kind.INTEGER
        self.runner = Runner(study, [span.dial])
        self._noise = 1e-11 * np.abs(self.runner.base[:, [NET_BENEFIT, COST]]).max()
        self._totals = cache(self._run)

    def _run(self, position: float) -> Array:
        self._progress.stop_if_cancelled()
        cases = self.runner.run(np.array([[position]]))
        if cases.problems[0]:
            raise ImpossibleError(cases.problems[0])
        return np.asarray(cases.totals[0])

    def between(self, first: int, second: int, points: Array, totals: Array) -> list[Threshold]:
        """Every crossing of two strategies that the points reveal."""
        lead = totals[:, first, NET_BENEFIT] - totals[:, second, NET_BENEFIT]
        clear = [
            (point, each > 0) for point, each in zip(points.tolist(), lead, strict=True) if abs(each) > self._noise
        ]
        return [
            self._crossing(*((first, second) if leads else (second, first)), low, high)
            for (low, leads), (high, still_leads) in pairwise(clear)
            if leads != still_leads
        ]

    def changes_of_best(self, low: float, below: int, high: float, above: int) -> list[Threshold]:
        """Where the two cross a third may be better than both, and then there are changes on either side."""
        if below == above:
            return []
        crossing = self._crossing(below, above, low, high)
        third = best_position(self._totals(crossing.value))
        if crossing.changes_best or third is None or third in (below, above):
            return [crossing]
        middle = crossing.value
        return self.changes_of_best(low, below, middle, third) + self.changes_of_best(middle, third, high, above)

    def _crossing(self, below: int, above: int, low: float, high: float) -> Threshold:
        def lead(position: float) -> float:
            totals = self._totals(round(position) if self._whole else position)
            return float(totals[below, NET_BENEFIT] - totals[above, NET_BENEFIT])

        if lead(low) * lead(high) >= 0:
            # They tie at one end, to within rounding.
            value = min(low, high, key=lambda position: abs(lead(position)))
        else:
            from scipy.optimize import brentq  # Slow to load, and every analysis loads this module.

            value = float(brentq(lead, low, high, xtol=0.01 if self._whole else 1e-12 * (high - low), rtol=1e-12))
        value = 0.0 if abs(value) < 1e-11 * (high - low) else value
        value = float(math.ceil(value - 0.25)) if self._whole else value
        benefits = self._totals(value)[:, NET_BENEFIT]
        is_best = bool(max(benefits[below], benefits[above]) >= benefits.max() - self._noise)
        return Threshold(value, self._names[below], self._names[above], is_best)


def threshold(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    span = chosen_range(study, settings, widest=True)
    dial, search, points = span.dial, _Search(study, span, progress), _search_points(study, span)
    cases = search.runner.run_all(points[:, np.newaxis], progress, workers)
    possible = np.array([not problem for problem in cases.problems])
    points, totals = points[possible], cases.totals[possible]
    if len(points) < 2:
        fault = f"nearly every value in the range is impossible: {next(filter(None, cases.problems), '')}"
        raise InputError(Problem(dial.parameter.place, fault, "Give other limits."))
    try:
        found = [
            t for place, _ in challengers_of(study) for t in search.between(place, comparator_of(study), points, totals)
        ]
        best = [(point, best_position(each) or 0) for point, each in zip(points.tolist(), totals, strict=True)]
        found += [each for left, right in pairwise(best) for each in search.changes_of_best(*left, *right)]
    except ImpossibleError as error:
        raise InputError(
            Problem(dial.parameter.place, f"the search met a gap: {error}", "Narrow the limits.")
        ) from None
    distinct = {(each.below, each.above, f"{each.value:.6g}"): each for each in found}
    found = sorted(distinct.values(), key=lambda each: each.value)
    searched = _searched_text(span, points[0], points[-1])
    shown = _range_to_show(study, span, found, points).points(EVEN_POINTS)
    nearby = search.runner.run_all(shown[:, np.newaxis], progress, workers)
    words, records = [_sentence(study, span, each) for each in found], [asdict(each) for each in found]
    for place, each in enumerate(found if search.runner.simulates_people else ()):
        tried = np.concatenate([points, shown]), np.concatenate([totals, nearby.totals])
        limits = chance_limits(study, dial, each.value, (each.below, each.above), *tried, progress)
        words[place] += f" {limits_text(dial, limits)}"
        records[place]["monte_carlo_limits"] = list(limits)
    words = words or [
        f"There is no threshold: {study.strategy_names[best[0][1]]} stays the best strategy, and no strategy changes "
        f"places with {study.comparator}."
    ]
    words += _chance_cautions(study) if search.runner.simulates_people and not found else []
    words.append(
        f"Note: {dial.label} was searched {searched}." + " Values beyond are impossible." * (not possible.all())
    )
    marks = tuple(Mark(position_text(dial, each.value), x=each.value) for each in found)
    curves = benefit_curves(study, dial, shown, nearby, marks)
    items: list[str | Curves] = [*words, *range_notes(study, dial), curves]
    page = Page("Thresholds", [*items, _table(span, found)] if found else items)
    fields = {"input": dial.name, "low": points[0], "high": points[-1], "thresholds": records}
    return Findings([page], fields)


def _searched_text(span: Range, low: float, high: float) -> str:
    """An input of a user's own model may have no limit but a huge number that stands for none."""
    first, last = (position_text(span.dial, end) if abs(end) < _AS_GOOD_AS_UNLIMITED else "" for end in (low, high))
    if first:
        return f"from {first} to {last}" if last else f"from {first} upward"
    return f"from {last} downward" if last else "over all values, positive and negative"


def _chance_cautions(study: Study) -> list[str]:
    """Other people might have given a threshold, if the best strategy's lead is within their error."""
    results = study.run()
    best = results.best[0]
    texts = (chance_caution(results, best, rival) for rival in study.strategy_names if rival != best)
    return [f"Caution: {text}" for text in texts if text][:1]


def _search_points(study: Study, span: Range) -> Array:
    """Even across the range, and close together near the study's value, since a range can be a million times it."""
    low, high = usual_limits(study, span.dial)
    steps = (high - low) / 4 * WIDENING ** np.arange(30)
    center = (low + high) / 2
    points = np.concatenate([span.points(EVEN_POINTS), [span.high, center], center - steps, center + steps])
    points = points.round() if span.dial.parameter.kind is Kind.INTEGER else points
    return np.unique(points[(span.low <= points) & (points <= span.high)])


def _range_to_show(study: Study, span: Range, found: list[Threshold], possible: Array) -> Range:
    wanted = [*usual_limits(study, span.dial), *(each.value for each in found)]
    margin = (max(wanted) - min(wanted)) / 8
    low, high = max(min(wanted) - margin, possible[0]), min(max(wanted) + margin, possible[-1])
    return Range(span.dial, low, high) if low < high else Range(span.dial, possible[0], possible[-1])


def _sentence(study: Study, span: Range, found: Threshold) -> str:
    dial = span.dial
    value = position_text(dial, found.value)
    if dial.is_factor:
        value = f"{short(found.value)} times its value, or {scaled_text(dial, found.value)}"
    if dial.parameter.price_year_key:
        value += f" in {study.value(dial.parameter.price_year_key, study.strategy_names[dial.strategies[0]])} prices"
    if study.comparator not in (found.below, found.above):
        return f"The best strategy changes from {found.below} to {found.above} as {dial.label} rises to {value}."
    name, side = (found.above, "at least") if found.below == study.comparator else (found.below, "below")
    also = " The best strategy changes there too." * (found.changes_best and len(study.strategies) > 2)
    return f"{name} is cost-effective against {study.comparator} when {dial.label} is {side} {value}.{also}"


def _table(span: Range, found: list[Threshold]) -> DataTable:
    label = "Threshold factor" if span.dial.is_factor else "Threshold"
    columns = [
        Column("below", "Better below", "text"),
        Column("above", "Better above", "text"),
        position_column("value", label, span.dial, [each.value for each in found]),
        Column("changes_best", "Changes the best strategy", "text"),
    ]
    rows = [(each.below, each.above, each.value, "Yes" if each.changes_best else "No") for each in found]
    return DataTable("thresholds", "Thresholds", columns, rows)
