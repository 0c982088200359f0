"""The findings on the value of information: EVPI, EVPPI with a ranking, and EVSI."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sequela.base.progress import Progress
from sequela.decision.probabilistic.draws import Draws, decide, willingness_grid
from sequela.decision.probabilistic.information import Knowledge, find_inputs, knowing, people_affected
from sequela.decision.probabilistic.regression import fewest_draws
from sequela.decision.settings import Settings
from sequela.results.columns import money, money_column
from sequela.results.figures import Bars, Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed

MOST_BARS = 12
METHODS = {
    "splines": "regression on penalized splines",
    "linear": "linear regression with products of pairs",
    "blocks": "the means of {blocks:,} blocks of draws for one input, and by splines for a group",
}


class Worth(NamedTuple):
    per_person: float
    monte_carlo_error: float | None = None


class Valuation:
    def __init__(self, draws: Draws, willingness_to_pay: float, settings: Settings, progress: Progress) -> None:
        """`people_a_year` may be None, and then there are no population totals."""
        self._draws, self._wtp, self._settings, self._progress = draws, willingness_to_pay, settings, progress
        self._evpi = decide(draws, willingness_to_pay).evpi
        self._chosen = find_inputs(draws, settings["evppi"] or ())
        self._people = people_affected(settings["people_a_year"] or 0, settings["years"], settings["discount_rate"])

    def findings(self) -> Findings:
        draws = self._draws
        can_rank = len(draws.possible) >= fewest_draws(1)
        ranking = self._ranked({name: (name,) for name in draws.inputs if can_rank})
        groups = self._ranked(
            {t: names for t, names in draws.groups.items() if len(draws.possible) >= fewest_draws(len(names))}
        )
        studied = self._chosen or list(ranking)[:1]
        knowledge = self._knowing(studied) if studied else None
        chosen = self._evppi(knowledge) if knowledge and self._chosen else None
        pages = [
            Page("Perfect information (EVPI)", [self._opening(), *self._chosen_text(chosen), self._curve(knowledge)])
        ]
        if ranking and self._evpi:
            labelled = [(draws.label(name), value) for name, value in ranking.items()]
            pages.append(Page("EVPPI by input", [self._caution(), *self._ranking("inputs", "Input", labelled)]))
        if len(groups) > 1 and self._evpi:
            pages.append(Page("EVPPI by group", self._ranking("groups", "Group", list(groups.items()))))
        sizes = sorted(set(self._settings["study_sizes"])) if knowledge else []
        evsi = [self._capped(knowledge.evsi(self._wtp, n, self._settings["prior_size"])) for n in sizes if knowledge]
        if knowledge and self._evpi:
            pages.append(Page("Sample information (EVSI)", self._study(studied, knowledge, sizes, evsi)))
        fields = {
            "willingness_to_pay": self._wtp,
            "evpi": self._evpi,
            "population_evpi": self._evpi * self._people if self._people else None,
            "evppi": chosen.per_person if chosen else None,
            "evppi_monte_carlo_error": chosen.monte_carlo_error if chosen else None,
            "evppi_inputs": self._chosen,
            "evppi_ranking": _records(ranking),
            "evppi_groups": _records(groups),
            "evsi_inputs": studied,
            "evsi": [{"study_size": size, "evsi": value} for size, value in zip(sizes, evsi, strict=True)],
        }
        return Findings(pages, fields, draws.seed)

    def _capped(self, value: float) -> float:
        return min(value, self._evpi)

    def _knowing(self, names: Sequence[str]) -> Knowledge:
        return knowing(self._draws, names, self._settings["method"], self._settings["blocks"])

    def _evppi(self, knowledge: Knowledge) -> Worth:
        return Worth(self._capped(knowledge.evppi(self._wtp)), knowledge.evppi_error(self._wtp))

    def _ranked(self, sets: Mapping[str, Sequence[str]]) -> dict[str, Worth]:
        values = {}
        for done, (title, names) in enumerate(sets.items()):
            self._progress.stop_if_cancelled()
            self._progress.report(done / len(sets), "Ranking the inputs")
            values[title] = self._evppi(self._knowing(names))
        return dict(sorted(values.items(), key=lambda pair: -pair[1].per_person))

    def _opening(self) -> str:
        settings, left_out = self._settings, len(self._draws) - len(self._draws.possible)
        text = (
            f"At {self._draws.terms.per_effect(self._wtp)}, knowing every input exactly would be worth "
            f"{money(self._evpi, self._draws.terms)} per person (EVPI). No research on this decision can be worth more."
        )
        if self._people:
            years = settings["years"]
            span = f"a year for {years} years, discounted at {100 * settings['discount_rate']:g}%" if years > 1 else ""
            text += f" For {settings['people_a_year']:,.0f} people {span}".rstrip()
            text += f", that is {self._draws.terms.money(self._evpi * self._people)}."
        text += f" It rests on {len(self._draws.possible):,} draws"
        text += f"; {left_out:,} more were impossible." if left_out else "."
        return (
            text
            + " The same strategy is best in all of them, so research on no input would change the decision."
            * (self._evpi == 0)
        )

    @property
    def _per_person(self) -> str:
        return f"{self._draws.terms.currency_title} per person"

    def _names(self, names: Sequence[str]) -> str:
        return listed([f'"{self._draws.label(name)}"' for name in names])

    def _chosen_text(self, chosen: Worth | None) -> list[str]:
        if chosen is None:
            return []
        worth, error = (money(number or 0, self._draws.terms) for number in chosen)
        return [f"Knowing only {self._names(self._chosen)} would be worth {worth} (EVPPI; Monte Carlo error {error})."]

    def _caution(self) -> str:
        return (
            "EVPPI is what it would be worth to know one input, or one group, exactly. The values do not add up. "
            f"They are estimated by {METHODS[self._settings['method']].format(**self._settings)}. One that is less "
            "than twice its Monte Carlo error may be noise; more draws would tell."
        )

    def _curve(self, knowledge: Knowledge | None) -> Curves:
        grid = willingness_grid(self._wtp, None)
        evpi = np.array([decide(self._draws, each).evpi for each in grid])
        series = [Series("All inputs (EVPI)", evpi)]
        if knowledge and self._chosen:
            series.append(Series("The chosen inputs (EVPPI)", np.minimum([knowledge.evppi(w) for w in grid], evpi)))
        x_title = f"Willingness to pay ({self._draws.terms.currency} per {self._draws.terms.unit})"
        mark = Mark(self._draws.terms.money(self._wtp), x=self._wtp)
        return Curves("Expected value of perfect information", x_title, self._per_person, grid, tuple(series), (mark,))

    def _table(self, key: str, title: str, first: Column, values: Sequence[tuple[Entry, Worth]]) -> DataTable:
        names, worths = zip(*values, strict=True)
        amounts, errors = zip(*worths, strict=True)
        columns = {first: names, money_column("per_person", "Per person", [self._evpi]): amounts}
        if None not in errors:
            columns[money_column("monte_carlo_error", "Monte Carlo error", [self._evpi])] = errors
        columns[Column("share_of_evpi", "Share of EVPI", "percent", 1)] = tuple(each / self._evpi for each in amounts)
        if self._people:
            columns[Column("population", "For the population", "dollars")] = tuple(a * self._people for a in amounts)
        return DataTable(key, title, list(columns), list(zip(*columns.values(), strict=True)))

    def _ranking(self, key: str, kind: str, values: Sequence[tuple[str, Worth]]) -> list[str | DataTable | Bars]:
        leading = [pair for pair in values[:MOST_BARS] if pair[1].per_person > 0]
        if not leading:
            return [f"No {kind.lower()} alone would change the decision, so each has an EVPPI of 0."]
        labels, top = zip(*leading, strict=True)
        first = Column("name", kind, "text")
        series = (Series("EVPPI", np.array([worth.per_person for worth in top])),)
        items: list[str | DataTable | Bars] = [
            Bars(f"EVPPI by {kind.lower()}", "", self._per_person, labels, series, horizontal=True),
            self._table(f"evppi_{key}", f"EVPPI of the leading {key}", first, leading),
        ]
        if len(values) > len(leading):
            items.append(replace(self._table(f"evppi_all_{key}", f"EVPPI of all {key}", first, values), is_detail=True))
        return items

    def _study(
        self, names: Sequence[str], knowledge: Knowledge, sizes: Sequence[float], evsi: Sequence[float]
    ) -> list[str | DataTable | Curves]:
        if not any(evsi):
            return [f"No study of {self._names(names)} of these sizes would change the decision, so the EVSI is 0."]
        text = (
            f"EVSI is what a study of {self._names(names)} would be worth before its result is known. It assumes that "
            f"what we know now is as good as a study of {self._settings['prior_size']:,.0f} people: set that to match "
            "your evidence. A study is worth doing if its value for the population is more than its cost."
        )
        series = (Series("EVSI", np.array([0, *evsi])),)
        limit = (Mark("EVPPI", y=self._evppi(knowledge).per_person),)
        curve = Curves("EVSI by study size", "Sample size", self._per_person, np.array([0, *sizes]), series, limit)
        first = Column("study_size", "Sample size")
        worths = list(zip(sizes, map(Worth, evsi), strict=True))
        return [text, curve, self._table("evsi", "Expected value of sample information, by sample size", first, worths)]


def _records(ranking: Mapping[str, Worth]) -> list[dict[str, object]]:
    return [{"name": name, "evppi": worth, "monte_carlo_error": error} for name, (worth, error) in ranking.items()]
