"""How uncertain an input is."""

import math
from dataclasses import dataclass, replace

from sequela.base.errors import InputError, Problem

DISTRIBUTIONS = ("beta", "gamma", "lognormal", "normal", "uniform", "triangular", "pert", "dirichlet")
OWN_PARAMETERS = {
    "beta": ("alpha", "beta"),
    "gamma": ("shape", "scale"),
    "lognormal": ("mean of the log", "standard deviation of the log"),
    "normal": ("mean", "standard deviation"),
    "uniform": ("lowest", "highest"),
    "triangular": ("lowest", "likeliest", "highest"),
    "pert": ("lowest", "likeliest", "highest"),
}
BOUNDED = ("uniform", "triangular", "pert")
_LARGEST_LOGARITHM = 300
STATUSES = ("published", "derived", "assumed")


@dataclass(frozen=True)
class Uncertainty:
    """A distribution whose mean is the input's value, and one way of giving its spread; or one by its own parameters.

    A table varies by one factor with a mean of 1, unless it holds shares, which are Dirichlet.
    """

    distribution: str
    standard_error: float | None = None
    relative_error: float | None = None
    """The standard error as a fraction of the value."""
    low: float | None = None
    high: float | None = None
    """`low` and `high` bound the central 95%, or all of a uniform, triangular or PERT. For a table they are factors."""
    sample_size: float | None = None
    """For a Dirichlet, the sum of its concentrations."""
    status: str = "assumed"
    source: str = ""
    first: float | None = None
    second: float | None = None
    third: float | None = None
    """The family's own parameters, as in OWN_PARAMETERS. With them, the input's value plays no part in the draws."""

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(number for number in (self.first, self.second, self.third) if number is not None)

    @property
    def stated_range(self) -> tuple[float, float]:
        """The limits that were entered, if any."""
        if self.low is not None and self.high is not None:
            return self.low, self.high
        is_bounded = self.parameters and self.distribution in BOUNDED
        return (self.parameters[0], self.parameters[-1]) if is_bounded else (-math.inf, math.inf)

    def with_spread_only(self) -> "Uncertainty":
        """In place of its own parameters, the standard error that they give."""
        return replace(self, standard_error=self.moments[1], first=None, second=None, third=None)

    def corners_about(self, value: float) -> tuple[float, ...]:
        """A triangular's or PERT's lowest, likeliest and highest values, if they or its limits were entered."""
        low, high = self.stated_range
        if self.distribution not in ("triangular", "pert") or math.isinf(low):
            return ()
        if self.parameters or low <= value <= high:
            return self.parameters or (low, value, high)
        return value - (high - low) / 2, value, value + (high - low) / 2

    def mean_about(self, value: float) -> float:
        """The mean of the draws, for an input with this value."""
        if corners := self.corners_about(value):
            return corner_moments(self.distribution, *corners)[0]
        if self.parameters:
            return self.moments[0]
        low, high = self.stated_range
        return (low + high) / 2 if self.distribution == "uniform" and -math.inf < low <= value <= high else value

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and standard error that its own parameters give."""
        first, second, *_ = self.parameters
        match self.distribution:
            case "beta":
                mean = first / (first + second)
                return mean, math.sqrt(mean * (1 - mean) / (first + second + 1))
            case "gamma":
                return first * second, math.sqrt(first) * second
            case "lognormal":
                mean = math.exp(first + second**2 / 2)
                return mean, mean * math.sqrt(math.expm1(second**2))
            case "normal":
                return first, second
            case "uniform":
                return (first + second) / 2, (second - first) / math.sqrt(12)
        return corner_moments(self.distribution, *self.parameters)

    @property
    def shape(self) -> tuple[object, ...]:
        """All that decides the draws, however its numbers were typed."""
        spread = (self.standard_error, self.relative_error, self.low, self.high, self.sample_size, *self.parameters)
        return (self.distribution, *(None if number is None else float(number) for number in spread))

    def check(self, place: str) -> None:
        fault = self._fault()
        if fault:
            remedy = (
                f"Choose one of {', '.join(DISTRIBUTIONS)}, and give a standard error, a relative error "
                "or a low and a high limit (a sample size for a Dirichlet), or its own parameters."
            )
            raise InputError(Problem(f"Uncertainty of {place}", fault, remedy))

    def _fault(self) -> str:
        if self.distribution not in DISTRIBUTIONS:
            return f'"{self.distribution}" is not a distribution'
        if self.status not in STATUSES or not isinstance(self.source, str):
            return f"it needs a source in words and a status of {', '.join(STATUSES)}"
        sizes = [size for size in (self.standard_error, self.relative_error, self.sample_size) if size is not None]
        limits = [limit for limit in (self.low, self.high) if limit is not None]
        for number in (*sizes, *limits, *self.parameters):
            if isinstance(number, bool) or not isinstance(number, int | float) or not math.isfinite(number):
                return f"{number!r} is not a number"
        if self.parameters and not sizes and not limits:
            return self._fault_of_parameters()
        if self.parameters or (len(sizes), len(limits)) not in ((1, 0), (0, 2)):
            return "its spread must be given in exactly one way"
        if (self.distribution == "dirichlet") != (self.sample_size is not None):
            return "a sample size goes with a Dirichlet, and only with one"
        if sizes and sizes[0] <= 0:
            return f"its spread, {sizes[0]}, is not above zero"
        if limits and limits[0] >= limits[1]:
            return f"its low limit, {limits[0]}, is not below its high limit, {limits[1]}"
        return ""

    def _fault_of_parameters(self) -> str:
        names, numbers = OWN_PARAMETERS.get(self.distribution, ("sample size",)), self.parameters
        if (
            len(names) < 2
            or len(names) != len(numbers)
            or numbers != (self.first, self.second, self.third)[: len(names)]
        ):
            return f"a {self.distribution} needs its {', '.join(names)}"
        if self.distribution in BOUNDED:
            is_in_order = list(numbers) == sorted(numbers) and numbers[0] < numbers[-1]
            return "" if is_in_order else f"its {', '.join(names)} values are not in that order"
        for name, number in list(zip(names, numbers, strict=True))[self.distribution in ("normal", "lognormal") :]:
            if number <= 0:
                return f"its {name}, {number}, is not above zero"
        if self.distribution == "lognormal" and abs(numbers[0]) + min(numbers[1], 100) ** 2 > _LARGEST_LOGARITHM:
            return "its parameters are too large to be those of a logarithm"
        return ""


def corner_moments(family: str, low: float, likeliest: float, high: float) -> tuple[float, float]:
    """The mean and standard error of a triangular or a PERT."""
    if family == "pert":
        mean = (low + 4 * likeliest + high) / 6
        return mean, math.sqrt((mean - low) * (high - mean) / 7)
    return (low + likeliest + high) / 3, math.sqrt(((high - low) ** 2 - (likeliest - low) * (high - likeliest)) / 18)
