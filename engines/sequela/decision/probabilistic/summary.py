"""The findings of a set of draws: means and intervals, the scatter, acceptability and expected loss."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sequela.base.frozen import Array
from sequela.decision.probabilistic.draws import Decision, Draws, decide, monte_carlo_error, willingness_grid
from sequela.parameters.distributions import CENTRAL_95
from sequela.results.columns import STRATEGY, decimals_for, icer_entry, money, money_column
from sequela.results.figures import Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.frontier import best_strategies, could_be_chance, frontier, increment
from sequela.results.lead import Lead
from sequela.results.wording import listed, standing_text

MOST_POINTS = 2000
"""In a scatter, for each strategy."""
FRONTIER_LABEL = "Acceptability frontier"


class Summary:
    def __init__(self, draws: Draws, willingness_to_pay: float, highest: float | None = None) -> None:
        self._all, self._draws = draws, draws.possible
        self._names, self._base = draws.strategies, draws.comparator
        self._at = decide(draws, willingness_to_pay)
        self._grid = willingness_grid(willingness_to_pay, highest)
        self._curve = [decide(draws, each) for each in self._grid.tolist()]
        self._means = self._draws.costs.mean(axis=0).tolist(), self._draws.effects.mean(axis=0).tolist()
        self._standings = frontier(*self._means)
        self._terms = draws.terms
        self._others = [place for place in range(len(self._names)) if place != self._base]

    def findings(self, further: Sequence[DataTable] = ()) -> Findings:
        notes = [f"Note: {note}" for note in self._all.notes]
        verdict = [self._conclusion(), *[f"Caution: {self._all.caution}"] * bool(self._all.caution)]
        pages = [
            Page("Uncertainty", [*verdict, *self._impossible(), self._scatter(), self._acceptability()]),
            Page(
                "Means and intervals", [self._totals(), self._choice(), *self._intervals(), self._precision(), *notes]
            ),
            Page("Expected loss", [self._loss(), self._curve_table()]),
        ]
        if further:
            pages.append(Page("Inputs drawn", further))
        return self._terms.priced(Findings(pages, self._fields(), self._all.seed))

    def _conclusion(self) -> str:
        at = self._at
        best = best_strategies(*self._means, at.willingness_to_pay)
        text = f"At {self._terms.per_effect(at.willingness_to_pay)}, "
        if len(best) == 1 and self._lead().is_close:
            text += f"{self._lead().close_call(self._terms)} "
        else:
            text += (
                f"{listed([self._names[place] for place in best])} {'has' if len(best) == 1 else 'tie for'} the "
                f"highest expected net benefit, and {'is' if len(best) == 1 else 'are'} best in "
                f"{at.probability_best[best].sum():.1%} of {len(self._draws):,} draws. "
            )
        likeliest = int(np.argmax(at.probability_best))
        if at.probability_best[likeliest] > at.probability_best[best].max():
            chance = at.probability_best[likeliest]
            text += f"{self._names[likeliest]} is best more often ({chance:.1%}), but not on average. "
        return f"{text}Removing all uncertainty would be worth {money(at.evpi, self._terms)} per person (EVPI)."

    def _impossible(self) -> list[str | DataTable]:
        if not (reasons := self._all.impossible):
            return []
        count = sum(reasons.values())
        columns = [Column("reason", "Reason", "text"), Column("draws", "Draws"), Column("first", "First draw")]
        rows = [(reason, times, self._all.problems.index(reason) + 1) for reason, times in reasons.items()]
        return [
            f"{count:,} of {len(self._all):,} draws ({count / len(self._all):.1%}) were impossible, and are left out "
            "of every figure. That narrows the distributions concerned, and can shift their means.",
            DataTable("impossible", "Impossible draws", columns, rows),
        ]

    def _added(self, totals: Array, strategy: int) -> Array:
        return np.asarray(totals[:, strategy] - totals[:, self._base])

    def _scatter(self) -> Curves:
        draws, wtp = self._draws, self._at.willingness_to_pay
        gains = {place: (self._added(draws.effects, place), self._added(draws.costs, place)) for place in self._others}
        series = [
            Series(self._names[place], costs[:MOST_POINTS], effects[:MOST_POINTS], style="cloud")
            for place, (effects, costs) in gains.items()
        ]
        ends = _ends_in_view(wtp, series)
        series.append(Series(self._terms.per_effect(wtp), wtp * ends, ends, style="dashed"))
        shown = f" (the first {MOST_POINTS:,})" * (len(draws) > MOST_POINTS)
        title = f"Cost-effectiveness plane, against {self._names[self._base]}{shown}"
        axes = (Mark("", x=0), Mark("", y=0))
        return Curves(
            title, self._terms.gained_title, f"Incremental cost ({self._terms.currency})", ends, tuple(series), axes
        )

    def _by_willingness(self, title: str, y_title: str, series: Sequence[Series]) -> Curves:
        x_title = f"Willingness to pay ({self._terms.currency} per {self._terms.unit})"
        mark = Mark(self._terms.money(self._at.willingness_to_pay), x=self._at.willingness_to_pay)
        return Curves(title, x_title, y_title, self._grid, tuple(series), (mark,))

    def _acceptability(self) -> Curves:
        chances = np.array([each.probability_best for each in self._curve])
        on_frontier = np.array([each.probability_best[each.best] for each in self._curve])
        series = [*map(Series, self._names, chances.T), Series(FRONTIER_LABEL, on_frontier, style="points")]
        return self._by_willingness(
            "Cost-effectiveness acceptability curves", "Probability of being cost-effective", series
        )

    def _loss(self) -> Curves:
        losses = np.array([each.expected_loss for each in self._curve])
        series = [*map(Series, self._names, losses.T), Series("Least loss (EVPI)", losses.min(axis=1), style="points")]
        return self._by_willingness(
            "Expected loss from choosing each strategy", f"{self._terms.currency_title} per person", series
        )

    def _effect_column(self, key: str, label: str) -> Column:
        gains = [mean - self._means[1][self._base] for mean in self._means[1]]
        return Column(key, label, decimals=decimals_for(gains, 3, fewest=4))

    def _totals(self) -> DataTable:
        others = {key: totals.mean(axis=0) for key, totals in self._draws.other_totals.items()}
        columns = [
            STRATEGY,
            money_column("cost", "Cost", self._means[0]),
            self._effect_column("effect", self._terms.effects_title),
            *(Column(key, self._draws.label(key), decimals=4) for key in others),
            Column("icer", "ICER on the frontier", "dollars"),
        ]
        icers = [standing.icer or standing_text(standing, self._terms) for standing in self._standings]
        rows = list(
            zip(
                self._names,
                self._means[0],
                map(self._terms.level, self._means[1]),
                *others.values(),
                icers,
                strict=True,
            )
        )
        return DataTable("means", "Means of the draws", columns, rows)

    def _choice(self) -> DataTable:
        at = self._at
        columns = [
            STRATEGY,
            money_column("net_monetary_benefit", "Net monetary benefit", at.net_benefit),
            Column("probability_best", "Probability cost-effective", "percent", 1),
            Column("probability_error", "Monte Carlo error", "percent", 1),
            money_column("expected_loss", "Expected loss", at.expected_loss),
            Column("icer", "ICER against comparator", "dollars"),
        ]
        icers = [
            icer_entry(increment(*self._means, place, self._base), self._terms) if place in self._others else None
            for place in range(len(self._names))
        ]
        numbers = at.net_benefit, at.probability_best, self._probability_errors(), at.expected_loss
        title = f"The choice at {self._terms.per_effect(at.willingness_to_pay)}"
        return DataTable("choice", title, columns, list(zip(self._names, *numbers, icers, strict=True)))

    def _probability_errors(self) -> Array:
        return np.sqrt(self._at.probability_best * (1 - self._at.probability_best) / len(self._draws))

    def _measures(self) -> dict[str, Array]:
        benefit = self._draws.net_benefit(self._at.willingness_to_pay)
        return {"cost": self._draws.costs, "effect": self._draws.effects, "net_monetary_benefit": benefit}

    def _intervals(self) -> list[DataTable]:
        titles = ("Incremental cost", self._terms.gained_title, "Incremental net benefit")
        headings = {"mean": "Mean", "low": "2.5%", "high": "97.5%", "monte_carlo_error": "Monte Carlo error"}
        tables = []
        for title, (key, totals) in zip(titles, self._measures().items(), strict=True):
            spreads = [_spread(self._added(totals, place)) for place in self._others]
            highs = [spread["high"] - spread["low"] for spread in spreads]
            kind = self._effect_column("", "") if key == "effect" else money_column("", "", highs)
            columns = [STRATEGY, *(replace(kind, key=name, label=label) for name, label in headings.items())]
            rows: list[list[Entry]] = [
                [self._names[place], *spread.values()] for place, spread in zip(self._others, spreads, strict=True)
            ]
            tables.append(DataTable(f"added_{key}", f"{title} against {self._names[self._base]}", columns, rows))
        return tables

    def _precision(self) -> str:
        """Whether more draws could change the choice."""
        lead = self._lead()
        verdict = "could" if could_be_chance(lead.amount, lead.error) else "are unlikely to"
        amount, error, evpi_error = (
            money(each, self._terms) for each in (lead.amount, lead.error, self._at.evpi_error)
        )
        return (
            f"{lead.leader} leads {lead.rival} by {amount} of net benefit, with a Monte Carlo error of {error}, so "
            f"more draws {verdict} change the choice. The EVPI's Monte Carlo error is {evpi_error}."
        )

    def _lead(self) -> Lead:
        benefit = self._draws.net_benefit(self._at.willingness_to_pay)
        first, second = np.argsort(-self._at.net_benefit, kind="stable")[:2]
        lead, chance = benefit[:, first] - benefit[:, second], float(self._at.probability_best[first])
        return Lead(self._names[first], self._names[second], float(lead.mean()), 0, monte_carlo_error(lead), chance)

    def _curve_table(self) -> DataTable:
        losses = [loss for each in self._curve for loss in each.expected_loss]
        columns = [
            Column("willingness_to_pay", "Willingness to pay", "dollars"),
            Column("frontier", "Highest expected net benefit", "text"),
            money_column("evpi", "EVPI", [each.evpi for each in self._curve]),
            *(
                Column(f"probability_{name}", f"Probability cost-effective: {name}", "percent", 1)
                for name in self._names
            ),
            *(money_column(f"loss_{name}", f"Expected loss: {name}", losses) for name in self._names),
        ]
        rows: list[list[Entry]] = [
            [each.willingness_to_pay, self._names[each.best], each.evpi, *each.probability_best, *each.expected_loss]
            for each in self._curve
        ]
        return DataTable("curves", "By willingness to pay", columns, rows, is_detail=True)

    def _fields(self) -> dict[str, object]:
        return {
            "draws": len(self._all),
            "impossible_draws": len(self._all) - len(self._draws),
            "impossible_reasons": self._all.impossible,
            "willingness_to_pay": self._at.willingness_to_pay,
            "comparator": self._names[self._base],
            "best": [self._names[place] for place in best_strategies(*self._means, self._at.willingness_to_pay)],
            "close_call": self._lead().contenders,
            "caution": self._all.caution,
            "strategies": [self._strategy_fields(place) for place in range(len(self._names))],
            "evpi": self._at.evpi,
            "evpi_monte_carlo_error": self._at.evpi_error,
            "curves": [self._curve_fields(each) for each in self._curve],
            "notes": list(self._all.notes),
        }

    def _strategy_fields(self, place: int) -> dict[str, object]:
        effect = "effect" if self._all.seed is None else "qalys"
        measures = {effect if key == "effect" else key: totals for key, totals in self._measures().items()}
        everything = measures | dict(self._draws.other_totals)
        return {
            "name": self._names[place],
            **{key: float(totals[:, place].mean()) for key, totals in everything.items()},
            "status": self._standings[place].status,
            "icer": self._standings[place].icer,
            "probability_best": float(self._at.probability_best[place]),
            "expected_loss": float(self._at.expected_loss[place]),
            "intervals": {key: _spread(totals[:, place]) for key, totals in everything.items()},
            "against_comparator": {key: _spread(self._added(totals, place)) for key, totals in measures.items()},
        }

    def _curve_fields(self, decision: Decision) -> dict[str, object]:
        return {
            "willingness_to_pay": decision.willingness_to_pay,
            "frontier": self._names[decision.best],
            "evpi": decision.evpi,
            "probability_best": dict(zip(self._names, decision.probability_best.tolist(), strict=True)),
            "expected_loss": dict(zip(self._names, decision.expected_loss.tolist(), strict=True)),
        }


def _spread(sample: Array) -> dict[str, float]:
    low, high = np.quantile(sample, CENTRAL_95).tolist()
    return {"mean": float(sample.mean()), "low": low, "high": high, "monte_carlo_error": monte_carlo_error(sample)}


def _ends_in_view(slope: float, clouds: Sequence[Series]) -> Array:
    """How far a line through the origin can go without stretching the axes."""
    effects = np.concatenate([[0.0], *(cloud.x for cloud in clouds if cloud.x is not None)])
    costs = np.concatenate([[0.0], *(cloud.values for cloud in clouds)])
    ends = np.array([effects.min(), effects.max()])
    return np.clip(ends, costs.min() / slope, costs.max() / slope) if slope else ends
