"""Single equations, worked out from the weights that the kernel is given."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import INPUTS
from sequela.models.diabetes.patients.plan.disease import untreated
from sequela.models.diabetes.patients.plan.draft import Draft
from sequela.models.diabetes.patients.plan.ukpds import DEATHS, MG_DL_PER_MMOL
from sequela.models.diabetes.patients.validation.studies import evidence, pairs, program_changes, values_with
from sequela.results.comparison import Comparison, Evidence

_RTI_DEATHS = ("death_no_cvd", "death_cvd_history", "death_cvd_event_year")
_LONGEST = 80


def worked_examples() -> Iterator[tuple[dict[str, str], float]]:
    """Each example, with our probability or level."""
    as_fitted = {**program_changes(), "rti.mortality_multiplier": 1}
    rti, ukpds = (untreated(values_with(each), _LONGEST) for each in (as_fitted, {"equations.set": "ukpds_om2"}))
    ways = {"cdc_rti_2023": (_rti, rti), "ukpds_om2": (_ukpds, ukpds), "ukpds_90": (_next_level, ukpds)}
    for row in evidence("equation_examples"):
        work_out, draft = ways[row["equations"]]
        yield row, work_out(draft, row["equation"], pairs(row["inputs"]))


def comparisons() -> Iterator[Comparison]:
    for source, examples in groupby(
        sorted(worked_examples(), key=lambda each: each[0]["source"]), lambda each: each[0]["source"]
    ):
        agree = [abs(ours - float(row["expected"])) <= float(row["tolerance"]) for row, ours in examples]
        yield Comparison(
            "Single equations, each to the last digit given",
            f"Examples that agree: {source}",
            sum(agree),
            len(agree),
            (len(agree), len(agree)),
            evidence=Evidence.RESTATED if source.startswith("Computed") else Evidence.INDEPENDENT,
        )


def _state(rows: Mapping[str, float]) -> Array:
    state = np.zeros(at.FIXED_PART)
    state[[at.ONE, *(at.ROWS[name] for name in rows)]] = [1, *rows.values()]
    return state


def _rti(draft: Draft, equation: str, given: dict[str, float]) -> float:
    year = int(given.pop("t"))
    sums = draft.weights @ _state({name.replace("tw_", "acting_"): each for name, each in given.items()})
    if equation in _RTI_DEATHS:
        return _of_death(sums, _RTI_DEATHS.index(equation))
    is_quitting = equation == "quit_smoking"
    place = at.MOST_EQUATIONS if is_quitting else at.COMPLICATIONS.index(equation)
    time = draft.time_terms[year - 1, place] @ (1, given.get("accord", 0))
    return -math.expm1(-math.exp(sums[at.QUITTING if is_quitting else at.EQUATION + place] + time))


def _ukpds(draft: Draft, equation: str, given: dict[str, float]) -> float:
    egfr, ldl, duration = given.pop("egfr", 0), given.pop("ldl_mmol", 0) * MG_DL_PER_MMOL, given.get("duration", 0)
    rows = {
        "age_entry": given.pop("age_dx", 0),
        "black": given.pop("afro_caribbean", 0),
        "acting_hdl": given.pop("hdl_mmol", 0) * MG_DL_PER_MMOL,
        "acting_ldl": ldl,
        "ldl_over_spline": max(ldl - 3.5 * MG_DL_PER_MMOL, 0),
        "egfr_to_60": min(egfr, 60),
        "egfr_over_60": max(egfr - 60, 0),
        "overweight": given.get("bmi", 0) >= 25,
    }
    rows |= {f"acting_{name}" if name in at.FACTORS else name: each for name, each in given.items()}
    sums = draft.weights @ _state(rows)
    if equation in DEATHS:
        return _of_death(sums, DEATHS.index(equation))
    place = INPUTS["ukpds.complications"].axes[1].keys.index(equation)
    risk, rho = math.exp(sums[at.EQUATION + place]), float(draft.equations["rho"][place])
    return -math.expm1(-risk * ((duration + 1) ** rho - duration**rho)) if rho else risk / (1 + risk)


def _next_level(draft: Draft, equation: str, given: dict[str, float]) -> float:
    rows = {"previous": f"untreated_{equation}", "first": f"baseline_{equation}"}
    rows |= {"ln_duration": "ln_time", "afro_caribbean": "black"}
    state = _state({rows[name]: each for name, each in given.items()})
    return float(draft.weights[at.FORMS[f"next_{equation}"]] @ state)


def _of_death(sums: Array, place: int) -> float:
    """The first two are hazards, and the others odds."""
    risk = math.exp(sums[at.DEATH + place])
    return -math.expm1(-risk) if place < 2 else risk / (1 + risk)
