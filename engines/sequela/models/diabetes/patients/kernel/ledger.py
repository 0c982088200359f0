"""What a year costs and gives, and the other sums that results are made of."""

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel.events import COMPLICATIONS
from sequela.models.diabetes.patients.kernel.floats import Each, Rows, anyone, below, least, most
from sequela.models.diabetes.patients.kernel.forms import value_of
from sequela.models.diabetes.patients.kernel.layout import Plan
from sequela.numerics.compiled import helper

_ROUTINE, _DEATH, _TREATMENT, _SIDE_EFFECTS, _PRODUCTIVITY = map(
    at.COSTS.index, ("routine", "death", "treatment", "side_effects", "productivity")
)
_KIDNEY_STATES = tuple(map(at.COMPLICATIONS.index, at.KIDNEY_STATES))
_BMI, _FACTORS = at.FACTORS.index("bmi"), len(at.RTI_FACTORS)


@helper
def cost_of_care(plan: Plan, state: Rows, sums: Rows, alive: Each, lived: Each, died: Each) -> Each:
    settings, age = plan.settings[0], state[at.AGE] + 1.0
    state[at.COSTED_AGE] = least(age, settings.last_costed_age)
    if settings.kidney_costs_once:
        _charge_one_kidney_state(state, settings.kidney_history)
    on_medicare, total = below(settings.medicare_age, age), state[at.ZERO]
    for payer in range(2):
        pays = on_medicare if payer else 1.0 - on_medicare
        if anyone(pays):
            for kind in range(at.CARE_FORMS):
                people = lived if kind == _ROUTINE else died if kind == _DEATH else alive
                cost = pays * people * value_of(plan, state, at.CARE + payer * at.CARE_FORMS + kind)
                sums[at.SPENT + kind] += cost
                total += cost
    return total


@helper
def _charge_one_kidney_state(state: Rows, history: int) -> None:
    """The most advanced state's yearly cost, and an event's cost only on first reaching any of them."""
    is_first = state[at.ONE]
    for place in range(len(_KIDNEY_STATES)):
        state[at.KIDNEY_HISTORY + place] = is_first * state[history + _KIDNEY_STATES[place]]
        is_first -= state[at.KIDNEY_HISTORY + place]
    for place in range(len(_KIDNEY_STATES)):
        state[at.KIDNEY_EVENT + place] = is_first * state[at.EVENT + _KIDNEY_STATES[place]]
        is_first -= state[at.KIDNEY_EVENT + place]


@helper
def cost_of_treatment(plan: Plan, state: Rows, sums: Rows, year: int, alive: Each, lived: Each) -> Each:
    cost = state[at.ZERO]
    for place in range(len(plan.steps)):
        own = at.STEP + place * at.STEP_SIZE
        cost += lived * state[own + at.TAKING] * plan.prices[year - 1, place]
        cost += alive * state[own + at.BEGINS] * plan.steps[place].start_cost
    side_effects = lived * value_of(plan, state, at.SIDE_EFFECTS)
    sums[at.SPENT + _TREATMENT] += cost
    sums[at.SPENT + _SIDE_EFFECTS] += side_effects
    return cost + side_effects


@helper
def lost_productivity(plan: Plan, state: Rows, sums: Rows, alive: Each, lived: Each) -> Each:
    settings = plan.settings[0]
    lost_work = alive * value_of(plan, state, at.LOST_WORK) + (state[at.COUNTS] - lived) * settings.earnings
    cost = below(state[at.AGE], settings.retirement_age) * (lost_work + lived * settings.illness_loss)
    sums[at.SPENT + _PRODUCTIVITY] += cost
    return cost


@helper
def utility(plan: Plan, state: Rows) -> Each:
    state[at.BMI_OVER_THRESHOLD] = most(state[at.TREATED + _BMI] - plan.settings[0].bmi_threshold, 0.0)
    return least(value_of(plan, state, at.UTILITY), 1.0)


@helper
def count_rates(state: Rows, sums: Rows, alive: Each, too_old: Each, chance: Each, history: Each, event: Each) -> None:
    """Events are counted by their chance, not by whether they were drawn, which has the same mean and less noise."""
    by_equation = alive * chance
    sums[at.ALIVE] += alive
    sums[at.DIED] += by_equation * (1.0 - event) * (1.0 - history)
    sums[at.DIED + 1] += by_equation * (1.0 - event) * history
    sums[at.DIED + 2] += by_equation * event
    sums[at.DIED + 3] += (alive - by_equation) * too_old
    for complication in range(COMPLICATIONS):
        at_risk = alive * (1.0 - state[at.IN_RUN + complication])
        sums[at.AT_RISK + complication] += at_risk
        sums[at.FIRST_EVENTS + complication] += at_risk * state[at.CHANCE + complication]


@helper
def count_details(plan: Plan, state: Rows, sums: Rows, alive: Each) -> None:
    for complication in range(COMPLICATIONS):
        sums[at.EVENTS + complication] += alive * state[at.CHANCE + complication]
        sums[at.LIVING_WITH + complication] += alive * state[at.HISTORY + complication]
    for factor in range(_FACTORS):
        sums[at.LEVELS + factor] += alive * state[at.TREATED + factor]
    sums[at.SMOKING] += alive * state[at.SMOKER]
    for place in range(len(plan.steps)):
        sums[at.ON_STEP + place] += alive * state[at.STEP + place * at.STEP_SIZE + at.TAKING]
