import numpy as np
import pytest

from sequela import InputError
from sequela.models.diabetes.patients.names import TREATMENTS, entered_ratios
from sequela.results.caution import Rank

DRUG, USUAL = "SGLT2 inhibitor", "Usual care"


def with_own(study, **fields):
    changes = {f"own_a.{name}": each for name, each in fields.items()}
    return study.with_values(changes).with_strategy(DRUG, {"pathway.first": "own_a"})


def trial_ratios(results, years=4):
    return {row.endpoint.key: row.ratio for row in results.trial.rows(years)}


def change_in(results, factor):
    own, base = (results.outcomes[name].traces["risk_factors"][factor] for name in (DRUG, USUAL))
    return own - base


def taking(results, treatment, strategy=DRUG):
    return results.outcomes[strategy].traces["treatments"][treatment]


@pytest.mark.parametrize("equations", ["cdc_rti_2023", "ukpds_om2"])
@pytest.mark.parametrize("treatment", ["sglt2", "tirzepatide", "insulin"])
def test_a_simulated_trial_shows_the_ratios_that_were_entered(study, treatment, equations):
    changed = study.with_values({"equations.set": equations, "simulation.people": 20_000, "settings.horizon_years": 4})
    changed = changed.with_values({f"{treatment}.kidney_limit": "none"})
    changed = changed.with_strategy(DRUG, {"pathway.first": treatment})
    shown, entered = trial_ratios(changed.run()), entered_ratios(changed.values, treatment)
    assert {name: shown[name] for name in entered} == pytest.approx(entered, rel=0.015)


def test_a_ratio_takes_the_place_of_the_risk_factors_for_its_own_outcome_only(study):
    lowered = with_own(study, hba1c_change=-2, sbp_change=-15)
    alone, entered = trial_ratios(lowered.run()), trial_ratios(lowered.with_values({"own_a.stroke_ratio": 1}).run())
    assert alone["stroke"] < 0.65
    assert entered["stroke"] == pytest.approx(1, abs=0.002)
    assert entered["mi"] == pytest.approx(alone["mi"], abs=0.01)


def test_a_contraindication_does_not_strengthen_a_treatment_for_those_who_take_it(study):
    drug = with_own(study.with_values({"select.lowest_age": 65, "settings.horizon_years": 1}), death_ratio=0.85)
    ratios = [
        drug.with_values({"own_a.kidney_limit": limit}).run().trial.rows(1)[0].ratio for limit in ("none", "egfr_60")
    ]
    assert ratios[0] == pytest.approx(0.85, abs=0.01)
    assert ratios[1] > 0.89


def test_a_harmful_drug_that_wins_by_modeled_deaths_gets_a_grave_caution(study):
    drug = with_own(study, price=100, hba1c_change=-0.8, chf_ratio=1.4, mi_ratio=1.3, weight_change=3)
    (caution,) = drug.quick_cautions
    assert (caution.key, caution.rank) == ("own_a.death_ratio", Rank.ANSWER)
    assert drug.run().best == (DRUG,)
    gain, corrected = (each.run().increments[DRUG] for each in (drug, drug.with_values(caution.correction.changes)))
    assert gain.effect > 0.1 and abs(corrected.effect) < 0.02


def test_drugs_of_one_route_are_cautioned_only_if_taken_together(study):
    both = study.with_strategy(DRUG, {"pathway.first": "glp1", "pathway.second": "semaglutide"})
    (caution,) = both.quick_cautions
    mended = both.with_values(caution.correction.changes)
    assert caution.rank is Rank.ANSWER and not mended.quick_cautions
    assert not taking(mended.run(), "glp1").any()
    assert not study.with_strategy(DRUG, {"pathway.first": "glp1", "pathway.second": "sglt2"}).quick_cautions


def test_a_treatment_that_is_part_of_usual_care_is_cautioned(study):
    (caution,) = study.with_strategy(DRUG, {"pathway.first": "statin"}).quick_cautions
    assert "already take" in caution.text


def test_a_treatment_that_does_nothing_changes_nothing_but_its_cost(study):
    results = with_own(study, price=1000, rebate=0.25).run()
    gain, outcome = results.increments[DRUG], results.outcomes[DRUG]
    assert (gain.effect, gain.effect_error) == (0, 0)
    assert gain.cost == pytest.approx(750 * outcome.cost_discount @ outcome.effects["life_years"], rel=1e-5)


def test_harm_stays_harm(study):
    assert with_own(study, chf_ratio=1.5).run().increments[DRUG].effect < 0
    assert with_own(study, hba1c_change=1).run().increments[DRUG].effect < 0


def test_changes_last_or_fade_as_entered(study):
    lasting = with_own(study, sbp_change=-5, death_ratio=1)
    assert change_in(lasting.run(), "sbp")[:10] == pytest.approx([-5] * 10, abs=0.05)
    fading = lasting.with_values({"own_a.full_years": 2, "own_a.fade_years": 4})
    assert change_in(fading.run(), "sbp")[:8] == pytest.approx([-5, -5, -4.375, -3.125, -1.875, -0.625, 0, 0], abs=0.05)


