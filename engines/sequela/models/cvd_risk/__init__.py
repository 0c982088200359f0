"""Ten-year cardiovascular risk for people with type 2 diabetes; see docs/cvd-risk.md."""

from sequela.models.cvd_risk.checks import notes, problems
from sequela.models.cvd_risk.findings import findings
from sequela.models.cvd_risk.jobs import JOBS
from sequela.models.cvd_risk.validation import comparisons
from sequela.study.model import Model

MODEL = Model(
    "cvd_risk",
    "Cardiovascular risk score",
    findings=findings,
    check=problems,
    notes=notes,
    jobs=JOBS,
    comparisons=comparisons,
)
