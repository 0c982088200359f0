"""The patient-level type 2 diabetes model (CDC/RTI 2023, or UKPDS Outcomes Model 2); see docs/diabetes-patients.md."""

from sequela.base.on_use import on_use
from sequela.models.diabetes.patients.cautions import dataset_notes, idle_reason, notes
from sequela.models.diabetes.patients.checks import problems
from sequela.models.diabetes.patients.names import PEOPLE_DATASET, rebate_on, sketch
from sequela.study.enrollment import Enrollment
from sequela.study.jobs import PEOPLE_JOB, Job
from sequela.study.model import Model
from sequela.study.study import Study

MODEL = Model[Study](
    "diabetes-patients",
    "Patient-level type 2 diabetes model",
    run=on_use(__name__, "simulation.strategy.simulate"),
    totals=on_use(__name__, "simulation.strategy.totals"),
    findings=on_use(__name__, "findings.findings"),
    check=problems,
    notes=notes,
    enrollment=Enrollment(
        age_groups=on_use(__name__, "enrollment.age_groups"),
        starting_later=on_use(__name__, "enrollment.starting_later"),
        share_treated=on_use(__name__, "enrollment.share_treated"),
        not_paid_for=("productivity",),
    ),
    dataset_notes=dataset_notes,
    limitations=on_use(__name__, "reliance.limitations"),
    figures=on_use(__name__, "pictures.figures"),
    endpoints=on_use(__name__, "simulation.reporting.endpoints"),
    sketch=sketch,
    rebate=rebate_on,
    idle_reason=idle_reason,
    comparisons=on_use(__name__, "validation.everything.comparisons"),
    validation_items=on_use(__name__, "validation.everything.items"),
    run_datasets=(PEOPLE_DATASET,),
)

JOBS = (
    Job(
        PEOPLE_JOB,
        "Simulates the people of your own survey, registry or health plan, in place of US adults with diabetes.",
        on_use(__name__, "people.reading.use_people"),
        file_prompt=(
            "A row for each person, with age, sex, years since diagnosis, HbA1c, body mass index, systolic pressure, "
            "HDL and LDL cholesterol, triglycerides, and creatinine or eGFR. Race, smoking, histories and survey "
            "weights are used if it has them."
        ),
        needs_file=True,
        reads=on_use(__name__, "people.reading.with_people"),
    ),
)
