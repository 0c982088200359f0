"""Our results beside the published ones. No input was tuned toward any of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.valuation.glycemic_care import built_price, printed_price
from sequela.results.comparison import Comparison, Evidence, within
from sequela.study.examples import load_example
from sequela.study.study import Results, Study

_REPORT_METHODS = "The methods of diabetes-2017"


def comparisons() -> list[Comparison]:
    return [*_report(), *_care_costs(), *_cdc_2002(), *_youth(), *_prevention(), *_surgery(), *_mount_hood()]


def _icer(results: Results, strategy: str) -> float:
    gain = results.increments[strategy]
    return gain.cost / gain.effect


def _standard_care(changes: dict[str, object]) -> Study:
    study = load_example("diabetes-2017")
    return replace(study, strategies=study.strategies[:1]).with_values(changes)


def _report() -> Iterator[Comparison]:
    person = {"sex": "female", "race": "white", "hypertension": "yes"}
    no_acute_events = ("cvd.stroke_risk_ratio", "chd.mi_after_angina", "neuropathy.amputation_hazard")
    study = _standard_care(
        {
            **{f"cohorts.{axis}": option for axis, option in person.items()},
            **dict.fromkeys((*no_acute_events, "multiplicative.vascular_disease_share"), 0),
            "costs.method": "multiplicative",
            "settings.horizon_years": 1,
            "settings.price_year": 2000,
            "nephropathy.initial": [0, 1, 0, 0],
            "chd.initial": [0, 1, 0],
            "care.conventional_therapy": {"bands": [0], "values": [[0, 1, 0]]},
        }
    )
    costs = study.run_strategy(study.comparator).costs
    ours = float(costs["glycemic"][0] + costs["complications"][0])
    yield Comparison("Hoerger et al. 2017, section 7.2", "Multiplicative cost ($)", ours, 5812, within(5812, 0, 0.5))


def _care_costs() -> Iterator[Comparison]:
    reason = "Tables 5-3 and 5-4 of the 2017 report do not follow from its own doses and prices."
    for scenario, name in (("us", "US"), ("ukpds", "UKPDS")):
        values = _standard_care({"settings.price_year": 1997, "costs.glycemic_scenario": scenario}).values
        for control in ("conventional", "intensive"):
            built, printed = (
                each(Reader(values), control, np.arange(16)).ravel() for each in (built_price, printed_price)
            )
            year = int(np.abs(built - printed).argmax())
            quantity = f"{name} {control} care from its ingredients, in year {year}, the furthest off (1997 $)"
            yield Comparison("Hoerger et al. 2017, Table 5-11", quantity, built[year], printed[year], reason=reason)


def _cdc_2002() -> Iterator[Comparison]:
    results = load_example("diabetes-2017").with_values({"settings.price_year": 1997}).run()
    source = "CDC Diabetes Cost-effectiveness Group 2002, against diabetes-2017 in 1997 dollars"
    reason = "The 2002 model had other hazards, utilities and prices, and followed newly diagnosed people."
    for strategy, theirs in (("Intensive glycemic control", 41384), ("Statin", 51889)):
        yield Comparison(source, f"{strategy} ($ per QALY)", _icer(results, strategy), theirs, reason=reason)
    quantity = "Intensive hypertension control ($ per QALY; negative is a saving)"
    yield Comparison(source, quantity, _icer(results, "Intensive hypertension control"), -1959, reason=reason)


def _youth() -> Iterator[Comparison]:
    conventional, intensive = load_example("diabetes-youth").run().outcomes.values()
    source, reason = "Rhodes et al. 2012, against diabetes-youth", "Their cohort weights are unpublished."
    for key, label, total, gain in (("life_years", "Life years", 43.09, 0.98), ("qalys", "QALYs", 22.44, 0.44)):
        ours = conventional.totals[key]
        yield Comparison(source, f"{label}, conventional control", ours, total, within(total, 0.03), reason)
        ours = intensive.totals[key] - ours
        yield Comparison(source, f"{label} gained by intensive control", ours, gain, within(gain, 0.1), reason)
    for name, outcome, theirs in (("conventional", conventional, 25.2), ("intensive", intensive, 19.4)):
        ours = 100 * outcome.traces["deaths"].at_end()["esrd"]
        yield Comparison(source, f"Deaths from ESRD, {name} control (%)", ours, theirs, within(theirs, 0, 2), reason)


def _prevention() -> Iterator[Comparison]:
    study = load_example("diabetes-prevention").with_values({"settings.price_year": 2000})
    chosen = (
        "The example's costs, utilities, risk equation and glycemic control were chosen after their results had been "
        "seen beside the paper's, so a likeness here is no evidence for the model."
    )
    older = "The paper used an earlier version of the model, and the trial's own joint weights."
    small = "The added cost is a small difference between large sums, so the ratio moves easily."
    for methods, reason, evidence, results in (
        ("", f"{chosen} {older}", Evidence.INFERRED, study.run()),
        (", by the methods of diabetes-2017", older, Evidence.INDEPENDENT, study.with_scenario(_REPORT_METHODS).run()),
    ):
        source = f"Herman et al. 2005, against diabetes-prevention in 2000 dollars{methods}"
        for name, delay, fewer, icer in (("Lifestyle", 11, 20, 1124), ("Metformin", 3, 8, 31286)):
            ours = {measure.key: measure.value or 0.0 for measure in results.strategy_measures[name]}
            for quantity, number, theirs, why in (
                (": delay in onset (years)", ours["onset_delay_years"], delay, reason),
                (": lower lifetime incidence (points)", ours["incidence_reduction"], fewer, reason),
                (" ($ per QALY)", _icer(results, name), icer, f"{reason} {small}" if name == "Lifestyle" else reason),
            ):
                yield Comparison(source, name + quantity, number, theirs, reason=why, evidence=evidence)


def _surgery() -> Iterator[Comparison]:
    source = (
        "Hoerger et al. 2010, against ages 35-74 with a body mass index of 45, in 2005 dollars, "
        "by the methods of diabetes-prevention"
    )
    reason = (
        "The paper's inputs were not available. Ours have remission that lowers HbA1c and the cost of care, "
        "assumed costs, and a banding remission that mostly ends within five years."
    )
    shared: dict[str, object] = {
        "cohorts.age": "35-44,45-54,55-64,65-74",
        "cvd.bmi": 45,
        "cvd.equation": "ukpds",
        "costs.method": "multiplicative",
        "utilities.method": "additive",
        "settings.price_year": 2005,
    }
    for years, who, published in ((0, "newly diagnosed", (7000, 11000)), (10, "10 years on", (12000, 13000))):
        study = _standard_care({**shared, "cohorts.years_since_diagnosis": years})
        for procedure, theirs in zip(("bypass", "banding"), published, strict=True):
            ours = _icer(study.with_strategy(procedure, {"surgery.procedure": procedure}).run(), procedure)
            yield Comparison(source, f"Gastric {procedure}, {who} ($ per QALY)", ours, theirs, reason=reason)


def _mount_hood() -> Iterator[Comparison]:
    results = load_example("diabetes-mount-hood").run()
    source = "Tew et al. 2022, against diabetes-mount-hood; theirs is the middle of the range of 11 models"
    control, lower = (results.outcomes[name].totals["life_years"] for name in ("Control", "HbA1c 0.5 lower"))
    reason = "In this model HbA1c acts on first coronary events, but not on stroke or directly on death."
    yield Comparison(source, "Life years gained by HbA1c 0.5 lower", lower - control, 0.4, (0.05, 0.75), reason)
    ours = results.increments["Body mass index 1 lower"].effect
    yield Comparison(source, "QALYs gained by body mass index 1 lower", ours, 0.0895, (-0.024, 0.203))
