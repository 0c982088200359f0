"""The kernel's twin: everyone's year at once, in plain NumPy and double precision.

It shares the people, their random numbers and the calibrated multipliers with the kernel, and nothing else.
"""

import numpy as np

from sequela.models.diabetes.patients.kernel import layout
from sequela.models.diabetes.patients.names import HISTORY_GROUPS, pathway
from sequela.models.diabetes.patients.plan.draft import salts
from sequela.models.price_index import PriceIndex
from tests.models.diabetes.patients.twin.equations import Rti, Ukpds, any_of

KIDNEY_STATES = ("egfr_30", "egfr_60", "macroalbuminuria")


def people_of(sample):
    """Columns by name, in the sample's order."""
    rows = np.concatenate(sample.chunks).transpose(1, 0, 2).reshape(layout.PERSON_ROWS, -1)[:, : sample.count]
    person = {name: row.astype(float) for name, row in zip(list(layout.ROWS)[1:], rows[1:], strict=False)}
    return person | {"key": rows[0].view(np.uint32)}


def uniform_of(keys, salt):
    bits = (keys ^ salt) * np.uint32(0x21F0AAAD)
    return (((bits ^ (bits >> 15)) * np.uint32(0x735A2D97)) >> 8) / 2**24


def follow(values, people, multipliers):
    """Each person's cost, QALYs and life years, and the person-years that were worked out."""
    model = (Ukpds if values["equations.set"] == "ukpds_om2" else Rti)(values)
    count = len(people["key"])
    person = people | {"row": np.arange(count), "alive": np.ones(count)}
    person |= {"age": person["age_entry"], "duration": person["duration_entry"]}
    person |= {name: person[f"baseline_{name}"] for name in model.factors} | {"lambda": 1, "constant": 1}
    person |= dict.fromkeys(("mi_last_year", "angina_last_year", "microalbuminuria_year", "egfr_60_year"), 0)
    for name in layout.COMPLICATIONS:
        person |= {f"{name}_in_run": 0, f"{name}_event": 0, f"{name}_count": person[f"{name}_history"]}
    for step in pathway(values):
        person |= {f"{step} {part}": np.zeros(count, dtype=bool) for part in ("taking", "begun")} | {f"{step} years": 0}
    totals, person_years = np.zeros((count, 3)), 0
    for year, salt in enumerate(salts(values["simulation.seed"], values["settings.horizon_years"] or 100), 1):
        if not len(person["row"]):
            break
        person_years += len(person["row"])
        totals[person["row"]] += one_year(values, model, person, year, salt, multipliers)
        if not (goes_on := person["age"] - 1 <= model.last_age).all():
            person = {name: each[goes_on] if np.ndim(each) else each for name, each in person.items()}
    return totals, person_years


def one_year(values, model, person, year, salt, multipliers):
    def uniform(stream):
        return uniform_of(person["key"], salt[layout.STREAMS[stream]])

    model.advance(person, year, uniform)
    untreated = {name: model.acting(person, name, person[name], year) for name in model.factors}
    start_and_stop(values, person, uniform)
    changes, treated = changes_by_step(values, model, person, year)

    def terms_and_shift(outcome):
        levels, shift = dict(untreated), 0
        for step, treatment in pathway(values).items():
            if outcome in multipliers[treatment]:
                applies = person[f"{step} years"] <= optional(values, f"{treatment}.ratio_years")
                shift = shift + np.log(multipliers[treatment][outcome]) * person[f"{step} taking"] * applies
                continue
            for name, change in changes[step].items():
                if not (name == "hba1c" and "hypoglycemia" in outcome and values["repairs.hypoglycemia_and_hba1c"]):
                    levels[name] = levels[name] + change
        terms = model.terms(person, levels)
        if isinstance(model, Ukpds):
            # Steps and splines follow the treated level whatever ratio is entered.
            all_levels = {name: untreated[name] + sum(own.get(name, 0) for own in changes.values()) for name in levels}
            full = model.terms(person, all_levels)
            terms |= {name: full[name] for name in ("ldl_over_spline", "underweight", "overweight")}
        return terms, shift

    for name in (each for each in layout.COMPLICATIONS if each in model.complications):
        terms, shift = terms_and_shift(name)
        chance = model.chance(name, terms, year, shift + np.log(values[f"risk.{name}"]), uniform)
        person[f"{name}_event"] = 1.0 * (uniform(name) < chance)
    died = person["alive"] * np.where(
        person["age"] > model.last_age, 1, model.chance_of_death(*terms_and_shift("death"))
    )
    lived = person["alive"] - model.unlived_share * died
    cost = cost_of_care(values, person, lived, died) + other_costs(values, person, year, lived)
    qalys = lived * utility(values, person, treated["bmi"])
    for name in model.complications:
        event = person[f"{name}_event"]
        for memory in ("history", "in_run"):
            person[f"{name}_{memory}"] = np.maximum(person[f"{name}_{memory}"], event)
        person[f"{name}_count"], person[f"{name}_event"] = person[f"{name}_count"] + event, 0
        if f"{name}_year" in person:
            person[f"{name}_year"] = person[f"{name}_year"] + year * event
        if f"{name}_last_year" in person:
            person[f"{name}_last_year"] = event
    person |= {"age": person["age"] + 1, "duration": person["duration"] + 1, "alive": person["alive"] - died}
    time = year - 1 + values["settings.discount_first_year"]
    costs_rate, qalys_rate = (1 + values[f"settings.discount_{kind}"] for kind in ("costs", "outcomes"))
    return np.column_stack([cost / costs_rate**time, qalys / qalys_rate**time, lived])


