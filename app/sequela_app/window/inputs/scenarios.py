"""The menu that switches the study's named scenarios on and off."""

from functools import partial

from PySide6.QtWidgets import QMenu

from sequela.base.errors import InputError
from sequela_app.window.state.draft import key_of
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.markup import literal, tip


def fill_scenario_menu(workbench: Workbench, menu: QMenu) -> None:
    menu.clear()
    menu.setToolTipsVisible(True)
    study = workbench.study
    for name, changes in study.scenarios.items():
        try:
            is_applied = study.with_scenario(name).values == study.values
        except InputError:
            is_applied = False
        action = menu.addAction(literal(name), partial(_switch, workbench, name, not is_applied))
        action.setCheckable(True)
        action.setChecked(is_applied)
        labels = dict.fromkeys(study.inputs[key_of(address)].label for address in changes)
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
        values = before.values if before else study.inputs.defaults
        replaced = {each: study.inputs.value_at(values, each) for each in study.scenarios[name]}
        for key in map(key_of, replaced):
            study = study.with_source(key, before.sources.get(key, "") if before else "")
        workbench.apply(study.with_values(replaced), f"removal of {step}")
