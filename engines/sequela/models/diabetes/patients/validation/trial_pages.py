"""Predicted against observed: the comparisons, and the tables and plots that sum them up."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sequela.models.diabetes.patients.names import COMPLICATION_LABELS
from sequela.models.diabetes.patients.validation import trials
from sequela.models.diabetes.patients.validation.trials import TRIAL_NAMES, Observed
from sequela.results.comparison import Comparison, Evidence
from sequela.results.figures import Curves, Figure, Series
from sequela.results.findings import Column, DataTable, Entry

_LABELS = {"death": "Death", **COMPLICATION_LABELS}
# McEwan et al., Cost Effectiveness and Resource Allocation 2015;13:12: 100 endpoints of 12 studies.
_OTHER_MODELS: list[list[Entry]] = [
    ["Cardiff with UKPDS 82 (other trials; McEwan et al. 2015)", "All", 100, None, None, None, 0.3782, 0.87],
    ["Cardiff with UKPDS 68 (likewise)", "All", 100, None, None, None, 0.5392, 0.851],
    ["RECODe in the MESA cohort (Basu et al. 2018)", "Death", None, None, 1.03, None, None, None],
    ["MICADO in a Dutch cohort (Acta Diabetologica 2022)", "Death", None, None, None, None, 0.65, None],
    ["MICADO in an Italian cohort (likewise)", "Death", None, None, None, None, 0.20, None],
]
_METHOD = (
    "Each trial's control arm is simulated from its baseline table, for its length of follow-up, and its first events "
    "are set beside those observed. Only published rates are scored; recalled ones are drawn apart. The slope is of "
    "predicted on observed, through zero. The mean error is the mean absolute percentage error, and the outside error "
    "leaves out the trials that the equations were fitted to. Heart failure's recalibration is refitted without each "
    "trial before that trial is predicted. Many baseline lipids and histories are recalled, and what a table omits is "
    "assumed. The model has no cardiovascular death, so composite outcomes are not compared."
)
_UNEXPLAINED = (
    "The cause is not known. The equations were fitted to other people, under other care and definitions, and the "
    "trial's people are generated from its baseline table alone."
)


def comparisons() -> Iterator[Comparison]:
    source = "The trial's control arm; the default equations, per 1,000 person-years, within its 95% interval"
    for each, ours in trials.predictions()[trials.DEFAULT].items():
        margin = math.exp(1.96 / math.sqrt(each.events))
        allowed = (each.rate / margin, each.rate * margin)
        quantity = f"{TRIAL_NAMES[each.trial]}: {_LABELS[each.outcome]}"
        reason = _reason(each) or _UNEXPLAINED * (not allowed[0] <= ours <= allowed[1])
        yield Comparison(source, quantity, ours, each.rate, allowed, reason, _evidence(each))
    source = "The trial's hazard ratio; ours is from its differences in risk factors alone, within its 95% interval"
    reason = "Risk factors do not carry all that a treatment does, which is why its hazard ratios are entered."
    for row, ours in trials.hazard_ratios():
        quantity = f"{TRIAL_NAMES[row['trial']]}: {_LABELS[trials.OUTCOMES[row['outcome']]]}"
        allowed = float(row["low"]), float(row["high"])
        evidence = Evidence.FITTED if row["trial"] in trials.fitted_to(trials.DEFAULT) else Evidence.INDEPENDENT
        misses = not allowed[0] <= ours <= allowed[1]
        yield Comparison(source, quantity, ours, float(row["hazard_ratio"]), allowed, reason * misses, evidence)


def _evidence(each: Observed) -> Evidence:
    if each.is_recalled:
        return Evidence.RECALLED
    if each.trial in trials.fitted_to(trials.DEFAULT):
        return Evidence.FITTED
    return Evidence.INFERRED if each.outcome == "chf" else Evidence.INDEPENDENT


def _reason(each: Observed) -> str:
    if each.is_recalled:
        return "The trial's figure is recalled, and was not seen in its source."
    if each.outcome == "chf":
        return "The trial was left out of the recalibration, but the recalibration's form was chosen with it in view."
    if each.outcome == "death":
        return "The default doubles the fitted mortality to suit US adults, who die sooner than trial volunteers."
    return "The trial's figure is of nonfatal events, and ours includes fatal ones." * each.is_nonfatal


def items() -> list[str | DataTable | Figure]:
    predicted = trials.predictions()
    plots = [_plot(name, rates) for name, rates in predicted.items()]
    return [
        _METHOD,
        _scores(predicted),
        *plots,
        _heart_failure(predicted),
        *(_rates(predicted, each) for each in (False, True)),
    ]


def score(rates: Mapping[Observed, float], fitted_to: Sequence[str]) -> list[Entry]:
    """The count, the geometric mean of predicted over observed, the slope, two mean errors, and R squared."""
    observed, ours = np.array([each.rate for each in rates]), np.array(list(rates.values()))
    errors, outside = np.abs(ours / observed - 1), np.array([each.trial not in fitted_to for each in rates])
    return [
        len(rates),
        float(np.exp(np.log(ours / observed).mean())),
        float(ours @ observed / (observed @ observed)),
        float(errors.mean()),
        float(errors[outside].mean()) if outside.any() else None,
        float(np.corrcoef(ours, observed)[0, 1] ** 2) if len(rates) > 2 else None,
    ]


def _scores(predicted: Mapping[str, Mapping[Observed, float]]) -> DataTable:
    rows: list[list[Entry]] = []
    for name, rates in predicted.items():
        published = {each: ours for each, ours in rates.items() if not each.is_recalled}
        rows.append([name, "All", *score(published, trials.fitted_to(name))])
        for outcome, label in _LABELS.items():
            if own := {each: ours for each, ours in published.items() if each.outcome == outcome}:
                rows.append([name, label, *score(own, trials.fitted_to(name))])
    columns = [
        Column("equations", "Equations", "text"),
        Column("outcome", "Outcome", "text"),
        Column("rates", "Rates"),
        Column("ratio", "Predicted / observed", decimals=2),
        Column("slope", "Slope", decimals=2),
        Column("mean_error", "Mean error", "percent"),
        Column("outside_error", "Outside error", "percent"),
        Column("r_squared", "R²", decimals=2),
    ]
    return DataTable("patients_scores", "Predicted against published rates", columns, [*rows, *_OTHER_MODELS])


def _plot(name: str, rates: Mapping[Observed, float]) -> Curves:
    groups: dict[str, list[tuple[float, float]]] = {}
    for each, ours in sorted(
        rates.items(), key=lambda pair: (pair[0].is_recalled, list(_LABELS).index(pair[0].outcome))
    ):
        groups.setdefault("Recalled, not scored" if each.is_recalled else _LABELS[each.outcome], []).append(
            (ours, each.rate)
        )
    series = [
        Series(
            label,
            np.array(points)[:, 0],
            np.array(points)[:, 1],
            style="cloud" if label.startswith("Recalled") else "points",
        )
        for label, points in groups.items()
    ]
    reach = np.array([0, max(each.rate for each in rates)])
    series.append(Series("Predicted equals observed", reach, style="dashed"))
    return Curves(name, "Observed, per 1,000 person-years", "Predicted, per 1,000 person-years", reach, tuple(series))


def _heart_failure(predicted: Mapping[str, Mapping[Observed, float]]) -> DataTable:
    columns = [
        Column("trial", "Trial left out", "text"),
        Column("clock", "Year fitted to the others", decimals=1),
        Column("observed", "Observed", decimals=1),
        Column("predicted", "Predicted", decimals=1),
        Column("published", "Without recalibration", decimals=1),
    ]
    rows: list[list[Entry]] = [
        [
            TRIAL_NAMES[each.trial],
            trials.heart_failure_clock(without=each.trial),
            each.rate,
            predicted[trials.DEFAULT][each],
            each.rate * math.exp(errors[0]),
        ]
        for each, errors in trials.heart_failure_errors().items()
    ]
    title = f"Heart failure per 1,000 person-years. The year fitted to all is {trials.heart_failure_clock():g}"
    return DataTable("patients_heart_failure", title, columns, rows)


def _rates(predicted: Mapping[str, Mapping[Observed, float]], is_recalled: bool) -> DataTable:
    columns = [Column("trial", "Trial", "text"), Column("outcome", "Outcome", "text")]
    columns += [Column(name, name, decimals=1) for name in ("Observed", *predicted)]
    rows: list[list[Entry]] = [
        [TRIAL_NAMES[each.trial], _LABELS[each.outcome], each.rate, *(rates.get(each) for rates in predicted.values())]
        for each in trials.observed_rates()
        if each.is_recalled == is_recalled
    ]
    key, title = ("recalled", "Recalled rates, not scored,") if is_recalled else ("published", "Published rates")
    return DataTable(f"patients_{key}_rates", f"{title} under each set of equations", columns, rows, is_detail=True)