def optional(values, key, otherwise=np.inf):
    return otherwise if values[key] is None else values[key]


def priced(values, key):
    return getattr(values[key], "array", values[key]) * PriceIndex(values).inflation(key)


def share_left(values, treatment, years):
    """In the middle of that year of treatment."""
    past = years - 0.5 - optional(values, f"{treatment}.full_years")
    fade = values[f"{treatment}.fade_years"]
    return np.clip(1 - past / fade, 0, 1) if fade else 1.0 * (past < 0)


def start_and_stop(values, person, uniform):
    steps, hba1c, barred = pathway(values), person["hba1c"], {}
    for place, (step, treatment) in enumerate(steps.items()):
        stages = {"none": (), "dialysis": ("dialysis",), "egfr_30": ("dialysis", "egfr_30")}
        stages["egfr_60"] = (*stages["egfr_30"], "egfr_60")
        barred[step] = np.asarray(any_of(person, "{}_history", stages[values[f"{treatment}.kidney_limit"]]))
        years = person[f"{step} years"]
        chance = np.where(years <= 1, values[f"{treatment}.stop_first_year"], values[f"{treatment}.stop_later"])
        stays = (uniform(f"stop_{place}") >= chance) & (years < optional(values, f"{treatment}.most_years"))
        person[f"{step} taking"] = person[f"{step} taking"] & stays & ~barred[step]
        left = share_left(values, treatment, years + 1)
        hba1c = hba1c + person[f"{step} taking"] * left * values[f"{treatment}.hba1c_change"]
    before, any_begins = None, np.False_
    for step in steps:
        begins = (
            ~person[f"{step} begun"] & ~barred[step] & (person["age"] < optional(values, f"{step}_highest_age") + 1)
        )
        begins &= person["bmi"] >= optional(values, f"{step}_lowest_bmi", 0)
        if (group := values[f"{step}_eligible"]) != "everyone":
            begins &= any_of(person, "{}_history", HISTORY_GROUPS[group.removeprefix("no_")]) != group.startswith("no_")
        if values[f"{step}_start"] == "threshold":
            begins &= (hba1c >= values[f"{step}_threshold"]) & ~any_begins
        if before and values[f"{step}_start"] == "after_stopping":
            begins &= ~person[f"{before} taking"] & (person[f"{before} begun"] | barred[before])
        if before and values[f"{step}_replaces"]:
            person |= {f"{before} {part}": person[f"{before} {part}"] & ~begins for part in ("taking", "begins")}
            person[f"{before} begun"] = person[f"{before} begun"] | begins
        person |= {f"{step} {part}": person[f"{step} {part}"] | begins for part in ("taking", "begun")}
        person[f"{step} begins"], before, any_begins = begins, step, any_begins | begins


