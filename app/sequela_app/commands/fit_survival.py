"""Fit a survival curve of your own model to your follow-up data."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_people_arguments, run_file_job

_QUESTIONS = {
    "curve": ("NAME", "the curve to replace, or new"),
    "family": ("FAMILY", "the family to use, such as weibull; otherwise the one with the lowest AIC"),
    "reference": ("ARM", "the arm without the treatment, if its name does not tell"),
    "arms": ("HOW", "ratio, for one curve with hazard ratios; or separate, for a curve for each arm"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add_people_arguments(parser, saves="the fitted curve")
    for name, (metavar, meaning) in _QUESTIONS.items():
        parser.add_argument(f"--{name}", metavar=metavar, help=meaning)


def run(arguments: Namespace) -> None:
    # They are answers about the file, as a field's column is.
    arguments.column += [f"{name}={answer}" for name in _QUESTIONS if (answer := getattr(arguments, name))]
    run_file_job("Fit a survival curve", "own-survival", arguments)
