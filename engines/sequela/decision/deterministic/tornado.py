"""Moves each uncertain input to either end of its range, and ranks them by what that does to each strategy's case."""

from dataclasses import dataclass, replace

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import COST, NET_BENEFIT, QALYS, Cases, Runner, challengers_of, comparator_of
from sequela.decision.dials import Dial
from sequela.decision.presenting import chance_caution, position_text
from sequela.decision.settings import Settings
from sequela.decision.uncertain import UncertainInputs, uncertain_inputs
from sequela.decision.workers import Workers
from sequela.parameters.distributions import CENTRAL_95
from sequela.results.columns import finite_or_null, icer_entry, money, money_column
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.frontier import Increment, Verdict, difference, increment
from sequela.results.terms import Terms
from sequela.results.wording import icer_text
from sequela.study.study import Study

JOINT_ROWS = 100
JOINT_LABEL = "Calibrated inputs, together"
FLAG = "⚑"


@dataclass(frozen=True)
class End:
    position: float | None
    """Where the dial was; None for the calibrated inputs."""
    gain: Increment | None
    """None if the case is impossible."""
    net_benefit: float


@dataclass(frozen=True)
class Bar:
    dial: Dial | None
    low: End
    high: End
    base: End

    @property
    def label(self) -> str:
        return self.dial.label if self.dial else JOINT_LABEL

    @property
    def ends(self) -> tuple[End, End]:
        return self.low, self.high

    @property
    def swing(self) -> float:
        benefits = [end.net_benefit for end in (*self.ends, self.base) if end.gain]
        return difference(max(benefits), min(benefits))

    @property
    def changes_quadrant(self) -> bool:
        return any(end.gain and self.base.gain and end.gain.verdict != self.base.gain.verdict for end in self.ends)

    @property
    def changes_decision(self) -> bool:
        return any(end.gain and (end.net_benefit > 0) != (self.base.net_benefit > 0) for end in self.ends)

    def icer(self, end: End) -> float:
        """NaN outside the base case's quadrant, where a ratio means something else."""
        same_quadrant = end.gain and self.base.gain and end.gain.verdict == self.base.gain.verdict
        return end.gain.icer if end.gain and end.gain.icer and same_quadrant else np.nan


def tornado(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    inputs = uncertain_inputs(study, with_ranges=True)
    inputs.require_some()
    dials = [each.dial for each in inputs.separate]
    runner, positions = Runner(study, [*dials, *inputs.joint]), _positions(inputs)
    cases = runner.run_all(positions, progress, workers)
    pages, records, simulated = [], [], study.run() if runner.simulates_people else None
    for strategy, name in challengers_of(study):
        bars = _bars(runner, dials, positions, cases, strategy, comparator_of(study))
        base = _end(runner.base, strategy, comparator_of(study), None)
        cautions = [inputs.caution((strategy, comparator_of(study)))]
        if simulated:
            base = replace(base, gain=simulated.increments[name])
            cautions.append(chance_caution(simulated, name, study.comparator))
        items = _items(f"{name} against {study.comparator}", name, base, bars, settings, study.terms)
        items[1:1] = [f"Caution: {caution}" for caution in cautions if caution]
        if inputs.joint:
            items += _joint_items(inputs, positions, cases, name, strategy, comparator_of(study))
        pages.append(Page(name, items))
        records.append({"name": name, **_end_fields(base), "bars": [_bar_fields(bar) for bar in bars]})
    notes = [*inputs.notes, *_impossible(dials, cases)]
    pages.append(Page("Ranges", [_METHOD, *(f"Note: {note}" for note in notes), inputs.table()]))
    return Findings(pages, {"comparator": study.comparator, "strategies": records, "notes": notes})


_METHOD = (
    "Each input moves alone to the ends of its range or 95% interval, or of the values allowed if those come first. "
    "A table moves as a whole. In a table of shares the largest moves, and the others make room."
)


def _positions(inputs: UncertainInputs) -> Array:
    """Two cases for each separate input, and then evenly spaced rows of the joint draws."""
    count, rows = len(inputs.separate), inputs.joint_rows
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), JOINT_ROWS)).astype(int)]
    positions = np.full((2 * count + len(rows), count + len(inputs.joint)), np.nan)
    for place, each in enumerate(inputs.separate):
        positions[2 * place : 2 * place + 2, place] = np.clip(
            each.limits, each.dial.unit.minimum, each.dial.unit.maximum
        )
    positions[2 * count :, count:] = rows
    return positions


