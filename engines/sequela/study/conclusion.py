"""What a study's results come to, in the same words on the command line, in the window and in exported files."""

from sequela.results.findings import dollars
from sequela.results.wording import listed
from sequela.study.study import Results


def conclusion(results: Results) -> str:
    """Which strategy is best at the chosen willingness to pay."""
    best, comparator = results.best, results.study.comparator
    opening = f"At {dollars(results.willingness_to_pay)} per QALY, "
    if len(results.outcomes) == 1:
        return "There is only one strategy. Add another to make a comparison."
    if len(best) > 1:
        return f"{opening}{listed(best)} tie as the best choice."
    if best[0] == comparator:
        return f"{opening}{comparator} is the best choice: no other strategy is better value."
    gain = results.increments[best[0]]
    health = f"{'gains' if gain.effect >= 0 else 'loses'} {abs(gain.effect):.3g} QALYs"
    money = f"costs {dollars(gain.cost)} more" if gain.cost > 0 else f"saves {dollars(-gain.cost)}"
    return f"{opening}{best[0]} is the best choice. Against {comparator} it {health} and {money} per person."


def basis(results: Results) -> str:
    """What the figures are measured in."""
    values = results.study.values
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
