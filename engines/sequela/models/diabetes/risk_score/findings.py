"""The results for one person."""

from collections.abc import Mapping
from math import exp

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.changes import changes, is_possible
from sequela.models.diabetes.risk_score.factors import (
    FACTORS,
    INPUTS,
    People,
    person_of,
    risk_factors,
    some_of,
    typed_unit,
)
from sequela.models.diabetes.risk_score.predictions import (
    EQUATIONS,
    FOR_MODELING,
    HARD_CVD,
    LIKE_THE_SCORE,
    is_users_own,
    side_by_side,
    ten_year_risks,
)
from sequela.parameters.values import Values
from sequela.results.figures import Bars, Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.outcome import Outcome
from sequela.study.study import Study

RISK_AXIS = "Ten-year risk (%)"
TERM_LABELS = {option.key: option.label for option in INPUTS["score.coefficients"].axes[0].options}
# In each factor's first unit.
_CURVE_SPANS = {
    "age": li_score.AGES,
    "systolic_pressure": (100, 190),
    "total_cholesterol": (130, 320),
    "hdl_cholesterol": (25, 90),
    "fasting_glucose": (80, 320),
    "bmi": (20, 45),
}
_EQUATION_COLUMNS = (Column("equation", "Equation", "text"), Column("outcome", "Outcome predicted", "text"))


def findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    values = study.values_for(study.comparator)
    person = person_of(values)
    risks = {key: each.item() for key, each in ten_year_risks(values, person).items()}
    changed, score = _changed_risks(values, person), li_score.read_score(values)
    pages = [
        _risk_page(study, risks),
        _changes_page(risks, changed),
        Page("Risk curves", [_curve(values, person, key) for key in _CURVE_SPANS]),
        _score_page(values, score, person),
    ]
    fields = {
        "risks": [
            {"key": each.key, "equation": each.name, "outcome": each.outcome, "risk": risks[each.key]}
            for each in EQUATIONS
        ],
        "changes": [{"change": label, "risks": after} for label, after in changed.items()],
        "score": score_fields(score),
        "caution": FOR_MODELING,
    }
    return Findings(pages, fields)


def score_fields(score: li_score.Score) -> dict[str, object]:
    return {
        "coefficients": dict(score.coefficients),
        "hazard_ratios": {term: exp(coefficient) for term, coefficient in score.coefficients.items()},
        "baseline_survival": dict(zip(("male", "female"), score.baseline_survival.tolist(), strict=True)),
        "reference_sum": dict(zip(("male", "female"), score.reference_sum.tolist(), strict=True)),
    }


def _risk_page(study: Study, risks: Mapping[str, float]) -> Page:
    columns = [*_EQUATION_COLUMNS, Column("risk", "Ten-year risk", "percent", 1)]
    rows: list[list[Entry]] = [[each.name, each.outcome, risks[each.key]] for each in EQUATIONS]
    for name in study.strategy_names:
        if name != study.comparator:
            columns.append(Column(f"risk: {name}", name, "percent", 1))
            values = study.values_for(name)
            for row, risk in zip(rows, ten_year_risks(values, person_of(values)).values(), strict=True):
                row.append(risk.item())
    labels, percents = tuple(each.label for each in EQUATIONS), 100 * np.array(list(risks.values()))
    values = study.values_for(study.comparator)
    lead = side_by_side(values, "this person's", risks)
    advice = "Compare only equations that predict the same outcome."
    if not is_users_own(values):
        advice += " The score's cohorts were enrolled from 1973 to 2001, so recalibrate it for a population of today."
    if risks["prevent_heart_failure"] > risks["prevent_total_cvd"]:
        advice += (
            " PREVENT gives heart failure alone a higher risk than any CVD, which includes it. Its equations were "
            "fitted apart, and only that for heart failure uses body mass index."
        )
    table = DataTable("risks", "Ten-year risk by each equation", columns, rows)
    bars = Bars("Ten-year risk", "Equation", RISK_AXIS, labels, (Series("Risk", percents),), horizontal=True)
    return Page("Ten-year risk", [lead, FOR_MODELING, table, bars, advice])


def _changed_risks(values: Values, person: People) -> dict[str, dict[str, float]]:
    """By change, and then by equation."""
    wanted = [change for change in changes(values, person) if is_possible(person, change)]
    cases = {change.label: {change.key: change.level} for change in wanted}
    if len(wanted) > 1 and is_possible(person, *wanted):
        cases["All together"] = {change.key: change.level for change in wanted}
    if not cases:
        return {}
    people = {key: np.concatenate([case.get(key, level) for case in cases.values()]) for key, level in person.items()}
    risks = ten_year_risks(values, people)
    return {label: {key: float(each[place]) for key, each in risks.items()} for place, label in enumerate(cases)}


