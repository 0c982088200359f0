"""The multiplicative costs of the report's section 7, which depend on a person's states jointly."""

from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    FIRST_ANGINA,
    HEART_STATES,
    KIDNEY_STATES,
    NEUROPATHY,
    NORMAL,
    STROKE_STATES,
    Block,
)
from sequela.numerics.compiled import helper


@helper
def charge_multiplicative(block: Block, failure_states: int, years: float, acute_share: float) -> None:
    """Add this part of a year's costs, and this share of its acute events' costs.

    In a year with acute events, the dearest of them replaces the cost of complications.
    """
    block.cost_glycemic += years * block.alive * block.base_price
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            for heart in range(HEART_STATES):
                for stroke in range(STROKE_STATES):
                    _charge_state(block, failure, kidney, heart, stroke, years, acute_share)


@helper
def _charge_state(
    block: Block, failure: int, kidney: int, heart: int, stroke: int, years: float, acute_share: float
) -> None:
    pressure, price = min(kidney, 1), block.acute_price
    no_chd, no_stroke = (1.0 if heart == NORMAL else 0.0), (1.0 if stroke == NORMAL else 0.0)
    first_mi = block.first_mi[pressure]
    first_mi += block.first_angina[pressure] * block.route_has_mi[FIRST_ANGINA]
    mi = no_chd * first_mi + (1 - no_chd) * block.route_has_mi[heart]
    struck = no_stroke * block.first_stroke[pressure]
    amputated = block.nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    amputated += block.nerve[AMPUTATION] * block.nerve_worsens[AMPUTATION]
    whole = block.nerve_total - amputated

    acute = 0.0
    for has_mi in range(2):
        for has_stroke in range(2):
            chance = (mi if has_mi else 1 - mi) * (struck if has_stroke else 1 - struck)
            acute += chance * whole * price[has_mi, has_stroke, 0]
            acute += chance * amputated * price[has_mi, has_stroke, 1]
    multiplier = block.kidney_multiplier[kidney] * block.cardiovascular_multiplier[heart, stroke]
    chronic = (1 - mi) * (1 - struck) * whole * block.base_price * (multiplier - 1)
    people = block.joint[failure, kidney, heart, stroke]
    block.cost_complications += people * (years * chronic + acute_share * acute)
