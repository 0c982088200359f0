"""The shipped calibration beside its targets and the published results."""

import numpy as np

from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.fitting.fit import ENOUGH_NEAR, share_near
from sequela.models.gonorrhea.transmission.fitting.outputs import outputs_of
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.fitting.target_file import bundled_targets
from sequela.results.comparison import Comparison, Evidence
from sequela.study.examples import load_example

_SOURCE = "Gonorrhea transmission: Tuite et al. 2018, against the mean of our own calibration's draws"
# Li et al. 2022 quote these from the authors' calibration, with their 95% intervals.
_INFECTIONS_2015 = {
    "women": (575_809, (465_189, 717_787)),
    "msw": (316_890, (236_676, 420_051)),
    "msm": (727_386, (442_858, 1_078_093)),
}
_WHY_MORE = (
    "Their calibration also had the share of reported cases with symptoms, whose national values were not found. "
    "Ours has fewer of men's cases reported, and so more infections, probably for want of that target."
)


def comparisons() -> list[Comparison]:
    study = load_example("gonorrhea-screening")
    posterior, dataset = Posterior(study.values, bundled_targets()), study.datasets[study.model.joint_draws]
    outputs = outputs_of(posterior, np.column_stack([dataset[address] for address in posterior.addresses]))
    means = {key: float(draws.mean()) for key, (_, draws) in outputs.headlines.items()}
    near = 100 * (share_near(posterior.targets, outputs.predicted) or 0)
    targets = [
        ("Reported rates within 20% of their targets (%)", near, 100, (100 * ENOUGH_NEAR, 100)),
        ("MSM share of reported cases in men, 2015 (%)", means["msm_percent"], 55, (50, 60)),
    ]
    found = [
        *(Comparison(_SOURCE, *target, evidence=Evidence.FITTED) for target in targets),
        Comparison(_SOURCE, "Infections averted by screening, 2000-2015 (%)", means["averted_percent"], 30, (18, 44)),
    ]
    people = study.values.number("settings.population_size") * strata.population_shares(study.values)
    for group in strata.GROUP_AXIS.categories:
        ours = means[f"incidence_{group.key}"] * float(people @ strata.members(study.values, group.key)) / 1000
        theirs, interval = _INFECTIONS_2015[group.key]
        reason = _WHY_MORE * (group.key != "women")
        found.append(Comparison(_SOURCE, f"Infections in 2015, {group.label}", ours, theirs, interval, reason))
    return found
