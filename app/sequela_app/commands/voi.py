"""Value further research: EVPI, EVPPI and EVSI."""

from functools import partial

from sequela.decision.declared import VALUE_OF_INFORMATION
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=VALUE_OF_INFORMATION)
run = partial(run_analysis, analysis=VALUE_OF_INFORMATION)
