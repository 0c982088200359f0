import csv
import re

import numpy as np
import pytest

import sequela
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.epidemic import kernel_inputs, solve, with_draws
from sequela.models.gonorrhea.transmission.fitting.outputs import outputs_of
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.fitting.target_file import bundled_targets
from sequela.models.gonorrhea.transmission.kernel.layout import INFECTIONS, SCREENING_RATE
from tests.models.gonorrhea.transmission.twin import Twin

STUDY = sequela.load("gonorrhea-screening")
APPENDIX = STUDY.with_scenario("The appendix's equations, not recalibrated")
ELSEWHERE = {
    "population.race": [0.57, 0.37, 0.06],
    "population.msm_share": 0.185,
    "population.high_activity": 0.15,
    "infection.symptomatic_days[women]": 1.5,
    "screening.high_activity_ratio": 4,
    "history.last_year": 2003,
    "msm.trend_continues": True,
    "policy.start_year": 2004,
}


@pytest.mark.parametrize(
    ("values", "years"),
    [
        (STUDY.values, 18),
        (STUDY.values_for("No screening"), 4),
        (STUDY.with_values(ELSEWHERE).values_for("Enhanced in high-burden groups"), 6),
        (APPENDIX.values_for("Annual universal"), 4),
    ],
    ids=["current", "none", "elsewhere", "appendix"],
)
def test_the_kernel_agrees_with_scipy_after_a_long_burn_in(values, years):
    twin, ours = Twin(values), solve(kernel_inputs(values), years)
    flows, compartments = twin.run(years)
    assert flows[:, INFECTIONS].min() > 1e-8
    np.testing.assert_allclose(ours.flows[0, :, :SCREENING_RATE], flows, rtol=1e-4)
    np.testing.assert_allclose(ours.partnerships[0], twin.partnerships, rtol=1e-12)
    # The twin follows every compartment, so this also shows that the kernel may hold these sizes fixed.
    for year in compartments:
        np.testing.assert_allclose(year.sum(axis=0), strata.population_shares(values), rtol=1e-8)
        np.testing.assert_allclose(year[:3].sum(axis=0), strata.active_shares(values), rtol=1e-8)
        assert year.sum() == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("balancing", ["geometric", "arithmetic"])
def test_partnerships_balance(balancing):
    study = STUDY.with_values({"mixing.balancing": balancing})
    among_msm = np.outer(strata.IS_MSM, strata.IS_MSM)
    as_published = solve(kernel_inputs(study.values), 1).partnerships[0]
    np.testing.assert_allclose(as_published * ~among_msm, as_published.T * ~among_msm, rtol=1e-13)
    assert not np.allclose(as_published, as_published.T, rtol=1e-3)
    in_full = solve(kernel_inputs(study.with_values({"mixing.balance_msm_ages": True}).values), 1).partnerships[0]
    np.testing.assert_allclose(in_full, in_full.T, rtol=1e-13)
    same_sex = strata.IS_WOMAN[:, None] == strata.IS_WOMAN
    assert np.array_equal(in_full == 0, same_sex & ~among_msm)


def test_every_draw_stays_at_its_equilibrium_while_nothing_changes():
    draws = STUDY.datasets["calibration"]
    inputs = with_draws(kernel_inputs(STUDY.values), draws.columns, draws.array[::5])
    inputs["curve_years"], inputs["msm_trend"] = np.inf, 0
    flows = solve(inputs, 10).flows
    assert flows[:, 0, INFECTIONS].min() > 0
    np.testing.assert_allclose(flows[:, -1], flows[:, 0], rtol=1e-8)


def test_draws_reach_the_same_fields_as_values():
    draws = STUDY.datasets["calibration"]
    values = STUDY.with_values(dict(zip(draws.columns, draws.array[7], strict=True))).values
    assert with_draws(kernel_inputs(STUDY.values), draws.columns, draws.array[7:8]) == kernel_inputs(values)


