"""Keeps analyses' findings with their study, and says whether they still describe it. It loads quickly."""

from __future__ import annotations

import json
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

from sequela.base.errors import InputError, Problem
from sequela.base.progress import CancelledError, Progress
from sequela.base.version import __version__
from sequela.decision.cases import WILLINGNESS_TO_PAY
from sequela.decision.declared import ANALYSES, PSA, SCENARIOS, VALUE_OF_INFORMATION
from sequela.decision.dials import find_dial
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.settings import Analysis
from sequela.parameters.plain import plain_values
from sequela.results.findings import Findings, Page
from sequela.results.plain import from_plain, to_plain
from sequela.results.terms import Terms
from sequela.study.kept import Kept, digest
from sequela.study.study import Study

if TYPE_CHECKING:
    from sequela.decision.running import Answer
    from sequela.decision.workers import Workers

NOT_RUN = "It has not been run."
MOST_NUMBERS_KEPT = 6_000_000
"""Of draws. They take 64 MB of the 100 that a study's file may have."""


def each_of(study: Study, kind: Analysis) -> list[Analysis]:
    """A study has any number of each analysis that varies a chosen input: "threshold", "threshold 2" and so on."""
    names = [name for name in study.analyses if kind.varies_inputs and name.partition(" ")[0] == kind.name]
    return [replace(kind, name=name) for name in sorted(names, key=lambda name: (len(name), name))] or [kind]


def another(study: Study, kind: Analysis) -> Analysis:
    """One that the study does not have yet."""
    names = (f"{kind.name} {number}" if number > 1 else kind.name for number in count(1))
    return replace(kind, name=next(name for name in names if name not in study.analyses))


def place_for(study: Study, kind: Analysis, changes: Mapping[str, object]) -> tuple[Study, Analysis]:
    """Where one with these settings belongs: in place of any that varies the same inputs, or else beside the others."""
    first, *_ = known = each_of(study, kind)
    wanted = _chosen_inputs(first.configured(study, changes), first)
    same = [each for each in known if _chosen_inputs(study, each) == wanted or not is_set_up(study, each)]
    if same:
        return study, same[0]
    new = another(study, kind)
    return study.with_analysis(new.name, study.analysis(first.name)), new


def analyses_of(study: Study) -> list[Analysis]:
    return [each for kind in ANALYSES.values() for each in each_of(study, kind)]


def varied(study: Study, analysis: Analysis) -> list[str]:
    """The labels of the inputs that it is set to vary."""
    labels = []
    for name in filter(None, _chosen_inputs(study, analysis)):
        labels.append(str(name))
        with suppress(InputError):
            labels[-1] = find_dial(study, str(name)).label
    return labels


def _chosen_inputs(study: Study, analysis: Analysis) -> list[object]:
    return [study.analysis(analysis.name).get(each.key) for each in analysis.settings if each.kind == "input"]


def is_set_up(study: Study, analysis: Analysis) -> bool:
    """Whether its author has chosen what it is to vary."""
    return bool(study.scenarios) if analysis == SCENARIOS else all(_chosen_inputs(study, analysis))


def pruned(study: Study) -> Study:
    """Without the findings of analyses that were removed."""
    names = [each.name for each in analyses_of(study) if is_set_up(study, each)]
    return study.with_kept({name: study.kept[name] for name in names if name in study.kept})


def full_title(study: Study, analysis: Analysis) -> str:
    labels = varied(study, analysis)
    return f"{analysis.title}: {' and '.join(labels)}" if labels else analysis.title


def why_not_current(study: Study, analysis: Analysis) -> str:
    """A sentence, or nothing if the study has finished findings of this analysis that describe it as it is."""
    kept = study.kept.get(analysis.name)
    if kept is None or not is_set_up(study, analysis):
        return NOT_RUN
    return why_stale(study, analysis) or "It was stopped before it finished." * (not kept.is_complete)


def why_stale(study: Study, analysis: Analysis) -> str:
    kept = study.kept[analysis.name]
    if kept.findings is None:
        return "Its saved findings could not be read."
    if kept.version != __version__:
        return f"It was run in another version of Sequela ({kept.version})."
    if kept.input_hash != study.input_hash:
        return "The study has changed since it was run."
    return "Its settings have changed since it was run." * (kept.settings_hash != _settings_hash(study, analysis))


def current_findings(study: Study, analysis: Analysis) -> Findings | None:
    return None if why_not_current(study, analysis) else study.kept[analysis.name].findings


def chances(study: Study) -> dict[str, float]:
    """Each strategy's probability of being best; empty without a current probabilistic analysis."""
    findings = current_findings(study, PSA)
    strategies: Any = findings.fields["strategies"] if findings else ()
    return {each["name"]: each["probability_best"] for each in strategies}


