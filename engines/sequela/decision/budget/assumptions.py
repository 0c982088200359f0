"""What a budget assumed, in sentences."""

from collections.abc import Iterable

import numpy as np

from sequela.decision.budget.courses import Courses
from sequela.decision.budget.plan import START_YEAR, Plan
from sequela.results.wording import listed

_PRICE_YEAR = "settings.price_year"


def assumptions(plan: Plan, courses: Courses) -> str:
    return " ".join([*_people(plan, courses), *_mixes(plan), *_payments(plan, courses), _calendar(plan)])


def cautions(plan: Plan, courses: Courses) -> Iterable[str]:
    values, settings = plan.study.values, plan.settings
    if not courses.follows_people:
        yield (
            "Note: this model does not follow people until death, so its results are scaled in proportion to uptake. "
            "That leaves out any effect that depends on how many take part."
        )
    states = [f'"{each.label}"' for each in courses.eligible_states if each.key != "alive"]
    rises = any((np.diff(shares) > 0).any() for mix in plan.new_mixes.values() for shares in mix.values())
    if rises and states:
        yield f"Note: when a share rises, the new starters are drawn only from those still in {listed(states)}."
    if courses.follows_people and not courses.eligible_states and plan.years > 1:
        yield (
            "Note: each person faces this decision once, in the year in which they join. For one that arises every "
            "year, enter the people who are newly eligible each year."
        )
    if courses.limited:
        yield (
            f"Note: the eligible people stand for the study's whole population, many of whom do not qualify for "
            f"{listed(list(courses.limited))}. If you counted only those who do, the budget is understated: count "
            "everyone, or select just those people on the Cohorts tab."
        )
    if courses.is_simulated:
        yield "Note: these figures come from simulated people, so small offsets may be chance. Simulate more to check."
    price_year = values.get(_PRICE_YEAR)
    models_year = None if settings["first_year"] else plan.first_year
    if models_year and isinstance(price_year, int) and models_year < price_year:
        yield f"Note: this budget begins in {models_year}. For the years ahead, enter the budget's first year."
    if settings["new_mix"] and (plan.uptake < 1).any():
        yield "Note: the uptake by year is not used, since a new mix is given."
    if not settings["new_mix"]:
        for name, shares in plan.current.items():
            if shares[0] > plan.uptake[0]:
                yield (
                    f"Note: {name} has {_percent(shares[0])} of the current mix, so an uptake of "
                    f"{_percent(plan.uptake[0])} takes people off it. Uptake is its whole share, not a rise."
                )
    if any(len(shares) > plan.years for shares in (settings["new_mix"] or {"": settings["uptake"]}).values()):
        yield f"Note: shares for years after year {plan.years} are not used."


def method(courses: Courses) -> str:
    late = (
        " Those who start a treatment after their first year are drawn from those who are still eligible, and then "
        "differ from the comparator as a new starter would."
    )
    return (
        "Budget impact is the payer's undiscounted spending under the new mix of treatments less that under the "
        "current mix, as ISPOR recommends (Sullivan et al. 2014). People join at the start of a year and are followed "
        f"by the model from then.{late * courses.follows_people}"
    )


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def _people(plan: Plan, courses: Courses) -> Iterable[str]:
    settings = plan.settings
    members = "" if settings["members"] is None else f" in a plan of {settings['members']:,.0f} members"
    entrants = f", and {settings['entrants']:,.0f} more at the start of every year" * bool(settings["entrants"])
    limited = [f"{100 * share:.2g}% qualify for {name}" for name, share in courses.limited.items()]
    only = f"; at first only {listed(limited)}" if limited else ""
    yield f"The budget covers {plan.people:,.0f} eligible people{members}{entrants}{only}."
    if settings["leaving"]:
        yield f"At the end of each year, {_percent(settings['leaving'])} leave the plan."
    if settings["age_limit"] is not None:
        older = f", so they are taken to be like the younger {1 - courses.share_too_old:.0%} of the study's population"
        yield f"Coverage ends at age {settings['age_limit']}{older * (courses.share_too_old >= 0.005)}."


def _mixes(plan: Plan) -> Iterable[str]:
    current = {name: shares[0] for name, shares in plan.with_comparator(plan.current).items() if shares[0] > 1e-9}
    if len(current) == 1:
        yield f"In the current mix everyone has {next(iter(current))}."
    else:
        yield f"The current mix is {listed([f'{_percent(share)} {name}' for name, share in current.items()])}."
    if not plan.settings["new_mix"]:
        uptake = ", then ".join(map(_percent, plan.uptake[: len(plan.settings["uptake"])]))
        yield f"Uptake is {uptake}{', for one strategy at a time' * (len(plan.new_mixes) > 1)}."


def _payments(plan: Plan, courses: Courses) -> Iterable[str]:
    settings = plan.settings

    def price(name: str) -> str:
        return f'{name} ("{plan.study.inputs[plan.prices[name]].label}")'

    if plan.rebates:
        rebates = [f"{_percent(share)} off the price of {price(name)}" for name, share in plan.rebates.items()]
        yield f"Rebates take {listed(rebates)}."
    if settings["coinsurance"]:
        yield f"Patients pay {_percent(settings['coinsurance'])} of the price of {listed([*map(price, plan.prices)])}."
    if settings["payer_share"] < 1:
        yield f"The payer bears {_percent(settings['payer_share'])} of all {'remaining ' * bool(plan.prices)}costs."
    if courses.left_out:
        yield f"Costs that no payer bears are left out: {listed(courses.left_out)}."
    price_year = plan.study.values.get(_PRICE_YEAR)
    yield f"Costs are undiscounted{f', in {price_year} {plan.study.terms.currency}' * bool(price_year)}."


def _calendar(plan: Plan) -> str:
    if plan.first_year is None:
        return "Year 1 is the first year of the new mix; the model has no calendar year of its own."
    is_the_studys = plan.settings["first_year"] is None
    return f"Year 1 is {plan.first_year}" + (
        f', the study\'s "{plan.study.inputs[START_YEAR].label}".' if is_the_studys else "."
    )
