import re
import tomllib

import pytest
from packaging.requirements import Requirement

from installer.pinning import EXTRAS, FOLDER, package_name, pins
from installer.project import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REMEDY = "run `python installer/build.py pins`"


@pytest.mark.parametrize("purpose", EXTRAS)
def test_every_dependency_has_a_pin_that_satisfies_it(purpose):
    extras = [line for extra in EXTRAS[purpose] for line in PROJECT["optional-dependencies"][extra]]
    for line in PROJECT["dependencies"] + extras:
        versions = [re.split("==| ", pin)[1] for pin in pins(purpose) if package_name(pin) == package_name(line)]
        assert versions, f"{line} has no pin: {REMEDY}"
        assert all(version in Requirement(line).specifier for version in versions), f"{line}: {REMEDY}"


@pytest.mark.parametrize("purpose", EXTRAS)
def test_pins_are_exact_and_name_no_host(purpose):
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; .+)?", pin) for pin in pins(purpose))
    assert "://" not in (FOLDER / f"{purpose}.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("purpose", EXTRAS)
def test_what_is_tested_is_what_users_get(purpose):
    def versions(lines):
        return {line.partition(" ;")[0] for line in lines}

    assert versions(pins("run")) <= versions(pins(purpose)) <= versions(pins("develop"))


def test_only_the_optional_benchmark_is_left_unpinned():
    assert set(PROJECT["optional-dependencies"]) - set(EXTRAS["develop"]) == {"benchmark"}
