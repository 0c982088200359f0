"""Follows people who start with diagnosed diabetes, in one case or in many at once."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.grid import Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.kernel.cycles import Entrants
from sequela.models.diabetes.cohort.simulation.leavers import yearly_leavers
from sequela.models.diabetes.cohort.simulation.ledger import Ledger, Start, share_of, starting_states
from sequela.models.diabetes.cohort.simulation.packing import course, pack, plan, planned_arms
from sequela.numerics.lanes import LANES


def follow_diagnosed(values: Reader, start: Start, ledger: Ledger, cases: int = 1) -> Array:
    """The totals of each block of the start, case after case."""
    entrants, states = start.entrants, starting_states(values, "{}.initial")
    timeline = Timeline.of(entrants.ages, start.people.years, values.integer("cohorts.years_since_diagnosis"))
    if cases > 1:
        case, block = np.divmod(np.arange(cases * len(entrants.ages)), len(entrants.ages))
        entrants = Entrants._make(field[block] for field in entrants)
        entrants = entrants._replace(cases=case, state_rows=case % len(states.nerve))
    totals = np.zeros((len(entrants.ages), 3, LANES))
    for arm, arm_plan in planned_arms(values, timeline):
        members, inputs = share_of(entrants, arm.share), course(values, timeline, arm_plan)
        if arm.relapse is None:
            totals += ledger.follow(inputs, members, states)
            continue
        relapses = yearly_leavers(members, states)
        leaving = pack({"leaving": arm.relapse}, timeline)
        in_remission = course(values, timeline, plan(values, timeline, arm.first_effects), leaving)
        totals += ledger.follow(in_remission, members, states, relapses.leavers)
        relapses.add_to(totals, ledger.follow(inputs, relapses.entrants, relapses.leavers.states))
    return totals
