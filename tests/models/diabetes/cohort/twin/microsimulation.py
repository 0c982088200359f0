"""People followed one by one, with a random draw at each fork of Figures 1-1 to 1-6.

It has the matrix twin's chances and prices, but none of its sums over paths, its matrix or its splitting into groups.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from tests.models.diabetes.cohort.twin import accounts, people
from tests.models.diabetes.cohort.twin.accounts import CAUSES, COUNTS, PATHS
from tests.models.diabetes.cohort.twin.chances import acquiring

NOT_YET = 127
SURGERY_OUTCOMES = ("", "remission", "improved", "usual")
OPTIONAL = ("quits", "generic", "polypill", "influenza")
HISTORY = ("hypertension", "high_cholesterol", "diagnosis_at", "surgery", *OPTIONAL)


def simulate(values, size, seed):
    """Each result of each of `size` members of the only selected cohort, by the engine's family and key."""
    inputs, rng = people.Inputs(values), np.random.default_rng(seed)
    [(_, _, first)] = people.cohorts(inputs)
    crowd = enroll(inputs, first, size, rng)
    results = defaultdict(lambda: np.zeros(size))
    for t in range(min(95 - first.age, inputs("settings.horizon_years") or 100)):
        begin_interventions(inputs, replace(first, age=first.age + t), crowd, t, rng)
        has = accounts.conditions(crowd)
        year = accounts.year_of(inputs, *kinds_of_people(first, crowd, t), has)
        events, cause = draw_events(has, year, rng)
        lives = ~events["death"]
        advance(crowd, events)
        events["diabetes"] = change_history(inputs, crowd, t, rng) & lives

        yearly = {
            ("total", "qalys"): accounts.utility(inputs, has, year) / (1 + inputs("settings.discount_outcomes")) ** t
        }
        yearly["total", "life_years"] = 1
        discount = (1 + inputs("settings.discount_costs")) ** -t
        for costs in (accounts.annual_costs(inputs, has, year, events), accounts.event_costs(inputs, year, events)):
            for category, cost in costs.items():
                yearly["costs", category] = yearly.get(("costs", category), 0) + discount * cost
        yearly |= {("years_with", name): where for name, where in has.items()}
        yearly |= {("incidence", name): happened for name, happened in events.items()}
        yearly |= {("events", name): events[event] for name, event in COUNTS.items()}
        yearly |= {("deaths", name): cause == number for number, name in enumerate(CAUSES)}
        for name, amounts in yearly.items():
            np.add.at(results[name], crowd["number"], np.asarray(amounts, float))
        crowd = {name: column[lives] for name, column in crowd.items()}
        if not lives.any():
            break
    results["total", "cost"] = sum(amounts for (family, _), amounts in results.items() if family == "costs")
    return results


def enroll(inputs, first, size, rng):
    crowd = {name: np.zeros(size, int) for name in HISTORY} | {"number": np.arange(size)}
    for path in PATHS:
        shares = accounts.initial_shares(inputs, path)
        crowd[path] = rng.choice(len(shares), size, p=shares)
    crowd["hypertension"][:] = first.hypertension == "yes"
    crowd["high_cholesterol"][:] = first.high_cholesterol == "yes"
    crowd["diagnosis_at"][:] = NOT_YET if first.year is None else -first.year
    outcomes = people.surgery_outcomes(inputs)
    crowd["surgery"] = rng.choice(4, size, p=[outcomes.get(name, 0) for name in SURGERY_OUTCOMES])
    return crowd


def begin_interventions(inputs, person, crowd, t, rng):
    is_due = np.maximum(crowd["diagnosis_at"], 0) == t
    for name, chance in people.uptake(inputs, person).items():
        crowd[name][is_due] = rng.random(is_due.sum()) < chance


def kinds_of_people(first, crowd, t):
    """A Person for each distinct history, and which of them each member is."""
    code = crowd["diagnosis_at"] + 100
    for name in HISTORY:
        code = code if name == "diagnosis_at" else 4 * code + crowd[name]
    _, members, which = np.unique(code, return_index=True, return_inverse=True)
    kinds = []
    for member in members:
        diagnosis_at = int(crowd["diagnosis_at"][member])
        person = replace(
            first,
            age=first.age + t,
            elapsed=t,
            hypertension="yes" if crowd["hypertension"][member] else "no",
            high_cholesterol="yes" if crowd["high_cholesterol"][member] else "no",
            year=None if diagnosis_at == NOT_YET else t - diagnosis_at,
            treated=t - max(diagnosis_at, 0) if t >= diagnosis_at else None,
            takes=frozenset(name for name in OPTIONAL if crowd[name][member]),
            surgery=SURGERY_OUTCOMES[crowd["surgery"][member]],
        )
        kinds.append(person)
    return kinds, which


