"""Makes people from a summary, by a Gaussian copula; or as the 2023 program does."""

import math

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.people.columns import RACES, Chosen, Columns, egfr_from_creatinine
from sequela.models.diabetes.patients.people.summary import CVD_SPLIT, Summary
from sequela.parameters.values import Values

BATCH = 4096
LIMITS = {
    "age": (18, 95),
    "duration": (0, 85),
    "hba1c": (4, 18),
    "bmi": (15, 80),
    "sbp": (75, 240),
    "hdl": (10, 190),
    "ldl": (15, 350),
    "ln_tg": (3, 7.6),
    "egfr": (5, 150),
    "heart_rate": (35, 140),
    "wbc": (2, 25),
    "haemoglobin": (6, 20),
}
"""Whoever is drawn beyond these is put at them."""
_MEAN_OVER_TYPICAL_CREATININE = 1.1
_PROGRAM_LOWEST = {"bmi": 16, "hba1c": 4.8, "ldl": 24, "creatinine": 0.3}


def from_summary(summary: Summary, random: np.random.Generator) -> Columns:
    normals = np.linalg.cholesky(summary.correlations) @ random.standard_normal((len(summary.correlated), BATCH))
    latent, shares = dict(zip(summary.correlated, normals, strict=True)), summary.shares
    everyone = np.ones(BATCH, dtype=bool)

    def highest(name: str, among: Chosen = everyone, by: Array | None = None) -> Chosen:
        """Exactly this share of the batch, but for the last person, who is left to chance."""
        scores = by if by is not None else latent[name] if name in latent else random.random(BATCH)
        scores, count = np.where(among, scores, -np.inf), int(shares[name] * BATCH + random.random())
        lowest = np.sort(scores)[-min(count, BATCH)] if count else np.inf
        return np.asarray(among & (scores >= lowest))

    people = {name: _skewed(latent[name], *summary.measures[name]).clip(*LIMITS[name]) for name in LIMITS}
    people["age"] = people["age"].round()
    people["duration"] = np.minimum(people["duration"].round(), people["age"] - 1)
    flags = {name: highest(name) for name in ("female", "postsecondary", "smoker", "chf_history", "atrial_fib", "pvd")}
    for race in RACES:
        flags[race] = highest(race, ~np.any([flags.get(other, ~everyone) for other in RACES], axis=0))
    for name in ("microalbuminuria_history", "albuminuria", "macroalbuminuria_history"):
        flags[name] = highest(name, by=latent["microalbuminuria_history"])
    coronary = latent["mi_history"] + latent["angina_history"]
    latent["revascularisation_history"] = coronary + random.standard_normal(BATCH)
    has_cvd = highest("cvd_history", by=coronary + latent["stroke_history"]) if "cvd_history" in shares else everyone
    flags |= {name: highest(name, has_cvd) for name in CVD_SPLIT}
    if "cvd_history" in shares:
        # Whoever is left has the mildest form.
        flags["angina_history"] |= has_cvd & ~np.any([flags[name] for name in CVD_SPLIT], axis=0)
    flags["chd_history"] = highest("chd_history", has_cvd, coronary)
    people["egfr"] = _kidney_function(people, flags["female"], summary)
    flags["dialysis_history"] = highest("dialysis_history", by=-people["egfr"] - 1e-6 * latent["egfr"])
    flags |= {f"egfr_{cut}_history": (people["egfr"] < cut) | flags["dialysis_history"] for cut in (60, 30)}
    for name in ("neuropathy", "ulcer", "amputation", "laser", "blindness"):
        flags[f"{name}_history"] = highest(f"{name}_history")
    return people | {name: flag.astype(float) for name, flag in flags.items()}


def _skewed(normal: Array, mean: float, spread: float, skewness: float) -> Array:
    """The shifted log-normal with these moments, mirrored if the skewness is below 0."""
    if abs(skewness) < 1e-6:
        return mean + spread * normal
    variation = 2 * math.sinh(math.asinh(skewness / 2) / 3)
    sigma = math.copysign(math.sqrt(math.log1p(variation**2)), skewness)
    return mean + spread * np.expm1(sigma * normal - sigma**2 / 2) / variation


def _kidney_function(people: Columns, female: Chosen, summary: Summary) -> Array:
    """eGFR, moved to meet a table's mean creatinine or its share below 60, keeping each person's rank."""
    egfr = people["egfr"]
    if summary.mean_creatinine:
        # The equation is convex, so creatinine's mean lies above that of the person with the mean eGFR.
        typical = np.full(BATCH, summary.mean_creatinine / _MEAN_OVER_TYPICAL_CREATININE)
        egfr = egfr * egfr_from_creatinine(typical, people["age"], female.astype(float)).mean() / egfr.mean()
    if "egfr_60_history" in summary.shares:
        center, cut = egfr.mean(), np.quantile(egfr, summary.shares["egfr_60_history"])
        stretch = (60 - center) / (cut - center) if cut != center else 0
        egfr = center + (egfr - center) * stretch if 0.4 < stretch < 1.25 else egfr + 60 - cut
    return np.asarray(egfr.clip(*LIMITS["egfr"]))


def as_the_program(values: Values, random: np.random.Generator) -> Columns:
    """Independent gammas and flags."""
    measures = values.table("program.measures").by_key()

    def drawn(name: str, lowest: float | Array = 0) -> Array:
        (mean, spread), numbers = measures[name], np.full(BATCH, -1.0)
        for _ in range(200):
            if not (again := numbers < lowest).any():
                break
            fresh = random.gamma((mean / spread) ** 2, spread**2 / mean, again.sum()) if mean and spread else mean
            numbers[again] = np.round(fresh) if name in ("age", "duration") else fresh
        return np.asarray(np.maximum(numbers, lowest))

    people = {
        name: drawn(name, _PROGRAM_LOWEST.get(name, 0.01)) for name in measures if name not in ("age", "duration")
    }
    people["duration"] = drawn("duration")
    people["age"] = np.minimum(drawn("age", people["duration"] + 11), 95)
    shares = values.table("program.shares").by_key()
    flags = {name: random.random(BATCH) < share for name, share in shares.items()}
    race = np.searchsorted(np.cumsum([shares[name] for name in RACES]), random.random(BATCH), side="right")
    flags |= {name: race == place for place, name in enumerate(RACES)}
    flags["egfr_30_history"] |= flags["dialysis_history"]
    flags["egfr_60_history"] |= flags["egfr_30_history"]
    return people | {name: flag.astype(float) for name, flag in flags.items()}
