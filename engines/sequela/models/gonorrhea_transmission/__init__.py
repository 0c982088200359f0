"""The transmission of gonorrhea (Tuite et al. 2018), and what screening is worth; see docs/gonorrhea.md.

Listing and editing inputs should not wait for numba or SciPy to load, so the work is imported when it is asked for.
"""

from collections.abc import Mapping

from sequela.models.gonorrhea_transmission.checks import notes, problems
from sequela.models.gonorrhea_transmission.figures import figures
from sequela.models.gonorrhea_transmission.fitting.record import calibration_notes
from sequela.parameters.values import Values
from sequela.progress import Progress
from sequela.results.comparison import Comparison
from sequela.results.findings import Findings
from sequela.results.outcome import Measure, Outcome
from sequela.study.jobs import Job, JobResult, Request
from sequela.study.model import Model
from sequela.study.study import Study


def _run(values: Values) -> Outcome:
    from sequela.models.gonorrhea_transmission.outcome import simulate

    return simulate(values)


def _findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    from sequela.models.gonorrhea_transmission.pages import findings

    return findings(study, outcomes)


def _measures(outcome: Outcome, comparator: Outcome) -> list[Measure]:
    from sequela.models.gonorrhea_transmission.measures import measures

    return measures(outcome, comparator)


def _calibrate(request: Request, progress: Progress) -> JobResult:
    from sequela.models.gonorrhea_transmission.fitting.job import calibrate

    return calibrate(request, progress)


def _comparisons() -> list[Comparison]:
    from sequela.models.gonorrhea_transmission.validation import comparisons

    return comparisons()


CALIBRATION = Job(
    "Calibration",
    "Fits partnerships, natural history, screening and reporting to the study's targets, or to a file of your own. "
    "For another place, first enter its population under Cohorts, and its size and years under Settings. "
    "It takes minutes, and can be stopped and resumed.",
    _calibrate,
    settings=("calibration.chains", "calibration.iterations", "calibration.seed"),
    file_prompt="Your own targets, in a workbook or CSV file laid out like the table of calibration targets under Fit",
)

MODEL = Model(
    "gonorrhea_transmission",
    "Gonorrhea transmission and screening model",
    run=_run,
    findings=_findings,
    check=problems,
    notes=notes,
    dataset_notes=calibration_notes,
    figures=figures,
    measures=_measures,
    jobs=(CALIBRATION,),
    joint_draws="calibration",
    comparisons=_comparisons,
    basis="Averaged over everyone aged 15-39, with each infection's consequences counted for life.",
)
