from argparse import ArgumentParser
from importlib import import_module

import pytest

from installer.smoke.features import COMMAND_LINES
from sequela_app.main import COMMANDS


def test_the_smoke_test_tries_every_command():
    assert {words[0] for words in COMMAND_LINES} == set(COMMANDS)


@pytest.mark.parametrize("words", COMMAND_LINES, ids=lambda words: words[0])
def test_the_commands_still_take_the_flags_that_it_gives(words):
    parser = ArgumentParser(allow_abbrev=False)
    import_module(f"sequela_app.commands.{words[0].replace('-', '_')}").add_arguments(parser)
    assert parser.parse_known_intermixed_args(words[1:])[1] == []
