"""The calibrated inputs as pages: their traces, and their priors beside their posteriors."""

from collections.abc import Sequence

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.numerics.samplers.metropolis import BLOCK, Chains, evenly_spaced
from sequela.parameters.address import find_cell, split_address
from sequela.results.figures import Bars, Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Page

_MIDDLE_AND_95 = np.array([0.5, 0.025, 0.975])
_TRACE_POINTS = 400
_TRACED = ("infection.transmission[to_men]", "infection.asymptomatic_days[women]", "msm.trend")
DIAGNOSTICS = [Column("r_hat", "R-hat", decimals=3), Column("effective_draws", "Effective draws")]


def _input_label(address: str) -> tuple[str, str]:
    """The input's label, and its cell's."""
    key, labels = split_address(address)
    parameter = strata.SCHEMA[key]
    if not labels:
        return parameter.label, ""
    table, cell = find_cell(parameter, parameter.default, labels)
    return parameter.label, ", ".join(table.labels_of(cell))


def traces_page(posterior: Posterior, chains: Chains) -> Page:
    blocks = evenly_spaced(len(chains.positions), _TRACE_POINTS)
    natural = posterior.priors.natural(np.array([chains.positions[block] for block in blocks]))
    traces = [("Log posterior density", "Log density", np.array([chains.log_densities[block] for block in blocks]))]
    for address in _TRACED:
        title, unit = ": ".join(filter(None, _input_label(address))), strata.SCHEMA.find(address).unit.label
        traces.append((title, unit.capitalize(), natural[:, :, posterior.addresses.index(address)]))
    marks = (Mark("End of warm-up", x=chains.warm_up_blocks * BLOCK),) if chains.is_warm else ()
    iterations = BLOCK * np.array(blocks, dtype=np.float64)
    return Page(
        "Traces",
        [Curves(title, "Iteration", unit, iterations, _by_chain(each.T), marks) for title, unit, each in traces],
    )


def _by_chain(traces: Array) -> tuple[Series, ...]:
    return tuple(Series(f"Chain {number}", each) for number, each in enumerate(traces, start=1))


def priors_and_posteriors_page(posterior: Posterior, draws: Array, r_hat: Array, effective: Array) -> Page:
    before = np.array([prior.quantiles(_MIDDLE_AND_95) for prior in posterior.priors.each])
    after = np.quantile(draws, _MIDDLE_AND_95, axis=(0, 1)).T
    by_input: dict[str, list[int]] = {}
    for place, address in enumerate(posterior.addresses):
        by_input.setdefault(split_address(address)[0], []).append(place)

    def chart(key: str, places: Sequence[int]) -> Bars:
        parameter = strata.SCHEMA[key]
        series = tuple(
            Series(label, each[places, 0], low=each[places, 1], high=each[places, 2])
            for label, each in (("Prior", before), ("Posterior", after))
        )
        cells = tuple(_input_label(posterior.addresses[place])[1] or "All" for place in places)
        unit = f"{parameter.unit.label.capitalize()} (median and 95% interval)"
        return Bars(parameter.label, "", unit, cells, series, horizontal=True)

    columns = [Column("input", "Input", "text")]
    for kind in ("prior", "posterior"):
        columns += [
            Column(f"{kind}_{end}", f"{kind.capitalize()} {end}", decimals=3) for end in ("median", "low", "high")
        ]
    numbers = np.column_stack([before, after, r_hat, effective]).tolist()
    rows = [[address, *row] for address, row in zip(posterior.addresses, numbers, strict=True)]
    table = DataTable("posterior", "Priors and posteriors", [*columns, *DIAGNOSTICS], rows, is_detail=True)
    return Page("Priors and posteriors", [*(chart(key, places) for key, places in by_input.items()), table])
