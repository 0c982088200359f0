"""Who ages out of a budget, and who qualifies for a treatment in each of its years."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.names import pathway
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome
from sequela.study.enrollment import AgeGroup

_HIGHEST = "select.highest_age"


def age_groups(values: Values, limits: Array) -> list[AgeGroup]:
    """Each year's figures come from a full sample of those who are young enough to be covered in that year."""
    ages = sample_of(values).column("age")
    shares = np.array([(ages < limit).mean() for limit in limits])
    return [
        AgeGroup({} if share == 1 else {_HIGHEST: int(limits[shares == share].min()) - 1}, share * (shares == share))
        for share in np.unique(shares[shares > 0])
    ]


def starting_later(values: Values, years: int) -> tuple[Values, float]:
    highest = {key: values.optional_integer(key) for key in (f"{step}_highest_age" for step in pathway(values))}
    earlier = {key: age - years for key, age in highest.items() if age is not None}
    return values.updated(earlier) if earlier else values, 1.0


def share_treated(values: Values, own: Outcome, usual: Outcome) -> float:
    """In the first year, with whatever sets the strategy apart; that may be only a price."""
    if not pathway(values):
        return 1.0
    taking, usually = (each.traces["treatments"].array for each in (own, usual))
    added = taking if np.allclose(taking, usually, atol=0.01) else taking - usually
    return float(np.clip(added[0].max(), 0, 1))
