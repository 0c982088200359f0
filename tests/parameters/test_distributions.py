import numpy as np
import pytest

from sequela.parameters.distributions import CENTRAL_95, NoSuchDistributionError, fitted
from sequela.parameters.uncertainty import Uncertainty

EVEN = (np.arange(20_000) + 0.5) / 20_000


@pytest.mark.parametrize(
    ("family", "mean"),
    [(family, 0.3) for family in ("beta", "gamma", "lognormal", "normal", "uniform")]
    + [("gamma", -0.3), ("lognormal", -0.3)],
)
@pytest.mark.parametrize("spread", [{"standard_error": 0.06}, {"relative_error": 0.2}])
def test_every_family_has_the_mean_and_error_that_were_entered(family, mean, spread):
    values = fitted(Uncertainty(family, **spread), mean).quantile(EVEN)
    assert (values.mean(), values.std()) == pytest.approx((mean, 0.06), rel=2e-3)
    assert (np.diff(values) > 0).all()


def test_an_interval_sets_the_spread():
    assert fitted(Uncertainty("normal", low=0.05, high=0.21), 0.13).quantile(CENTRAL_95) == pytest.approx([0.05, 0.21])
    low, high = fitted(Uncertainty("lognormal", low=0.5, high=2), 1.1).quantile(CENTRAL_95)
    assert high / low == pytest.approx(4)
    assert fitted(Uncertainty("uniform", low=10, high=30), 15).quantile([0, 1]) == pytest.approx([10, 30])
    assert fitted(Uncertainty("uniform", low=10, high=30), 50).quantile([0, 1]) == pytest.approx([40, 60])


@pytest.mark.parametrize(("family", "mean"), [("gamma", 0), ("normal", 0), ("beta", 0), ("beta", 1)])
def test_a_value_with_no_room_does_not_vary(family, mean):
    assert fitted(Uncertainty(family, relative_error=0.1), mean) is None


@pytest.mark.parametrize(
    ("uncertainty", "mean"),
    [(Uncertainty("beta", 0.5), 0.5), (Uncertainty("beta", 0.1), 2), (Uncertainty("lognormal", low=0, high=2), 1)],
)
def test_a_distribution_that_cannot_exist_is_refused(uncertainty, mean):
    with pytest.raises(NoSuchDistributionError):
        fitted(uncertainty, mean)
