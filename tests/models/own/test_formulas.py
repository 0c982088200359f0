import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sequela.models.own.formulas.functions import FUNCTIONS
from sequela.study.building import problems_of, with_definition, workings
from sequela.study.own.parts import Counts, Curve, Lookup, Reward
from sequela.study.own.syntax import with_name_changed
from tests.models.own.sketch import DEAD, defined, move, node, numbers, study_of

ROWS = ((0.0, 10.0, 1.0), (10.0, 20.0, 2.0), (20.0, 50.0, 4.0))
CURVES = {
    "exponential": ((0.2,), stats.expon(scale=5)),
    "weibull": ((1.4, 6), stats.weibull_min(1.4, scale=6)),
    "weibull_ph": ((1.4, 6**-1.4), stats.weibull_min(1.4, scale=6)),
    "gompertz": ((0.1, 0.05), stats.gompertz(0.5, scale=10)),
    "lognormal": ((1.2, 0.8), stats.lognorm(0.8, scale=math.exp(1.2))),
    "loglogistic": ((1.7, 4), stats.fisk(1.7, scale=4)),
    "gamma": ((2.5, 0.5), stats.gamma(2.5, scale=2)),
    "gengamma": ((1.0, 0.5, -0.5), stats.gengamma(4, -1, scale=4 * math.e)),
}
STUDY = study_of(
    defined(
        node("markov", "Model", "", node("state", "Well", 1, move("Dead", 0.1), move("Well")), DEAD),
        numbers=numbers(a=3, Größe=2),
        counts=(Counts("row", ("Stay", "Fall ill"), (30, 10)),),
        tables=(
            Lookup("steps", ("Age", "Men", "Women"), ROWS),
            Lookup("lines", ("Age", "Men", "Women"), ROWS, between="linear", below="extend"),
            Lookup("observed", ("Months", "Alive"), ((0, 1), (12, 0.8), (24, 0.5)), between="linear"),
        ),
        curves=(
            *(Curve(f"c_{name}", name, tuple(map(str, own))) for name, (own, _) in CURVES.items()),
            Curve("falling", "gompertz", ("-0.5", "0.25")),
            Curve("halved", "curve", ("c_weibull",), hazard_ratio="0.5"),
            Curve("joined", "table", ("observed",), "months", tail="c_exponential", tail_from="24"),
            Curve("waning", "exponential", ("0.2",), hazard_ratio="IF(time < 2, 0.5, 1)"),
            Curve("floored", "exponential", ("0.05",), floored=True),
        ),
        population_mortality="IF(age < 52, 0.01, 0.2)",
    ),
    cycle_unit="months",
    horizon_years=5,
    start_age=50,
)
WORKINGS = workings(STUDY)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=1 + 2 * A - 6 / 4 / 3", 6.5),
        ("(-a)^2 - (a^2) + 2^-1 + größe", 2.5),
        ("50% * 8 − 1e-1 × .5", 3.95),
        ("(a > 2) + (a <> 3) + (a <= 3) + (0.1 + 0.2 = 0.3)", 3),
        ("if(a = 3; 1; 1 / 0)", 1),
        ("IFS(a > 5, 1, a > 2, 2, TRUE, 3) + CHOOSE(2, 10, 20)", 22),
        ("AND(1, a, 0) + 2 * OR(0, -1) + 4 * NOT(0)", 6),
        ("ROUND(-2.5) + ROUND(1.005, 2) + ROUNDUP(1.21, 1) + ROUNDDOWN(-1.9) + INT(-1.5)", -3.69),
        ("MOD(-7, 3) + MIN(4, a, 5) + MAX(1, 2) + AVERAGE(1, 2, 6) + PRODUCT(2, 3) + SUM(1)", 17),
        ("(MOD(3 * 0.1, 0.3) = 0) + (MOD(0.7 - 0.4, 0.3) = 0) + MOD(7.5, -2)", 1.5),
        ("RATE_TO_PROB(0.12) + RATE_TO_PROB(0.1, 2)", 2 - math.exp(-0.01) - math.exp(-0.2)),
        ("RESCALE_PROB(0.3, 5) + PROB_TO_RATE(0.1)", 1 - 0.7 ** (1 / 60) - math.log(0.9)),
        ("RATE_TO_PROB(PROB_TO_RATE(1))", 1),
        ("APPLY_HR(0.2, 2) + APPLY_OR(0.2, 4) + APPLY_RR(0.2, 2) + EITHER(0.5, 0.5)", 0.36 + 0.5 + 0.4 + 0.75),
        ("COMPETING_PROB(1, 4, 1) + COMPETING_PROB(0, 0)", (1 - math.exp(-4)) / 4),
        ("DISCOUNT(121, 10%, 2) + ANNUITY(10%, 2) + ANNUITY(0, 3)", 104 + 1 / 1.1),
        ("INV_LOGIT(LOGIT(0.3)) + NORM.S.DIST(NORM.S.INV(0.2), TRUE)", 0.5),
        ("row[fall ill]", 0.25),
        ('LOOKUP(steps, 19.99, "women") + LOOKUP(steps, 500, 1)', 52),
        ('LOOKUP(lines, 15, "Men") + LOOKUP(lines, -5, 1) + LOOKUP(lines, 99, 2)', 44),
        ("SURVIVAL(falling, 1e6)", math.exp(-0.5)),
        ("SURVIVAL(halved, 6)", math.exp(-0.5)),
        ("SURVIVAL(joined, 0.5) + SURVIVAL(joined, 7)", 0.9 + 0.5 * math.exp(-1)),
        ("SURVIVAL(waning, 3)", math.exp(-0.2 - 0.2)),
        ("SURVIVAL(floored, 3)", math.exp(-0.1 - 0.2)),
        ("EVENT_PROB(c_weibull, 2)", 1 - math.exp((2 / 6) ** 1.4 - (25 / 72) ** 1.4)),
    ],
)
def test_a_formula_has_the_value_that_excel_or_the_textbook_gives(formula, value):
    assert WORKINGS.value(formula).number == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("family", CURVES)
