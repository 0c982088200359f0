"""Show how the results move with one input."""

from functools import partial

from sequela.decision.declared import ONE_WAY
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=ONE_WAY)
run = partial(run_analysis, analysis=ONE_WAY)
