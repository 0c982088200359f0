"""The lifetime QALYs lost and costs of gonorrhea (Li et al. 2022); see docs/gonorrhea.md."""

from sequela.base.errors import Problem
from sequela.base.on_use import on_use
from sequela.models.gonorrhea.burden.cautions import notes
from sequela.models.gonorrhea.burden.diagrams import figures
from sequela.models.gonorrhea.idle import idle_reason
from sequela.models.price_index import price_problems, price_year_keys
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.study.model import Model
from sequela.study.study import Study


def _check(values: Values) -> list[Problem]:
    inputs = load_schema("gonorrhea/burden")
    return list(price_problems(inputs, price_year_keys(inputs), values))


MODEL = Model[Study](
    "gonorrhea_burden",
    "Gonorrhea burden model",
    findings=on_use(__name__, "pages.findings"),
    check=_check,
    notes=notes,
    idle_reason=idle_reason,
    sketch=lambda values: values.updated({"intervals.draws": min(values.integer("intervals.draws"), 500)}),
    figures=figures,
    comparisons=on_use(__name__, "validation.comparisons"),
)