def _end(totals: Array, strategy: int, base: int, position: float | None) -> End:
    if np.isnan(totals).any():
        return End(position, None, np.nan)
    gain = increment(totals[:, COST].tolist(), totals[:, QALYS].tolist(), strategy, base)
    return End(position, gain, difference(totals[strategy, NET_BENEFIT], totals[base, NET_BENEFIT]))


def _bars(
    runner: Runner, dials: list[Dial], positions: Array, cases: Cases, strategy: int, comparator: int
) -> list[Bar]:
    """Widest first, without the inputs that make no difference."""
    base, bars = _end(runner.base, strategy, comparator, None), []
    for place, dial in enumerate(dials):
        low, high = (
            _end(cases.totals[c], strategy, comparator, float(positions[c, place])) for c in (2 * place, 2 * place + 1)
        )
        bars.append(Bar(dial, low, high, base))
    joint = [_end(totals, strategy, comparator, None) for totals in cases.totals[2 * len(dials) :]]
    if joint := sorted((end for end in joint if end.gain), key=lambda end: end.net_benefit):
        low, high = (joint[round(share * (len(joint) - 1))] for share in CENTRAL_95)
        bars.append(Bar(None, low, high, base))
    # A difference of two large totals carries their rounding.
    noise = 1e-11 * np.abs(runner.base[:, [NET_BENEFIT, COST]]).max()
    telling = [bar for bar in bars if bar.swing > noise or not (bar.low.gain and bar.high.gain)]
    return sorted(telling, key=lambda bar: -bar.swing)


def _items(
    title: str, name: str, base: End, bars: list[Bar], settings: Settings, terms: Terms
) -> list[str | DataTable | Bars]:
    assert base.gain is not None
    reversing = sum(bar.changes_decision for bar in bars)
    outcome = {0: "No single input reverses that", 1: "One input can reverse that by itself"}
    text = (
        f"{title} {'adds' if base.net_benefit >= 0 else 'loses'} {money(abs(base.net_benefit), terms)} of net "
        f"benefit per person (ICER: {icer_text(base.gain, terms)}). "
        f"{outcome.get(reversing, f'{reversing} inputs can each reverse that')}."
    )
    if not bars:
        return [text]
    shown = bars[: settings["bars"]]
    figure = _icer_chart(title, base, bars, settings["bars"], terms) if settings["measure"] == "icer" else []
    if not any(isinstance(item, Bars) for item in figure):
        ends = [[end.net_benefit for end in bar.ends] for bar in shown]
        labels = [_bar_label(bar) for bar in shown]
        figure.append(
            _chart(title, f"Incremental net benefit ({terms.currency} per person)", labels, ends, base.net_benefit)
        )
    tables = [_table(f"tornado_{name}", f"{name}: the inputs that matter most", shown, terms, is_detail=False)]
    if len(bars) > len(shown):
        tables.append(_table(f"tornado_all_{name}", f"{name}: every input that matters", bars, terms, is_detail=True))
    return [text, *figure, *tables]


def _icer_chart(title: str, base: End, bars: list[Bar], most: int, terms: Terms) -> list[str | Bars]:
    if base.gain is None or base.gain.icer is None:
        return ["The base case has no ICER to vary, so the chart shows net benefit."]
    center = base.gain.icer

    def reach(bar: Bar) -> tuple[bool, float]:
        return bar.changes_quadrant, float(np.ptp(np.nan_to_num([center, *map(bar.icer, bar.ends)], nan=center)))

    shown = sorted(bars, key=reach, reverse=True)[:most]
    labels = [f"{FLAG} " * bar.changes_quadrant + _bar_label(bar) for bar in shown]
    unit = f"saved per {terms.effect} {terms.lost}" if base.gain.verdict is Verdict.SAVES else f"per {terms.unit}"
    chart = _chart(
        title, f"ICER ({terms.currency} {unit})", labels, [list(map(bar.icer, bar.ends)) for bar in shown], center
    )
    warning = (
        f"{FLAG} An end of this bar lies in another quadrant, where the ICER cannot be compared, and is not drawn."
    )
    return [chart, warning] if any(bar.changes_quadrant for bar in shown) else [chart]


