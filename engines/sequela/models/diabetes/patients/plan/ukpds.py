"""UKPDS Outcomes Model 2 (Hayes et al. 2013) and its risk-factor paths (Leal et al. 2021) as forms."""

import numpy as np

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import UKPDS_COMPLICATIONS
from sequela.models.diabetes.patients.plan.draft import Draft, gompertz_constant
from sequela.parameters.table import Table
from sequela.parameters.values import Values

MG_DL_PER_MMOL = 38.67
# Each published term, as weights on the kernel's rows. Any other is a row's own name.
_TERMS: dict[str, dict[str, float]] = {
    "lambda": {"constant": 1},
    "age_at_diagnosis": {"age_entry": 1, "duration_entry": -1},
    "afro_caribbean": {"black": 1},
    **{name: {f"acting_{name}": 1} for name in ("hba1c", "bmi", "wbc", "haemoglobin")},
    **{name: {f"acting_{name}": 0.1} for name in ("sbp", "heart_rate")},
    **{name: {f"acting_{name}": 10 / MG_DL_PER_MMOL} for name in ("ldl", "hdl")},
    "ldl_over_spline": {"ldl_over_spline": 10 / MG_DL_PER_MMOL},
    "egfr": {"egfr_to_60": 0.1, "egfr_over_60": 0.1},
    **{name: {name: 0.1} for name in ("egfr_to_60", "egfr_over_60")},
    **{f"ihd_{when}": {f"angina_{when}": 1} for when in ("history", "event")},
    **{f"renal_{when}": {f"dialysis_{when}": 1} for when in ("history", "event")},
}
# The complication, the row that must be 1, and the row that must be 0.
_AT_RISK = {
    "ihd": ("angina", "constant", "angina_history"),
    "renal_failure": ("dialysis", "constant", "dialysis_history"),
    **{name: (name, "constant", f"{name}_history") for name in ("chf", "blindness", "ulcer")},
    **{f"first_mi_{sex}": ("mi", sex, "mi_history") for sex in ("male", "female")},
    "first_stroke": ("stroke", "constant", "stroke_history"),
    "first_amputation_no_ulcer": ("amputation", "no_ulcer", "amputation_history"),
    "first_amputation_ulcer": ("amputation", "ulcer_history", "amputation_history"),
    **{f"second_{name}": (name, f"{name}_history", f"{name}_twice") for name in ("mi", "stroke", "amputation")},
}
DEATHS = ("no_history_no_event", "history_no_event", "no_history_event", "history_event")
_MOVING_FACTORS = {"held": 0, "five": at.FACTORS.index("ldl") + 1, "eight": len(at.FACTORS)}


def write_ukpds(draft: Draft, values: Values) -> None:
    moving = _MOVING_FACTORS[values.choice("ukpds.moving_factors")]
    draft.set(is_ukpds=True, moving_factors=moving, death_multiplier=1, unlived_share=0.5)
    records: list[tuple[float, ...]] = []
    for place, (name, terms) in enumerate(_columns(values.table("ukpds.complications")).items()):
        complication, needs, barred_by = _AT_RISK[name]
        rho = terms.pop("rho")
        _write(draft, at.EQUATION + place, terms)
        kind, rows = at.OWN_CLOCK if rho else at.LOGISTIC, (at.ROWS[needs], at.ROWS[barred_by], at.DIABETES_CLOCK)
        own = at.COMPLICATIONS.index(complication)
        records.append((own, kind, *rows, any(record[0] == own for record in records), rho, 0, 1))
    draft.equations = np.array(records, at.EQUATION_RECORD)
    deaths = _columns(values.table("ukpds.death"))
    for form, name in enumerate(DEATHS, at.DEATH):
        phi = deaths[name].pop("phi")
        _write(draft, form, deaths[name])
        draft.weights[form, at.AGE] += phi
        draft.weights[form, at.ONE] += gompertz_constant(phi)
    draft.add_up(at.SERIOUS_HISTORY, "{}_history", UKPDS_COMPLICATIONS)
    draft.add_up(
        at.SERIOUS_EVENT, "{}_event", (name for name in UKPDS_COMPLICATIONS if name not in ("ulcer", "blindness"))
    )
    _progression(draft, _columns(values.table("ukpds.progression")))


def _columns(table: Table) -> dict[str, dict[str, float]]:
    terms, names = (axis.keys for axis in table.axes)
    return {name: dict(zip(terms, each, strict=True)) for name, each in zip(names, table.array.T.tolist(), strict=True)}


def _write(draft: Draft, form: int, terms: dict[str, float], scale: float = 1) -> None:
    for term, coefficient in terms.items():
        if coefficient:
            for row, weight in _TERMS.get(term, {term: 1}).items():
                draft.weights[form, at.ROWS[row]] += coefficient * weight * scale


def _progression(draft: Draft, equations: dict[str, dict[str, float]]) -> None:
    for factor, name in enumerate(at.FACTORS):
        terms, form = equations.get(name, {"previous": 1, "first": 0, "ln_duration": 0}), at.PROGRESSION + factor
        draft.weights[form, at.UNTREATED + factor] = terms.pop("previous")
        draft.weights[form, at.BASELINE + factor] = terms.pop("first")
        terms["ln_time"] = terms.pop("ln_duration")
        _write(draft, form, terms, MG_DL_PER_MMOL if name in ("ldl", "hdl") else 1)
