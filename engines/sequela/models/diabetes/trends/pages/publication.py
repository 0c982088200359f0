"""The dissertation's two tables beside ours."""

from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, SEX_LABELS
from sequela.models.diabetes.trends.measures import MEASURES, PREVALENCES, History
from sequela.models.diabetes.trends.pages.common import AGES_COLUMN, SEX_COLUMN, STRATUM_LABELS, Item, interval_text
from sequela.models.diabetes.trends.published import FIRST_REPORTED_YEAR, PREVALENCE_GAP, RATE_GAP, published
from sequela.models.diabetes.trends.surveys import LAST_PUBLISHED_YEAR
from sequela.results.findings import Column, DataTable, Page

_COLUMNS = (
    SEX_COLUMN,
    AGES_COLUMN,
    Column("ours", "Sequela", "text"),
    Column("published", "Published", "text"),
    Column("our_change", "Sequela's annual change (%)", "text"),
    Column("published_change", "Published change (%)", "text"),
)


def publication_page(history: History) -> Page:
    ours = history.estimates[:, LAST_PUBLISHED_YEAR - FIRST_YEAR]
    changes = 100 * history.annual_changes(FIRST_REPORTED_YEAR, LAST_PUBLISHED_YEAR)
    items: list[Item] = [f"Li 2020's Tables 2.1 and 2.2 beside ours. {PREVALENCE_GAP} {RATE_GAP}"]
    for position, measure in enumerate(MEASURES):
        rows = [
            [
                SEX_LABELS[each.sex],
                STRATUM_LABELS[each.stratum],
                interval_text(measure.per * ours[position, each.sex, each.stratum], measure.decimals),
                interval_text(each.value, measure.decimals),
                interval_text(changes[position, each.sex, each.stratum]),
                interval_text(each.annual_change),
            ]
            for each in published()
            if each.measure == position
        ]
        title = f"Table 2.{1 + (position >= PREVALENCES)}: {measure.label.lower()} {measure.unit}, 2016"
        items.append(DataTable(f"published_{measure.key}", title, _COLUMNS, rows))
    return Page("Published", items)
