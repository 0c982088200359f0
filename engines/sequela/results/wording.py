"""Lists, ICERs and places on the frontier, in words."""

from collections.abc import Sequence

from sequela.results.frontier import Increment, Standing, Status, Verdict
from sequela.results.terms import DOLLARS_AND_QALYS, Terms

_UNCLEAR = "Within Monte Carlo error"


def listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def icer_text(gain: Increment, terms: Terms = DOLLARS_AND_QALYS) -> str:
    """The ICER against the comparator; in words wherever a bare ratio would mislead."""
    if gain.verdict is Verdict.UNCLEAR:
        if not gain.effect_is_unclear:
            return f"{'Gains' if gain.effect > 0 else 'Loses'} health; cost {Verdict.UNCLEAR}"
        return _UNCLEAR if gain.cost_is_unclear else f"Health {Verdict.UNCLEAR}"
    if gain.icer is None:
        return gain.verdict.capitalize()
    ratio = terms.money(gain.icer)
    return f"Saves {ratio} per {terms.effect} {terms.lost}" if gain.verdict is Verdict.SAVES else ratio


def standing_text(standing: Standing, terms: Terms = DOLLARS_AND_QALYS) -> str:
    if standing.status is Status.UNCLEAR or (standing.icer is None and standing.previous is not None):
        return _UNCLEAR
    if standing.status is not Status.FRONTIER:
        return standing.status.capitalize()
    return "Least costly" if standing.icer is None else terms.money(standing.icer)
