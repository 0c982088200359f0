"""The cautions above the results: the weightiest in view, and the rest a click away."""

import time
from collections.abc import Sequence
from functools import partial
from itertools import groupby

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QWidget

from sequela.base.progress import Progress
from sequela.results.caution import Caution, Rank, ranked
from sequela.study.cautions.entries import entries_of
from sequela.study.cautions.gathering import probed_cautions
from sequela.study.study import Results, Study
from sequela_app.window.inputs.cautions import CautionBox
from sequela_app.window.results.live import LiveResults
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.layouts import column, scrolling

TASK = "cautions"
PAUSE_SECONDS = 0.15
"""Before the runs that look for idle entries, so that the results are drawn first and a drag is not held up."""
MOST_SHOWN, MOST_LETTERS = 3, 480
"""The results must keep their room on a small screen."""
_HEADINGS = {
    Rank.ANSWER: "These may change the answer",
    Rank.IGNORED: "Entries that do not act as you may expect",
    Rank.METHOD: "Limits of the method",
    Rank.BACKGROUND: "Also worth knowing",
}


class LiveCautions(QObject):
    """Gives the workbench the quick cautions with each set of results, and those that take more runs afterwards."""

    def __init__(self, workbench: Workbench, live: LiveResults) -> None:
        super().__init__(workbench)
        self._workbench, self._live = workbench, live
        self._results: Results | None = None
        self._probed: Sequence[Caution] = ()
        self._needs_probing = False
        live.changed.connect(self._follow)

    def _follow(self) -> None:
        live, runner, before = self._live, self._workbench.runner, self._results
        if live.results is None:
            return
        study = live.results.study
        if live.results is not before:
            self._results, self._needs_probing = live.results, bool(entries_of(study))
            # Until it is known afresh, what was found of an entry that is as it was stays in view.
            self._show([each for each in self._probed if before and _is_as_before(each, before.study, study)])
        if not live.is_current:
            self._needs_probing |= TASK in runner.tasks
            runner.drop(TASK)
        elif self._needs_probing:
            self._needs_probing = False
            runner.start(TASK, partial(_probe, study), self._show)

    def _show(self, probed: Sequence[Caution]) -> None:
        assert self._results is not None
        self._probed = probed
        self._workbench.caution(ranked([*self._results.quick_cautions, *probed]))


def _probe(study: Study, progress: Progress) -> Sequence[Caution]:
    time.sleep(PAUSE_SECONDS)
    return probed_cautions(study, study.quick_cautions, progress)


def _is_as_before(caution: Caution, old: Study, new: Study) -> bool:
    scope = caution.strategy or None
    if not all(scope in (None, *each.strategy_names) for each in (old, new)):
        return False
    return all(old.values_for(scope).get(key) == new.values_for(scope).get(key) for key in caution.keys)


class LeadingCautions(CautionBox):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, leads_on=True)
        workbench.cautioned.connect(self._follow)

    def _follow(self) -> None:
        cautions = self._workbench.cautions
        shown = list(cautions[:1])
        for caution in cautions[1:MOST_SHOWN]:
            if caution.rank > Rank.IGNORED or sum(len(each.in_words) for each in (*shown, caution)) > MOST_LETTERS:
                break
            shown.append(caution)
        self.say(shown, (f"All {len(cautions)} cautions", self._show_all) if len(cautions) > len(shown) else None)

    def _show_all(self) -> None:
        content, lines = QWidget(), column(spacing=6)
        content.setLayout(lines)

        def close() -> None:
            if isinstance(dialog := content.window(), QDialog):
                dialog.reject()

        for rank, cautions in groupby(self._workbench.cautions, lambda caution: caution.rank):
            lines.addWidget(label(_HEADINGS[rank], "heading"))
            for caution in cautions:
                box = CautionBox(self._workbench, leads_on=True, followed=close)
                lines.addWidget(box)
                box.say([caution])
        lines.addStretch()
        area = scrolling(content, "Cautions")
        area.setMinimumHeight(400)
        dialogs.tell(self, "Cautions about this study", "", area, width=720)
