"""The Mount Hood reference patient, and published cost-effectiveness analyses."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

from sequela.models.diabetes.patients.names import INPUTS
from sequela.models.diabetes.patients.plan.ukpds import MG_DL_PER_MMOL
from sequela.models.diabetes.patients.simulation.strategy import simulate
from sequela.models.diabetes.patients.validation.program import ERRORS_ALLOWED, measures_of
from sequela.models.diabetes.patients.validation.studies import evidence, one_person, values_with
from sequela.results.comparison import Comparison, Evidence, within
from sequela.results.findings import Column, DataTable, Entry

# The Mount Hood 2025 reference simulation, as the Sheffield group entered it. It gives no triglycerides.
_PATIENT = {"age": 66, "duration": 8, "hba1c": 7.5, "sbp": 145, "bmi": 28, "egfr": 70, "egfr_mdrd": 70, "height_m": 2}
_PATIENT |= {"hdl": 1.3 * MG_DL_PER_MMOL, "ldl": 3 * MG_DL_PER_MMOL, "ln_tg": 5}
_PATIENT |= {"wbc": 7, "heart_rate": 79, "haemoglobin": 14}
_UTILITIES = {"mi": -0.055, "stroke": -0.164, "chf": -0.108, "angina": -0.09, "dialysis": -0.164}
_UTILITIES |= {"ulcer": -0.17, "amputation": -0.28, "blindness": -0.074}
_CHANGES = {"hba1c": -0.5, "sbp": -10, "ldl": -0.5 * MG_DL_PER_MMOL, "weight": -(_PATIENT["height_m"] ** 2)}
_ARMS = {"control": "Control", "hba1c": "HbA1c 0.5 lower", "sbp": "Systolic pressure 10 lower"}
_ARMS |= {"ldl": "LDL 0.5 mmol/L lower", "weight": "Body mass index 1 lower", "all_four": "All four"}
_LABELS = {"life_years": "life years", "qalys": "QALYs", "events_mi": "myocardial infarctions"}
_LABELS |= {"events_stroke": "strokes", "events_chf": "heart failure"}


@cache
def mount_hood(person: str, arm: str, equations: str, moving: str = "held") -> dict[str, float]:
    utilities = [[_UTILITIES.get(name, 0)] * 2 for name in INPUTS["utilities.complications"].axes[0].keys]
    design = {
        "settings.horizon_years": 40,
        "settings.discount_outcomes": 0,
        "utilities.complications": utilities,
        "utilities.base": 0.785,
        "utilities.bmi": -0.006,
        "utilities.bmi_threshold": 25,
        "utilities.duration": 0,
        "simulation.people": 20_000,
        "pathway.first": "own_a",
        **{f"own_a.{name}_change": change for name, change in _CHANGES.items() if arm in (name, "all_four")},
        "equations.set": equations,
        "ukpds.moving_factors": moving,
    }
    return measures_of(simulate(values_with(design, one_person(_PATIENT | {"female": person == "woman"}))))


def mount_hood_table() -> DataTable:
    columns = [Column(key, key.capitalize(), "text") for key in ("equations", "arm")]
    totals = [(person, total) for person in ("man", "woman") for total in ("life_years", "qalys")]
    columns += [Column(f"{who}_{total}", f"{who.capitalize()}: {_LABELS[total]}", decimals=2) for who, total in totals]
    rows: list[list[Entry]] = [
        [equations.label, label, *(mount_hood(person, arm, equations.key)[total] for person, total in totals)]
        for equations in INPUTS["equations.set"].options
        for arm, label in _ARMS.items()
    ]
    title = "The Mount Hood patient, undiscounted. Risk factors are held under UKPDS, and move under CDC/RTI"
    return DataTable("patients_mount_hood", title, columns, rows)


def comparisons() -> Iterator[Comparison]:
    yield from _ukpds_reference()
    yield from _challenge()
    yield from _published_ratios()


def _ukpds_reference() -> Iterator[Comparison]:
    source = "The Mount Hood patient under UKPDS, against another implementation of the same cycle"
    for row in evidence("mount_hood_ukpds"):
        person, arm, moving = row["person"], row["arm"], "held" if row["risk_factors"] == "constant" else "five"
        name = (
            f"{person.capitalize()}, {arm.replace('_', ' ')}, risk factors {'held' if moving == 'held' else 'moving'}"
        )
        theirs, error = float(row["value"]), math.sqrt(2) * float(row["se"])
        allowed = within(theirs, absolute=ERRORS_ALLOWED * error)
        quantity, ours = (
            f"{name}: {_LABELS[row['measure']]}",
            mount_hood(person, arm, "ukpds_om2", moving)[row["measure"]],
        )
        yield Comparison(source, quantity, ours, theirs, allowed, evidence=Evidence.RESTATED)


def _challenge() -> Iterator[Comparison]:
    source = "The Mount Hood patient, against the range of the 11 models of the ninth challenge (Tew et al. 2022)"
    reason = "Theirs is the middle of the range. Ours is the mean of the man and the woman."
    gains = (
        ("hba1c", "life_years", "Life years gained by 0.5 points of HbA1c", (0.05, 0.75)),
        ("weight", "qalys", "QALYs gained by a unit of body mass index", (-0.024, 0.203)),
    )
    for equations in INPUTS["equations.set"].options:
        for arm, total, quantity, allowed in gains:
            treated, control = (
                sum(mount_hood(person, each, equations.key)[total] for person in ("man", "woman")) / 2
                for each in (arm, "control")
            )
            ours = treated - control
            yield Comparison(source, f"{equations.label}: {quantity}", ours, sum(allowed) / 2, allowed, reason)


def _published_ratios() -> Iterator[Comparison]:
    def ratio(changes: Mapping[str, object], treatment: str, against: str) -> float:
        own, base = (
            simulate(values_with({**changes, "simulation.people": 40_000, "pathway.first": each}))
            for each in (treatment, against)
        )
        return (own.cost - base.cost) / (own.qalys - base.qalys)

    source = "Published US ICERs, in dollars per QALY, beside ours at list prices"
    reason = (
        "Theirs is of first-line treatment in people who had none, by another model. Ours adds each drug to usual care "
        "in all US adults with diabetes, and credits metformin with all that the equations make of its HbA1c."
    )
    prices = {"sglt2.price": 573 * 365 / 30, "sglt2.price.price_year": 2023, "settings.price_year": 2019}
    prices |= {"glp1.price": 745 * 365 / 30, "glp1.price.price_year": 2019}
    for treatment, name, theirs in (("sglt2", "SGLT2 inhibitor", 478_000), ("glp1", "Injected GLP-1 drug", 327_000)):
        quantity = f"{name} against metformin (Choi et al. 2022)"
        yield Comparison(source, quantity, ratio(prices, treatment, "metformin"), theirs, reason=reason)
    reason = (
        "Theirs is by the PRIME model, with the maker among its authors, and its prices and length of treatment were "
        "not seen. In ours both drugs have the same hazard ratios, so tirzepatide gains no survival or heart benefit."
    )
    prices = {"semaglutide.price": 959 * 365 / 30, "semaglutide.price.price_year": 2024, "settings.price_year": 2021}
    for dose, hba1c, weight, theirs in (
        (5, -1.82, -5.38, 75_803),
        (10, -1.99, -7.13, 58_908),
        (15, -2.24, -8.74, 48_785),
    ):
        changes = {**prices, "tirzepatide.hba1c_change": hba1c, "tirzepatide.weight_change": weight}
        quantity = f"Tirzepatide {dose} mg against semaglutide (Valentine et al. 2023)"
        yield Comparison(source, quantity, ratio(changes, "tirzepatide", "semaglutide"), theirs, reason=reason)
