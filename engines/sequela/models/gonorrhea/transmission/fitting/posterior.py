"""The posterior of the calibrated inputs, on the unbounded scale."""

from collections.abc import Sequence

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.epidemic import integrate, kernel_inputs, with_draws
from sequela.models.gonorrhea.transmission.fitting.predictions import Predictions
from sequela.models.gonorrhea.transmission.fitting.priors import calibrated_inputs
from sequela.models.gonorrhea.transmission.fitting.targets import Target
from sequela.models.gonorrhea.transmission.strata import SCHEMA
from sequela.numerics.samplers.mode import find_mode
from sequela.numerics.samplers.priors import Prior, Priors
from sequela.parameters.values import Values

STEPS_A_YEAR = (6, 18, 72, 288)
"""The first gives errors far below any target's. The next is tried when an epidemic is too fast for it."""


class Posterior:
    """Under current screening, and with every input that has no prior as the study has it."""

    def __init__(self, values: Values, targets: Sequence[Target]) -> None:
        self.values, self.targets = values.updated({"policy.rule": "current"}), tuple(targets)
        self.addresses = tuple(each.address for each in calibrated_inputs())
        self.priors = Priors([Prior(each.family, *each.parameters(values)) for each in calibrated_inputs()])
        self.predictions = Predictions(values, targets)
        self.fixed_inputs = with_draws(kernel_inputs(self.values), self.addresses, np.zeros((1, len(self.addresses))))
        units = [SCHEMA.find(address).unit for address in self.addresses]
        self._lowest, self._highest = np.array([(unit.minimum, unit.maximum) for unit in units]).T

    def predicted(self, natural: Array) -> Array:
        inputs = with_draws(self.fixed_inputs, self.addresses, natural)
        predicted, waiting = np.full((len(inputs), len(self.targets)), np.nan), np.arange(len(inputs))
        for steps in STEPS_A_YEAR:
            epidemics = integrate(inputs, self.predictions.years, steps)
            predicted[waiting] = self.predictions.of(inputs, epidemics)
            is_unstable = ~(epidemics.flows[:, -1].min(axis=(1, 2)) >= 0)
            if not is_unstable.any():
                break
            inputs, waiting = inputs[is_unstable], waiting[is_unstable]
        return predicted

    def log_density(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            natural = self.priors.natural(points)
            allowed = natural.clip(self._lowest, self._highest)
            density = self.predictions.log_likelihood(self.predicted(allowed))
            density += self.priors.log_densities(points).sum(axis=1)
        return np.where((allowed == natural).all(axis=1), density, -np.inf)

    def mode(self) -> tuple[Array, Array]:
        """And the covariance there. The search always starts from the authors' means, so that it can be repeated."""
        observed, errors = self.predictions.observed, self.predictions.errors

        def residuals(points: Array) -> Array:
            misfit = self._log_predicted(points) - np.log(observed)
            return np.hstack([misfit * observed / errors, self.priors.deviations(points)])

        guess = self.priors.unbounded(np.array([SCHEMA.value_at(SCHEMA.defaults, each) for each in self.addresses]))
        return find_mode(residuals, guess)

    def central(self, draws: Array) -> Array:
        """One set of inputs to stand for the draws: near their mean, and predicting what they do on average.

        The mean itself would not do. The inputs that fit lie along a curved ridge, and their mean lies off it.
        """
        points = self.priors.unbounded(draws.clip(1e-12, self._highest * (1 - 1e-9)))  # rounding may reach 1
        predicted = self._log_predicted(points)
        mean, spread = points.mean(axis=0), points.std(axis=0) + 1e-9
        mean_predicted, predicted_spread = predicted.mean(axis=0), predicted.std(axis=0) + 1e-9

        def residuals(candidates: Array) -> Array:
            misfit = (self._log_predicted(candidates) - mean_predicted) / predicted_spread
            return np.hstack([misfit, (candidates - mean) / spread])

        nearest = points[np.argmin((((predicted - mean_predicted) / predicted_spread) ** 2).sum(axis=1))]
        return self.priors.natural(find_mode(residuals, nearest)[0]).clip(self._lowest, self._highest)

    def _log_predicted(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.log(self.predicted(self.priors.natural(points).clip(self._lowest, self._highest)))
