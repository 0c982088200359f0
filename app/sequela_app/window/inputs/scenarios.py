"""The menu that switches the study's named scenarios on and off."""

from functools import partial

from PySide6.QtWidgets import QMenu

from sequela.base.errors import InputError
from sequela.parameters.address import split_owner
from sequela.study.strategy import AS_SHARED, resolved
from sequela.study.study import Study
from sequela_app.window.state.draft import key_of
from sequela_app.window.state.workbench import Workbench, same_inputs
from sequela_app.window.widgets.markup import literal, tip


def fill_scenario_menu(workbench: Workbench, menu: QMenu) -> None:
    menu.clear()
    menu.setToolTipsVisible(True)
    study = workbench.study
    for name, changes in study.scenarios.items():
        try:
            is_applied = same_inputs(study.with_scenario(name), study)
        except InputError:
            is_applied = False
        action = menu.addAction(literal(name), partial(_switch, workbench, name, not is_applied))
        action.setCheckable(True)
        action.setChecked(is_applied)
        labels = dict.fromkeys(study.inputs.described(address)[0].label for address in changes)
        action.setToolTip(tip(f"Sets: {'; '.join(labels)}"))
    if not study.scenarios:
        menu.addAction("This study has no scenarios").setEnabled(False)


def _switch(workbench: Workbench, name: str, on: bool) -> None:
    """Switching one off brings back what it replaced, or the defaults if it was on when the study was opened."""
    study, step = workbench.study, f"scenario {name}"
    if on:
        workbench.apply(study.with_scenario(name), step)
    else:
        before = workbench.session.study_before(step)
        replaced = {each: _replaced(study, before, each) for each in study.scenarios[name]}
        for key in (key_of(split_owner(each)[0]) for each in replaced):
            study = study.with_source(key, before.sources.get(key, "") if before else "")
        workbench.apply(study.with_values(replaced), f"removal of {step}")


def _replaced(study: Study, before: Study | None, name: str) -> object:
    address, owner = resolved(name, study.strategy_names)
    if owner is None:
        return study.inputs.value_at(before.values if before else study.inputs.defaults, address)
    earlier = before.strategies if before else study.example_strategies
    return next((each.changes.get(address, AS_SHARED) for each in earlier if each.name == owner), AS_SHARED)
