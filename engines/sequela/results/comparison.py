"""One of our results beside the figure that it should match."""

from dataclasses import dataclass
from enum import StrEnum


class Evidence(StrEnum):
    """What a match would show. Only an independent one counts as a check."""

    INDEPENDENT = "independent"
    """Nothing in the model was taken from this figure, or chosen with it in view."""
    INFERRED = "inferred"
    """A method or setting was chosen after this result had been seen."""
    FITTED = "fitted"
    """The model was fitted to this figure, or an input was worked back from it."""
    RESTATED = "restated"
    """It is an input in another form, or follows from other comparisons."""
    RECALLED = "recalled"
    """Their figure was not seen in its source, so it is never scored."""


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
    evidence: Evidence = Evidence.INDEPENDENT

    @property
    def agrees(self) -> bool | None:
        if self.allowed is None or self.evidence is Evidence.RECALLED:
            return None
        return bool(self.allowed[0] <= self.ours <= self.allowed[1])


def within(center: float, relative: float = 0, absolute: float = 0) -> tuple[float, float]:
    margin = abs(center) * relative + absolute
    return center - margin, center + margin
