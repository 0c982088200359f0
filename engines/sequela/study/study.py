"""The study: a model, a full set of values, and named strategies; and its results."""

import copy
import hashlib
import json
import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from sequela.base.errors import InputError, Problem, Problems, did_you_mean, in_a_command
from sequela.base.files import FilePath
from sequela.base.frozen import FrozenMap
from sequela.base.progress import Progress
from sequela.base.version import __version__
from sequela.parameters.address import AND_EQUALS, owned, split_address, split_owner
from sequela.parameters.plain import plain_values
from sequela.parameters.schema import Schema
from sequela.parameters.text import folded
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Value, Values, WatchedValues
from sequela.results.caution import Caution, ranked
from sequela.results.findings import Findings
from sequela.results.outcome import Measure, Outcome
from sequela.results.strategy_comparison import StrategyComparison
from sequela.results.terms import Terms
from sequela.study.cautions.gathering import probed_cautions, quick_cautions
from sequela.study.dataset import Dataset
from sequela.study.kept import Kept
from sequela.study.model import Model
from sequela.study.own.definition import Definition
from sequela.study.own.plain import essence
from sequela.study.strategy import (
    Strategy,
    by_owner,
    handed_over,
    naming_problems,
    no_such_strategy,
    resolved,
    settings_handed_over,
)
from sequela.study.trial import Trial

if TYPE_CHECKING:
    from pandas import DataFrame

# They must fit in one cell of a workbook, however they are spelled.
LONGEST_NOTES = 16_000


