"""The inputs that the pickers offer, by name and label."""

from collections import Counter
from collections.abc import Iterable

from sequela.analysis.dials import Dial, all_dials, find_dial
from sequela.analysis.presenting import position_text, scaled_text
from sequela.errors import InputError
from sequela.study.study import Study


def _labelled(dials: Iterable[Dial]) -> dict[str, str]:
    labels = {dial.name: dial.label for dial in dials}
    counts = Counter(labels.values())
    distinct = {name: text if counts[text] == 1 else f"{text} ({name})" for name, text in labels.items()}
    return dict(sorted(distinct.items(), key=lambda pair: pair[1].casefold()))


def variable_inputs(study: Study) -> dict[str, str]:
    return _labelled(all_dials(study))


def drawn_inputs(study: Study, singly: bool = False) -> dict[str, str]:
    """With `singly`, only those that are drawn by themselves, and so can be correlated."""
    from sequela.analysis.uncertain import uncertain_inputs

    try:
        inputs = uncertain_inputs(study)
    except InputError:
        return {}  # Running the analysis says what is wrong.
    together = [*(share for each in inputs.separate for share in each.shares), *inputs.joint]
    return _labelled([*(each.dial for each in inputs.separate if not each.shares), *([] if singly else together)])


def described(study: Study, name: str) -> str:
    """Where an input now stands, and in what its limits are typed."""
    dial = find_dial(study, name)
    if dial.is_factor:
        return f"A table, now {scaled_text(dial, 1)}. Give the limits as factors on it: 0.5 is half."
    now = dial.parameter.none_means if dial.base is None else position_text(dial, dial.base)
    return f"Now {now} ({dial.unit.label})."
