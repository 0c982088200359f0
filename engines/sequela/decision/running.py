"""Runs any analysis with the settings that are saved in the study."""

from dataclasses import dataclass, replace

from sequela.base.progress import CancelledError, Progress
from sequela.decision.budget.findings import budget_impact
from sequela.decision.cases import WILLINGNESS_TO_PAY
from sequela.decision.declared import PSA, VALUE_OF_INFORMATION
from sequela.decision.deterministic.prices import threshold_prices
from sequela.decision.deterministic.scenarios import scenarios
from sequela.decision.deterministic.sweeps import one_way, two_way
from sequela.decision.deterministic.threshold import threshold
from sequela.decision.deterministic.tornado import tornado
from sequela.decision.equity import equity
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.probabilistic.exchange import with_comparator
from sequela.decision.probabilistic.psa import Simulation
from sequela.decision.probabilistic.summary import Summary
from sequela.decision.probabilistic.valuation import Valuation
from sequela.decision.settings import Analysis, Settings
from sequela.decision.workers import Workers
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.study import Study

USUAL_DISCOUNT_RATE = 0.03
_DETERMINISTIC = {
    "tornado": tornado,
    "one-way": one_way,
    "two-way": two_way,
    "threshold": threshold,
    "prices": threshold_prices,
    "scenarios": scenarios,
    "budget": budget_impact,
    "equity": equity,
}


@dataclass(frozen=True)
class Answer:
    findings: Findings
    draws: Draws | None = None
    is_complete: bool = True


def answer(
    study: Study,
    analysis: Analysis,
    progress: Progress,
    workers: Workers,
    earlier: Draws | None = None,
    must_continue: bool = False,
) -> Answer:
    """`earlier` draws are kept and added to if they are this study's. If not, that is an error with `must_continue`."""
    settings = analysis.settings_in(study)
    if analysis.kind in _DETERMINISTIC:
        return Answer(study.terms.priced(_DETERMINISTIC[analysis.kind](study, settings, progress, workers)))
    drawing = PSA.settings_in(study)
    simulation, wtp = Simulation(study, drawing), study.values.number(WILLINGNESS_TO_PAY)
    tables = [simulation.inputs.table(), *_correlation_tables(drawing)]

    def picture(draws: Draws) -> Findings:
        return Summary(draws, wtp, drawing["highest_wtp"]).findings(tables)

    if earlier is not None and not must_continue and not simulation.continues(earlier):
        earlier = None
    if analysis is VALUE_OF_INFORMATION:
        simulation.check_inputs(settings["evppi"] or ())
    draws = simulation.run(progress, workers, earlier, picture if analysis is PSA else None)
    if len(draws) < drawing["draws"]:
        return Answer(_stopped(picture(draws), len(draws), drawing["draws"]), draws, is_complete=False)
    if analysis is PSA:
        return Answer(picture(draws), draws)
    own = {"people_a_year": "settings.population_size", "discount_rate": "settings.discount_costs"}
    settings |= {name: study.values[key] for name, key in own.items() if settings[name] is None}
    try:
        return Answer(study.terms.priced(Valuation(draws, wtp, settings, progress).findings()), draws)
    except CancelledError:
        return Answer(_stopped(picture(draws), len(draws), len(draws)), draws, is_complete=False)


def analyze_draws(draws: Draws, settings: Settings, progress: Progress) -> Findings:
    """Everything that draws alone can tell, whoever made them."""
    draws = with_comparator(draws, settings["comparator"]) if settings["comparator"] else draws
    if settings["discount_rate"] is None:
        settings = {**settings, "discount_rate": USUAL_DISCOUNT_RATE}
    summary = Summary(draws, settings["wtp"], settings["highest_wtp"]).findings()
    values = Valuation(draws, settings["wtp"], settings, progress).findings()
    return Findings([*summary.pages, *values.pages], {**summary.fields, **values.fields}, draws.seed)


def _stopped(findings: Findings, done: int, wanted: int) -> Findings:
    first, *others = findings.pages
    text = f"Stopped after {done:,} of {wanted:,} draws. They are kept, and the run can be continued."
    return replace(findings, pages=[Page(first.title, [text, *first.items]), *others])


def _correlation_tables(settings: Settings) -> list[DataTable]:
    columns = [
        Column("first", "Input", "text"),
        Column("second", "With", "text"),
        Column("rank", "Rank correlation", "plain"),
    ]
    return (
        [DataTable("correlations", "Correlations", columns, settings["correlations"])]
        if settings["correlations"]
        else []
    )
