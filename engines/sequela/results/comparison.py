"""One of our results beside the figure that it should match."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    source: str
    """The publication, and how our study was set up to match it."""
    quantity: str
    """With its unit."""
    ours: float
    theirs: float
    allowed: tuple[float, float] | None = None
    """The range in which ours counts as agreeing; None where only a similar direction and size are expected."""
    reason: str = ""
    """Why they differ, if they do."""

    @property
    def agrees(self) -> bool | None:
        return None if self.allowed is None else bool(self.allowed[0] <= self.ours <= self.allowed[1])


def within(center: float, relative: float = 0, absolute: float = 0) -> tuple[float, float]:
    margin = abs(center) * relative + absolute
    return center - margin, center + margin
