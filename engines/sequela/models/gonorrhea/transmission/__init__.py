"""The transmission of gonorrhea (Tuite et al. 2018), and what screening is worth; see docs/gonorrhea.md."""

from sequela.base.on_use import on_use
from sequela.models.gonorrhea.idle import CALIBRATION_INPUTS, idle_reason
from sequela.models.gonorrhea.transmission.checks import notes, problems
from sequela.models.gonorrhea.transmission.figures import figures
from sequela.models.gonorrhea.transmission.fitting.record import calibration_notes
from sequela.study.jobs import Job
from sequela.study.model import Model
from sequela.study.study import Study

CALIBRATION = Job(
    "Calibration",
    "Fits partnerships, natural history, screening and reporting to the study's targets, or to a file of your own. "
    "For another place, first enter its population under Cohorts, and its size and years under Settings. "
    "Its priors are under Disease parameters, and shares of cases with symptoms can be entered under Settings. "
    "It takes minutes, and can be stopped and resumed.",
    on_use(__name__, "fitting.job.calibrate"),
    settings=("calibration.chains", "calibration.iterations", "calibration.seed"),
    file_prompt="Your own targets, in a workbook or CSV file laid out like the table of calibration targets under Fit",
    reads=on_use(__name__, "fitting.target_file.targets_in"),
)
JOBS = (CALIBRATION,)

MODEL = Model[Study](
    "gonorrhea_transmission",
    "Gonorrhea transmission and screening model",
    run=on_use(__name__, "outcome.simulate"),
    findings=on_use(__name__, "pages.findings"),
    check=problems,
    notes=notes,
    dataset_notes=calibration_notes,
    idle_reason=idle_reason,
    job_inputs=CALIBRATION_INPUTS,
    endpoints=on_use(__name__, "endpoints.endpoints"),
    figures=figures,
    measures=on_use(__name__, "measures.measures"),
    joint_draws="calibration",
    comparisons=on_use(__name__, "validation.comparisons"),
    basis="Averaged over everyone aged 15-39, with each infection's consequences counted for life.",
)
