"""The shared analyses on the patient-level model, with its own rebates, eligibility and Monte Carlo error."""

import re
from dataclasses import replace

import pytest

import sequela
from sequela import InputError, analyses
from sequela.base.progress import Progress
from sequela.decision.comparing.findings import compare_studies
from sequela.decision.uncertain import uncertain_inputs

DRUG = "SGLT2 inhibitor"


@pytest.fixture(scope="module")
def study():
    example = sequela.load("diabetes-patients").with_values({"simulation.people": 1000})
    return example.without_strategy("GLP-1 receptor agonist").without_strategy("DPP-4 inhibitor")


def run(study, name, **settings):
    return analyses.run(study, name, workers=1, **settings)


def words(findings, page=0):
    return " ".join(item for item in findings.pages[page].items if isinstance(item, str))


def test_a_rebate_is_not_taken_twice(study):
    with pytest.raises(InputError, match=r"already give .* a rebate of 40%"):
        run(study.with_values({"sglt2.rebate": 0.4}), "budget", rebates={DRUG: 0.4})


def test_a_threshold_price_says_what_it_is_net_of_its_rebate(study):
    [plain] = run(study, "prices").fields["strategies"]
    [rebated] = run(study.with_values({"sglt2.rebate": 0.4}), "prices").fields["strategies"]
    net = plain["thresholds"][1]["against_comparator"]["high"]
    assert "before its rebate of 40%" in rebated["summary"]
    assert rebated["summary"].endswith(f"Net of the rebate, it is cost-effective up to ${net:,.0f}.")


def test_a_drug_that_is_generic_now_has_a_threshold_price(study):
    [brand], [generic] = (
        run(study.with_values({"sglt2.years_to_generic": years}), "prices").fields["strategies"]
        for years in ("never", 0)
    )
    assert (brand["input"], generic["input"]) == ("sglt2.price", "sglt2.generic_price")
    assert generic["thresholds"][1]["against_comparator"] == pytest.approx(
        brand["thresholds"][1]["against_comparator"], rel=1e-3
    )


def test_a_budget_counts_as_starting_only_those_who_qualify(study):
    limited = study.with_values({f"pathway.first_eligible@{DRUG}": "heart_failure"})
    findings = run(limited, "budget", population=10_000, years=1)
    [impact] = findings.fields["strategies"]
    starting = impact["years"][0]["starting"]
    assert starting == pytest.approx(impact["categories"]["treatment"][0] / study.value("sglt2.price"), rel=1e-4)
    assert f"at first only {starting / 100:.2g}% qualify for {DRUG}." in words(findings)
    assert "qualify" not in words(run(study, "budget", years=1))


def test_equity_calls_no_change_within_monte_carlo_error_a_change(study):
    findings = run(study, "equity")
    assert findings.pages[1].title == "Sex" and "within Monte Carlo error" in words(findings, 1)
    assert "widens" not in words(findings, 1) and f"{DRUG} narrows" not in words(findings, 1)


def test_the_tornado_and_the_draws_do_not_hide_the_error_of_the_people(study):
    short = study.with_values({"settings.horizon_years": 2, "simulation.people": 200})
    tied = short.with_values({"settings.willingness_to_pay": short.run().increments[DRUG].icer})
    assert "leaves that error out" in words(run(tied, "tornado"))
    assert "leaves that error out" in words(run(tied, "psa", draws=3))
    assert "leaves that error out" not in words(run(short, "psa", draws=3))


def test_two_strategies_that_are_alike_are_cautioned(study):
    (caution,) = study.with_strategy("Copy", {"pathway.first": "sglt2"}).quick_cautions
    assert f'"Copy" has the same inputs as "{DRUG}"' in caution.text


def test_people_selected_by_kidney_disease_are_cautioned(study):
    for history, count in (("kidney", 1), ("cvd_or_kidney", 1), ("cvd", 0), ("everyone", 0)):
        cautions = study.with_values({"select.history": history}).quick_cautions
        assert [each.key for each in cautions].count("risk.dialysis") == count


