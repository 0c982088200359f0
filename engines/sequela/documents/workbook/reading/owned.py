"""Gives what was read under `KEY@STRATEGY` to its strategy, once the file has said which strategies there are."""

from collections.abc import Mapping, Sequence

from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import UNCERTAINTY, Gathered
from sequela.parameters.address import owned, split_owner
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Values
from sequela.study.strategy import Strategy, handed_over, resolved
from sequela.tabular.cells import Spot, is_same


def strategies_with_own_values(gathered: Gathered, changes: Mapping[str, Values]) -> tuple[Strategy, ...]:
    strategies = {name: Strategy(name, each) for name, each in changes.items()}
    for name, value, spot in gathered.own_values:
        with gathered.problems.catching():
            address, owner = _resolved(name, list(strategies), spot)
            entry = ((layout.STRATEGY, owner), address)
            agrees = entry not in gathered.spots or is_same(strategies[owner].changes.get(address), value)
            gathered.claim(entry, spot, agrees)
            strategies[owner] = strategies[owner].edited({address: value})
    return tuple(strategies.values())


def own_uncertainty(gathered: Gathered, names: Sequence[str]) -> FrozenMap[Uncertainty | None]:
    """In a workbook that Sequela wrote, an input's rows are complete, so deleting one removes its distribution."""
    found = {
        name: each
        for name, each in gathered.study.own_uncertainty.items()
        if split_owner(name)[1] in names and not (gathered.record and split_owner(name)[0] in gathered.uncertainty)
    }
    for name, each in gathered.uncertainty.items():
        if split_owner(name)[1] is not None:
            with gathered.problems.catching():
                spot = gathered.spots[UNCERTAINTY, name]
                standard = owned(*_resolved(name, names, spot))
                found[standard], gathered.spots[UNCERTAINTY, standard] = each, spot
    return FrozenMap(found)


def scenarios_among(gathered: Gathered, names: Sequence[str]) -> FrozenMap[Values]:
    """Those of the file, which may name only these strategies; or else the study's, without the strategies that go."""
    if layout.SCENARIO not in gathered.changes:
        scenarios = dict(gathered.study.scenarios)
        for gone in set(gathered.study.strategy_names) - set(names):
            scenarios = {title: Values(handed_over(each, gone, None)) for title, each in scenarios.items()}
        return FrozenMap(scenarios)
    for title, changes in gathered.changes[layout.SCENARIO].items():
        for name in (name for name in changes if split_owner(name)[1] is not None):
            with gathered.problems.catching():
                _resolved(name, names, gathered.spots[(layout.SCENARIO, title), name])
    return FrozenMap(gathered.changes[layout.SCENARIO])


def _resolved(name: str, names: Sequence[str], spot: Spot) -> tuple[str, str]:
    with spot.blamed():
        address, owner = resolved(name, names)
    assert owner is not None
    return address, owner
