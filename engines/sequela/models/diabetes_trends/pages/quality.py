"""How far the fit can be trusted: whether it is one, how well the sampler did, and how it meets the surveys."""

import numpy as np

from sequela.calibration.hamiltonian import LARGEST_R_HAT, MOST_DIVERGENT_SHARE
from sequela.models.diabetes_trends.dimensions import SEX_LABELS, SEXES, STATES
from sequela.models.diabetes_trends.measures import MEASURES, PREVALENCES
from sequela.models.diabetes_trends.pages.common import AGES_COLUMN, SEX_COLUMN, Item, View
from sequela.models.diabetes_trends.pages.survey_points import age_charts
from sequela.models.diabetes_trends.predictive import LEVELS, Checks, predictive_checks
from sequela.models.diabetes_trends.stored import Fit
from sequela.models.diabetes_trends.surveys import Surveys, age_label, period_label
from sequela.parameters.values import Values
from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Entry, Page

LEAST_EFFECTIVE_SIZE = 400
LEAST_COVERAGE = 0.9
_SAMPLERS = {"hamiltonian": "Hamiltonian Monte Carlo", "imis": "IMIS"}


def warnings(fit: Fit) -> list[str]:
    """What a reader of any page must know."""
    found = []
    if fit.record is None:
        found.append(f"NOT FITTED. This is a rough preview, from {fit.size} draws whose convergence is unchecked.")
    elif (size := min(fit.diagnostic("effective_size"))) < LEAST_EFFECTIVE_SIZE:
        remedy = "Fit with Hamiltonian Monte Carlo" if fit.sampler == "imis" else "Narrow the priors and fit again"
        found.append(
            f"The fit's effective sample size is only {int(size)}, where {LEAST_EFFECTIVE_SIZE} are needed for sound "
            f"intervals. {remedy}."
        )
    elif max(fit.diagnostic("r_hat"), default=1) > LARGEST_R_HAT:
        found.append(f"The fit's chains do not agree (R-hat over {LARGEST_R_HAT}). Keep more draws and fit again.")
    if (share := max(fit.diagnostic("divergent_share"), default=0)) > MOST_DIVERGENT_SHARE:
        found.append(f"{share:.0%} of the fit's trajectories diverged, so it may be biased. Narrow the priors.")
    if (coverage := predictive_checks(fit).fitted_coverage) < LEAST_COVERAGE:
        found.append(
            f"The model fits poorly: only {coverage:.0%} of the survey estimates are inside their 95% predictive "
            "intervals. Check the estimates, and that their sample sizes are effective ones."
        )
    return [*found, *_survey_warnings(fit.setup.surveys)]


def _survey_warnings(surveys: Surveys) -> list[str]:
    found, repeats = [], surveys.overlapping()
    if len(repeats.rows):
        example = f"{SEX_LABELS[repeats.sexes[0]].lower()} aged {age_label(*repeats.ages[0])}"
        found.append(
            f"Some survey estimates overlap in years and ages, such as {example} in {period_label(*repeats.years[0])}. "
            "They count as independent. If they share respondents, remove one, or the intervals will be too narrow."
        )
    for sex, people in enumerate(("men", "women")):
        for state, sizes in zip(STATES, surveys.of_sex(sex).sizes.T, strict=True):
            if not sizes.any():
                found.append(
                    f"No survey gives {state} diabetes in {people}, so that, true incidence and the diagnosis rate "
                    "rest mostly on the priors."
                )
    return found


def quality_page(view: View, values: Values) -> Page:
    fit, checks = view.fit, predictive_checks(view.fit)
    count = int(checks.present[:, : len(STATES)].sum())
    opening = (
        f"Of {count} survey estimates, {checks.fitted_coverage:.1%} are inside their 95% predictive intervals, which "
        "add each survey's sampling error to the model's uncertainty."
    )
    items: list[Item] = [opening, _coverage_table(fit.setup.surveys, checks)]
    if fit.record:
        made = f"The {fit.size:,} draws were made by {_SAMPLERS[fit.sampler]} with seed {fit.seed}."
        if (fit.sampler, fit.size, fit.seed) != tuple(values[f"fit.{name}"] for name in ("sampler", "draws", "seed")):
            made += " The sampler's settings have changed since, and will apply to the next fit."
        items += [made, _sampler_table(fit)]
    items += [chart for sex in view.sexes for chart in age_charts(fit, sex)]
    return Page("Fit", [*items, _coverage_chart(checks), _estimates_table(fit.setup.surveys, checks)])


def _sampler_table(fit: Fit) -> DataTable:
    known = (
        Column("effective_size", "Effective sample size"),
        Column("r_hat", "Largest R-hat", decimals=3),
        Column("divergent_share", "Divergent", "percent", 1),
    )
    columns = [column for column in known if fit.diagnostic(column.key)]
    rows: list[list[Entry]] = [
        [SEX_LABELS[sex], *(fit.diagnostic(column.key)[sex] for column in columns)] for sex in range(len(SEXES))
    ]
    return DataTable("sampler", "The sampler, before thinning", [SEX_COLUMN, *columns], rows)


def _coverage_table(surveys: Surveys, checks: Checks) -> DataTable:
    columns = [SEX_COLUMN, *(Column(each.key, each.label, "percent", 1) for each in MEASURES[:PREVALENCES])]
    rows = []
    for sex in range(len(SEXES)):
        shares = [checks.coverage(np.outer(surveys.sexes == sex, each))[-1] for each in np.eye(PREVALENCES, dtype=bool)]
        rows.append([SEX_LABELS[sex], *(None if np.isnan(share) else float(share) for share in shares)])
    return DataTable("coverage", "Survey estimates inside their 95% predictive intervals", columns, rows)


def _coverage_chart(checks: Checks) -> Curves:
    series = [
        Series(measure.label, 100 * checks.coverage(np.arange(PREVALENCES) == position))
        for position, measure in reversed(list(enumerate(MEASURES[:PREVALENCES])))
        if checks.present[:, position].any()
    ]
    series.append(Series("Ideal", 100 * LEVELS, style="dashed"))
    title = "Coverage of the predictive intervals"
    return Curves(title, "Interval (%)", "Estimates inside (%)", 100 * LEVELS, tuple(series))


def _estimates_table(surveys: Surveys, checks: Checks) -> DataTable:
    numbers = {"survey": "Survey", "model": "Model", "low": "Predictive 95% low", "high": "Predictive 95% high"}
    columns = [Column("period", "Years", "text"), SEX_COLUMN, AGES_COLUMN, Column("measure", "Measure", "text")]
    columns += [
        *(Column(key, label, "percent", 2) for key, label in numbers.items()),
        Column("inside", "Inside", "text"),
    ]
    figures = np.stack([checks.observed, checks.expected, checks.low[-1], checks.high[-1]], axis=-1).tolist()
    years, sexes, ages, inside = surveys.years.tolist(), surveys.sexes, surveys.ages.tolist(), checks.inside[-1]
    rows = [
        [
            period_label(*years[row]),
            SEX_LABELS[sexes[row]],
            age_label(*ages[row]),
            MEASURES[state].label,
            *figures[row][state],
            "Yes" if inside[row, state] else "No",
        ]
        for row, state in np.argwhere(checks.present).tolist()
    ]
    return DataTable("survey_estimates", "Each survey estimate beside the model's", columns, rows, is_detail=True)
