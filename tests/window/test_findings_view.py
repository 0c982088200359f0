import pytest

import sequela
from sequela_app.window.charts.card import FigureCard
from sequela_app.window.pages.findings_view import PageView


@pytest.mark.parametrize("name", ["own-tree", "own-markov"])
def test_a_diagram_never_lies_over_its_caption_even_for_a_moment(qtbot, name):
    [page] = [each for each in sequela.load(name).run().findings.pages if each.title == "Model"]
    view = PageView()
    qtbot.addWidget(view)
    view.resize(660, 400)
    view.show()
    view.show_items(page.items)
    view._drawing.stop()
    qtbot.wait(20)
    while view.is_drawing:
        view._draw_some()
    cards = [each for each in view.cards if isinstance(each, FigureCard)]
    assert cards and all(each.drawing.geometry().bottom() < each._caption.y() < each.height() for each in cards)
