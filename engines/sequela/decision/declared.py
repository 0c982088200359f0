"""Every analysis and its settings. It loads quickly, since it holds none of their arithmetic."""

from dataclasses import replace

from sequela.decision.settings import DOLLARS, PEOPLE, Analysis, Setting, count
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Style, Unit

_SHARE = Unit("share", Style.FRACTION, 0, 1)
_SIZE = Unit("people", Style.PLAIN, 1, 1e10)


def _range(prefix: str, label: str, default: str) -> tuple[Setting, ...]:
    limit = "In the input's own unit; for a whole table, a factor on it."
    return (
        Setting(f"{prefix}input", label, "An input's key, KEY[ROW,COLUMN] for a cell, or KEY@STRATEGY.", "input"),
        Setting(f"{prefix}low", "From", f"The lowest value. {limit}", "limit", blank_means=default),
        Setting(f"{prefix}high", "To", f"The highest value. {limit}", "limit", blank_means=default),
    )


TORNADO = Analysis(
    "tornado",
    "Tornado diagram",
    "Which inputs matter most? Each uncertain input moves alone to the ends of its 95% interval.",
    (
        Setting(
            "measure",
            "Show",
            "What the bars measure, against the comparator.",
            "choice",
            "net_benefit",
            options=(Option("net_benefit", "Net monetary benefit"), Option("icer", "ICER")),
        ),
        Setting("bars", "Bars", "How many inputs each chart shows.", "whole", 12, count(1, 60)),
    ),
    runs=200,
)
ONE_WAY = Analysis(
    "one-way",
    "One-way sensitivity analysis",
    "How does the answer move with one input?",
    (
        *_range("", "Input", "automatic"),
        Setting("points", "Points", "How many values are tried.", "whole", 11, count(2, 201)),
    ),
    runs=12,
)
TWO_WAY = Analysis(
    "two-way",
    "Two-way sensitivity analysis",
    "Which strategy is best for each pair of values of two inputs?",
    (
        *_range("x_", "Horizontal axis", "automatic"),
        *_range("y_", "Vertical axis", "automatic"),
        Setting("points", "Points", "How many values are tried along each axis.", "whole", 15, count(2, 101)),
    ),
    runs=225,
)
THRESHOLD = Analysis(
    "threshold",
    "Threshold analysis",
    "At what value of an input does the decision change? For a cost, that is the highest price worth paying.",
    _range("", "Input", "no limit"),
    runs=80,
)
PRICES = Analysis(
    "prices",
    "Threshold prices",
    "What is the highest price worth paying for each treatment? This is also called its value-based price.",
    (
        Setting(
            "wtp",
            "Willingness to pay",
            "One or more values, such as 50000, 150000. The study's own is always included.",
            "numbers",
            None,
            DOLLARS,
            blank_means="0.5, 1 and 1.5 × the study's",
        ),
        Setting(
            "prices",
            "Prices to vary",
            "The inputs that are the treatments' prices.",
            "names",
            blank_means="each treatment's own price",
        ),
    ),
    runs=5,
)
SCENARIOS = Analysis(
    "scenarios", "Scenario analysis", "Does the answer hold in each of the study's named scenarios?", runs=15
)
_HIGHEST_WTP = Setting(
    "highest_wtp",
    "Highest willingness to pay",
    "Where the acceptability curves end.",
    "number",
    None,
    DOLLARS,
    blank_means="2 × willingness to pay",
)
PSA = Analysis(
    "psa",
    "Probabilistic sensitivity analysis",
    "How sure is the answer? All uncertain inputs are drawn at once, and every strategy is run on each draw.",
    (
        Setting("draws", "Draws", "The number of Monte Carlo iterations.", "whole", 1000, count(2, 1_000_000)),
        Setting("seed", "Random seed", "The same seed gives the same draws.", "whole", 1, count(0, 2**53 - 1)),
        _HIGHEST_WTP,
        Setting(
            "correlations",
            "Correlations",
            "Rank correlations between inputs.",
            "correlations",
            (),
            Unit("", Style.PLAIN, -1, 1),
        ),
    ),
)
VALUE_OF_INFORMATION = Analysis(
    "voi",
    "Value of information",
    "Is more research worth its cost, and on what? It uses the draws of the probabilistic sensitivity analysis.",
    (
        Setting(
            "evppi",
            "Inputs for EVPPI and EVSI",
            "The inputs that new research would inform. They are valued together.",
            "names",
            blank_means="the leading input",
        ),
        Setting(
            "method",
            "EVPPI method",
            "How the EVPPI is estimated. Splines suit most models; the others are for comparing with other tools.",
            "choice",
            "splines",
            options=(Option("splines", "Splines"), Option("linear", "Linear"), Option("blocks", "Blocks")),
        ),
        Setting("blocks", "Blocks", "How many, if the method is blocks.", "whole", 50, count(2, 10_000)),
        Setting(
            "people_a_year",
            "People affected a year",
            "How many the decision affects each year.",
            "number",
            None,
            PEOPLE,
            blank_means="population size",
        ),
        Setting("years", "Decision horizon", "For how many years the decision stands.", "whole", 1, count(1, 100)),
        Setting(
            "discount_rate",
            "Discount rate",
            "For people in later years.",
            "number",
            None,
            replace(_SHARE, maximum=0.5),
            blank_means="as for costs",
        ),
        Setting(
            "prior_size",
            "Prior sample size",
            "The number of people that today's evidence on those inputs is worth.",
            "number",
            100,
            _SIZE,
        ),
        Setting(
            "study_sizes",
            "Sample sizes",
            "The numbers of people in the studies to value, without separators.",
            "numbers",
            (10, 25, 50, 100, 250, 500, 1000),
            _SIZE,
        ),
    ),
)
BUDGET = Analysis(
    "budget",
    "Budget impact",
    "What will the payer spend in each of the next few years, against the current mix of treatments?",
    (
        Setting("years", "Years", "From 1 to 10.", "whole", 5, count(1, 10)),
        Setting(
            "first_year",
            "First year",
            "The calendar year that is Year 1. A model with a calendar is run from that year.",
            "whole",
            None,
            count(1900, 2200),
            blank_means="the study's, if any",
        ),
        Setting(
            "members",
            "Plan members",
            "Everyone whom the payer covers, for the cost per member per month (PMPM).",
            "number",
            None,
            _SIZE,
            blank_means="no PMPM",
        ),
        Setting(
            "population",
            "Eligible people",
            "Those who are eligible at the start.",
            "number",
            None,
            PEOPLE,
            blank_means="population size",
        ),
        Setting(
            "entrants",
            "Newly eligible a year",
            "Those who join at the start of every year, the first included.",
            "number",
            0,
            PEOPLE,
        ),
        Setting("leaving", "Leaving the plan a year", "The share who leave, deaths aside.", "number", 0, _SHARE),
        Setting(
            "age_limit",
            "Coverage ends at age",
            "People age out when they reach it, as at 65 for Medicare.",
            "whole",
            None,
            count(1, 120),
            blank_means="no limit",
        ),
        Setting(
            "current_mix",
            "Current mix",
            "The share on each treatment today. The comparator has the rest.",
            "shares",
            None,
            _SHARE,
        ),
        Setting(
            "uptake",
            "Uptake by year",
            "The share on a strategy in each year, such as 10%, 20%, 30%; the last then holds. Each is tried alone.",
            "numbers",
            (1,),
            _SHARE,
        ),
        Setting(
            "new_mix",
            "New mix by year",
            "In place of uptake, the shares of several treatments at once. One left blank keeps its current share.",
            "yearly_shares",
            None,
            _SHARE,
        ),
        Setting(
            "rebates",
            "Rebates",
            "The share of a treatment's price that is paid back, beyond any rebate among the inputs.",
            "shares",
            None,
            _SHARE,
        ),
        Setting(
            "coinsurance", "Coinsurance", "The share of treatments' prices that patients pay.", "number", 0, _SHARE
        ),
        Setting(
            "payer_share",
            "Payer's share",
            "Of all remaining costs and savings, such as a state's share of Medicaid.",
            "number",
            1,
            _SHARE,
        ),
    ),
    runs=4,
)
EQUITY = Analysis(
    "equity",
    "Equity",
    "Who gains, and do the gaps between groups narrow or widen? A distributional cost-effectiveness analysis.",
    (
        Setting(
            "aversion",
            "Inequality aversion",
            "Atkinson's parameter: 0 is indifference to inequality. The default is assumed.",
            "number",
            10,
            count(0, 100),
        ),
        Setting(
            "opportunity_cost",
            "Opportunity cost falls on",
            "Who loses the health that the money would have bought elsewhere.",
            "choice",
            "shared",
            options=(Option("shared", "Everyone equally"), Option("own", "The group treated")),
        ),
    ),
    runs=1,
)
ANALYSES = {
    each.name: each
    for each in (TORNADO, ONE_WAY, TWO_WAY, THRESHOLD, PRICES, SCENARIOS, PSA, VALUE_OF_INFORMATION, BUDGET, EQUITY)
}

