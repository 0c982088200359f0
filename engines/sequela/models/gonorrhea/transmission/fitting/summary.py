"""What a calibration's draws say, and whether they can be trusted."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.fitting.fit import fit_items, fit_sentence, share_near, worst_sentence
from sequela.models.gonorrhea.transmission.fitting.input_pages import (
    DIAGNOSTICS,
    priors_and_posteriors_page,
    traces_page,
)
from sequela.models.gonorrhea.transmission.fitting.outputs import outputs_of
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.numerics.samplers.diagnostics import effective_sample_size, split_r_hat
from sequela.numerics.samplers.metropolis import Chains
from sequela.results.columns import finite_or_null
from sequela.results.findings import Column, DataTable, Entry, Findings, Page

GOOD_R_HAT = 1.1


def so_far(posterior: Posterior, chains: Chains) -> Findings:
    """Quick enough to draw while the chains run."""
    latest = posterior.predicted(posterior.priors.natural(chains.positions[-1]))
    return Findings(
        [traces_page(posterior, chains), Page("Fit", fit_items(posterior.targets, latest))], seed=chains.seed
    )


def unfinished(posterior: Posterior, chains: Chains) -> Findings:
    text = f"Stopped after {chains.iterations:,} iterations, before there were draws to keep."
    fields = {"iterations": chains.iterations, "converged": False}
    return Findings([Page("Summary", [text]), *so_far(posterior, chains).pages], fields, chains.seed)


def summary(posterior: Posterior, chains: Chains, draws: Array) -> Findings:
    """The draws are on the inputs' own scale, shaped (chains, draws, inputs)."""
    outputs = outputs_of(posterior, draws.reshape(-1, draws.shape[-1]))
    labels = [label for label, _ in outputs.headlines.values()]
    labels += [target.name for target in posterior.targets]
    reported = np.column_stack([*(each for _, each in outputs.headlines.values()), outputs.predicted])
    reported = reported.reshape(*draws.shape[:2], -1)
    r_hat, effective = _diagnostics(reported)
    input_r_hat, input_effective = _diagnostics(draws)
    spread = [reported.mean(axis=(0, 1)), *np.quantile(reported, (0.025, 0.975), axis=(0, 1))]
    rows: list[list[Entry]] = [
        [label, *row] for label, row in zip(labels, np.column_stack([*spread, r_hat, effective]).tolist(), strict=True)
    ]
    count, converged = len(outputs.headlines), bool(r_hat.max() < GOOD_R_HAT)
    verdict = (
        f"The chains agree: R-hat is under {GOOD_R_HAT} for every reported output"
        if converged
        else "The chains do not agree yet, so run them for longer before relying on these draws"
    )
    text = (
        f"{verdict}. The outputs' largest R-hat is {r_hat.max():.3f} and their smallest effective sample size is "
        f"{effective.min():,.0f}; the inputs' are {input_r_hat.max():.3f} and {input_effective.min():,.0f}. "
        f"The {len(draws)} chains ran {chains.iterations:,} iterations each, accepting {chains.acceptance or 0:.0%} of "
        "proposals after the warm-up."
    )
    fit = " ".join(sentence(posterior.targets, outputs.predicted) for sentence in (fit_sentence, worst_sentence))

    def table(key: str, title: str, rows: list[list[Entry]], is_detail: bool) -> DataTable:
        # Those with targets mix rates in the thousands with shares.
        numbers = [
            Column(name, name.capitalize(), "plain" if is_detail else "number", 1) for name in ("mean", "low", "high")
        ]
        return DataTable(key, title, [Column("output", "Output", "text"), *numbers, *DIAGNOSTICS], rows, is_detail)

    headlines = table("outputs", "Outputs, with 95% credible intervals", rows[:count], is_detail=False)
    fitted = table("fitted_outputs", "Outputs that have targets", rows[count:], is_detail=True)
    pages = [
        Page("Summary", [text, fit, headlines, fitted]),
        traces_page(posterior, chains),
        Page("Fit", fit_items(posterior.targets, outputs.predicted)[1:]),
        priors_and_posteriors_page(posterior, draws, input_r_hat, input_effective),
    ]
    keys = [column.key for column in headlines.columns[1:]]
    fields = {
        "iterations": chains.iterations,
        "converged": converged,
        "acceptance": chains.acceptance,
        "largest_r_hat": {"outputs": finite_or_null(r_hat.max()), "inputs": finite_or_null(input_r_hat.max())},
        "share_of_rates_within_20_percent": share_near(posterior.targets, outputs.predicted),
        "outputs": {
            name: dict(zip(keys, map(finite_or_null, row[1:]), strict=True))
            for name, row in zip(outputs.headlines, rows, strict=False)
        },
    }
    return Findings(pages, fields, chains.seed)


def _diagnostics(draws: Array) -> tuple[Array, Array]:
    """What never moved counts as the worst."""
    return np.nan_to_num(split_r_hat(draws), nan=np.inf, posinf=np.inf), np.nan_to_num(effective_sample_size(draws))
