"""The yearly cost of glycemic care: as Table 5-11 prints it, or built from Tables 5-1 to 5-10."""

from typing import NamedTuple

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.parameters.values import Values

DAYS_OF_TREATMENT = 365


class Therapies(NamedTuple):
    """The share of people on each. Metformin is taken besides one of the other three."""

    diet: Array
    sulfonylurea: Array
    insulin: Array
    metformin: Array


def therapies(values: Values, control: str, duration: Integers) -> Therapies:
    def arm(name: str) -> list[Array]:
        main, added = values.table(f"care.{name}_therapy"), values.table(f"care.{name}_metformin")
        return [*main.at(duration), added.at(duration)]

    if control == "conventional":
        return Therapies(*arm("conventional"))
    share = values.number("care.insulin_first_share")
    pairs = zip(arm("insulin_first"), arm("sulfonylurea_first"), strict=True)
    return Therapies(*(share * insulin + (1 - share) * oral for insulin, oral in pairs))


def glycemic_care_price(values: Values, prices: Prices, control: str, duration: Integers) -> Array:
    if values.choice("costs.glycemic_source") == "ingredients":
        return built_price(values, prices, control, duration)
    return printed_price(values, prices, control, duration)


def printed_price(values: Values, prices: Prices, control: str, duration: Integers) -> Array:
    scenario = "ukpds_" if values.choice("costs.glycemic_scenario") == "ukpds" else ""
    key = f"costs.{scenario}{control}_glycemic_care"
    return values.table(key).at(duration) * prices.inflation(key)


def built_price(values: Values, prices: Prices, control: str, duration: Integers) -> Array:
    taking = therapies(values, control, duration)
    ultralente, isophane = values.table("care.insulin_doses").at(duration)
    insulin = ultralente * prices.of("care.ultralente_price") + isophane * prices.of("care.isophane_price")
    sulfonylurea = (prices.of("care.glibenclamide_price") + prices.of("care.chlorpropamide_price")) / 2
    drugs_a_day: Array = (
        taking.sulfonylurea * sulfonylurea
        + taking.metformin * prices.of("care.metformin_price")
        + taking.insulin * (insulin + prices.of("care.injection_supplies_price"))
    )
    use = values.table(f"care.{values.choice('costs.glycemic_scenario')}_use")
    unit_prices = values.table("care.unit_prices").array * prices.inflation("care.unit_prices")
    without_insulin, with_insulin = (unit_prices @ use.array[:, use.axes[1].keys.index(control)]).tolist()
    services: Array = without_insulin + taking.insulin * (with_insulin - without_insulin)
    return drugs_a_day * DAYS_OF_TREATMENT + services
