"""Which input a one-way, two-way or threshold analysis varies, and between what limits."""

from dataclasses import dataclass, replace

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.decision.dials import Dial, find_dial
from sequela.decision.settings import Settings
from sequela.decision.uncertain import ranged_values, uncertain_values
from sequela.parameters.declaration import Kind
from sequela.parameters.validation import checked_number
from sequela.results.wording import listed
from sequela.study.study import Study

HALF = 0.5


@dataclass(frozen=True, eq=False)
class Range:
    dial: Dial
    low: float
    high: float

    def points(self, count: int) -> Array:
        """Evenly spaced. For a whole number there may be fewer."""
        if self.dial.parameter.kind is not Kind.INTEGER:
            return np.linspace(self.low, self.high, count)
        low, high = np.ceil(self.low), np.floor(self.high)
        return np.arange(low, max(high, low) + 1, max(np.ceil((high - low) / (count - 1)), 1))


def chosen_dial(study: Study, name: str | None) -> Dial:
    if not name:
        raise InputError(Problem("Input to vary", "none is chosen", "Choose one of the study's numbers or tables."))
    return find_dial(study, name)


def chosen_range(study: Study, settings: Settings, prefix: str = "", widest: bool = False) -> Range:
    """Unless limits are given: all allowed values if `widest`, and otherwise a range about the study's value."""
    dial = chosen_dial(study, settings[f"{prefix}input"])
    limits = [dial.unit.minimum, dial.unit.maximum] if widest else list(usual_limits(study, dial))
    reader = replace(dial.parameter, unit=dial.unit, label=dial.label + ", as a factor" * dial.is_factor)
    problems = Problems()
    for end, key in enumerate((f"{prefix}low", f"{prefix}high")):
        if settings[key] is not None:
            with problems.catching():
                limits[end] = checked_number(reader, settings[key])
    problems.raise_any()
    if limits[0] >= limits[1]:
        fault = f"the low limit, {limits[0]:g}, is not below the high limit, {limits[1]:g}"
        raise InputError(Problem(dial.parameter.place, fault, "Give both limits, the lower first."))
    return Range(dial, *limits)


def usual_limits(study: Study, dial: Dial) -> tuple[float, float]:
    """Its 95% interval if it has one, and otherwise half its value to either side."""
    unit, base, key = dial.unit, dial.base, dial.parameter.key
    known = [
        each.limits
        for each in (*uncertain_values(study, key), *ranged_values(study, key))
        if each.dial.cell == dial.cell and each.dial.value == dial.value and dial.strategies[0] in each.dial.strategies
    ]
    if base is None:
        return unit.minimum, unit.maximum
    # With a value of 0 there is no scale to go by but the range allowed.
    reach = abs(base) * HALF or min((unit.maximum - unit.minimum) / 4, 1000)
    low, high = known[-1] if known else (base - reach, base + reach)
    return max(low, unit.minimum), min(high, unit.maximum)


def range_notes(study: Study, dial: Dial) -> list[str]:
    """Who is left out when a dial is turned, although they use its input; and whether it undoes a calibration."""
    keeping = [
        name
        for position, name in enumerate(study.strategy_names)
        if position not in dial.strategies and dial.parameter.is_used(study.values_for(name))
    ]
    notes = [f"Note: {dial.parameter.label} stays as it is for {listed(keeping)}."] if keeping else []
    if dial.parameter.key in study.calibrated_keys:
        notes.append(
            f"Note: {dial.parameter.label} was calibrated together with other inputs. Varied alone, it takes the model "
            "away from the data that it was fitted to."
        )
    return notes
