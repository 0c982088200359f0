from sequela import load
from tests.window.user import words


def test_a_first_answer_is_shown_as_one_and_then_sharpens(launch):
    user = launch(load("diabetes-patients").with_values({"simulation.people": 6000, "settings.horizon_years": 10}))
    panel, seen = user.results, []

    def look():
        seen.append(
            (panel.shown.study.value("simulation.people"), "First answer" in words(panel), panel.pin.isEnabled())
        )

    panel.live.changed.connect(look)
    user.enter("sglt2.price", "1500")
    assert list(dict.fromkeys(seen)) == [(6000, False, True), (4096, True, False)]
    assert seen[-1] == (6000, False, True)
    user.sees_results_of(user.study)
    assert user.table("Monte Carlo error (one standard error)")[1][0] == "SGLT2 inhibitor"
