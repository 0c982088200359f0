"""A model simple enough to work out by hand.

In each of two years a person costs `care` (plus `price` if treated) and has `1 - risk * ratio` QALYs, with `gain` more
if treated. Nothing is discounted.
"""

from dataclasses import replace

import numpy as np

from sequela.base.errors import Problem
from sequela.base.frozen import FrozenMap
from sequela.parameters.axes import Axis, Option
from sequela.parameters.declaration import Condition, Kind, Parameter, Style, Unit
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Values
from sequela.results.outcome import Cohorts, Outcome, Trace
from sequela.study.model import Model
from sequela.study.strategy import Strategy
from sequela.study.study import Study

SEX = Axis("sex", "Sex", (Option("female", "Female"), Option("male", "Male")))
KINDS = Axis("kind", "Kind", tuple(Option(key, key) for key in "abc"))
MONEY, RATIO = Unit("dollars", Style.MONEY, 0, 1e8), Unit("ratio", Style.PLAIN, 0, 100)
SHARE, SIGNED = Unit("share", Style.FRACTION, 0, 1), Unit("QALYs", Style.PLAIN, -1, 1)
IF_TREATED = {"used_when": ((Condition("treated", (True,)),),)}
HIGHEST_RISK = 0.9


def _input(key, default, unit, kind=Kind.NUMBER, **more):
    return Parameter(key, key.capitalize(), "", "Inputs", "", "", kind, unit, default, "Invented", "assumed", **more)


INPUTS = [
    _input("settings.willingness_to_pay", 10_000.0, MONEY, shared_only=True),
    _input("settings.population_size", 1000.0, Unit("people", Style.PLAIN, 1, 1e9), shared_only=True),
    _input("settings.discount_costs", 0.0, SHARE),
    _input("treated", False, SHARE, Kind.FLAG),
    _input("price", 500.0, MONEY, uncertainty=Uncertainty("gamma", relative_error=0.2), **IF_TREATED),
    _input("gain", 0.1, SIGNED, uncertainty=Uncertainty("normal", low=-0.02, high=0.22), **IF_TREATED),
    _input("risk", 0.2, SHARE, uncertainty=Uncertainty("beta", standard_error=0.02)),
    _input("ratio", 1.0, RATIO),
    _input("visits", 0, Unit("visits", Style.PLAIN, 0, 50), Kind.INTEGER, **IF_TREATED),
    _input("care", Table((SEX,), [100, 300]), MONEY, Kind.TABLE),
    _input("mix", Table((KINDS,), [0.7, 0.3, 0]), SHARE, Kind.TABLE, adds_to_one=True),
    _input("unused", 5.0, MONEY, uncertainty=Uncertainty("gamma", 1), used_when=((Condition("ratio", (99,)),),)),
]


def run(values):
    treated = values.flag("treated")
    costs = values.table("care").array + treated * (values.number("price") + 60 * values.integer("visits"))
    qalys = 1 - values.number("risk") * values.number("ratio") + treated * values.number("gain")
    return Outcome(
        Trace("Costs", "", (Option("all", "All"),), np.full((2, 1), costs.mean())),
        Trace(
            "Effects", "", (Option("qalys", "QALYs"), Option("infections", "Infections")), np.full((2, 2), [qalys, 3])
        ),
        np.ones(2),
        np.ones(2),
        Cohorts((SEX,), np.array([[0], [1]]), np.full(2, 0.5), {"cost": 2 * costs, "qalys": qalys * np.array([3, 1])}),
    )


def check(values):
    too_high = values.number("risk") * values.number("ratio") > HIGHEST_RISK
    return [Problem("Risk", "it is too high", "Lower it.")] * too_high


def toy_study(**model):
    inputs = Schema({parameter.key: parameter for parameter in INPUTS})
    strategies = (Strategy("Usual"), Strategy("Drug", Values({"treated": True})))
    toy = replace(Model("toy", "Toy", run, check=check), **model)
    return Study("Toy", "toy", toy, inputs, inputs.defaults, strategies, "Usual", FrozenMap())
