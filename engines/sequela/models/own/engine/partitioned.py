"""A partitioned survival model: each state holds those between its curve and the one before."""

import numpy as np

from sequela.models.own.engine.cohort import Course, Ledger, with_cycles
from sequela.models.own.engine.run import Run
from sequela.models.own.formulas.scope import Scope
from sequela.study.own.parts import Node

_ROUNDING = 1e-12


def partitioned_course(run: Run, scope: Scope, model: Node, cycles: int, elapsed: float) -> Course:
    states = run.definition.children(model.id)
    run.make_room(cycles * len(states))
    at_each_time = with_cycles(scope, cycles, points=cycles + 1)
    curves = np.ones((cycles + 1, len(states), run.inputs.cases))
    capped = {}
    for position, state in reversed(list(enumerate(states[:-1]))):
        curve = run.value(at_each_time, state, "curve", state.probability) + np.zeros((cycles + 1, 1, 1))
        run.check_range(curve, state, "curve", at_each_time)
        rises = np.diff(curve, axis=0) > _ROUNDING
        run.fault(rises, state, "its curve rises", lambda _: "", "Give it a curve that falls or stays level.")
        if run.no_deaths is not None and states[position + 1].is_dead:
            curve = np.maximum(curve, run.no_deaths)
        # Setting a negative difference to 0 instead would make the shares add up to more than 1.
        is_above = curve[:, 0] > curves[:, position + 1] + _ROUNDING
        curves[:, position] = np.minimum(curve[:, 0], curves[:, position + 1])
        if is_above.any():
            capped[position] = is_above
            run.has_crossing |= is_above.any(axis=0)
    shares = np.diff(curves, axis=1, prepend=0)
    scope = with_cycles(scope, cycles)
    ledger = Ledger(run, scope, model, cycles, elapsed)
    ledger.add_for_everyone(scope)
    for position, state in enumerate(states):
        own, people = scope.setting(state.sets), shares[:, position, None]
        ledger.add_for_state(own, state, people)
        for reward in state.rewards:
            if reward.when in ("entry", "exit"):
                ledger.add_events(state, reward, np.abs(np.diff(people, axis=0)) * ledger.amount(own, state, reward))
    return Course(model, ledger.totals, ledger.edges, shares, ledger.earnings, ledger.weights, capped=capped)
