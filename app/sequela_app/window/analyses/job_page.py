"""The page of one of a model's jobs, such as a calibration."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from sequela.results.caution import Rank
from sequela.study.jobs import PEOPLE_JOB, Job, JobResult, Request
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela_app.window.files.preview import FilePreview
from sequela_app.window.inputs.page import InputGroups
from sequela_app.window.pages.work_page import WorkPage
from sequela_app.window.state.job_changes import JobChanges
from sequela_app.window.state.workbench import Workbench, same_inputs
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, button, label, set_style, tool_button
from sequela_app.window.widgets.layouts import row


class JobPage(WorkPage):
    def __init__(self, workbench: Workbench, job: Job) -> None:
        self._job = job
        # Whoever has pressed "Use this file" takes it that the results are now their own people's.
        self._is_only_a_file = job.title == PEOPLE_JOB
        self._result: JobResult | None = None
        self._request: Request | None = None
        self._changes: JobChanges | None = None
        self.file: Path | None = None
        self.answers: Mapping[str, str] = {}
        super().__init__(workbench, job.title, job.help)
        self._file_name = label("No file chosen", "muted")
        self._review = button("How it is read…", lambda: self._preview(self.file, self.answers), "link")
        self._forget = tool_button("reset", "Use no file", lambda: self._use_file(None, {}))
        if job.file_prompt:
            self.settings.addWidget(label("Your file" if job.needs_file else "Your file (optional)", "heading"))
            self.settings.addWidget(label(job.file_prompt, "muted"))
            choose = button("Choose a file…", self._choose_file, icon_name="open")
            self.settings.addLayout(row(choose, self._file_name, self._forget, grow=1))
            self.settings.addWidget(self._review)
            self._review.hide()
            self._forget.hide()
        self.inputs = InputGroups(workbench, {"": [workbench.study.inputs[key] for key in job.settings]})
        self.inputs.last_rank_shown = Rank.METHOD  # That a setting acts only when the job is run is no news here.
        for each in self.inputs.rows.values():
            each.asks_for_source = False
        if job.settings:
            self.settings.addWidget(label("Settings", "heading"))
            self.settings.addWidget(self.inputs)
        self.continue_button = button("Continue", self._continue, "primary")
        self.buttons.insertWidget(0, self.continue_button)
        self.accept_button = button("Use in the study", self._accept, "primary")
        self.offer = Banner("info", self.accept_button)
        self.banners.addWidget(self.offer)
        workbench.runner.changed.connect(self._show_offers)
        workbench.changed.connect(self._show_offers)
        self._show_offers()

    def is_current(self) -> bool:
        """Accepting what the job found does not make its findings stale."""
        if not self.is_complete:
            return super().is_current()
        if self._request is not None and (self._request.file, self._request.answers) != (self.file, self.answers):
            return False
        offered = self._result.study if self._result else None
        return super().is_current() or (offered is not None and same_inputs(offered, self.workbench.study))

    def start(self) -> None:
        if self._job.needs_file and self.file is None:
            self._choose_file()
        else:
            self._run(Request(self.workbench.study, self.file, self.answers))

    def _continue(self) -> None:
        assert self._request is not None and self._result is not None
        self.view.setFocus()  # The button is about to be hidden.
        self._run(replace(self._request, resume_from=self._result.resume_from))

    def _run(self, request: Request) -> None:
        def done(result: JobResult, study: Study) -> None:
            self._result, self._request = result, request
            source = request.source(self.title)
            self._changes = JobChanges(request.study, result.study, source) if result.study else None
            self.show_findings(result.findings, request.study)
            if self._is_only_a_file and self._has_offer():
                self._accept()

        self.run(lambda progress: self._job.run(request, progress), done)

    def loss(self) -> str:
        return super().loss() or f'What "{self.title}" found is not in the study.' * self._has_offer()

    def _has_offer(self) -> bool:
        return self.is_complete and self._changes is not None and not self._changes.are_in(self.workbench.study)

    def _accept(self) -> None:
        assert self._changes is not None
        self.workbench.apply(self._changes.put_into(self.workbench.study), self.title)
        what = "your people" if self._is_only_a_file else "what was found"
        self.workbench.announced.emit(f"The study now uses {what}. Undo takes it back.")

    def _show_offers(self) -> None:
        is_running = self.title in self.workbench.runner.tasks
        result = self._result if self.is_complete and not is_running else None
        can_continue = result is not None and result.resume_from is not None and self.is_current()
        self.continue_button.setVisible(can_continue)
        self.name_start_button("Start over" if can_continue else "Start")
        set_style(self.start_button, "role", "" if can_continue else "primary")
        self.offer.say("The study does not use these findings yet." * (self._has_offer() and not is_running))
        self.show_state()

    def _choose_file(self) -> None:
        if path := dialogs.file_to_open(self, "Choose a file", dialogs.TABLE_FILES):
            self._preview(path, self.workbench.file_answers.get(path, {}))

    def _preview(self, path: Path | None, answers: Mapping[str, str]) -> None:
        reads, study = self._job.reads, self.workbench.study
        if path is None or reads is None:
            self._use_file(path, {})
            return

        def use(result: object, account: Account) -> None:
            self.workbench.file_answers[path] = {**self.workbench.file_answers.get(path, {}), **account.answers}
            self._use_file(path, account.answers)
            if self._is_only_a_file:
                self.start()

        FilePreview(self.workbench, path, partial(reads, study, path), use, answers).start()

    def _use_file(self, path: Path | None, answers: Mapping[str, str]) -> None:
        self.file, self.answers = path, answers
        self._file_name.setText(path.name if path else "No file chosen")
        self._forget.setVisible(path is not None)
        self._review.setVisible(path is not None and self._job.reads is not None)
        self._show_offers()
