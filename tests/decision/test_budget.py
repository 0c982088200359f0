import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.decision.budget.projection import Course, Group, spending
from tests.decision.toy import toy_study

SURVIVAL = np.array([0.9, 0.45, 0.225])
USUAL, CHANGE = Course(np.array([[10.0], [9], [4.5]]), SURVIVAL), Course(np.array([[100.0], [9], [4.5]]), 0 * SURVIVAL)


def projected(joining, shares, covered=(1, 1, 1, 1)):
    groups = [Group(np.array(covered, float), USUAL, np.array([1, *SURVIVAL]), lambda name, delay: CHANGE)]
    without, new = (spending(groups, np.array(joining, float), mix) for mix in ({}, {"Drug": np.array(shares, float)}))
    return without, new, new.yearly - without.yearly


def budget(study, **settings):
    return analyses.run(study, "budget", **settings).fields["strategies"]


def yearly(strategy, field="impact"):
    return [year[field] for year in strategy["years"]]


def words(study, **settings):
    return " ".join(item for item in analyses.run(study, "budget", **settings).pages[0].items if isinstance(item, str))


def test_those_who_join_later_start_at_the_models_first_year():
    without, new, added = projected([100, 100, 100], [1, 1, 1])
    assert new.remaining == pytest.approx([90, 135, 157.5])
    assert without.yearly == pytest.approx([1000, 1900, 2350])
    assert added == pytest.approx([10_000, 10_900, 11_350])


def test_when_uptake_rises_survivors_switch_and_pay_the_starting_cost():
    _, new, added = projected([100, 0, 0], [0.2, 0.5, 0.5])
    assert new.starting["Drug"] == pytest.approx([20, 27, 0])
    assert added == pytest.approx([2000, 20 * 9 + 2700, 20 * 4.5 + 27 * 9])


def test_those_who_leave_neither_start_nor_cost_and_those_who_stop_cost_no_more():
    _, new, added = projected([100, 0, 0], [0.2, 0.5, 0.25], covered=[1, 0.8, 0.64, 0.512])
    assert new.starting["Drug"] == pytest.approx([20, 21.6, 0])
    assert added == pytest.approx([2000, 16 * 9 + 2160, (12.8 * 4.5 + 21.6 * 0.8 * 9) / 2])


def test_a_payers_budget_by_hand():
    study = toy_study().with_strategy("Dear", {"treated": True, "price": 2000})
    [mix] = budget(
        study,
        years=2,
        members=10_000,
        leaving="10%",
        current_mix="drug=30%",
        new_mix={"Drug": "30%, 20%", "Dear": [0.1, 0.3]},
        rebates={"Dear": 0.25},
        coinsurance=0.1,
        payer_share=0.5,
    )
    drug, dear = 500 * 0.9, 2000 * 0.65
    expected = [0.5 * 100 * dear, 0.5 * 900 * (0.3 * dear - 0.1 * drug)]
    assert yearly(mix) == pytest.approx(expected)
    assert yearly(mix, "cost_without") == pytest.approx([each * (200 + 0.3 * drug) for each in (500, 450)])
    assert mix["categories"]["rebates"] == pytest.approx([-0.5 * 100 * 500, -0.5 * 270 * 500])
    assert mix["pmpm"] == pytest.approx(sum(expected) / 240_000) and mix["offsets"] == 0
    assert mix["mix"]["Usual"] == pytest.approx([0.6, 0.5])


def test_uptake_is_won_from_the_current_mix_in_proportion():
    study = toy_study().with_strategy("Dear", {"treated": True, "price": 2000})
    drug, dear = budget(study, years=1, current_mix={"Drug": 0.4}, uptake=0.5)
    assert drug["total"] == pytest.approx(100 * 500) and yearly(drug, "starting") == pytest.approx([100])
    assert dear["total"] == pytest.approx(500 * 2000 - 200 * 500)


def test_it_is_the_models_undiscounted_costs_even_past_the_studys_horizon():
    study = sequela.load("diabetes-current")
    [drug] = budget(study.with_values({"settings.horizon_years": 2}), years=10, uptake="50%")
    results = study.run()
    expected = 50_000 * (results.yearly["cost"]["New drug"] - results.yearly["cost"]["Standard care"])[:10]
    assert yearly(drug) == pytest.approx(expected.tolist())
    assert yearly(drug, "alive_without")[0] == pytest.approx(100_000 * results.occupancy["alive"]["Standard care", 1])
    totals = [sum(each) for each in drug["categories"].values()]
    assert sum(totals) == pytest.approx(drug["total"])
    assert drug["offsets"] == pytest.approx(-sum(each for each in totals if each < 0)) and drug["offsets"] > 0


def test_a_rebate_is_a_lower_price_and_leaves_the_starting_cost_alone():
    study = sequela.load("diabetes-current").with_values({"generic.annual_cost": 1200, "generic.starting_cost": 300})
    with pytest.raises(InputError, match="no price of its own"):
        budget(study, rebates="Standard care=25%")
    [rebated], [cheaper] = (
        budget(study, rebates="New drug=25%"),
        budget(study.with_values({"generic.annual_cost": 900})),
    )
    assert yearly(rebated) == pytest.approx(yearly(cheaper))


def test_coinsurance_reaches_both_parts_of_a_combination():
    study = sequela.load("own-markov")
    cheaper = study.with_values({key: 0.8 * study.values[key] for key in ("c_a", "c_b")})
    totals = [each["total"] for each in budget(study, coinsurance=0.2)]
    assert totals == pytest.approx([each["total"] for each in budget(cheaper)])


