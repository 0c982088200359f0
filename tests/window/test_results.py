import pytest
from PySide6.QtWidgets import QApplication

from sequela import load
from sequela.results.findings import Column, DataTable, dollars
from sequela_app.window.results.pinning import beside_pinned
from tests.window.user import named

EXAMPLE = load("diabetes-2017")


def series(user, position=0):
    figures = [item for item in user.results.view.items if hasattr(item, "series")]
    return {each.label: each for each in figures[position].series}


def test_every_page_shows_the_librarys_numbers(user):
    results, tabs = EXAMPLE.run(), user.results.tabs
    gain = results.incremental.loc["Statin"]
    assert user.table("Against Standard care")[2][:4] == [
        "Statin",
        dollars(gain.incremental_cost),
        f"{gain.incremental_qalys:.4f}",
        dollars(gain.icer),
    ]
    plane = series(user)
    assert (plane["Statin"].x[0], plane["Statin"].values[0]) == (gain.incremental_qalys, gain.incremental_cost)
    efficient = results.frontier.query("status == 'frontier'").index
    assert list(plane["Frontier"].values) == list(results.incremental.incremental_cost[efficient])

    user.click_tab(tabs, "Over time")
    assert series(user)["Statin"].values == pytest.approx(100 * results.occupancy.alive["Statin"])
    user.click_tab(tabs, "Costs")
    assert user.table("Costs by category")[-1][1:] == [dollars(cost) for cost in results.summary.cost]
    user.click_tab(tabs, "Events")
    user.results.choice.setFocus()
    user.press("Down")
    assert series(user)["Statin"].values[0] == pytest.approx(100 * results.deaths.chd["Statin"].iloc[-1])
    user.press("Down")
    assert series(user)["Statin"].values[0] == pytest.approx(results.outcomes["Statin"].traces["events"]["mi"][-1])

    user.click_tab(tabs, "Subgroups")
    user.results.choice.setFocus()
    user.press("Down")
    women = EXAMPLE.with_values({"cohorts.sex": "female"}).run().incremental.loc["Statin"]
    row = next(row for row in user.table("Per person in each group") if row[:2] == ["Female", "Statin"])
    assert row[4:] == [dollars(women.incremental_cost), f"{women.incremental_qalys:.4f}", dollars(women.icer)]

    user.enter("population size", "2,500")
    user.click_tab(tabs, "Population")
    assert user.table("Against Standard care")[2][1] == dollars(2500 * gain.incremental_cost)


def test_a_pinned_result_shows_what_later_edits_did(user):
    user.click("Pin")
    user.enter("discount rate for costs", "5%")
    before, after = EXAMPLE.run().summary.cost, user.study.run().summary.cost
    assert [row[1] for row in user.table("Change since pinning: Totals")] == [dollars(x) for x in after - before]
    assert series(user)["Statin (pinned)"].values[0] == before["Statin"] - before["Standard care"]
    user.click("Unpin")
    assert "Statin (pinned)" not in series(user)


def test_strategies_with_their_own_cohorts_and_horizons_or_all_alone(launch):
    odd = EXAMPLE.with_strategy("=1+1", {"cohorts.age": "85-94", "settings.horizon_years": 3})
    user = launch(odd)
    user.pick(named(user.results, "Table options").menu(), "Copy table")
    assert "\n'=1+1\t" in QApplication.clipboard().text()
    user.click("Pin")
    alone = odd
    for name in odd.strategy_names[:-1]:
        alone = alone.without_strategy(name)
    for study in (odd, alone):
        user.window.workbench.apply(study, "step")
        user.wait()
        for position in range(user.results.tabs.count()):
            user.click_tab(user.results.tabs, user.results.tabs.tabText(position))
            assert user.results.view.items


def test_subgroups_open_on_a_split_that_has_several_groups(launch):
    user = launch(EXAMPLE.with_values({"cohorts.age": "55-64"}))
    user.click_tab(user.results.tabs, "Subgroups")
    assert {row[0] for row in user.table("Per person in each group")} == {"Male", "Female"}


def test_a_table_of_words_is_not_repeated_as_its_own_change():
    columns = [Column("name", "Scenario", "text"), Column("changes", "Changes", "text")]
    now, pinned = (DataTable("scenarios", "Scenarios", columns, [["Mine", text]]) for text in ("-10%", "none"))
    assert beside_pinned([now], [pinned]) == [now]
