"""Fits every family, shows each against the Kaplan-Meier curve, and offers one to the study."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.models.own.fitting.adopting import adopted
from sequela.models.own.fitting.likelihood import IS_LOGGED, Fit, Times, fit_all, kaplan_meier
from sequela.models.own.fitting.reading import BEST, FollowUp, read_follow_up
from sequela.results.columns import short
from sequela.results.figures import Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed
from sequela.study.building import definition_of, with_definition
from sequela.study.jobs import JobResult, Request
from sequela.study.own.parts import FAMILIES, YEARS_IN

TITLE = "Fit a survival curve"
_POINTS = 400
_Z_95 = 1.959963984540054


@dataclass(frozen=True, eq=False)
class Candidate:
    """One family, for all arms."""

    fits: list[Fit]
    follow_up: FollowUp

    @property
    def label(self) -> str:
        return FAMILIES[self.fits[0].family][0]

    @property
    def log_likelihood(self) -> float:
        """Of times in years, whatever the curve's unit."""
        unit, events = YEARS_IN[self.follow_up.curve.time_unit], self.follow_up.data.events.sum()
        return float(sum(fit.log_likelihood for fit in self.fits) - events * np.log(unit))

    def criterion(self, per_parameter: float = 2) -> float:
        return -2 * self.log_likelihood + per_parameter * sum(len(fit.estimates) for fit in self.fits)

    def survival(self, years: Array, arm: int) -> Array:
        times = years / YEARS_IN[self.follow_up.curve.time_unit]
        return self.fits[arm].survival(times) if self.follow_up.is_separate else self.fits[0].survival(times, arm)


def fit_curves(request: Request, progress: Progress) -> JobResult:
    study, account = request.study, request.account()
    follow_up = read_follow_up(study, request.file, account)
    candidates = _candidates(follow_up, progress)
    family = (
        min(candidates, key=lambda key: candidates[key].criterion()) if follow_up.family == BEST else follow_up.family
    )
    if family not in candidates:
        remedy = f"Choose another: {', '.join(each.label for each in candidates.values())}."
        raise InputError(Problem(FAMILIES[family][0], "these data do not pin down its parameters", remedy))
    chosen, data = candidates[family], follow_up.data
    definition, said = adopted(definition_of(study), follow_up, chosen.fits, request.source(TITLE))
    followed = float(data.times.max()) * YEARS_IN[follow_up.curve.time_unit]
    years = np.linspace(0, max(study.values.number("settings.horizon_years"), followed), _POINTS + 1)
    opening = (
        f"{len(data.times):,} people had {data.events.sum():,.0f} events, in up to {short(followed, 3)} years. The "
        f"{chosen.label} is used{', since its AIC is the lowest' * (follow_up.family == BEST)}. Families that fit "
        "alike can differ widely beyond the data, so judge the tails too."
    )
    failed = [FAMILIES[key][0] for key in IS_LOGGED if key not in candidates]
    unfitted = [f"These data do not pin down the parameters of: {listed(failed)}."] if failed else []
    # The two forms of the Weibull are one curve.
    shown = {
        key: each for key, each in candidates.items() if key != ("weibull" if family == "weibull_ph" else "weibull_ph")
    }
    figures = list(_figures(shown, chosen, years, followed))
    pages = [
        Page("Fit", [opening, *said, figures[0], _parameters(chosen)]),
        Page("Families", [_comparison(shown, years), *unfitted, *figures[1:]]),
    ]
    fields: dict[str, object] = {
        "curve": follow_up.curve.name,
        "family": family,
        "time_unit": follow_up.curve.time_unit,
    }
    records: dict[str, object] = {
        "arms": follow_up.arms,
        "fits": {key: _record(each) for key, each in candidates.items()},
    }
    return JobResult(account.added_to(Findings(pages, fields | records)), with_definition(study, definition))


def _candidates(follow_up: FollowUp, progress: Progress) -> dict[str, Candidate]:
    data, parts = follow_up.data, [follow_up.data]
    if follow_up.is_separate:
        members = (data.arms == arm for arm in range(len(follow_up.arms)))
        parts = [Times(data.times[each], data.events[each], 0 * data.arms[each]) for each in members]
    steps = iter(np.linspace(0, 1, len(parts) * len(IS_LOGGED), endpoint=False).tolist())

    def between() -> None:
        progress.stop_if_cancelled()
        progress.report(next(steps), "Fitting")

    fits = [fit_all(part, between) for part in parts]
    return {
        key: Candidate([each[key] for each in fits], follow_up)
        for key in IS_LOGGED
        if all(key in each for each in fits)
    }


