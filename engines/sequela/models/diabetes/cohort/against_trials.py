"""Cautions for an answer that rests on one of the report's rates that today's trials do not bear out."""

from collections.abc import Iterator

from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Rank

MANY_PAST_AN_MI = 0.1
_REPORT = load_schema("diabetes/cohort").defaults
_REPEAT_RATES = ("chd.diabetes_repeat_ratio", "chd.repeat_mi", "chd.repeat_arrest", "chd.age_ratio")


def rate_cautions(values: Values) -> Iterator[Caution]:
    yield from _after_an_mi(values)
    yield from _kidney_failure(values)


def _is_entered(values: Values, *outcomes: str) -> bool:
    return values.flag("generic.given") and any(values[f"generic.{each}_ratio"] != 1 for each in outcomes)


def _share_at_start(values: Values, key: str, state: str) -> float:
    table = values.table(key)
    return 0.0 if values.flag("prevention.included") else float(table.array[table.axes[0].keys.index(state)])


def _after_an_mi(values: Values) -> Iterator[Caution]:
    are_many = _share_at_start(values, "chd.initial", "past_mi") >= MANY_PAST_AN_MI
    is_as_published = all(values[key] == _REPORT[key] for key in _REPEAT_RATES)
    if is_as_published and (are_many or _is_entered(values, "later_chd", "cvd_death")):
        text = (
            "After an MI, the 2017 report's rates are far above today's: about 115 further arrests or MIs, and as many "
            "cardiovascular deaths, per 1,000 a year. In EMPA-REG OUTCOME, where all had cardiovascular disease, there "
            "were 18.5 nonfatal MIs and 20.2 such deaths. In people past an MI, that overstates the gain from "
            "preventing those events, and understates other gains. Lower the relative risks with diabetes of another "
            'MI and of death from a past one until "As a trial" matches your people, or use the patient-level model.'
        )
        yield Caution(text, _REPEAT_RATES[0], rank=Rank.ANSWER if are_many else Rank.METHOD)


def _kidney_failure(values: Values) -> Iterator[Caution]:
    key = "nephropathy.initial"
    is_from_diabetes = not values.flag("prevention.included")
    if is_from_diabetes and _is_entered(values, "kidney", "esrd") and not _share_at_start(values, key, "nephropathy"):
        text = (
            "Nobody starts with clinical nephropathy, so there is almost no kidney failure to prevent for years. That "
            "suits the newly diagnosed. For others it understates the gain: 10% to 11% had macroalbuminuria in LEADER "
            "and EMPA-REG OUTCOME. Enter your people's baseline distribution of kidney states."
        )
        yield Caution(text, key)
