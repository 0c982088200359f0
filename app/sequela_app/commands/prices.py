"""Find every treatment's threshold price, at several values of willingness to pay."""

from functools import partial

from sequela.decision.declared import PRICES
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=PRICES)
run = partial(run_analysis, analysis=PRICES)
