"""What the model can be calibrated to."""

import math
from dataclasses import dataclass

from sequela.models.gonorrhea.transmission.strata import AGE_AXIS, GROUP_AXIS, RACE_AXIS
from sequela.parameters.axes import Option

PER_PEOPLE = 100_000
LOWEST_RATE = 0.1

_ALL = Option("all", "All")
# A saved study holds positions in these lists, so new entries go at the end.
OPTIONS = {
    "measure": (
        Option("reported_rate", "Reported cases per 100,000"),
        Option("rate_ratio", "Reported rate against all races"),
        Option("prevalence", "Prevalence"),
        Option("same_age_share", "Partners in the same age group"),
        Option("msm_share", "MSM share of reported cases in men"),
        Option("symptomatic_share", "Share of reported cases with symptoms"),
    ),
    "group": (_ALL, Option("men", "Men"), *GROUP_AXIS.categories),
    "age": (_ALL, *AGE_AXIS.categories),
    "race": (_ALL, *RACE_AXIS.categories),
}


@dataclass(frozen=True)
class Target:
    measure: str
    group: str
    age: str
    race: str
    year: int
    last_year: int
    value: float
    standard_error: float

    @property
    def ceiling(self) -> float:
        return {"reported_rate": PER_PEOPLE, "rate_ratio": math.inf}.get(self.measure, 1)

    @property
    def years(self) -> str:
        return f"{self.year}" if self.year == self.last_year else f"{self.year}-{self.last_year}"

    @property
    def who(self) -> str:
        named = [self.label(name) for name in ("race", "group", "age") if getattr(self, name) != "all"]
        return ", ".join(named) or "All"

    @property
    def name(self) -> str:
        return f"{self.label('measure')}: {self.who}, {self.years}"

    def label(self, name: str) -> str:
        return next(option.label for option in OPTIONS[name] if option.key == getattr(self, name))


def fault_in(target: Target) -> tuple[str, str, str] | None:
    """The column at fault, what is wrong, and the remedy."""
    value, error, ceiling = target.value, target.standard_error, target.ceiling
    if target.measure == "reported_rate" and 0 < value < LOWEST_RATE:
        remedy = "Enter cases per 100,000 people, not a proportion. Leave out a group with almost no cases."
        return "value", f"{value:g} per 100,000 is too few to fit", remedy
    if not 0 < value < ceiling:
        allowed = {1: "a share between 0 and 1, or a percentage with %", PER_PEOPLE: "cases per 100,000, above 0"}
        return "value", f"{value:g} is out of range", f"Enter {allowed.get(int(min(ceiling, 1e6)), 'a ratio above 0')}."
    if error <= 0 or error * error >= value * (ceiling - value):
        fault = f"a standard error of {error:g} does not suit a value of {value:g}"
        return "standard_error", fault, "Enter one above 0 and well below the value, in the same unit."
    if target.measure == "rate_ratio" and target.race == "all":
        return "race", "a rate ratio compares one race with all", "Name the race and ethnicity."
    if target.measure == "msm_share" and target.group not in ("all", "men"):
        return "group", "the MSM share is a share of all men's cases", "Enter men."
    if target.measure == "rate_ratio" and target.group == "msm":
        return "group", "the model does not split MSM by race", "Use men, MSW, women or all."
    return None
