"""What a reader of any of the results must know."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sequela.models.diabetes.trends.dimensions import AGE_GROUPS, GROUP_EDGES, SEX_LABELS, STATES
from sequela.models.diabetes.trends.pages.common import View
from sequela.models.diabetes.trends.predictive import predictive_checks
from sequela.models.diabetes.trends.stored import Fit
from sequela.models.diabetes.trends.surveys import Surveys, age_label, period_label
from sequela.numerics.samplers.hamiltonian import LARGEST_R_HAT, MOST_DIVERGENT_SHARE
from sequela.parameters.values import Values
from sequela.results.wording import listed

if TYPE_CHECKING:
    from sequela.study.study import Study

LEAST_EFFECTIVE_SIZE = 400
LEAST_COVERAGE = 0.9


def warnings(study: Study, view: View) -> list[str]:
    surveys = view.fit.setup.surveys
    found = [*_fit_warnings(view.fit), *_overlaps(surveys), *_gaps(surveys), *_year_warnings(view, study.values)]
    residents = "population.residents"
    if study.values.choice("surveys.source") == "own" and study.values[residents] == study.inputs.defaults[residents]:
        found.append(
            "The surveys are your own but the residents are those of the United States, so numbers of people and "
            "crude figures are the nation's. For another population, enter its residents and fit again."
        )
    return found


def _fit_warnings(fit: Fit) -> list[str]:
    found = []
    if fit.record is None:
        found.append(f"NOT FITTED. This is a rough preview, from {fit.size} draws whose convergence is unchecked.")
    elif (size := min(fit.diagnostic("effective_size"))) < LEAST_EFFECTIVE_SIZE:
        remedy = (
            "Fit with Hamiltonian Monte Carlo" if fit.sampler == "imis" else "Keep more posterior draws and fit again"
        )
        found.append(
            f"The fit's effective sample size is only {int(size)}, where {LEAST_EFFECTIVE_SIZE} are needed for sound "
            f"intervals. {remedy}."
        )
    elif max(fit.diagnostic("r_hat"), default=1) > LARGEST_R_HAT:
        found.append(
            f"The fit's chains do not agree (R-hat over {LARGEST_R_HAT}). Keep more posterior draws and fit again."
        )
    if (share := max(fit.diagnostic("divergent_share"), default=0)) > MOST_DIVERGENT_SHARE:
        found.append(f"{share:.0%} of the fit's trajectories diverged, so it may be biased. Narrow the priors.")
    if (coverage := predictive_checks(fit).fitted_coverage) < LEAST_COVERAGE:
        found.append(
            f"The model fits poorly: only {coverage:.0%} of the survey estimates are inside their 95% predictive "
            "intervals. Check the estimates, and that their sample sizes are effective ones."
        )
    return found


def _overlaps(surveys: Surveys) -> Iterator[str]:
    repeats = surveys.overlapping()
    if len(repeats.rows):
        example = f"{SEX_LABELS[repeats.sexes[0]].lower()} aged {age_label(*repeats.ages[0])}"
        yield (
            f"Some survey estimates overlap in years and ages, such as {example} in {period_label(*repeats.years[0])}. "
            "They count as independent. If they share respondents, remove one, or the intervals will be too narrow."
        )


def _gaps(surveys: Surveys) -> Iterator[str]:
    """The results cover every sex and age group, whether or not a survey does."""
    youngest, oldest = surveys.ages.T[..., None]
    reaches = (youngest < GROUP_EDGES[1:]) & (oldest >= GROUP_EDGES[:-1])
    states_by_gap: dict[str, list[str]] = {}
    for state, sizes in zip(STATES, surveys.sizes.T, strict=True):
        men, women = (_missing_ages(reaches[(surveys.sexes == sex) & (sizes > 0)].any(axis=0)) for sex in (0, 1))
        gaps = {"adults": men} if men == women else {"men": men, "women": women}
        if who := [f"{people}{ages}" for people, ages in gaps.items() if ages is not None]:
            states_by_gap.setdefault(" or ".join(who), []).append(state)
    for people, states in states_by_gap.items():
        yield (
            f"No survey gives {' or '.join(states)} diabetes in {people}. Its prevalence in them, true incidence and "
            "the diagnosis rate rest mostly on the priors, and enter every total."
        )


def _missing_ages(is_covered: NDArray[np.bool_]) -> str | None:
    """The words that follow "men", which are none if every age is missing. None if no age is."""
    missing = [group for group, covered in zip(AGE_GROUPS, is_covered, strict=True) if not covered]
    return None if not missing else f" aged {listed(missing)}" if is_covered.any() else ""


def _year_warnings(view: View, values: Values) -> Iterator[str]:
    asked = values.integer("report.first_year"), values.optional_integer("report.last_year") or view.last_year
    surveys = view.fit.setup.surveys
    if asked != (view.first_year, view.last_year):
        yield f"The surveys end in {surveys.last_year}, so the years reported are {view.first_year}-{view.last_year}."
    if view.first_year < (first := surveys.years.min()):
        yield f"The surveys begin in {first}, so earlier years and the annual changes rest partly on the priors."
