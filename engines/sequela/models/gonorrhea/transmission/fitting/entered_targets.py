"""The targets that are entered among a study's inputs: the shares of reported cases with symptoms."""

from collections.abc import Iterator, Sequence

from sequela.base.errors import Problem, Problems
from sequela.models.gonorrhea.transmission.fitting.targets import Target, fault_in
from sequela.models.gonorrhea.transmission.strata import SCHEMA
from sequela.parameters.values import Values

_SHARES = SCHEMA["targets.symptomatic_share"]


def entered_targets(values: Values) -> list[Target]:
    table, last = values.table(_SHARES.key), values.integer("history.last_year")
    first = max(last + 1 - values.integer("targets.symptomatic_years"), values.integer("history.first_year"))
    return [
        Target("symptomatic_share", group, age, "all", first, last, share, error)
        for group, by_age in zip(table.axes[0].keys, table.array.tolist(), strict=True)
        for age, (share, error) in zip(table.axes[1].keys, by_age, strict=True)
        if share
    ]


def entered_problems(values: Values) -> Iterator[Problem]:
    for target in entered_targets(values):
        if fault := fault_in(target):
            yield Problem(_SHARES.place, f"for {target.who}, {fault[1]}", fault[2], _SHARES.key)


def with_entered(values: Values, targets: Sequence[Target]) -> list[Target]:
    """A share that is given in both ways is refused, since it would count twice."""
    entered, problems = entered_targets(values), Problems()
    for own in entered:
        if any((each.measure, each.who) == (own.measure, own.who) and each.last_year >= own.year for each in targets):
            fault = f"the file of targets also gives it for {own.who}"
            problems.append(Problem(_SHARES.place, fault, "Enter 0 here, or remove it from the file.", _SHARES.key))
    problems.raise_any()
    return [*targets, *entered]
