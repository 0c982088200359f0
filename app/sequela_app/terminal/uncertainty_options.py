"""`--uncertainty`, which changes an input's distribution as `--set` changes its value."""

from argparse import ArgumentParser, Namespace

from sequela import Study
from sequela.base.errors import InputError, Problem, Problems
from sequela.decision.spreads import SPREADS, spread_fields, typed_uncertainty
from sequela.parameters.address import split_owner
from sequela_app.terminal.study_options import split_setting

_FORMS = "KEY=fixed, or KEY=DISTRIBUTION: and then se:X, relative:X, interval:LOW:HIGH, size:N or parameters:A:B"


def add_uncertainty_argument(parser: ArgumentParser) -> None:
    explanation = f"{_FORMS}; KEY@STRATEGY is one strategy's own; may be repeated"
    parser.add_argument("--uncertainty", action="append", default=[], metavar="KEY=SPREAD", help=explanation)


def with_uncertainty_from(arguments: Namespace, study: Study) -> Study:
    problems = Problems()
    for given in arguments.uncertainty:
        with problems.catching():
            study = _apply(study, given)
    problems.raise_any()
    return study


def _apply(study: Study, given: str) -> Study:
    name, _, spread = split_setting(given)
    key = split_owner(name)[0]
    family, *rest = (part.strip() for part in spread.lower().split(":"))
    parameter = study.inputs.find(key)
    if family == "fixed" and not rest and "[" not in key:
        return study.with_uncertainty(name, None)
    if "[" in key or not rest or rest[0] not in SPREADS or len(rest) - 1 != len(spread_fields(family, rest[0])):
        raise InputError(Problem(f"--uncertainty {given}", "it cannot be read", f"Write it as {_FORMS}."))
    return study.with_uncertainty(name, typed_uncertainty(parameter, family.replace("-", ""), rest[0], rest[1:]))
