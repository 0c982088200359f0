"""The model as section 9 states it: a vector of 217 states, multiplied by a whole matrix in each year.

Heart failure doubles the living states. Each kind of `Person` has a vector of its own.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from tests.models.diabetes.cohort.twin import accounts, people, treatment
from tests.models.diabetes.cohort.twin.accounts import CAUSES, COUNTS, PATHS
from tests.models.diabetes.cohort.twin.chances import acquiring

FIRST_EVENTS = (
    *("microalbuminuria", "nephropathy", "esrd", "neuropathy", "amputation", "photocoagulation", "blind"),
    *("chd", "angina", "mi", "stroke", "heart_failure"),
)
MOST_YEARS = 91


def yearly():
    return defaultdict(lambda: np.zeros(MOST_YEARS))


@dataclass
class Tally:
    """Series by name. Occupancy is at the start of each year; the others are what happens during it."""

    costs: dict = field(default_factory=yearly)
    effects: dict = field(default_factory=yearly)
    occupancy: dict = field(default_factory=yearly)
    incidence: dict = field(default_factory=yearly)
    deaths: dict = field(default_factory=yearly)
    events: dict = field(default_factory=yearly)

    def totals(self, inputs):
        t = np.arange(MOST_YEARS)
        return {
            "cost": (sum(self.costs.values()) / (1 + inputs("settings.discount_costs")) ** t).sum(),
            "qalys": (self.effects["qalys"] / (1 + inputs("settings.discount_outcomes")) ** t).sum(),
            "life_years": self.effects["life_years"].sum(),
        }


def run(values):
    """The population's tally and totals, and each cohort's totals by its labels."""
    inputs, population, by_cohort = people.Inputs(values), Tally(), {}
    for labels, share, person in people.cohorts(inputs):
        tally = follow(inputs, person)
        by_cohort[labels] = tally.totals(inputs)
        for family, series in vars(tally).items():
            for name, numbers in series.items():
                getattr(population, family)[name] += share * numbers
    return population, population.totals(inputs), by_cohort


def follow(inputs, first):
    shares = [accounts.initial_shares(inputs, path) for path in PATHS]
    states = dict(zip(PATHS, np.indices([len(path) for path in shares]).reshape(len(PATHS), -1), strict=True))
    has, tally = accounts.conditions(states), Tally()
    groups = {first: reduce(np.kron, shares)}
    count(tally, 0, groups, has)
    for t in range(min(95 - first.age, inputs("settings.horizon_years") or MOST_YEARS)):
        later = defaultdict(float)
        for member, vector in groups.items():
            for share, person in people.begin_interventions(inputs, member):
                survivors = live_a_year(inputs, person, share * vector, has, tally)
                for chance, successor in successors(inputs, person):
                    later[successor] = later[successor] + chance * survivors
                    if person.year is None and successor.year is not None:
                        tally.incidence["diabetes"][t] += chance * survivors.sum()
        groups = later
        count(tally, t + 1, groups, has)
    return tally


def count(tally, t, groups, has):
    for person, vector in groups.items():
        for name in ("alive", "prediabetes" if person.year is None else "diabetes"):
            tally.occupancy[name][t] += vector.sum()
    everyone = sum(groups.values())
    for name, where in has.items():
        tally.occupancy[name][t] += everyone @ where


def successors(inputs, person):
    groups = [(1, people.a_year_older(person))]
    if person.surgery == "remission":
        relapse = treatment.surgery(inputs, person, "relapse")
        return people.split(groups, relapse, lambda one: replace(one, surgery="usual"))
    if person.year is None:
        p, onset = acquiring(inputs, person.elapsed), -inputs("glycemic.years_to_diagnosis")
        groups = people.split(groups, p["hypertension"], lambda one: replace(one, hypertension="yes"))
        groups = people.split(groups, p["high_cholesterol"], lambda one: replace(one, high_cholesterol="yes"))
        groups = people.split(groups, p["diabetes"], lambda one: replace(one, year=onset))
    return groups


def live_a_year(inputs, person, start, has, tally):
    """Adds the year to the tally, and gives the living states at its end."""
    t, year = person.elapsed, accounts.year_of(inputs, [person], 0, has)
    events, deaths = event_probabilities(has, year)
    end = (np.append(start, 0) @ transition_matrix(has, year, events, deaths))[:-1]
    counted = (start + end) / 2 if inputs("settings.half_cycle_correction") else start
    tally.effects["life_years"][t] += counted.sum()
    tally.effects["qalys"][t] += counted @ accounts.utility(inputs, has, year)
    for category, cost in accounts.annual_costs(inputs, has, year, events).items():
        tally.costs[category][t] += counted @ cost
    for category, cost in accounts.event_costs(inputs, year, events).items():
        tally.costs[category][t] += start @ cost
    for name in FIRST_EVENTS:
        tally.incidence[name][t] += start @ events[name]
    for name, event in COUNTS.items():
        tally.events[name][t] += start @ events[event]
    spared = start
    for cause in CAUSES:
        tally.deaths[cause][t] += spared @ deaths[cause]
        spared = spared * (1 - deaths[cause])
    return end


def event_probabilities(has, p):
    """From each state: the chance of each event, and of death on each path if it were the only one."""
    events = {
        "microalbuminuria": has["normal_kidneys"] * p["microalbuminuria"],
        "nephropathy": has["microalbuminuria"] * p["nephropathy"],
        "esrd": has["nephropathy"] * p["esrd"],
        "neuropathy": has["normal_nerves"] * p["neuropathy"],
        "amputation": has["neuropathy"] * p["amputation"],
        "any_amputation": has["neuropathy"] * p["amputation"] + has["amputation"] * p["repeat_amputation"],
        "repeat_amputation": has["amputation"] * p["repeat_amputation"],
        "foot_ulcer": ~has["normal_nerves"] * p["foot_ulcer"],
        "photocoagulation": has["normal_eyes"] * p["photocoagulation"],
        "blind": has["photocoagulation"] * p["blindness"],
        "stroke": has["no_stroke"] * p["stroke"],
        "stroke_survived": has["no_stroke"] * p["stroke"] * (1 - p["stroke_fatality"]),
    }
    failure = np.select(
        [has["angina"], has["past_mi"]], [p["failure_with_angina"], p["failure_with_past_mi"]], p["failure"]
    )
    events["heart_failure"] = has["no_heart_failure"] * failure
    events["amputation_fatal"] = events["any_amputation"] * p["amputation_fatality"]
    events["amputation_survived"] = events["any_amputation"] - events["amputation_fatal"]
    events |= heart_events(has, p)
    deaths = {
        "chd": events["mi_death"] + events["chronic_chd_death"],
        "stroke": events["stroke"] * p["stroke_fatality"] + has["past_stroke"] * p["past_stroke_death"],
        "esrd": has["esrd"] * p["esrd_death"],
        "amputation": events["amputation_fatal"],
        "heart_failure": has["heart_failure"] * p["failure_death"],
        "other": p["other_death"],
    }
    events["death"] = 1 - np.prod([1 - death for death in deaths.values()], axis=0)
    events["normal_death"] = events["death"] - (1 - (1 - events["mi_death"]) * (1 - events["amputation_fatal"]))
    return events, deaths


def heart_events(has, p):
    """The terms of section 6.1, where P1 P2 is `angina` and P1 P3 is `mi`."""
    angina, mi = has["no_chd"] * p["angina"], has["no_chd"] * p["mi"]
    first = angina * p["p6"] + mi + has["angina"] * p["p7"]
    second = mi * (1 - p["p10"]) * p["p15"]
    later = has["past_mi"] * p["p19"]
    mis = [(first, p["p10"]), (second, p["p17"]), (later, p["p24"])]
    mi_death = sum(number * fatality for number, fatality in mis)
    before_admission = sum(number * np.minimum(p["not_admitted"], fatality) for number, fatality in mis)
    chronic = angina * p["p4"] + mi * (1 - p["p10"]) * p["p14"] + has["angina"] * p["p5"] + has["past_mi"] * p["p22"]
    return {
        "chd": angina + mi,
        "angina": angina,
        "mi": first,
        "any_mi": first + later,
        "mis": first + second + later,
        "repeat_mis": second + later,
        "mis_survived": first + second + later - mi_death,
        "mi_death": mi_death,
        "mi_death_before_admission": before_admission,
        "mi_death_in_hospital": mi_death - before_admission,
        "chronic_chd_death": chronic,
        "quiet_angina_years": angina * (1 - p["p4"] - p["p6"]) * 11 / 12 + has["angina"] * (1 - p["p5"] - p["p7"]),
        "quiet_past_mi_years": has["past_mi"] * (1 - p["p19"] - p["p22"]),
    }


def heart_rows(has, p):
    """Table 1-17."""
    p8, p9, p16, p23 = 1 - p["p4"] - p["p6"], 1 - p["p5"] - p["p7"], 1 - p["p14"] - p["p15"], 1 - p["p19"] - p["p22"]
    p11, p18, p25 = 1 - p["p10"], 1 - p["p17"], 1 - p["p24"]
    a_to_c = p["angina"] * p["p6"] * p11 + p["mi"] * p11 * p16 + p["mi"] * p11 * p["p15"] * p18
    return [
        has["no_chd"] * (1 - p["angina"] - p["mi"]),
        has["no_chd"] * p["angina"] * p8 + has["angina"] * p9,
        has["no_chd"] * a_to_c + has["angina"] * p["p7"] * p11 + has["past_mi"] * (p23 + p["p19"] * p25),
    ]


def transition_matrix(has, p, events, deaths):
    """Each entry is the product of the paths' probabilities, and of escaping other causes. Death comes last."""
    e = events
    paths = [
        [
            has["normal_kidneys"] - e["microalbuminuria"],
            has["microalbuminuria"] + e["microalbuminuria"] - e["nephropathy"],
            has["nephropathy"] + e["nephropathy"] - e["esrd"],
            has["esrd"] + e["esrd"] - deaths["esrd"],
        ],
        [
            has["normal_nerves"] - e["neuropathy"],
            has["neuropathy"] + e["neuropathy"] - e["amputation"],
            has["amputation"] + e["amputation"] - deaths["amputation"],
        ],
        [
            has["normal_eyes"] - e["photocoagulation"],
            has["photocoagulation"] + e["photocoagulation"] - e["blind"],
            has["blind"] + e["blind"],
        ],
        heart_rows(has, p),
        [has["no_stroke"] - e["stroke"], has["past_stroke"] * (1 - p["past_stroke_death"]) + e["stroke_survived"]],
    ]
    if has["heart_failure"].any():
        ill = has["heart_failure"] + e["heart_failure"] - deaths["heart_failure"]
        paths.append([has["no_heart_failure"] - e["heart_failure"], ill])
    size = len(p["other_death"])
    to_from = 1 - p["other_death"][None]
    for path in paths:
        to_from = (to_from[:, None] * np.array(path)[None]).reshape(-1, size)
    matrix = np.zeros((size + 1, size + 1))
    matrix[:size, :size] = to_from.T
    matrix[:, size] = np.append(events["death"], 1)
    assert size in (216, 432)
    assert matrix.min() > -1e-12
    assert np.abs(matrix.sum(axis=1) - 1).max() < 1e-12
    return matrix
