"""The 28 items of CHEERS 2022 (Husereau et al., BMC Medicine 2022;20:23), answered where the study knows."""

from sequela.decision.declared import ANALYSES, BUDGET, EQUITY, PRICES, REPORT
from sequela.decision.settings import Analysis
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import (
    ASSUMED,
    LIMITATIONS,
    METHODS,
    PROBLEM,
    PUBLISHED,
    RESULTS,
    SPREADS,
    UNCERTAINTY,
    to_write,
)
from sequela.documents.report.outline import text_table
from sequela.results.findings import DataTable
from sequela.results.wording import listed
from sequela.study.about import about
from sequela.study.own.basis import discounting_text, horizon_text


def checklist(gathered: Gathered) -> DataTable:
    results, study, why = gathered.results, gathered.study, to_write("why")
    settings, values = REPORT.settings_in(study), study.values
    outcome = results.outcomes[study.comparator]
    years = len(outcome.cost_discount)
    asked = values.get("settings.horizon_years", years)
    horizon = "Lifetime" if asked is None else f"{asked:g} year{'s' * (asked != 1)}"
    costs, qalys = (f"{100 * values.number(f'settings.discount_{kind}'):g}%" for kind in ("costs", "outcomes"))

    discounting = f"{costs} a year for costs and {qalys} for {study.terms.effects}."
    if study.definition:
        own_horizon = horizon_text(study.definition, values) or "that of the events in the tree"
        horizon, discounting = own_horizon.capitalize(), discounting_text(study.definition, values)

    def see(heading: str, *kinds: Analysis) -> str:
        return f"See {heading}." if gathered.of_kind(*kinds) else to_write("not analyzed in this report")

    varying = [each for each in ANALYSES.values() if each not in (BUDGET, EQUITY, PRICES)]
    perspective = settings["perspective"] or " ".join(about(study).perspective)
    answers = {
        "Title": f"An economic evaluation of {listed(study.strategy_names)}.",
        "Abstract": "See the first page.",
        "Background and objectives": f"See {PROBLEM}. {to_write('the background')}",
        "Health economic analysis plan": to_write("whether there was one, and where it is"),
        "Study population": f"See the first page, and {METHODS}.",
        "Setting and location": settings["setting"] or to_write("where the decision applies"),
        "Comparators": f"{listed(study.strategy_names)}; the comparator is {study.comparator}. {why}",
        "Perspective": perspective or to_write("whose costs count, and why"),
        "Time horizon": f"{horizon}. {why}",
        "Discount rate": f"{discounting} {why}",
        "Selection of outcomes": f"{listed([column.label for column in outcome.effects.columns])}.",
        "Measurement of outcomes": f"Projected by the model. See {METHODS}.",
        "Valuation of outcomes": f"Utilities and their sources are in {PUBLISHED} and {ASSUMED}.",
        "Measurement and valuation of resources and costs": f"Unit costs and sources are in {PUBLISHED} and {ASSUMED}.",
        "Currency, price date, and conversion": f"{study.terms.currency_title} of {values['settings.price_year']}.",
        "Rationale and description of model": f"{study.model.title}, in Sequela {results.version}. {why}",
        "Analytics and assumptions": f"See {METHODS} and {ASSUMED}.",
        "Characterizing heterogeneity": see(EQUITY.title, EQUITY),
        "Characterizing distributional effects": see(EQUITY.title, EQUITY),
        "Characterizing uncertainty": see(METHODS, *varying),
        "Approach to engagement with patients and others affected by the study": to_write("who took part, and how"),
        "Study parameters": f"See {listed([METHODS, ASSUMED, PUBLISHED, *[SPREADS] * gathered.uses_distributions])}.",
        "Summary of main results": f"See {RESULTS}.",
        "Effect of uncertainty": see(UNCERTAINTY, *varying),
        "Effect of engagement with patients and others affected by the study": to_write("what difference it made"),
        "Study findings, limitations, generalizability, and current knowledge": (
            f"See {LIMITATIONS}. {to_write('how the findings fit what is known')}"
        ),
        "Source of funding": settings["funding"] or to_write("who funded the study"),
        "Conflicts of interest": to_write("any conflicts of interest"),
    }
    rows = [[str(number), topic, text] for number, (topic, text) in enumerate(answers.items(), 1)]
    return text_table("cheers", "CHEERS 2022", ("Item", "Topic", "In this report"), rows)
