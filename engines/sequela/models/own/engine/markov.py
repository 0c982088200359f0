"""A cohort Markov model. Only a state whose formulas use its clock is followed by the time spent in it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.engine.cohort import Course, Ledger, as_cube, summed_over_time_in_state, with_cycles
from sequela.models.own.engine.run import Run
from sequela.models.own.formulas.functions import Numbers
from sequela.models.own.formulas.scope import Scope
from sequela.study.own import limits
from sequela.study.own.parts import Node, Reward
from sequela.study.own.syntax import STATE_CLOCKS


@dataclass(eq=False)
class Exits:
    """What one cycle holds for a person in a state."""

    moves: dict[int, Numbers] = field(default_factory=dict)
    """Probabilities, by the position of the state that they lead to."""
    rewards: list[tuple[Node, Reward, Numbers]] = field(default_factory=list)
    """Those of its branches, each times the probability of passing it."""
    is_clocked: bool = False


def exits_of(run: Run, scope: Scope, model: Node) -> list[Exits]:
    definition = run.definition
    states = definition.children(model.id)
    positions = {state.id: position for position, state in enumerate(states)}

    def follow(node: Node, scope: Scope, reach: Numbers, source: int, exits: Exits) -> None:
        scope = scope.setting(node.sets)
        for reward in node.rewards:
            if reward.when == "once":
                exits.rewards.append((node, reward, reach * run.value(scope, node, reward.outcome, reward.amount)))
        if children := definition.children(node.id):
            for child, probability in zip(children, run.probabilities(scope, node), strict=True):
                follow(child, scope, reach * probability, source, exits)
        elif node.kind == "link":
            follow(definition.child_named("", node.target) or node, scope, reach, source, exits)
        else:
            state = definition.child_named(model.id, node.target) if node.kind == "move" else None
            if state and state.is_dead and run.no_deaths is not None:
                exits.moves[source] = exits.moves.get(source, 0.0) + reach * run.no_deaths
                reach = reach * (1 - run.no_deaths)
            target = positions[state.id] if state else source
            exits.moves[target] = exits.moves.get(target, 0.0) + reach

    found = [Exits() for _ in states]
    for source, (state, exits) in enumerate(zip(states, found, strict=True)):
        follow(state, scope, np.float64(1), source, exits)
        exits.is_clocked = any(map(_is_by_time, (*exits.moves.values(), *(each for *_, each in exits.rewards))))
    return found


def markov_course(run: Run, scope: Scope, model: Node, cycles: int, elapsed: float, first: Node | None) -> Course:
    """`first` is the state that everyone starts in, if the starting shares do not hold."""
    states = run.definition.children(model.id)
    _check_size(run, model, cycles)
    if first is None:
        at_start = with_cycles(scope, cycles, points=1)
        starting = run.probabilities(at_start, model, "starting share")
    else:
        starting = [np.float64(state is first) for state in states]
    scope = with_cycles(scope, cycles, in_states=True)
    ledger, exits = Ledger(run, scope, model, cycles, elapsed), exits_of(run, scope, model)
    scopes = [scope.setting(state.sets) for state in states]
    for own, state, state_exits in zip(scopes, states, exits, strict=True):
        recurring = (each for each in state.rewards if each.when in ("year", "cycle", "exit"))
        state_exits.is_clocked |= any(_is_by_time(ledger.amount(own, state, each)) for each in recurring)
    shares, by_time = followed(starting, exits, cycles, run.inputs.cases)

    def per_cycle(source: int, each: Numbers) -> Array:
        people = by_time[source] if _is_by_time(each) else shares[:, source, None]
        return summed_over_time_in_state(people[:-1], each)

    flows: dict[tuple[int, int], Array] = {}

    def flow(source: int, target: int) -> Array:
        if (source, target) not in flows:
            flows[source, target] = per_cycle(source, exits[source].moves[target])
        return flows[source, target]

    ledger.add_for_everyone(scope.with_clocks({k: v for k, v in scope.clocks.items() if k not in STATE_CLOCKS}))
    for position, state in enumerate(states):
        ledger.add_for_state(scopes[position], state, shares[:, position, None], by_time.get(position))
        for node, reward, each in exits[position].rewards if run.keeps_detail else _pooled(exits[position]):
            ledger.add_events(node, reward, per_cycle(position, each))
        for reward in state.rewards:
            if reward.when == "entry":
                sources = [at for at, each in enumerate(exits) if position in each.moves and at != position]
                entering = sum((flow(at, position) for at in sources), np.zeros((cycles, 1, 1)))
                amount = as_cube(ledger.amount(scopes[position], state, reward))[:, :1]
                ledger.add_events(state, reward, entering * amount)
            elif reward.when == "exit":
                leaving = 1 - exits[position].moves.get(position, 0.0)
                ledger.add_events(
                    state, reward, per_cycle(position, leaving * ledger.amount(scopes[position], state, reward))
                )
    pairs = [(at, to) for at, each in enumerate(exits) for to in each.moves if to != at] if run.keeps_detail else []
    kept = {pair: flow(*pair).ravel() for pair in pairs}
    return Course(model, ledger.totals, ledger.edges, shares, ledger.earnings, ledger.weights, kept)


def _check_size(run: Run, model: Node, cycles: int) -> None:
    remedy = "Use longer cycles or a shorter time horizon."
    has_clock = run.definition.uses_state_clock
    if has_clock and cycles > limits.CYCLES_WITH_STATE_CLOCK:
        fault = f"it has {cycles:,} cycles, and time in a state is followed for {limits.CYCLES_WITH_STATE_CLOCK:,}"
        raise run.refusal(model, fault, remedy)
    nodes = len(run.definition.reached_from(model.id))
    if cycles * nodes > limits.NUMBERS_IN_A_RUN:
        raise run.refusal(model, f"it has too many nodes to run for {cycles:,} cycles", remedy)
    run.make_room(max(cycles * nodes, 2 * cycles**2 * has_clock, len(run.definition.children(model.id)) ** 2))


def _pooled(exits: Exits) -> Iterable[tuple[Node, Reward, Numbers]]:
    """Where only totals are wanted, a state's rewards that are discounted alike are one."""
    pools: dict[tuple[str, bool], tuple[Node, Reward, Numbers]] = {}
    for node, reward, each in exits.rewards:
        key = reward.outcome, reward.discounted
        pools[key] = node, reward, each + pools[key][2] if key in pools else each
    return pools.values()