_WITHOUT_A_STUDY = {"people_a_year": "no totals", "discount_rate": "3%"}
OTHER_DRAWS = Analysis(
    "analyze",
    "Import PSA results",
    "Analyze another tool's probabilistic sensitivity analysis: a file with a row for each draw, and columns of each "
    "strategy's costs and effects.",
    (
        Setting("wtp", "Willingness to pay", "For one unit of effect.", "number", 100_000, DOLLARS),
        Setting(
            "comparator", "Comparator", "The strategy that the others are set against.", "text", blank_means="the first"
        ),
        _HIGHEST_WTP,
        *(
            replace(each, blank_means=_WITHOUT_A_STUDY.get(each.key, each.blank_means))
            for each in VALUE_OF_INFORMATION.settings
        ),
    ),
)
REPORT = Analysis(
    "report",
    "Report",
    "A Word document: a one-page brief, then at most ten pages of methods, results, validation and limitations.",
    (
        Setting(
            "include",
            "Analyses",
            "The analyses that the report includes, each with its own settings.",
            "names",
            blank_means="all that apply",
        ),
        Setting(
            "appendix",
            "Appendix",
            "The long tables, every input with its source, and a CHEERS 2022 checklist.",
            "choice",
            "yes",
            options=(Option("yes", "Include it"), Option("no", "Leave it out")),
        ),
        Setting(
            "question",
            "Question",
            "The decision that the study informs.",
            "text",
            blank_means="worded from the strategies",
        ),
        Setting("population", "Population", "Whom the decision is for.", "text", blank_means="worded from the inputs"),
        Setting("perspective", "Perspective", "Whose costs count.", "text", blank_means="the model's own"),
        Setting("setting", "Setting", "Where the decision applies.", "text", blank_means="left for you to write"),
        Setting("funding", "Funding", "Who paid for the study.", "text", blank_means="left for you to write"),
    ),
)
