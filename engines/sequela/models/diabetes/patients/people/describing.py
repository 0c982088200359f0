"""Shows who results from the source and the selection."""

from itertools import pairwise

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel.layout import HISTORIES
from sequela.models.diabetes.patients.names import CVD, INPUTS, KIDNEY_DISEASE, PEOPLE_DATASET, SKETCH_PEOPLE
from sequela.models.diabetes.patients.people.columns import RACES, egfr_from_creatinine, has_had
from sequela.models.diabetes.patients.people.sample import Sample, sample_of
from sequela.parameters.values import Values
from sequela.results.figures import Bars, Figure, Series
from sequela.results.findings import Column, DataTable, Entry

_MEASURE_LABELS = {option.key: option.label for option in INPUTS["people.measures"].axes[0].options}
_FLAG_LABELS = {
    **{f"{each.key}_history": each.label for each in INPUTS["rti.complications"].axes[1].options},
    **{each.key: each.label for each in INPUTS["people.shares"].axes[0].options if each.key not in HISTORIES},
}
_HISTOGRAMS = {
    "age": (40, 50, 60, 70, 80),
    "hba1c": (6, 7, 8, 9, 10),
    "bmi": (25, 30, 35, 40),
    "egfr": (30, 45, 60, 90),
}


def measures_of(sample: Sample) -> dict[str, tuple[str, Array]]:
    columns = {name: sample.column(name) for name in ("age", "duration", "hba1c", "bmi", "sbp", "hdl", "ldl")}
    columns["egfr"] = egfr_from_creatinine(sample.column("creatinine"), columns["age"], sample.column("female"))
    measures = {name: (_MEASURE_LABELS[name], column) for name, column in columns.items()}
    return measures | {"tg": ("Triglycerides (mg/dL)", np.exp(sample.column("ln_tg")))}


def shares_of(sample: Sample) -> dict[str, tuple[str, float]]:
    flags = {name: sample.column(name) for name in ("female", *RACES, "postsecondary", "smoker", *HISTORIES)}
    shares = {name: (_FLAG_LABELS[name], float(flag.mean(dtype=np.float64))) for name, flag in flags.items()}
    shares["any_cvd"] = ("Any cardiovascular disease", float(has_had(flags, CVD).mean()))
    shares["any_kidney_disease"] = ("Any kidney disease", float(has_had(flags, KIDNEY_DISEASE).mean()))
    return shares


def origin(values: Values, sample: Sample) -> str:
    match values.choice("people.source"):
        case "file":
            people = values.datasets[PEOPLE_DATASET]
            source = f"the {len(people.array):,} rows of your file"
            source += ", each by its weight" * ("weight" in people.columns)
        case "trial":
            source = f"the baseline table of {INPUTS['people.trial'].text(values['people.trial'], labels=True)}"
        case "baseline_table":
            source = "your baseline table"
        case _ if values["people.us_adults"] == "program":
            source = "the 2023 program's default people"
        case _:
            source = "the summary of US adults with diabetes"
    selection = f" The selection keeps {100 * sample.share_selected:.3g}% of them." * (sample.share_selected < 1 - 1e-9)
    return f"{sample.count:,} people are simulated, drawn from {source}.{selection}"


def description(values: Values, sample: Sample) -> tuple[list[str | DataTable | Figure], dict[str, object]]:
    """A page's items, and the same for JSON."""
    measures, shares = measures_of(sample), shares_of(sample)
    moments = {
        name: (float(each.mean(dtype=float)), float(each.std(dtype=float))) for name, (_, each) in measures.items()
    }
    columns = [Column("measure", "Measure", "text"), Column("mean", "Mean", decimals=1), Column("sd", "SD", decimals=1)]
    rows: list[list[Entry]] = [[measures[name][0], *each] for name, each in moments.items()]
    share_columns = [Column("characteristic", "Characteristic", "text"), Column("share", "Share", "percent", 1)]
    share_rows: list[list[Entry]] = [[label, share] for label, share in shares.values() if share]
    typical = (
        f"At entry their mean age is {moments['age'][0]:.0f} and their mean HbA1c {moments['hba1c'][0]:.1f}%; "
        f"{shares['any_cvd'][1]:.0%} have cardiovascular disease and "
        f"{shares['any_kidney_disease'][1]:.0%} kidney disease."
    )
    items: list[str | DataTable | Figure] = [
        f"{origin(values, sample)} {typical}",
        DataTable("people_measures", "Measures at entry", columns, rows, is_detail=True),
        DataTable("people_shares", "Characteristics and histories at entry", share_columns, share_rows, is_detail=True),
    ]
    fields: dict[str, object] = {
        "summary": typical,
        "simulated": sample.count,
        "source": values["people.source"],
        "share_selected": sample.share_selected,
        "means": {name: mean for name, (mean, _) in moments.items()},
        "standard_deviations": {name: spread for name, (_, spread) in moments.items()},
        "shares": {name: share for name, (_, share) in shares.items()},
    }
    return items, fields


def people_figures(values: Values) -> list[Figure]:
    sample = sample_of(values, SKETCH_PEOPLE)
    measures, shares = measures_of(sample), shares_of(sample)
    shown = [shares[name] for name in ("female", *RACES, "smoker", "any_cvd", "chf_history", "any_kidney_disease")]
    labels, numbers = zip(*shown, strict=True)
    kept = f" ({100 * sample.share_selected:.3g}% are selected)" * (sample.share_selected < 1 - 1e-9)
    series = (Series("People", 100 * np.array(numbers)),)
    figures: list[Figure] = [Bars(f"Who is simulated{kept}", "", "% of people", labels, series, horizontal=True)]
    for name, cuts in _HISTOGRAMS.items():
        label, column = measures[name]
        bands = (f"Under {cuts[0]}", *(f"{a} to {b}" for a, b in pairwise(cuts)), f"{cuts[-1]} or more")
        counts = np.bincount(np.digitize(column, cuts), minlength=len(bands))
        title = f"{label}: mean {column.mean():.1f}"
        figures.append(Bars(title, label, "% of people", bands, (Series("People", 100 * counts / sample.count),)))
    return figures
