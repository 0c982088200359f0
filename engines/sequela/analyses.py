"""The analyses, from Python. The names in `__all__` are public; docs/python.md describes them.

from sequela import analyses, load
print(analyses.run(load("diabetes-2017"), "threshold", input="costs.statin").fields)
"""

import logging
from pathlib import Path

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.base.files import FilePath
from sequela.base.progress import Progress
from sequela.decision.declared import ANALYSES, OTHER_DRAWS, PSA, REPORT
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.probabilistic.exchange import read_draws, write_draws
from sequela.decision.probabilistic.psa import Simulation
from sequela.decision.running import analyze_draws, answer
from sequela.decision.settings import read_settings
from sequela.decision.workers import Workers
from sequela.parameters.uncertainty import Uncertainty
from sequela.results.findings import Findings
from sequela.study import jobs
from sequela.study.study import Study
from sequela.tabular import Account

__all__ = [
    "Uncertainty",
    "analyze",
    "compare",
    "read_draws",
    "run",
    "sample",
    "with_people",
    "write_draws",
    "write_report",
]


def run(
    study: Study, name: str, *, workers: int | None = None, scheduler: str | None = None, **settings: object
) -> Findings:
    """Run the analysis that has this command's name. Settings that are not given are the study's own."""
    if name not in ANALYSES:
        remedy = f"{did_you_mean(name, ANALYSES)}Use one of {', '.join(ANALYSES)}."
        raise InputError(Problem(name, "there is no such analysis", remedy))
    if name == "voi":
        drawing = {each.key: settings.pop(each.key) for each in PSA.settings if each.key in settings}
        study = PSA.configured(study, drawing)
    analysis = ANALYSES[name]
    return answer(analysis.configured(study, settings), analysis, Progress(), Workers(workers, scheduler)).findings


def sample(
    study: Study,
    *,
    resume: Draws | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: object,
) -> Draws:
    """The draws of a probabilistic analysis. With `resume`, only the draws after those are run."""
    simulation = Simulation(study, PSA.settings_in(PSA.configured(study, settings)))
    return simulation.run(Progress(), Workers(workers, scheduler), resume)


def with_people(study: Study, path: FilePath, **columns: str) -> Study:
    """The study, simulating the people of this file. `columns` gives the heading of any field that is not found."""
    account = Account(columns)
    study = jobs.with_people(study, Path(path), account)
    logging.getLogger("sequela").warning("%s: %s", Path(path).name, " ".join(account.notes))
    return study


def analyze(draws: Draws, wtp: float, **settings: object) -> Findings:
    """The frontier, acceptability and value of information of any draws, at a willingness to pay."""
    return analyze_draws(draws, read_settings(OTHER_DRAWS.settings, {"wtp": wtp, **settings}), Progress())


def compare(first: Study, second: Study) -> Findings:
    """Which inputs differ, how the results differ, and what each change contributes."""
    from sequela.decision.comparing.findings import compare_studies

    return compare_studies(first, second, Progress())


def write_report(
    study: Study, path: FilePath, *, workers: int | None = None, scheduler: str | None = None, **settings: object
) -> None:
    """Run the analyses that the report includes, each with the study's settings for it, and write it for Word."""
    from sequela.documents.report.gathering import gather
    from sequela.documents.report.writing import check_name, write_document

    check_name(path)
    write_document(gather(REPORT.configured(study, settings), Progress(), Workers(workers, scheduler)), path)
