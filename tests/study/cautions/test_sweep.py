"""Every input of every example moves a result, is shown as unused, or gets a caution that says why not."""

import re

import pytest

import sequela
from sequela import InputError
from sequela.study.cautions.probing import NO_REASON
from sequela.study.examples import example_names
from tests.study.cautions.sweeping import differ, numbers_of, shown, sketched, with_another_value

EVERY_SO_MANY = 12
"""Of the inputs that do move results, so many apart are checked for a caution that wrongly says otherwise."""


def _acts(before, changed, key):
    """Whether the change moves what a user would expect it to."""
    study, parameter = before.study, changed.inputs[key]
    users = [name for name in changed.strategy_names if changed.value(key, name) != study.value(key, name)]
    users = [name for name in users if parameter.is_used(changed.values_for(name))]
    if not users:
        return False
    if key in ("settings.willingness_to_pay", "settings.population_size") and study.model.run:
        return True  # The comparison itself multiplies by these.
    if not study.model.run or key in study.calibrated_keys:
        return differ(shown(before), shown(changed.run())) or _moves_totals(before, changed, users, False)
    if parameter.moves_health and study.comparator in users:
        users = [study.comparator]
    return _moves_totals(before, changed, users, parameter.moves_health)


def _moves_totals(before, changed, users, needs_health):
    for name in users if before.outcomes else ():
        costs, health = map(differ, numbers_of(before.outcomes[name]), numbers_of(changed.run_strategy(name)))
        if health or (costs and not needs_health):
            return True
    return False


def _is_new(caution, keys, before):
    return caution.key in keys and caution not in before.quick_cautions


def _about(before, study, key):
    """The cautions about it, or about an input that it brings into use. The quick ones may say enough."""
    brought = {name for name, each in study.inputs.items() if any(c.key == key for one in each.used_when for c in one)}
    quick = [each for each in study.quick_cautions if key in each.keys or _is_new(each, brought, before)]
    return _not_of_years(quick) or _not_of_years(each for each in study.cautions if key in each.keys)


def _not_of_years(cautions):
    """That a cost is inflated does not say that it is idle."""
    return [each for each in cautions if "taken to be in" not in each.text]


@pytest.mark.parametrize("name", example_names())
def test_no_input_is_ignored_in_silence(name):
    study = sketched(sequela.load(name))
    before, faults, acting, tried = study.run(), [], 0, 0
    for key in study.inputs:
        if (changed := with_another_value(study, key)) is None:
            continue
        tried += 1
        try:
            acts = _acts(before, changed, key)
        except InputError:
            continue  # The run says what is wrong.
        if acts:
            acting += 1
            if acting % EVERY_SO_MANY == 0:
                wrong = [
                    each.text
                    for each in changed.cautions
                    if key in each.keys and re.search(r"\) moves (n|costs)", each.text)
                ]
                faults += [f"{key} does move results, but: {text}" for text in wrong]
        elif not (cautions := _about(study, changed, key)):
            faults.append(f"{key} moves nothing that it should, and nothing says so")
        elif study.definition is None and all(NO_REASON in each.text for each in cautions):
            faults.append(f"{key} is cautioned without a reason: give one in the model's idle_reason")
    assert not faults, "\n".join(faults)
    assert tried >= 0.9 * len(study.inputs) and acting > 0.1 * tried
