"""The inputs that the pickers offer, by name and label."""

from collections import Counter
from collections.abc import Iterable, Mapping

from sequela.base.errors import InputError, Problem
from sequela.decision.cases import WILLINGNESS_TO_PAY
from sequela.decision.dials import Dial, all_dials, find_dial
from sequela.decision.presenting import position_text, scaled_text
from sequela.parameters.address import AND_EQUALS, cell_address
from sequela.parameters.declaration import Style
from sequela.parameters.table import Table
from sequela.study.study import Study
from sequela_app.window.state.draft import key_of


def _labelled(dials: Iterable[Dial]) -> dict[str, str]:
    return distinct_labels({dial.name: dial.label for dial in dials})


def distinct_labels(labels: Mapping[str, str]) -> dict[str, str]:
    """In alphabetical order, and with its name after any label that is not the only one."""
    counts = Counter(labels.values())
    distinct = {name: text if counts[text] == 1 else f"{text} ({name})" for name, text in labels.items()}
    return dict(sorted(distinct.items(), key=lambda pair: pair[1].casefold()))


def variable_inputs(study: Study) -> dict[str, str]:
    joint = {dial.name + AND_EQUALS: dial.label for dial in all_dials(study, apart=False) if len(dial.owners) > 1}
    return distinct_labels({dial.name: dial.label for dial in all_dials(study)} | joint)


def amounts(study: Study) -> dict[str, str]:
    """Those that could be a price. In a user's own model, which need not give units, that may be any."""
    dials = [each for each in all_dials(study) if each.parameter.key != WILLINGNESS_TO_PAY]
    return _labelled([each for each in dials if each.parameter.unit.style is Style.MONEY] or dials)


def drawn_inputs(study: Study, singly: bool = False) -> dict[str, str]:
    """With `singly`, only those that are drawn by themselves, and so can be correlated."""
    from sequela.decision.uncertain import uncertain_inputs

    try:
        inputs = uncertain_inputs(study)
    except InputError:
        return {}  # Running the analysis says what is wrong.
    together = [*(share for each in inputs.separate for share in each.shares), *inputs.joint]
    return _labelled([*(each.dial for each in inputs.separate if not each.shares), *([] if singly else together)])


def described(study: Study, name: str) -> str:
    """Where an input now stands, and in what its limits are typed."""
    if key_of(name.partition("@")[0]).lower() not in study.inputs:
        raise InputError(
            Problem(name, "there is no such input", "Type some words of its name, and pick it from the list.")
        )
    dial = find_dial(study, name)
    if dial.is_factor:
        return f"A table, now {scaled_text(dial, 1)}. Give the limits as factors on it: 0.5 is half."
    now = dial.parameter.none_means if dial.base is None else position_text(dial, dial.base)
    return f"Now {now} ({dial.unit.label})."


def whole_input(name: str) -> str:
    """Without any cell, but with any strategy."""
    address, at, owner = name.partition("@")
    return key_of(address) + at + owner


def table_cells(table: object, key: str, suffix: str = "") -> dict[str, str]:
    if not isinstance(table, Table):
        return {}
    return {cell_address(key, table, cell) + suffix: ", ".join(table.labels_of(cell)) for cell in table.cells()}


def variable_parts(study: Study, name: str) -> dict[str, str]:
    """The whole of the table that a name lies in, and each of its cells. Shares are offered singly already."""
    whole = whole_input(name)
    try:
        dial = find_dial(study, whole)
        is_spelled_otherwise = find_dial(study, name).name.partition("@")[0] != name.partition("@")[0]
    except InputError:
        return {}
    if not dial.is_factor or is_spelled_otherwise:
        return {}
    return {whole: "The whole table", **table_cells(dial.value, dial.parameter.key, "".join(name.partition("@")[1:]))}