def authors_address(name):
    """Our address for a column of the authors' draws."""
    ages, groups = {"1": "15-24", "2": "25-39"}, {"m": "msw", "f": "women", "msm": "msm"}
    sexes, points = {"m": "men", "f": "women"}, {"a": "start", "b": "first", "c": "second", "d": "end"}
    subpopulations = strata.SCHEMA["mixing.own_group"].axes[0].keys
    patterns = {
        r"epsilon\.(\d)": lambda i: f"mixing.activity[{('black', 'other', 'hispanic', 'msm')[int(i) - 1]}]",
        r"rr\.screen\.(m|f)3": lambda sex: f"screening.hispanic_ratio[{'male' if sex == 'm' else 'female'}]",
        r"rr\.screen\.ac": lambda: "screening.high_activity_ratio",
        r"c\.min\.(\w+)\.(\d)": lambda who, age: f"partners.minimum[{groups[who]},{ages[age]}]",
        r"b\.(\w+)": lambda who: f"infection.transmission[{f'to_{sexes[who]}' if who in sexes else 'between_men'}]",
        r"dur\.inf\.(a?symp)\.(\w+)": lambda kind, who: f"infection.{kind}tomatic_days[{groups[who]}]",
        r"symp\.(\w+)": lambda who: f"infection.symptomatic[{groups[who]}]",
        r"theta\.(\d)": lambda i: f"mixing.own_group[{subpopulations[int(i) - 1]}]",
        r"pi\.(\w+)": lambda who: f"mixing.age[{f'young_{sexes[who]}' if who in sexes else who}]",
        r"rp\.(\d)\.(\d)\.(\d)\.(\d)": lambda i, sex, activity, age: (
            f"partners.relative[{subpopulations[int(i) + 4 * int(sex) - 5]},{ages[age]},"
            f"{'low' if activity == '1' else 'high'}]"
        ),
        r"(?:rand\.)?rep\.symp\.(\w)": lambda point: f"reporting.curve[{points[point]}]",
        r"(?:rand\.)?screen\.msm(\d)\.(\w)": lambda age, point: f"screening.curves[msm,{ages[age]},{points[point]}]",
        r"(?:rand\.)?screen\.(m|f)(\d)(\.1)?\.(\w)": lambda sex, age, black, point: (
            f"screening.curves[{'black' if black else 'other'}_{sexes[sex]},{ages[age]},{points[point]}]"
        ),
        r"risk\.rep\.symp\.(m|f)(1?)": lambda sex, black: (
            f"reporting.symptomatic_ratio[{'black' if black else 'other'}_{sexes[sex]}]"
        ),
        r"behav\.lin": lambda: "msm.trend",
        r"p\.msm\.nhanes": lambda: "survey.msm_sampling",
    }
    return next((make(*found.groups()) for each, make in patterns.items() if (found := re.fullmatch(each, name))), None)


def test_the_authors_draws_give_what_an_independent_simulation_of_them_did(shared_file):
    with shared_file("public-data/gonorrhea/posterior_draws.csv").open(encoding="utf-8") as file:
        rows = [{authors_address(name): text for name, text in row.items()} for row in csv.DictReader(file)]
    posterior = Posterior(STUDY.values, bundled_targets())
    outputs = outputs_of(posterior, np.array([[float(row[each]) for each in posterior.addresses] for row in rows]))
    headlines = {key: draws for key, (_, draws) in outputs.headlines.items()}
    # That simulation had all 1,000 draws, of which these are 200.
    assert headlines["averted_percent"].mean() == pytest.approx(35, abs=1.5)
    assert np.percentile(headlines["averted_percent"], [2.5, 97.5]) == pytest.approx([19, 53], abs=3)
    assert headlines["msm_percent"].mean() == pytest.approx(55, abs=1)
    in_2015 = [each.measure == "reported_rate" and each.year == 2015 for each in posterior.targets]
    assert outputs.predicted.mean(axis=0)[in_2015] == pytest.approx([502, 132, 366, 199], rel=0.02)
    people = 107_246_434 * strata.population_shares(STUDY.values)
    for group, thousands in {"women": 402, "msw": 233, "msm": 591}.items():
        ours = headlines[f"incidence_{group}"].mean() * (people @ strata.members(STUDY.values, group)) / 1e6
        assert ours == pytest.approx(thousands, rel=0.04)
