"""Costs of care, lost productivity, utility and discounting."""

import numpy as np

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.plan.draft import Draft
from sequela.models.price_index import PriceIndex
from sequela.parameters.values import Values

MEDICARE_AGE = 65
WORKDAYS_A_YEAR = 250
NEVER = 1e6
_CATEGORIES = {
    **dict.fromkeys(("mi", "stroke", "chf", "angina", "revascularisation"), "cardiovascular"),
    **dict.fromkeys((*at.KIDNEY_STATES, "dialysis"), "kidney"),
    **dict.fromkeys(("neuropathy", "ulcer", "amputation"), "nerve_and_foot"),
    **dict.fromkeys(("laser", "blindness"), "eye"),
    "hypoglycemia_medical": "hypoglycemia",
}


def write_valuation(draft: Draft, values: Values) -> None:
    history = "history" if values.flag("repairs.entry_history") else "in_run"
    prices, payer = PriceIndex(values), values.choice("costs.payer")
    draft.set(
        medicare_age={"by_age": MEDICARE_AGE, "private": NEVER, "medicare": -1}[payer],
        last_costed_age=MEDICARE_AGE if values.flag("repairs.routine_cost_age") else NEVER,
        kidney_costs_once=values.flag("repairs.kidney_costs"),
        kidney_history=at.HISTORY if history == "history" else at.IN_RUN,
        bmi_threshold=values.number("utilities.bmi_threshold"),
    )
    for name in ("private", "medicare"):
        _care(draft, values, prices, name, history)
    if values["settings.perspective"] == "societal":
        _productivity(draft, values, prices)
    utility = draft.weights[at.UTILITY]
    rows = {"base": at.ONE, "smoker": at.SMOKER, "bmi": at.BMI_OVER_THRESHOLD, "duration": at.DURATION}
    for name, row in rows.items():
        utility[row] = values.number(f"utilities.{name}")
    utility[at.ONE] += utility[at.DURATION]  # the duration at the end of the year
    for name, (event, later) in values.table("utilities.complications").by_key().items():
        utility[at.ROWS[f"{name}_event"]], utility[at.ROWS[f"{name}_{history}"]] = event, later
    years = np.arange(draft.years)[:, None] + values.flag("settings.discount_first_year")
    rates = np.array([values.number(f"settings.discount_{kind}") for kind in ("costs", "outcomes")])
    draft.discounts = (1 + rates) ** -years


def _care(draft: Draft, values: Values, prices: PriceIndex, payer: str, history: str) -> None:
    def priced(name: str) -> float:
        return values.number(f"costs.{payer}_{name}") * prices.inflation(f"costs.{payer}_{name}")

    routine = draft.weights[at.FORMS[f"{payer}_routine"]]
    routine[at.ONE] = priced("routine")
    if payer == "private":
        routine[at.COSTED_AGE] = priced("per_year_of_age")
    draft.weights[at.FORMS[f"{payer}_death"], at.ONE] = priced("death")
    key, is_once = f"costs.{payer}_complications", values.flag("repairs.kidney_costs")
    table = values.table(key)
    for name, costs in zip(table.axes[0].keys, (table.array * prices.inflation(key)).tolist(), strict=True):
        whens = ("event_once", "history_once") if is_once and name in at.KIDNEY_STATES else ("event", history)
        for when, cost in zip(whens, costs, strict=True):
            draft.weights[at.FORMS[f"{payer}_{_CATEGORIES[name]}"], at.ROWS[f"{name}_{when}"]] = cost


def _productivity(draft: Draft, values: Values, prices: PriceIndex) -> None:
    earnings = values.number("productivity.earnings") * prices.inflation("productivity.earnings")
    draft.set(
        is_societal=True,
        earnings=earnings,
        retirement_age=values.integer("productivity.retirement_age"),
        illness_loss=values.table("productivity.illness").array.sum() * prices.inflation("productivity.illness"),
    )
    for name, days in values.table("productivity.days_lost").by_key().items():
        draft.weights[at.LOST_WORK, at.ROWS[f"{name}_event"]] = days * earnings / WORKDAYS_A_YEAR