def test_each_family_is_in_flexsurvs_parameters(family):
    assert WORKINGS.by_cycle(f"c_{family}", "1") == pytest.approx(CURVES[family][1].sf(np.arange(60) / 12), rel=1e-12)


def test_twelve_months_make_a_year_for_clocks_and_tables():
    assert WORKINGS.by_cycle("INT(age)", "1").tolist() == [50 + month // 12 for month in range(60)]
    assert WORKINGS.by_cycle("time < 1", "1").sum() == 12
    assert WORKINGS.by_cycle("EVENT_PROB(floored)", "1")[23:25] == pytest.approx(
        -np.expm1(np.array([-0.05, -0.2]) / 12)
    )
    assert WORKINGS.value("age").text == "50 in cycle 1, and 54.92 in cycle 60"


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("-a^2", "Write -(a^b) or (-a)^b"),
        ("2^3^2", "Write (a^b)^c"),
        ("LOG(10)", "LN for the natural logarithm"),
        ("1,500 * a", "decimal point"),
        ("MIN(0,5; a)", "both commas and semicolons"),
        ("$100", "without a currency sign"),
        ("0 < a < 5", "AND"),
        ("cycel", "Did you mean cycle"),
        ("EXP(1, 2)", "EXP(number)"),
        ("(a + 1", "ends too soon"),
        ("steps", "LOOKUP(steps, age)"),
        ("LOOKUP(steps, 5)", "several columns"),
        ("row[Ill]", 'no "Ill" in row'),
        ("1 - rest", "Use it alone"),
        ("1 / (a - 3)", "divides by 0"),
        ("IF(SQRT(-1) > 0, 1, 2)", "SQRT cannot take -1"),
        ("MIN(1, LOOKUP(steps, -1, 1))", "steps has no value at -1"),
        ("__import__(1)", "no function"),
        ("(" * 3000 + "1" + ")" * 3000, "nested"),
        ("-" * 5000 + "1", "nested"),
        ("1+" * 5000 + "1", "characters"),
    ],
    ids=lambda each: each[:20],
)
def test_a_fault_is_explained(formula, words):
    reading = WORKINGS.value(formula)
    assert reading.number is None
    assert words in reading.text


def test_a_long_sum_is_no_deep_nesting():
    assert WORKINGS.value("+".join(["a"] * 3000)).number == 9000


def test_renaming_leaves_all_else_as_typed():
    formula = 'E5 + e5(1e5) *row[e5]+ LOOKUP(t, e5x, "e5") + e5 +'
    assert with_name_changed(formula, "e5", "new") == 'new + e5(1e5) *row[e5]+ LOOKUP(t, e5x, "e5") + new +'


ATOMS = ["a", "0", "1", "-1", "0.5", "1e308", "age", "state_time", "row[Stay]", "steps", "floored", "joined", '"Men"']
FORMULAS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from([*"+-*/^=<>", "<>"]), inner)
        | st.builds(
            lambda name, parts: f"{name}({', '.join(parts)})",
            st.sampled_from(list(FUNCTIONS)),
            st.lists(inner, max_size=3),
        )
    ),
    max_leaves=6,
)
SOUP = st.lists(st.sampled_from([*ATOMS, *FUNCTIONS, *'()[]",;+-*/^%=<>. ']), max_size=10).map("".join)


@settings(max_examples=200)
@given(FORMULAS | SOUP | st.text(max_size=12))
def test_any_text_gives_a_finite_total_or_a_problem_at_its_node(formula):
    study = with_definition(STUDY, STUDY.definition.with_node("2", rewards=(Reward("Cost", formula, "year"),)))
    problems = problems_of(study)
    assert all(each.address in ("node:1", "node:2") and each.remedy for each in problems)
    assert problems or math.isfinite(study.run_strategy("Usual care").cost)
    assert isinstance(workings(study).value(formula, "2").text, str)
