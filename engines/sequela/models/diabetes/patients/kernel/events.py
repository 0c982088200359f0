"""A year's complications, the chance of dying in it, and what is remembered of it."""

import math

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel.floats import (
    Each,
    Rows,
    anyone,
    below,
    chance_of,
    either,
    exp,
    least,
    log,
    most,
    uniform,
)
from sequela.models.diabetes.patients.kernel.forms import value_of
from sequela.models.diabetes.patients.kernel.layout import Plan
from sequela.numerics.compiled import helper

COMPLICATIONS = len(at.COMPLICATIONS)
ANGINA, _MI, _MICROALBUMINURIA, _EGFR_60, _ULCER, _AMPUTATION = map(
    at.COMPLICATIONS.index, ("angina", "mi", "microalbuminuria", "egfr_60", "ulcer", "amputation")
)
_BMI, _LDL = at.FACTORS.index("bmi"), at.FACTORS.index("ldl")
_LDL_SPLINE_MG_DL = 3.5 * 38.67
_NO_TIME = 1e-30
_LOG_OF_NO_TIME = math.log(_NO_TIME)


@helper
def draw_complications(plan: Plan, state: Rows, year: int) -> None:
    """In three short loops, so that the processor can work on several equations at once."""
    _derive_terms(plan, state, year)
    for place in range(len(plan.equations)):
        state[at.HAZARD + place] = value_of(plan, state, at.EQUATION + place)
    for place in range(len(plan.equations)):
        state[at.HAZARD + place] = _hazard(plan, state, year, place)
    keys, salts, has_new_angina = state[at.KEY], plan.salts[year - 1], False
    for place in range(len(plan.equations)):
        equation = plan.equations[place]
        complication, hazard = equation.complication, state[at.HAZARD + place]
        if has_new_angina and equation.angina_ratio != 1:
            # As if the equations were taken in a random order: those that come after angina see it.
            order = uniform(keys, salts[at.ORDER_STREAM + complication])
            sees_it = state[at.EVENT + ANGINA] * below(uniform(keys, salts[at.ORDER_STREAM + ANGINA]), order)
            hazard *= 1.0 + (equation.angina_ratio - 1) * sees_it
        chance = chance_of(hazard)
        if equation.adds:
            chance += state[at.CHANCE + complication]
        happens = below(uniform(keys, salts[at.EVENT_STREAM + complication]), chance)
        state[at.CHANCE + complication], state[at.EVENT + complication] = chance, happens
        if complication == ANGINA:
            has_new_angina = anyone(happens)


@helper
def _hazard(plan: Plan, state: Rows, year: int, place: int) -> Each:
    """Over the year, from the equation's sum; 0 for whoever is not at risk."""
    equation, risk = plan.equations[place], state[at.HAZARD + place]
    if equation.kind == at.SINCE_ENTRY:
        hazard = exp(
            risk + plan.time_terms[year - 1, place, 0] + plan.time_terms[year - 1, place, 1] * state[at.ACCORD]
        )
    elif equation.kind == at.OWN_CLOCK:
        rho = equation.rho + equation.rho_accord * state[at.ACCORD]
        hazard = exp(risk + rho * state[equation.clock]) - exp(risk + rho * state[equation.clock + 1])
    else:
        hazard = log(1.0 + exp(risk))
    return hazard * (state[equation.needs] * (1.0 - state[equation.barred_by]))


@helper
def _derive_terms(plan: Plan, state: Rows, year: int) -> None:
    if plan.settings[0].is_ukpds:
        _set_clock(state, at.DIABETES_CLOCK, state[at.DURATION] + 1.0)
        state[at.LDL_OVER_SPLINE] = most(state[at.ACTING + _LDL] - _LDL_SPLINE_MG_DL, 0.0)
        state[at.UNDERWEIGHT] = below(state[at.ACTING + _BMI], 18.5)
        state[at.OVERWEIGHT] = 1.0 - below(state[at.ACTING + _BMI], 25.0)
        state[at.NO_ULCER] = 1.0 - state[at.HISTORY + _ULCER]
    elif plan.settings[0].has_kidney_clocks:
        _move_clock(state, at.ALBUMINURIA_CLOCK, year - state[at.MICROALBUMINURIA_YEAR])
        _move_clock(state, at.EGFR_CLOCK, year - state[at.EGFR_60_YEAR])


