"""Show who gains, and what that does to inequality in health."""

from functools import partial

from sequela.decision.declared import EQUITY
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=EQUITY, in_parallel=False)
run = partial(run_analysis, analysis=EQUITY)
