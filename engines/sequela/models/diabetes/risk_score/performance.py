"""How well predicted risks match what happened: discrimination and calibration, as chapter 3 measures them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from statsmodels.regression.linear_model import OLS

from sequela.base.frozen import Array
from sequela.models.diabetes.risk_score.concordance import UNKNOWN, Estimate, harrell_c
from sequela.models.diabetes.risk_score.follow_up import FollowUp
from sequela.models.diabetes.risk_score.survival import observed_risk
from sequela.results.columns import finite_or_null
from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Entry, Page

EVERYONE = "Everyone"
_SEX_KEYS = {EVERYONE: "both", "Men": "male", "Women": "female"}


class Decile(NamedTuple):
    sex: str
    decile: int
    people: int
    events: int
    predicted: float
    observed: Estimate


class Performance(NamedTuple):
    people: int
    events: int
    predicted: float
    observed: float
    harrell_c: Estimate
    slope: Estimate

    def fields(self) -> dict[str, object]:
        return {
            name: _estimate_fields(each) if isinstance(each, Estimate) else finite_or_null(each)
            for name, each in self._asdict().items()
        }


def _estimate_fields(estimate: Estimate) -> dict[str, float | None]:
    return {name: finite_or_null(number) for name, number in estimate._asdict().items()}


def performance(data: FollowUp, risks: Array) -> Performance:
    """`risks` are those at the horizon."""
    c = harrell_c(data.years, data.events, risks)
    slope = _slope(list(deciles(data, risks)))
    return Performance(len(data), int(data.events.sum()), float(risks.mean()), _observed(data).value, c, slope)


def _observed(data: FollowUp) -> Estimate:
    """Unknown if everyone is lost before the horizon, unless the last of them had the event."""
    observed = observed_risk(data.years, data.events, data.horizon_years)
    return observed if data.reaches_horizon or observed.value == 1 else UNKNOWN


def deciles(data: FollowUp, risks: Array) -> Iterator[Decile]:
    """Within each sex. People with equal risks stay together."""
    for sex, of_sex in data.sexes().items():
        tenths = np.searchsorted(np.quantile(risks[of_sex], np.arange(1, 10) / 10), risks)
        for tenth in np.unique(tenths[of_sex]).tolist():
            members = of_sex & (tenths == tenth)
            group = data.some(members)
            events = int(group.events[group.years <= data.horizon_years].sum())
            yield Decile(sex, tenth + 1, len(group), events, float(risks[members].mean()), _observed(group))


def _slope(groups: list[Decile]) -> Estimate:
    """Of observed on predicted risk, through the origin."""
    known = np.array([(each.observed.value, each.predicted) for each in groups if np.isfinite(each.observed.value)])
    if len(known) < 3 or not known[:, 1].any():
        return UNKNOWN
    fit = OLS(known[:, 0], known[:, 1]).fit()
    return Estimate(float(fit.params[0]), *fit.conf_int()[0].tolist())


def interval_text(estimate: Estimate, style: str = ".2f") -> str | None:
    return f"{estimate.low:{style}} to {estimate.high:{style}}" if np.isfinite(estimate.low + estimate.high) else None


def performance_table(key: str, title: str, first_heading: str, results: Mapping[str, Performance]) -> DataTable:
    columns = [
        Column("group", first_heading, "text"),
        Column("people", "People"),
        Column("events", "Events"),
        Column("predicted", "Predicted", "percent", 1),
        Column("observed", "Observed", "percent", 1),
        Column("harrell_c", "Harrell's C", decimals=3),
        Column("harrell_c_interval", "95% CI of C"),
        Column("slope", "Slope", decimals=2),
        Column("slope_interval", "95% CI of slope"),
    ]
    rows: list[list[Entry]] = [
        [
            name,
            *each[:4],
            each.harrell_c.value,
            interval_text(each.harrell_c),
            each.slope.value,
            interval_text(each.slope),
        ]
        for name, each in results.items()
    ]
    return DataTable(key, title, columns, rows)


def assess(data: FollowUp, risks: Array, title: str, words: list[str]) -> tuple[Page, dict[str, object]]:
    """A page on one set of predictions, and its JSON fields."""
    results = {EVERYONE: performance(data, risks)}
    results |= {sex: performance(data.some(members), risks[members]) for sex, members in data.sexes().items()}
    groups, years = list(deciles(data, risks)), data.horizon_years
    items: list[str | DataTable] = [
        performance_table("performance", f"Discrimination, and calibration at {years} years", "Group", results),
        "Harrell's C is the chance that of two people, the one who had an event first had the higher risk; 0.5 is a "
        "coin toss. The slope is that of observed on predicted risk across the deciles, through the origin; below 1, "
        "predictions are too high. Observed risks are Kaplan-Meier estimates.",
    ]
    fields: dict[str, object] = {
        "horizon_years": years,
        "performance": {_SEX_KEYS[name]: each.fields() for name, each in results.items()},
        "deciles": [
            {**each._asdict(), "sex": _SEX_KEYS[each.sex], "observed": _estimate_fields(each.observed)}
            for each in groups
        ],
    }
    return Page(title, [*words, *items, _calibration_chart(groups, years), _decile_table(groups, years)]), fields


def _decile_table(groups: list[Decile], years: int) -> DataTable:
    columns = [
        Column("sex", "Sex", "text"),
        Column("decile", "Decile"),
        Column("people", "People"),
        Column("events", f"Events in {years} years"),
        Column("predicted", "Predicted", "percent", 1),
        Column("observed", "Observed", "percent", 1),
        Column("observed_interval", "95% CI"),
    ]
    rows: list[list[Entry]] = [[*each[:5], each.observed.value, interval_text(each.observed, ".1%")] for each in groups]
    return DataTable("deciles", "Calibration by decile of risk", columns, rows)


def _calibration_chart(groups: list[Decile], years: int) -> Curves:
    series = []
    for sex in dict.fromkeys(each.sex for each in groups):
        points = 100 * np.array([(each.predicted, *each.observed) for each in groups if each.sex == sex])
        points = points[np.isfinite(points[:, 1])]
        predicted, observed, low, high = np.where(np.isnan(points), points[:, 1:2], points).T
        series.append(Series(sex, observed, predicted, low, high, "points"))
    diagonal = np.array([0, 105 * max(each.predicted for each in groups)])
    return Curves(
        "Observed and predicted risk, by decile",
        f"Predicted {years}-year risk (%)",
        f"Observed {years}-year risk (%)",
        diagonal,
        (*series, Series("Perfect calibration", diagonal, style="dashed")),
    )