def test_only_those_who_still_have_prediabetes_start_prevention():
    study = sequela.load("diabetes-prevention")
    still = 100_000 * study.run().occupancy["prediabetes"]["Placebo", 4]
    assert still < 65_000
    assert yearly(budget(study, uptake="0,0,0,0,1")[1], "starting") == pytest.approx([0, 0, 0, 0, still])


def test_nobody_starts_a_drug_outside_its_ages():
    study = sequela.load("diabetes-current").with_values({"cohorts.start_age": 63})
    [too_late] = budget(study.with_values({"generic.oldest_age": 64}), uptake="0,0.5,1")
    assert [each > 0 for each in yearly(too_late, "starting")] == [False, True, False, False, False]
    [half] = budget(study, uptake="0,0.5")
    assert yearly(too_late) == pytest.approx(yearly(half))
    [grown_into] = budget(study.with_values({"generic.youngest_age": 65}), uptake="0,0,1")
    assert yearly(grown_into) == pytest.approx(yearly(budget(study, uptake="0,0,1")[0]))


def test_people_age_out_a_tenth_of_an_age_group_each_year():
    study = sequela.load("diabetes-current")
    [staying] = budget(study.with_values({"cohorts.age": ["55-64"]}))
    [aging] = budget(study.with_values({"cohorts.age": ["55-64", "75-84"]}), age_limit=65)
    assert yearly(aging) == pytest.approx(np.multiply(yearly(staying), [1, 0.9, 0.8, 0.7, 0.6]))
    assert yearly(budget(study, age_limit=120)[0]) == pytest.approx(yearly(budget(study)[0]))
    with pytest.raises(InputError, match="everyone in the study is 20 or older"):
        budget(study, age_limit=20)


def test_simulated_people_age_out_and_their_lost_earnings_are_no_payers():
    study = sequela.load("diabetes-patients").with_values({"simulation.people": 2000, "select.lowest_age": 60})
    drug, young = "SGLT2 inhibitor", study.with_values({"select.highest_age": 64})
    [aging], [staying] = (budget(each, new_mix={drug: 1}, age_limit=age) for each, age in ((young, 65), (young, None)))
    assert np.divide(yearly(aging), yearly(staying)) == pytest.approx([1, 0.8, 0.6, 0.4, 0.2], abs=0.08)
    assert '("SGLT2 inhibitor: price")' in words(study, rebates={drug: 0.2}, years=1)
    societal = young.with_scenario("Societal perspective")
    assert budget(societal, new_mix={drug: 1}) == [staying] and "Lost productivity" in words(societal, years=1)
    [late] = budget(young.with_values({"pathway.first_highest_age": 63}), new_mix={drug: "0, 0, 0, 0, 1"})
    assert late["total"] == 0 == sum(yearly(late, "starting"))


def test_in_a_users_own_model_only_those_still_in_the_starting_states_start_later():
    study = sequela.load("own-survival")
    free = study.run().occupancy["progression_free"][study.comparator, 1]
    assert yearly(budget(study, uptake="0, 1")[0], "starting")[:2] == pytest.approx([0, 100_000 * free])
    [rebated] = budget(study, rebates={"New treatment": 0.2})
    price = "c_drug_new"
    assert rebated["total"] == pytest.approx(budget(study.with_values({price: 0.8 * study.values[price]}))[0]["total"])
    [tree] = budget(sequela.load("own-tree"), years=3, population=0, entrants=100, uptake="0.2, 0.5")
    assert yearly(tree, "starting") == pytest.approx([20, 50, 50])
    assert yearly(tree) == pytest.approx(np.array([1, 2.5, 2.5]) * yearly(tree)[0])


def test_year_one_is_named_and_a_model_with_a_calendar_is_run_from_it():
    study = sequela.load("gonorrhea-screening")
    assert "Year 1 is 2000" in words(study)
    later = budget(study, first_year=2016)
    assert later == budget(study.with_values({"settings.start_year": 2016}))
    assert yearly(later[0], "calendar_year") == [2016, 2017, 2018, 2019, 2020]
    assert later[0]["total"] != pytest.approx(budget(study)[0]["total"])


def test_nobody_outlives_the_model():
    last = budget(sequela.load("diabetes-current").with_values({"cohorts.start_age": 92}))[0]["years"][-1]
    assert last["impact"] == last["alive_with"] == 0


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"uptake": 0.5, "new_mix": "Drug=20%"}, "uptake by year is not used"),
        ({"uptake": 0.1, "current_mix": "Drug=20%"}, "takes people off it"),
        ({"uptake": "0.1, 0.2, 0.3"}, "after year 2 are not used"),
    ],
)
def test_a_setting_that_may_not_do_what_was_meant_is_said(settings, said):
    assert said in words(toy_study(), years=2, **settings)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"years": 11}, "out of range"),
        ({"years": 3}, "only 2 years"),
        ({"uptake": "0.5, 0.2"}, "falls"),
        ({"uptake": 20}, "20%"),
        ({"members": 10}, "fewer than the 1,000"),
        ({"age_limit": 65}, "does not follow people by age"),
        ({"current_mix": "Drog=5%"}, "Did you mean Drug"),
        ({"current_mix": "5%"}, "needs a strategy"),
        ({"current_mix": {"Drug": 0.5, "Usual": 0.4}}, "add up to 90%"),
        ({"rebates": "Usual=5%"}, "no price of its own"),
        ({"rebates": "Drug=60%", "coinsurance": 0.5}, "more than the price"),
    ],
)
def test_bad_settings_are_refused(settings, said):
    with pytest.raises(InputError, match=said):
        analyses.run(toy_study(), "budget", **settings)
