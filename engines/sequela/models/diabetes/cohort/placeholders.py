"""An example's illustrative effects must not pass into the results for a user's own drug."""

from sequela.parameters.address import owned
from sequela.parameters.resources import load_schema
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.entries import is_changed, places
from sequela.study.study import Study

FEWEST_ENTERED = 2
"""With fewer effects of their own, the user is still trying the example out."""
_NO_EFFECT = {
    key: value
    for key, value in load_schema("diabetes/cohort").defaults.items()
    if key.startswith("generic.") and key.endswith(("_ratio", "_change"))
}


def placeholder_cautions(study: Study) -> list[Caution]:
    cautions, shared = [], {key for key in _NO_EFFECT if is_changed(study, key)}
    for strategy in study.strategies:
        values, entered = study.values_for(strategy.name), shared | strategy.keys
        effects = [key for key, none in _NO_EFFECT.items() if values[key] != none and study.inputs[key].is_used(values)]
        left = [key for key in effects if key not in entered]
        if left and len(effects) - len(left) >= FEWEST_ENTERED:
            text = (
                f'"{strategy.name}" still has the example\'s illustrative value for {places(study, left)}. Enter your '
                "own, or remove the effect."
            )
            owner = strategy.name if len(study.strategies) > 2 else None
            correction = Correction("Remove the effect", {owned(key, owner): _NO_EFFECT[key] for key in left})
            cautions.append(Caution(text, left[0], "", Rank.ANSWER, correction, tuple(left[1:])))
    return cautions
