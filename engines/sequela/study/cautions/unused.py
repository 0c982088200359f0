"""Entries that reach no strategy: the choices leave them unused, or every strategy that uses them sets its own."""

from collections.abc import Iterable, Iterator, Mapping

from sequela.parameters.address import owned
from sequela.parameters.declaration import Condition, Parameter
from sequela.parameters.values import Value, Values
from sequela.results.caution import Correction
from sequela.results.wording import listed
from sequela.study.cautions.entries import Entry, Examined, Finding, overrides, reached_by
from sequela.study.strategy import AS_SHARED


def unreached(study: Examined, entries: Iterable[Entry]) -> Iterator[tuple[Entry, Finding]]:
    for entry in entries:
        if not any(reached_by(study, entry)):
            setters = _overriding(study, entry)
            if setters:
                yield entry, _overridden(entry, setters)
            elif not any(is_spare(study, changes, entry.name) for changes in _scenarios_behind(study, entry)):
                yield entry, _unused(study, entry)


def _scenarios_behind(study: Examined, entry: Entry) -> Iterator[Mapping[str, Value]]:
    value = study.values[entry.key]
    return (changes for changes in study.scenarios.values() if entry.name in changes and changes[entry.name] == value)


def is_spare(study: Examined, scenario: Mapping[str, Value], address: str) -> bool:
    """Whether a scenario makes this change to several treatments alike, and the study gives only others of them."""

    def is_used(key: str) -> bool:
        return any(study.inputs[key].is_used(study.values_for(each.name)) for each in study.strategies)

    change = address.partition(".")[2], scenario[address]
    alike = [key for key in scenario if key in study.inputs and (key.partition(".")[2], scenario[key]) == change]
    return address in alike and not is_used(address) and any(map(is_used, alike))


def partly_overridden(study: Examined, entries: Iterable[Entry]) -> Iterator[tuple[Entry, Finding]]:
    """Those that reach some strategies, but not others that use the input too."""
    for entry in entries:
        if any(reached_by(study, entry)) and (setters := _overriding(study, entry)):
            reason = f"A strategy that sets its own value keeps it: {_quoted(setters)}. Change it there too."
            yield entry, Finding("{is} changed for only some of the strategies", reason)


def _overriding(study: Examined, entry: Entry) -> list[str]:
    """The strategies that use a shared entry's input, but with a value of their own."""
    return [
        each.name
        for each in study.strategies
        if entry.strategy is None and overrides(study, each, entry)
        if entry.parameter.is_used(study.values_for(each.name))
    ]


def _overridden(entry: Entry, setters: list[str]) -> Finding:
    reason = f"Every strategy that uses it sets its own value: {_quoted(setters)}. Change it in each of them."
    following = Correction("Use the shared value in all", {owned(entry.key, name): AS_SHARED for name in setters})
    return Finding("{is} changed in the shared inputs, but that moves no result", reason, following)


def _quoted(names: list[str]) -> str:
    return listed([f'"{name}"' for name in names])


def _unused(study: Examined, entry: Entry) -> Finding:
    unmet = unmet_conditions(study, entry.parameter, entry.strategy)
    reason, correction = f"{needs(study, unmet)} Make that choice, or take the change back.", None
    # A treatment is never switched on for every strategy at once.
    if len(unmet) == 1 and len(unmet[0]) == 1 and len(unmet[0][0].among) == 1 and not unmet[0][0].negated:
        switch, wanted = study.inputs[unmet[0][0].key], unmet[0][0].among[0]
        if switch.is_common or entry.strategy:
            name = owned(switch.key, None if switch.is_common else entry.strategy)
            correction = Correction(f"Set “{switch.label}” to {_text(switch, wanted)}", {name: wanted})
    return Finding("{is} changed, but the current choices leave {it} unused", reason, correction)


def unmet_conditions(study: Examined, parameter: Parameter, strategy: str | None) -> list[tuple[Condition, ...]]:
    """For a strategy, or else for the one that is nearest to using the input."""

    def unmet(values: Values) -> list[tuple[Condition, ...]]:
        return [either for either in parameter.used_when if not any(each.holds(values) for each in either)]

    names = [strategy] if strategy else [each.name for each in study.strategies]
    return min((unmet(study.values_for(name)) for name in names), key=len)


def needs(study: Examined, unmet: list[tuple[Condition, ...]]) -> str:
    """A sentence that says what would bring an input into use."""

    def worded(condition: Condition) -> str:
        switch = study.inputs[condition.key]
        options = " or ".join(_text(switch, value) for value in condition.among)
        return f'"{switch.label}" is {"not " * condition.negated}{options}'

    return f"It is used only when {' and '.join(' or '.join(map(worded, either)) for either in unmet)}."


def _text(parameter: Parameter, value: Value) -> str:
    text = parameter.text(value, labels=True)
    return text.capitalize() if isinstance(value, bool) else f'"{text}"'
