"""The 28 items of CHEERS 2022 (Husereau et al., BMC Medicine 2022;20:23), answered where the study knows."""

from sequela.decision.declared import ANALYSES, REPORT
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import (
    ASSUMED,
    CHANGED,
    METHODS,
    PUBLISHED,
    QUESTION,
    RESULTS,
    SPREADS,
    SUMMARY,
    to_write,
)
from sequela.documents.report.inputs import text_table
from sequela.results.findings import DataTable
from sequela.results.wording import listed
from sequela.study.study import Results


def checklist(results: Results, gathered: Gathered) -> DataTable:
    study, why = results.study, to_write("why")
    settings, values = REPORT.settings_in(study), study.values
    outcome = results.outcomes[study.comparator]
    years = len(outcome.cost_discount)
    horizon = "Lifetime" if values.get("settings.horizon_years", years) is None else f"{years} year{'s' * (years > 1)}"
    costs, qalys = (f"{100 * values.number(f'settings.discount_{kind}'):g}%" for kind in ("costs", "outcomes"))

    def see(*names: str) -> str:
        titles = [ANALYSES[name].title for name in names if gathered.of_kind(ANALYSES[name])]
        return f"See {listed(titles)}." if titles else to_write("not analyzed in this report")

    uncertainty = see("tornado", "one-way", "two-way", "threshold", "scenarios", "psa", "voi")
    answers = {
        "Title": f"An economic evaluation of {listed(study.strategy_names)}.",
        "Abstract": f"See {SUMMARY}.",
        "Background and objectives": f"See {QUESTION}. {to_write('the background')}",
        "Health economic analysis plan": to_write("whether there was one, and where it is"),
        "Study population": f"See the table in {METHODS}.",
        "Setting and location": settings["setting"] or to_write("where the decision applies"),
        "Comparators": f"{listed(study.strategy_names)}; the comparator is {study.comparator}. {why}",
        "Perspective": settings["perspective"] or to_write("whose costs count, and why"),
        "Time horizon": f"{horizon}. {why}",
        "Discount rate": f"{costs} a year for costs and {qalys} for QALYs. {why}",
        "Selection of outcomes": f"{listed([column.label for column in outcome.effects.columns])}.",
        "Measurement of outcomes": f"Projected by the model. See {METHODS}.",
        "Valuation of outcomes": f"Utilities and their sources are in {PUBLISHED} and {ASSUMED}.",
        "Measurement and valuation of resources and costs": f"Unit costs and sources are in {PUBLISHED} and {ASSUMED}.",
        "Currency, price date, and conversion": f"US dollars of {values['settings.price_year']}.",
        "Rationale and description of model": f"{study.model.title}, in Sequela {results.version}. {why}",
        "Analytics and assumptions": f"See {METHODS} and {ASSUMED}.",
        "Characterizing heterogeneity": see("equity"),
        "Characterizing distributional effects": see("equity"),
        "Characterizing uncertainty": f"See {METHODS}." if uncertainty.startswith("See") else uncertainty,
        "Approach to engagement with patients and others affected by the study": to_write("who took part, and how"),
        "Study parameters": f"See {listed([CHANGED, ASSUMED, PUBLISHED, *[SPREADS] * gathered.uses_distributions])}.",
        "Summary of main results": f"See {RESULTS}.",
        "Effect of uncertainty": uncertainty,
        "Effect of engagement with patients and others affected by the study": to_write("what difference it made"),
        "Study findings, limitations, generalizability, and current knowledge": to_write("the discussion"),
        "Source of funding": settings["funding"] or to_write("who funded the study"),
        "Conflicts of interest": to_write("any conflicts of interest"),
    }
    rows = [[str(number), topic, text] for number, (topic, text) in enumerate(answers.items(), 1)]
    return text_table("cheers", "CHEERS 2022", ("Item", "Topic", "In this report"), rows)
