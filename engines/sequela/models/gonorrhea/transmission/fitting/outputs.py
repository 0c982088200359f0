"""What each of a calibration's draws predicts: its targets, and a few headline figures."""

from dataclasses import dataclass

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.epidemic import solve, with_draws
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.kernel.layout import INFECTIONS, REPORTED

_TOLERANCE = 1e-2
"""For the step-halving check. The error that remains is far below the spread of the draws."""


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
