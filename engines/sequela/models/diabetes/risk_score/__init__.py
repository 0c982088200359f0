"""Ten-year cardiovascular risk for people with type 2 diabetes; see docs/cvd-risk.md."""

from sequela.models.diabetes.risk_score.checks import notes, problems
from sequela.models.diabetes.risk_score.findings import findings
from sequela.models.diabetes.risk_score.jobs import JOBS
from sequela.models.diabetes.risk_score.validation import comparisons
from sequela.study.cautions.reasons import reason_among
from sequela.study.model import Model
from sequela.study.study import Study

__all__ = ["JOBS", "MODEL"]

_IDLE = {
    "follow_up.* refit.*": "It acts when the score is validated, recalibrated or refitted on your own cohort.",
    "change.stop_smoking": "This person does not smoke.",
    "ukpds.afro_caribbean": "It applies only to a Black person.",
}
MODEL = Model[Study](
    "cvd_risk",
    "Cardiovascular risk score",
    findings=findings,
    check=problems,
    notes=notes,
    idle_reason=lambda values, key: reason_among(_IDLE, key),
    job_inputs=("follow_up.", "refit."),
    comparisons=comparisons,
)
