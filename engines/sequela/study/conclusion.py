"""What a study's results come to, in the same words on the command line, in the window and in exported files."""

from collections.abc import Mapping

from sequela.results.columns import decimals_for, money
from sequela.results.lead import Lead
from sequela.results.wording import listed
from sequela.study.own.basis import own_basis
from sequela.study.study import Results


def conclusion(results: Results, chances: Mapping[str, float] | None = None) -> str:
    """Which strategy is best at the chosen willingness to pay, or between which two it is a close call.

    `chances` are the strategies' probabilities of being best, if a probabilistic analysis has given them.
    """
    best, comparator, terms = results.best, results.study.comparator, results.study.terms
    opening = f"At {terms.per_effect(results.willingness_to_pay)}, "
    if (lead := lead_of(results, chances)) is None:
        return "There is only one strategy. Add another to make a comparison."
    if sole := _sole_outcome(results):
        choice = "is the best choice" if len(best) == 1 else "tie as the best choice"
        return f"{listed(best)} {choice}, with the {sole}."
    if len(best) > 1 and not lead.error:
        return f"{opening}{listed(best)} tie as the best choice."
    if lead.is_close:
        name = lead.rival if lead.leader == comparator else lead.leader
        return f"{opening}{lead.close_call(terms)} Against {comparator}, {name} {_increments(results, name)}."
    if best[0] == comparator:
        return f"{opening}{comparator} is the best choice: no other strategy is better value."
    return f"{opening}{best[0]} is the best choice. Against {comparator} it {_increments(results, best[0])}."


def lead_of(results: Results, chances: Mapping[str, float] | None = None) -> Lead | None:
    """Of the strategy with the highest net benefit over the next; None if there is only one."""
    gains = results.increments
    benefits = {name: results.net_benefit(gain.cost, gain.effect) for name, gain in gains.items()}
    if len(benefits) < 2:
        return None
    leader, rival, *_ = sorted(benefits, key=lambda name: -benefits[name])
    stake = max(
        max(abs(gains[name].cost), abs(gains[name].effect) * results.willingness_to_pay) for name in (leader, rival)
    )
    error = results.outcomes[leader].net_benefit_error(results.outcomes[rival], results.willingness_to_pay)
    return Lead(leader, rival, benefits[leader] - benefits[rival], stake, error, chances[leader] if chances else None)


def _sole_outcome(results: Results) -> str:
    """Such as "lowest cost", for a user's own model that does not weigh a cost against an effect."""
    definition, terms = results.study.definition, results.study.terms
    if definition is None or {"cost", "effect"} <= {each.role for each in definition.outcomes}:
        return ""
    return f"{'lowest' if terms.is_minimized else 'highest'} {terms.effects}" if definition.effect else "lowest cost"


def _increments(results: Results, name: str) -> str:
    gain, terms = results.increments[name], results.study.terms
    verbs = ("averts", "adds") if terms.is_minimized else ("gains", "loses")
    health = f"{verbs[gain.effect < 0]} {abs(gain.effect):.{decimals_for([gain.effect], 3)}f} {terms.effects}"
    amount = money(abs(gain.cost), terms) if results.study.definition else terms.money(abs(gain.cost))
    spending = f"costs {amount} more" if gain.cost > 0 else f"saves {amount}"
    if gain.effect_is_unclear:
        health += ", which could be chance,"
    return f"{health} and {spending} per person" + ", which could be chance" * gain.cost_is_unclear


def basis(results: Results) -> str:
    """What the figures are measured in."""
    values = results.study.values
    if definition := results.study.definition:
        return own_basis(definition, values)
    years = len(results.outcomes[results.study.comparator].cost_discount)
    asked = results.study.values_for(results.study.comparator).get("settings.horizon_years", years)
    # Fewer years than were asked for are followed only when nobody is left.
    horizon = f"{years} year{'s' * (years > 1)}" if asked == years else "a lifetime"
    costs, qalys = (values.number(f"settings.discount_{kind}") for kind in ("costs", "outcomes"))
    if costs != qalys:
        discounting = f"Costs are discounted at {100 * costs:g}% and QALYs at {100 * qalys:g}% a year."
    else:
        discounting = (
            f"Costs and QALYs are discounted at {100 * costs:g}% a year." if costs else "Nothing is discounted."
        )
    opening = f"Per person over {horizon}, in {values['settings.price_year']} dollars. {discounting}"
    return f"{opening} {results.study.model.basis}".rstrip()
