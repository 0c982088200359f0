"""How far the results can be trusted: the model's validation, and the study's limitations."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from sequela.decision.declared import PSA, REPORT, TORNADO
from sequela.documents.report import inputs
from sequela.documents.report.drivers import swings
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import LIMITATIONS, VALIDATION
from sequela.documents.report.outline import Item, Section, Spare, Text, exhibit, text_table
from sequela.documents.report.reading import (
    CAUTION,
    asides,
    counted,
    fields_of,
    in_a_sentence,
    items_of,
    own_pages,
    sentence,
    sentences,
    without_repeats,
)
from sequela.parameters.address import split_address
from sequela.results.caution import Rank
from sequela.results.columns import short
from sequela.results.comparison import Comparison, Evidence
from sequela.results.figures import Bars, Curves
from sequela.results.findings import Column, DataTable, Entry
from sequela.study.about import about
from sequela.study.study import Results

_INDEPENDENT = "The values that different strategies give an input vary independently, unless they were correlated."
_LEADING_INPUTS = 6


@cache
def _comparisons(recompute: Callable[[], Sequence[Comparison]]) -> Sequence[Comparison]:
    """They rest on the model's published examples, and so are the same for every study."""
    return recompute()


def validation(results: Results) -> Section:
    """The model's comparisons with publications, and then what it has to say of this study's own fit or logic."""
    model, own = results.study.model, own_pages(results, about(results.study).validation_pages)
    comparisons = _comparisons(model.comparisons)
    items: list[Item | Spare] = [
        "This report has no comparison of the model with published results or observed outcomes."
    ]
    if comparisons:
        items = _against_publications(comparisons)
        further = model.validation_items(comparisons)
        items += [Spare([each], 5) for each in further if isinstance(each, Curves | Bars)][:1]
    tables = items_of(own, DataTable)[:1]
    in_table = " ".join(text for table in tables for row in table.texts() for text in row)
    items += [Spare([text], 9) for text in items_of(own, str) if sentences(text)[-1] not in in_table]
    return Section(VALIDATION, [*items, *(exhibit(table, 8) for table in tables)])


def _against_publications(comparisons: Sequence[Comparison]) -> list[Item | Spare]:
    checks = [each for each in comparisons if each.evidence is Evidence.INDEPENDENT]
    agree, miss, unscored = ([each for each in checks if each.agrees is verdict] for verdict in (True, False, None))
    text = "The model's results were compared with published figures, under the conditions of each publication. "
    if agree or miss:
        text += f"The model is within the stated tolerance in {len(agree)} of {len(agree + miss)} independent checks. "
    else:
        text += "None of the comparisons is an independent check with a tolerance. "
    if unscored:
        text += f"For {counted(len(unscored), 'other comparison')} the inputs differ too much to set a tolerance"
        text += f"; there, its figure is {span} times the published one. " if (span := _ratios(unscored)) else ". "
    if apart := len(comparisons) - len(checks):
        text += (
            f"Not counted here: {counted(apart, 'comparison')} with figures that shaped the model or are unverified. "
        )
    text += "Agreement with another model shows that the arithmetic is alike, and not that either predicts well."
    tables = [exhibit(_by_publication(checks), 8)] if checks else []
    return [text, *tables, *([exhibit(_misses(miss), 5)] if miss else [])]


def _misses(misses: Sequence[Comparison]) -> DataTable:
    """A source or a reason is given only where it is not that of the row above."""
    rows = [
        [
            _publication(each) * (before is None or before.source != each.source),
            each.quantity,
            short(each.ours),
            short(each.theirs),
            "As above." if each.reason and before and before.reason == each.reason else each.reason,
        ]
        for before, each in pairwise([None, *misses])
        if each is not None
    ]
    headings = ("Compared with", "Quantity", "This model", "Published", "Reason")
    return text_table("misses", "Checks outside their tolerance", headings, rows)


def _publication(comparison: Comparison) -> str:
    """Without how our study was set up to match it."""
    return re.split(r", against |; ", comparison.source)[0]


def _ratios(comparisons: Sequence[Comparison]) -> str:
    ratios = sorted(each.ours / each.theirs for each in comparisons if each.theirs)
    return " to ".join(dict.fromkeys(f"{ratio:.2f}" for ratio in ratios[:1] + ratios[-1:]))


def _by_publication(checks: Sequence[Comparison]) -> DataTable:
    rows: list[list[Entry]] = []
    for source in dict.fromkeys(map(_publication, checks)):
        own = [each for each in checks if _publication(each) == source]
        span = _ratios(own)
        rows.append([source, *(sum(each.agrees is verdict for each in own) for verdict in (True, False, None)), span])
    headings = ("Within tolerance", "Outside tolerance", "No tolerance set", "Model / published")
    columns = [Column("source", "Compared with", "text"), *(Column(each, each) for each in headings)]
    return DataTable("validation", "Independent comparisons with publications", columns, rows)


def limitations(gathered: Gathered) -> list[Section]:
    results, study = gathered.results, gathered.study
    own = [(each.text, 10 if each.rank is Rank.ANSWER else 8 - each.rank) for each in results.cautions]
    own = own[any(each.rank is Rank.ANSWER for each in results.cautions) :]  # The brief has the gravest.
    own += [(text, 9) for text in gathered.limitations[1:]]  # Likewise.
    own += [(text, 8) for text in _unfounded(gathered)]
    drawn = gathered.findings.get(PSA)
    overstated = list(asides(drawn, CAUTION)) if drawn else []
    own += [(text, 10) for text in overstated]
    if varied := drawn or gathered.findings.get(TORNADO):
        notes = [text for text in fields_of(varied)["notes"] if not (overstated and "as certain" in text)]
        # There is such a note for every input that a strategy sets.
        own += [(_INDEPENDENT if "varies about its own value" in text else text, 6) for text in notes]
    own += [(f"{title} is not in this report. {sentences(why)[0]}", 10) for title, why in gathered.left_out.items()]

    def bullets(texts: Sequence[tuple[str, int]]) -> list[Item | Spare]:
        distinct = zip(without_repeats(text for text, _ in texts), texts, strict=True)
        return [Spare([Text(sentence(text), style="List Bullet")], worth) for text, (_, worth) in distinct if text]

    funding = REPORT.settings_in(study)["funding"]
    return [
        Section(LIMITATIONS, ["These are in addition to any on the first page."]),
        Section("Of this study", bullets(own), 2),
        Section("Of the model", bullets([(text, 9) for text in about(study).limitations]), 2),
        Section("Funding", [sentence(funding)] if funding else []),
    ]


def _unfounded(gathered: Gathered) -> list[str]:
    """The influential inputs for which nobody has given evidence."""
    study = gathered.study
    statuses, leading = inputs.statuses(study), swings(gathered)[:_LEADING_INPUTS] if gathered.findings else []
    keys = {each.label: split_address(each.name.partition("@")[0])[0] for each in leading if each.name}
    labels = dict.fromkeys(
        in_a_sentence(study.inputs[key].label)
        for key in keys.values()
        if statuses.get(key) in ("assumed", inputs.OWN) and key not in study.sources
    )
    text = "Some of the inputs that matter most are assumed, or were entered without a source: {}."
    return [text.format("; ".join(labels))] if labels else []
