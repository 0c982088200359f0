import pytest

import sequela
from sequela.study.conclusion import basis, conclusion

STUDY = sequela.load("diabetes-2017")


@pytest.fixture(scope="module")
def results():
    return STUDY.run()


def test_the_tables_agree_with_each_other(results):
    summary, yearly = results.summary, results.yearly
    assert list(summary.index) == list(STUDY.strategy_names)
    for name, totals in summary.iterrows():
        years, groups = yearly.loc[name], results.subgroups("race").loc[name]
        assert results.costs.loc[name].sum() == pytest.approx(totals["cost"])
        assert years["cost"] @ years["cost_discount"] == pytest.approx(totals["cost"])
        assert years["qalys"] @ years["qaly_discount"] == pytest.approx(totals["qalys"])
        assert groups["share"] @ groups["qalys"] == pytest.approx(totals["qalys"])
        assert results.occupancy.loc[name, "alive"].sum() == pytest.approx(totals["life_years"])
        assert results.deaths.loc[name].iloc[-1].sum() == pytest.approx(1)
        assert totals["net_monetary_benefit"] == pytest.approx(100_000 * totals["qalys"] - totals["cost"])


def test_a_row_of_the_cohorts_is_that_cohort_run_alone(results):
    cohort = {"sex": "female", "race": "asian", "hypertension": "no", "high_cholesterol": "yes", "smoker": "no"}
    alone = STUDY.with_values({"cohorts.age": "45-54", **{f"cohorts.{axis}": key for axis, key in cohort.items()}})
    by_cohort = results.cohorts.set_index(["strategy", "age_group", *cohort])
    assert len(by_cohort) == 5 * 560
    ours = by_cohort.loc[("Statin", "45-54", *cohort.values()), "cost"]
    assert ours == pytest.approx(alone.run().summary.loc["Statin", "cost"])


def test_the_increments_and_the_frontier(results):
    assert results.incremental.loc["Intensive glycemic control", "icer"] == pytest.approx(388_511, abs=1)
    assert results.frontier["status"].to_dict() == {
        "Standard care": "frontier",
        "Smoking cessation": "extendedly dominated",
        "Intensive hypertension control": "frontier",
        "Statin": "dominated",
        "Intensive glycemic control": "dominated",
    }


def test_the_conclusion_follows_the_willingness_to_pay(results):
    assert "Intensive hypertension control is the best choice" in conclusion(results)
    assert "Standard care is the best choice" in conclusion(STUDY.with_values({"settings.willingness_to_pay": 0}).run())
    twins = STUDY.with_strategy("Twin", {"hypertension.control": "intensive"})
    assert "Intensive hypertension control and Twin tie" in conclusion(twins.run())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"settings.horizon_years": 5}, "over 5 years, in 2016 dollars. Costs and QALYs are discounted at 3% a year."),
        ({"settings.horizon_years": 6}, "over a lifetime"),
        ({"settings.discount_costs": 0}, "Costs are discounted at 0% and QALYs at 3% a year."),
        ({"settings.discount_costs": 0, "settings.discount_outcomes": 0}, "Nothing is discounted."),
    ],
)
def test_the_basis_says_what_the_figures_cover(changes, words):
    assert words in basis(STUDY.with_values({"cohorts.age": "85-94", **changes}).run())
