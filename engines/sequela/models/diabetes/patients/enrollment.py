"""Who ages out of a budget, and who is too old to start a treatment in its later years."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.names import pathway
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.parameters.values import Values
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
    if not earlier:
        return values, 1.0
    is_open_to_all = len(earlier) < len(highest)
    offered = 1.0 if is_open_to_all else (np.floor(sample_of(values).column("age")) <= max(earlier.values())).mean()
    return values.updated(earlier), float(offered)
