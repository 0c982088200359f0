"""Each strategy as a trial would report it: rates of events, and their ratios beside those that were entered."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import owned, split_address
from sequela.results.caution import Caution, Rank
from sequela.results.columns import decimals_for
from sequela.results.endpoint import Endpoint
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.results.frontier import could_be_chance
from sequela.results.outcome import Outcome
from sequela.study.cautions.entries import Examined

TITLE = "As a trial"
USUAL_YEARS = 5
OVERSHOOT = 1.25
"""An effect that comes out this many times the one entered, on the log scale, is cautioned."""
SMALLEST_GAP = 0.05
_METHOD = (
    "A rate is the events per 1,000 years lived at risk, undiscounted. The ratio that results need not be the one "
    "entered. It is further from 1 if an effect acts on several steps, or on top of a change in a risk factor. It is "
    "nearer to 1 if some people go untreated, as the frail survive longer, and where people die on reaching a "
    "model's last age. To match a trial, choose its length "
    "and people like its own, and compare its hazard ratio with the rate ratio."
)


@dataclass(frozen=True)
class Row:
    strategy: str
    endpoint: Endpoint
    comparator_rate: float
    rate: float
    """Per 1,000 person-years at risk."""
    entered: float | None
    """The product of the ratios that were entered for the event, against the comparator's; None if there are none."""
    keys: tuple[str, ...]
    """The inputs that hold them."""
    log_error: float
    """The Monte Carlo error of the rate ratio's logarithm, as if the strategies shared no random numbers."""

    @property
    def ratio(self) -> float | None:
        return self.rate / self.comparator_rate if self.comparator_rate > 0 else None

    @property
    def gap(self) -> float:
        return abs(self.ratio - self.entered) if self.ratio and self.entered else 0.0

    @property
    def overshoots(self) -> bool:
        ratio, entered = self.ratio, self.entered
        if not ratio or not entered or entered == 1 or self.gap < SMALLEST_GAP:
            return False
        is_clear = not could_be_chance(math.log(ratio / entered), self.log_error)
        return is_clear and math.log(ratio) / math.log(entered) > OVERSHOOT

    def fields(self) -> dict[str, object]:
        return {
            "strategy": self.strategy,
            "event": self.endpoint.key,
            "label": self.endpoint.label,
            "comparator_rate": self.comparator_rate,
            "rate": self.rate,
            "rate_ratio": self.ratio,
            "entered_ratio": self.entered,
        }