def _is_by_time(numbers: Numbers) -> bool:
    return isinstance(numbers, np.ndarray) and numbers.ndim > 1 and numbers.shape[1] > 1


def followed(starting: list[Numbers], exits: list[Exits], cycles: int, cases: int) -> tuple[Array, dict[int, Array]]:
    """Shares of shape (cycles + 1, states, cases); and for clocked states, (cycles + 1, cycles spent, cases)."""
    clocked = [position for position, each in enumerate(exits) if each.is_clocked]
    shares = np.zeros((cycles + 1, len(exits), cases))
    for position, share in enumerate(starting):
        shares[0, position] = as_cube(share)[0, 0]
    by_time = {position: np.zeros((cycles + 1, cycles + 1, cases)) for position in clocked}
    for position, people in by_time.items():
        people[0, 0] = shares[0, position]
    plain = [(at, to, as_cube(p)) for at, each in enumerate(exits) if at not in clocked for to, p in each.moves.items()]
    timed = [
        (at, to, np.broadcast_to(p, (cycles, cycles + 1, cases))) for at in clocked for to, p in exits[at].moves.items()
    ]
    matrix = np.zeros((len(exits), len(exits), cases))
    for source, target, probability in plain:
        matrix[source, target] = probability[0, 0]
    changing = [move for move in plain if len(move[2]) > 1]
    cells = tuple(np.array([move[:2] for move in changing], dtype=int).reshape(-1, 2).T)
    chances = np.empty((cycles, len(changing), cases))
    for position, (*_, probability) in enumerate(changing):
        chances[:, position] = probability[:, 0]
    for cycle in range(cycles):
        if changing:
            matrix[cells] = chances[cycle]
        after = np.einsum("sc,stc->tc", shares[cycle], matrix, out=shares[cycle + 1])
        for source, target, probability in timed:
            moving = by_time[source][cycle, : cycle + 1] * probability[cycle, : cycle + 1]
            if target == source:
                by_time[source][cycle + 1, 1 : cycle + 2] = moving
            else:
                after[target] += moving.sum(axis=0)
        for position, people in by_time.items():
            people[cycle + 1, 0] = after[position]
            after[position] = people[cycle + 1, : cycle + 2].sum(axis=0)
    return shares, by_time
