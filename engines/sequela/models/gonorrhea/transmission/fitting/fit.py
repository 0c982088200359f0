"""The model's predictions beside their targets. Predictions are shaped (draws, targets)."""

from collections.abc import Sequence

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.fitting.targets import Target
from sequela.results.columns import short
from sequela.results.figures import Bars, Curves, Figure, Series
from sequela.results.findings import Column, DataTable, Entry

NEAR = 0.2
ENOUGH_NEAR = 0.8


def share_near(targets: Sequence[Target], predicted: Array) -> float | None:
    """Of the reported-rate targets, the share that the mean prediction is within 20% of."""
    near = _near(targets, predicted)
    return float(np.mean(near)) if near else None


def fits_well(targets: Sequence[Target], predicted: Array) -> bool:
    near = share_near(targets, predicted)
    return near is None or near >= ENOUGH_NEAR


def fit_sentence(targets: Sequence[Target], predicted: Array) -> str:
    near = _near(targets, predicted)
    if not near:
        return "There are no targets for reported cases."
    return f"Under current screening, the model is within {NEAR:.0%} of {sum(near)} of the {len(near)} reported rates."


def worst_sentence(targets: Sequence[Target], predicted: Array) -> str:
    """It shows up a target in the wrong unit, which the count of reported rates would not."""
    pairs = zip(targets, predicted.mean(axis=0).tolist(), strict=True)
    gaps = [(abs(ours - target.value) / target.standard_error, target, ours) for target, ours in pairs]
    errors, target, ours = max(gaps, key=lambda gap: gap[0])
    return (
        f'The target that is fitted worst is "{target.name}". It is {short(target.value)} and the model gives '
        f"{short(ours)}, a gap of {errors:,.1f} standard errors."
    )


def _near(targets: Sequence[Target], predicted: Array) -> list[bool]:
    pairs = zip(targets, predicted.mean(axis=0).tolist(), strict=True)
    return [abs(ours / target.value - 1) <= NEAR for target, ours in pairs if target.measure == "reported_rate"]


def fit_items(targets: Sequence[Target], predicted: Array) -> list[str | DataTable | Figure]:
    by_chart: dict[tuple[str, str], list[int]] = {}
    for place, target in sorted(enumerate(targets), key=lambda pair: pair[1].year):
        by_chart.setdefault((target.measure, target.who * (target.measure == "reported_rate")), []).append(place)
    charts = [
        _chart([targets[place] for place in places], predicted[:, places]) for places in sorted(by_chart.values())
    ]
    columns = [Column(key, key.capitalize(), "text") for key in ("measure", "people", "years")]
    columns += [Column(key, key.capitalize(), "plain") for key in ("target", "model")]
    columns += [Column("difference", "Difference", "percent", 1)]
    rows: list[list[Entry]] = [
        [each.label("measure"), each.who, each.years, each.value, ours, ours / each.value - 1]
        for each, ours in zip(targets, predicted.mean(axis=0).tolist(), strict=True)
    ]
    table = DataTable("fit", "Fit to the targets", columns, rows, is_detail=True)
    return [fit_sentence(targets, predicted), *charts, table]


def _chart(targets: Sequence[Target], predicted: Array) -> Figure:
    first = targets[0]
    scale, unit = (100, "Percent") if first.ceiling == 1 else (1, "Ratio")
    observed, errors = scale * np.array([(target.value, target.standard_error) for target in targets]).T
    data = Series(
        "Target", observed, low=np.maximum(observed - 1.96 * errors, 0), high=observed + 1.96 * errors, style="points"
    )
    low, high = scale * np.quantile(predicted, (0.025, 0.975), axis=0) if len(predicted) > 1 else (None, None)
    model = Series("Model", scale * np.nan_to_num(predicted.mean(axis=0)), low=low, high=high)
    if first.measure == "reported_rate" and len(targets) > 1:
        years = np.array([(target.year + target.last_year) / 2 for target in targets])
        return Curves(f"Reported cases: {first.who}", "Year", "Per 100,000", years, (model, data))
    has_one_span = len({target.years for target in targets}) == 1
    labels = tuple(target.who if has_one_span else f"{target.who}, {target.years}" for target in targets)
    title = first.label("measure") + f", {first.years}" * has_one_span
    return Bars(
        title, "", "Per 100,000" if first.measure == "reported_rate" else unit, labels, (model, data), horizontal=True
    )
