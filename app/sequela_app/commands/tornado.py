"""Rank the uncertain inputs by their effect on each strategy's case."""

from functools import partial

from sequela.decision.declared import TORNADO
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=TORNADO)
run = partial(run_analysis, analysis=TORNADO)