def _figures(candidates: dict[str, Candidate], chosen: Candidate, years: Array, followed: float) -> Iterator[Curves]:
    follow_up, observed = chosen.follow_up, []
    names = [f"{arm}: " * bool(arm) for arm in follow_up.arms]
    for arm, name in enumerate(names):
        members = follow_up.data.arms == arm
        times, survival = kaplan_meier(follow_up.data.times[members], follow_up.data.events[members])
        observed.append(Series(f"{name}Kaplan-Meier", 100 * survival, times * YEARS_IN[follow_up.curve.time_unit]))
    within = np.linspace(0, followed, _POINTS + 1)
    fitted = [
        Series(name + chosen.label, 100 * chosen.survival(within, arm), style="dashed", color_of=observed[arm].label)
        for arm, name in enumerate(names)
    ]
    figure = Curves(
        f"{chosen.label} against Kaplan-Meier", "Years", "% without the event", within, (*observed, *fitted)
    )
    yield figure
    for arm, name in enumerate(names):
        lines = (Series(each.label, 100 * each.survival(years, arm), style="dashed") for each in candidates.values())
        title = f"{name}Every family, to the time horizon"
        yield replace(
            figure, title=title, x=years, series=(observed[arm], *lines), marks=(Mark("End of data", followed),)
        )


def _comparison(candidates: dict[str, Candidate], years: Array) -> DataTable:
    columns = [
        Column("family", "Family", "text"),
        Column("log_likelihood", "Log-likelihood", decimals=2),
        Column("aic", "AIC", decimals=1),
        Column("bic", "BIC", decimals=1),
        Column("mean_years", f"Mean years, to {short(years[-1], 3)}", decimals=2),
        Column("at_end", "Without the event then", "percent", 1),
    ]
    rows: list[list[Entry]] = []
    for each in sorted(candidates.values(), key=Candidate.criterion):
        survival, bic = each.survival(years, 0), each.criterion(np.log(len(each.follow_up.data.times)))
        rows.append(
            [each.label, each.log_likelihood, each.criterion(), bic, float(np.trapezoid(survival, years)), survival[-1]]
        )
    arm = next(iter(candidates.values())).follow_up.arms[0]
    return DataTable("families", f"The families, best first{f' (years for {arm})' * bool(arm)}", columns, rows)


def _estimates(candidate: Candidate) -> Iterator[tuple[str, float, float, float]]:
    """Each parameter's name, value and 95% interval."""
    arms, is_separate = candidate.follow_up.arms, candidate.follow_up.is_separate
    for fit, arm in zip(candidate.fits, arms, strict=False):
        names = [f"{arm}: " * is_separate + name for name in FAMILIES[fit.family][1]]
        names += [f"hazard ratio of {other}" for other in arms[1:] if not is_separate]
        logged = [*IS_LOGGED[fit.family], *[True] * len(arms)]
        for name, estimate, variance, is_logged in zip(
            names, fit.estimates, fit.covariance.diagonal(), logged, strict=False
        ):
            numbers = estimate + _Z_95 * np.sqrt(variance) * np.array([0, -1, 1])
            yield name, *(np.exp(numbers) if is_logged else numbers).tolist()


def _parameters(chosen: Candidate) -> DataTable:
    numbers = {"estimate": "Estimate", "low": "95% low", "high": "95% high"}
    columns = [Column("parameter", "Parameter", "text"), *(Column(*each, "plain") for each in numbers.items())]
    title = f"{chosen.label}, with time in {chosen.follow_up.curve.time_unit}"
    return DataTable("parameters", title, columns, list(_estimates(chosen)))


def _record(candidate: Candidate) -> dict[str, object]:
    parameters = {name: estimate for name, estimate, *_ in _estimates(candidate)}
    return {"log_likelihood": candidate.log_likelihood, "aic": candidate.criterion(), "parameters": parameters}
