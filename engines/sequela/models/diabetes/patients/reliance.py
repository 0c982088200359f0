"""How much of a treatment's worth comes from carrying its ratio for kidney failure far beyond its trials."""

from collections.abc import Mapping

from sequela.models.diabetes.patients.names import entered_ratios, optional, pathway
from sequela.parameters.values import Values
from sequela.results.findings import Findings
from sequela.results.frontier import Increment, could_be_chance
from sequela.results.outcome import Outcome
from sequela.study.study import Results, Study

LONGEST_TRIAL_YEARS = 10
MUCH = 0.15
"""Of the value of the health that a strategy gains."""


def limitations(study: Study, outcomes: Mapping[str, Outcome]) -> list[str]:
    """Each strategy that has such a ratio is run again with a ratio of 1. Those of most net benefit come first."""
    results, terms, found = Results(study, outcomes, Findings()), study.terms, []
    without = Results(study, {name: _without(study, name, each) for name, each in outcomes.items()}, Findings())

    def benefit(gain: Increment) -> float:
        return results.net_benefit(gain.cost, gain.effect)

    for name, gain in sorted(results.increments.items(), key=lambda each: -benefit(each[1])):
        rest, worth = without.increments[name], results.willingness_to_pay * gain.effect
        lost = benefit(gain) - benefit(rest)
        error = outcomes[name].net_benefit_error(without.outcomes[name], results.willingness_to_pay)
        if worth > 0 and lost > MUCH * worth and not could_be_chance(lost, error):
            change = f"its net benefit would be {terms.money(lost)} less per person"
            if gain.icer and rest.icer and rest.effect > 0:
                change = f"its ICER would be {terms.money(rest.icer)} in place of {terms.money(gain.icer)}"
            found.append(
                f"Much of the value of {name} comes from its hazard ratio for kidney failure, which is applied long "
                f"after its trials end, when the model may overstate kidney failure. With a ratio of 1, {change}."
            )
    return found


def _without(study: Study, name: str, outcome: Outcome) -> Outcome:
    values = study.values_for(name)
    changes = {f"{each}.dialysis_ratio": 1.0 for each in pathway(values).values() if _is_extrapolated(values, each)}
    return study.model.required_run()(values.updated(changes)) if changes else outcome


def _is_extrapolated(values: Values, treatment: str) -> bool:
    limits = ("settings.horizon_years", f"{treatment}.ratio_years", f"{treatment}.most_years")
    is_long = all(optional(values, key, float("inf")) > LONGEST_TRIAL_YEARS for key in limits)
    return is_long and entered_ratios(values, treatment).get("dialysis", 1) < 1