@pytest.mark.parametrize("change", [{"simulation.seed": 2}, {"simulation.people": 1500}])
def test_other_people_are_no_difference_between_two_studies(study, change):
    findings = compare_studies(study, study.with_values(change), Progress())
    assert "That may be chance" in words(findings, 1) and "largest contribution" not in words(findings, 1)
    assert findings.pages[0].items[-1].rows[-1][-1] == "Within Monte Carlo error"


def test_the_same_people_show_even_a_small_change_in_price(study):
    findings = compare_studies(study, study.with_values({"sglt2.price": study.value("sglt2.price") + 5}), Progress())
    assert "largest contribution" in words(findings, 1) and "chance" not in words(findings, 1)
    assert findings.pages[0].items[-1].rows[-1][-1].startswith("-$")


def test_a_threshold_is_as_sure_as_its_threshold_price(study):
    findings = run(study, "threshold", input="sglt2.price", low=0, high=10_000)
    [found] = findings.fields["thresholds"]
    error = re.search(r"is \$([\d.,]+) for", words(run(study, "prices")))[1]
    low, high = found["monte_carlo_limits"]
    assert low < found["value"] < high and (high - low) / 4 == pytest.approx(float(error.replace(",", "")), rel=0.15)
    assert "could lie anywhere from $" in words(findings)


def test_no_willingness_to_pay_is_surely_enough_for_a_gain_that_may_be_chance(study):
    rival = study.with_strategy("Usual care", {"pathway.first": "glp1", "glp1.price": 1000})
    slight = rival.with_values({"simulation.people": 200, "sglt2.death_ratio": 0.87})
    gain = slight.run().increments[DRUG]
    assert gain.effect > 0 and gain.effect_is_unclear
    findings = run(slight, "threshold", input="settings.willingness_to_pay")
    assert findings.fields["thresholds"][0]["monte_carlo_limits"][1] is None and "anywhere above $" in words(findings)


@pytest.mark.parametrize(
    "scenario",
    [
        "Generic prices in five years",
        "Hazard ratios last ten years",
        "A quarter stop after a year, and then a tenth a year",
    ],
)
def test_the_example_s_scenarios_reach_a_drug_of_your_own(study, scenario):
    mine = study.with_values({"own_a.price": 4000, "own_a.death_ratio": 0.8, "simulation.people": 200})
    mine = mine.with_strategy("Mine", {"pathway.first": "own_a"}).with_values({"settings.horizon_years": 15})
    mine = replace(mine, scenarios={scenario: mine.scenarios[scenario]})
    findings = run(mine, "scenarios")
    base, changed = (each["strategies"][-1] for each in findings.fields["scenarios"])
    assert changed["name"] == "Mine" and changed["cost"] != base["cost"]
    assert "unused" not in words(findings) + " ".join(each.text for each in mine.with_scenario(scenario).quick_cautions)
    assert "Tirzepatide" not in str(findings.pages[1].items[0].rows)
    assert "unused" in mine.with_values({"tirzepatide.ratio_years": 7}).quick_cautions[0].text


def test_a_rule_of_eligibility_is_not_asked_for_its_interval(study):
    limited = study.with_values({f"pathway.first_lowest_bmi@{DRUG}": 35, "sglt2.other_cost": 100})
    caution = uncertain_inputs(limited).caution()
    assert "other yearly costs" in caution and "body mass index" not in caution


def test_a_list_price_is_cautioned_until_it_has_a_rebate(study):
    listed = study.with_strategy("New", {"pathway.first": "tirzepatide"})
    assert "list price" in listed.quick_cautions[0].text
    assert "list price" not in str(listed.with_values({"tirzepatide.rebate": 0.5}).quick_cautions)


def test_a_scenario_s_cell_is_named_in_words(study):
    assert (
        study.inputs.described("program.shares[egfr_30_history]")[1]
        == "The program's shares (History of eGFR below 30)"
    )