class Trial:
    def __init__(self, study: Examined, outcomes: Mapping[str, Outcome]) -> None:
        self._study = study
        self._endpoints = {
            name: {each.key: each for each in study.model.endpoints(study.values_for(name), outcome)}
            for name, outcome in outcomes.items()
        }
        lengths = [len(each.events) for endpoints in self._endpoints.values() for each in endpoints.values()]
        self.longest_years = min(lengths, default=0) if len(outcomes) > 1 else 0
        """0 if there is nothing to show."""

    @property
    def usual_years(self) -> int:
        return min(USUAL_YEARS, self.longest_years)

    def rows(self, years: int, only_entered: bool = False) -> list[Row]:
        """For the events that anyone has in the first so many years."""
        if not self.longest_years:
            fault = "this study has no events, or no strategies to compare"
            raise InputError(Problem(TITLE, fault, "Use a study that compares strategies in a model with events."))
        if not 1 <= years <= self.longest_years:
            remedy = f"Choose from 1 to {self.longest_years}, the years that the study follows."
            raise InputError(Problem(TITLE, f"it cannot last {years} years", remedy))
        base, rows = self._endpoints[self._study.comparator], []
        for name in (name for name in self._endpoints if name != self._study.comparator):
            for key, each in self._endpoints[name].items():
                entered, keys = self._entered(name, each)
                if key in base and (keys or not only_entered):
                    rates = _rate(base[key], years), _rate(each, years)
                    rows.append(Row(name, each, *rates, entered, keys, _log_error(each, base[key], years)))
        return [row for row in rows if row.rate or row.comparator_rate or row.entered is not None]

    def page(self, years: int) -> Page:
        rows, items = self.rows(years), list[str | DataTable]()
        for name in dict.fromkeys(row.strategy for row in rows):
            own = [row for row in rows if row.strategy == name]
            items += [self._table(name, own, years), *(_overshoot(row, years) for row in _furthest(own))]
        return Page(TITLE, [*(items or ["Nobody has an event in this time."]), _METHOD])

    def cautions(self) -> Iterator[Caution]:
        """Where an effect comes out well beyond the ratio entered for it, within the length of a usual trial."""
        rows = self.rows(self.usual_years, only_entered=True) if self.longest_years else []
        for strategy in self._study.strategies:
            for row in _furthest([row for row in rows if row.strategy == strategy.name]):
                text = _overshoot(row, self.usual_years, "".join(f" ({key})" for key in row.keys))
                key, *others = row.keys
                caution = strategy.placed(Caution(text, key, "", Rank.ANSWER, other_keys=tuple(others)))
                if correction := row.endpoint.correction:
                    # Other treatments may share these inputs, and must stay as they are.
                    owner = strategy.name if caution.strategy or len(self._study.strategies) > 2 else None
                    changes = {owned(each, owner): value for each, value in correction.changes.items()}
                    correction = replace(correction, changes=changes)
                yield replace(caution, correction=correction)

    def _entered(self, strategy: str, endpoint: Endpoint) -> tuple[float | None, tuple[str, ...]]:
        product, keys = 1.0, []
        for address in (*endpoint.ratios, *endpoint.reductions):
            own, base = (
                self._ratio(name, address, address in endpoint.reductions)
                for name in (strategy, self._study.comparator)
            )
            if own != base and base > 0:
                product *= own / base
                keys.append(split_address(address)[0])
        return product if keys else None, tuple(dict.fromkeys(keys))

    def _ratio(self, strategy: str, address: str, is_reduction: bool) -> float:
        inputs, values = self._study.inputs, self._study.values_for(strategy)
        is_key = address in inputs
        number = values[address] if is_key else inputs.value_at(values, address)
        if not isinstance(number, float) or not (inputs[address] if is_key else inputs.find(address)).is_used(values):
            return 1.0
        return 1 - number if is_reduction else number

    def _table(self, name: str, rows: list[Row], years: int) -> DataTable:
        decimals = min(decimals_for([row.comparator_rate for row in rows], 3, fewest=2), 4)
        columns = [
            Column("event", "Event", "text"),
            Column("comparator_rate", self._study.comparator, decimals=decimals),
            Column("rate", name, decimals=decimals),
            Column("rate_ratio", "Rate ratio", decimals=2),
            Column("entered_ratio", "Ratio entered", decimals=2),
        ]
        entries: list[list[Entry]] = [
            [row.endpoint.label, row.comparator_rate, row.rate, row.ratio, row.entered] for row in rows
        ]
        return DataTable(f"trial_{name}", f"{name}: events per 1,000 person-years, {_period(years)}", columns, entries)


def _furthest(rows: list[Row]) -> Iterator[Row]:
    """Of the events on which one input overshoots, the furthest from it speaks for all."""
    said: set[str] = set()
    for row in sorted(rows, key=lambda row: -row.gap):
        if row.overshoots and said.isdisjoint(row.keys):
            said.update(row.keys)
            yield row


def _rate(endpoint: Endpoint, years: int) -> float:
    at_risk = float(endpoint.years_at_risk[:years].sum())
    return 1000 * float(endpoint.events[:years].sum()) / at_risk if at_risk > 0 else 0.0


def _log_error(one: Endpoint, other: Endpoint, years: int) -> float:
    counts = [each.people * float(each.events[:years].sum()) for each in (one, other) if each.people]
    return math.sqrt(sum(1 / max(count, 1) for count in counts))


def _period(years: int) -> str:
    return "in the first year" if years == 1 else f"over {years} years"


def _overshoot(row: Row, years: int, keys: str = "") -> str:
    label, why = row.endpoint.label, row.endpoint.remark or "Other effects of the strategy reach the same event."
    event = label[0].lower() + label[1:] if label[1:2].islower() else label
    # It stays true once the user has moved the ratio so as to match a trial, which an order to do so would not.
    remedy = "" if row.endpoint.correction else f" Unless the evidence shows {row.ratio:.2f}, enter one nearer to 1."
    return (
        f'In "{row.strategy}", the rate ratio for {event} is {row.ratio:.2f} {_period(years)}, where '
        f"{row.entered:.2f} was entered{keys}. {why}{remedy}"
    )