def _changes_page(risks: Mapping[str, float], changed: Mapping[str, Mapping[str, float]]) -> Page:
    if not changed:
        return Page("What if", ["No change in a risk factor is entered."])
    cases = {"No change": risks, **changed}

    def table(key: str, title: str, labels: Mapping[str, str], is_detail: bool) -> DataTable:
        columns = [Column("change", "Change", "text"), *(Column(*each, "percent", 1) for each in labels.items())]
        rows: list[list[Entry]] = [[label, *(after[each] for each in labels)] for label, after in cases.items()]
        return DataTable(key, title, columns, rows, is_detail)

    series = tuple(
        Series(each.name, 100 * np.array([after[each.key] - risks[each.key] for after in changed.values()]))
        for each in LIKE_THE_SCORE
    )
    others = {each.key: each.label for each in EQUATIONS if each not in LIKE_THE_SCORE}
    return Page(
        "What if",
        [
            table("changes", f"Ten-year risk of {HARD_CVD}", {each.key: each.name for each in LIKE_THE_SCORE}, False),
            Bars("Change in ASCVD risk", "Change", "Percentage points", tuple(changed), series, horizontal=True),
            "Each is the risk of a person who differs in that way. It is not the effect of a treatment, which takes "
            "a trial to measure.",
            *_disagreements(risks, changed),
            table("other_changes", "Ten-year risk of the other outcomes", others, True),
        ],
    )


def _disagreements(risks: Mapping[str, float], changed: Mapping[str, Mapping[str, float]]) -> list[str]:
    """In old age, for one, the Pooled Cohort Equations give a higher HDL cholesterol a higher risk."""
    notes = []
    for label, after in changed.items():
        rising = [each.name for each in LIKE_THE_SCORE if after[each.key] > risks[each.key] + 1e-9]
        if rising and any(after[each.key] < risks[each.key] - 1e-9 for each in LIKE_THE_SCORE):
            notes.append(
                f'Caution: the equations disagree on "{label}". Risk rises by {" and ".join(rising)}, and falls by '
                "another. Their fitted terms can reverse at some ages and levels, which is no evidence of harm."
            )
    return notes


def _curve(values: Values, person: People, key: str) -> Curves:
    own, (lowest, highest) = person[key].item(), _CURVE_SPANS[key]
    levels = np.linspace(min(lowest, own), max(highest, own), 91)
    people: dict[str, Array] = some_of(person, np.zeros(len(levels), np.int64)) | {key: levels}
    risks, unit, label = ten_year_risks(values, people, LIKE_THE_SCORE), typed_unit(values, key), FACTORS[key].label
    return Curves(
        f"{label} and ASCVD risk",
        f"{label} ({unit.label})",
        RISK_AXIS,
        unit.from_standard(levels),
        tuple(Series(each.name, 100 * risks[each.key]) for each in LIKE_THE_SCORE),
        (Mark("This person", x=unit.from_standard(person[key]).item()),),
    )


def _score_page(values: Values, score: li_score.Score, person: People) -> Page:
    """Every step from the person's levels to the risk, so that it can be checked by hand."""
    columns = [
        Column("term", "Term", "text"),
        Column("coefficient", "Coefficient", decimals=4),
        Column("hazard_ratio", "Hazard ratio", decimals=2),
        Column("level", "This person", "plain"),
        Column("product", "Product", decimals=4),
    ]
    factors, sex = risk_factors(person), int(person["sex"].item())
    rows: list[list[Entry]] = []
    for term, coefficient in score.coefficients.items():
        level = np.asarray(li_score.TERMS[term](factors)).item()
        rows.append([TERM_LABELS[term], coefficient, exp(coefficient), level, coefficient * level])
    total = li_score.sum_of_terms(score.coefficients, factors).item()
    origin = "derived from the population's ten-year risk" if values.choice("score.baseline") == "derived" else "given"
    return Page(
        "The score",
        [
            DataTable("terms", INPUTS["score.variant"].text(values["score.variant"], labels=True), columns, rows),
            f"The risk is 1 - S0^exp(L - L0). The products add up to L = {total:.4f}. For {('men', 'women')[sex]}, "
            f"L0 = {score.reference_sum[sex]:.4f} is that sum at the population's means, and the baseline survival "
            f"S0 = {score.baseline_survival[sex]:.4f} is {origin}.",
        ],
    )
