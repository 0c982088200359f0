"""The rows of a definition's tables. Text that is called a formula may be unfinished or wrong; see `Workings`."""

from dataclasses import dataclass, field
from typing import Literal

from sequela.parameters.uncertainty import Uncertainty

NodeKind = Literal["decision", "chance", "end", "link", "markov", "survival", "state", "move"]
When = Literal["once", "year", "cycle", "start", "entry", "exit"]
UnitKey = Literal[
    "number", "probability", "rate", "ratio", "cost", "utility", "disutility", "years", "coefficient", "switch"
]
Status = Literal["published", "derived", "assumed"]
Counting = Literal["trapezoid", "start", "end"]
Timing = Literal["counted", "start", "middle", "end"]
TimeUnit = Literal["years", "months", "weeks", "days"]
Beyond = Literal["hold", "extend", "refuse"]
Rows = tuple[tuple[float, ...], ...]

NODE_KINDS: dict[NodeKind, str] = {
    "decision": "Decision",
    "chance": "Chance",
    "end": "Terminal",
    "link": "Link",
    "markov": "Markov model",
    "survival": "Partitioned survival model",
    "state": "State",
    "move": "Transition",
}
COHORT_MODELS = ("markov", "survival")
WHENS: dict[When, str] = {
    "once": "On passing",
    "year": "Per year",
    "cycle": "Per cycle",
    "start": "At the start",
    "entry": "On entry",
    "exit": "On leaving",
}
COUNTINGS: dict[Counting, str] = {"trapezoid": "Trapezoid", "start": "Start of cycle", "end": "End of cycle"}
TIMINGS: dict[Timing, str] = {
    "counted": "When counted",
    "start": "Start of cycle",
    "middle": "Middle of cycle",
    "end": "End of cycle",
}
CHOOSE_ROLES = "choose each outcome's role, and whether the effect is minimized."
"""How a definition's note ends if an import had to guess them. The editor then asks."""
YEARS_IN: dict[str, float] = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25}
FAMILIES: dict[str, tuple[str, tuple[str, ...]]] = {
    "exponential": ("Exponential", ("rate",)),
    "weibull": ("Weibull", ("shape", "scale")),
    "weibull_ph": ("Weibull, proportional hazards", ("shape", "scale")),
    "gompertz": ("Gompertz", ("shape", "rate")),
    "lognormal": ("Log-normal", ("meanlog", "sdlog")),
    "loglogistic": ("Log-logistic", ("shape", "scale")),
    "gamma": ("Gamma", ("shape", "rate")),
    "gengamma": ("Generalized gamma", ("mu", "sigma", "Q")),
    "table": ("Tabulated", ("table",)),
    "curve": ("Another curve", ("curve",)),
}
"""Each one's label, and its parameters as R's flexsurv names them."""


@dataclass(frozen=True)
class Reward:
    outcome: str
    amount: str
    """A formula."""
    when: When = "once"
    category: str = ""
    """Costs are reported by it. Without one, they go by their node's name."""
    discounted: bool = True


@dataclass(frozen=True)
class Node:
    """A branch and what it leads to. One without a parent is where people start, or a part that links lead to.

    The children of a Markov or partitioned survival model are its states. Those of a Markov state are what happens
    in one cycle: moves, chance nodes, and links to subtrees that end in moves. A state with none keeps its people.
    """

    id: str
    kind: NodeKind
    name: str = ""
    parent: str = ""
    probability: str = ""
    """A formula, or "rest". A Markov state's starting share; a survival state's curve, with the earlier states."""
    target: str = ""
    """By name: the state that a move leads to, or the node without a parent that a link leads to."""
    state: str = ""
    """For a link to a Markov model: the state that everyone starts in, in place of the starting shares."""
    delay: str = ""
    """In a tree: a formula for the years that pass before this node."""
    sets: str = ""
    """Such as "treated = 1; p = p * rr": values that hold for this node's rewards and for everything below it."""
    rewards: tuple[Reward, ...] = ()
    is_dead: bool = False
    cycles: str = ""
    """For a cohort model: a formula for its number of cycles, in place of the time horizon."""
    weight: str = ""
    """For a cohort model: a formula that multiplies all the rewards of a cycle, one-off rewards included."""
    x: float | None = None
    y: float | None = None
    """Where a state is drawn."""
    notes: str = ""

    @property
    def title(self) -> str:
        return self.name or (f"To {self.target}" if self.target else NODE_KINDS[self.kind])


@dataclass(frozen=True)
class OutcomeRule:
    name: str
    """In the plural, such as "QALYs"."""
    role: Literal["cost", "effect", "other"] = "other"
    """The outcomes that are costs add up to the cost. One may be the effect."""
    minimized: bool = False
    counting: Counting = "trapezoid"
    discounted_at: Timing = "counted"
    """With "counted", each occupancy is discounted at its own time, and a move at the end of its cycle."""
    discount_rate: str = ""
    """A formula. Without one, it is the study's rate for costs or for other outcomes."""
    singular: str = ""
    """Such as "life saved", if it is not the name without its last s."""


@dataclass(frozen=True)
class Declared:
    """What becomes an ordinary input, whose key is its name in lower case. Its numbers here are its defaults."""

    name: str
    label: str = field(default="", kw_only=True)
    group: str = field(default="", kw_only=True)
    source: str = field(default="", kw_only=True)
    status: Status = field(default="assumed", kw_only=True)
    notes: str = field(default="", kw_only=True)
    uncertainty: Uncertainty | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Number(Declared):
    value: float = 0.0
    unit: UnitKey = "number"
    """A switch is yes or no on screen, and 1 or 0 in formulas."""
    low: float | None = None
    high: float | None = None
    """Its range in a tornado or a one-way analysis, if that is not to come from its distribution."""


@dataclass(frozen=True)
class Counts(Declared):
    """A row of shares that is Dirichlet with these counts. A formula reads one as `name[label]`."""

    labels: tuple[str, ...] = ()
    counts: tuple[float, ...] = ()


@dataclass(frozen=True)
class Lookup(Declared):
    """A table, such as a life table. A formula reads it as `LOOKUP(name, x)` or `LOOKUP(name, x, "column")`."""

    columns: tuple[str, ...] = ("Age", "Value")
    rows: Rows = ((0.0, 0.0),)
    """The first column is the index, and rises."""
    unit: UnitKey = "number"
    between: Literal["step", "exact", "linear", "spline"] = "step"
    below: Beyond = "refuse"
    above: Beyond = "hold"


@dataclass(frozen=True)
class Formula:
    name: str
    formula: str = ""
    notes: str = ""


@dataclass(frozen=True)
class Curve:
    """A survival curve. In a formula, its name alone is survival at `time`."""

    name: str
    family: str = "exponential"
    parameters: tuple[str, ...] = ()
    """Formulas, in the order of FAMILIES."""
    time_unit: TimeUnit = "years"
    hazard_ratio: str = ""
    tail: str = ""
    tail_from: str = ""
    """Another curve's name, and the time from which its hazard takes over. The hazard ratio applies to both parts."""
    floored: bool = False
    """Whether its hazard never falls below the population's mortality."""
    notes: str = ""


@dataclass(frozen=True)
class JointNormal:
    """Named numbers, such as a regression's coefficients, that are drawn together."""

    names: tuple[str, ...]
    covariance: Rows


Named = Number | Counts | Lookup | Formula | Curve
