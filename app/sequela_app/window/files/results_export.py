"""The results workbook, with an offer to run the analyses that are out of date."""

from collections.abc import Callable, Iterable
from functools import partial

from sequela.base.progress import Progress
from sequela.decision import keeping
from sequela.decision.settings import Analysis
from sequela.study.study import Study
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs

RUN, LEAVE = "Run them and export", "Export without them"
UPDATING = "updating"


def export_results(workbench: Workbench) -> None:
    study, window = workbench.session.with_findings, workbench.window
    stale = keeping.out_of_date(study)
    jobs = dict.fromkeys(workbench.stale_analyses(), "The study has changed since it was run.")
    lines = [f"{keeping.full_title(study, each)}. {keeping.why_not_current(study, each)}" for each in stale]
    lines += [f"{title}. {why} Start it again on its own page to include it." for title, why in jobs.items()]
    lines += ["The entries marked in red are not in the study."] * bool(workbench.session.draft.held)
    answer: str | None = "Export"
    if stale:
        answer = dialogs.ask(
            window, "Some findings are out of date", "\n".join(lines), [RUN, LEAVE, "Cancel"], width=600
        )
    elif lines:
        answer = dialogs.ask(window, "Export without these?", "\n".join(lines), ["Export", "Cancel"])
    name = f"{workbench.session.stem} results.xlsx"
    if not answer or not (path := dialogs.file_to_save(window, "Export the results", "Excel workbook", name)):
        return
    further = list(workbench.analyses().values())

    def write(study: Study, failures: dict[str, str], progress: Progress) -> None:
        from sequela.documents.workbook.results import write_results

        # Run afresh: the results on screen may be one edit behind.
        results = study.run()
        progress.stop_if_cancelled()
        write_results(results, path, further, left_out=jobs | failures)

    def updated(study: Study, failures: dict[str, str]) -> None:
        workbench.write_file(path, partial(write, study, failures))
        if failures:
            text = "\n".join(f"{title}. {why}" for title, why in failures.items())
            dialogs.tell(window, "These are left out, as the workbook's contents say", text)

    if answer == RUN:
        update_findings(workbench, UPDATING, stale, updated)
    else:
        updated(study, {})


def update_findings(
    workbench: Workbench, key: str, analyses: Iterable[Analysis], then: Callable[[Study, dict[str, str]], None]
) -> None:
    """Runs those that are not current. What finishes is kept even if the rest is stopped; `then` is called if none is.

    It is given the study as it was when the work began, with its findings, and why any analysis failed, by its title.
    """
    before = workbench.session.with_findings

    def work(progress: Progress) -> tuple[Study, dict[str, str], bool]:
        from sequela.decision.workers import Workers

        return *keeping.brought_up_to_date(before, analyses, progress, Workers()), progress.cancelled

    def done(outcome: tuple[Study, dict[str, str], bool]) -> None:
        study, failures, was_stopped = outcome
        workbench.session.keep(study, before)
        if not was_stopped:
            then(study, failures)

    workbench.runner.start(key, work, done, title="Running the analyses")
