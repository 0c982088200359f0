"""What a calibration's draws say, and whether they can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sequela.calibration.diagnostics import effective_sample_size, split_r_hat
from sequela.calibration.metropolis import BLOCK, Chains, evenly_spaced
from sequela.frozen import Array
from sequela.models.gonorrhea_transmission import strata
from sequela.models.gonorrhea_transmission.epidemic import solve, with_draws
from sequela.models.gonorrhea_transmission.fitting.fit import fit_items, fit_sentence, share_near
from sequela.models.gonorrhea_transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea_transmission.kernel.layout import INFECTIONS, REPORTED
from sequela.parameters.address import find_cell, split_address
from sequela.results.figures import Bars, Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page

GOOD_R_HAT = 1.1
_MIDDLE_AND_95 = np.array([0.5, 0.025, 0.975])
_TRACE_POINTS = 400
_TRACED = ("infection.transmission[to_men]", "infection.asymptomatic_days[women]", "msm.trend")
_TOLERANCE = 1e-2
"""For the step-halving check. The error that remains is far below the spread of the draws."""
_DIAGNOSTICS = [Column("r_hat", "R-hat", decimals=3), Column("effective_draws", "Effective draws")]


@dataclass(frozen=True, eq=False)
class Outputs:
    predicted: Array
    """Shape (draws, targets)."""
    headlines: dict[str, tuple[str, Array]]
    """By key, a label and the draws."""


def outputs_of(posterior: Posterior, draws: Array) -> Outputs:
    """Over the whole history. The draws' columns are the posterior's addresses."""
    values = posterior.values
    first, last = values.integer("history.first_year"), values.integer("history.last_year")
    inputs = with_draws(posterior.fixed_inputs, posterior.addresses, draws)
    current = solve(inputs, last - first + 1, _TOLERANCE)
    unscreened = inputs.copy()
    unscreened["policy_start"] = 0  # of a policy with no tests
    without = solve(unscreened, last - first + 1, _TOLERANCE).flows[:, :, INFECTIONS].sum(axis=(1, 2))
    infections, reported = current.flows[:, :, INFECTIONS], current.flows[:, -1, REPORTED]
    averted = 100 * (1 - infections.sum(axis=(1, 2)) / without)
    msm_share = 100 * (reported @ strata.members(values, "msm")) / (reported @ strata.members(values, "men"))
    headlines = {
        "averted_percent": (f"Infections averted by screening, {first}-{last} (%)", averted),
        "msm_percent": (f"MSM share of reported cases in men, {last} (%)", msm_share),
    }
    for group in strata.GROUP_AXIS.categories:
        members = strata.members(values, group.key)
        incidence = 1000 * (infections[:, -1] @ members) / (strata.population_shares(values) @ members)
        headlines[f"incidence_{group.key}"] = f"Infections per 1,000, {group.label}, {last}", incidence
    return Outputs(posterior.predictions.of(inputs, current), headlines)


def so_far(posterior: Posterior, chains: Chains) -> Findings:
    """Quick enough to draw while the chains run."""
    latest = posterior.predicted(posterior.priors.natural(chains.positions[-1]))
    return Findings([_traces(posterior, chains), Page("Fit", fit_items(posterior.targets, latest))], seed=chains.seed)


def unfinished(posterior: Posterior, chains: Chains) -> Findings:
    text = f"Stopped after {chains.iterations:,} iterations, before there were draws to keep. It can be resumed."
    fields = {"iterations": chains.iterations, "converged": False}
    return Findings([Page("Summary", [text]), *so_far(posterior, chains).pages], fields, chains.seed)


def summary(posterior: Posterior, chains: Chains, draws: Array) -> Findings:
    """The draws are on the inputs' own scale, shaped (chains, draws, inputs)."""
    outputs = outputs_of(posterior, draws.reshape(-1, draws.shape[-1]))
    labels = [label for label, _ in outputs.headlines.values()]
    labels += [f"{target.label('measure')}: {target.who}, {target.years}" for target in posterior.targets]
    reported = np.column_stack([*(each for _, each in outputs.headlines.values()), outputs.predicted])
    reported = reported.reshape(*draws.shape[:2], -1)
    r_hat, effective = _diagnostics(reported)
    input_r_hat, input_effective = _diagnostics(draws)
    spread = [reported.mean(axis=(0, 1)), *np.quantile(reported, _MIDDLE_AND_95[1:], axis=(0, 1))]
    rows: list[list[Entry]] = [
        [label, *row] for label, row in zip(labels, np.column_stack([*spread, r_hat, effective]).tolist(), strict=True)
    ]
    count, converged = len(outputs.headlines), bool(r_hat.max() < GOOD_R_HAT)
    verdict = (
        f"The chains agree: R-hat is under {GOOD_R_HAT} for every reported output"
        if converged
        else "The chains do not agree yet, so resume them before relying on these draws"
    )
    text = (
        f"{verdict}. The outputs' largest R-hat is {r_hat.max():.3f} and their fewest effective draws are "
        f"{effective.min():,.0f}; the inputs' are {input_r_hat.max():.3f} and {input_effective.min():,.0f}. "
        f"{len(draws)} chains ran {chains.iterations:,} iterations each, accepting {chains.acceptance or 0:.0%} of "
        f"proposals after the warm-up. {fit_sentence(posterior.targets, outputs.predicted)}"
    )

    def table(key: str, title: str, rows: list[list[Entry]], decimals: int, is_detail: bool) -> DataTable:
        numbers = [Column(name, name.capitalize(), decimals=decimals) for name in ("mean", "low", "high")]
        return DataTable(key, title, [Column("output", "Output", "text"), *numbers, *_DIAGNOSTICS], rows, is_detail)

    headlines = table("outputs", "Outputs, with 95% credible intervals", rows[:count], 1, is_detail=False)
    fitted = table("fitted_outputs", "Outputs that have targets", rows[count:], 4, is_detail=True)
    pages = [
        Page("Summary", [text, headlines, fitted]),
        _traces(posterior, chains),
        Page("Fit", fit_items(posterior.targets, outputs.predicted)[1:]),
        _priors_and_posteriors(posterior, draws, input_r_hat, input_effective),
    ]
    keys = [column.key for column in headlines.columns[1:]]
    fields = {
        "iterations": chains.iterations,
        "converged": converged,
        "acceptance": chains.acceptance,
        "largest_r_hat": {"outputs": _finite(r_hat.max()), "inputs": _finite(input_r_hat.max())},
        "share_of_rates_within_20_percent": share_near(posterior.targets, outputs.predicted),
        "outputs": {
            name: dict(zip(keys, map(_finite, row[1:]), strict=True))
            for name, row in zip(outputs.headlines, rows, strict=False)
        },
    }
    return Findings(pages, fields, chains.seed)


