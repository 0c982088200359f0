"""The yearly cost of glycemic care: as Table 5-11 prints it, or built from Tables 5-1 to 5-10."""

from typing import NamedTuple

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.reader import Reader

DAYS_OF_TREATMENT = 365


class Therapies(NamedTuple):
    """The share of people on each. Metformin is taken besides one of the other three."""

    diet: Array
    sulfonylurea: Array
    insulin: Array
    metformin: Array


def therapies(values: Reader, control: str, duration: Integers) -> Therapies:
    def arm(name: str) -> list[Array]:
        return [*values.columns(f"care.{name}_therapy", duration), values.on_grid(f"care.{name}_metformin", duration)]

    if control == "conventional":
        return Therapies(*arm("conventional"))
    share = values.quantity("care.insulin_first_share")
    pairs = zip(arm("insulin_first"), arm("sulfonylurea_first"), strict=True)
    return Therapies(*(share * insulin + (1 - share) * oral for insulin, oral in pairs))


def glycemic_care_price(values: Reader, control: str, duration: Integers) -> Array:
    if values.choice("costs.glycemic_source") == "ingredients":
        return built_price(values, control, duration)
    return printed_price(values, control, duration)


def printed_price(values: Reader, control: str, duration: Integers) -> Array:
    scenario = "ukpds_" if values.choice("costs.glycemic_scenario") == "ukpds" else ""
    key = f"costs.{scenario}{control}_glycemic_care"
    return values.price_on_grid(key, duration)


def built_price(values: Reader, control: str, duration: Integers) -> Array:
    taking = therapies(values, control, duration)
    ultralente, isophane = values.columns("care.insulin_doses", duration)
    insulin = ultralente * values.price("care.ultralente_price") + isophane * values.price("care.isophane_price")
    sulfonylurea = (values.price("care.glibenclamide_price") + values.price("care.chlorpropamide_price")) / 2
    drugs_a_day: Array = (
        taking.sulfonylurea * sulfonylurea
        + taking.metformin * values.price("care.metformin_price")
        + taking.insulin * (insulin + values.price("care.injection_supplies_price"))
    )
    use = values.table(f"care.{values.choice('costs.glycemic_scenario')}_use")
    without_insulin, with_insulin = (
        sum(price * amount for price, amount in zip(values.rows("care.unit_prices").values(), amounts, strict=True))
        for amounts in use.array[:, use.axes[1].keys.index(control)].T.tolist()
    )
    services: Array = without_insulin + taking.insulin * (with_insulin - without_insulin)
    return drugs_a_day * DAYS_OF_TREATMENT + services * values.inflation("care.unit_prices")
