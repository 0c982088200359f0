"""Both sets of equations in plain NumPy and double precision, term by term as they are published."""

import numpy as np

ONCE_IN_A_RUN = ("chf", "angina", "neuropathy", "laser")
ONCE_IN_A_LIFE = ("microalbuminuria", "macroalbuminuria", "egfr_60", "egfr_30", "dialysis", "amputation", "blindness")
EARLIER_STAGE = {"macroalbuminuria": "microalbuminuria", "egfr_30": "egfr_60"}
CVD = ("mi", "stroke", "chf", "angina", "revascularisation")
UKPDS_EVENTS = ("mi", "stroke", "chf", "angina", "amputation", "dialysis")
NO_TERMS = ("ln_rho", "ln_rho_accord", "rho", "phi")
MG_DL_PER_MMOL = 38.67


def coefficients(values, key):
    """By equation and then by term, without those that are 0."""
    table = values.table(key)
    return {
        equation: {term: each for term, each in zip(table.axes[0].keys, column, strict=True) if each}
        for equation, column in zip(table.axes[1].keys, table.array.T.tolist(), strict=True)
    }


def linear(equation, terms):
    return sum(coefficient * terms[term] for term, coefficient in equation.items() if term not in NO_TERMS)


def weibull(risk, rho, end):
    return -np.expm1(-np.exp(risk) * (end**rho - (end - 1.0) ** rho))


def gompertz(risk, phi, end):
    return -np.expm1(-np.exp(risk) * (np.exp(phi * end) - np.exp(phi * (end - 1))) / phi)


def logistic(risk):
    return 1 / (1 + np.exp(-risk))


def any_of(person, pattern, names):
    return sum(person[pattern.format(name)] for name in names) > 0


class Rti:
    factors = ("hba1c", "bmi", "sbp", "hdl", "ldl", "ln_tg", "creatinine")
    last_age, unlived_share = 98, 0

    def __init__(self, values):
        self.values = values
        self.complications, self.death, self.paths = (
            coefficients(values, f"rti.{part}") for part in ("complications", "death", "progression")
        )
        if not values["repairs.hypoglycemia_coefficient"]:
            del self.complications["hypoglycemia_any"]["revascularisation_history"]
        self.quitting = values.table("rti.quit_smoking").by_key()

    def advance(self, person, year, uniform):
        for name in self.factors:
            own = {"previous": person[name], "baseline": person[f"baseline_{name}"], "ln_t": np.log(year)}
            person[name] = linear(self.paths[name], person | own | {"look_ahead": 1})
        chance = weibull(linear(self.quitting, person), np.exp(self.quitting["ln_rho"]), year)
        person["smoker"] = person["smoker"] * (uniform("quit_smoking") >= chance)

    def acting(self, person, name, level, year):
        """The time-weighted mean of a risk factor, or of a treatment's change in one."""
        person[f"sum_{name}"] = person.get(f"sum_{name}", person.get(f"baseline_{name}", 0)) + (year + 1) * level
        return person[f"sum_{name}"] / ((year + 1) * (year + 2) / 2)

    def terms(self, person, levels):
        return person | {f"tw_{name}": level for name, level in levels.items()}

    def chance(self, name, terms, year, shift, uniform):
        equation = self.complications[name]
        if "angina_in_run" in equation and name != "angina":
            is_after = uniform(f"order_{name}") > uniform("order_angina")
            terms = terms | {"angina_in_run": terms["angina_in_run"] + terms["angina_event"] * is_after}
        clock, at_risk = year, 1
        if name == "chf":
            clock = max(year, self.values["repairs.heart_failure_clock"])
        if name in EARLIER_STAGE:
            at_risk = terms[f"{EARLIER_STAGE[name]}_history"]
            clock = year - terms[f"{EARLIER_STAGE[name]}_year"] * self.values["repairs.kidney_clocks"]
        if name in (*ONCE_IN_A_RUN, *ONCE_IN_A_LIFE):
            at_risk = at_risk * (1 - terms[f"{name}_in_run" if name in ONCE_IN_A_RUN else f"{name}_history"])
        rho = np.exp(
            equation["ln_rho"] + (terms["accord"] * equation["ln_rho_accord"] if "ln_rho_accord" in equation else 0)
        )
        return at_risk * weibull(linear(equation, terms) + shift, rho, clock)

    def chance_of_death(self, terms, shift):
        multiplier = self.values["rti.mortality_multiplier"] * self.values["risk.death"]
        without, with_history = (
            gompertz(
                linear(self.death[name], terms) + shift + np.log(multiplier), self.death[name]["phi"], terms["age"]
            )
            for name in ("death_no_cvd", "death_cvd_history")
        )
        with_event = np.minimum(multiplier * logistic(linear(self.death["death_cvd_event_year"], terms) + shift), 1)
        has_history = any_of(terms, "{}_history", CVD)
        return np.where(any_of(terms, "{}_event", CVD), with_event, np.where(has_history, with_history, without))


