"""Run a probabilistic sensitivity analysis."""

from functools import partial

from sequela.decision.declared import PSA
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=PSA)
run = partial(run_analysis, analysis=PSA)
