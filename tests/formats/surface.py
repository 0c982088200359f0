"""What scripts may rely on, a line for each thing. At a release, record it beside that release's files:

python -m tests.formats.surface > tests/formats/released_surface/COMMIT.txt
"""

import argparse
import contextlib
import inspect
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path

import sequela
from installer.smoke.follow_up import write_follow_up
from sequela import analyses
from sequela.study.examples import example_names
from sequela_app.main import COMMANDS, main

SMALL = "diabetes-2017 --set cohorts.age=55-64 --set settings.horizon_years=10"
JSON_COMMANDS = (
    *(f"run {name}" for name in example_names()),
    f"one-way {SMALL} --input costs.statin --points 3",
    f"two-way {SMALL} --x-input costs.statin --y-input settings.discount_costs --points 3",
    "threshold diabetes-current --input generic.annual_cost",
    "tornado gonorrhea-screening",
    "scenarios diabetes-youth",
    f"psa {SMALL} --draws 100 --workers 1 -o draws.csv",
    "analyze draws.csv --wtp 50000 --evppi stroke.fatality --study-sizes 100",
    "voi gonorrhea-screening --draws 100 --workers 1",
    f"budget {SMALL}",
    f"equity {SMALL}",
    *(f"{command} cvd-risk people.csv" for command in ("score", "validate-score", "recalibrate-score", "refit-score")),
    "fit diabetes-trends --set fit.draws=400",
    "calibrate gonorrhea-screening --chains 2 --iterations 2000",
    "validate",
)
# Those that docs/python.md names.
MEMBERS = {
    "Study": "with_values with_strategy without_strategy with_comparator with_source with_scenario with_uncertainty "
    "with_analysis with_strategy_renamed with_author_notes author_notes value title "
    "strategy_names comparator input_hash run save",
    "Results": "summary incremental frontier costs measures yearly occupancy incidence deaths cohorts subgroups tables "
    "monte_carlo_error as_a_trial trace best notes version input_hash seed save",
}


def command_lines():
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"sequela_app.commands.{name.replace('-', '_')}").add_arguments(parser)
        for position, action in enumerate(each for each in parser._actions if not each.option_strings):
            yield f"command {name} argument {position + 1}{' optional' * (not action.required)}"
        for action in parser._actions:
            yield from (f"command {name} {flag}" for flag in action.option_strings)


def python_lines():
    things = {
        f"{module.__name__}.{name}": getattr(module, name) for module in (sequela, analyses) for name in module.__all__
    }
    study = sequela.load("diabetes-2017")
    for owner in (study, study.run()):
        kind = type(owner).__name__
        things |= {f"{kind}.{name}": getattr(owner, name) for name in MEMBERS[kind].split()}
    for name, thing in things.items():
        yield f"python {name}"
        if hasattr(thing, "columns"):
            yield from (f"python {name} column {column}" for column in thing.columns)
        elif inspect.isroutine(thing) or thing is analyses.Uncertainty:
            for position, each in enumerate(inspect.signature(thing).parameters.values(), 1):
                place = f" at {position}" * (each.kind is each.POSITIONAL_OR_KEYWORD)
                yield f"python {name} takes {each.name}{place}{' optional' * (each.default is not each.empty)}"


def study_lines():
    for name in example_names():
        study = sequela.load(name)
        yield from (f"example {name} strategy {each}" for each in study.strategy_names)
        yield from (f"example {name} scenario {each}" for each in study.scenarios)
        for key, parameter in study.inputs.items():
            yield f"input {study.model.name} {key}"
            yield from (f"input {study.model.name} {key} option {option.key}" for option in parameter.options)


def json_lines(words):
    """The working folder must be that of `scratch_folder`."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([*words.split(), "--json"]) == 0
    command = words if words.startswith("run") else words.split()[0]
    return {f"json {command} {path}" for path in _fields(json.loads(printed.getvalue()))}


def _fields(item, path=""):
    if isinstance(item, list):
        for inner in item:
            yield from _fields(inner, f"{path}[]")
    elif isinstance(item, dict):
        for name, inner in item.items():
            yield f"{path}.{name}"
            yield from _fields(inner, f"{path}.{name}")


@contextlib.contextmanager
def scratch_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_follow_up(Path("people.csv"), people=500)
        yield


if __name__ == "__main__":
    with scratch_folder():
        fields = [line for words in JSON_COMMANDS for line in json_lines(words)]
    print("\n".join(sorted({*command_lines(), *python_lines(), *study_lines(), *fields})))