def draw_events(has, p, rng):
    def happens(among, chance):
        return among & (rng.random(len(among)) < chance)

    def one_of(among, first, second):
        draw = rng.random(len(among))
        return among & (draw < first), among & (draw >= first) & (draw < first + second)

    e = {
        "microalbuminuria": happens(has["normal_kidneys"], p["microalbuminuria"]),
        "nephropathy": happens(has["microalbuminuria"], p["nephropathy"]),
        "esrd": happens(has["nephropathy"], p["esrd"]),
        "neuropathy": happens(has["normal_nerves"], p["neuropathy"]),
        "amputation": happens(has["neuropathy"], p["amputation"]),
        "foot_ulcer": happens(~has["normal_nerves"], p["foot_ulcer"]),
        "photocoagulation": happens(has["normal_eyes"], p["photocoagulation"]),
        "blind": happens(has["photocoagulation"], p["blindness"]),
        "stroke": happens(has["no_stroke"], p["stroke"]),
        "heart_failure": happens(has["no_heart_failure"] & has["no_chd"], p["failure"])
        | happens(has["no_heart_failure"] & has["angina"], p["failure_with_angina"])
        | happens(has["no_heart_failure"] & has["past_mi"], p["failure_with_past_mi"]),
    }
    e["repeat_amputation"] = happens(has["amputation"], p["repeat_amputation"])
    e["any_amputation"] = e["amputation"] | e["repeat_amputation"]
    e["amputation_fatal"] = happens(e["any_amputation"], p["amputation_fatality"])
    e["amputation_survived"] = e["any_amputation"] & ~e["amputation_fatal"]
    fatal_stroke = happens(e["stroke"], p["stroke_fatality"])
    e["stroke_survived"] = e["stroke"] & ~fatal_stroke
    e |= draw_heart_events(has, p, one_of)
    deaths = {
        "chd": e["mi_death"] | e["chronic_chd_death"],
        "stroke": fatal_stroke | happens(has["past_stroke"], p["past_stroke_death"]),
        "esrd": happens(has["esrd"], p["esrd_death"]),
        "amputation": e["amputation_fatal"],
        "heart_failure": happens(has["heart_failure"], p["failure_death"]),
        "other": happens(np.ones_like(fatal_stroke), p["other_death"]),
    }
    cause = np.select([deaths[name] for name in CAUSES], range(len(CAUSES)), -1)
    e["death"] = cause >= 0
    e["normal_death"] = e["death"] & ~e["mi_death"] & ~e["amputation_fatal"]
    return e, cause


def draw_heart_events(has, p, one_of):
    outcomes = []

    def survive_mi(among, fatality):
        before_admission = np.minimum(p["not_admitted"], fatality)
        early, late = one_of(among, before_admission, fatality - before_admission)
        outcomes.append((early, late, among & ~early & ~late))
        return outcomes[-1][2]

    angina, mi = one_of(has["no_chd"], p["angina"], p["mi"])
    died_of_new_angina, mi_after_new_angina = one_of(angina, p["p4"], p["p6"])
    died_of_angina, mi_after_angina = one_of(has["angina"], p["p5"], p["p7"])
    died_after_mi, second_mi = one_of(survive_mi(mi, p["p10"]), p["p14"], p["p15"])
    later_mi, died_of_past_mi = one_of(has["past_mi"], p["p19"], p["p22"])
    survive_mi(mi_after_new_angina | mi_after_angina, p["p10"])
    survive_mi(second_mi, p["p17"])
    survive_mi(later_mi, p["p24"])
    before_admission, in_hospital, survived = np.sum(outcomes, axis=0)
    first_mi = mi | mi_after_new_angina | mi_after_angina
    quiet_new_angina = angina & ~died_of_new_angina & ~mi_after_new_angina
    return {
        "chd": angina | mi,
        "angina": angina,
        "mi": first_mi,
        "any_mi": first_mi | later_mi,
        "mis": before_admission + in_hospital + survived,
        "repeat_mis": second_mi | later_mi,
        "mis_survived": survived,
        "mi_death": before_admission + in_hospital > 0,
        "mi_death_before_admission": before_admission,
        "mi_death_in_hospital": in_hospital,
        "chronic_chd_death": died_of_new_angina | died_of_angina | died_after_mi | died_of_past_mi,
        "quiet_angina_years": quiet_new_angina * 11 / 12 + (has["angina"] & ~died_of_angina & ~mi_after_angina),
        "quiet_past_mi_years": has["past_mi"] & ~later_mi & ~died_of_past_mi,
    }


def advance(crowd, events):
    for path, names in PATHS.items():
        for number, name in enumerate(names[1:], start=1):
            crowd[path][events[name.removeprefix("past_")]] = number


def change_history(inputs, crowd, t, rng):
    """Relapses and acquired conditions, at the end of the year. Gives those who develop diabetes."""
    size = len(crowd["number"])
    in_remission = crowd["surgery"] == SURGERY_OUTCOMES.index("remission")
    if in_remission.any():
        relapse = inputs(f"{inputs('surgery.procedure')}.relapse")
        crowd["surgery"][in_remission & (rng.random(size) < relapse)] = SURGERY_OUTCOMES.index("usual")
    at_risk = crowd["diagnosis_at"] == NOT_YET
    acquires = {name: at_risk & (rng.random(size) < chance) for name, chance in acquiring(inputs, t).items()}
    crowd["hypertension"][acquires["hypertension"]] = 1
    crowd["high_cholesterol"][acquires["high_cholesterol"]] = 1
    crowd["diagnosis_at"][acquires["diabetes"]] = t + 1 + inputs("glycemic.years_to_diagnosis")
    return acquires["diabetes"]
