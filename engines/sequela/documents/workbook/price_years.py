"""Asks about the price year of each cost that an import changes while leaving its year as it was."""

from collections.abc import Collection

from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.results.wording import listed
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela.tabular.vocabulary.units import price_year_in

EVERY_COST = "price_years"
_MOST_NAMED, _YEARS_STILL_RECENT = 8, 1


def with_price_years(before: Study, after: Study, stated: Collection[str], account: Account) -> Study:
    """`stated` has the keys of the years that the user wrote down. Without an answer a year stays, with a note."""
    index = after.values.get("costs.price_index")
    if not isinstance(index, Table):
        return after
    in_heading = price_year_in(account.uses["value"].column) if "value" in account.uses else ""
    known = index.axes[0].starts
    costs = [
        parameter
        for key, parameter in after.inputs.items()
        if (year := parameter.price_year_key) and year not in stated and year in before.values
        if after.values[key] != before.values[key] and _is_nonzero(after.values[key])
        if before.values[year] == after.values[year]
        if in_heading or after.values.integer(year) < known[-1] - _YEARS_STILL_RECENT
    ]
    if not costs:
        return after
    years = [Option(str(year), str(year)) for year in reversed(known)]
    whole = [each for each in costs if _is_all_new(before.values[each.key], after.values[each.key])]
    for_all = ""
    if len(whole) > 1 or account.is_answered(EVERY_COST) or in_heading:
        options = [Option("each", "Each its own, as below"), Option("old", "Each its old year"), *years]
        for_all = account.ask(EVERY_COST, "Price year of every new cost", options, in_heading or "each")
    if in_heading and (
        partial := [
            each for each in costs if each not in whole and after.values[each.price_year_key] != int(in_heading)
        ]
    ):
        fault = f"its costs are in the prices of {in_heading}, but are only part of {partial[0].place}"
        raise account.refusal(fault, "A table has one price year. Give every cell, or convert the costs to it.")
    changes, unasked = {}, []
    for cost in costs:
        key = cost.price_year_key
        old = str(after.values[key])
        if cost in whole:
            options = [Option(old, f"{old}, as before"), *(each for each in years if each.key != old)]
            suggestion = {"each": "", "old": old}.get(for_all, for_all)
            changes[key] = account.ask(
                key, f"Price year of the new {cost.label[0].lower()}{cost.label[1:]}", options, suggestion
            )
        unasked += [f"{cost.label} ({old})"] * (not changes.get(key))
    if unasked:
        named = listed([*unasked[:_MOST_NAMED], *[f"{len(unasked) - _MOST_NAMED} more"] * (len(unasked) > _MOST_NAMED)])
        account.note(f"These new costs are taken to be in the prices of their old year: {named}.")
    return after.with_values({key: year for key, year in changes.items() if year})


def _is_nonzero(value: object) -> bool:
    return bool(value.array.any() if isinstance(value, Table) else value)


def _is_all_new(before: object, after: object) -> bool:
    """A table has one year, so changing it would move any cell that is not new."""
    if not isinstance(before, Table) or not isinstance(after, Table):
        return True
    old = before.with_bands(after.axes[0].starts) if after.axes[0].is_banded else before
    return bool(((old.array != after.array) | (after.array == 0)).all())
