"""What a user's own model adds to a probabilistic analysis."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sequela.decision.cases import COST, QALYS, Runner
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.probabilistic.sampling import correlatable
from sequela.decision.uncertain import UncertainInputs
from sequela.study.own.declaring import correlations
from sequela.study.study import Study

_NEAR = 0.05
_STANDARD_ERRORS = 3


def joint_normal_pairs(study: Study, inputs: UncertainInputs, given: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """As rank correlations, for the pairs that are drawn and that the analysis does not correlate itself."""
    names = {(dial.parameter.key, dial.owners): dial.name for dial in correlatable(inputs)}
    taken = [set(pair[:2]) for pair in given]
    return [
        [name, names[second, owners], 6 / np.pi * np.arcsin(np.clip(correlation, -1, 1) / 2)]
        for first, second, correlation in (correlations(study.definition) if study.definition else ())
        for (key, owners), name in names.items()
        if key == first and (second, owners) in names and {name, names[second, owners]} not in taken
    ]


def own_notes(study: Study, runner: Runner, draws: Draws) -> Iterator[str]:
    """The last of its automatic checks, which needs the draws; and what the model has to say of them."""
    usable = [not problem for problem in draws.problems]
    if study.definition is None or sum(usable) < 2:
        return
    positions = np.column_stack([draws.inputs[dial.name][usable] for dial in runner.dials])
    if study.terms.is_minimized:
        yield f"In the draws themselves, the effect is {study.terms.effects} negated, so that more is better."
    far = []
    for strategy, name in enumerate(draws.strategies):
        yield from (f"Under {name}, {note}" for note in runner.draw_notes(strategy, positions))
        for words, totals, place in (("cost", draws.costs, COST), (study.terms.effects, draws.effects, QALYS)):
            own, base = totals[usable, strategy], runner.base[strategy, place]
            if abs(own.mean() - base) > _NEAR * abs(base) + _STANDARD_ERRORS * own.std() / np.sqrt(len(own)):
                far.append(f"{words} under {name}")
    if far:
        yield (
            f"Automatic check: the mean is more than {_NEAR:.0%} from the base case for {'; '.join(far)}. A "
            "distribution is not centered on its value, or the model is far from linear."
        )
    else:
        yield f"Automatic check passed: each mean is within {_NEAR:.0%} of the base case, allowing for chance."
