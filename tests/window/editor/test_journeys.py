"""Published models, built from nothing by clicks and keys."""

import math

import pytest

from sequela import load
from tests.window.editor.hiv import build_hiv
from tests.window.user import named, words


def test_the_hiv_model_gives_its_published_result(building, tmp_path):
    builder = building()
    build_hiv(builder)
    (_, cost, years, *_), (_, new_cost, new_years, _, icer) = builder.results()
    # As heemod's vignette prints them.
    assert (round(cost, 2), round(new_cost, 2), round(icer, 3)) == (44_663.45, 50_601.65, 6_275.956)
    assert (round(years, 6), round(new_years, 6)) == (7.991207, 8.937389)
    assert "£6,276" in words(builder.editor.verdict)
    assert builder.user.study.uncertainty_of("from_a").sample_size == 1251 + 350 + 116 + 17
    builder.user.will_choose(tmp_path / "HIV.sequela")
    builder.user.press("Ctrl+S")
    assert load(tmp_path / "HIV.sequela") == builder.user.study


def test_a_tree_is_built_from_the_keyboard_alone(building):
    """The screening tree of Amua's introduction, with treating nobody and treating everybody."""
    builder = building()
    user = builder.user
    user.press("Ctrl+Shift+N")
    user.press("Space")
    user.press("Esc")
    for strategy, years in (("Treat nobody", ("25.2", "40.3")), ("Treat all", ("35.8", "39.4"))):
        user.press("Home", "Right", *["Down"] * (strategy == "Treat all"), "F2")
        builder.type(strategy, "Ctrl+B")
        for text in ("Diseased", "p_disease", "", years[0]):
            builder.type(text)
        user.press("Down", "F2")
        for text in ("Healthy", "", "", years[1]):
            builder.type(text)
    assert len(builder.problems) == 2 and "nothing is named p_disease" in builder.problems[0]
    user.press("F8")
    assert builder.editor.editing.selected == builder.node("Treat nobody", "Diseased")
    builder.answer(lambda: user.press("F4"), {"Value": "5"}, {"Value": "5%"})
    assert {row[0]: row[2] for row in builder.results()} == pytest.approx({"Treat nobody": 39.545, "Treat all": 39.22})


def test_a_survival_model_agrees_with_its_integrals(building):
    builder = building()
    builder.begin("Partitioned survival model")
    builder.select("Progression-free")
    builder.fill("QALYs per year", "0.8")
    builder.select("Progressed")
    builder.fill("QALYs per year", "0.5")
    builder.user.press("F8")
    builder.type("1")
    builder.user.press("F8")
    assert named(builder.window, "Name").text() == "os"
    builder.choose("Family", "Weibull")
    builder.fill("Shape", "2")
    builder.fill("Scale", "5")
    assert len(builder.editor.page.plot.items[0].series) == 1
    builder.go("Settings")
    builder.fill("Discount rate for other outcomes", "0")
    assert not builder.editor.verdict.warning.isVisible()
    alive = 5 * math.gamma(1.5)
    assert builder.results()[0][2] == pytest.approx(0.8 * 1 + 0.5 * (alive - 1), rel=1e-4)
    builder.go("Curves")
    builder.fill("Scale", "0.5")
    assert "lies above that of Progressed" in words(builder.editor.verdict)
