import pytest

from sequela import load

SURGERY = load("diabetes-current").with_strategy("Bypass", {"surgery.procedure": "bypass"})


def about(study, key):
    return [each for each in study.quick_cautions if each.key == key]


def inflation(first, second):
    index = SURGERY.value("costs.price_index").by_key()
    return float(index[str(second)] / index[str(first)])


@pytest.mark.parametrize("owner", ["", "@Bypass"])
def test_today_s_price_over_an_old_default_is_not_inflated_unnoticed(owner):
    typed = SURGERY.with_values({f"bypass.cost[0]{owner}": 32_000})
    [caution] = about(typed, "bypass.cost")
    assert f"in 2005 dollars, and so is raised by {inflation(2005, 2025) - 1:.0%}" in caution.text
    mended = typed.with_values(caution.correction.changes)
    assert mended.value("bypass.cost.price_year", "Bypass") == 2025 and not about(mended, "bypass.cost")
    expected = [32_000, 3207 * inflation(2005, 2025)]
    assert mended.value("bypass.cost", "Bypass").array[:2] == pytest.approx(expected, abs=0.01)


def test_a_new_year_does_not_pass_for_a_conversion_of_the_other_cells():
    typed = SURGERY.with_values({"bypass.cost[0]": 32_000, "bypass.cost.price_year": 2024})
    [caution] = about(typed, "bypass.cost")
    assert "still has 4 of its values from 2005" in caution.text
    mended = typed.with_values(caution.correction.changes)
    assert mended.value("bypass.cost").array[-1] == pytest.approx(330 * inflation(2005, 2024), abs=0.01)
    assert not about(mended, "bypass.cost")


@pytest.mark.parametrize(
    "changes",
    [
        {"generic.annual_cost": 3000},
        {"costs.death": 20_000, "costs.death.price_year": 2010},
        {"costs.death": 0},
        {"bypass.cost.price_year": 2015},
    ],
)
def test_a_recent_year_a_chosen_one_and_no_cost_are_not_doubted(changes):
    assert "dollars" not in " ".join(each.text for each in SURGERY.with_values(changes).quick_cautions)
