from sequela import load
from tests.models.diabetes.patients.test_people import CLINIC
from tests.window.analyses.test_pages import fill, go
from tests.window.previews import opened_preview
from tests.window.user import words


def test_a_first_answer_is_shown_as_one_and_then_sharpens(launch):
    user = launch(load("diabetes-patients").with_values({"simulation.people": 6000, "settings.horizon_years": 10}))
    panel, seen = user.results, []

    def look():
        seen.append(
            (panel.shown.study.value("simulation.people"), "Preliminary" in words(panel), panel.pin.isEnabled())
        )

    panel.live.changed.connect(look)
    user.enter("sglt2.price", "1500")
    assert list(dict.fromkeys(seen)) == [(6000, False, True), (4096, True, False)]
    assert seen[-1] == (6000, False, True)
    user.sees_results_of(user.study)
    assert user.table("Monte Carlo error (one standard error)")[1][0] == "SGLT2 inhibitor"


def test_ones_own_people_are_read_shown_and_simulated(launch, tmp_path):
    user = launch(load("diabetes-patients").with_values({"simulation.people": 300}))
    (tmp_path / "clinic.csv").write_text(CLINIC, encoding="utf-8")
    user.click_tab(user.window.view.tabs, "Use your own people")
    user.will_choose(tmp_path / "clinic.csv")
    user.click("Choose a file")
    user.wait()
    user.click("Use this file", opened_preview(user))
    user.wait()
    assert "the 3 rows of your file" in words(user.window.view.page)
    user.click_tab(user.window.view.tabs, "Inputs and results")
    assert user.study.value("people.source") == "file"
    user.sees_results_of(user.study)


def test_a_drug_s_price_is_picked_before_its_other_costs(launch):
    user = launch(load("diabetes-patients").with_values({"simulation.people": 100, "settings.horizon_years": 2}))
    go(user, "Sensitivity", "One-way")
    fill(user, "Input", "sglt2 price")
    assert user.study.analysis("one-way")["input"] == "sglt2.price"
