"""Infections and reported cases, as a community trial of screening would count them."""

import numpy as np

from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.models.gonorrhea.transmission.outcome import ScreeningOutcome
from sequela.parameters.values import Values
from sequela.results.endpoint import Endpoint
from sequela.results.outcome import Outcome

_COUNTS = {
    "infections": ("Infections", layout.INFECTIONS),
    "reported": ("Reported cases", layout.REPORTED),
    "tests": ("Screening tests", layout.TESTS),
}


def endpoints(values: Values, outcome: Outcome) -> list[Endpoint]:
    """The population keeps its size, so each year is one person-year."""
    assert isinstance(outcome, ScreeningOutcome)
    flows = outcome.flows[outcome.counted].sum(axis=2)
    return [Endpoint(key, label, flows[:, place], np.ones(len(flows))) for key, (label, place) in _COUNTS.items()]
