"""Reads times to an event, and asks which curve they are for."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.models.own.fitting.likelihood import IS_LOGGED, Times
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.study.building import definition_of
from sequela.study.own.parts import FAMILIES, YEARS_IN, Curve
from sequela.study.study import Study
from sequela.tabular import Account, Field, people, read_fields

BEST, NEW, ONE_CURVE, SEPARATE = "best", "(new)", "ratio", "separate"
_ARM = Field("arm", "Arm", "arm, treatment, treatment arm, trt, rx, group, strategy").optional("everyone is in one")
_CONTROL = re.compile(r"control|placebo|standard|usual|comparator|\bsoc\b|^(0|no|none|obs\w*)$", re.IGNORECASE)
_MOST_ARMS, _FEWEST_EVENTS = 8, 3


@dataclass(frozen=True, eq=False)
class FollowUp:
    curve: Curve
    """The one to be replaced, or a new one."""
    family: str
    data: Times
    """In the curve's unit of time."""
    arms: list[str]
    is_separate: bool


def read_follow_up(study: Study, path: Path | None, account: Account) -> FollowUp:
    # The questions about arms can be asked only once the file has been read.
    checks_answers, account.checks_answers = account.checks_answers, False
    reading = read_fields(path, (people.TIME, people.EVENT, _ARM), account)
    reading.note_faults()
    account.checks_answers = checks_answers
    labels, years, events = np.array(reading.texts("arm")), reading["time"], reading["event"]
    spellings = {folded(label): str(label) for label in reversed(labels[reading.complete])}
    rows, is_kept = np.array(reading.records.row_numbers), reading.complete.copy()
    if len(spellings) > 1 and spellings.pop("", None) is not None:
        account.note_rows("Left out, with no arm", rows[is_kept & (labels == "")].tolist())
        is_kept &= labels != ""
    if (is_at_once := is_kept & (years <= 0)).any() and (years[is_kept] > 0).any():
        years = np.where(is_at_once, years[is_kept & ~is_at_once].min() / 2, years)
        account.note_rows("A time of 0 was taken as half the shortest other time", rows[is_at_once].tolist())
    curve, family = _asked_curve(study, account), _asked_family(account)
    arms, is_separate = _asked_arms(sorted(spellings.values()), account)
    account.check_answers()
    positions = np.array([list(map(folded, arms)).index(folded(label)) for label in labels[is_kept]], dtype=np.int64)
    data = Times(years[is_kept] / YEARS_IN[curve.time_unit], events[is_kept], positions)
    for position, arm in enumerate(arms):
        if (count := data.events[(positions == position) & (data.times > 0)].sum()) < _FEWEST_EVENTS:
            fault = f"{f'the arm {arm}' if arm else 'it'} has {count:.0f} events, too few to fit a curve to"
            raise account.refusal(fault, "Check which entries of the event's column mean an event.")
    # A bare code such as 1 is told by its column.
    names = [f"{reading.headings['arm']} {arm}" if arm.isdecimal() else arm for arm in arms]
    return FollowUp(curve, family, data, names, is_separate)


def _asked_curve(study: Study, account: Account) -> Curve:
    definition = definition_of(study)
    options = [*(Option(each.name, each.name) for each in definition.curves), Option(NEW, "A new curve")]
    name = account.ask("curve", "Curve to replace", options, options[0].key if len(options) <= 2 else "")
    if not name:
        names = ", ".join(each.name for each in definition.curves)
        remedy = f"Choose the one that these data are for{in_a_command('--curve NAME')}: {names}, or new."
        raise InputError(Problem("Curve to replace", "the model has several", remedy))
    if name != NEW:
        return next(each for each in definition.curves if each.name == name)
    names_to_try = ("fitted", *(f"fitted_{number}" for number in range(2, len(definition.named) + 3)))
    return Curve(next(each for each in names_to_try if each not in definition.named))


def _asked_family(account: Account) -> str:
    options = [Option(BEST, "The one with the lowest AIC"), *(Option(key, FAMILIES[key][0]) for key in IS_LOGGED)]
    return account.ask("family", "Family to use", options, BEST)


def _asked_arms(arms: list[str], account: Account) -> tuple[list[str], bool]:
    """With the reference first."""
    if len(arms) > _MOST_ARMS:
        raise account.refusal(f"it has {len(arms)} arms", f"Keep to {_MOST_ARMS}, or read no column as the arm.")
    if len(arms) == 1:
        return arms, False
    likely = next((arm for arm in arms if _CONTROL.search(arm)), "")
    first = account.ask("reference", "Arm without the treatment", [Option(arm, arm) for arm in arms], likely)
    ways = [
        Option(ONE_CURVE, "One curve, with a hazard ratio for each other arm"),
        Option(SEPARATE, "A curve for each"),
    ]
    is_separate = account.ask("arms", "How the arms are fitted", ways, ONE_CURVE) == SEPARATE
    if not first:
        remedy = f"Choose it{in_a_command('--reference ARM')}: {', '.join(arms)}."
        raise account.refusal("the arms' names do not tell which is without the treatment", remedy)
    return [first, *(arm for arm in arms if arm != first)], is_separate
