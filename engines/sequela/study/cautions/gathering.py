"""All of a study's cautions."""

import re
from collections.abc import Iterable, Iterator

from sequela.base.progress import Progress
from sequela.parameters.declaration import Condition
from sequela.results.caution import Caution, Rank, as_caution, ranked
from sequela.study.cautions.entries import Entry, Examined, Finding, entries_between, entries_of, places
from sequela.study.cautions.one_arm import one_arm_cautions, treated_comparator
from sequela.study.cautions.partial_tables import cliffs, far_life_tables, partial_tables
from sequela.study.cautions.price_years import price_year_cautions
from sequela.study.cautions.probing import idle
from sequela.study.cautions.unused import partly_overridden, unreached

_PLURALS = {"is": "are", "moves": "move", "it": "them", "itself": "themselves"}


def quick_cautions(study: Examined) -> tuple[Caution, ...]:
    """Those that can be told without running the model."""
    found = [as_caution(note, Rank.ANSWER) for note in study.model.dataset_notes(study)]
    found += one_arm_cautions(study)
    found += [*partial_tables(study), *cliffs(study), *far_life_tables(study)]
    entries = entries_of(study)
    found += [*treated_comparator(study, entries), *price_year_cautions(study, entries)]
    found += _worded(study, unreached(study, entries))
    for strategy in study.strategies:
        found += [strategy.placed(as_caution(note)) for note in study.model.notes(study.values_for(strategy.name))]
    said = {key for each in found for key in each.keys}
    waiting = [each for each in entries if each.key.startswith(study.model.job_inputs) and each.key not in said]
    return ranked([*found, *_worded(study, _of_jobs(study, waiting), Rank.BACKGROUND)])


def _of_jobs(study: Examined, entries: Iterable[Entry]) -> Iterator[tuple[Entry, Finding]]:
    for entry in entries:
        if reason := study.model.idle_reason(study.values_for(entry.strategy), entry.key):
            yield entry, Finding("{moves} no result by {itself}", reason)


def probed_cautions(study: Examined, quick: Iterable[Caution], progress: Progress) -> tuple[Caution, ...]:
    """Those that take a run or more for each entry. One that already has a caution of this kind gets no second."""
    said = {key for each in quick if each.rank <= Rank.IGNORED for key in each.keys if key in study.inputs}
    # Nor does the choice that brings such an input into use.
    said |= {
        each.key for key in said for either in study.inputs[key].used_when for each in either if _holds(study, each)
    }
    entries = [entry for entry in entries_of(study) if entry.key not in said]
    return tuple(_worded(study, idle(study, entries, progress)))


def _holds(study: Examined, condition: Condition) -> bool:
    return any(condition.holds(study.values_for(each.name)) for each in study.strategies)


def change_cautions(old: Examined, new: Examined, progress: Progress | None = None) -> tuple[Caution, ...]:
    """What a scenario or an import enters in vain, or for fewer strategies than it seems to, or makes misleading."""
    entries, known = entries_between(old, new), {each.text for each in quick_cautions(old)}
    misleading = [each for each in quick_cautions(new) if each.rank is Rank.ANSWER and each.text not in known]
    findings = [*unreached(new, entries), *partly_overridden(new, entries), *idle(new, entries, progress or Progress())]
    return (*misleading, *_worded(new, findings))


def _worded(study: Examined, findings: Iterable[tuple[Entry, Finding]], rank: Rank = Rank.IGNORED) -> Iterator[Caution]:
    """Entries that fail in the same way for the same reason make one caution."""
    alike: dict[tuple[str, str, str], list[tuple[Entry, Finding]]] = {}
    for entry, finding in findings:
        alike.setdefault((entry.strategy or "", finding.fault, finding.reason), []).append((entry, finding))
    for (strategy, fault, reason), group in alike.items():
        keys = [entry.key for entry, _ in group]
        said = fault.format_map(_PLURALS if len(keys) > 1 else {word: word for word in _PLURALS})
        text = f'In "{strategy}", ' * bool(strategy) + f"{places(study, keys)} {said}. "
        # A reason is worded for one input.
        text += re.sub("^It ", "Each ", reason) if len(keys) > 1 else reason
        parts = [Caution(text, keys[0], strategy, rank, each.correction, tuple(keys[1:])) for _, each in group]
        yield from ranked(parts)
