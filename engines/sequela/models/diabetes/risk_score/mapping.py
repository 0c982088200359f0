"""The fields that the score reads from a file of people."""

from dataclasses import replace

from sequela.models.diabetes.risk_score.factors import OTHER_FACTORS, SCORE_FACTORS, People
from sequela.tabular import Field, StandIn, people

_ABSENT_MEANS_NO = ("prior_cvd", "atrial_fibrillation", "lvh")
_FOLLOW_UP = (
    people.TIME,
    replace(people.EVENT, headings="event, cvd event, incident cvd, ascvd event, incident ascvd"),
    Field("cohort", "Cohort", "cohort, study").optional("one cohort", 0),
)


def fields_for(person: People, with_follow_up: bool) -> list[Field]:
    """`person` is the study's, who can stand in for any factor."""
    others = [
        each.optional("no for everyone", 0)
        if each.key in _ABSENT_MEANS_NO
        else each.optional("unknown, so equations that need it are left out")
        for each in OTHER_FACTORS
    ]
    factors = [
        replace(
            each, stand_ins=(*each.stand_ins, StandIn("(study)", "Everyone as on the Person tab", person[each.key][0]))
        )
        for each in (*SCORE_FACTORS, *others)
    ]
    return [*(_FOLLOW_UP if with_follow_up else ()), *factors, people.DIABETES.optional("yes for everyone", 1)]
