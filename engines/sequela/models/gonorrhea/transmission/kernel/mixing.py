"""Who forms partnerships with whom (Tuite et al. 2018, appendix section 3)."""

import math
from typing import Any

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.kernel.layout import (
    FIRST_WOMEN,
    GROUP,
    MSM,
    NETWORK,
    PARTNER,
    STRATA,
    SUBPOPULATIONS,
)
from sequela.numerics.compiled import helper


@helper
def form_partnerships(inputs: Any, work: Any, partnerships: Array) -> None:
    """Fill in the partnerships a year of each stratum (row) with each other, per person in the population."""
    _wish(inputs, work)
    wanted = work.wanted
    for own in range(STRATA):
        for other in range(STRATA):
            network, other_network = NETWORK[own // 4], NETWORK[other // 4]
            ours, theirs = wanted[own, other], wanted[other, own]
            if network != other_network:
                agreed = ours if _is_smaller(inputs, network, other_network) else theirs
            else:
                if network == MSM and not inputs.balance_msm_ages:
                    # The authors' program exchanges the two men's activity groups, but not their ages.
                    theirs = wanted[own - own % 2 + other % 2, other - other % 2 + own % 2]
                agreed = (ours + theirs) / 2 if inputs.balance_arithmetically else math.sqrt(ours * theirs)
            partnerships[own, other] = agreed


@helper
def _wish(inputs: Any, work: Any) -> None:
    """The partnerships that each stratum would form if its partners had no say."""
    sought = work.change
    for own in range(STRATA):
        minimum = inputs.partners_minimum[GROUP[own // 4], own // 2 % 2]
        sought[own] = inputs.active[own] * minimum * inputs.partners_relative[own]
    for own in range(STRATA):
        subpopulation, age, activity = own // 4, own // 2 % 2, own % 2
        first = 4 * PARTNER[subpopulation]
        offered = sought[first] + sought[first + 1] + sought[first + 2] + sought[first + 3]
        by_activity = inputs.mixing_activity[NETWORK[subpopulation]]
        # Young men share their preference with older women, and young women with older men.
        by_age = inputs.mixing_age[2 if subpopulation == MSM else age if subpopulation < MSM else 1 - age]
        high = by_activity * activity + (1 - by_activity) * (sought[first + 1] + sought[first + 3]) / offered
        older = by_age * age + (1 - by_age) * (sought[first + 2] + sought[first + 3]) / offered
        for other in range(SUBPOPULATIONS):
            number = sought[own] * _share_with(inputs, subpopulation, other)
            work.wanted[own, 4 * other] = number * (1 - older) * (1 - high)
            work.wanted[own, 4 * other + 1] = number * (1 - older) * high
            work.wanted[own, 4 * other + 2] = number * older * (1 - high)
            work.wanted[own, 4 * other + 3] = number * older * high


@helper
def _share_with(inputs: Any, own: int, other: int) -> Any:
    """The share of one subpopulation's partners that it seeks in another."""
    if other == PARTNER[own]:
        return inputs.mixing_own_group[own]
    if (own >= FIRST_WOMEN) == (other >= FIRST_WOMEN):
        return 0.0
    outside = 1 - inputs.mixing_own_group[own]
    if own == MSM:
        return outside * inputs.population_race[NETWORK[other]]
    if other == MSM:
        return outside * (1 - inputs.mixing_own_group[MSM])
    if own >= FIRST_WOMEN:
        outside *= inputs.mixing_own_group[MSM]
    return outside * inputs.population_race[NETWORK[other]] / (1 - inputs.population_race[NETWORK[own]])


@helper
def _is_smaller(inputs: Any, network: int, other: int) -> Any:
    size = inputs.population_msm_share if network == MSM else inputs.population_race[network]
    other_size = inputs.population_msm_share if other == MSM else inputs.population_race[other]
    return size < other_size or (size == other_size and network < other)
