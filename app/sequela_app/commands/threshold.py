"""Find the values of an input at which the decision changes."""

from functools import partial

from sequela.decision.declared import THRESHOLD
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=THRESHOLD)
run = partial(run_analysis, analysis=THRESHOLD)
