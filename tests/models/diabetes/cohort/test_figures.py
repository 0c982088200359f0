"""The pictures of the inputs show the numbers that the model runs on."""

import numpy as np
import pytest

from sequela.results.figures import Bars, Diagram
from tests.models.diabetes.cohort.random_inputs import random_changes
from tests.models.diabetes.cohort.studies import EXAMPLES, HEART_FAILURE, cohort, example, outcome_of, study_with
from tests.models.diabetes.cohort.twin import people, treatment
from tests.models.diabetes.cohort.twin.chances import chances, other_death

ONE_COHORT = cohort("65-74", "female", "black", "no", "yes", "no")
STUDIES = {name: lambda name=name: example(name) for name in EXAMPLES} | {
    "extreme surgery": lambda: study_with(random_changes(1, extreme=True, surgery=True, heart_failure=True)),
    "extreme prevention": lambda: study_with(random_changes(2, extreme=True, prevention=True)),
    "flat tables": lambda: study_with(
        {"mortality.source": "direct", "mortality.other_causes": 0.01, "cohorts.sex": "male"}
    ),
}


def figure_of(study, page):
    [figure] = study.model.figures(study.values, page)
    return figure


def share(label):
    return float(label.removesuffix("%")) / 100


@pytest.mark.parametrize("name", STUDIES)
def test_every_figure_is_well_formed(name):
    study = STUDIES[name]()
    pages = {parameter.page or parameter.tab for parameter in study.inputs.values()}
    figures = [figure for page in pages for figure in study.model.figures(study.values, page)]
    assert len(figures) == 11
    for figure in figures:
        if isinstance(figure, Diagram):
            keys = {node.key for node in figure.nodes}
            assert len({(node.column, node.row) for node in figure.nodes}) == len(keys) == len(figure.nodes)
            assert {end for arrow in figure.arrows for end in (arrow.start, arrow.end)} == keys
            assert all(0 <= share(arrow.label) <= 1 for arrow in figure.arrows if arrow.label.endswith("%"))
        else:
            length = len(figure.categories if isinstance(figure, Bars) else figure.x)
            assert figure.series
            assert all(
                series.values.shape == (length,) and np.isfinite(series.values).all() for series in figure.series
            )


def test_each_arrow_has_the_twin_s_probability():
    study = study_with(ONE_COHORT | HEART_FAILURE | {"glycemic.control": "intensive", "cholesterol.statin": True})
    inputs = people.Inputs(study.values)
    [(_, _, member)] = people.cohorts(inputs)
    [(_, person)] = people.begin_interventions(inputs, member)
    p = chances(inputs, person, hypertensive=False)
    survives_first_mi = (1 - p["p10"]) * (1 - p["p14"] - p["p15"] * p["p17"])
    expected = {
        "Nephropathy": [p["microalbuminuria"], p["nephropathy"], p["esrd"], p["esrd_death"]],
        "Neuropathy": [p["neuropathy"], p["amputation"], 0.105, 0.895, p["repeat_amputation"]],
        "Retinopathy": [p["photocoagulation"], p["blindness"]],
        "Coronary heart disease": [
            *(p["angina"], p["mi"], survives_first_mi, 1 - survives_first_mi),
            *(p["p7"] * (1 - p["p10"]), p["p7"] * p["p10"] + p["p5"], p["p19"] * p["p24"] + p["p22"]),
        ],
        "Stroke": [p["stroke"], 1 - p["stroke_fatality"], p["stroke_fatality"], p["past_stroke_death"]],
        "Heart failure": [p["failure"], p["failure_death"]],
    }
    for page, probabilities in expected.items():
        assert [arrow.label for arrow in figure_of(study, page).arrows] == [
            f"{100 * each:.3g}%" for each in probabilities
        ]


@pytest.mark.parametrize("name", ["diabetes-2017", "diabetes-prevention"])
def test_the_shares_under_the_states_are_those_that_the_model_starts_with(name):
    study = study_with(ONE_COHORT, name)
    occupancy = outcome_of(study).traces["occupancy"]
    pages = {
        "Nephropathy": "microalbuminuria",
        "Neuropathy": "neuropathy",
        "Coronary heart disease": "past_mi",
        "Stroke": "past_stroke",
    }
    for page, state in pages.items():
        [node] = [node for node in figure_of(study, page).nodes if node.key == state]
        assert share(node.note) == pytest.approx(occupancy[state][0])


def test_the_curves_of_hba1c_and_mortality_are_the_twin_s():
    study = study_with(ONE_COHORT)
    inputs = people.Inputs(study.values)
    curves = figure_of(study, "Glycemic control")
    assert [series.label for series in curves.series] == ["Conventional", "Intensive"]
    for series in curves.series:
        assert series.values == pytest.approx(
            [treatment.standard_hba1c(inputs, series.label.lower(), t) for t in curves.x]
        )
    curves = figure_of(study, "Mortality")
    [women] = curves.series
    members = [people.Person(int(age), "female", "black", "no", "yes", "no", year=0) for age in curves.x]
    assert women.values == pytest.approx([100 * other_death(inputs, member) for member in members])


def test_the_population_s_bars_are_the_cohorts_shares():
    study = study_with({"cohorts.age": "35-44,65-74", "cohorts.race": "black,asian"})
    bars, cohorts = figure_of(study, "Cohorts"), outcome_of(study).cohorts
    assert (bars.categories, [series.label for series in bars.series]) == (("35-44", "65-74"), ["Black", "Asian"])
    by_age_and_race = cohorts.shares.reshape(2, 2, 2, -1).sum(axis=(1, 3))
    assert pytest.approx(100 * by_age_and_race) == np.array([series.values for series in bars.series]).T
