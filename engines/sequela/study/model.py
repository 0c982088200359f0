"""What a study needs from a model. Each package in `sequela.models` has one of these as its `MODEL`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Generic, TypeVar

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.parameters.values import Values
from sequela.results.caution import Caution
from sequela.results.comparison import Comparison
from sequela.results.endpoint import Endpoint
from sequela.results.figures import Figure
from sequela.results.findings import DataTable, Findings
from sequela.results.outcome import Measure, Outcome
from sequela.results.terms import Terms
from sequela.study.batch import Batch
from sequela.study.enrollment import Enrollment

# A study holds its model, so its own type cannot be named here.
Study = TypeVar("Study")


def _nothing(*given: object) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Model(Generic[Study]):
    name: str
    """It is part of results' JSON and of the hash of the inputs, and so never changes."""
    title: str
    run: Callable[[Values], Outcome] | None = None
    """One strategy's costs and effects. With it, every shared analysis applies to the model."""
    findings: Callable[[Study, Mapping[str, Outcome]], Findings] | None = None
    """Results of the model's own kind, given each strategy's outcome (none without `run`)."""
    check: Callable[[Values], Sequence[Problem]] = _nothing
    """Faults that lie between inputs, each of which is valid alone."""
    notes: Callable[[Values], Sequence[str | Caution]] = _nothing
    """Cautions about one strategy's inputs, which are valid. They are worked out after every edit, so must be quick."""
    figures: Callable[[Values, str], Sequence[Figure]] = _nothing
    """Pictures of the inputs, for a page (or for a tab that has no pages), by its title."""
    measures: Callable[[Outcome, Outcome], Sequence[Measure]] = _nothing
    """Further figures for a strategy, given its outcome and the comparator's."""
    idle_reason: Callable[[Values, str], str] = lambda values, key: ""
    """Why an input, by its key, may move no result or no health with these values, and the remedy; empty if unknown."""
    job_inputs: tuple[str, ...] = ()
    """How the keys begin of the inputs that act through a job, such as a calibration, and not through a run."""
    sketch: Callable[[Values], Values] | None = None
    """For a slow model: values that run faster, such as with fewer people, to try whether an entry moves anything."""
    endpoints: Callable[[Values, Outcome], Sequence[Endpoint]] = _nothing
    """A strategy's events, as a trial would count them. Every strategy lists the same ones."""
    joint_draws: str = ""
    """The data set, if any, whose rows are joint draws of the inputs that its columns name by address."""
    run_datasets: tuple[str, ...] = ()
    """The data sets that a run reads, as `values.datasets`, where the study has them."""
    comparisons: Callable[[], Sequence[Comparison]] = _nothing
    """Recomputes what the publications report."""
    dataset_notes: Callable[[Study], Sequence[str | Caution]] = _nothing
    """Cautions about the study's data sets, such as draws that were fitted to other inputs. They come first."""
    basis: str = ""
    """A sentence for a model whose figures "per person" are not those of one cohort followed over the horizon."""
    totals: Callable[[Batch], Array] | None = None
    """A faster way for analyses: shape (runs, totals), with the numbers that `run` gives as `Outcome.totals`.

    It stands in for `check` too, by giving NaN for a run that `check` or `run` would refuse. No run's totals may
    depend on which others are in the batch.
    """
    draw_notes: Callable[[Values, Mapping[str, Array]], Sequence[str]] | None = None
    """What a reader should know about one strategy's draws, given its inputs as `Batch.arrays_of` has them."""
    validation_items: Callable[[Sequence[Comparison]], Sequence[str | DataTable | Figure]] = _nothing
    """Paragraphs, tables and figures of its own for its validation page, given its comparisons. They come first."""
    rebate: Callable[[Values, str], float] = lambda values, key: 0.0
    """The share that a run takes off a price, by the price's key."""
    terms: Terms = Terms()  # noqa: RUF009 - it is immutable
    enrollment: Enrollment = field(default_factory=Enrollment)
    limitations: Callable[[Study, Mapping[str, Outcome]], Sequence[str]] = _nothing
    """For a report: weak evidence on which these very results rest, the gravest first. It may run the model again."""

    def required_run(self) -> Callable[[Values], Outcome]:
        if self.run is None:
            fault = "it has no costs and effects by strategy"
            raise InputError(Problem(self.title, fault, "Use a study that compares strategies."))
        return self.run


def model_package(folder: str) -> ModuleType:
    """A model has the same folder, such as "diabetes/cohort", in the resources and in `sequela.models`."""
    return import_module(f"sequela.models.{folder.replace('/', '.')}")