class Ukpds:
    factors = ("hba1c", "bmi", "sbp", "hdl", "ldl", "ln_tg", "creatinine", "heart_rate", "wbc", "haemoglobin")
    last_age, unlived_share = 109, 0.5
    complications = (*UKPDS_EVENTS, "ulcer", "blindness")

    def __init__(self, values):
        self.values = values
        self.events, self.death, self.paths = (
            coefficients(values, f"ukpds.{part}") for part in ("complications", "death", "progression")
        )

    def advance(self, person, year, uniform):
        if year == 1:
            person["angina_history"] = np.maximum(person["angina_history"], person["chd_history"])
            return
        for name in list(self.paths)[: {"held": 0, "five": 5, "eight": 8}[self.values["ukpds.moving_factors"]]]:
            scale = MG_DL_PER_MMOL if name in ("ldl", "hdl") else 1
            step = 3 if name in ("heart_rate", "wbc", "haemoglobin") else 1
            if (year - 2) % step == 0:
                own = {"previous": person[name] / scale, "first": person[f"baseline_{name}"] / scale}
                own |= {"ln_duration": np.log(person["duration"] + step - 1), "afro_caribbean": person["black"]}
                person[f"step_{name}"] = (scale * linear(self.paths[name], person | own) - person[name]) / step
            person[name] = person[name] + person[f"step_{name}"]

    def acting(self, person, name, level, year):
        return level

    def terms(self, person, levels):
        ldl, egfr = levels["ldl"] / MG_DL_PER_MMOL, person["egfr_mdrd"]
        return (
            person
            | levels
            | {
                "age_at_diagnosis": person["age"] - person["duration"],
                "afro_caribbean": person["black"],
                "sbp": levels["sbp"] / 10,
                "heart_rate": levels["heart_rate"] / 10,
                "ldl": ldl * 10,
                "ldl_over_spline": np.maximum(ldl - 3.5, 0) * 10,
                "hdl": levels["hdl"] / MG_DL_PER_MMOL * 10,
                "egfr": egfr / 10,
                "egfr_to_60": np.minimum(egfr, 60) / 10,
                "egfr_over_60": np.maximum(egfr - 60, 0) / 10,
                "underweight": levels["bmi"] < 18.5,
                "overweight": levels["bmi"] >= 25,
                "ihd_history": person["angina_history"],
                "renal_history": person["dialysis_history"],
                "ihd_event": person["angina_event"],
                "renal_event": person["dialysis_event"],
                "first_amputation_event": person["amputation_event"] * (1 - person["amputation_history"]),
                "second_amputation_event": person["amputation_event"] * person["amputation_history"],
            }
        )

    def chance(self, name, terms, year, shift, uniform):
        def by(equation):
            own = self.events[equation]
            risk = linear(own, terms) + shift
            return weibull(risk, own["rho"], terms["duration"] + 1) if "rho" in own else logistic(risk)

        count = terms[f"{name}_count"] if name != "angina" else terms["angina_history"]
        if name == "mi":
            first = np.where(terms["female"], by("first_mi_female"), by("first_mi_male"))
        elif name == "amputation":
            first = np.where(terms["ulcer_history"], by("first_amputation_ulcer"), by("first_amputation_no_ulcer"))
        else:
            first = by({"stroke": "first_stroke", "angina": "ihd", "dialysis": "renal_failure"}.get(name, name))
        return first * (count == 0) + (by(f"second_{name}") * (count == 1) if f"second_{name}" in self.events else 0)

    def chance_of_death(self, terms, shift):
        multiplier = self.values["risk.death"]

        def by(name):
            equation = self.death[name]
            risk = linear(equation, terms) + shift
            if "phi" in equation:
                return gompertz(risk + np.log(multiplier), equation["phi"], terms["age"] + 1)
            return np.minimum(multiplier * logistic(risk), 1)

        history = any_of(terms, "{}_history", self.complications)
        with_event = np.where(history, by("history_event"), by("no_history_event"))
        without = np.where(history, by("history_no_event"), by("no_history_no_event"))
        return np.where(any_of(terms, "{}_event", UKPDS_EVENTS), with_event, without)
