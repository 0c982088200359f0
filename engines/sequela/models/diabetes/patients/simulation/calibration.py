"""Finds the multipliers under which a treatment shows its entered hazard ratios, so that no benefit counts twice.

Where a ratio is entered, the treatment's changes in risk factors are taken out of that outcome's equations. What is
left is the effect of one outcome on another: fewer heart failures mean fewer deaths, which the trial's ratio for death
already includes. So a trial of the treatment alone is simulated, and the multipliers are adjusted until it agrees.
Everyone in it is treated: anyone left out would dilute the ratio, and the multipliers would grow to make up for them.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import entered_ratios
from sequela.models.diabetes.patients.people.sample import Sample, sample_of
from sequela.models.diabetes.patients.plan.disease import untreated
from sequela.models.diabetes.patients.plan.draft import Draft
from sequela.models.diabetes.patients.plan.treatments import add_treatment
from sequela.models.diabetes.patients.simulation.running import run
from sequela.parameters.values import Values

FEWEST_PEOPLE, MOST_PEOPLE = 4096, 100_000
WIDEST_ADJUSTMENT = 4.0


class Trial:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._people = min(max(values.integer("simulation.people"), FEWEST_PEOPLE), MOST_PEOPLE)

    def multipliers(self, treatment: str) -> dict[str, float]:
        entered = entered_ratios(self._values, treatment)
        found = dict(entered)
        # The last round's chance stays in the results, so it must shrink as theirs does.
        for people in (FEWEST_PEOPLE, self._people) if entered else ():
            shown = self.ratios(treatment, found, people)
            for outcome, ratio in entered.items():
                if ratio and shown[outcome] > 0:
                    adjusted = found[outcome] * ratio / shown[outcome]
                    found[outcome] = min(max(adjusted, ratio / WIDEST_ADJUSTMENT), ratio * WIDEST_ADJUSTMENT)
        return found

    def ratios(self, treatment: str, multipliers: dict[str, float], people: int = FEWEST_PEOPLE) -> dict[str, float]:
        """Of the rates with the treatment to those without; NaN for an outcome that nobody can have."""
        draft = self._untreated.copy()
        add_treatment(draft, self._values, treatment, multipliers)
        rates, control = self._rates(self._plan(draft), people), self._rates(self._control, people)
        return {name: rate / control[name] if control[name] else math.nan for name, rate in rates.items()}

    @cached_property
    def _untreated(self) -> Draft:
        return untreated(self._values, self._values.integer("simulation.trial_years"))

    @cached_property
    def _control(self) -> at.Plan:
        return self._plan(self._untreated)

    def _plan(self, draft: Draft) -> at.Plan:
        return draft.plan(self._values.integer("simulation.seed"))

    def _rates(self, plan: at.Plan, people: int) -> dict[str, float]:
        return _rates(_Arm(plan, b"".join(part.tobytes() for part in plan), sample_of(self._values, people)))


@dataclass(frozen=True)
class _Arm:
    plan: at.Plan = field(compare=False)
    content: bytes
    sample: Sample


@lru_cache(32)
def _rates(arm: _Arm) -> dict[str, float]:
    """Strategies share the control arm, and a change of cost or utility needs no new trial at all."""
    return run(arm.plan, arm.sample, at.RATE_ROWS).rates()
