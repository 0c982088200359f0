"""What is read from a file of people. The keys are the headings of the NHANES extract."""

import math
from dataclasses import replace

from sequela.models.diabetes.patients.names import COMPLICATION_LABELS
from sequela.parameters.values import Values
from sequela.tabular import Field, StandIn, Unit, people
from sequela.tabular.vocabulary import codings, words
from sequela.tabular.vocabulary.units import TIME_UNITS

US_MEAN = "us_mean"
_OTHER_RACES = ("other", "asian", "native_american", "pacific_islander", "multiple")
_NAMES = {
    "mi": "mi, myocardial infarction, heart attack, mcq160e",
    "stroke": "stroke, cva, mcq160f",
    "chf": "chf, heart failure, congestive heart failure, hf, mcq160b",
    "angina": "angina, mcq160d",
    "revascularisation": "revascularisation, revascularization, cabg or pci",
    "microalbuminuria": "microalbuminuria",
    "macroalbuminuria": "macroalbuminuria",
    "egfr_60": "egfr 60, egfr below 60, ckd, chronic kidney disease",
    "egfr_30": "egfr 30, egfr below 30",
    "dialysis": "dialysis, esrd, eskd, kidney failure, renal failure",
    "neuropathy": "neuropathy",
    "ulcer": "ulcer, foot ulcer",
    "amputation": "amputation",
    "laser": "laser, laser treatment, photocoagulation",
    "blindness": "blindness, vision loss",
}
_AS_HISTORY = ("{} history", "history of {}", "prior {}", "previous {}", "past {}", "hx {}", "{} hx", "{}")
_AS_MEASURED = ("{}", "last {}", "latest {}", "most recent {}", "current {}", "baseline {}")


def _in_forms(names: str, forms: tuple[str, ...]) -> str:
    return ", ".join(form.format(name) for form in forms for name in names.split(", "))


def _history(key: str, label: str, names: str) -> Field:
    return people.flag(key, label, _in_forms(names, _AS_HISTORY))


def _is_of_another_race(heading: str, counts: codings.Counts) -> codings.Guess:
    """In a column of races, the equations' "other" is all but White, Black and Hispanic."""
    guesses = [codings.of_race(race).guess(heading, counts) for race in _OTHER_RACES]
    if "other" in words.races_in(heading):
        return guesses[0]

    def meaning(text: str) -> str | None:
        return "yes" if any(guess.meaning(text) == "yes" for guess in guesses) else guesses[0].meaning(text)

    return codings.Guess(meaning, guesses[0].description)


def _has_diabetes(heading: str, counts: codings.Counts) -> codings.Guess:
    """Among patients, 1 and 2 may well be the types, and so need a coding."""
    is_doubtful = words.squeezed(heading) != "diq010"
    return codings.DIABETES.guess(
        heading, {text: count for text, count in counts.items() if not (is_doubtful and codings.code_of(text) == 2)}
    )


