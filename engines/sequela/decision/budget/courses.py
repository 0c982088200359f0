"""Runs the model for a budget: over its years, at the payer's cost, and by age group where people age out."""

from collections.abc import Iterable, Mapping
from functools import cache, cached_property, partial

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.budget.plan import START_YEAR, Plan, refusal
from sequela.decision.budget.projection import Course, Group
from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values
from sequela.results.outcome import Outcome
from sequela.study.enrollment import share_alive

HORIZON = "settings.horizon_years"
NEARLY_ALL = 0.9
REBATES = Option("rebates", "Rebates")


class Courses:
    def __init__(self, plan: Plan, progress: Progress) -> None:
        self._plan, self._progress = plan, progress
        study = plan.study
        self._enrollment, self._comparator = study.model.enrollment, study.comparator
        self._values = {name: self._over_the_budget(study.values_for(name)) for name in study.strategy_names}
        self._outcomes: dict[tuple[Value, ...], Outcome] = {}
        usual = self._run(self._values[study.comparator])
        self.categories = (*usual.costs.columns, REBATES)
        self.follows_people = share_alive(usual) is not None
        keys = self._enrollment.eligible_states(usual) if self.follows_people else ()
        self.eligible_states = [each for key in keys for each in usual.traces["occupancy"].columns if each.key == key]
        self.is_simulated = usual.deviations is not None
        self._is_paid = np.array([each.key not in self._enrollment.not_paid_for for each in usual.costs.columns])
        incurred = zip(usual.costs.columns, usual.costs.array.any(axis=0) & ~self._is_paid, strict=True)
        self.left_out = [category.label for category, is_left_out in incurred if is_left_out]
        self.share_too_old = 0.0
        """Of the study's population. The budget's people are those who are not."""
        self.groups = self._groups()

    @cached_property
    def limited(self) -> dict[str, float]:
        """For each strategy of a new mix that many of the budget's people cannot start at first, the share who can."""
        names = {name: None for mix in self._plan.new_mixes.values() for name, shares in mix.items() if shares.any()}
        shares = {name: sum(each.covered[0] * each.change(name, 0).offered for each in self.groups) for name in names}
        return {name: float(share) for name, share in shares.items() if share < NEARLY_ALL}

    def _over_the_budget(self, values: Values) -> Values:
        """The budget's years need not be the study's own."""
        study, wanted = self._plan.study, {HORIZON: self._plan.years, START_YEAR: self._plan.first_year}
        changed = study.inputs.apply(values, {key: each for key, each in wanted.items() if key in values})[0]
        if problems := study.model.check(changed):
            raise InputError(*problems)
        return changed

    def _run(self, values: Values) -> Outcome:
        self._progress.stop_if_cancelled()
        key = tuple(values.values())
        if key not in self._outcomes:
            self._outcomes[key] = self._plan.study.model.required_run()(values)
        return self._outcomes[key]

    def _groups(self) -> list[Group]:
        settings, since = self._plan.settings, np.arange(self._plan.years + 1)
        staying, limit = (1 - settings["leaving"]) ** since, settings["age_limit"]
        if self._enrollment.age_groups is None and limit is not None:
            remedy = "Leave it blank, and count those who age out among the people leaving."
            raise refusal("age_limit", "this model does not follow people by age", remedy)
        if self._enrollment.age_groups is None or (limit is None and not self._has_age_limits()):
            return [self._group(staying, {})]
        limits = np.subtract(limit or np.inf, since, dtype=np.float64)
        groups = self._enrollment.age_groups(self._values[self._comparator], limits)
        total = sum(group.shares[0] for group in groups)
        if not total:
            raise refusal("age_limit", f"everyone in the study is {limit} or older", "Raise it, or leave it blank.")
        self.share_too_old = float(1 - total)
        return [self._group(staying * each.shares / total, each.changes) for each in groups if each.shares.any()]

    def _has_age_limits(self) -> bool:
        """Whether people grow into or out of what a strategy is offered to, within the budget's years."""
        return any(
            self._enrollment.starting_later(values, self._plan.years - 1)[0] != values
            for values in self._values.values()
        )

    def _group(self, covered: Array, changes: Mapping[str, Value]) -> Group:
        values = {name: each.updated(changes) for name, each in self._values.items()}
        usual = values[self._comparator]
        course = self._course(self._comparator, usual)
        eligible = self._padded(None)
        if self.follows_people:
            occupancy = self._run(usual).traces["occupancy"]
            eligible[1:] = sum(self._padded(occupancy[each.key])[1:] for each in self.eligible_states)
        return Group(covered, course, eligible, cache(partial(self._change, values)))

    def _change(self, values: Mapping[str, Values], name: str, delay: int) -> Course:
        own, offered = self._enrollment.starting_later(values[name], delay)
        base = self._enrollment.starting_later(values[self._comparator], delay)[0]
        new, usual = self._course(name, own), self._course(self._comparator, base)
        offered *= self._enrollment.share_treated(own, self._run(own), self._run(base))
        return Course(new.costs - usual.costs, new.survival - usual.survival, offered)

    def _course(self, name: str, values: Values) -> Course:
        plan, costs = self._plan, self._costs(values)

        def part(share: float, keys: Iterable[str]) -> Array:
            """Of what is spent at these prices."""
            return share * 2 * (costs - self._costs(_halved(values, keys))) if share else 0 * costs

        # A combination also pays the prices of its parts, which are other strategies' own.
        coinsurance = part(plan.settings["coinsurance"], plan.prices.values())
        rebates = part(plan.rebates.get(name, 0), [key for owner, key in plan.prices.items() if owner == name])
        paid = np.column_stack([costs - coinsurance, -rebates.sum(axis=1)])
        return Course(plan.settings["payer_share"] * paid, self._padded(share_alive(self._run(values)))[1:])

    def _costs(self, values: Values) -> Array:
        outcome, years = self._run(values), self._plan.years
        costs, alive = outcome.costs.array[:years], share_alive(outcome)
        # A lifetime can be shorter than the budget's years, and then nobody is left.
        if len(costs) < years and (alive is None or HORIZON not in values):
            raise refusal("years", f"the model follows only {len(costs)} years", f"Ask for {len(costs)} or fewer.")
        return np.pad(costs * self._is_paid, ((0, years - len(costs)), (0, 0)))

    def _padded(self, shares: Array | None) -> Array:
        length = self._plan.years + 1
        return np.ones(length) if shares is None else np.pad(shares[:length], (0, max(length - len(shares), 0)))


def _halved(values: Values, keys: Iterable[str]) -> Values:
    halves: dict[str, Value] = {}
    for key in keys:
        if isinstance(price := values[key], Table):
            halves[key] = Table(price.axes, price.array / 2)
        elif isinstance(price, float):
            halves[key] = price / 2
    return values.updated(halves)
