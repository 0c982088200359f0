"""Which analyses a report includes, and their findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.base.progress import Progress
from sequela.decision import keeping
from sequela.decision.declared import ANALYSES, BUDGET, EQUITY, PRICES, PSA, REPORT, TORNADO, VALUE_OF_INFORMATION
from sequela.decision.settings import Analysis
from sequela.decision.uncertain import uncertain_inputs
from sequela.decision.workers import Workers
from sequela.results.findings import Findings
from sequela.study.study import Results, Study

NONE = "none"
_NEED_DISTRIBUTIONS = (TORNADO, PSA, VALUE_OF_INFORMATION)


@dataclass(frozen=True)
class Gathered:
    results: Results
    findings: Mapping[Analysis, Findings]
    """All of them current."""
    left_out: Mapping[str, str]
    """By title, why an analysis that was wanted is not there."""

    @property
    def study(self) -> Study:
        return self.results.study

    @cached_property
    def limitations(self) -> Sequence[str]:
        """Those that the model finds in these very results."""
        return self.study.model.limitations(self.study, self.results.outcomes)

    @property
    def uses_distributions(self) -> bool:
        return any(analysis in self.findings for analysis in _NEED_DISTRIBUTIONS)

    def of_kind(self, *kinds: Analysis) -> dict[Analysis, Findings]:
        names = [kind.name for kind in kinds]
        return {each: findings for each, findings in self.findings.items() if each.kind in names}


def applicable(study: Study) -> list[Analysis]:
    """Those that the study has what it takes for, such as scenarios or a chosen input."""
    if study.model.run is None or len(study.strategies) < 2:
        return []
    inputs = uncertain_inputs(study)
    return [
        each
        for each in keeping.analyses_of(study)
        if keeping.is_set_up(study, each) and (each not in _NEED_DISTRIBUTIONS or inputs.separate or inputs.joint)
    ]


def included(study: Study) -> list[Analysis]:
    given = REPORT.settings_in(study)["include"]
    if given is None:
        return applicable(study)
    names = [name.strip().lower() for entry in given for name in entry.split(",") if name.strip()]
    for name in names:
        if name not in (*ANALYSES, NONE):
            remedy = f"{did_you_mean(name, ANALYSES)}Choose from {', '.join(ANALYSES)}, or {NONE}."
            raise InputError(Problem("Analyses (include)", f'there is no analysis named "{name}"', remedy))
    wanted = [each for each in keeping.analyses_of(study) if each.kind in names]
    # One that has no input yet is passed over, unless it is the only one of a kind that was asked for.
    ready = {each.kind for each in wanted if keeping.is_set_up(study, each)}
    return [each for each in wanted if keeping.is_set_up(study, each) or each.kind not in ready]


def gather(study: Study, progress: Progress, workers: Workers) -> Gathered:
    """Runs those of the included analyses whose findings the study does not have, or has out of date."""
    # Only running these shows whether the model has the groups, years or prices that they need.
    may_fail = (BUDGET, EQUITY, PRICES) if REPORT.settings_in(study)["include"] is None else ()
    study, failures = keeping.brought_up_to_date(study, included(study), progress, workers, may_fail)
    progress.stop_if_cancelled()
    return gathered_from(study, failures)


def gathered_from(study: Study, failures: Mapping[str, str]) -> Gathered:
    found = {each: keeping.current_findings(study, each) for each in included(study)}
    return Gathered(study.run(), {each: study.terms.priced(own) for each, own in found.items() if own}, failures)