FLAGS = tuple(
    field.optional("no for everyone", 0)
    for field in (
        *map(people.race_flag, ("black", "hispanic", "asian")),
        replace(
            people.race_flag("other", "other_race"),
            label="Another race",
            coding=replace(codings.of_race("other"), guess=_is_of_another_race),
        ),
        people.flag("postsecondary", "Education after high school", "postsecondary, any college, some college"),
        people.SMOKER,
        *(_history(f"{key}_history", f"History: {COMPLICATION_LABELS[key]}", names) for key, names in _NAMES.items()),
        people.flag("accord", "Takes the ACCORD version of the equations", "accord"),
        _history("chd_history", "Coronary heart disease (UKPDS only)", "chd, ihd, coronary heart disease, mcq160c"),
        _history("atrial_fib", "Atrial fibrillation (UKPDS only)", "atrial fib, atrial fibrillation, afib, af"),
        _history("pvd", "Peripheral vascular disease (UKPDS only)", "pvd, pad, peripheral vascular disease"),
        people.flag("albuminuria", "Urine albumin of 50 mg/L or more (UKPDS only)", "albuminuria"),
        people.flag("indian", "South Asian (UKPDS only)", "indian, south asian, asian indian"),
    )
)
_CREATININE = Field(
    "creatinine",
    "Serum creatinine",
    _in_forms("creatinine, serum creatinine, creat, scr, lbxscr", _AS_MEASURED),
    (Unit("mg/dL", 0.2, 20), Unit("µmol/L", 21, 1800, 1 / 88.4)),
    usual=(0.6, 3),
)
_UACR = Field(
    "uacr",
    "Urine albumin-to-creatinine ratio",
    _in_forms("uacr, acr, urine acr, albumin creatinine ratio, urine albumin creatinine ratio, urdact", _AS_MEASURED),
    (Unit("mg/g", 0, 50_000), Unit("mg/mmol", 0, 5600, 8.84, only_if_named=True)),
    usual=(5, 3000),
)
_HEIGHTS = (Unit("m", 1.1, 2.4), Unit("cm", 110, 240, 0.01), Unit("in", 43, 94, 0.0254))
_HEMOGLOBIN = (Unit("g/dL", 4, 24), Unit("g/L", 40, 240, 0.1))
_OPTIONAL = (
    Field(
        "weight",
        "Survey weight",
        "survey weight, sample weight, sampling weight, wtsaf2yr, wtsafprp, wtmec2yr, wtmecprp, weight, wt",
        (Unit("people or share", 0),),
    ).optional("every row counts equally"),
    Field("height_m", "Height", "height m, height, height cm, height in, bmxht", _HEIGHTS).optional(
        "the mean for each sex"
    ),
    Field("ln_tg", "Triglycerides, as a logarithm", "ln tg, log tg", (Unit("ln mg/dL", 2.5, 9),)).optional(
        "from triglycerides"
    ),
    _CREATININE.optional("from eGFR"),
    _UACR.optional("albuminuria is as the histories say"),
    replace(people.EGFR, key="egfr_mdrd", label="eGFR by MDRD (UKPDS only)", headings="egfr mdrd").optional(
        "from creatinine"
    ),
    *(
        field.optional("the US mean")
        for field in (
            Field(
                "heart_rate",
                "Heart rate (UKPDS only)",
                "heart rate, pulse",
                (Unit("a minute", 25, 220),),
                usual=(55, 95),
            ),
            Field("wbc", "White cells (UKPDS only)", "wbc, white cell count, lbxwbcsi", (Unit("10⁹/L", 0.5, 60),)),
            Field("haemoglobin", "Hemoglobin (UKPDS only)", "haemoglobin, hemoglobin, hgb, lbxhgb", _HEMOGLOBIN),
        )
    ),
)


def people_fields(values: Values) -> list[Field]:
    means = {name: float(row[0]) for name, row in values.table("people.measures").by_key().items()}
    means["tg"] = math.exp(means["ln_tg"])

    def measure(key: str, field: Field) -> Field:
        """A risk factor is never assumed unless the user asks."""
        stand_in = StandIn(f"({US_MEAN})", f"The US mean, {means[key]:.3g}, for everyone", means[key])
        headings = _in_forms(field.headings, _AS_MEASURED)
        return replace(field, key=key, headings=headings, stand_ins=(*field.stand_ins, stand_in))

    years = (replace(TIME_UNITS[0], only_if_named=False), *TIME_UNITS[1:])
    duration = replace(people.YEARS_SINCE_DIAGNOSIS, units=years, usual=(1, 30))
    return [
        replace(people.AGE, units=(Unit("years", 18, 110),)),
        people.SEX,
        replace(people.DIABETES, coding=replace(codings.DIABETES, guess=_has_diabetes)).optional("yes for everyone", 1),
        measure("duration", duration),
        measure("hba1c", people.HBA1C),
        measure("bmi", people.BMI),
        measure("sbp", people.SYSTOLIC_PRESSURE),
        measure("hdl", people.HDL_CHOLESTEROL),
        measure("ldl", people.LDL_CHOLESTEROL),
        measure("tg", people.TRIGLYCERIDES.optional("from its logarithm")),
        measure("egfr", people.EGFR.optional("from creatinine")),
        *_OPTIONAL,
        *FLAGS,
    ]
