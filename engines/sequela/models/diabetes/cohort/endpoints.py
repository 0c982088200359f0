"""The model's events as a trial would count them, with the inputs that are entered as an effect on each."""

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.values import Values
from sequela.results.caution import Correction
from sequela.results.endpoint import Endpoint, years_lived
from sequela.results.outcome import Outcome

# For each first event, the states of those who have had it.
_PAST = {
    "chd": ("angina", "past_mi"),
    "mi": ("past_mi",),
    "stroke": ("past_stroke",),
    "heart_failure": ("heart_failure",),
    "microalbuminuria": ("microalbuminuria", "nephropathy", "esrd"),
    "nephropathy": ("nephropathy", "esrd"),
    "esrd": ("esrd",),
    "neuropathy": ("neuropathy", "amputation"),
    "amputation": ("amputation",),
    "photocoagulation": ("photocoagulation", "blind"),
    "blind": ("blind",),
    "diabetes": ("diabetes",),
}
_RATIOS = {
    "chd": ("generic.first_chd_ratio", "influenza.first_chd_ratio"),
    "repeat_mi": ("generic.later_chd_ratio",),
    "stroke": ("generic.stroke_ratio", "influenza.stroke_ratio"),
    "heart_failure": ("generic.heart_failure_ratio",),
    **dict.fromkeys(("microalbuminuria", "nephropathy"), ("generic.kidney_ratio",)),
    "esrd": ("generic.kidney_ratio", "generic.esrd_ratio"),
    **dict.fromkeys(("neuropathy", "amputation"), ("generic.nerve_ratio",)),
    **dict.fromkeys(("photocoagulation", "blind"), ("generic.eye_ratio",)),
    "cardiovascular_death": ("generic.cvd_death_ratio",),
    "other_death": ("generic.other_death_ratio", "influenza.other_death_ratio"),
}
_REDUCTIONS = {
    "chd": (
        *(f"{each}.chd_reduction" for each in ("glycemic", "polypill")),
        *(f"cholesterol.{drug}_first_event_reduction" for drug in ("statin", "fibrate")),
    ),
    "repeat_mi": tuple(f"cholesterol.{drug}_later_event_reduction" for drug in ("statin", "fibrate")),
    "stroke": (
        "polypill.stroke_reduction",
        *(f"cholesterol.{drug}_stroke_reduction" for drug in ("statin", "fibrate")),
    ),
}
_CARDIOVASCULAR = ("chd", "stroke", "heart_failure")
_STEPS = {
    **dict.fromkeys(("microalbuminuria", "nephropathy", "esrd"), ("generic.kidney_ratio", "three steps of kidney")),
    **dict.fromkeys(("neuropathy", "amputation"), ("generic.nerve_ratio", "two steps of nerve")),
    **dict.fromkeys(("photocoagulation", "blind"), ("generic.eye_ratio", "two steps of eye")),
}


def endpoints(values: Values, outcome: Outcome) -> list[Endpoint]:
    states, first, deaths = (outcome.traces[name] for name in ("occupancy", "incidence", "deaths"))
    labels, alive = {column.key: column.label for column in first.columns}, states["alive"]

    def endpoint(key: str, label: str, total: Array, at_risk: Array) -> Endpoint:
        ratios, reductions = _RATIOS.get(key, ()), _REDUCTIONS.get(key, ())
        return Endpoint(key, label, np.diff(total), years_lived(at_risk), ratios, reductions, *_why(values, key))

    found = [
        endpoint("death", "Death from any cause", deaths.array.sum(axis=1), alive),
        endpoint(
            "cardiovascular_death", "Cardiovascular death", np.sum([deaths[k] for k in _CARDIOVASCULAR], axis=0), alive
        ),
        endpoint("other_death", "Death from other causes", deaths["other"], alive),
        *(
            endpoint(key, labels[key], first[key], alive - sum(states[each] for each in past))
            for key, past in _PAST.items()
        ),
    ]
    found.insert(
        5,
        endpoint("repeat_mi", "Repeat cardiac arrest or MI", outcome.traces["events"]["repeat_mi"], states["past_mi"]),
    )
    return found


def _why(values: Values, event: str) -> tuple[str, Correction | None]:
    """Why the effect may come out larger than the one entered, and any correction."""
    if event == "cardiovascular_death":
        return "It acts on top of the fall in events, which a trial's ratio includes.", None
    if event in ("chd", "stroke"):
        return "It acts on top of the changes in risk factors, which a trial's ratio includes.", None
    if event not in _STEPS:
        return "", None
    key, steps = _STEPS[event]
    ways = [f"on each of the {steps} disease"] * (values[key] != 1)
    ways += ["on top of the change in HbA1c"] * (values["generic.hba1c_change"] != 0)
    why = f"It acts {', and '.join(ways)}. " if ways else ""
    if event == "esrd" and values[key] != 1:
        changes = {key: 1, "generic.esrd_ratio": values.number(key) * values.number("generic.esrd_ratio")}
        remedy = "A trial's ratio belongs under kidney failure alone."
        return why + remedy, Correction("Apply it to kidney failure alone", changes)
    return why.strip(), None
