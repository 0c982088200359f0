import pytest

from sequela import load
from sequela.analyses import Uncertainty
from sequela_app.window.state.draft import Draft
from tests.window.user import words

STUDY = load("diabetes-patients").with_strategy("New drug", {"pathway.first": "own_a"})
RATIO = "own_a.chf_ratio"


@pytest.mark.parametrize(
    ("key", "typed", "value", "family", "low", "high"),
    [
        (RATIO, "0.70 (0.58 to 0.85)", 0.7, "lognormal", 0.58, 0.85),
        (RATIO, "0.70 (0.58-0.85)", 0.7, "lognormal", 0.58, 0.85),
        (RATIO, "0.70 (95% CI, 0.58\N{EN DASH}0.85)", 0.7, "lognormal", 0.58, 0.85),
        (RATIO, "0.70 (0.58 - 0.85)", 0.7, "lognormal", 0.58, 0.85),
        (RATIO, ".7[.58, .85]", 0.7, "lognormal", 0.58, 0.85),
        (RATIO, "0,70 (0,58; 0,85)", 0.7, "lognormal", 0.58, 0.85),
        ("own_a.hba1c_change", "-0.8 (-0.95--0.65)", -0.8, "normal", -0.95, -0.65),
        ("own_a.hba1c_change", "\N{MINUS SIGN}0.1% (\N{MINUS SIGN}0.3% to 0.1%)", -0.1, "normal", -0.3, 0.1),
        ("own_a.price", "$3,000 ($2,500, $3,500)", 3000, "gamma", 2500, 3500),
        ("own_a.rebate", "20% (10% to 30%)", 0.2, "beta", 0.1, 0.3),
        ("sglt2.weight_change", "-3 (-4 to -2)", -3, "normal", -4, -2),
    ],
)
def test_an_estimate_is_read_as_it_is_published(key, typed, value, family, low, high):
    expected = STUDY.with_values({key: value}).with_uncertainty(key, Uncertainty(family, low=low, high=high))
    assert Draft(STUDY).edited(None, {key: typed}) == Draft(expected)


@pytest.mark.parametrize(
    ("key", "typed", "reason"),
    [
        (RATIO, "0.70 (0.85 to 0.58)", "from below 0.70 to above it"),
        (RATIO, "0.07 (0.58 to 0.85)", "from below 0.07"),
        (RATIO, "0.70 (0.58 to 85)", "out of range"),
        (RATIO, "0.70 (90% CI 0.6 to 0.8)", "not a number"),
        (RATIO, "0.70 (0.07)", "not a number"),
        ("own_a.hba1c_change", "-0.8 (-0.95-0.65-0.1)", "not a number"),
        ("own_a.hba1c_change", "-0.8 (-0.95 -0.65)", "not a number"),
        ("settings.willingness_to_pay", "90000 (50000 to 150000)", "choice, not an estimate"),
    ],
)
def test_a_doubtful_interval_holds_the_whole_entry(key, typed, reason):
    draft = Draft(STUDY).edited(None, {key: typed})
    assert draft.study == STUDY and reason in draft.held[None, key].reasons[0]


def test_a_calibrated_input_takes_no_interval():
    study = load("gonorrhea-screening")
    key = next(each for each in study.calibrated_keys if isinstance(study.value(each), float))
    value = study.value(key)
    draft = Draft(study).edited(None, {key: f"{value:.9f} ({value * 0.99:.9f} to {value * 1.01:.9f})"})
    assert draft.study == study and "calibration" in draft.held[None, key].reasons[0]


def test_within_a_strategy_the_interval_is_its_own_and_is_shown_and_undone_with_the_value(launch):
    study = STUDY.with_values({"simulation.people": 300})
    user = launch(study)
    user.window.workbench.session.set_scope("New drug")
    row = user.enter("treatment A heart failure", "0.70 (0.58 to 0.85)")
    assert row.field.text() == "0.7" and "95% interval 0.58 to 0.85" in words(row)
    assert "Hazard ratio for heart failure" in words(row) and "Your treatment A" not in words(row)
    assert user.study.uncertainty_of(f"{RATIO}@New drug").high == 0.85 and not user.study.uncertainty_of(RATIO)
    user.press("Ctrl+Z")
    assert user.study == study and "interval" not in words(row)
