"""What describes the disease or the method belongs to all strategies. Set in one alone, it passes for an effect."""

from collections.abc import Iterable, Iterator, Sequence

from sequela.parameters.address import owned
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.entries import Entry, Examined, own_keys, places
from sequela.study.strategy import AS_SHARED, Strategy


def one_arm_cautions(study: Examined) -> Iterator[Caution]:
    """One for each page of such inputs in each strategy."""
    for strategy in study.strategies:
        common = [key for key in own_keys(study, strategy) if study.inputs[key].is_common]
        pages: dict[tuple[str, str], list[str]] = {}
        for key in common:
            if _sets_it_apart(study, strategy, key):
                pages.setdefault((study.inputs[key].tab, study.inputs[key].page), []).append(key)
        for keys in pages.values():
            # What a choice brings into use goes with it, or the other strategies would get the choice without it.
            brought = [key for key in common if key not in keys and _depends_on(study, key, keys)]
            yield _caution(study, strategy, [*keys, *brought])
        is_rival = study.model.run and strategy.name != study.comparator
        if is_rival and _is_as_the_comparator(study, strategy):
            text = f'"{strategy.name}" has the same inputs as the comparator. Give it a change of its own.'
            yield Caution(text, strategy=strategy.name, rank=Rank.IGNORED)
        elif is_rival and (twin := _first_like(study, strategy.name)) != strategy.name:
            text = (
                f'"{strategy.name}" has the same inputs as "{twin}", so they tie, and each gets only half of their '
                "probability of being best. Give it a change of its own."
            )
            yield Caution(text, strategy=strategy.name, rank=Rank.IGNORED)


def treated_comparator(study: Examined, entries: Iterable[Entry]) -> Iterator[Caution]:
    """The reverse: what switches some strategies' treatment on was switched on in the shared inputs."""
    for entry in entries:
        setters = {each.name for each in study.strategies if entry.key in each.keys}
        is_others = setters and study.comparator not in setters
        was_off = entry.before is False or entry.before == "none"
        if entry.strategy is None and was_off and not entry.parameter.is_common and is_others:
            value = entry.parameter.text(study.values[entry.key], labels=True)
            text = (
                f'{entry.parameter.place} is "{value}" in the shared inputs, so the comparator, "{study.comparator}", '
                "is treated too. If the treatment is meant for one strategy, set it in that strategy."
            )
            correction = Correction(
                "Leave the comparator untreated", {owned(entry.key, study.comparator): entry.before}
            )
            yield Caution(text, entry.key, rank=Rank.ANSWER, correction=correction)


def _first_like(study: Examined, name: str) -> str:
    return next(each.name for each in study.strategies if study.values_for(each.name) == study.values_for(name))


def _is_as_the_comparator(study: Examined, strategy: Strategy) -> bool:
    own, base = study.values_for(strategy.name), study.values_for(study.comparator)
    return all(own[key] == base[key] for each in study.strategies for key in each.keys)


def _sets_it_apart(study: Examined, strategy: Strategy, key: str) -> bool:
    """From the comparator, or for the comparator from any other."""
    own, parameter = study.values_for(strategy.name), study.inputs[key]
    rivals = [each.name for each in study.strategies] if strategy.name == study.comparator else [study.comparator]
    others = (values for values in map(study.values_for, rivals) if parameter.is_used(values))
    return parameter.is_used(own) and any(values[key] != own[key] for values in others)


def _depends_on(study: Examined, key: str, choices: Sequence[str]) -> bool:
    return any(condition.key in choices for either in study.inputs[key].used_when for condition in either)


def _caution(study: Examined, strategy: Strategy, keys: Sequence[str]) -> Caution:
    rivals = "the other strategies" if strategy.name == study.comparator else "the comparator"
    those, it = ("That describes", "it") if len(keys) == 1 else ("Those describe", "them")
    text = (
        f'"{strategy.name}" differs from {rivals} in {places(study, keys)}, so they are not like for like. {those} the '
        f"disease or the method, and the difference is counted as an effect of the strategy. Unless you mean it as "
        f"one, move {it} to the shared inputs."
    )
    correction = Correction("Move to the shared inputs", sharing(study, strategy.name, keys))
    return Caution(text, keys[0], strategy.name, Rank.ANSWER, correction, tuple(keys[1:]))


def sharing(study: Examined, strategy: str, keys: Sequence[str]) -> dict[str, object]:
    """The changes that make a strategy's values the shared ones. A cost takes its price year along."""
    values = study.values_for(strategy)
    changes: dict[str, object] = {}
    years = [year for key in keys if (year := study.inputs[key].price_year_key) and values[year] != study.values[year]]
    for key in (*keys, *years):
        setters = [each.name for each in study.strategies if key in each.keys]
        alike = [name for name in setters if study.values_for(name)[key] == values[key]]
        changes |= {key: values[key], **{owned(key, name): AS_SHARED for name in alike}}
    return changes
