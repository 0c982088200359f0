"""The lifetime QALYs lost and costs of gonorrhea (Li et al. 2022); see docs/gonorrhea.md."""

from collections.abc import Mapping

from sequela.errors import Problem
from sequela.models.gonorrhea_burden.diagrams import figures
from sequela.models.price_index import price_problems, price_year_keys
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.comparison import Comparison
from sequela.results.findings import Findings
from sequela.results.outcome import Outcome
from sequela.study.model import Model
from sequela.study.study import Study


def _check(values: Values) -> list[Problem]:
    inputs = load_schema("gonorrhea_burden")
    return list(price_problems(inputs, price_year_keys(inputs), values))


def _findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    from sequela.models.gonorrhea_burden.pages import findings

    return findings(study)


def _comparisons() -> list[Comparison]:
    from sequela.models.gonorrhea_burden.validation import comparisons

    return comparisons()


MODEL = Model(
    "gonorrhea_burden",
    "Gonorrhea burden model",
    findings=_findings,
    check=_check,
    figures=figures,
    comparisons=_comparisons,
)
