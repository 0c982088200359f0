"""The CDC-RTI type 2 diabetes model, with its youth and prevention modules; see docs/diabetes.md."""

from sequela.base.on_use import on_use
from sequela.models.diabetes.cohort.cautions import cautions
from sequela.models.diabetes.cohort.checks import problems
from sequela.models.diabetes.cohort.endpoints import endpoints
from sequela.models.diabetes.cohort.enrollment import ENROLLMENT
from sequela.models.diabetes.cohort.idle import idle_reason
from sequela.models.diabetes.cohort.measures import prevention_measures
from sequela.models.diabetes.cohort.pictures.figures import figures
from sequela.models.diabetes.cohort.placeholders import placeholder_cautions
from sequela.study.model import Model
from sequela.study.study import Study

MODEL = Model[Study](
    "diabetes",
    "CDC-RTI type 2 diabetes model",
    run=on_use(__name__, "simulation.strategy.simulate"),
    totals=on_use(__name__, "simulation.strategy.totals"),
    check=problems,
    notes=cautions,
    dataset_notes=placeholder_cautions,
    idle_reason=idle_reason,
    endpoints=endpoints,
    limitations=on_use(__name__, "reliance.limitations"),
    figures=figures,
    enrollment=ENROLLMENT,
    measures=prevention_measures,
    comparisons=on_use(__name__, "validation.comparisons"),
)
