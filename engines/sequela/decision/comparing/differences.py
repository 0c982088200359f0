"""What differs between two studies, other than their results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sequela.decision.declared import ANALYSES, REPORT
from sequela.decision.settings import Analysis
from sequela.parameters.address import cell_address
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.values import Value
from sequela.results.wording import listed
from sequela.study.own.plain import essence
from sequela.study.study import Study

MOST_NAMED = 5


@dataclass(frozen=True)
class Difference:
    parameter: Parameter
    strategy: str | None
    """As the second study names it; None for the shared inputs."""
    first: Value
    second: Value

    def cells(self) -> list[tuple[str, tuple[str, ...], Value, Value]]:
        """Each value that differs: its address, its labels within a table, and the two values."""
        first, second, key = self.first, self.second, self.parameter.key
        if not (isinstance(first, Table) and isinstance(second, Table)):
            return [(key, (), first, second)]
        if first.axes[0].is_banded and second.axes[0].is_banded:
            starts = tuple(sorted({*first.axes[0].starts, *second.axes[0].starts}))
            first, second = first.with_bands(starts), second.with_bands(starts)
        if first.axes != second.axes:
            return [(key, (), first, second)]
        return [
            (
                cell_address(key, second, cell),
                second.labels_of(cell),
                float(first.array[cell]),
                float(second.array[cell]),
            )
            for cell in second.cells()
            if first.array[cell] != second.array[cell]
        ]


def counterparts(first: Study, second: Study) -> dict[str, str]:
    """For each strategy of the second study, the first's name for it. A lone new name is taken for a renaming."""
    pairs = {name: name for name in second.strategy_names if name in first.strategy_names}
    if second.comparator not in pairs and first.comparator not in pairs:
        pairs[second.comparator] = first.comparator
    new = [name for name in second.strategy_names if name not in pairs]
    gone = [name for name in first.strategy_names if name not in pairs.values()]
    if len(new) == len(gone) == 1:
        pairs[new[0]] = gone[0]
    return {name: pairs[name] for name in second.strategy_names if name in pairs}


def common_inputs(first: Study, second: Study) -> list[Parameter]:
    if first.model.name != second.model.name:
        return []
    return [each for key, each in second.inputs.items() if key in first.inputs and first.inputs[key].kind is each.kind]


def input_differences(first: Study, second: Study) -> list[Difference]:
    """A strategy is listed only where it has a value of its own in either study."""
    found, pairs = [], counterparts(first, second)
    for parameter in common_inputs(first, second):
        shared = first.values[parameter.key], second.values[parameter.key]
        found.append(Difference(parameter, None, *shared))
        for name, earlier in pairs.items():
            own = first.values_for(earlier)[parameter.key], second.values_for(name)[parameter.key]
            found += [Difference(parameter, name, *own)] * (own != shared)
    return [each for each in found if each.first != each.second and each.cells()]


def other_differences(first: Study, second: Study) -> Iterator[str]:
    """In sentences."""
    pairs = counterparts(first, second)
    if first.model.name != second.model.name:
        yield f"The first study uses the {first.model.title} and the second the {second.model.title}."
    if first.definition and second.definition and essence(first.definition) != essence(second.definition):
        yield "The models differ in their structure or formulas."
    for name, earlier in pairs.items():
        if name != earlier:
            yield f'"{earlier}" in the first study is taken to be "{name}" in the second.'
    if pairs.get(second.comparator) != first.comparator:
        yield f"The comparator is {first.comparator} in the first study and {second.comparator} in the second."
    for which, study, other, paired in (("first", first, second, pairs.values()), ("second", second, first, pairs)):
        yield from _naming(f"Only the {which} study has", [name for name in study.strategy_names if name not in paired])
        if study.model.name == other.model.name:
            alone = [each.label for key, each in study.inputs.items() if key not in other.inputs]
            yield from _naming(f"Only the {which} study has inputs for", alone)
    uncertain = [each for each in common_inputs(first, second) if _shapes(first, each.key) != _shapes(second, each.key)]
    yield from _naming("The distributions differ for", [each.label for each in uncertain])
    sourced = [each for each in common_inputs(first, second) if each.key in _unequal(first.sources, second.sources)]
    yield from _naming("The authors' sources differ for", [each.label for each in sourced])
    yield from _naming("These scenarios differ:", _unequal(first.scenarios, second.scenarios))
    yield from _naming("These data sets differ:", _unequal(first.datasets, second.datasets))
    set_otherwise = [
        each.title for each in (*ANALYSES.values(), REPORT) if _settings(first, each) != _settings(second, each)
    ]
    yield from _naming("The settings differ for", set_otherwise)


def _settings(study: Study, analysis: Analysis) -> dict[str, object]:
    return {key: list(each) if isinstance(each, tuple) else each for key, each in analysis.saved_in(study).items()}


def _shapes(study: Study, key: str) -> dict[str, object]:
    """Its distribution, and any that a strategy has of its own."""
    own = {name: each for name, each in study.own_uncertainty.items() if name.startswith(f"{key}@")}
    return {name: each and each.shape for name, each in {key: study.uncertainty_of(key), **own}.items()}


def _unequal(first: Mapping[str, object], second: Mapping[str, object]) -> list[str]:
    return [name for name in {**first, **second} if first.get(name) != second.get(name)]


def _naming(opening: str, names: list[str]) -> Iterator[str]:
    more = len(names) - MOST_NAMED
    if names:
        quoted = [f'"{name}"' for name in names[:MOST_NAMED]]
        yield f"{opening} {listed([*quoted, *[f'{more} more'] * (more > 0)])}."