def _diagnostics(draws: Array) -> tuple[Array, Array]:
    """What never moved counts as the worst."""
    return np.nan_to_num(split_r_hat(draws), nan=np.inf, posinf=np.inf), np.nan_to_num(effective_sample_size(draws))


def _finite(number: Entry) -> float | None:
    return float(number) if isinstance(number, float) and np.isfinite(number) else None


def input_label(address: str) -> tuple[str, str]:
    """The input's label, and its cell's."""
    key, labels = split_address(address)
    parameter = strata.SCHEMA[key]
    if not labels:
        return parameter.label, ""
    table, cell = find_cell(parameter, parameter.default, labels)
    return parameter.label, ", ".join(table.labels_of(cell))


def _traces(posterior: Posterior, chains: Chains) -> Page:
    blocks = evenly_spaced(len(chains.positions), _TRACE_POINTS)
    natural = posterior.priors.natural(np.array([chains.positions[block] for block in blocks]))
    traces = [("Log posterior density", "Log density", np.array([chains.log_densities[block] for block in blocks]))]
    for address in _TRACED:
        title, unit = ": ".join(filter(None, input_label(address))), strata.SCHEMA.find(address).unit.label
        traces.append((title, unit.capitalize(), natural[:, :, posterior.addresses.index(address)]))
    marks = (Mark("End of warm-up", x=chains.warm_up_blocks * BLOCK),) if chains.is_warm else ()
    iterations = BLOCK * np.array(blocks, dtype=np.float64)
    return Page(
        "Traces",
        [Curves(title, "Iteration", unit, iterations, _by_chain(each.T), marks) for title, unit, each in traces],
    )


def _by_chain(traces: Array) -> tuple[Series, ...]:
    return tuple(Series(f"Chain {number}", each) for number, each in enumerate(traces, start=1))


def _priors_and_posteriors(posterior: Posterior, draws: Array, r_hat: Array, effective: Array) -> Page:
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
        cells = tuple(input_label(posterior.addresses[place])[1] or "All" for place in places)
        unit = f"{parameter.unit.label.capitalize()} (median and 95% interval)"
        return Bars(parameter.label, "", unit, cells, series, horizontal=True)

    columns = [Column("input", "Input", "text")]
    for kind in ("prior", "posterior"):
        columns += [
            Column(f"{kind}_{end}", f"{kind.capitalize()} {end}", decimals=3) for end in ("median", "low", "high")
        ]
    numbers = np.column_stack([before, after, r_hat, effective]).tolist()
    rows = [[address, *row] for address, row in zip(posterior.addresses, numbers, strict=True)]
    table = DataTable("posterior", "Priors and posteriors", [*columns, *_DIAGNOSTICS], rows, is_detail=True)
    return Page("Priors and posteriors", [*(chart(key, places) for key, places in by_input.items()), table])
