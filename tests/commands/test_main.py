import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import sequela
from sequela.numerics.compiled import COMPILING_NOTICE
from sequela.study.examples import example_names
from sequela_app.main import COMMANDS

SOURCES = os.pathsep.join(str(Path(__file__).parents[2] / folder) for folder in ("engines", "app", "resources"))


def python(*words, **variables):
    environment = {**os.environ, "PYTHONPATH": SOURCES, **variables}
    return subprocess.run([sys.executable, *words], env=environment, capture_output=True, text=True, check=False)


def test_list_shows_the_examples(command):
    code, output, _ = command("list")
    assert code == 0
    assert all(name in output for name in example_names())


def test_what_list_prints_can_be_given_to_set(command):
    lines = command("list", "diabetes-2017")[1].split("[Strategies]")[0].splitlines()
    lines += command("list", "diabetes-2017", "mortality.esrd")[1].splitlines()
    entries = dict(line.split("  #")[0].strip().split(" = ") for line in lines if " = " in line)
    study = sequela.load("diabetes-2017")
    assert set(study.inputs) < set(entries)
    assert study.with_values({key: text for key, text in entries.items() if not text.startswith("table")}) == study


def test_list_shows_the_scenarios(command):
    assert "glycemic.intensive_disutility = 0.063" in command("list", "diabetes-youth", "--scenarios")[1]


def test_run_prints_a_table_and_a_conclusion(command):
    code, output, _ = command("run", "diabetes-2017", "--details")
    assert code == 0
    assert all(words in output for words in ("$67,080", "11.4615", "$388,511", "is the best choice", "Deaths by cause"))


def test_json_has_the_library_s_numbers_at_full_precision(command):
    settings = ["--set", "cohorts.age=55-64,65-74", "--set", "cvd.equation=pce", "--set", "cvd.equation=ukpds"]
    document = json.loads(command("run", "--json", "diabetes-2017", *settings)[1])
    results = sequela.load("diabetes-2017").with_values({"cohorts.age": "55-64,65-74", "cvd.equation": "ukpds"}).run()
    found = {each["name"]: {key: each[key] for key in results.summary} for each in document["strategies"]}
    assert found == results.summary.to_dict("index")
    assert document["input_hash"] == results.input_hash


@pytest.mark.parametrize("name", example_names())
def test_every_example_prints(command, name):
    assert json.loads(command("run", name, "--json")[1])["version"] == sequela.__version__
    assert sequela.load(name).title in command("run", name, "--details")[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "diabetes-2071"], "Did you mean diabetes-2017"),
        (["run", "missing.sequela"], "no such file"),
        (["rnu", "diabetes-2017"], "no such command"),
        (["run", "diabetes-2017", "--set", "stroke.fatality"], "KEY=VALUE"),
        (["run", "diabetes-2017", "--set", "stroke.fatality=1.2"], '(stroke.fatality): "1.2" is out of range'),
        (["run", "diabetes-2017", "--set", "cohorts.age=15-24"], "nobody is in the selection"),
        (["run", "diabetes-2017", "--set", "settings.price_year=2040"], "no row for 2040"),
        (
            ["run", "diabetes-2017", "--set", "cvd.equation=wilson", "--set", "wilson.coefficients=-200"],
            "no probability",
        ),
        (["run", "diabetes-2017", "--scenario", "other"], "--scenarios"),
        (["list", "diabetes-2017", "stroke.fatalty"], "Did you mean stroke.fatality"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_results(command, words, message):
    code, output, errors = command(*words)
    assert (code, output) == (2, "")
    assert message in errors


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_explains_itself(command, name):
    assert f"sequela {name}" in command(name, "--help")[1]
    assert f"\n  {name} " in command("--help")[1]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_points_to_run(command, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    code, _, errors = command()
    assert code == 2
    assert "sequela run diabetes-2017" in errors


def test_only_the_first_run_compiles_and_none_loads_qt_or_pandas(tmp_path):
    script = (
        "import sys; from sequela_app.main import main; main(['run', 'diabetes-2017', '--json']); "
        "sys.exit(any(name in sys.modules for name in ('PySide6', 'pandas', 'sequela.tabular.finding')))"
    )
    first, second = (python("-c", script, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert (first.returncode, first.stderr.strip()) == (0, COMPILING_NOTICE)
    assert (second.returncode, second.stderr) == (0, "")
    assert json.loads(first.stdout) == json.loads(second.stdout)