@dataclass(frozen=True, repr=False)
class Study:
    """Immutable and always valid: an edit gives a new study, or raises InputError."""

    title: str
    example: str
    """The example that it began as, which supplies the model, the defaults and their sources."""
    model: Model["Study"] = field(compare=False)
    inputs: Schema = field(compare=False)
    values: Values
    """Shared by all strategies. They must have come through `inputs.apply`."""
    strategies: tuple[Strategy, ...]
    comparator: str
    uncertainty: FrozenMap[Uncertainty | None] = field(default_factory=FrozenMap)
    """By key, wherever it differs from the declaration's; None holds an input fixed."""
    sources: FrozenMap[str] = field(default_factory=FrozenMap)
    """By key, where the author's own values for an input come from, whether shared or a strategy's."""
    scenarios: FrozenMap[Values] = field(default_factory=FrozenMap)
    """Named sets of changes, as `with_values` takes them, which have no effect until one is applied."""
    analyses: FrozenMap[str] = field(default_factory=FrozenMap)
    """Each analysis's settings, as the text of a JSON object."""
    datasets: FrozenMap[Dataset] = field(default_factory=FrozenMap)
    """Numbers that a job made and the model uses, such as a calibration's draws."""
    kept: FrozenMap[Kept] = field(default_factory=FrozenMap, compare=False)
    """The findings of analyses, by the names of their settings. An edit leaves them here, and makes them stale."""
    own_uncertainty: FrozenMap[Uncertainty | None] = field(default_factory=FrozenMap)
    """By `KEY@STRATEGY`, where one strategy's value has a distribution of its own; None holds it fixed."""
    example_strategies: tuple[Strategy, ...] = field(default=(), compare=False)
    """What these set is not the author's entry, and so is not examined for cautions."""
    definition: Definition | None = None
    """Of a user's own model. `building.with_definition` changes it, together with `model` and `inputs`."""
    author_notes: str = ""
    """Free text, which moves no result."""
    has_older_defaults: bool = field(default=False, compare=False)
    """Whether it was first saved by an earlier release, whose defaults it then holds among its values."""
    _resolved: FrozenMap[Values] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        if self.model.run_datasets:
            read = {name: self.datasets[name] for name in self.model.run_datasets if name in self.datasets}
            object.__setattr__(self, "values", Values(self.values, read))
        watched = WatchedValues(self.values)
        problems = Problems([*naming_problems(self.strategy_names), *self.model.check(watched)])
        if self.strategies and self.comparator not in self.strategy_names:
            problems.append(no_such_strategy(self.comparator, self.strategy_names))
        for name, uncertainty in (*self.uncertainty.items(), *self.own_uncertainty.items()):
            with problems.catching():
                place = self.inputs.find(resolved(name, self.strategy_names)[0]).place
                if uncertainty is not None:
                    uncertainty.check(place)
        problems.raise_any()
        strategies, by_name = [], {}
        for strategy in self.strategies:
            with problems.catching():
                by_name[strategy.name], changes = self._apply(strategy, watched.keys_read)
                strategies.append(Strategy(strategy.name, changes))
        problems.raise_any()
        object.__setattr__(self, "strategies", tuple(strategies))
        object.__setattr__(self, "_resolved", FrozenMap(by_name))

    def __repr__(self) -> str:
        return f"Study({self.title!r}, strategies={list(self.strategy_names)})"

    @property
    def strategy_names(self) -> tuple[str, ...]:
        return tuple(strategy.name for strategy in self.strategies)

    @property
    def terms(self) -> Terms:
        """The currency and the effect in which results are stated."""
        return self.model.terms

    def value(self, key: str, strategy: str | None = None) -> Value:
        """An input or a table's cell, as shared or as one strategy has it."""
        address, owner = resolved(key, self.strategy_names)
        return self.inputs.value_at(self.values_for(owner or strategy), address)

    def values_for(self, strategy: str | None) -> Values:
        if strategy is None:
            return self.values
        if strategy not in self._resolved:
            raise InputError(no_such_strategy(strategy, self.strategy_names))
        return self._resolved[strategy]

    def uncertainty_of(self, key: str) -> Uncertainty | None:
        """An input's distribution; for `KEY@STRATEGY`, the strategy's own if it has one."""
        address, owner = resolved(key, self.strategy_names) if "@" in key else (key, None)
        shared = self.uncertainty.get(address, self.inputs[address].uncertainty)
        return self.own_uncertainty.get(owned(address, owner), shared)

    def distributions_of(self, key: str) -> list[Uncertainty]:
        """An input's shared distribution, and any that strategies have of their own."""
        own = (each for name, each in self.own_uncertainty.items() if split_owner(name)[0] == key)
        return [each for each in (self.uncertainty_of(key), *own) if each]

    def with_values(self, changes: Mapping[str, object]) -> "Study":
        """Change shared inputs, or by `KEY@STRATEGY` a strategy's own. One that sets an input keeps its own value."""
        edits = by_owner(changes, self.strategy_names)
        strategies = tuple(each.edited(edits[each.name]) if edits[each.name] else each for each in self.strategies)
        return replace(self, values=self.inputs.apply(self.values, edits[None])[0], strategies=strategies)

    def with_uncertainty(self, key: str, uncertainty: Uncertainty | None) -> "Study":
        """Give an input a distribution, or by `KEY@STRATEGY` one strategy's value of it; None holds it fixed."""
        address, owner = resolved(key, self.strategy_names)
        parameter = self.inputs.find(address)
        if owner is not None:
            self.model.required_run()  # Only the analyses draw strategies apart.
            entry = {owned(parameter.key, owner): uncertainty}
            return replace(self, own_uncertainty=FrozenMap({**self.own_uncertainty, **entry}))
        others = {each: given for each, given in self.uncertainty.items() if each != parameter.key}
        own = {} if uncertainty == parameter.uncertainty else {parameter.key: uncertainty}
        return replace(self, uncertainty=FrozenMap(others | own))

    def with_source(self, key: str, source: str) -> "Study":
        """Say where this study's values for an input come from; empty text removes the note."""
        key, source = self.inputs.find(split_owner(key)[0]).key, source.strip()
        others = {each: given for each, given in self.sources.items() if each != key}
        return replace(self, sources=FrozenMap(others | ({key: source} if source else {})))

    def with_author_notes(self, notes: str) -> "Study":
        notes = "\n".join(line.rstrip() for line in notes.strip().splitlines())
        if len(notes) > LONGEST_NOTES:
            fault = f"they have {len(notes):,} characters, and may have {LONGEST_NOTES:,}"
            raise InputError(Problem("Author's notes", fault, "Shorten them."))
        return replace(self, author_notes=notes)

    def with_strategy(self, name: str, changes: Mapping[str, object]) -> "Study":
        """Add a strategy, or replace all the changes of the one with this name."""
        strategies = {strategy.name: strategy for strategy in self.strategies}
        strategies[name] = Strategy(name, Values(cast("Mapping[str, Value]", changes)))  # validated below
        return replace(self, strategies=tuple(strategies.values()))

    def without_strategy(self, name: str) -> "Study":
        """If it was the comparator, the first of the others takes its place."""
        self.values_for(name)
        others = tuple(strategy for strategy in self.strategies if strategy.name != name)
        comparator = others[0].name if others and name == self.comparator else self.comparator
        return self._handed_over(name, None, others, comparator)

    def with_strategy_renamed(self, old: str, new: str) -> "Study":
        """Its distributions, and the scenarios and analyses that name it, follow it."""
        self.values_for(old)
        strategies = tuple(replace(each, name=new) if each.name == old else each for each in self.strategies)
        renamed = self._handed_over(old, new, strategies, new if self.comparator == old else self.comparator)
        # In the analyses' JSON, the name of a strategy's value ends its text.
        analyses = renamed.analyses
        for ending in ("", AND_EQUALS):
            was, now = (json.dumps(f"@{name}{ending}")[1:] for name in (old, new))
            analyses = FrozenMap({name: text.replace(was, now) for name, text in analyses.items()})
        return replace(renamed, analyses=analyses)

    def with_scenario(self, name: str) -> "Study":
        """Apply one of the named scenarios."""
        known = {folded(title): title for title in self.scenarios}
        if folded(name) not in known:
            command = in_a_command("sequela list STUDY --scenarios")
            remedy = f"{did_you_mean(name, self.scenarios)}Choose one of the study's scenarios{command}."
            raise InputError(Problem("Scenarios", f'none is named "{name}"', remedy))
        title = known[folded(name)]
        study = self.with_values(self.scenarios[title])
        # The author's source must not stand beside a value that the scenario has replaced.
        for key, source in self.sources.items():
            if study.values[key] != self.values[key]:
                study = study.with_source(key, f'The scenario "{title}" sets the shared value. Otherwise: {source}')
            elif any(study.value(key, each) != self.value(key, each) for each in self.strategy_names):
                study = study.with_source(key, f'The scenario "{title}" sets a strategy’s value. Otherwise: {source}')
        return study

    def with_comparator(self, name: str) -> "Study":
        return replace(self, comparator=name)

    def with_analysis(self, name: str, settings: Mapping[str, object]) -> "Study":
        return replace(self, analyses=FrozenMap({**self.analyses, name: json.dumps(settings, allow_nan=False)}))

    def analysis(self, name: str) -> dict[str, Any]:
        """Its saved settings, which the analysis itself validates; empty if there are none."""
        settings: dict[str, Any] = json.loads(self.analyses.get(name, "{}"))
        return settings

    def with_dataset(self, name: str, dataset: Dataset) -> "Study":
        return replace(self, datasets=FrozenMap({**self.datasets, name: dataset}))

    def with_kept(self, kept: Mapping[str, Kept]) -> "Study":
        study = copy.copy(self)  # Findings are no inputs, so nothing needs checking again.
        object.__setattr__(study, "kept", FrozenMap(kept))
        return study

    def run(self) -> "Results":
        names = self.strategy_names if self.model.run else ()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            outcomes = FrozenMap(zip(names, pool.map(self.run_strategy, names), strict=True))
        return Results(self, outcomes, self.model.findings(self, outcomes) if self.model.findings else Findings())

    def run_strategy(self, name: str) -> Outcome:
        return self.model.required_run()(self.values_for(name))

    def save(self, path: FilePath) -> None:
        """Write every value, as a `.sequela` file or an `.xlsx` workbook."""
        from sequela.documents.saving import save_study

        save_study(self, path)

    @cached_property
    def calibrated_keys(self) -> frozenset[str]:
        """The inputs that have cells or values among the joint draws."""
        draws = self.datasets.get(self.model.joint_draws)
        return frozenset(split_address(address)[0] for address in (draws.columns if draws else ()))

    @cached_property
    def input_hash(self) -> str:
        """Identifies the values, strategies, distributions and data sets. An analysis states its own settings."""
        strategies = [[strategy.name, plain_values(strategy.changes)] for strategy in self.strategies]
        # A study keeps its hash when a later release adds inputs.
        earlier = self.inputs.earlier_values
        values = Values({key: each for key, each in self.values.items() if key not in earlier or each != earlier[key]})
        content: list[object] = [self.model.name, plain_values(values), strategies, self.comparator]
        content += [[key, each.shape] for key in sorted(self.inputs) if (each := self.uncertainty_of(key))]
        content += [[name, each and each.shape] for name, each in sorted(self.own_uncertainty.items())]
        content += [[name, dataset.digest] for name, dataset in sorted(self.datasets.items())]
        content += [essence(self.definition)] if self.definition else []
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def quick_cautions(self) -> tuple[Caution, ...]:
        """Those of its cautions that can be told without running the model."""
        return quick_cautions(self)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Where a valid study may not mean what its author thinks. The model is run without each of their entries."""
        return ranked([*self.quick_cautions, *probed_cautions(self, self.quick_cautions, Progress())])

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(caution.text for caution in self.cautions)

    def _apply(self, strategy: Strategy, checked_keys: set[str]) -> tuple[Values, Values]:
        """The strategy's values and its validated changes. The model's check read only `checked_keys`."""
        try:
            values, standard = self.inputs.apply(self.values, strategy.changes)
            keys = {address: split_address(address)[0] for address in standard}
            problems = Problems(() if checked_keys.isdisjoint(keys.values()) else self.model.check(values))
            for address, key in keys.items():
                parameter = self.inputs[key]
                if parameter.shared_only:
                    fault = "it belongs to the whole comparison, not to one strategy"
                    problems.append(Problem(parameter.place, fault, "Change it in the shared inputs.", address))
            problems.raise_any()
        except InputError as error:
            raise InputError(*(replace(problem, strategy=strategy.name) for problem in error.problems)) from None
        return values, standard

    def _handed_over(self, old: str, new: str | None, strategies: tuple[Strategy, ...], comparator: str) -> "Study":
        scenarios = FrozenMap({name: Values(handed_over(each, old, new)) for name, each in self.scenarios.items()})
        own = handed_over(self.own_uncertainty, old, new)
        analyses = FrozenMap({name: settings_handed_over(each, old, new) for name, each in self.analyses.items()})
        return replace(
            self,
            strategies=strategies,
            comparator=comparator,
            scenarios=scenarios,
            own_uncertainty=own,
            analyses=analyses,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Results(StrategyComparison):
    """The comparison of a study's strategies, in dollars of its price year, and the model's own findings."""

    study: Study
    outcomes: Mapping[str, Outcome]
    """Empty for a model without costs and effects, whose results are all findings."""
    findings: Findings
    version: str = __version__

    @property
    def comparator(self) -> str:
        return self.study.comparator

    def __repr__(self) -> str:
        notes = "".join(f"\nNote: {note}" for note in self.notes)
        return f"Results of {self.study.title}\n{self.summary if self.outcomes else list(self.tables)}{notes}"

    @property
    def input_hash(self) -> str:
        return self.study.input_hash

    @cached_property
    def trial(self) -> Trial:
        return Trial(self.study, self.outcomes)

    def as_a_trial(self, years: int | None = None) -> "DataFrame":
        """Each strategy's events per 1,000 person-years against the comparator's, and the ratios that were entered."""
        import pandas as pd

        return pd.DataFrame(
            [row.fields() for row in self.trial.rows(self.trial.usual_years if years is None else years)]
        )

    @cached_property
    def quick_cautions(self) -> tuple[Caution, ...]:
        """Those that take no further runs."""
        return ranked([*self.study.quick_cautions, *self.trial.cautions()])

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """What a reader should know before trusting the comparison, the weightiest first."""
        return ranked([*self.quick_cautions, *self.study.cautions])

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(caution.text for caution in self.cautions)

    @property
    def willingness_to_pay(self) -> float:
        self._require_outcomes()
        return self.study.values.number("settings.willingness_to_pay")

    @cached_property
    def strategy_measures(self) -> dict[str, tuple[Measure, ...]]:
        base = self.outcomes[self.study.comparator]
        return {name: tuple(self.study.model.measures(outcome, base)) for name, outcome in self.outcomes.items()}

    def save(self, path: FilePath) -> None:
        """Write an `.xlsx` workbook of the results and the inputs that gave them."""
        from sequela.documents.saving import save_results

        save_results(self, path)

    def _require_outcomes(self) -> None:
        if not self.outcomes:
            remedy = f"Its results are in `tables`: {', '.join(self.tables)}."
            raise InputError(Problem(self.study.model.title, "it has no costs and effects by strategy", remedy))
