"""Users' own decision trees, Markov models and partitioned survival models."""

from sequela.base.on_use import on_use
from sequela.models.own.model import model_of, problems_of, workings_of
from sequela.study.jobs import Job
from sequela.study.own.definition import Definition

MODEL = model_of(Definition())
JOBS = (
    Job(
        "Fit a survival curve",
        "Fits the usual families to your follow-up data, and puts one into the model with its uncertainty.",
        on_use(__package__, "fitting.job.fit_curves"),
        file_prompt="A workbook or CSV file with a row for each person: the time to the event or to when they were "
        "last seen, whether they had the event, and if you like their arm.",
        needs_file=True,
        reads=on_use(__package__, "fitting.reading.read_follow_up"),
    ),
)

__all__ = ["JOBS", "MODEL", "model_of", "problems_of", "workings_of"]
