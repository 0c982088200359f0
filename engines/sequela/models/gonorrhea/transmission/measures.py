"""What a strategy averts, against another."""

from sequela.models.gonorrhea.transmission.kernel.layout import INFECTIONS, TESTS
from sequela.models.gonorrhea.transmission.outcome import ScreeningOutcome
from sequela.results.frontier import difference
from sequela.results.outcome import Measure, Outcome


def averted(outcome: ScreeningOutcome, other: ScreeningOutcome) -> tuple[float, float | None, float | None]:
    """Infections per person, their share of the other's, and the added tests for each one."""
    without = other.total(INFECTIONS)
    infections = difference(without, outcome.total(INFECTIONS))
    tests = difference(outcome.total(TESTS), other.total(TESTS))
    return infections, infections / without if without else None, tests / infections if infections > 0 < tests else None


def measures(outcome: Outcome, comparator: Outcome) -> list[Measure]:
    assert isinstance(outcome, ScreeningOutcome) and isinstance(comparator, ScreeningOutcome)
    _, share, needed = averted(outcome, comparator)
    return [
        Measure("infections_averted_percent", "Infections averted (%)", None if share is None else 100 * share),
        Measure("number_needed_to_screen", "Added tests for each infection averted", needed),
    ]
