"""Map the best strategy over two inputs."""

from functools import partial

from sequela.decision.declared import TWO_WAY
from sequela_app.terminal.analysis_options import add_analysis_arguments, run_analysis

add_arguments = partial(add_analysis_arguments, analysis=TWO_WAY)
run = partial(run_analysis, analysis=TWO_WAY)
