"""What happens within a year of coronary disease: P4 to P25 of the report's section 1.2.1."""

from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import Quantities, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader

REST_OF_YEAR = 11 / 12


@dataclass(frozen=True, eq=False)
class Bridge:
    """Numbered as in the report's Figure 1-6. P12 and P20 equal P10; the rest are complements."""

    p4: Array
    """Death from angina, in the year that it begins."""
    p5: Array
    """Death from angina, in a later year."""
    p6: Array
    """An MI, in the year that angina begins."""
    p7: Array
    """An MI, in a later year of angina."""
    p10: Array
    """Death from a first MI."""
    p14: Array
    """Death from a past MI, in its own year."""
    p15: Array
    """A second MI, in the year of the first."""
    p17: Array
    """Death from that second MI."""
    p19: Array
    """Another MI, in a later year."""
    p22: Array
    """Death from a past MI, in a later year."""
    p24: Array
    """Death from another MI, in a later year."""
    arrest_before_admission: Array


def within_certainty(first: Array, second: Array) -> tuple[Array, Array]:
    """Two exclusive probabilities, scaled down wherever they add up to more than 1."""
    total = first + second
    if total.max() <= 1:
        return first, second
    return first / np.maximum(total, 1), second / np.maximum(total, 1)


def _bridge(values: Reader, age: Integers, effects: Effects) -> Bridge:
    treatment_ratio, death_ratio = effects.later_chd_ratio, effects.cvd_death_ratio

    def by_age(name: str) -> Array:
        return values.on_grid(f"chd.{name}", age)

    def by_sex(name: str) -> Array:
        return values.on_grid(f"chd.{name}")

    arrest_share, admitted = values.quantity("chd.arrest_share"), by_age("arrest_survival_to_admission")
    arrest_deaths = arrest_share * (1 - admitted * by_age("arrest_survival_to_discharge"))
    fatality_ratio = by_sex("diabetes_fatality_ratio") * death_ratio
    p10, p17 = (
        np.minimum((arrest_deaths + (1 - arrest_share) * by_age(name)) * fatality_ratio, 1)
        for name in ("first_mi_fatality", "repeat_mi_fatality")
    )
    age_ratio = by_age("age_ratio") * treatment_ratio
    angina_death = by_age("angina_mortality") * treatment_ratio * death_ratio
    angina_mi = by_sex("mi_after_angina") * age_ratio
    chronic_death = by_age("past_mi_mortality") * by_sex("diabetes_mortality_ratio") * treatment_ratio * death_ratio
    repeat_mi = (by_sex("repeat_arrest") + by_sex("repeat_mi")) * by_sex("diabetes_repeat_ratio") * age_ratio
    p4, p6 = within_certainty(angina_death * REST_OF_YEAR, angina_mi * REST_OF_YEAR)
    p5, p7 = within_certainty(angina_death, angina_mi)
    p14, p15 = within_certainty(chronic_death * REST_OF_YEAR, repeat_mi * REST_OF_YEAR)
    p19, p22 = within_certainty(repeat_mi, chronic_death)
    p24 = np.minimum(p17 * treatment_ratio, 1)
    return Bridge(p4, p5, p6, p7, p10, p14, p15, p17, p19, p22, p24, arrest_share * (1 - admitted))


def coronary_inputs(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    p = _bridge(values, timeline.age, effects)
    is_additive = values.choice("costs.method") == "additive"
    return _route_probabilities(p) | ({"route_price": _route_prices(values, p)} if is_additive else {})


def _route_probabilities(p: Bridge) -> Quantities:
    """For a first MI, a year begun with angina, a year begun with a past MI, and first angina, in that order."""
    p11 = 1 - p.p10
    return {
        "route_has_mi": (1.0, p.p7, p.p19, p.p6),
        "second_mi": p11 * p.p15,
        "route_has_fatal_mi": (p.p10 + p11 * p.p15 * p.p17, p.p7 * p.p10, p.p19 * p.p24, p.p6 * p.p10),
        "route_ends_in_angina": (0.0, 1 - p.p5 - p.p7, 0.0, 1 - p.p4 - p.p6),
        "route_ends_in_past_mi": (p11 * (1 - p.p14 - p.p15 * p.p17), p.p7 * p11, 1 - p.p22 - p.p19 * p.p24, p.p6 * p11),
    }


def _route_prices(values: Reader, p: Bridge) -> tuple[Array, ...]:
    """The expected cost of each route, by the equations of section 6.1."""

    def mi_price(fatality: Array) -> Array:
        before_admission = np.minimum(p.arrest_before_admission, fatality)
        return (
            before_admission * values.price("costs.mi_death_before_admission")
            + (fatality - before_admission) * values.price("costs.mi_death_in_hospital")
            + (1 - fatality) * values.price("costs.mi_event")
        )

    first_mi, angina_year = mi_price(p.p10), values.price("costs.angina_annual")
    return (
        first_mi + (1 - p.p10) * p.p15 * mi_price(p.p17),
        p.p7 * first_mi + (1 - p.p5 - p.p7) * angina_year,
        p.p19 * mi_price(p.p24) + (1 - p.p19 - p.p22) * values.price("costs.past_mi_annual"),
        values.price("costs.angina_event") + p.p6 * first_mi + (1 - p.p4 - p.p6) * angina_year * REST_OF_YEAR,
    )
