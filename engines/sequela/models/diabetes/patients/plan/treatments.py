"""The steps of a pathway: what each treatment does, what it costs, and who takes it when."""

import math
from collections.abc import Mapping

import numpy as np

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import HISTORY_GROUPS, RATIO_OUTCOMES, optional
from sequela.models.diabetes.patients.plan.draft import Draft, log_of
from sequela.models.diabetes.patients.plan.valuation import NEVER
from sequela.models.price_index import PriceIndex
from sequela.parameters.values import Values

_STARTS = {"at_once": at.AT_ONCE, "threshold": at.AT_THRESHOLD, "after_stopping": at.AFTER_STOPPING}
_KIDNEY_STAGES = ("egfr_60", "egfr_30", "dialysis")
_FACTORS = len(at.TREATED_FACTORS)


def factor_changes(values: Values, treatment: str) -> tuple[float, ...]:
    """In the order of TREATED_FACTORS, with weight in the place of the body mass index."""
    changes = (values.number(f"{treatment}.{name}_change") for name in ("hba1c", "weight", "sbp", "hdl", "ldl"))
    return (*changes, math.log1p(values.number(f"{treatment}.triglyceride_change")))


def add_treatment(draft: Draft, values: Values, treatment: str, multipliers: Mapping[str, float]) -> int:
    """A step in which everyone takes it from the start, for good. It returns the step's place.

    `multipliers` act on the hazards of outcomes in place of the treatment's changes in risk factors.
    """
    place = len(draft.steps)
    own, changes = at.STEP + place * at.STEP_SIZE, np.array(factor_changes(values, treatment))
    draft.steps = np.append(draft.steps, np.zeros(1, at.STEP_RECORD))
    _set(draft, place, change=changes, highest_age=NEVER, most_years=NEVER, ratio_years=NEVER)
    _set(draft, place, full_years=optional(values, f"{treatment}.full_years", NEVER))
    _set(draft, place, fade_years=values.number(f"{treatment}.fade_years"))
    draft.weights[at.ELIGIBLE + place, at.ONE] = 1
    taking_back = draft.weights[:, own + at.ACTING_CHANGE : own + at.ACTING_CHANGE + _FACTORS]
    acting = draft.weights[:, at.ACTING : at.ACTING + _FACTORS] * (changes != 0)
    if values.flag("repairs.hypoglycemia_and_hba1c"):
        hba1c = at.FACTORS.index("hba1c")
        for form in (form for outcome in RATIO_OUTCOMES["hypoglycemia"] for form in draft.forms_of(outcome)):
            taking_back[form, hba1c] = -acting[form, hba1c]
    for outcome, multiplier in multipliers.items():
        for form in draft.forms_of(outcome):
            taking_back[form] = -acting[form]
            draft.weights[form, own + at.RATIOS_APPLY] = log_of(multiplier)
    return place


def write_step(draft: Draft, values: Values, place: int, step: str) -> None:
    """When the step is taken and left, and what it costs."""
    treatment, start = values.choice(step), _STARTS[values.choice(f"{step}_start")]
    _set(
        draft,
        place,
        start=at.AT_ONCE if start == at.AFTER_STOPPING and not place else start,
        replaces=place > 0 and values.flag(f"{step}_replaces"),
        threshold=values.number(f"{step}_threshold"),
        lowest_bmi=optional(values, f"{step}_lowest_bmi", 0),
        highest_age=optional(values, f"{step}_highest_age", NEVER),
        stop_first=values.number(f"{treatment}.stop_first_year"),
        stop_later=values.number(f"{treatment}.stop_later"),
        most_years=optional(values, f"{treatment}.most_years", NEVER),
        ratio_years=optional(values, f"{treatment}.ratio_years", NEVER),
    )
    if (group := values.choice(f"{step}_eligible")) != "everyone":
        is_without = group.startswith("no_")
        draft.weights[at.ELIGIBLE + place, at.ONE] = is_without
        draft.add_up(at.ELIGIBLE + place, "{}_history", HISTORY_GROUPS[group.removeprefix("no_")], 1 - 2 * is_without)
    if (stage := values.choice(f"{treatment}.kidney_limit")) in _KIDNEY_STAGES:
        draft.add_up(at.CONTRAINDICATED + place, "{}_history", _KIDNEY_STAGES[_KIDNEY_STAGES.index(stage) :])
    _price(draft, values, place, treatment)


def _price(draft: Draft, values: Values, place: int, treatment: str) -> None:
    index = PriceIndex(values)

    def number(name: str) -> float:
        return values.number(f"{treatment}.{name}")

    def priced(name: str) -> float:
        return number(name) * index.inflation(f"{treatment}.{name}")

    is_generic = np.arange(draft.years) >= optional(values, f"{treatment}.years_to_generic", NEVER)
    price = np.where(is_generic, priced("generic_price"), priced("price") * (1 - number("rebate")))
    draft.prices[:, place] = price + priced("other_cost")
    _set(draft, place, start_cost=priced("start_cost"))
    taking = at.STEP + place * at.STEP_SIZE + at.TAKING
    draft.weights[at.UTILITY, taking] = -number("disutility")
    for kind in ("common_side_effect", "serious_side_effect"):
        draft.weights[at.SIDE_EFFECTS, taking] += number(f"{kind}_rate") * priced(f"{kind}_cost")
        draft.weights[at.UTILITY, taking] -= number(f"{kind}_rate") * number(f"{kind}_qalys")


def _set(draft: Draft, place: int, **fields: object) -> None:
    for name, value in fields.items():
        draft.steps[name][place] = value
