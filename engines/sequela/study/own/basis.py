"""What the results of a user's own model are measured in."""

from sequela.parameters.values import Values
from sequela.results.wording import listed
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS


def own_basis(definition: Definition, values: Values) -> str:
    has_cost = any(each.role == "cost" for each in definition.outcomes)
    prices = f", in {values['settings.price_year']} {definition.currency}" * has_cost
    horizon = horizon_text(definition, values)
    return f"Per person{' over ' * bool(horizon)}{horizon}{prices}. {discounting_text(definition, values)}"


def horizon_text(definition: Definition, values: Values) -> str:
    """Empty for a tree alone, in which no horizon is set."""
    models = [node for node in definition.nodes if node.kind in COHORT_MODELS]
    years = values.number("settings.horizon_years")
    if any(model.cycles for model in models):
        return "the cycles that the model sets"
    return f"{years:.4g} year{'s' * (years != 1)}" if models else ""


def discounting_text(definition: Definition, values: Values) -> str:
    if not definition.has_time:
        return "No time passes in the tree, so nothing is discounted."
    by_rate: dict[str, list[str]] = {}
    for each in definition.outcomes:
        shared = values.number(f"settings.discount_{'costs' if each.role == 'cost' else 'outcomes'}")
        try:
            rate = f"{100 * float(each.discount_rate or shared):g}%"
        except ValueError:
            rate = each.discount_rate
        by_rate.setdefault(rate, []).append(each.name)
    if list(by_rate) == ["0%"]:
        return "Nothing is discounted."
    rates = "; ".join(f"{rate} for {listed(names)}" for rate, names in by_rate.items())
    return f"The discount rate a year is {next(iter(by_rate)) if len(by_rate) == 1 else rates}."
