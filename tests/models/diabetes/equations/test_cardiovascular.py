"""Every equation against worked examples. Those marked `opened` come from outside; the rest were derived."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sequela.models.diabetes.equations import cardiovascular as equations
from sequela.models.diabetes.risk_score.factors import person_of, risk_factors
from sequela.models.diabetes.risk_score.predictions import EQUATIONS
from sequela.parameters.resources import load_schema

EXAMPLES = list(csv.DictReader(Path(__file__).with_name("risk_equation_examples.csv").read_text("utf-8").splitlines()))
CALCULATOR, PROGRESSION = load_schema("diabetes/risk_score"), load_schema("diabetes/cohort")
NAMES = {"pce_2013": "pce", "anderson_1991": "framingham", "prevent_2023_base_10y": "prevent"}
NAMES |= {"ukpds_56": "ukpds", "ukpds_60": "ukpds", "wilson_2008": "wilson"}


def given(example):
    return {name: float(level) for name, level in (pair.split("=") for pair in example["inputs"].split(";"))}


def people_in(example):
    """Whatever an example leaves out is zero."""
    levels, group = given(example), example["group"]
    hdl, duration = levels.get("hdl", 50), levels.get("duration", 0)
    person = {
        "age": levels.get("age") or levels["age_dx"] + duration,
        "sex": levels.get("female", group.endswith("female")),
        "race": group.startswith("black"),
        "systolic_pressure": levels["sbp"],
        "total_cholesterol": levels.get("tc") or levels["tc_hdl"] * hdl,
        "hdl_cholesterol": hdl,
        "years_since_diagnosis": duration,
        "pressure_drugs": levels.get("bp_drugs", 0),
        **{name: levels.get(name, 0) for name in ("smoker", "bmi", "hba1c", "egfr")},
    }
    return person_of(CALCULATOR.defaults) | {key: np.array([level], float) for key, level in person.items()}


def hazard_in(example):
    name, outcome, levels = NAMES[example["model"]], example["outcome"], given(example)
    people = people_in(example)
    person = replace(risk_factors(people), diabetes=levels.get("diabetes", 0))
    if name == "wilson":
        column = ("chd", "stroke").index(outcome)
        terms = equations.by_column(PROGRESSION.defaults.table("wilson.coefficients"))[column]
        terms |= {"lipid_ratio": -0.01432} if "as printed" in example["note"] else {}
        shape = PROGRESSION.defaults.table("wilson.shape").array[column]
        return equations.wilson_hazard(terms, shape, person, 0, levels["years"])
    if levels["years"] != 10:
        hazard = {"chd": equations.ukpds_chd_hazard, "stroke": equations.ukpds_stroke_hazard}[outcome]
        ratios = CALCULATOR.defaults.table(f"ukpds.{outcome}_ratios").by_key()
        return hazard(ratios, replace(person, age_years=levels["age_dx"]), levels["duration"], int(levels["years"]))
    equation = next(each for each in EQUATIONS if each.key in (name, f"{name}_{outcome}"))
    return equation.hazard(CALCULATOR.defaults, person, people)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: f"{each['model']}-{each['outcome']}-{each['group']}")
def test_an_example_is_reproduced(example):
    risk = equations.risk(hazard_in(example)).item()
    assert risk == pytest.approx(float(example["expected_risk"]), abs=float(example["tolerance"]))
    assert risk == pytest.approx(float(example["recomputed_risk"]), abs=1e-6)


def test_both_models_have_the_same_coefficients():
    shared = set(CALCULATOR) & set(PROGRESSION)
    assert {key.partition(".")[0] for key in shared} == {"framingham", "ukpds", "pce", "prevent", "score"}
    assert all(CALCULATOR[key].default == PROGRESSION[key].default for key in shared)


def test_the_pooled_cohort_and_prevent_coefficients_are_those_tabulated(shared_file):
    """The examples leave some terms at zero, such as PREVENT's for a statin or a low eGFR."""
    rows = csv.DictReader(shared_file("figures/diabetes/risk_equations.csv").read_text("utf-8").splitlines())
    ours, theirs = [], []
    for row in rows:
        term = row["term"].replace("*", "_").replace("bp_drugs", "pressure_drugs")
        if row["model"].startswith("prevent"):
            address = f"prevent.{row['outcome']}[{term},{row['group']}]"
        elif row["model"] == "pce_2013" and term != "s0_10y":
            table = "treated_coefficients" if term.endswith("_treated") else "coefficients"
            term = term.replace("_untreated", "").replace("_treated", "").replace("_tc", "_total")
            address = f"pce.{table}[{term.replace('_sq', '_squared')},{row['group']}]"
        else:
            continue
        ours.append(CALCULATOR.value_at(CALCULATOR.defaults, address))
        theirs.append(float(row["value"]))
    assert len(ours) == 250 and ours == theirs


def test_prevent_s_terms_below_their_knots():
    person = equations.RiskFactors(70, 1, 100, 250, 40, smoker=1, egfr=45, statin=1, pressure_drugs=1)
    age, non_hdl, hdl = 1.5, 210 * 0.02586 - 3.5, (40 * 0.02586 - 1.3) / 0.3
    log_odds = (
        (-3.819975 + 0.719883 * age + 0.1176967 * non_hdl - 0.151185 * hdl - 0.0835358 * -0.5 + 0.3592852 * -1)
        + (0.8348585 + 0.4831078 + 0.4864619 * 1 + 0.0397779 * 2 + 0.2265309 - 0.0592374)
        + (-0.0395762 * -1 + 0.0844423 * non_hdl)
        + age * (-0.0567839 * non_hdl + 0.0325692 * hdl - 0.1035985 * -1 - 0.2417542 - 0.0791142 - 0.1671492)
    )
    hazard = equations.prevent_hazard(CALCULATOR.defaults.table("prevent.ascvd"), person)
    assert equations.risk(hazard) == pytest.approx(1 / (1 + np.exp(-log_odds)))
