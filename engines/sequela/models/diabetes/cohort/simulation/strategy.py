"""Runs one strategy."""

from sequela.models.diabetes.cohort.basis.grid import Timeline
from sequela.models.diabetes.cohort.basis.population import population
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.models.diabetes.cohort.simulation.ledger import Ledger, pack, starting_group, starting_states
from sequela.models.diabetes.cohort.simulation.prevention import follow_prevention
from sequela.models.diabetes.cohort.simulation.reporting import outcome
from sequela.models.diabetes.cohort.simulation.year_inputs import inputs_by_arm
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome


def simulate(values: Values) -> Outcome:
    people, prices = population(values), Prices(values)
    ledger = Ledger(values, people)
    if values.flag("prevention.included"):
        return outcome(ledger, follow_prevention(values, prices, ledger))
    timeline = Timeline.of(people.start_ages, people.years, values.integer("cohorts.years_since_diagnosis"))
    group, states = starting_group(people), starting_states(values)
    for share, inputs in inputs_by_arm(values, prices, timeline):
        ledger.follow_to_the_end(pack(inputs, timeline), group, states, share, year=0)
    return outcome(ledger, None)
