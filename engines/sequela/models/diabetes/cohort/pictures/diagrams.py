"""Each path's state diagram, labelled with the probabilities that the kernel is given."""

from collections import ChainMap
from dataclasses import replace

import numpy as np

from sequela.models.diabetes.cohort.basis.grid import Quantity, Timeline
from sequela.models.diabetes.cohort.basis.population import population
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.interventions import arms
from sequela.models.diabetes.cohort.simulation.year_inputs import parts
from sequela.parameters.values import Values
from sequela.results.figures import Arrow, Diagram, Node

CAPTION = (
    "Yearly probabilities in the first year of diagnosed diabetes, with treatment, averaged over the selected cohorts. "
    "The shares under the states are those at the start."
)


class _FirstYear:
    """The kernel's inputs for the first year, as text."""

    def __init__(self, values: Values) -> None:
        self._people, reader = population(values), Reader(values)
        timeline = Timeline.of(self._people.start_ages, 1, values.integer("cohorts.years_since_diagnosis"))
        self._places = (*self._people.positions[:, 1:].T, timeline.first_period[self._people.start_ages])
        self._shape = (*(len(axis) for axis in self._people.axes[1:]), len(timeline.age))
        self._arms = [
            (arm.share, ChainMap(*(part.inputs(reader, timeline, arm.first_effects) for part in parts(reader))))
            for arm in arms(reader, timeline)
            if np.any(arm.share)
        ]

    def mean(self, name: str, row: int = 0) -> float:
        total: Quantity = 0.0
        for share, inputs in self._arms:
            quantity = inputs.get(name, 0.0)
            total = total + share * (quantity[row] if isinstance(quantity, tuple) else quantity)
        return float(np.broadcast_to(total, self._shape)[self._places] @ self._people.shares)

    def __call__(self, name: str, row: int = 0) -> str:
        return _percent(self.mean(name, row))


def _percent(probability: float) -> str:
    return f"{100 * probability:.3g}%"


def _states(values: Values, path: str, columns: tuple[float, ...] = (0, 1, 2, 3)) -> list[Node]:
    before_diabetes = values.flag("prevention.included") and path != "heart_failure"
    table = values.table(f"prevention.initial_{path}" if before_diabetes else f"{path}.initial")
    return [
        Node(state.key, state.label, column, 0, note=_percent(share))
        for state, share, column in zip(table.axes[0].options, table.array, columns, strict=False)
    ]


def _diagram(title: str, nodes: list[Node], *arrows: tuple[str, str, str], caption: str = CAPTION) -> Diagram:
    return Diagram(title, caption, tuple(nodes), tuple(Arrow(*arrow) for arrow in arrows))


def nephropathy(values: Values) -> Diagram:
    year = _FirstYear(values)
    *early, esrd = _states(values, "nephropathy")
    return _diagram(
        "Nephropathy states",
        [*early, replace(esrd, column=2, row=1), Node("death", "Death from ESRD", 1, 1, "death")],
        ("normal", "microalbuminuria", year("kidney_worsens", 0)),
        ("microalbuminuria", "nephropathy", year("kidney_worsens", 1)),
        ("nephropathy", "esrd", year("kidney_worsens", 2)),
        ("esrd", "death", year("esrd_death")),
    )


def neuropathy(values: Values) -> Diagram:
    year = _FirstYear(values)
    events = [Node("event", "Amputation", 1, 1, "event"), Node("death", "Death from amputation", 0, 1, "death")]
    *early, past = _states(values, "neuropathy")
    return _diagram(
        "Neuropathy states",
        [*early, *events, replace(past, row=1)],
        ("normal", "neuropathy", year("nerve_worsens", 0)),
        ("neuropathy", "event", year("nerve_worsens", 1)),
        ("event", "death", year("amputation_fatality")),
        ("event", "amputation", _percent(1 - year.mean("amputation_fatality"))),
        ("amputation", "event", year("nerve_worsens", 2)),
    )


def retinopathy(values: Values) -> Diagram:
    year = _FirstYear(values)
    return _diagram(
        "Retinopathy states",
        _states(values, "retinopathy"),
        ("normal", "photocoagulation", year("photocoagulation")),
        ("photocoagulation", "blind", year("blindness")),
        caption=f"{CAPTION} Photocoagulation is shown for people with normal kidneys.",
    )


def coronary(values: Values) -> Diagram:
    year = _FirstYear(values)
    normal, angina, past = _states(values, "chd")

    def death(route: int) -> str:
        return _percent(1 - year.mean("route_ends_in_angina", route) - year.mean("route_ends_in_past_mi", route))

    return _diagram(
        "Coronary heart disease states",
        [
            normal,
            replace(angina, column=2),
            Node("event", "First cardiac arrest or MI", 0, 1, "event"),
            replace(past, column=1, row=1),
            Node("death", "Death from CHD", 2, 2, "death"),
        ],
        ("normal", "angina", year("first_angina")),
        ("normal", "event", year("first_mi")),
        ("event", "past_mi", year("route_ends_in_past_mi", 0)),
        ("event", "death", death(0)),
        ("angina", "past_mi", year("route_ends_in_past_mi", 1)),
        ("angina", "death", death(1)),
        ("past_mi", "death", death(2)),
        caption=f"{CAPTION} First events are shown for people with normal kidneys.",
    )


def stroke(values: Values) -> Diagram:
    year = _FirstYear(values)
    return _diagram(
        "Stroke states",
        [
            *_states(values, "stroke", (0, 2)),
            Node("event", "Stroke", 1, 0, "event"),
            Node("death", "Death from stroke", 1, 1, "death"),
        ],
        ("normal", "event", year("first_stroke")),
        ("event", "past_stroke", _percent(1 - year.mean("stroke_fatality"))),
        ("event", "death", year("stroke_fatality")),
        ("past_stroke", "death", year("past_stroke_death")),
        caption=f"{CAPTION} First strokes are shown for people with normal kidneys.",
    )


def heart_failure(values: Values) -> Diagram:
    year = _FirstYear(values)
    return _diagram(
        "Heart failure states",
        [*_states(values, "heart_failure"), Node("death", "Death from heart failure", 2, 0, "death")],
        ("normal", "heart_failure", year("failure_onset")),
        ("heart_failure", "death", year("failure_death")),
        caption=f"{CAPTION} Onset is shown for people with normal kidneys and no coronary disease.",
    )


def prediabetes(values: Values) -> Diagram:
    stages = ("Prediabetes", "Early diabetes", "Diagnosed diabetes")
    return _diagram(
        "From prediabetes to diabetes",
        [Node(stage, stage, column, 0) for column, stage in enumerate(stages)],
        (*stages[:2], _percent(values.table("prevention.diabetes_onset").array[0])),
        (*stages[1:], f"{values['glycemic.years_to_diagnosis']} years"),
        caption="The probability is for the first year, without a program. People keep their complications.",
    )
