import pytest

import sequela


@pytest.fixture
def study():
    """Usual care and the SGLT2 inhibitor, in few people."""
    example = sequela.load("diabetes-patients").with_values({"simulation.people": 4096})
    return example.without_strategy("GLP-1 receptor agonist").without_strategy("DPP-4 inhibitor")