def test_no_treatment_takes_hba1c_below_the_floor(study):
    results = with_own(study, hba1c_change=-6).with_values({"select.lowest_hba1c": 6, "select.highest_hba1c": 8}).run()
    assert results.outcomes[DRUG].traces["risk_factors"]["hba1c"][:10] == pytest.approx([5.5] * 10, abs=1e-4)


def test_lowering_hba1c_prevents_hypoglycemia_only_in_the_program(study):
    lowered = with_own(study, hba1c_change=-1.5)
    assert trial_ratios(lowered.run(), 1)["hypoglycemia_medical"] == pytest.approx(1, abs=0.002)
    faulty = lowered.with_values({"repairs.hypoglycemia_and_hba1c": False})
    assert trial_ratios(faulty.run(), 1)["hypoglycemia_medical"] < 0.9


def test_people_stop_at_the_rates_entered_and_the_next_step_takes_them(study):
    changed = with_own(study, stop_first_year=0.3, stop_later=0.1, most_years=4)
    results = changed.with_values({"pathway.second": "dpp4", "pathway.second_start": "after_stopping"}).run()
    assert taking(results, "own_a")[:5] == pytest.approx([1, 0.7, 0.63, 0.567, 0], abs=0.02)
    assert (taking(results, "own_a") + taking(results, "dpp4"))[:20] == pytest.approx([1] * 20)


def test_a_drug_that_lowers_hba1c_puts_off_insulin(study):
    results = study.with_scenario("Insulin when HbA1c reaches 7.5%").run()
    with_drug, without = taking(results, "insulin"), taking(results, "insulin", USUAL)
    assert with_drug[0] < 0.01 < 0.2 < without[0]
    assert (with_drug[:20] < without[:20]).all()


def test_people_become_eligible_as_their_history_grows(study):
    results = study.with_values(
        {"pathway.first_eligible@SGLT2 inhibitor": "heart_failure", "sglt2.kidney_limit": "none"}
    ).run()
    assert taking(results, "sglt2") == pytest.approx(results.outcomes[DRUG].traces["prevalence"]["chf"])


def test_the_generic_price_is_paid_from_its_year(study):
    outcome = study.with_values({"sglt2.years_to_generic": 3, "sglt2.rebate": 0.5}).run().outcomes[DRUG]
    paid = outcome.costs["treatment"] / (outcome.effects["life_years"] * outcome.traces["treatments"]["sglt2"])
    assert paid[:5] == pytest.approx([study.value("sglt2.price") / 2] * 3 + [360] * 2, rel=1e-5)


def test_saving_lives_saves_productivity_until_retirement(study):
    societal = study.with_scenario("Societal perspective")
    lost = societal.run().costs["productivity"]
    assert 0 < lost[DRUG] < lost[USUAL]
    assert not societal.with_values({"select.lowest_age": 65}).run().costs["productivity"].any()


@pytest.mark.parametrize(
    ("selection", "key"),
    [({"select.highest_egfr": 45}, "risk.dialysis"), ({"select.history": "heart_failure"}, "risk.chf")],
)
def test_people_unlike_those_of_the_equations_are_cautioned(study, selection, key):
    assert [each.key for each in study.with_values(selection).quick_cautions] == [key]


def test_a_treatment_cannot_be_in_two_steps(study):
    with pytest.raises(InputError, match="SGLT2 inhibitor is in an earlier step too"):
        study.with_values({"pathway.second": "sglt2"})


def test_a_treatment_of_ones_own_is_cautioned_until_it_is_whole(study):
    changed = with_own(study, hba1c_change=0.8, mi_ratio=0.8)
    assert {"own_a.price", "own_a.hba1c_change", "own_a.death_ratio"} <= {each.key for each in changed.quick_cautions}
    assert not changed.with_values(
        {"own_a.price": 900, "own_a.hba1c_change": -0.8, "own_a.death_ratio": 1}
    ).quick_cautions


def test_nothing_recalled_is_marked_published(study):
    recalled = [each for each in study.inputs.values() if "recalled" in each.source.lower()]
    assert {each.key.partition(".")[0] for each in recalled} > {"sglt2", "insulin"}
    assert {each.status for each in recalled} == {"assumed"}


@pytest.mark.parametrize("treatment", [each.key for each in TREATMENTS if not each.key.startswith("own")])
def test_every_treatment_of_the_library_runs_and_is_paid_for(study, treatment):
    outcome = study.with_strategy(DRUG, {"pathway.first": treatment}).run_strategy(DRUG)
    assert np.isfinite(list(outcome.totals.values())).all()
    assert outcome.costs["treatment"][0] > 0.9 * study.value(f"{treatment}.price")
