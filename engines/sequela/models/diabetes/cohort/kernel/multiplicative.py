"""The multiplicative costs of the report's section 7, which depend on a person's states jointly."""

from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    FIRST_ANGINA,
    HEART_STATES,
    KIDNEY_STATES,
    NEUROPATHY,
    NORMAL,
    PAST_STROKE,
    PRESSURES,
    Block,
)
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import Lanes


@helper
def charge_multiplicative(block: Block, years: float, acute_share: float) -> None:
    """Add this part of a year's costs, and this share of its acute events' costs.

    In a year with acute events, the dearest of them replaces the cost of complications.
    """
    # Sums of `state`, by the year's cardiovascular events; and without any, weighted by the multiplier less 1.
    neither = only_mi = only_stroke = both = excess = 0.0
    for pressure in range(PRESSURES):
        struck = block.first_stroke[pressure]
        for heart in range(HEART_STATES):
            mi = block.route_has_mi[heart]
            if heart == NORMAL:
                mi = block.first_mi[pressure] + block.first_angina[pressure] * block.route_has_mi[FIRST_ANGINA]
            at_risk, past = block.by_pressure[pressure, heart, NORMAL], block.by_pressure[pressure, heart, PAST_STROKE]
            with_stroke, without = at_risk * struck, at_risk * block.stroke_spared[pressure] + past
            neither += without * (1 - mi)
            only_mi += without * mi
            only_stroke += with_stroke * (1 - mi)
            both += with_stroke * mi
            multiplied = _multiplied(block, pressure, heart, NORMAL) * block.stroke_spared[pressure]
            excess += (multiplied + _multiplied(block, pressure, heart, PAST_STROKE) - without) * (1 - mi)
    amputated = block.nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    amputated += block.nerve[AMPUTATION] * block.nerve_worsens[AMPUTATION]
    whole, price = block.nerve_total - amputated, block.acute_price
    acute = (
        neither * (whole * price[0, 0, 0] + amputated * price[0, 0, 1])
        + only_stroke * (whole * price[0, 1, 0] + amputated * price[0, 1, 1])
        + only_mi * (whole * price[1, 0, 0] + amputated * price[1, 0, 1])
        + both * (whole * price[1, 1, 0] + amputated * price[1, 1, 1])
    )
    block.cost_glycemic += years * block.alive * block.base_price
    block.cost_complications += years * whole * block.base_price * excess + acute_share * acute


@helper
def _multiplied(block: Block, pressure: int, heart: int, stroke: int) -> Lanes:
    """The people in these states, each times their multiplier."""
    people = 0.0
    for kidney in range(pressure, KIDNEY_STATES if pressure else 1):
        people += block.joint[kidney, heart, stroke] * block.kidney_multiplier[kidney]
    return people * block.cardiovascular_multiplier[heart, stroke]
