"""Probabilistic sensitivity analysis: runs every strategy on each draw of the inputs."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import COST, QALYS, Cases, Runner, comparator_of, require_comparison
from sequela.decision.dials import Dial
from sequela.decision.presenting import chance_caution
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.probabilistic.information import find_inputs
from sequela.decision.probabilistic.own_models import joint_normal_pairs, own_notes
from sequela.decision.probabilistic.sampling import Sampler
from sequela.decision.settings import Settings
from sequela.decision.uncertain import uncertain_inputs
from sequela.decision.workers import Workers, in_chunks
from sequela.results.findings import Findings
from sequela.study.conclusion import lead_of
from sequela.study.study import Study

Chunk = tuple[Array, Cases]
FEWEST_TO_SHOW = 20
# Until then, the start of the workers would inflate the estimate.
SECONDS_BEFORE_ESTIMATING = 8


class Simulation:
    def __init__(self, study: Study, settings: Settings) -> None:
        require_comparison(study)
        self._study, self._wanted, self._seed = study, settings["draws"], settings["seed"]
        self.inputs = uncertain_inputs(study)
        pairs = [*joint_normal_pairs(study, self.inputs, settings["correlations"]), *settings["correlations"]]
        sampler = Sampler(self.inputs, self._seed, pairs)
        self._runner = Runner(study, sampler.dials)
        self._work = partial(_run_draws, sampler, self._runner)
        self._caution = self.inputs.caution()
        if self._runner.simulates_people and (lead := lead_of(results := study.run())):
            self._caution = f"{self._caution} {chance_caution(results, lead.leader, lead.rival)}".strip()

    def run(
        self,
        progress: Progress,
        workers: Workers,
        earlier: Draws | None = None,
        picture: Callable[[Draws], Findings] | None = None,
    ) -> Draws:
        """If cancelled, it returns the draws so far, which a later run can take as `earlier`."""
        if earlier is not None and not self.continues(earlier):
            fault = "they came from other inputs, strategies, distributions or another seed"
            raise InputError(Problem("The earlier draws", fault, "Use the same study and seed, or start afresh."))
        chunks = [] if earlier is None else [self._chunk_of(earlier.rows(np.arange(min(len(earlier), self._wanted))))]
        done = sum(len(numbers) for numbers, _ in chunks)
        usable = sum(cases.problems.count("") for _, cases in chunks)
        so_far = None if picture is None else lambda: picture(self._draws(chunks))
        started, done_before = time.monotonic(), done
        for chunk in in_chunks(self._work, range(done, self._wanted), progress, workers):
            chunks.append(chunk)
            done, usable = done + len(chunk[0]), usable + chunk[1].problems.count("")
            message = f"{done:,} of {self._wanted:,} draws"
            message += _time_left(time.monotonic() - started, done - done_before, self._wanted - done)
            progress.report(done / self._wanted, message, so_far if usable >= FEWEST_TO_SHOW else None)
        if done < self._wanted and usable < 2:
            progress.stop_if_cancelled()
        draws = self._draws(chunks)
        return replace(draws, notes=(*draws.notes, *own_notes(self._study, self._runner, draws)))

    def check_inputs(self, names: Sequence[str]) -> None:
        """Refuses a name that the draws will not have, before the long wait for them."""
        nothing = np.empty((0, len(self._runner.dials)))
        find_inputs(self._draws([(nothing, self._runner.run(nothing))]), names)

    def continues(self, earlier: Draws) -> bool:
        """Whether these are the draws that this study gives, judged by running the first and last again."""
        usable = [row for row, problem in enumerate(earlier.problems) if not problem]
        for row in {*usable[:1], *usable[-1:]}:
            ours, theirs = (
                self._draws([self._work(range(row, row + 1))]).columns(),
                earlier.rows(np.array([row])).columns(),
            )
            if ours.keys() != theirs.keys() or not all(np.allclose(ours[k], theirs[k], 1e-11, 0) for k in ours):
                return False
        return bool(usable)

    def _chunk_of(self, draws: Draws) -> Chunk:
        others = [draws.other_totals[effect.key] for effect in self._runner.effects[1:]]
        order = [draws.strategies.index(name) for name in self._study.strategy_names]
        # Net benefit is left out, since draws serve any willingness to pay.
        totals = np.stack([np.full_like(draws.costs, np.nan), draws.costs, draws.effects, *others], axis=-1)
        numbers = np.column_stack([draws.inputs[dial.name] for dial in self._runner.dials])
        return numbers, Cases(totals[:, order], draws.problems)

    def _draws(self, chunks: Sequence[Chunk]) -> Draws:
        numbers, cases = np.concatenate([each for each, _ in chunks]), Cases.joined([each for _, each in chunks])
        dials, others = self._runner.dials, self._runner.effects[1:]
        draws = Draws(
            self._study.strategy_names,
            cases.totals[..., COST],
            cases.totals[..., QALYS],
            {dial.name: column for dial, column in zip(dials, numbers.T, strict=True)},
            cases.problems,
            {effect.key: cases.totals[..., place] for place, effect in enumerate(others, QALYS + 1)},
            comparator_of(self._study),
            self._seed,
            terms=self._study.terms,
        )
        labels = {dial.name: dial.label for dial in dials} | {effect.key: effect.label for effect in others}
        return replace(draws, labels=labels, groups=self._groups(dials), notes=self.inputs.notes, caution=self._caution)

    def _groups(self, dials: Sequence[Dial]) -> dict[str, tuple[str, ...]]:
        groups: dict[str, tuple[str, ...]] = {}
        for dial in dials:
            title = ": ".join(filter(None, (dial.parameter.tab, dial.parameter.page)))
            groups[title] = (*groups.get(title, ()), dial.name)
        return groups


def _time_left(elapsed_seconds: float, done: int, to_do: int) -> str:
    minutes = round(elapsed_seconds * to_do / done / 60)
    is_worth_saying = minutes and elapsed_seconds > SECONDS_BEFORE_ESTIMATING
    return f", about {minutes:,} minute{'s' * (minutes > 1)} left" if is_worth_saying else ""


def _run_draws(sampler: Sampler, runner: Runner, draws: range) -> Chunk:
    numbers = sampler.draw(draws)
    return numbers, runner.run(numbers)
