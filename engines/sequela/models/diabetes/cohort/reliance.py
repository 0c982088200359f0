"""Limitations that depend on the results: what surgery's gain rests on, and strategies that could be combined."""

from collections.abc import Iterator, Mapping

from sequela.results.findings import Findings
from sequela.results.outcome import Outcome
from sequela.results.wording import listed
from sequela.study.study import Results, Study


def limitations(study: Study, outcomes: Mapping[str, Outcome]) -> list[str]:
    results = Results(study, outcomes, Findings())
    return [*_of_surgery(results), *_of_combining(results)]


def _of_surgery(results: Results) -> Iterator[str]:
    """A strategy with surgery is run again without the utility of the weight lost."""
    study, key = results.study, "surgery.utility_per_bmi"
    if study.inputs[key].is_used(study.values_for(study.comparator)):
        return
    for name, gain in results.increments.items():
        values = study.values_for(name)
        if study.inputs[key].is_used(values) and values[key] == study.inputs[key].default:
            lost = results.outcomes[name].qalys - study.model.required_run()(values.updated({key: 0.0})).qalys
            if lost < gain.effect < 2 * lost:
                yield (
                    f"Of the QALYs that {name} gains, {lost / gain.effect:.0%} come from an assumed utility of the "
                    f"weight lost, kept for life. Without it, the gain would be {gain.effect - lost:.2f}. Remission "
                    "has no direct effect on death in this model, which may understate the years of life gained."
                )


def _of_combining(results: Results) -> list[str]:
    """A statin that blood pressure control dominates may still be well worth adding to it."""
    study = results.study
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
