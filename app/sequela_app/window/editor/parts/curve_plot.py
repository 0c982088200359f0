"""Survival curves over the time horizon, for each strategy that differs."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sequela.results.figures import Curves, Series
from sequela.study import building
from sequela.study.own.parts import Curve
from sequela.study.study import Study
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.pages.findings_view import Item, PageView

POINTS = 61


class CurvePlot(PageView):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.setAccessibleName("Survival curves")
        self._editing = editing
        self._asked: tuple[Study, Sequence[str], str] | None = None

    def show_curves(self, names: Sequence[str], node_id: str = "") -> None:
        study = self._editing.study
        if self._asked is None or self._asked[0] is not study or self._asked[1:] != (names, node_id):
            self._asked = study, names, node_id
            show = partial(self.show_items, strategies=study.strategy_names)
            self._editing.workbench.runner.start(
                f"curves {id(self)}", lambda _: _plotted(study, names, node_id), show, after_painting=True
            )


def _plotted(study: Study, names: Sequence[str], node_id: str) -> list[Item]:
    named = building.definition_of(study).named
    curves = [curve.name for name in names if isinstance(curve := named.get(name.strip().lower()), Curve)]
    # Curves bend most near the start.
    years = study.values.number("settings.horizon_years") * np.linspace(0, 1, POINTS) ** 2
    series: list[Series] = []
    for strategy in study.strategy_names:
        workings = building.workings(study, strategy)
        for position, name in enumerate(curves):
            shares = np.array(
                [workings.value(f"SURVIVAL({name}, {at!r})", node_id).number for at in years.tolist()], float
            )
            if np.isfinite(shares).all() and not any(np.array_equal(shares, each.values) for each in series):
                title = strategy if len(curves) == 1 else f"{name}, {strategy}"
                style = "line" if position == len(curves) - 1 else "dashed"
                series.append(Series(title, shares, style=style, color_of=strategy))  # type: ignore[arg-type]
    if not series:
        return ["A curve is drawn here once it has its parameters, under Curves."]
    return [Curves("Survival", "Years", "Share without the event", years, tuple(series))]