@helper
def _set_clock(state: Rows, row: int, years: Each) -> None:
    state[row] = log(years)
    state[row + 1] = log(most(years - 1.0, _NO_TIME))


@helper
def _move_clock(state: Rows, row: int, years: Each) -> None:
    """Of whole years from 1. A year starts where the last one ended, which spares a logarithm."""
    is_first = below(years, 1.5)
    state[row + 1] = (1.0 - is_first) * state[row] + is_first * _LOG_OF_NO_TIME
    state[row] = log(years)


@helper
def chance_of_death(plan: Plan, state: Rows) -> tuple[Each, Each, Each]:
    """With the flags that chose the equation: a serious history, and a serious event this year."""
    history = least(value_of(plan, state, at.SERIOUS_HISTORY), 1.0)
    event = least(value_of(plan, state, at.SERIOUS_EVENT), 1.0)
    chance = _death_without_event(plan, state, history)
    if anyone(event):
        chance = event * _death_after_event(plan, state, history) + (1.0 - event) * chance
    return chance, history, event


@helper
def _death_without_event(plan: Plan, state: Rows, history: Each) -> Each:
    return chance_of(plan.settings[0].death_multiplier * exp(_by_history(plan, state, at.DEATH, history)))


@helper
def _death_after_event(plan: Plan, state: Rows, history: Each) -> Each:
    state[at.SECOND_AMPUTATION] = state[at.EVENT + _AMPUTATION] * state[at.HISTORY + _AMPUTATION]
    state[at.FIRST_AMPUTATION] = state[at.EVENT + _AMPUTATION] - state[at.SECOND_AMPUTATION]
    odds_against = exp(0.0 - _by_history(plan, state, at.DEATH + 2, history))
    return least(plan.settings[0].death_multiplier / (1.0 + odds_against), 1.0)


@helper
def bad_luck(plan: Plan, state: Rows, history: Each) -> Each:
    """How much of this year's chance of death comes from which events happened to be drawn. Its mean is 0."""
    for complication in range(COMPLICATIONS):
        # The hazards' rows are free by now.
        state[at.HAZARD + complication] = state[at.EVENT + complication]
        state[at.EVENT + complication] = 0.0
    without, luck = _death_without_event(plan, state, history), state[at.ZERO]
    term = plan.starts[at.SERIOUS_EVENT]
    while plan.rows[term] != at.END:
        complication = plan.rows[term] - at.EVENT
        state[at.EVENT + complication] = 1.0
        surprise = state[at.HAZARD + complication] - state[at.CHANCE + complication]
        luck += surprise * (_death_after_event(plan, state, history) - without)
        state[at.EVENT + complication] = 0.0
        term += 1
    for complication in range(COMPLICATIONS):
        state[at.EVENT + complication] = state[at.HAZARD + complication]
    return luck


@helper
def _by_history(plan: Plan, state: Rows, form: int, history: Each) -> Each:
    return (1.0 - history) * value_of(plan, state, form) + history * value_of(plan, state, form + 1)


@helper
def remember(plan: Plan, state: Rows, year: int) -> None:
    state[at.MI_LAST_YEAR], state[at.ANGINA_LAST_YEAR] = state[at.EVENT + _MI], state[at.EVENT + ANGINA]
    state[at.MICROALBUMINURIA_YEAR] += year * state[at.EVENT + _MICROALBUMINURIA]
    state[at.EGFR_60_YEAR] += year * state[at.EVENT + _EGFR_60]
    is_ukpds = plan.settings[0].is_ukpds
    for complication in range(COMPLICATIONS):
        event, history = state[at.EVENT + complication], state[at.HISTORY + complication]
        if is_ukpds:
            state[at.TWICE + complication] = either(state[at.TWICE + complication], event * history)
        state[at.HISTORY + complication] = either(history, event)
        state[at.IN_RUN + complication] = either(state[at.IN_RUN + complication], event)
    state[at.AGE] += 1.0
    state[at.DURATION] += 1.0
