"""A program written against a release must keep working, so nothing that a release recorded may go."""

from pathlib import Path

import pytest

from tests.formats import surface

RELEASED = {
    line
    for file in Path(__file__).with_name("released_surface").glob("*.txt")
    for line in file.read_text(encoding="utf-8").splitlines()
}


def missing(kinds, found):
    released = {line for line in RELEASED if line.split()[0] in kinds}
    assert released
    # What was required may become optional.
    return sorted(released - {each for line in found for each in (line, line.removesuffix(" optional"))})


@pytest.mark.parametrize(
    ("kinds", "lines"),
    [
        (["command"], surface.command_lines),
        (["python"], surface.python_lines),
        (["example", "input"], surface.study_lines),
    ],
)
def test_no_released_name_has_gone(kinds, lines):
    assert missing(kinds, lines()) == []


def test_no_released_json_field_has_gone():
    with surface.scratch_folder():
        found = [line for words in surface.JSON_COMMANDS for line in surface.json_lines(words)]
    assert missing(["json"], found) == []
