import json
import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":
    # Off screen, Qt does not ask Windows for its fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
    # As in the program, which loads Sequela before NumPy; see base/blas.py.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared_file():
    """Finds a file of other people's data, which is kept beside the repository and never in it."""

    def find(path):
        if not (SHARED / path).is_file():
            pytest.skip(f"../shared/{path} is not distributed with Sequela")
        return SHARED / path

    return find


@pytest.fixture
def command(capsys):
    """Runs `sequela ...` in this process, and gives its exit code, standard output and standard error."""
    from sequela_app.main import main

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def office_errors():
    """What Microsoft's Open XML validator finds wrong with a workbook or a report. `.ci/run` installs it."""
    if "OOXML_VALIDATOR" not in os.environ:
        pytest.skip("OOXML_VALIDATOR does not name the Open XML validator")

    def errors(path):
        done = subprocess.run([os.environ["OOXML_VALIDATOR"], path], stdout=subprocess.PIPE, timeout=300)
        return json.loads(done.stdout)["errors"]

    return errors
