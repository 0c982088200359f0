"""Keeps the meaning of analyses saved in format 1, where `KEY@STRATEGY` also moved strategies of the same value."""

from contextlib import suppress

from sequela.base.errors import InputError
from sequela.parameters.address import AND_EQUALS, owned
from sequela.study.strategy import resolved
from sequela.study.study import Study


def with_earlier_meaning(study: Study) -> Study:
    for name in ("one-way", "two-way", "threshold"):
        saved = study.analysis(name)
        inputs = {key: _respelled(study, each) for key, each in saved.items() if key.endswith("input") and each}
        if {**saved, **inputs} != saved:
            study = study.with_analysis(name, {**saved, **inputs})
    return study


def _respelled(study: Study, name: object) -> object:
    with suppress(InputError):  # The analysis says what is wrong when it is run.
        address, owner = resolved(str(name), study.strategy_names)
        if owner and (value := study.value(address, owner)) != study.value(address):
            equals = [each for each in study.strategy_names if study.value(address, each) == value]
            if len(equals) > 1:
                return owned(address, min(equals) + AND_EQUALS)
    return name
