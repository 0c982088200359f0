"""The CDC/RTI 2023 equations (Hoerger et al. 2023) as forms. docs/diabetes-patients.md has the cycle."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import CVD
from sequela.models.diabetes.patients.plan.draft import Draft, gompertz_constant
from sequela.parameters.table import Table
from sequela.parameters.values import Values

_ONCE_IN_A_RUN = ("chf", "angina", "neuropathy", "laser")
_ONCE_IN_A_LIFE = ("microalbuminuria", "macroalbuminuria", "egfr_60", "egfr_30", "dialysis", "amputation", "blindness")
_EARLIER_STAGE = {"macroalbuminuria": ("microalbuminuria", at.ALBUMINURIA_CLOCK), "egfr_30": ("egfr_60", at.EGFR_CLOCK)}
_SHAPES = ("ln_rho", "ln_rho_accord", "phi")


def write_rti(draft: Draft, values: Values) -> None:
    draft.set(has_kidney_clocks=values.flag("repairs.kidney_clocks"))
    draft.set(death_multiplier=values.number("rti.mortality_multiplier"))
    _complications(draft, values)
    _death(draft, values.table("rti.death"))
    _progression(draft, values.table("rti.progression"))
    quitting = {term: float(each) for term, each in values.table("rti.quit_smoking").by_key().items()}
    draft.time_terms[:, at.MOST_EQUATIONS, 0] = _time_term(np.exp(quitting.pop("ln_rho")), _years(draft))
    for term, weight in quitting.items():
        draft.weights[at.QUITTING, _row(term)] = weight


def _row(term: str) -> int:
    return at.ONE if term == "lambda" else at.ROWS[term.replace("tw_", "acting_")]


def _years(draft: Draft) -> Array:
    return np.arange(1.0, draft.years + 1)


def _time_term(rho: float | Array, years: Array) -> Array:
    return np.asarray(np.log(np.maximum(years**rho - (years - 1) ** rho, 1e-30)))


def _write(draft: Draft, forms: list[int], table: Table, columns: list[int]) -> dict[str, Array]:
    """Each column as a form. It returns the rows that are no terms."""
    by_term = dict(zip(table.axes[0].keys, table.array[:, columns], strict=True))
    shapes = {name: by_term.pop(name) for name in _SHAPES if name in by_term}
    draft.weights[np.ix_(forms, list(map(_row, by_term)))] = np.transpose(list(by_term.values()))
    return shapes


def _complications(draft: Draft, values: Values) -> None:
    table, count = values.table("rti.complications"), len(at.COMPLICATIONS)
    shapes = _write(draft, list(range(count)), table, list(map(table.axes[1].keys.index, at.COMPLICATIONS)))
    rho, accord_rho = np.exp(shapes["ln_rho"]), np.exp(shapes["ln_rho"] + shapes["ln_rho_accord"])
    clocks = np.tile(_years(draft)[:, None], count)
    chf = at.COMPLICATIONS.index("chf")
    clocks[:, chf] = np.maximum(clocks[:, chf], values.number("repairs.heart_failure_clock"))
    draft.time_terms[:, :count, 0] = _time_term(rho, clocks)
    draft.time_terms[:, :count, 1] = _time_term(accord_rho, clocks) - draft.time_terms[:, :count, 0]
    if not values.flag("repairs.hypoglycemia_coefficient"):
        draft.weights[at.COMPLICATIONS.index("hypoglycemia_any"), at.ROWS["revascularisation_history"]] = 0
    records = []
    for place, name in enumerate(at.COMPLICATIONS):
        stage, clock = _EARLIER_STAGE.get(name, ("", 0))
        kind = at.OWN_CLOCK if stage and values.flag("repairs.kidney_clocks") else at.SINCE_ENTRY
        needs = at.ROWS[f"{stage}_history"] if stage else at.ONE
        barred_by = (
            at.IN_RUN + place if name in _ONCE_IN_A_RUN else at.HISTORY + place if name in _ONCE_IN_A_LIFE else at.ZERO
        )
        angina = np.exp(draft.weights[place, at.ROWS["angina_in_run"]])
        records.append(
            (place, kind, needs, barred_by, clock, False, rho[place], accord_rho[place] - rho[place], angina)
        )
    draft.equations = np.array(records, at.EQUATION_RECORD)


def _death(draft: Draft, table: Table) -> None:
    names = ("death_no_cvd", "death_cvd_history", "death_cvd_event_year", "death_cvd_event_year")
    forms = draft.forms_of("death")
    shapes = _write(draft, forms, table, list(map(table.axes[1].keys.index, names)))
    for form, phi in zip(forms, shapes["phi"], strict=True):
        # The program's year of age ends at the age, where UKPDS's starts at it.
        draft.weights[form, at.AGE] += phi
        draft.weights[form, at.ONE] += gompertz_constant(phi) - phi
    draft.add_up(at.SERIOUS_HISTORY, "{}_history", CVD)
    draft.add_up(at.SERIOUS_EVENT, "{}_event", CVD)


def _progression(draft: Draft, table: Table) -> None:
    for column, name in enumerate(table.axes[1].keys):
        factor = at.FACTORS.index(name)
        own = {"previous": at.UNTREATED + factor, "baseline": at.BASELINE + factor, "ln_t": at.LN_TIME}
        rows = [at.ONE if term == "look_ahead" else own.get(term) or at.ROWS[term] for term in table.axes[0].keys]
        np.add.at(draft.weights[at.PROGRESSION + factor], rows, table.array[:, column])
