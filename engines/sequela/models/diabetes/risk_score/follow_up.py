"""People who were followed until an event, or until they were last seen without one."""

from dataclasses import dataclass

import numpy as np

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.equations.cardiovascular import risk
from sequela.models.diabetes.risk_score.factors import Flags, People, some_of
from sequela.models.diabetes.risk_score.reading import PeopleFile, read_people
from sequela.models.diabetes.risk_score.survival import baseline_hazard
from sequela.study.jobs import Request

SEXES = ("Men", "Women")
FEW_EVENTS = 100


@dataclass(frozen=True, eq=False)
class FollowUp:
    people: People
    horizon_years: int
    """When predicted and observed risks are compared."""

    def __len__(self) -> int:
        return len(self.years)

    @property
    def years(self) -> Array:
        return self.people["time"]

    @property
    def events(self) -> Array:
        return self.people["event"]

    @property
    def reaches_horizon(self) -> bool:
        return bool((self.years >= self.horizon_years).any())

    def some(self, chosen: Flags | Integers) -> "FollowUp":
        return FollowUp(some_of(self.people, chosen), self.horizon_years)

    def sexes(self) -> dict[str, Flags]:
        """Those that are present."""
        members = {name: self.people["sex"] == code for code, name in enumerate(SEXES)}
        return {name: flags for name, flags in members.items() if flags.any()}

    def strata(self, kind: str) -> Integers:
        sex, cohort = self.people["sex"], self.people["cohort"]
        return {"none": 0 * sex, "sex": sex, "sex_and_cohort": sex + 2 * cohort}[kind].astype(np.int64)

    def all_reach_horizon(self, strata: Integers) -> bool:
        return set(strata[self.years >= self.horizon_years]) == set(strata)

    def baseline_hazard(self, relative_hazards: Array) -> float:
        return baseline_hazard(self.years, self.events, relative_hazards, self.horizon_years)

    def recalibrated_risks(self, sums: Array, strata: Integers) -> Array:
        """At the horizon, from each person's sum of terms and their own stratum's baseline in these data."""
        risks = np.zeros(len(self))
        for stratum in np.unique(strata):
            members = strata == stratum
            relative = np.exp(sums[members] - sums[members].mean())
            risks[members] = risk(self.some(members).baseline_hazard(relative) * relative)
        return risks


def read_follow_up(request: Request) -> tuple[FollowUp, PeopleFile, list[str]]:
    """Those who count, the file that they came from, and paragraphs that say who they are."""
    values = request.study.values
    file = read_people(request.study, request.file, request.account(), with_follow_up=True)
    ineligible = file.usable & (file.out_of_age_range | (file.people["prior_cvd"] == 1))
    ineligible &= values.flag("follow_up.eligible_only")
    without_diabetes = file.usable & ~ineligible & (file.people["diabetes"] == 0)
    people = some_of(file.people, file.usable & ~ineligible & ~without_diabetes)
    if (longest := values.optional_integer("follow_up.longest_years")) is not None:
        people["event"] = people["event"] * (people["time"] <= longest)
        people["time"] = np.minimum(people["time"], longest)
    data = FollowUp(people, values.integer("follow_up.horizon_years"))
    _check(data, file.records.sheet.title)
    words = f"Used {len(data):,} {file.summary}"
    if ineligible.any():
        words += f" Left out for their age or prior CVD: {ineligible.sum():,}."
    if without_diabetes.any():
        words += f" Left out as they have no diabetes: {without_diabetes.sum():,}."
    events = int(data.events.sum())
    words += f" Those used had {events:,} events over a median of {np.median(data.years):.1f} years."
    caution = [f"With fewer than {FEW_EVENTS} events, these estimates are imprecise."] * (events < FEW_EVENTS)
    return data, file, [words, *caution]


def _check(data: FollowUp, place: str) -> None:
    if not len(data):
        fault = "everyone in it is outside ages 40 to 79, has prior CVD or has no diabetes"
        raise InputError(Problem(place, fault, 'To use them anyway, turn off "Use only ages 40-79 without prior CVD".'))
    if not data.events[data.years <= data.horizon_years].any():
        fault = f"nobody who counts has an event within {data.horizon_years} years"
        raise InputError(Problem(place, fault, "Check the column of events, and the unit of time."))
    for name, members in data.sexes().items():
        if not data.some(members).reaches_horizon:
            fault = (
                f"{name.lower()} are followed for at most {data.years[members].max():.3g} years, so their risk at "
                f"{data.horizon_years} is unknown"
            )
            command = in_a_command("--set follow_up.horizon_years=YEARS")
            remedy = f"Check the unit of time, or lower the years at which risk is compared{command}."
            raise InputError(Problem(place, fault, remedy))