def _chart(title: str, value_title: str, labels: list[str], ends: list[list[float]], base: float) -> Bars:
    series = tuple(map(Series, ("Low value", "High value"), np.array(ends).T))
    return Bars(title, "", value_title, tuple(labels), series, horizontal=True, base=base)


def _range_text(bar: Bar) -> str:
    if bar.dial is None:
        return "95% of draws"
    low, high = (position_text(bar.dial, end.position or 0, digits=3) for end in bar.ends)
    return f"{low} to {high.removeprefix('×')}"


def _bar_label(bar: Bar) -> str:
    return f"{bar.label} ({_range_text(bar)})"


def _table(key: str, title: str, bars: list[Bar], terms: Terms, is_detail: bool) -> DataTable:
    benefits = [end.net_benefit for bar in bars for end in bar.ends]
    columns = [
        Column("input", "Input", "text"),
        Column("range", "Range", "text"),
        money_column("net_benefit_low", "Net benefit, low", benefits),
        money_column("net_benefit_high", "Net benefit, high", benefits),
        Column("icer_low", "ICER, low", "dollars"),
        Column("icer_high", "ICER, high", "dollars"),
        Column("changes", "Changes", "text"),
    ]
    rows: list[list[Entry]] = [
        [
            bar.label,
            _range_text(bar),
            *(end.net_benefit if end.gain else "Impossible" for end in bar.ends),
            *(icer_entry(end.gain, terms) if end.gain else "Impossible" for end in bar.ends),
            ", ".join(["decision"] * bar.changes_decision + ["quadrant"] * bar.changes_quadrant).capitalize(),
        ]
        for bar in bars
    ]
    return DataTable(key, title, columns, rows, is_detail)


def _joint_items(
    inputs: UncertainInputs, positions: Array, cases: Cases, name: str, strategy: int, comparator: int
) -> list[str | DataTable]:
    from scipy.stats import spearmanr

    count = len(inputs.separate)
    totals, rows = cases.totals[2 * count :], positions[2 * count :, count:]
    benefit = totals[:, strategy, NET_BENEFIT] - totals[:, comparator, NET_BENEFIT]
    benefit, rows = benefit[~np.isnan(benefit)], rows[~np.isnan(benefit)]
    strengths = [
        (dial.label, float(spearmanr(column, benefit).statistic))
        for dial, column in zip(inputs.joint, rows.T, strict=True)
        if len(benefit) > 2 and np.ptp(benefit) and np.ptp(column)
    ]
    text = (
        f"Moving one calibrated input alone would break the model's fit to its data, so their bar spans the central "
        f"95% of {len(benefit)} joint draws, from the least favorable (low) to the most (high). With that many draws, "
        f"a rank correlation under {2 / np.sqrt(max(len(benefit), 4)):.2f} may be chance."
    )
    columns = [Column("input", "Calibrated input", "text"), Column("correlation", "Rank correlation", decimals=2)]
    leading = sorted(strengths, key=lambda pair: -abs(pair[1]))[:10]
    return [text, DataTable(f"calibrated_{name}", f"{name}: correlations with its net benefit", columns, leading)]


def _impossible(dials: list[Dial], cases: Cases) -> list[str]:
    separate, joint = cases.problems[: 2 * len(dials)], list(filter(None, cases.problems[2 * len(dials) :]))
    notes = [
        f"The {('low', 'high')[case % 2]} end of {dials[case // 2].label} is impossible, and not drawn: {problem}."
        for case, problem in enumerate(separate)
        if problem
    ]
    return notes + [f"{len(joint)} of the joint draws are impossible: {problem}." for problem in joint[:1]]


def _end_fields(end: End) -> dict[str, object]:
    gain = end.gain
    return {
        "net_monetary_benefit": finite_or_null(end.net_benefit),
        "icer": gain and gain.icer,
        "verdict": gain and gain.verdict,
    }


def _bar_fields(bar: Bar) -> dict[str, object]:
    return {
        "input": bar.dial and bar.dial.name,
        "label": bar.label,
        "low": {"value": bar.low.position, **_end_fields(bar.low)},
        "high": {"value": bar.high.position, **_end_fields(bar.high)},
        "changes_decision": bar.changes_decision,
        "changes_quadrant": bar.changes_quadrant,
    }
