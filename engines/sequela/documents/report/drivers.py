"""What could change the answer: inputs, scenarios and the willingness to pay."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sequela.decision.declared import SCENARIOS, TORNADO
from sequela.decision.dials import find_dial
from sequela.decision.presenting import position_text
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.reading import amount, counted, fields_of, in_a_sentence, leader_of
from sequela.results.frontier import Status
from sequela.study.study import Results, Study

_ENDS = ("low", "high")
PLAUSIBLE_FACTOR = 3
"""A willingness to pay is taken as plausible within this factor of the study's."""


@dataclass(frozen=True)
class Swing:
    """One input at either end of its range."""

    name: str | None
    """None for the calibrated inputs, which move together."""
    label: str
    positions: tuple[float | None, ...]
    benefits: tuple[dict[str, float], ...]
    """At each end, every strategy's net benefit against the comparator. Empty at an impossible end."""

    def lead(self, end: int, best: str) -> tuple[float, str]:
        """By how much that strategy leads its nearest rival there, and who that is."""
        benefits = self.benefits[end]
        rivals = [(benefits[best] - benefit, name) for name, benefit in benefits.items() if name != best]
        return min(rivals, default=(float("inf"), ""))

    def worst_end(self, best: str) -> int:
        return min((0, 1), key=lambda end: self.lead(end, best))


def swings(gathered: Gathered) -> list[Swing]:
    """The tornado sets each strategy against the comparator. These set all against all, the most threatening first."""
    results = gathered.results
    base = {name: results.net_benefit(gain.cost, gain.effect) for name, gain in results.increments.items()}
    bars: dict[str | None, dict[str, Mapping[str, Any]]] = {}
    for strategy in fields_of(gathered.findings.get(TORNADO)).get("strategies", ()):
        for bar in strategy["bars"]:
            bars.setdefault(bar["input"], {})[strategy["name"]] = bar
    best, found = leader_of(results), []
    for name, own in bars.items():
        sample = next(iter(own.values()))
        ends = [base | {each: bar[end]["net_monetary_benefit"] for each, bar in own.items()} for end in _ENDS]
        if name is None and best != results.comparator:
            # Each strategy's ends come from other draws, so only those against the comparator can be compared.
            ends = [{each: benefits[each] for each in (best, results.comparator)} for benefits in ends]
        positions = tuple(sample[end]["value"] for end in _ENDS)
        found.append(
            Swing(
                name,
                _label(results.study, name, sample["label"]),
                positions,
                tuple({} if None in e.values() else e for e in ends),
            )
        )
    return sorted(found, key=lambda swing: swing.lead(swing.worst_end(best), best))


def _label(study: Study, name: str | None, label: str) -> str:
    """A shared input that only one strategy uses is that strategy's, as far as a reader is concerned."""
    if name is None or (dial := find_dial(study, name)).owner:
        return label  # It names all the strategies that were moved together.
    is_one_of_several = len(dial.strategies) == 1 and len(study.strategies) > 2
    user = study.strategy_names[dial.strategies[0]]
    return dial.label + f" ({user})" * (is_one_of_several and user.casefold() not in dial.label.casefold())


def drivers(gathered: Gathered) -> list[tuple[str, str]]:
    """Each is a label and a sentence. All would change the answer, and one of each kind comes early."""
    results = gathered.results
    inputs = [(f"{each.label}.", _of_an_input(results, each)) for each in _inputs(gathered, reversing=True)]
    return [*inputs[:2], *_of_scenarios(gathered), *_of_willingness(results), *inputs[2:]]


def what_holds(gathered: Gathered) -> str:
    """The input that comes nearest to changing the answer without doing so, or else that none was tried."""
    if TORNADO not in gathered.findings:
        return "The inputs were not varied one at a time."
    nearest = _inputs(gathered, reversing=False)[:1]
    return "".join(
        f"The nearest is {in_a_sentence(each.label)}. {_of_an_input(gathered.results, each)}" for each in nearest
    )


def _inputs(gathered: Gathered, reversing: bool) -> list[Swing]:
    best = leader_of(gathered.results)
    possible = [each for each in swings(gathered) if any(each.benefits)]
    return [each for each in possible if (each.lead(each.worst_end(best), best)[0] < 0) == reversing]


def _of_an_input(results: Results, swing: Swing) -> str:
    best = leader_of(results)
    end = swing.worst_end(best)
    lead, rival = swing.lead(end, best)
    where = "At the least favorable end of what fits the data"
    if swing.name is not None:
        dial, position = find_dial(results.study, swing.name), swing.positions[end] or 0
        if dial.is_factor:
            where = f"If it were a plausible {abs(position - 1):.0%} {'higher' if position > 1 else 'lower'}"
        else:
            there, here = (position_text(dial, each, 3) for each in (position, dial.base or 0))
            where = f"At a plausible {there} in place of {here}"
    if lead < 0:
        return f"{where}, {rival} would be better value than {best}."
    return f"{where}, {best} would still lead {rival}, by {amount(results.study.terms, lead)} per person."


def _of_scenarios(gathered: Gathered) -> Iterator[tuple[str, str]]:
    _, *scenarios = fields_of(gathered.findings.get(SCENARIOS)).get("scenarios", [None])
    leaders = {
        each["name"]: max(each["strategies"], key=lambda strategy: strategy["net_monetary_benefit"])["name"]
        for each in scenarios
    }
    if others := [name for name, leader in leaders.items() if leader != leader_of(gathered.results)]:
        close = {each["name"] for each in scenarios if leader_of(gathered.results) in each["close_call"]}
        name = next((each for each in others if each not in close), others[0])
        text = f'In the scenario "{name}", {leaders[name]} comes out ahead{", in a close call" * (name in close)}.'
        more = f" The answer also changes in {counted(len(others) - 1, 'other')}." * (len(others) > 1)
        yield "The assumptions.", text + more


def _of_willingness(results: Results) -> Iterator[tuple[str, str]]:
    """The best strategy's neighbors on the frontier take over at their ICERs."""
    names, best, terms = list(results.outcomes), leader_of(results), results.study.terms
    own, parts = results.standings[best], []
    lowest, highest = results.willingness_to_pay / PLAUSIBLE_FACTOR, results.willingness_to_pay * PLAUSIBLE_FACTOR
    if own.previous is not None and own.icer and own.icer >= lowest:
        parts.append(f"Below {terms.per_effect(own.icer)}, {names[own.previous]} would be better value than {best}.")
    for name, standing in results.standings.items():
        is_next = standing.status is Status.FRONTIER and standing.previous == names.index(best)
        if is_next and standing.icer and standing.icer <= highest:
            parts.append(f"Above {terms.per_effect(standing.icer)}, {name} would be the best choice.")
    if parts:
        yield "The willingness to pay.", " ".join(parts)
