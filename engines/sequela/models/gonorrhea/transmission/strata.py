"""Who is in each stratum, and the groups into which strata are added up."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values

SCHEMA = load_schema("gonorrhea/transmission")
RACE_AXIS = SCHEMA["population.race"].axes[0]
GROUP_AXIS, AGE_AXIS = SCHEMA["partners.minimum"].axes
SEX_AXIS = SCHEMA["screening.hispanic_ratio"].axes[0]

_SUBPOPULATION, AGE, _ACTIVITY = np.unravel_index(np.arange(layout.STRATA), (layout.SUBPOPULATIONS, 2, 2))
GROUP = np.array(layout.GROUP)[_SUBPOPULATION]
"""Like AGE, each stratum's position on that axis."""
_NETWORK = np.array(layout.NETWORK)[_SUBPOPULATION]
IS_MSM, IS_WOMAN = _SUBPOPULATION == layout.MSM, _SUBPOPULATION >= layout.FIRST_WOMEN
_IN_GROUP = {key: place == GROUP for place, key in enumerate(GROUP_AXIS.keys)} | {"all": AGE >= 0, "men": ~IS_WOMAN}
# Only at these shares do the age groups keep their size.
_AGE_SHARES = (1 / np.array(layout.LEAVING_RATES)) / sum(1 / rate for rate in layout.LEAVING_RATES)


def population_shares(values: Values) -> Array:
    """Of the whole population, sexually active or not."""
    race, msm = values.table("population.race").array, values.number("population.msm_share")
    high = values.number("population.high_activity")
    by_subpopulation = np.concatenate([race * (1 - msm), [msm], race]) / 2
    return np.asarray(by_subpopulation[_SUBPOPULATION] * _AGE_SHARES[AGE] * np.where(_ACTIVITY, high, 1 - high))


def active_shares(values: Values) -> Array:
    return np.asarray(population_shares(values) * values.table("population.ever_active").array[_SUBPOPULATION, AGE])


def members(values: Values, group: str = "all", age: str = "all", race: str = "all") -> Array:
    """The share of each stratum that belongs. MSM are spread over the races by their size (appendix section 6)."""
    shares = np.array(_IN_GROUP[group], dtype=np.float64)
    if age != "all":
        shares *= AGE_AXIS.keys.index(age) == AGE
    if race != "all":
        place = RACE_AXIS.keys.index(race)
        shares *= np.where(IS_MSM, values.table("population.race").array[place], place == _NETWORK)
    return np.asarray(shares)
