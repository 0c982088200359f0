"""The appendix's model in plain NumPy, with all four compartments, integrated by SciPy. It shares no code."""

from itertools import product

import numpy as np
from scipy.integrate import solve_ivp

RACES, AGES, ACTIVITIES = ("black", "other", "hispanic"), ("15-24", "25-39"), ("low", "high")
SUBPOPULATIONS = [*((race, "men") for race in RACES), ("msm", "men"), *((race, "women") for race in RACES)]
STRATA = [(*who, age, activity) for who, age, activity in product(SUBPOPULATIONS, AGES, ACTIVITIES)]


def subpopulation(network, sex):
    return "msm" if network == "msm" else f"{network}_{sex}"


def group(network, sex):
    return "msm" if network == "msm" else "women" if sex == "women" else "msw"


def curve(points, time):
    """A cubic Bézier curve through four points is the cubic that interpolates them."""
    start, first, second, end = points
    early = start + (end - start) * first
    return np.polyval(np.polyfit([0, 1 / 3, 2 / 3, 1], [start, early, early + (end - early) * second, end], 3), time)


class Twin:
    def __init__(self, values):
        self.values = values
        self.activity_share = {
            "high": values["population.high_activity"],
            "low": 1 - values["population.high_activity"],
        }
        self.people = self.each(self.size)
        self.ever_active = self.each(lambda n, s, age, _: self.cell("population.ever_active", subpopulation(n, s), age))
        self.active = self.people * self.ever_active
        self.symptomatic, symptomatic_days, silent_days = (
            self.each(lambda n, s, *_, key=key: self.cell(f"infection.{key}", group(n, s)))
            for key in ("symptomatic", "symptomatic_days", "asymptomatic_days")
        )
        self.recovery, self.clearance = 365 / symptomatic_days, 365 / silent_days
        self.is_young = self.each(lambda n, s, age, _: age == "15-24")
        self.is_msm, self.is_woman = self.each(lambda n, *_: n == "msm"), self.each(lambda n, s, *_: s == "women")
        self.leaving = np.where(self.is_young, 1 / 10, 1 / 15)
        # Those who leave one age group arrive in the other, in either activity group.
        self.moves = np.array(
            [[(to[:2] == at[:2] and to[2] != at[2]) * self.activity_share[to[3]] for at in STRATA] for to in STRATA]
        )
        when_young = self.each(lambda n, s, *_: self.cell("population.ever_active", subpopulation(n, s), "15-24"))
        self.debut = np.where(self.is_young, self.ever_active, (self.ever_active - when_young) / (1 - when_young))
        self.partnerships = self.balanced()

    def each(self, function):
        return np.array([function(*stratum) for stratum in STRATA])

    def cell(self, key, *labels):
        table = self.values[key]
        return table.array[tuple(axis.keys.index(label) for axis, label in zip(table.axes, labels, strict=False))]

    def network_size(self, network):
        return self.values["population.msm_share"] if network == "msm" else self.cell("population.race", network)

    def size(self, network, sex, age, activity):
        heterosexual = 1 - self.values["population.msm_share"] if group(network, sex) == "msw" else 1
        return (
            self.network_size(network)
            * heterosexual
            / 2
            * (0.4 if age == "15-24" else 0.6)
            * self.activity_share[activity]
        )

    def wanted(self):
        sought = self.active * self.each(
            lambda n, s, age, activity: (
                self.cell("partners.minimum", group(n, s), age)
                * self.cell("partners.relative", subpopulation(n, s), age, activity)
            )
        )
        wanted = np.zeros((len(STRATA), len(STRATA)))
        for row, (network, sex, age, activity) in enumerate(STRATA):
            pool = {
                each[2:]: sought[place]
                for place, each in enumerate(STRATA)
                if each[0] == network and (each[1] != sex or network == "msm")
            }
            pairing = (
                "msm" if network == "msm" else "young_men" if (sex == "men") == (age == "15-24") else "young_women"
            )
            like_age, like_activity = self.cell("mixing.age", pairing), self.cell("mixing.activity", network)
            for column, (to_network, to_sex, to_age, to_activity) in enumerate(STRATA):
                of_age = sum(pool[to_age, each] for each in ACTIVITIES) / sum(pool.values())
                of_activity = sum(pool[each, to_activity] for each in AGES) / sum(pool.values())
                wanted[row, column] = (
                    sought[row]
                    * self.network_share(network, sex, to_network, to_sex)
                    * (like_age * (age == to_age) + (1 - like_age) * of_age)
                    * (like_activity * (activity == to_activity) + (1 - like_activity) * of_activity)
                )
        assert np.allclose(wanted.sum(axis=1), sought)
        return wanted

    def network_share(self, network, sex, to_network, to_sex):
        own, msm_own = (self.cell("mixing.own_group", each) for each in (subpopulation(network, sex), "msm"))
        if network == "msm":
            return own if to_network == "msm" else (1 - own) * self.network_size(to_network) * (to_sex == "women")
        if sex == to_sex or network == to_network:
            return own * (sex != to_sex)
        if to_network == "msm":
            return (1 - own) * (1 - msm_own)
        others = sum(self.network_size(race) for race in RACES if race != network)
        return (1 - own) * (msm_own if sex == "women" else 1) * self.network_size(to_network) / others

    def balanced(self):
        wanted = self.wanted()
        agreed = np.zeros_like(wanted)
        for (row, one), (column, other) in product(enumerate(STRATA), repeat=2):
            pair = [wanted[row, column], wanted[column, row]]
            if one[0] != other[0]:
                agreed[row, column] = pair[int(self.network_size(one[0]) > self.network_size(other[0]))]
                continue
            if one[0] == "msm" and not self.values["mixing.balance_msm_ages"]:
                pair[1] = wanted[STRATA.index((*one[:3], other[3])), STRATA.index((*other[:3], one[3]))]
            agreed[row, column] = (
                np.mean(pair) if self.values["mixing.balancing"] == "arithmetic" else np.prod(pair) ** 0.5
            )
        return agreed

    def rates(self, year, with_policy=True):
        values = self.values
        span, elapsed = values["history.last_year"] - values["history.first_year"], year - values["history.first_year"]
        time, rise = (
            min(elapsed / span, 1),
            values["msm.trend"] * (elapsed if values["msm.trend_continues"] else min(elapsed, span)),
        )
        to_women, to_men, between_men = values["infection.transmission"].array
        on_force = values["msm.trend_applies_to"] == "force"
        between_men += 0 if on_force else (1 - between_men) * min(rise, 1)
        chance = np.where(self.is_woman[:, None], to_women, np.where(self.is_woman, to_men, between_men))
        contact = chance * self.partnerships / self.active[:, None] * (1 + on_force * rise * self.is_msm)[:, None]

        def screened(network, sex, age, activity):
            row = subpopulation("other" if network == "hispanic" else network, sex)
            rate = curve(self.cell("screening.curves", row, age), time)
            if network == "hispanic":
                rate *= self.cell("screening.hispanic_ratio", "female" if sex == "women" else "male")
            rate = np.clip(rate * (values["screening.high_activity_ratio"] if activity == "high" else 1), 0, 1)
            has_begun = with_policy and year >= (values["policy.start_year"] or values["settings.start_year"])
            policy = self.cell("policy.rates", subpopulation(network, sex), age, activity)
            rules = {"current": rate, "none": 0, "at_least": max(rate, policy), "exactly": policy}
            return rules[values["policy.rule"]] if has_begun else rate

        reporting = np.clip(curve(values["reporting.curve"].array, time), 0, 1)
        ratio = self.each(
            lambda n, s, *_: self.cell("reporting.symptomatic_ratio", f"{'black' if n == 'black' else 'other'}_{s}")
        )
        return contact, self.each(screened), reporting, reporting * ratio

    def slope(self, _, state, contact, screening, reporting, symptomatic_reporting):
        s, y, z, a = state.reshape(-1, len(STRATA))[:4]
        infections = contact @ ((y + z) / (s + y + z)) * s
        arriving_s, arriving_y, arriving_z, arriving_a = (self.moves @ (self.leaving * each) for each in (s, y, z, a))
        undecided = arriving_a + self.is_young * (arriving_s + arriving_y + arriving_z)
        older, cured = ~self.is_young, (self.clearance + screening) * z
        reported = symptomatic_reporting * self.recovery * y
        return np.concatenate(
            [
                self.recovery * y + cured - infections + older * arriving_s + self.debut * undecided - self.leaving * s,
                self.symptomatic * infections - self.recovery * y + older * arriving_y - self.leaving * y,
                (1 - self.symptomatic) * infections - cured + older * arriving_z - self.leaving * z,
                (1 - self.debut) * undecided - self.leaving * a,
                *(infections, y + z, screening * (s + z), reported + reporting * screening * z, reported),
            ]
        )

    def run(self, years, burn_in=600, tolerance=1e-9):
        """Flows shaped (years, quantities, strata), and the compartments at each year's end."""

        def after(compartments, duration, rates, method):
            start = np.concatenate([compartments.ravel(), np.zeros(5 * len(STRATA))])
            end = solve_ivp(self.slope, (0, duration), start, method, args=rates, rtol=tolerance, atol=tolerance * 1e-7)
            return np.split(end.y[:, -1].reshape(-1, len(STRATA)), [4])

        first = self.values["history.first_year"]
        compartments = np.array([*np.outer([0.98, 0.01, 0.01], self.active), self.people - self.active])
        compartments, _ = after(compartments, burn_in, self.rates(first, with_policy=False), "LSODA")
        history = []
        for year in range(first, first + years):
            compartments, flows = after(compartments, 1, self.rates(year), "RK45")
            history.append((flows, compartments))
        return tuple(np.array(each) for each in zip(*history, strict=True))
