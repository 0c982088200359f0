"""Life tables and residents for any run of years, each with the shape (sexes, years, ages)."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, YOUNGEST
from sequela.parameters.values import Values


def life_tables(values: Values, last_year: int) -> Array:
    table, years = values.table("mortality.life_tables"), np.arange(FIRST_YEAR, last_year + 1)
    years[years > table.axes[0].starts[-1]] = values.integer("mortality.later_year")
    return table.at(years).transpose(0, 2, 1)


def residents(values: Values, last_year: int) -> Array:
    """Past the table's end, by Hamilton and Perry's cohort change ratios, with births held level."""
    table = values.table("population.residents")
    people = table.at(np.arange(FIRST_YEAR, last_year + 1))
    past = table.at(np.arange(values.integer("projection.growth_from"), values.integer("projection.growth_to") + 1))
    ratios = past[:, 1:, 1:].sum(axis=2) / past[:, :-1, :-1].sum(axis=2)
    for year in range(max(table.axes[0].starts[-1] - FIRST_YEAR, 0) + 1, people.shape[2]):
        people[:, 1:, year] = people[:, :-1, year - 1] * ratios
    return people[:, YOUNGEST:].transpose(0, 2, 1)
