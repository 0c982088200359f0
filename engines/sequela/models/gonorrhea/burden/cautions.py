"""Cautions about the readings that reproduce the published burden, but mislead on any other question."""

from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank
from sequela.results.wording import listed

_OF_A_PLACE = {
    "infections.women": "infections in women",
    "infections.msw": "infections in MSW",
    "infections.msm": "infections in MSM",
    "population.women": "numbers of women",
    "population.men": "numbers of men",
}
_LARGEST_STATE = 0.25


def notes(values: Values) -> list[Caution]:
    return [*duration_cautions(values), *_draw_cautions(values), *_place_cautions(values)]


def duration_cautions(values: Values) -> list[Caution]:
    key = "chronic.same_for_all_ages"
    younger, older = values.table("chronic.age_at_infection").array.tolist()
    if not values.flag(key) or older <= younger:
        return []
    text = (
        f"Women aged 25-39 are given the years of life left to a woman of {younger:g}, as the published burden "
        "implies. That overstates the QALYs that they lose to chronic pain and infertility, and so what preventing "
        "their infections gains. Use their own age, unless you are reproducing the publication."
    )
    return [Caution(text, key, correction=Correction("Use their own age", {key: False}))]


def _draw_cautions(values: Values) -> list[Caution]:
    key = "intervals.uniform_inputs"
    if values.choice(key) != "together" or not values.integer("intervals.draws"):
        return []
    text = (
        "Costs, utilities and durations are all drawn at the same percentile, as the published intervals imply. "
        "That makes the intervals too wide for costs and too narrow for men's QALYs. Draw them independently, unless "
        "you are reproducing the publication."
    )
    return [Caution(text, key, correction=Correction("Draw independently", {key: "independent"}))]


def _place_cautions(values: Values) -> list[Caution]:
    """Some tables for a state, and others for the nation. A table of zeros only leaves its group out."""
    inputs = load_schema("gonorrhea/burden")
    shares = {key: values.table(key).array.sum() / inputs.defaults.table(key).array.sum() for key in _OF_A_PLACE}
    own = next((key for key, share in shares.items() if 0 < share < _LARGEST_STATE), None)
    left = [key for key in _OF_A_PLACE if values[key] == inputs.defaults[key]]
    if own is None or not left:
        return []
    text = (
        f"The {_OF_A_PLACE[own]} are {shares[own]:.1%} of the nation's, but the "
        f"{listed([_OF_A_PLACE[key] for key in left])} are still the nation's. If this is a smaller place, the totals "
        "or the burden per 1,000 people are wrong. Enter them all for the same place."
    )
    return [Caution(text, left[0], rank=Rank.ANSWER, other_keys=tuple(left[1:]))]
