"""What is assumed of the people of a file, where it does not say."""

from collections.abc import Iterator

from sequela.models.diabetes.patients.names import COMPLICATION_LABELS, PEOPLE_DATASET, is_ukpds
from sequela.models.diabetes.patients.people.columns import RACES, UKPDS_MEASURES
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank
from sequela.results.wording import listed


def file_notes(values: Values) -> list[Caution]:
    people = values.datasets[PEOPLE_DATASET]
    found = [Caution(text, "people.source") for text in _absent_columns(people.columns, values)]
    key, low = "people.stages_from_egfr", int((people["egfr"] < 60).sum())
    if low and "egfr_60_history" not in people.columns and not values.flag(key):
        text = (
            f"In the file of people, eGFR is below 60 in {low:,} of {len(people.array):,} rows, but they start with no "
            "kidney disease, since the file has no history of it."
        )
        found.append(Caution(text, key, rank=Rank.ANSWER, correction=Correction("Stage them by eGFR", {key: True})))
    return found


def _absent_columns(columns: tuple[str, ...], values: Values) -> Iterator[str]:
    """What is assumed for the columns that a file of people does not have."""
    labels = {
        f"{name}_history": label if label.startswith("eGFR") else label.lower()
        for name, label in COMPLICATION_LABELS.items()
        if not name.startswith("hypoglycemia") and not (name.startswith("egfr") and values["people.stages_from_egfr"])
    }
    if is_ukpds(values):
        labels |= {"atrial_fib": "atrial fibrillation", "pvd": "peripheral vascular disease"}
    if absent := [label for name, label in labels.items() if name not in columns]:
        yield f'These histories are absent from the file of people, and taken as "no" for everyone: {listed(absent)}.'
    others = {"smoker": "nobody smokes", "postsecondary": "nobody has education after high school"}
    assumed = [text for name, text in others.items() if name not in columns]
    assumed += ["everyone is White"] * (not any(race in columns for race in RACES))
    if is_ukpds(values) and not all(name in columns for name in UKPDS_MEASURES):
        assumed.append("absent heart rates and blood counts are the US means")
    if assumed:
        yield f"Since the file of people does not say, it is assumed that {listed(assumed)}."
