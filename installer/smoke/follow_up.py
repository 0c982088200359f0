"""Made-up follow-up data, for trying the commands that read a user's file."""

import csv
import random
from pathlib import Path


def write_follow_up(path: Path, people: int) -> None:
    draw = random.Random(1)
    rows = [_person(draw) for _ in range(people)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _person(draw: random.Random) -> dict[str, object]:
    years_to_event = 0.1 + draw.expovariate(0.04)
    return {
        "age": draw.randint(40, 79),
        "sex": draw.choice(["female", "male"]),
        "bmi": draw.randint(20, 40),
        "systolic_pressure": draw.randint(110, 170),
        "total_cholesterol": draw.randint(150, 280),
        "hdl_cholesterol": draw.randint(30, 70),
        "fasting_glucose": draw.randint(100, 220),
        **{factor: draw.choice(["yes", "no"]) for factor in ("smoker", "pressure_drugs", "diabetes_drugs")},
        "time (years)": round(min(years_to_event, 12), 2),
        "event": "yes" if years_to_event < 12 else "no",
    }
