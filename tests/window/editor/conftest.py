import pytest

from sequela import load
from tests.window.editor.builder import Builder


@pytest.fixture
def building(launch):
    """Gives a builder at the start page, or at an example."""
    return lambda example="": Builder(launch(load(example) if example else None))
