"""Gives a definition the functions of a model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.own.cautions import cycle_caution, definition_cautions, idle_reason, run_cautions, untaken_branches
from sequela.models.own.engine.many import crossings, totals_of
from sequela.models.own.enrollment import ENROLLMENT
from sequela.models.own.formulas.scope import Inputs
from sequela.models.own.outcome import Layout, OwnOutcome, endpoints_of, outcome_of
from sequela.models.own.pages.checks import Checks, checks_page
from sequela.models.own.pages.methods import model_page
from sequela.models.own.pages.traces import workings_page
from sequela.models.own.problems import definition_problems
from sequela.models.own.workings import OwnWorkings
from sequela.parameters.values import Values
from sequela.results.caution import Caution
from sequela.results.endpoint import Endpoint
from sequela.results.findings import Findings
from sequela.results.outcome import Outcome
from sequela.study.batch import Batch
from sequela.study.building import definition_of
from sequela.study.model import Model
from sequela.study.own.definition import Definition
from sequela.study.study import Study

_RUNS_KEPT = 12


class Engine:
    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self._recent: dict[int, tuple[Values, OwnOutcome]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Engine, (self.definition,)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        return definition_problems(self.definition)

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.definition)

    def run(self, values: Values) -> OwnOutcome:
        if self.problems:
            raise InputError(*self.problems)
        # The results, the cautions and the editor's list of problems all ask for the same runs.
        recent = self._recent.get(id(values)) or (values, outcome_of(self.layout, values))
        self._recent = dict([*self._recent.items(), (id(values), recent)][-_RUNS_KEPT:])
        return recent[1]

    def findings(self, study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
        own = cast("Mapping[str, OwnOutcome]", outcomes)
        with np.errstate(all="ignore"):
            checks = Checks(study, self.definition, own).all()
        pages = [checks_page(checks), model_page(study, self.definition), workings_page(self.definition, own)]
        terms = self.definition.terms
        effect = self.definition.effect
        fields = {
            "currency": terms.currency,
            "effect": {"name": effect.name, "minimized": effect.minimized} if effect else None,
            "checks": [{"check": each.title, "result": each.result, "finding": each.finding} for each in checks],
        }
        return Findings(pages, fields)

    def notes(self, values: Values) -> list[Caution]:
        try:
            outcome = self.run(values)
        except InputError:
            return []
        is_yearly = all(abs(np.diff(course.edges[:2])[0] - 1) < 1e-9 for course, _ in outcome.courses)
        about_cycles = () if is_yearly else cycle_caution(self.definition)
        return [*self._cautions, *about_cycles, *run_cautions(self.definition, values, outcome)]

    @cached_property
    def _cautions(self) -> list[Caution]:
        return list(definition_cautions(self.definition))

    def endpoints(self, values: Values, outcome: Outcome) -> list[Endpoint]:
        return endpoints_of(self.layout, cast("OwnOutcome", outcome))

    def idle_reason(self, values: Values, key: str) -> str:
        return idle_reason(self.definition, key)

    def totals(self, batch: Batch) -> Array:
        totals = np.full((len(batch), 1 + len(self.layout.effects)), np.nan)
        for strategy, values in enumerate(batch.strategies):
            if not self.problems and len(rows := batch.rows_of(strategy)):
                by_outcome = totals_of(self.definition, Inputs(values, batch.arrays_of(strategy)))
                totals[rows] = self.layout.standard(by_outcome).T
        return totals

    def draw_notes(self, values: Values, varied: Mapping[str, Array]) -> list[str]:
        crossed = crossings(self.definition, Inputs(values, varied))
        text = f"survival curves crossed in {crossed.sum():,} of {len(crossed):,} draws, and the earlier was held down."
        return [text] * bool(crossed.any())


def model_of(definition: Definition) -> Model[Study]:
    engine = engine_of(definition)
    return Model(
        "own",
        "User-built model",
        engine.run,
        engine.findings,
        notes=engine.notes,
        endpoints=engine.endpoints,
        idle_reason=engine.idle_reason,
        totals=engine.totals,
        draw_notes=engine.draw_notes if any(node.kind == "survival" for node in definition.nodes) else None,
        dataset_notes=untaken_branches,
        # The best branch may well be the one that a strategy names, and that is no idle entry.
        job_inputs=("decision.",),
        terms=definition.terms,
        enrollment=ENROLLMENT,
    )


@lru_cache(maxsize=4)
def engine_of(definition: Definition) -> Engine:
    return Engine(definition)


def problems_of(study: Study) -> tuple[Problem, ...]:
    engine = engine_of(definition_of(study))
    if engine.problems:
        return engine.problems
    found: dict[Problem, list[str]] = {}
    for name in study.strategy_names:
        for problem in _faults(engine, study.values_for(name)):
            found.setdefault(problem, []).append(name)
    everyone = len(study.strategies)
    return tuple(each if len(names) == everyone else replace(each, strategy=names[0]) for each, names in found.items())


def _faults(engine: Engine, values: Values) -> Sequence[Problem]:
    try:
        engine.run(values)
    except InputError as error:
        return error.problems
    return ()


def workings_of(definition: Definition, values: Values) -> OwnWorkings:
    return OwnWorkings(definition, values, can_run=lambda: not engine_of(definition).problems)
