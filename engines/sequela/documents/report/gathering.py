"""Runs the analyses that a report includes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.base.progress import Progress
from sequela.decision.declared import ANALYSES, BUDGET, EQUITY, PSA, REPORT, SCENARIOS, TORNADO, VALUE_OF_INFORMATION
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.running import answer
from sequela.decision.settings import Analysis
from sequela.decision.uncertain import uncertain_inputs
from sequela.decision.workers import Workers
from sequela.results.findings import Findings
from sequela.study.study import Study

NONE = "none"
_NEED_DISTRIBUTIONS = (TORNADO, PSA, VALUE_OF_INFORMATION)


@dataclass
class Gathered:
    findings: dict[str, Findings] = field(default_factory=dict)
    """By the analysis's name."""
    left_out: list[str] = field(default_factory=list)
    """Why, for each analysis that turned out not to apply."""
    draws: Draws | None = None

    @property
    def uses_distributions(self) -> bool:
        return any(analysis.name in self.findings for analysis in _NEED_DISTRIBUTIONS)


def applicable(study: Study) -> list[Analysis]:
    """Those that the study has what it takes for, such as scenarios or a chosen input."""
    if study.model.run is None or len(study.strategies) < 2:
        return []
    inputs = uncertain_inputs(study)

    def applies(analysis: Analysis) -> bool:
        if analysis in _NEED_DISTRIBUTIONS:
            return bool(inputs.separate or inputs.joint)
        if analysis is SCENARIOS:
            return bool(study.scenarios)
        return all(study.analysis(analysis.name).get(each.key) for each in analysis.settings if each.kind == "input")

    return list(filter(applies, ANALYSES.values()))


def included(study: Study) -> list[Analysis]:
    given = REPORT.settings_in(study)["include"]
    if given is None:
        return applicable(study)
    names = [name.strip().lower() for entry in given for name in entry.split(",") if name.strip()]
    for name in names:
        if name not in (*ANALYSES, NONE):
            remedy = f"{did_you_mean(name, ANALYSES)}Choose from {', '.join(ANALYSES)}, or {NONE}."
            raise InputError(Problem("Analyses (include)", f'there is no analysis named "{name}"', remedy))
    return [analysis for name, analysis in ANALYSES.items() if name in names]


def gather(
    study: Study, progress: Progress, workers: Workers, known: Mapping[str, Findings], gathered: Gathered
) -> None:
    """Fills in `gathered` as it goes, so that its draws outlast a cancellation. `known` findings are not run again."""
    was_chosen = REPORT.settings_in(study)["include"] is not None
    for analysis in included(study):
        if analysis.name in known:
            gathered.findings[analysis.name] = known[analysis.name]
            continue
        try:
            result = answer(study, analysis, progress, workers, gathered.draws)
        except InputError as error:
            # Only running these shows whether the model has the groups or the years that they need.
            if was_chosen or analysis not in (BUDGET, EQUITY):
                raise
            gathered.left_out.append(f"{analysis.title} is left out. {error.problems[0]}")
            continue
        gathered.draws = result.draws or gathered.draws
        progress.stop_if_cancelled()
        gathered.findings[analysis.name] = result.findings
