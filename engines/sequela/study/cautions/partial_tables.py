"""Tables of which an import replaced only a part, and the cliffs that a part can leave."""

from collections.abc import Iterator
from itertools import pairwise

from sequela.results.caution import Caution, Rank
from sequela.study.cautions.entries import Examined
from sequela.tabular.tables.measures import YEARLY_GROWTH, Quantity, quantity_of

STILL_DEFAULT = "Still the default:"
"""In an input's source, what follows says which part."""


def partial_tables(study: Examined) -> Iterator[Caution]:
    for key, source in study.sources.items():
        parameter, rest = study.inputs[key], source.partition(STILL_DEFAULT)[2].strip()
        if rest and any(
            study.values_for(each)[key] != parameter.default
            for each in (None, *(each.name for each in study.strategies))
        ):
            text = (
                f'"{parameter.label}" is only partly your own. {STILL_DEFAULT} {rest} Import the rest if you have it.'
            )
            yield Caution(text, key, rank=Rank.METHOD)


def cliffs(study: Examined) -> Iterator[Caution]:
    """However the years came in: pasted, typed, or imported and kept as they were."""
    for key, parameter in study.inputs.items():
        is_series = parameter.axes and parameter.axes[0].single_years
        if is_series and quantity_of(parameter) in (Quantity.INDEX, Quantity.COUNT):
            table = study.values.table(key)
            totals = zip(table.axes[0].starts, table.array.reshape(len(table.array), -1).sum(axis=1), strict=True)
            for (year, total), (later, next_total) in pairwise(totals):
                if total and not YEARLY_GROWTH[0] <= (next_total / total) ** (1 / (later - year)) <= YEARLY_GROWTH[1]:
                    change = f"{'falls' if next_total < total else 'rises'} by {abs(next_total / total - 1):,.0%}"
                    text = (
                        f'"{parameter.label}" {change} from {year} to {later}, so its years may come from different '
                        "series. Import your years from a file, which links the others to them."
                    )
                    yield Caution(text, key, rank=Rank.ANSWER)
                    break
