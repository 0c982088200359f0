"""A trial's "14% fewer events", typed as a ratio of 0.14."""

from collections.abc import Iterable, Iterator

from sequela.parameters.schema import Schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank

LOWEST_LIKELY_RATIO = 0.35
"""For a drug's effect on a major outcome."""


def typed_reductions(inputs: Schema, values: Values, keys: Iterable[str]) -> Iterator[Caution]:
    for key in keys:
        if isinstance(ratio := values[key], float) and 0 < ratio < LOWEST_LIKELY_RATIO and inputs[key].is_used(values):
            text = (
                f'"{inputs[key].label}" is {ratio:g}, which prevents {1 - ratio:.0%} of the events. If the trial found '
                f"{ratio:.0%} fewer, the ratio is {1 - ratio:g}."
            )
            correction = Correction(f"Make it {1 - ratio:g}", {key: round(1 - ratio, 12)})
            yield Caution(text, key, rank=Rank.ANSWER, correction=correction)
