import pytest

from sequela.parameters.uncertainty import STATUSES
from sequela.parameters.validation import checked
from sequela.study.examples import example_names, load_example


@pytest.mark.parametrize("name", example_names())
def test_every_input_is_fully_declared(name):
    inputs = load_example(name).inputs
    for key, parameter in inputs.items():
        assert parameter.label and parameter.help and parameter.source, key
        assert parameter.status in STATUSES, key
        if parameter.uncertainty:
            parameter.uncertainty.check(key)
        for condition in (condition for either in parameter.used_when for condition in either):
            assert all(checked(inputs[condition.key], value) == value for value in condition.among), key
    labels = [parameter.label for parameter in inputs.values()]
    assert [label for label in labels if labels.count(label) > 1] == []


@pytest.mark.parametrize("name", example_names())
def test_the_defaults_hold_shares_that_add_up(name):
    study = load_example(name)
    assert study.with_values(dict(study.values)) == study
