"""Run a study and show its results."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from sequela import Results
from sequela.results.findings import Findings
from sequela.study.conclusion import basis, conclusion, lead_of
from sequela.study.tables import comparison_table, detail_tables
from sequela_app.terminal.cautions import caution_fields, print_cautions
from sequela_app.terminal.output import add_output_arguments, check_output
from sequela_app.terminal.printing import print_data, print_findings, print_json, print_paragraph
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    add_output_arguments(parser)
    help_text = "show each strategy as a trial of so many years would: event rates, and ratios beside those entered"
    parser.add_argument("--trial", type=int, metavar="YEARS", help=help_text)
    help_text = "for the workbook, first run again those of the study's kept analyses that are out of date"
    parser.add_argument("--update", action="store_true", help=help_text)


def run(arguments: Namespace) -> None:
    check_output(arguments.output, ".xlsx", keep=[arguments.study])
    results = study_from(arguments).run()
    years = arguments.trial
    if years is None and arguments.details and results.trial.longest_years:
        years = results.trial.usual_years
    rows = None if years is None else results.trial.rows(years)
    if arguments.output is not None:
        _write_workbook(results, arguments)
    if arguments.json:
        trial = {} if rows is None else {"as_a_trial": {"years": years, "events": [row.fields() for row in rows]}}
        print_json(_document(results) | trial)
        return
    print(results.study.title)
    if results.outcomes:
        print_paragraph(basis(results))
        for table in (comparison_table(results), *detail_tables(results, everything=arguments.details)):
            print_data(table)
        print()
        print_paragraph(conclusion(results, _chances(results)))
    if years is not None:
        print_findings(Findings([results.trial.page(years)]), everything=True)
    print_findings(results.findings, everything=arguments.details)
    print_cautions(results.study, results.cautions)
    print(f"Sequela {results.version}, inputs {results.input_hash}")


def _chances(results: Results) -> dict[str, float]:
    if not results.study.kept:
        return {}
    from sequela.decision.keeping import chances

    return chances(results.study)


def _write_workbook(results: Results, arguments: Namespace) -> None:
    from sequela.decision import keeping
    from sequela.decision.workers import Workers
    from sequela.documents.workbook.results import write_results

    study, failures = results.study, dict[str, str]()
    if arguments.update:
        with terminal_progress() as progress:
            study, failures = keeping.brought_up_to_date(study, keeping.out_of_date(study), progress, Workers())
            progress.stop_if_cancelled()
    write_results(replace(results, study=study), arguments.output, left_out=failures)
    for analysis in keeping.out_of_date(study):
        title = keeping.full_title(study, analysis)
        why = failures.get(title) or f"{keeping.why_not_current(study, analysis)} Add --update to run it."
        print(f"sequela: {title} is not in the workbook. {why}", file=sys.stderr)


def _document(results: Results) -> dict[str, object]:
    document: dict[str, object] = {
        "title": results.study.title,
        "version": results.version,
        "input_hash": results.input_hash,
        "seed": results.seed,
        "notes": results.notes,
        "cautions": caution_fields(results.study, results.cautions),
    }
    if results.outcomes:
        lead = lead_of(results, _chances(results))
        document |= {
            "price_year": results.study.values["settings.price_year"],
            "willingness_to_pay": results.willingness_to_pay,
            "comparator": results.study.comparator,
            "best": results.best,
            "close_call": lead.contenders if lead else [],
            "strategies": [_strategy(results, name) for name in results.outcomes],
        }
    return document | dict(results.findings.fields)


def _strategy(results: Results, name: str) -> dict[str, object]:
    outcome, gain, standing = results.outcomes[name], results.increments[name], results.standings[name]
    base = results.outcomes[results.study.comparator]
    categories = [column.key for column in outcome.costs.columns]
    return {
        "name": name,
        **outcome.totals,
        "net_monetary_benefit": results.net_benefit(outcome.cost, outcome.qalys),
        **_error(outcome.monte_carlo_error()),
        "status": standing.status,
        "icer": standing.icer,
        "against_comparator": {
            "cost": gain.cost,
            "qalys": gain.effect,
            "icer": gain.icer,
            "verdict": gain.verdict,
            "net_monetary_benefit": results.net_benefit(gain.cost, gain.effect),
            **_error(outcome.monte_carlo_error(base)),
        },
        "costs": dict(zip(categories, outcome.cost_by_category.tolist(), strict=True)),
        **{key: trace.at_end() for key, trace in outcome.traces.items() if trace.is_running_total},
        **({"outcomes": dict(outcome.named_totals)} if outcome.named_totals else {}),
        "measures": {measure.key: measure.value for measure in results.strategy_measures[name]},
    }


def _error(standard_errors: dict[str, float] | None) -> dict[str, object]:
    return {"monte_carlo_error": standard_errors} if standard_errors else {}
