"""Ten-year cardiovascular risk for people with type 2 diabetes; see docs/cvd-risk.md."""

from sequela.models.diabetes.risk_score.checks import notes, problems
from sequela.models.diabetes.risk_score.findings import findings
from sequela.models.diabetes.risk_score.jobs import JOBS
from sequela.models.diabetes.risk_score.validation import comparisons
from sequela.study.model import Model
from sequela.study.study import Study

__all__ = ["JOBS", "MODEL"]

MODEL = Model[Study](
    "cvd_risk",
    "Cardiovascular risk score",
    findings=findings,
    check=problems,
    notes=notes,
    comparisons=comparisons,
)
