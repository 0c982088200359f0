"""Checks that run by themselves, after TECH-VER (Büyükkaramikli et al., Pharmacoeconomics 2019;37:1391-408)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.cautions import unused
from sequela.models.own.engine.cohort import SHARES_COUNTED, Course, with_cycles
from sequela.models.own.engine.many import totals_of
from sequela.models.own.engine.run import NO_DEATHS, TOLERANCE
from sequela.models.own.formulas.scope import Inputs
from sequela.models.own.outcome import OwnOutcome
from sequela.models.own.pages.methods import texts
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.results.columns import short
from sequela.results.findings import DataTable, Page
from sequela.study.own.declaring import BEST, decisions
from sequela.study.own.definition import Definition
from sequela.study.own.parts import OutcomeRule
from sequela.study.study import Study

PASSED, LOOK, NOT_APPLICABLE = "Passed", "Review", "Does not apply"
_ALMOST_NOBODY = 0.01
_MEAN_IS_NEAR = 0.01
_MOST_NAMED = 4
_RATES = ("settings.discount_costs", "settings.discount_outcomes")
_NO_DEAD = "No state is marked as dead."
_FULL_HEALTH, _FREE, _UNDISCOUNTED, _AS_COMPARATOR, _IMMORTAL = range(5)


@dataclass(frozen=True)
class Check:
    title: str
    result: str
    finding: str


def checks_page(checks: list[Check]) -> Page:
    counts = {result: sum(each.result == result for each in checks) for result in (PASSED, LOOK, NOT_APPLICABLE)}
    summary = f"Of {len(checks)} automatic checks, {counts[PASSED]} passed"
    summary += f", {counts[LOOK]} need{'s' * (counts[LOOK] == 1)} review" * bool(counts[LOOK])
    summary += f", and {counts[NOT_APPLICABLE]} did not apply" * bool(counts[NOT_APPLICABLE])
    rows = [[each.title, each.result, each.finding] for each in checks]
    table = DataTable("checks", "Automatic checks", texts("Check", "Result", "Finding"), rows, is_detail=True)
    looks = [f'Review "{each.title}". {each.finding}' for each in checks if each.result == LOOK]
    return Page("Checks", [f"{summary}. They test the model's logic, not its evidence.", *looks, table])


def _check(title: str, faults: list[str], advice: str = "", passed: str = "", unless: str = "") -> Check:
    """`unless` is why it does not apply."""
    if unless:
        return Check(title, NOT_APPLICABLE, unless)
    if not faults:
        return Check(title, PASSED, passed)
    first, *others = dict.fromkeys(faults)
    faults = [first, *(each.replace("Under ", "under ", 1) for each in others)]
    more = f"; and {len(faults) - _MOST_NAMED} more" * (len(faults) > _MOST_NAMED)
    return Check(title, LOOK, f"{'; '.join(faults[:_MOST_NAMED])}{more}. {advice}".rstrip())


def _differ(found: float, expected: float, scale: float = 0.0) -> bool:
    return not abs(found - expected) <= 1e-7 * max(abs(found), abs(expected), scale)


class Checks:
    def __init__(self, study: Study, definition: Definition, outcomes: Mapping[str, OwnOutcome]) -> None:
        self._study, self._definition, self._outcomes = study, definition, outcomes
        self._courses = [(name, course) for name, each in outcomes.items() for course, _ in each.courses]
        self._no_cohort = "" if self._courses else "The model has no states."
        has_dead = any(self._dead(course).any() for _, course in self._courses)
        self._no_dead = self._no_cohort or ("" if has_dead else _NO_DEAD)

    def all(self) -> list[Check]:
        nodes = f"All {len(self._definition.nodes):,} nodes were examined, in every cycle."
        return [
            # A model that fails this one does not run.
            Check("Every branch ends, and its probabilities are valid", PASSED, nodes),
            _check("Nothing is unused", [f"{each} is unused" for each in unused(self._definition).values()]),
            self._shares(),
            self._dead_stay_dead(),
            self._horizon(),
            self._population(),
            self._full_health(),
            self._free(),
            self._undiscounted(),
            self._immortal(),
            self._equal_strategies(),
            self._categories(),
            *self._distributions(),
        ]

    def _dead(self, course: Course) -> Array:
        return np.array([state.is_dead for state in self._definition.children(course.model.id)], dtype=float)

    def _alive(self, course: Course) -> Array:
        return np.asarray(course.shares[:, :, 0] @ (1 - self._dead(course)))

    def _shares(self) -> Check:
        faults = []
        for name, course in self._courses:
            shares, slack = course.shares[:, :, 0], TOLERANCE * len(course.edges)
            wrong = np.flatnonzero((np.abs(shares.sum(axis=1) - 1) > slack) | (shares.min(axis=1) < -slack))
            faults += [f"Under {name}, the shares go wrong after cycle {cycle}" for cycle in wrong[:1]]
        return _check("Shares stay within 0 and 1, and add up to 1", faults, unless=self._no_cohort)

    def _dead_stay_dead(self) -> Check:
        faults = []
        for name, course in self._courses:
            states = self._definition.children(course.model.id)
            leaving = [
                (a, b) for (a, b), flow in course.flows.items() if states[a].is_dead > states[b].is_dead and flow.any()
            ]
            faults += [f"Under {name}, people move from {states[a].name} to {states[b].name}" for a, b in leaving]
        return _check("The dead stay dead", faults, unless=self._no_dead)

    def _horizon(self) -> Check:
        alive = {
            name: sum(reach * self._alive(course)[-1] for course, reach in each.courses)
            for name, each in self._outcomes.items()
        }
        name = max(alive, key=alive.__getitem__)
        found = f"Under {name}, {alive[name]:.1%} are alive at the end"
        advice = "If the horizon is meant to be a lifetime, lengthen it."
        faults = [found] * bool(alive[name] > _ALMOST_NOBODY)
        return _check("The horizon leaves almost nobody alive", faults, advice, f"{found}.", self._no_dead)

    def _population(self) -> Check:
        formula, faults = self._definition.population_mortality, []
        unless = self._no_dead or ("" if formula else "No population mortality is given.")
        for name, outcome in self._outcomes.items() if not unless else ():
            for visit in {visit for visit, *_ in outcome.visit.walk() if visit.course}:
                assert visit.course
                alive, scope = self._alive(visit.course), with_cycles(visit.scope, len(visit.course.edges) - 1)
                rates = np.ravel(scope.value(formula) + 0 * scope.name("cycle"))
                general = alive[0] * np.exp(-np.cumsum(rates) * scope.name("cycle_length"))
                for cycle in np.flatnonzero(~(alive[1:] <= general + 1e-6))[:1]:
                    found = f"{alive[cycle + 1]:.2%} against {general[cycle]:.2%}"
                    if np.isnan(general[cycle]):
                        faults.append(f"Population mortality has no value in cycle {cycle + 1}")
                    else:
                        faults.append(f"Under {name}, survival is better after cycle {cycle + 1} ({found})")
        advice = "Add other causes of death, or give the curve a floor."
        return _check("Survival is no better than the general population's", faults, advice, unless=unless)

    def _keys(self, *units: str) -> list[str]:
        return [key for key, item in self._definition.named.items() if getattr(item, "unit", "") in units]

    def _values(self, name: str) -> Values:
        """With later decisions held as they were taken, since a check's extreme inputs might turn them."""
        values, known = self._study.values_for(name), decisions(self._definition)
        taken = {visit.node.id for visit, _, reach in self._outcomes[name].visit.walk() if reach} if known else set()
        return values.updated(
            {
                each.key: next((key for key, branch in each.branches.items() if branch.id in taken), BEST)
                for each in known.values()
                if values[each.key] == BEST
            }
        )

    def _variants(self, name: str) -> Inputs:
        values, base = self._values(name), self._study.values_for(self._study.comparator)
        no_rates = dict.fromkeys(_RATES, 0.0)
        full_health = dict.fromkeys(self._keys("utility"), 1.0) | dict.fromkeys(self._keys("disutility"), 0.0)
        numeric = (key for key, value in values.items() if isinstance(value, float | bool | Table))
        as_comparator = {
            key: base[key] for key in numeric if base[key] != values[key] and _alike(base[key], values[key])
        }
        cases: list[Mapping[str, object]] = [
            no_rates | full_health,
            dict.fromkeys(self._keys("cost"), 0.0),
            no_rates,
            as_comparator,
        ]
        cases.append(cases[_FULL_HEALTH])

        def column(key: str) -> Array:
            entries: list[Any] = [
                getattr(entry, "array", entry) for entry in (values[key], *(c.get(key, values[key]) for c in cases))
            ]
            return np.array(np.broadcast_arrays(*entries)[1:], dtype=float)

        varied = {key: column(key) for key in set[str]().union(*cases)}
        return Inputs(values, varied | {NO_DEATHS: np.eye(len(cases))[_IMMORTAL]})

    @cached_property
    def _inputs(self) -> dict[str, Inputs]:
        return {name: self._variants(name) for name in self._outcomes}

    @cached_property
    def _extremes(self) -> dict[str, Array]:
        """By strategy: shape (outcomes, variants)."""
        return {name: totals_of(self._definition, inputs) for name, inputs in self._inputs.items()}

    def _like_life_years(self, with_utilities: bool) -> list[tuple[int, OutcomeRule]]:
        """The outcomes that count each year of life as 1 when utilities are 1."""
        names = ("qalys", "qaly", "quality-adjusted life years") * bool(self._keys("utility"))
        names += ("life years", "life-years", "lys") * (not with_utilities)
        return [(at, each) for at, each in enumerate(self._definition.outcomes) if folded(each.name) in names]

    def _years(self, name: str, rule: OutcomeRule, immortal: bool) -> float:
        years = 0.0
        first, last = SHARES_COUNTED[rule.counting]
        for course, reach in self._outcomes[name].courses:
            alive = self._alive(course)
            alive = np.full_like(alive, alive[0]) if immortal else alive
            years += reach * float(
                np.sum((first * alive[:-1] + last * alive[1:]) * np.diff(course.edges) * np.ravel(course.weights))
            )
        return years

    def _against_years(self, immortal: bool) -> list[str]:
        totals = {name: each[:, _IMMORTAL if immortal else _FULL_HEALTH] for name, each in self._extremes.items()}
        return [
            f"Under {name}, {rule.name} come to {short(totals[name][at], 6)}, not {short(years, 6)}"
            for at, rule in self._like_life_years(with_utilities=not immortal)
            for name in self._outcomes
            if _differ(totals[name][at], years := self._years(name, rule, immortal))
        ]

    def _full_health(self) -> Check:
        title = "With utilities of 1, quality-adjusted years equal life years"
        has_qalys = self._like_life_years(with_utilities=True)
        unless = self._no_cohort or ("" if has_qalys else "No outcome is quality-adjusted by named utilities.")
        advice = "Look for a state without its utility, a utility typed into a formula, or time counted in the tree."
        return _check(title, [] if unless else self._against_years(immortal=False), advice, unless=unless)

    def _immortal(self) -> Check:
        has_years = self._like_life_years(with_utilities=False)
        unless = self._no_dead or ("" if has_years else "No outcome is life years, plain or quality-adjusted.")
        faults = [] if unless else self._against_years(immortal=True)
        advice = "Look for a living state that earns none, or a reward per cycle that should be per year."
        return _check("With no deaths, life years equal the horizon", faults, advice, unless=unless)

    def _free(self) -> Check:
        costs = [at for at, each in enumerate(self._definition.outcomes) if each.role == "cost"]
        unless = "" if costs and self._keys("cost") else "No input is a cost."
        faults = [
            f"Under {name}, {self._study.terms.money(total, 2)} remain" if np.isfinite(total) else f"{name} cannot run"
            for name, each in self._outcomes.items()
            if not unless and _differ(total := self._extremes[name][costs, _FREE].sum(), 0, abs(each.cost) * 1e-3)
        ]
        advice = (
            "A cost is typed into a formula, or its input's unit is not a cost. Name it, so that analyses can vary it."
        )
        return _check("With costs of 0, the total is 0", faults, advice, unless=unless)

    def _undiscounted(self) -> Check:
        faults = [
            f"{rule.name} is {short(found, 6)} under {name}, against {short(outcome.undiscounted[at], 6)}"
            for at, rule in enumerate(self._definition.outcomes)
            for name, outcome in self._outcomes.items()
            if _differ(found := self._extremes[name][at, _UNDISCOUNTED], outcome.undiscounted[at])
        ]
        advice = "The outcome has a rate of its own, or a formula does its own discounting."
        return _check("With discount rates of 0, both totals agree", faults, advice)

    def _equal_strategies(self) -> Check:
        comparator, base = self._study.comparator, self._outcomes[self._study.comparator].named_totals
        faults, compared = [], False
        for name, outcome in self._outcomes.items():
            if name != comparator and outcome.named_totals == base:
                faults.append(f"{name} has the very results of {comparator}, so nothing that it changes has any effect")
            variants, shared = self._inputs[name], self._inputs[comparator].values
            if name != comparator and all(
                key in variants.varied or each == shared[key] for key, each in variants.values.items()
            ):
                compared = True
                if any(map(_differ, self._extremes[name][:, _AS_COMPARATOR], base.values())):
                    faults.append(f"With the inputs of {comparator}, {name} still differs from it")
        unless = "" if compared or faults else "The strategies are different branches, or there is only one."
        return _check("Strategies differ only when their inputs do", faults, unless=unless)

    def _categories(self) -> Check:
        faults = [
            f"Under {name}, they come to {short(each.cost_by_category.sum(), 8)}, not {short(each.cost, 8)}"
            for name, each in self._outcomes.items()
            if _differ(each.cost_by_category.sum(), each.cost, np.abs(each.cost_by_category).sum())
        ]
        return _check("Cost categories add up to the total", faults)

    def _distributions(self) -> Iterator[Check]:
        outside, apart, count = [], [], 0
        for key, parameter in self._study.inputs.items():
            uncertainty, value = self._study.uncertainty_of(key), self._study.values[key]
            count += bool(uncertainty or parameter.usual_range)
            if (
                uncertainty
                and uncertainty.parameters
                and key not in self._study.uncertainty
                and value != parameter.default
            ):
                uncertainty = uncertainty.with_spread_only()
            if parameter.usual_range and not parameter.usual_range[0] <= value <= parameter.usual_range[1]:  # type: ignore[operator]
                outside.append(f"{parameter.label} is outside its range")
            if uncertainty and isinstance(value, float):
                low, high = uncertainty.stated_range
                if not low <= value <= high:
                    outside.append(f"{parameter.label} is {short(value)}, outside {short(low)} to {short(high)}")
                if abs((mean := uncertainty.mean_about(value)) - value) > _MEAN_IS_NEAR * abs(value):
                    apart.append(f"{parameter.label} is {short(value)}, but its distribution's mean is {short(mean)}")
        unless = "" if count else "No input has a distribution."
        yield _check("Each range surrounds its input's value", outside, unless=unless)
        advice = "The probabilistic analysis will differ from the base case."
        yield _check("Each distribution's mean is near its input's value", apart, advice, unless=unless)


def _alike(first: object, second: object) -> bool:
    return not isinstance(first, Table) or (isinstance(second, Table) and first.axes == second.axes)
