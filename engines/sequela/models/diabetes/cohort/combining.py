"""Strategies are ranked as alternatives, though the model's interventions can be given together."""

from collections.abc import Mapping

from sequela.results.findings import Findings
from sequela.results.outcome import Outcome
from sequela.results.wording import listed
from sequela.study.study import Results, Study


def limitations(study: Study, outcomes: Mapping[str, Outcome]) -> list[str]:
    """A statin that blood pressure control dominates may still be well worth adding to it."""
    results = Results(study, outcomes, Findings())
    best = results.best[0]
    own = _treatments(study, best)
    compatible = [
        name
        for name, gain in results.increments.items()
        if own and results.net_benefit(gain.cost, gain.effect) > 0
        if (other := _treatments(study, name)) and not other & own
        if not any(other | own <= _treatments(study, each) for each in study.strategy_names)
    ]
    if not compatible:
        return []
    return [
        f"The strategies are ranked as if only one could be chosen. But {listed(compatible)} "
        f"{'is' if len(compatible) == 1 else 'are'} also good value against {study.comparator}, and could be given "
        f"with {best}. No strategy combines them."
    ]


def _treatments(study: Study, name: str) -> set[str]:
    """The pages of interventions on which it differs from the comparator."""
    base, values = study.values_for(study.comparator), study.values_for(name)
    return {each.page for key, each in study.inputs.items() if each.tab == "Interventions" and values[key] != base[key]}
