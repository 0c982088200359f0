"""Posteriors whose answers are known, for the samplers that need a gradient."""

import numpy as np

from sequela.numerics.samplers.posterior import Posterior


def _posterior(mean, precision, both):
    return Posterior(np.array(mean, float), np.array(precision, float), lambda points: both(points)[0], both)


def regression(size):
    """A normal prior and a normal likelihood, both correlated, with the exact mean and covariance."""
    random = np.random.default_rng(size)
    design = random.normal(size=(size, size)) * np.geomspace(0.1, 10, size)
    observed, prior_mean = random.normal(size=size), random.normal(size=size)
    precision = np.eye(size) + 0.5

    def both(points):
        residuals = observed - points @ design.T
        return -(residuals**2).sum(axis=1) / 2, residuals @ design

    covariance = np.linalg.inv(precision + design.T @ design)
    mean = covariance @ (precision @ prior_mean + design.T @ observed)
    return _posterior(prior_mean, precision, both), mean, covariance


def poisson_count():
    """One event, with a wide prior on its log rate. It is skewed, so its normal approximation is wrong."""

    def both(points):
        return (points - np.exp(points))[:, 0], 1 - np.exp(points)

    grid = np.linspace(-15, 5, 20_001)
    density = np.exp(grid - np.exp(grid) - grid**2 / 18)
    cumulative = density.cumsum() / density.sum()
    return _posterior([0], [[1 / 9]], both), lambda points: np.interp(points, grid, cumulative)


def two_peaks():
    """Three quarters of the mass lies about (2, 2), and the rest about (-2, -2)."""
    centers, log_shares = np.array([[2.0, 2.0], [-2.0, -2.0]]), np.log([0.75, 0.25])

    def both(points):
        offsets = points[:, None] - centers
        terms = log_shares - (offsets**2).sum(axis=2) / (2 * 0.2**2)
        values = np.logaddexp.reduce(terms, axis=1)
        return values, -(np.exp(terms - values[:, None])[..., None] * offsets).sum(axis=1) / 0.2**2

    return _posterior([0, 0], np.eye(2) / 9, both)
