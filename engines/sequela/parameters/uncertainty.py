"""How uncertain an input is."""

import math
from dataclasses import dataclass

from sequela.base.errors import InputError, Problem

DISTRIBUTIONS = ("beta", "gamma", "lognormal", "normal", "uniform", "dirichlet")
STATUSES = ("published", "derived", "assumed")


@dataclass(frozen=True)
class Uncertainty:
    """A distribution whose mean is the input's value, and one way of giving its spread.

    A table varies by one factor with a mean of 1, unless it holds shares, which are Dirichlet.
    """

    distribution: str
    standard_error: float | None = None
    relative_error: float | None = None
    """The standard error as a fraction of the value."""
    low: float | None = None
    high: float | None = None
    """`low` and `high` bound the central 95%, or all of a uniform. For a table they are factors."""
    sample_size: float | None = None
    """For a Dirichlet, the sum of its concentrations."""
    status: str = "assumed"
    source: str = ""

    @property
    def shape(self) -> tuple[object, ...]:
        """All that decides the draws, however its numbers were typed."""
        spread = (self.standard_error, self.relative_error, self.low, self.high, self.sample_size)
        return (self.distribution, *(None if number is None else float(number) for number in spread))

    def check(self, place: str) -> None:
        fault = self._fault()
        if fault:
            remedy = (
                f"Choose one of {', '.join(DISTRIBUTIONS)}, and give a standard error, a relative error "
                "or a low and a high limit (a sample size for a Dirichlet)."
            )
            raise InputError(Problem(f"Uncertainty of {place}", fault, remedy))

    def _fault(self) -> str:
        if self.distribution not in DISTRIBUTIONS:
            return f'"{self.distribution}" is not a distribution'
        if self.status not in STATUSES or not isinstance(self.source, str):
            return f"it needs a source in words and a status of {', '.join(STATUSES)}"
        sizes = [size for size in (self.standard_error, self.relative_error, self.sample_size) if size is not None]
        limits = [limit for limit in (self.low, self.high) if limit is not None]
        for number in (*sizes, *limits):
            if isinstance(number, bool) or not isinstance(number, int | float) or not math.isfinite(number):
                return f"{number!r} is not a number"
        if (len(sizes), len(limits)) not in ((1, 0), (0, 2)):
            return "its spread must be given in exactly one way"
        if (self.distribution == "dirichlet") != (self.sample_size is not None):
            return "a sample size goes with a Dirichlet, and only with one"
        if sizes and sizes[0] <= 0:
            return f"its spread, {sizes[0]}, is not above zero"
        if limits and limits[0] >= limits[1]:
            return f"its low limit, {limits[0]}, is not below its high limit, {limits[1]}"
        return ""