def changes_by_step(values, model, person, year):
    """What each step adds to what the equations see, and the treated levels."""
    lowest = {"hba1c": values["risk.lowest_hba1c"], "bmi": 18.5, "sbp": 90, "hdl": 10, "ldl": 20, "ln_tg": 3}
    changes, treated = {}, {name: person[name] for name in lowest}
    for step, treatment in pathway(values).items():
        person[f"{step} years"] = person[f"{step} years"] + person[f"{step} taking"]
        effect = person[f"{step} taking"] * share_left(values, treatment, person[f"{step} years"])
        full = {name: values[f"{treatment}.{name}_change"] for name in ("hba1c", "sbp", "hdl", "ldl")}
        full["bmi"] = values[f"{treatment}.weight_change"] / person["height_m"] ** 2
        full["ln_tg"] = np.log1p(values[f"{treatment}.triglyceride_change"])
        changes[step] = {}
        for name in (each for each in full if np.any(full[each])):
            change = np.maximum(effect * full[name], np.minimum(lowest[name] - treated[name], 0))
            treated[name] = treated[name] + change
            strength = values.get(f"risk.{name}_strength", 1)
            changes[step][name] = strength * model.acting(person, f"{step} {name}", change, year)
    return changes, treated


def charged(values, person, name):
    return person[f"{name}_event"], person[f"{name}_history" if values["repairs.entry_history"] else f"{name}_in_run"]


def cost_of_care(values, person, lived, died):
    flags = {name: charged(values, person, name) for name in values["costs.private_complications"].axes[0].keys}
    if values["repairs.kidney_costs"]:
        events, histories = (np.array([flags[name][when] + 0 * lived for name in KIDNEY_STATES]) for when in (0, 1))
        for place, name in enumerate(KIDNEY_STATES):
            is_first = ~histories.any(axis=0) & ~events[:place].any(axis=0)
            flags[name] = events[place] * is_first, histories[place] * ~histories[:place].any(axis=0)
    age, costs = person["age"] + 1, {}
    for payer in ("private", "medicare"):
        table = zip(flags.values(), priced(values, f"costs.{payer}_complications"), strict=True)
        complications = sum(event * first + history * later for (event, history), (first, later) in table)
        routine = priced(values, f"costs.{payer}_routine")
        if payer == "private":
            costed_age = np.minimum(age, 65) if values["repairs.routine_cost_age"] else age
            routine = routine + costed_age * priced(values, "costs.private_per_year_of_age")
        costs[payer] = lived * routine + person["alive"] * complications + died * priced(values, f"costs.{payer}_death")
    return costs.get(values["costs.payer"], np.where(age > 65, costs["medicare"], costs["private"]))


def other_costs(values, person, year, lived):
    cost = 0
    for step, treatment in pathway(values).items():
        price = priced(values, f"{treatment}.price") * (1 - values[f"{treatment}.rebate"])
        if year > optional(values, f"{treatment}.years_to_generic"):
            price = priced(values, f"{treatment}.generic_price")
        price += priced(values, f"{treatment}.other_cost")
        for kind in (f"{treatment}.common_side_effect", f"{treatment}.serious_side_effect"):
            price += values[f"{kind}_rate"] * priced(values, f"{kind}_cost")
        cost = cost + lived * person[f"{step} taking"] * price
        cost = cost + person["alive"] * person[f"{step} begins"] * priced(values, f"{treatment}.start_cost")
    if values["settings.perspective"] == "societal":
        days = sum(each * person[f"{name}_event"] for name, each in values["productivity.days_lost"].by_key().items())
        lost = (person["alive"] * days / 250 + 1 - lived) * priced(values, "productivity.earnings")
        lost += lived * priced(values, "productivity.illness").sum()
        cost = cost + lost * (person["age"] < values["productivity.retirement_age"])
    return cost


def utility(values, person, bmi):
    total = values["utilities.base"] + values["utilities.smoker"] * person["smoker"]
    total = total + values["utilities.bmi"] * np.maximum(bmi - values["utilities.bmi_threshold"], 0)
    total = total + values["utilities.duration"] * (person["duration"] + 1)
    for name, (first, later) in values["utilities.complications"].by_key().items():
        event, history = charged(values, person, name)
        total = total + first * event + later * history
    for step, treatment in pathway(values).items():
        kinds = (f"{treatment}.common_side_effect", f"{treatment}.serious_side_effect")
        loss = values[f"{treatment}.disutility"] + sum(
            values[f"{kind}_rate"] * values[f"{kind}_qalys"] for kind in kinds
        )
        total = total - loss * person[f"{step} taking"]
    return np.minimum(total, 1)
