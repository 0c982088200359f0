"""Who stops and who starts each treatment at the beginning of a year, and what that does to their risk factors."""

from typing import Any

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel.floats import Each, Rows, anyone, below, either, least, most, uniform
from sequela.models.diabetes.patients.kernel.forms import value_of
from sequela.models.diabetes.patients.kernel.layout import Plan
from sequela.numerics.compiled import helper

_FACTORS = len(at.TREATED_FACTORS)
_HBA1C, _BMI = at.FACTORS.index("hba1c"), at.FACTORS.index("bmi")


@helper
def treat(plan: Plan, state: Rows, year: int) -> None:
    hba1c = state[at.UNTREATED + _HBA1C]
    for place in range(len(plan.steps)):
        step, own = plan.steps[place], at.STEP + place * at.STEP_SIZE
        _stop(plan, state, year, place)
        hba1c += step.change[_HBA1C] * state[own + at.TAKING] * _remaining(step, state[own + at.YEARS_TAKEN] + 1.0)
    begins_any = state[at.ZERO]
    for place in range(len(plan.steps)):
        # A treatment that begins this year is given the year to work.
        begins_any = most(begins_any, _start(plan, state, place, hba1c * (1.0 - begins_any)))
    for place in range(len(plan.steps)):
        _change_factors(plan, state, year, place)


@helper
def _stop(plan: Plan, state: Rows, year: int, place: int) -> None:
    step, own = plan.steps[place], at.STEP + place * at.STEP_SIZE
    state[own + at.BARRED] = below(0.5, value_of(plan, state, at.CONTRAINDICATED + place))
    years = state[own + at.YEARS_TAKEN]
    chance = step.stop_later + (step.stop_first - step.stop_later) * below(years, 1.5)
    gives_up = below(uniform(state[at.KEY], plan.salts[year - 1, at.STOPPING_STREAM + place]), chance)
    state[own + at.TAKING] *= (1.0 - gives_up) * (1.0 - state[own + at.BARRED]) * below(years, step.most_years)


@helper
def _start(plan: Plan, state: Rows, place: int, hba1c: Each) -> Each:
    step, own = plan.steps[place], at.STEP + place * at.STEP_SIZE
    before = own - at.STEP_SIZE
    begins = (1.0 - state[own + at.BEGUN]) * (1.0 - state[own + at.BARRED])
    if anyone(begins):
        begins *= below(0.5, value_of(plan, state, at.ELIGIBLE + place))
        begins *= (1.0 - below(state[at.UNTREATED + _BMI], step.lowest_bmi)) * below(
            state[at.AGE], step.highest_age + 1
        )
        if step.start == at.AT_THRESHOLD:
            begins *= 1.0 - below(hba1c, step.threshold)
        elif step.start == at.AFTER_STOPPING:
            begins *= (1.0 - state[before + at.TAKING]) * most(state[before + at.BEGUN], state[before + at.BARRED])
        if step.replaces:
            state[before + at.TAKING] *= 1.0 - begins
            state[before + at.BEGINS] *= 1.0 - begins
            state[before + at.BEGUN] = either(state[before + at.BEGUN], begins)
        state[own + at.BEGUN] += begins
        state[own + at.TAKING] += begins
    state[own + at.BEGINS] = begins
    return begins


@helper
def _change_factors(plan: Plan, state: Rows, year: int, place: int) -> None:
    """The change is added to the untreated path, and never fed back into it, where it would wear off."""
    settings, step, own = plan.settings[0], plan.steps[place], at.STEP + place * at.STEP_SIZE
    taking = state[own + at.TAKING]
    years = state[own + at.YEARS_TAKEN] + taking
    state[own + at.YEARS_TAKEN] = years
    state[own + at.RATIOS_APPLY] = taking * below(years, step.ratio_years + 0.5)
    effect, share = taking * _remaining(step, years), 2.0 / ((year + 1) * (year + 2))
    for factor in range(_FACTORS):
        if step.change[factor] != 0:
            change = effect * step.change[factor]
            if factor == _BMI:
                change /= state[at.HEIGHT] * state[at.HEIGHT]
            change = most(change, least(settings.lowest[factor] - state[at.TREATED + factor], 0.0))
            state[at.TREATED + factor] += change
            if not settings.is_ukpds:
                state[own + at.CHANGE_SUM + factor] += (year + 1) * change
                change = state[own + at.CHANGE_SUM + factor] * share
            change *= settings.strength[factor]
            state[own + at.ACTING_CHANGE + factor] = change
            state[at.ACTING + factor] += change


@helper
def _remaining(step: Any, years: Each) -> Each:
    """The share of the change that is left in the middle of this year of treatment."""
    return least(most(1.0 - (years - (step.full_years + 0.5)) * (1 / max(step.fade_years, 1e-3)), 0.0), 1.0)
