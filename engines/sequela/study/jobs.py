"""Long work that belongs to one model, such as a calibration. The window gives each a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.results.findings import Findings
from sequela.study.examples import package_of
from sequela.study.study import Study
from sequela.tabular.account import Account

PEOPLE_JOB = "Use your own people"
"""The title of the job of a model that can simulate a user's people. Its `reads` gives the study with them in it."""


@dataclass(frozen=True)
class Request:
    study: Study
    file: Path | None = None
    answers: Mapping[str, str] = field(default_factory=dict)
    """To the questions about the file. One that is left out takes its suggestion."""
    resume_from: object = None
    """The `resume_from` of an earlier result for the same study."""

    def account(self) -> Account:
        """An empty one, for reading the file."""
        return Account(self.answers)

    def source(self, job_title: str) -> str:
        """What is recorded as the source of each value that the job finds."""
        return f'Found by "{job_title}" in Sequela' + (f", from {self.file.name}" if self.file else "")


@dataclass(frozen=True)
class JobResult:
    findings: Findings
    study: Study | None = None
    """The study with what the job found put into it, for the user to accept."""
    resume_from: object = None
    """Not None if the job can be continued."""


@dataclass(frozen=True)
class Job:
    title: str
    help: str
    run: Callable[[Request, Progress], JobResult]
    """It returns what it has, or raises CancelledError, soon after it is asked to stop."""
    settings: tuple[str, ...] = ()
    """The keys of the study's inputs that are shown on its page."""
    file_prompt: str = ""
    """What the user's file should hold; empty if the job takes none."""
    needs_file: bool = False
    reads: Callable[[Study, Path, Account], object] | None = None
    """Reads the file as `run` will, for the window's preview of it."""


def jobs_of(study: Study) -> tuple[Job, ...]:
    """Those that its model's package lists as `JOBS`."""
    return getattr(package_of(study.example), "JOBS", ())


def with_people(study: Study, path: Path, account: Account) -> Study:
    for job in jobs_of(study):
        if job.title == PEOPLE_JOB and job.reads:
            return cast("Study", job.reads(study, path, account))
    remedy = "Use diabetes-patients, or a study that began as it."
    raise InputError(Problem(study.model.title, "it does not simulate a file of people", remedy))
