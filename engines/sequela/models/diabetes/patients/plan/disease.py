"""The course of the disease without any added treatment."""

from functools import lru_cache

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import INPUTS, is_ukpds, last_age
from sequela.models.diabetes.patients.plan.draft import Draft, log_of
from sequela.models.diabetes.patients.plan.rti import write_rti
from sequela.models.diabetes.patients.plan.ukpds import write_ukpds
from sequela.parameters.values import SomeValues, Values

# A treatment takes nobody below these. HbA1c's is an input.
_LOWEST = {"bmi": 18.5, "sbp": 90, "hdl": 10, "ldl": 20, "ln_tg": 3}
_KEYS = tuple(key for key in INPUTS if key.startswith(("equations.", "rti.", "ukpds.", "risk.", "repairs.")))


def untreated(values: Values, years: int) -> Draft:
    return _shared(SomeValues(values, _KEYS), years).copy()


@lru_cache(8)
def _shared(values: Values, years: int) -> Draft:
    """Strategies seldom differ in it."""
    draft = Draft(years)
    (write_ukpds if is_ukpds(values) else write_rti)(draft, values)
    for place, complication in enumerate(draft.equations["complication"].tolist()):
        draft.weights[at.EQUATION + place, at.ONE] += log_of(values.number(f"risk.{at.COMPLICATIONS[complication]}"))
    draft.settings["death_multiplier"] *= values.number("risk.death")
    lowest = {"hba1c": values.number("risk.lowest_hba1c"), **_LOWEST}
    strengths = {name: values.number(f"risk.{name}_strength") for name in ("hba1c", "bmi", "sbp", "ldl")}
    draft.set(
        last_age=last_age(values),
        lowest=[lowest[name] for name in at.TREATED_FACTORS],
        strength=[strengths.get(name, 1) for name in at.TREATED_FACTORS],
    )
    return draft
