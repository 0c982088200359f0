"""Bariatric surgery at the start (the report's section 2.6)."""

from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader


def surgery_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    procedure = values.choice("surgery.procedure")
    if procedure == "none":
        return []

    def number(name: str) -> float:
        return values.number(f"{procedure}.{name}")

    year = timeline.treatment_year
    lasting = values.on_grid("surgery.lasting_share", year)
    yearly_price = values.price_on_grid(f"{procedure}.cost", year)
    everyone = Effects(
        survival_ratio=1 - (year == 0) * number("operative_mortality"),
        bmi_ratio=1 - number("weight_loss"),
        systolic_ratio=1 - lasting * number("systolic_reduction"),
        total_cholesterol_ratio=1 - lasting * number("total_cholesterol_reduction"),
        hdl_ratio=1 + lasting * number("hdl_increase"),
        utility_change=values.number("cvd.bmi") * number("weight_loss") * values.number("surgery.utility_per_bmi"),
        # The operation is paid for in full, also under the half-cycle correction.
        event_price=(year == 0) * yearly_price,
        annual_price=(year > 0) * yearly_price,
    )
    improved = Effects(
        surgical_hba1c_change=-values.number("surgery.improvement_hba1c_drop"),
        glycemic_care_ratio=1 - values.number("surgery.improvement_care_saving"),
    )
    remission = _remission(values, number("remission"))
    # Those whom a longer diabetes keeps from remission still improve.
    responding = number("remission") + number("improvement")
    return [
        Arm(max(1 - responding, 0.0), everyone),
        Arm(responding - remission, everyone & improved),
        Arm(remission, everyone, number("relapse")),
    ]


def _remission(values: Reader, if_newly_diagnosed: float) -> float:
    odds_ratio = values.number("surgery.remission_odds_ratio") ** values.integer("cohorts.years_since_diagnosis")
    return float(if_newly_diagnosed * odds_ratio / (1 - if_newly_diagnosed + if_newly_diagnosed * odds_ratio))
