"""A population's means, spreads, shares and correlations: the study's own, or those of a baseline table."""

import csv
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.names import INPUTS
from sequela.parameters.resources import read_text
from sequela.parameters.values import Values

BASELINE_KEYS = tuple(key for key in INPUTS if key.startswith("baseline."))
# Of those with cardiovascular disease, where a table does not split them. Assumed, near what trials that do report.
CVD_SPLIT = {"mi_history": 0.5, "stroke_history": 0.2, "revascularisation_history": 0.55, "angina_history": 0.2}
_NESTED_IN_MICROALBUMINURIA = ("albuminuria", "macroalbuminuria_history")


@dataclass(frozen=True, eq=False)
class Summary:
    measures: Mapping[str, tuple[float, ...]]
    """Mean, standard deviation and skewness."""
    shares: Mapping[str, float]
    """A trial's may also have `cvd_history` and `egfr_60_history`, which are then met exactly."""
    correlated: tuple[str, ...]
    correlations: Array
    mean_creatinine: float | None = None
    """If a table gives it in place of eGFR."""


def study_summary(values: Values) -> Summary:
    table = values.table("people.correlations")
    below = np.tril(table.array, -1)
    summary = Summary(
        {name: tuple(row.tolist()) for name, row in values.table("people.measures").by_key().items()},
        {name: float(share) for name, share in values.table("people.shares").by_key().items()},
        table.axes[0].keys,
        below + below.T + np.eye(len(below)),
    )
    reported = baseline_table(values)
    return summary if reported is None else _with_baseline(summary, reported)


def baseline_table(values: Values) -> Mapping[str, float] | None:
    """What is reported, if the people come from a baseline table."""
    if values["people.source"] == "trial":
        return trial_tables()[values.choice("people.trial")]
    if values["people.source"] == "baseline_table":
        return {key.removeprefix("baseline."): values.number(key) for key in BASELINE_KEYS if values[key] is not None}
    return None


@cache
def trial_tables() -> dict[str, dict[str, float]]:
    tables: dict[str, dict[str, float]] = {}
    for row in csv.DictReader(read_text("diabetes/patients/evidence/trial_baselines.csv").splitlines()):
        tables.setdefault(row["trial"], {})[row["measure"]] = float(row["value"])
    return tables


def _with_baseline(usual: Summary, reported: Mapping[str, float]) -> Summary:
    measures = {}
    for name, (mean, spread, skewness) in usual.measures.items():
        own = reported.get(name, mean)
        # Years since diagnosis start at 0, so their spread goes with their mean.
        scaled = spread * min(own / mean, 1) if name == "duration" and mean else spread
        measures[name] = (own, reported.get(f"{name}_sd", scaled), skewness)
    if "tg" in reported:
        _, spread, skewness = measures["ln_tg"]
        measures["ln_tg"] = (math.log(reported["tg"]) - spread**2 / 2, spread, skewness)
    shares = {name: reported.get(name, share) for name, share in usual.shares.items()}
    shares |= {name: reported[name] for name in ("cvd_history", "egfr_60_history") if name in reported}
    if any(race in reported for race in ("black", "hispanic", "other_race")):
        shares |= {race: reported.get(race, 0) for race in ("black", "hispanic", "other_race")}
    if "cvd_history" in reported:
        shares |= {name: reported.get(name, part * reported["cvd_history"]) for name, part in CVD_SPLIT.items()}
    if usual_micro := usual.shares["microalbuminuria_history"]:
        if "microalbuminuria_history" not in reported:
            shares["microalbuminuria_history"] = max(usual_micro, shares["macroalbuminuria_history"])
        scale = shares["microalbuminuria_history"] / usual_micro
        shares |= {name: reported.get(name, usual.shares[name] * scale) for name in _NESTED_IN_MICROALBUMINURIA}
    # Trials seldom enroll people on dialysis.
    shares["dialysis_history"] = reported.get("dialysis_history", 0)
    creatinine = None if "egfr" in reported else reported.get("creatinine")
    return replace(usual, measures=measures, shares=shares, mean_creatinine=creatinine)
