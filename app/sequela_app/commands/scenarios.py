"""Run each of a study's named scenarios."""

from functools import partial

from sequela.decision.declared import SCENARIOS
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=SCENARIOS, in_parallel=False)
run = partial(run_analysis, analysis=SCENARIOS)
