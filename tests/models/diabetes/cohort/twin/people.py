"""Who is followed: the cohorts, and the groups into which treatment and time split them.

The twin is written from the reports and docs/diabetes.md. It reads a study's values, and uses no code of the model.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

TRAITS = ("sex", "race", "hypertension", "high_cholesterol", "smoker")


class Inputs:
    """Looks up one number at a time: `inputs("chd.first_mi_fatality", 60, "male")`."""

    def __init__(self, values):
        self.values = values
        self.look_up = cache(self._look_up)

    def __call__(self, key, *labels):
        return self.look_up(key, *labels) if labels else self.values[key]

    def _look_up(self, key, *labels):
        table, cell = self.values[key], []
        for axis, label in zip(table.axes, labels, strict=True):
            if isinstance(label, str):
                cell.append(axis.keys.index(label))
            else:
                cell.append(max((band for band, start in enumerate(axis.starts) if start <= label), default=0))
        return float(table.array[tuple(cell)])

    def dollars(self, key, *labels):
        then, now = self(f"{key}.price_year"), self("settings.price_year")
        return self(key, *labels) * self("costs.price_index", now) / self("costs.price_index", then)


@dataclass(frozen=True)
class Person:
    """Everything that decides a year's risks and prices, besides the states on the disease paths."""

    age: int
    sex: str
    race: str
    hypertension: str
    high_cholesterol: str
    smoker: str
    year: int | None
    """Since the usual time of diagnosis: negative in early diabetes, and None in prediabetes."""
    elapsed: int = 0
    treated: int | None = None
    """Years since the interventions began; None until they do."""
    takes: frozenset = frozenset()
    surgery: str = ""
    """After surgery: remission, improved or usual."""


def cohorts(inputs):
    """Each selected cohort with anyone in it: its labels, its share and a member."""
    labels = product(inputs("cohorts.age"), *(inputs(f"cohorts.{trait}") for trait in TRAITS))
    weights = {cohort: inputs(f"cohorts.{inputs('cohorts.population')}_weights", *cohort) for cohort in labels}
    year = None if inputs("prevention.included") else inputs("cohorts.years_since_diagnosis")
    for (ages, *traits), weight in weights.items():
        if weight > 0:
            age = inputs("cohorts.start_age") or int(ages.split("-")[0]) + 5
            yield (ages, *traits), weight / sum(weights.values()), Person(age, *traits, year)


def is_due_for_interventions(person):
    return person.treated is None and person.year is not None and person.year >= 0


def uptake(inputs, person):
    """The chance of taking each intervention that not everyone takes."""
    chances, program = {}, inputs("smoking.program")
    if program != "none" and person.smoker == "yes":
        chances["quits"] = inputs("smoking.quit_rate", program) * (1 - inputs("smoking.relapse_rate", program))
    is_eligible = inputs("generic.youngest_age") <= person.age <= inputs("generic.oldest_age") and all(
        getattr(person, trait) in inputs(f"generic.{trait}") for trait in TRAITS
    )
    if inputs("generic.given") and is_eligible:
        chances["generic"] = inputs("generic.adherence")
    if inputs("polypill.given"):
        chances["polypill"] = inputs("polypill.adherence")
    if inputs("influenza.given"):
        chances["influenza"] = inputs("influenza.uptake")
    return chances


def surgery_outcomes(inputs):
    procedure = inputs("surgery.procedure")
    if procedure == "none":
        return {"": 1}
    newly_diagnosed, improved = inputs(f"{procedure}.remission"), inputs(f"{procedure}.improvement")
    odds_ratio = inputs("surgery.remission_odds_ratio") ** inputs("cohorts.years_since_diagnosis")
    remission = newly_diagnosed * odds_ratio / (newly_diagnosed * odds_ratio + 1 - newly_diagnosed)
    improved += newly_diagnosed - remission
    return {"remission": remission, "improved": improved, "usual": 1 - remission - improved}


def begin_interventions(inputs, person):
    """The groups into which the interventions split this person, with their shares."""
    if not is_due_for_interventions(person):
        return [(1, person)]
    groups = [(share, replace(person, treated=0, surgery=name)) for name, share in surgery_outcomes(inputs).items()]
    for name, chance in uptake(inputs, person).items():
        groups = split(groups, chance, lambda one, name=name: replace(one, takes=one.takes | {name}))
    return groups


def split(groups, chance, change):
    both = [(share * chance, change(one)) for share, one in groups]
    both += [(share * (1 - chance), one) for share, one in groups]
    return [(share, one) for share, one in both if share > 0]


def a_year_older(person):
    counts = {clock: getattr(person, clock) for clock in ("age", "year", "elapsed", "treated")}
    return replace(person, **{clock: count + 1 for clock, count in counts.items() if count is not None})
