from docs.screenshot import DOCS, Photographer, evaluate_the_drug, not_shown


class Reader(Photographer):
    drawing_milliseconds = 1

    def take(self, name):
        self.look()


def test_the_tutorial_quotes_what_the_window_shows_as_far_as_the_results(launch, qtbot):
    """The analyses take minutes, so only `python -m docs.screenshot` checks them."""
    reader = Reader(qtbot, launch().window)
    evaluate_the_drug(reader)
    steps, analyses, _ = (DOCS / "tutorial.md").read_text(encoding="utf-8").partition("## 5.")
    assert analyses and not not_shown(steps, reader.seen)
    assert reader.table("New drug: events per 1,000 person-years, over 5 years")[0][-2:] == ["0.80", "0.80"]


def test_a_figure_may_be_rounded_but_not_wrong():
    page = "**Run** for about $95,000, about $2,700, about 0.58, about 0.6, about 0.59, $3,000 and `$1`. **Stop**"
    assert not_shown(page, "Run $95,275 $2,759 0.5839") == ["Stop", "about $2,700", "about 0.59", "$3,000"]