def out_of_date(study: Study) -> list[Analysis]:
    """Those that are stale or unfinished, and any sweep or threshold that was set up and never run."""
    wanted = (each for each in analyses_of(study) if each.varies_inputs or each.name in study.kept)
    return [each for each in wanted if is_set_up(study, each) and why_not_current(study, each)]


def kept_draws(study: Study) -> Draws | None:
    """They serve any willingness to pay and comparator. A simulation checks their seed before it adds to them."""
    kept = study.kept.get(PSA.name)
    if kept is None or kept.findings is None or kept.version != __version__:
        return None
    try:
        # Running a few draws again cannot show that none has changed: an edit may act only beyond some limit.
        then = study.with_values({WILLINGNESS_TO_PAY: kept.findings.fields["willingness_to_pay"]})
        if then.with_comparator(str(kept.findings.fields["comparator"])).input_hash != kept.input_hash:
            return None
        draws = from_plain(kept.plain_draws, [Draws, Terms])
    except (InputError, ValueError, TypeError, KeyError):
        return None
    return draws if isinstance(draws, Draws) else None


def with_answer(study: Study, analysis: Analysis, answer: Answer) -> Study:
    findings, draws = answer.findings, answer.draws if analysis.name == PSA.name else None
    if draws is not None and len(draws) * len(draws.columns()) > MOST_NUMBERS_KEPT:
        first, *others = findings.pages
        note = "Note: these findings are saved with the study, but their draws are too many. Save those as a file."
        findings, draws = replace(findings, pages=[Page(first.title, [*first.items, note]), *others]), None
    hashes = study.input_hash, _settings_hash(study, analysis)
    kept = Kept(__version__, *hashes, answer.is_complete, "", to_plain(findings), to_plain(draws))
    return study.with_kept({**study.kept, analysis.name: kept.sealed()})


def run_and_keep(
    study: Study, analysis: Analysis, progress: Progress, workers: Workers, earlier: Draws | None = None
) -> tuple[Study, Answer]:
    """The study with the new findings in it. The draws that are kept, or else `earlier`, are used if they still fit."""
    from sequela.decision.running import answer

    earlier = earlier or (kept_draws(study) if analysis in (PSA, VALUE_OF_INFORMATION) else None)
    result = answer(study, analysis, progress, workers, earlier)
    return with_answer_and_draws(study, analysis, result, workers), result


def with_answer_and_draws(study: Study, analysis: Analysis, result: Answer, workers: Workers) -> Study:
    """The draws that the value of information took are a probabilistic analysis, and are kept as one."""
    from sequela.decision.running import answer

    if analysis == VALUE_OF_INFORMATION and result.draws is not None and why_not_current(study, PSA):
        has_all = len(result.draws) >= PSA.settings_in(study)["draws"]
        study = with_answer(study, PSA, answer(study, PSA, Progress(), workers, result.draws) if has_all else result)
    return with_answer(study, analysis, result)


def brought_up_to_date(
    study: Study,
    analyses: Iterable[Analysis],
    progress: Progress,
    workers: Workers,
    may_fail: Container[Analysis] | None = None,
) -> tuple[Study, dict[str, str]]:
    """Also gives why any could not be run, by its full title. If it is stopped, it returns what is finished.

    With `may_fail`, the error of any other analysis is raised.
    """
    draws, failures = None, {}
    with suppress(CancelledError):
        for analysis in analyses:
            progress.stop_if_cancelled()
            if why_not_current(study, analysis):
                try:
                    study, result = run_and_keep(study, analysis, progress, workers, draws)
                    draws = result.draws or draws
                except InputError as error:
                    if may_fail is not None and analysis not in may_fail:
                        raise
                    failures[full_title(study, analysis)] = _why_failed(analysis, error.problems[0])
    return study, failures


def _why_failed(analysis: Analysis, problem: Problem) -> str:
    where = "" if problem.place == analysis.title else f" ({problem.place})"
    return f"It could not be run{where}: {problem.fault}. {problem.remedy}"


def _settings_hash(study: Study, analysis: Analysis) -> str:
    """Of everything but the inputs that its findings depend on."""
    parts: list[object] = [analysis.saved_in(study)]
    if analysis == VALUE_OF_INFORMATION:
        parts.append(PSA.saved_in(study))
    if analysis == SCENARIOS:
        parts.append([[name, plain_values(changes)] for name, changes in study.scenarios.items()])
    return digest(json.loads(json.dumps(parts), parse_int=float))  # A default of 1 is saved as 1.0.
