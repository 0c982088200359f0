"""The results: the conclusion, any cautions, and the pages."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from sequela.base.errors import InputError
from sequela.decision import keeping
from sequela.study.conclusion import basis, conclusion
from sequela.study.study import Results
from sequela_app.window.pages.findings_view import PageView
from sequela_app.window.pages.progress_bar import CompilingBar
from sequela_app.window.results.cautions import LeadingCautions, LiveCautions
from sequela_app.window.results.live import TASK, LiveResults
from sequela_app.window.results.pages import ResultPage, result_pages
from sequela_app.window.results.pinning import beside_pinned
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, Choice, button, label, set_tabs, tab_bar
from sequela_app.window.widgets.layouts import column, framed, row
from sequela_app.window.widgets.tab_strip import TabStrip

STALE_AFTER_MILLISECONDS = 200
"""Most runs end sooner, and fading for those would only flicker."""


class ResultsPanel(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self.live = workbench, LiveResults(workbench)
        self.shown: Results | None = None
        self.pinned: Results | None = None
        self._pages: list[ResultPage] = []
        self._chosen: dict[str, str] = {}

        self.headline, self.basis = label("Calculating…", "lead"), label(role="muted")
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pin = button("Pin", self._toggle_pin, icon_name="pin")
        self.pin.setCheckable(True)
        self.pin.setEnabled(False)
        self.pin.setToolTip("Keep these results, to see what later edits do to them")
        self.notice = Banner("info", CompilingBar(workbench.runner))
        self.failure = Banner("fault", button("Details", self._show_failure))
        self.notes = LeadingCautions(workbench)
        self._finding = LiveCautions(workbench, self.live)
        self.tabs, self.view = tab_bar("Pages of results"), PageView()
        self.choice, self._prompt = Choice("What the page shows"), label(wrap=False)
        self._chooser = framed(row(self._prompt, self.choice, None, margins=(14, 8, 12, 0)))
        self._chooser.hide()
        self._verdict = framed(column(self.headline, self.basis, spacing=3))
        verdict = row(self._verdict, column(self.pin, None), grow=0)
        top = column(verdict, self.notice, self.failure, self.notes, spacing=6, margins=(14, 10, 12, 2))
        header = framed(column(top, TabStrip(self.tabs), spacing=0), "tabs")
        self.setLayout(column(header, self._chooser, self.view, spacing=0, grow=2))

        self._fading = QTimer(self, singleShot=True, interval=STALE_AFTER_MILLISECONDS)
        self._fading.timeout.connect(lambda: self._set_stale(True))
        self.tabs.currentChanged.connect(self._turn_page)
        self.choice.activated.connect(self._choose)
        self.live.changed.connect(self._follow)
        workbench.runner.noticed.connect(self._show_notice)

    def _follow(self) -> None:
        live = self.live
        if TASK not in self._workbench.runner.tasks:
            self.notice.say("")
            why = (
                str(live.error) if isinstance(live.error, InputError) else "Undo the last edit, or report the details."
            )
            self.failure.say(
                dialogs.blockage(live.error) or (live.error and f"These inputs could not be run. {why}") or ""
            )
            if live.results is None:
                self.headline.setText("There are no results yet.")
        if live.results is not None and live.results is not self.shown:
            self._fading.stop()
            self._show(live.results)
        if self.shown is not None:
            self.headline.setText(self._verdict_on(self.shown))
        if live.is_current or live.is_sharpening:
            self._fading.stop()
            self._set_stale(False)
        elif not self._fading.isActive():
            self._fading.start()

    def _verdict_on(self, results: Results) -> str:
        """A probabilistic analysis that is current says how close the call is."""
        study = self._workbench.study.with_kept(self._workbench.session.kept)
        chances = keeping.chances(study) if self.live.is_current else {}
        return conclusion(results, chances) if results.outcomes else results.study.title

    def _set_stale(self, stale: bool) -> None:
        self.view.set_stale(stale)
        self._verdict.setEnabled(not stale)

    def _show(self, results: Results) -> None:
        self.shown, self._pages = results, result_pages(results)
        self.basis.setText(basis(results) if results.outcomes else results.study.model.title)
        self.pin.setEnabled(not self.live.is_sketch or self.pinned is not None)
        if self.live.is_sketch:
            self.basis.setText(f"{self.basis.text().removesuffix('.')}. Preliminary: the full run follows…")
        set_tabs(self.tabs, [page.title for page in self._pages])
        self._show_page()

    def _show_page(self) -> None:
        if self.shown is None or not self._pages:
            return
        page = self._pages[self.tabs.currentIndex()]
        self.live.wants_cohorts = page.title == "Subgroups"
        names = list(page.choices)
        name = self._chosen[page.title] if self._chosen.get(page.title) in names else page.first or names[0]
        if names != [self.choice.itemText(position) for position in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentText(name)
        self._prompt.setText(page.prompt)
        self._chooser.setVisible(len(names) > 1)
        items = page.choices[name](self.shown)
        if self.pinned is not None:
            items = beside_pinned(items, page.choices[name](self.pinned))
        study = self.shown.study
        items = [study.inputs.without_keys(each) if isinstance(each, str) else each for each in items]
        self.view.show_items(items, study.strategy_names)

    def _turn_page(self) -> None:
        self._show_page()
        self.view.verticalScrollBar().setValue(0)

    def _choose(self) -> None:
        self._chosen[self._pages[self.tabs.currentIndex()].title] = self.choice.currentText()
        self._show_page()

    def _toggle_pin(self) -> None:
        self.pinned = self.shown if self.pin.isChecked() else None
        self.pin.setText("Unpin" if self.pinned else "Pin")
        self.pin.setAccessibleName(self.pin.text())
        self._show_page()

    def _show_notice(self, text: str) -> None:
        if TASK in self._workbench.runner.tasks:
            self.notice.say(text)

    def _show_failure(self) -> None:
        if self.live.error is not None:
            dialogs.show_error(self, self.live.error, "These inputs could not be run")
