import pytest

import sequela
from sequela import analyses


def drug(price, ratio):
    return {"generic.given": True, "generic.annual_cost": price, "generic.first_chd_ratio": ratio}


@pytest.fixture(scope="module")
def study():
    study = sequela.load("diabetes-current").with_values({"cohorts.age": "55-64"}).without_strategy("New drug")
    study = study.with_strategy("A", drug(2000, 0.7)).with_strategy("B", drug(2000, 0.85))
    return study.with_strategy("Harm", drug(50, 3)).with_strategy("Statin", {"cholesterol.statin": True})


@pytest.fixture(scope="module")
def findings(study):
    return analyses.run(study, "prices", wtp="$50,000, 150000", workers=1)


def test_at_its_threshold_a_treatment_ties_with_its_rival(study, findings):
    assert findings.fields["willingness_to_pay"] == [50_000, 100_000, 150_000]
    for at in findings.fields["strategies"][0]["thresholds"]:
        at_level = study.with_values({"settings.willingness_to_pay": at["willingness_to_pay"]})
        alone, of_all = (
            at_level.with_strategy("A", drug(at[rivals]["high"], 0.7)).run()
            for rivals in ("against_comparator", "best_of_all")
        )
        assert alone.increments["A"].icer == pytest.approx(at["willingness_to_pay"], rel=1e-8)
        benefits = of_all.summary["net_monetary_benefit"]
        assert benefits["A"] == pytest.approx(benefits.drop("A").max(), rel=1e-10)


def test_a_table_of_prices_is_scaled_and_a_harmful_treatment_has_no_price(study, findings):
    *_, harm, statin = findings.fields["strategies"]
    assert harm["thresholds"][1]["against_comparator"] is None
    assert "is not cost-effective against Standard care at any price" in harm["summary"]
    searched = analyses.run(study, "threshold", input="costs.statin", workers=1).fields["thresholds"]
    (expected,) = [each["value"] for each in searched if (each["below"], each["above"]) == ("Statin", study.comparator)]
    assert statin["thresholds"][1]["against_comparator"]["high"] == pytest.approx(expected, rel=1e-7)


def test_a_users_own_model_has_its_price_found_in_its_currency():
    table = analyses.run(sequela.load("own-tree"), "prices", workers=1).frames()["price_summary"]
    assert table.iloc[0].tolist()[1:3] == ["Price of a dose of sumatriptan", "C$16.10"]
    assert table.iloc[0, 3].startswith("Up to C$")


def test_another_input_can_be_named_as_the_price(study):
    found = analyses.run(study, "prices", prices=["generic.starting_cost"], workers=1).fields["strategies"]
    assert [each["input"] for each in found] == [*["generic.starting_cost"] * 3, "costs.statin"]
