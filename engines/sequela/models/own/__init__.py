"""Users' own decision trees, Markov models and partitioned survival models."""

from sequela.models.own.model import model_of, problems_of, workings_of
from sequela.study.own.definition import Definition

MODEL = model_of(Definition())

__all__ = ["MODEL", "model_of", "problems_of", "workings_of"]
