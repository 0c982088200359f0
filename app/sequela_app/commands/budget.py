"""Project each strategy's yearly budget impact."""

from functools import partial

from sequela.decision.declared import BUDGET
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=BUDGET, in_parallel=False)
run = partial(run_analysis, analysis=BUDGET)
