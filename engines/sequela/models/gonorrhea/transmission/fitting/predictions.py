"""The model's counterpart of each target, and the likelihood of the targets (appendix section 5)."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse, special

from sequela.base.errors import Problem, Problems
from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.epidemic import Epidemics, Records
from sequela.models.gonorrhea.transmission.fitting.targets import PER_PEOPLE, Target
from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.models.gonorrhea.transmission.strata import AGE, IS_MSM, members, population_shares
from sequela.parameters.values import Values

_NUMERATOR, _SURVEYED_MSM, _DENOMINATOR = range(3)


def outside_history(values: Values, targets: Sequence[Target]) -> list[Problem]:
    first, last = values.integer("history.first_year"), values.integer("history.last_year")
    earliest, latest = min(each.year for each in targets), max(each.last_year for each in targets)
    if first <= earliest and latest <= last:
        return []
    fault = f"they run from {earliest} to {latest}, but the calibration period runs from {first} to {last}"
    remedy = "Under Settings, make the calibration period cover them, and start the analysis within it."
    return [Problem("Calibration targets", fault, remedy)]


class Predictions:
    """Every measure is one weighted sum of the kernel's outputs over another, so a sparse product gives them all."""

    def __init__(self, values: Values, targets: Sequence[Target]) -> None:
        Problems(outside_history(values, targets)).raise_any()
        self._values, self._first_year = values, values.integer("history.first_year")
        self.years = max(target.last_year for target in targets) - self._first_year + 1
        self.observed = np.array([target.value for target in targets])
        self.errors = np.array([target.standard_error for target in targets])
        self._is_ratio = np.array([target.measure == "rate_ratio" for target in targets])
        self._ceilings = np.array([target.ceiling for target in targets])[~self._is_ratio]
        flows, pairs, people = zip(*map(self._weights, targets), strict=True)
        self._by_flow, self._by_pair = sparse.vstack(flows, format="csr"), sparse.vstack(pairs, format="csr")
        self._people = np.array(people)

    def _weights(self, target: Target) -> tuple[sparse.csr_array, sparse.csr_array, float]:
        """Three rows of weights for the flows and for the partnerships, and the denominator if it is fixed."""
        flows = np.zeros((3, self.years, layout.QUANTITIES, layout.STRATA))
        pairs = np.zeros((3, layout.STRATA, layout.STRATA))
        span = flows[:, target.year - self._first_year : target.last_year - self._first_year + 1]
        population = population_shares(self._values)
        counted, fixed = members(self._values, target.group, target.age, target.race), 0.0
        person_years = float(population @ counted) * span.shape[1]
        match target.measure:
            case "reported_rate":
                span[_NUMERATOR, :, layout.REPORTED], fixed = PER_PEOPLE * counted, person_years
            case "prevalence":
                # A general survey reaches too few MSM. One of MSM alone has only those it reached as its denominator.
                is_missed = IS_MSM & (target.group != "msm")
                span[_NUMERATOR, :, layout.INFECTED_YEARS], fixed = counted * ~is_missed, person_years
                span[_SURVEYED_MSM, :, layout.INFECTED_YEARS] = counted * is_missed
            case "rate_ratio":
                all_races = members(self._values, target.group, target.age)
                span[_NUMERATOR, :, layout.REPORTED] = counted / (population @ counted)
                span[_DENOMINATOR, :, layout.REPORTED] = all_races / (population @ all_races)
            case "msm_share":
                men = members(self._values, "men", target.age, target.race)
                span[_NUMERATOR, :, layout.REPORTED], span[_DENOMINATOR, :, layout.REPORTED] = men * IS_MSM, men
            case "symptomatic_share":
                span[_NUMERATOR, :, layout.REPORTED_SYMPTOMATIC] = span[_DENOMINATOR, :, layout.REPORTED] = counted
            case "same_age_share":
                pairs[_NUMERATOR], pairs[_DENOMINATOR] = counted[:, None] * (AGE[:, None] == AGE), counted[:, None]
        return sparse.csr_array(flows.reshape(3, -1)), sparse.csr_array(pairs.reshape(3, -1)), fixed

    def of(self, inputs: Records, epidemics: Epidemics) -> Array:
        """Shape (sets, targets). NaN where a share is of nothing."""
        count = len(inputs)
        sums = self._by_flow @ epidemics.flows[:, : self.years].reshape(count, -1).T
        sums += self._by_pair @ epidemics.partnerships.reshape(count, -1).T
        numerator, surveyed_msm, denominator = sums.reshape(-1, 3, count).transpose(1, 2, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            numerator = numerator + inputs["survey_msm_sampling"][:, None] * surveyed_msm
            return np.asarray(numerator / (denominator + self._people))

    def log_likelihood(self, predicted: Array) -> Array:
        """Normal for a rate ratio. Otherwise beta, with the model's mean and the target's variance."""
        is_ratio, is_share = self._is_ratio, ~self._is_ratio
        ratios = -0.5 * (((predicted - self.observed) / self.errors)[:, is_ratio] ** 2).sum(axis=1)
        mean, observed = predicted[:, is_share] / self._ceilings, self.observed[is_share] / self._ceilings
        size = mean * (1 - mean) * (self._ceilings / self.errors[is_share]) ** 2 - 1
        size = np.where(size > 0, size, np.nan)  # no beta has such a mean and variance
        first, second = mean * size, (1 - mean) * size
        shares = (first - 1) * np.log(observed) + (second - 1) * np.log1p(-observed) - special.betaln(first, second)
        return np.asarray(ratios + shares.sum(axis=1))
