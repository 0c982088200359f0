"""Tables of which an import replaced only a part."""

from collections.abc import Iterator

from sequela.results.caution import Caution, Rank
from sequela.study.cautions.entries import Examined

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
