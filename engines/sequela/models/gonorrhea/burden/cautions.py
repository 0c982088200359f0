"""Cautions about the readings that reproduce the published burden, but mislead on any other question."""

from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank

_INFECTIONS = ("infections.women", "infections.msw", "infections.msm")
_PEOPLE = ("population.women", "population.men")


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
    """A state's infections among the nation's people, or the reverse."""
    nation = load_schema("gonorrhea/burden").defaults
    for own, left, names in (
        (_INFECTIONS, _PEOPLE, ("infections are", "population is")),
        (_PEOPLE, _INFECTIONS, ("population is", "infections are")),
    ):
        ours, theirs = (sum(float(each.table(key).array.sum()) for key in own) for each in (values, nation))
        if ours < theirs / 2 and all(values[key] == nation[key] for key in left):
            text = (
                f"The {names[0]} {ours / theirs:.1%} of the nation's, but the {names[1]} still the nation's. If "
                "this is a smaller place, its burden per 1,000 people is wrong. Enter both for the same place."
            )
            return [Caution(text, left[0], rank=Rank.ANSWER, other_keys=left[1:])]
    return []
