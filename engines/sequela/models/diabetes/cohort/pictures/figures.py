"""Pictures of the inputs: each path's states with their present values, the population, and HbA1c."""

from collections.abc import Callable

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE, Timeline
from sequela.models.diabetes.cohort.basis.population import selected_weights, weights_key
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.glycemia import hba1c, under_intensive_control
from sequela.models.diabetes.cohort.disease.mortality import other_cause_mortality
from sequela.models.diabetes.cohort.pictures import diagrams
from sequela.models.diabetes.cohort.valuation.glycemic_care import built_price, printed_price
from sequela.parameters.values import Values
from sequela.results.figures import Bars, Curves, Figure, Series

CURVE_YEARS = 31
CONTROLS = ("conventional", "intensive")


def figures(values: Values, page: str) -> list[Figure]:
    return [draw(values) for draw in _BY_PAGE.get(page, ())]


def _population(values: Values) -> Bars:
    ages, _, races, *_ = values.table(weights_key(values)).axes
    weights = selected_weights(values)
    percent = 100 * weights.sum(axis=(1, 3, 4, 5)) / weights.sum()
    present = np.flatnonzero(percent.any(axis=1))
    series = tuple(
        Series(race.label, column[present])
        for race, column in zip(races.options, percent.T, strict=True)
        if column.any()
    )
    groups = tuple(ages.keys[group] for group in present)
    return Bars("The selected population", "Age group (years)", "Share (%)", groups, series, stacked=True)


def _hba1c(values: Values) -> Curves:
    timeline = Timeline.of(np.array([0]), CURVE_YEARS, values.integer("cohorts.years_since_diagnosis"))

    def curve(control: str) -> Series:
        treated = Reader(values.updated({"glycemic.control": control}))
        level = hba1c(treated, timeline, under_intensive_control(treated, timeline), Effects())
        return Series(control.capitalize(), level)

    years = timeline.duration.astype(np.float64)
    return Curves(
        "HbA1c by type of glycemic control", "Years since diagnosis", "HbA1c (%)", years, tuple(map(curve, CONTROLS))
    )


def _mortality(values: Values) -> Curves:
    ages = np.arange(20, LAST_AGE)
    by_sex_and_race = other_cause_mortality(Reader(values), ages)[:, :, 0, 0, 0] * np.ones(len(ages))
    sexes = values.table("mortality.all_causes").axes[1]
    weights = selected_weights(values).sum(axis=(0, 3, 4, 5))

    def percent(sex: int) -> Array:
        return 100 * np.average(by_sex_and_race[sex], axis=0, weights=weights[sex])

    series = tuple(Series(option.label, percent(sex)) for sex, option in enumerate(sexes.options) if weights[sex].any())
    title = "Death from other causes, with diabetes, in the selected races"
    return Curves(title, "Age (years)", "Annual probability (%)", ages.astype(np.float64), series)


def _care_costs(values: Values) -> Curves:
    years = np.arange(16)
    series = tuple(
        Series(f"{control.capitalize()}, {source}", price(Reader(values), control, years).ravel() * np.ones(16))
        for control in CONTROLS
        for source, price in (("as printed", printed_price), ("from ingredients", built_price))
    )
    unit = f"Annual cost ({values['settings.price_year']} dollars)"
    return Curves("The cost of glycemic care", "Years since diagnosis", unit, years.astype(np.float64), series)


_BY_PAGE: dict[str, tuple[Callable[[Values], Figure], ...]] = {
    "Nephropathy": (diagrams.nephropathy,),
    "Neuropathy": (diagrams.neuropathy,),
    "Retinopathy": (diagrams.retinopathy,),
    "Coronary heart disease": (diagrams.coronary,),
    "Stroke": (diagrams.stroke,),
    "Heart failure": (diagrams.heart_failure,),
    "Prediabetes": (diagrams.prediabetes,),
    "Mortality": (_mortality,),
    "Cohorts": (_population,),
    "Glycemic control": (_hba1c,),
    "Microcosting": (_care_costs,),
}
