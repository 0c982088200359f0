from sequela import load
from tests.window.user import named, words


def test_a_mix_is_typed_by_strategy_and_follows_a_renaming(launch):
    user = launch(load("diabetes-current"))
    user.click_tab(user.window.view.tabs, "Budget impact")
    for name, text in {
        "New mix by year: New drug": "10%, 25%",
        "Rebates: New drug": "23.1%",
        "Plan members": "1e6",
    }.items():
        named(user.window, name).setFocus()
        user.write(text)
        user.press("Return")
    user.window.workbench.apply(user.study.with_strategy_renamed("New drug", "Pill"), "renaming")
    user.wait()
    saved = user.study.analysis("budget")
    assert saved["new_mix"] == {"Pill": [0.1, 0.25]} and saved["rebates"] == {"Pill": 0.231}
    assert named(user.window, "New mix by year: Pill").text() == "10%, 25%"
    user.click("Run")
    user.wait()
    assert "per member per month" in words(user.window) and "23.1% off the price of Pill" in words(user.window)
