"""Fields for a file with a row for each person, under the headings of clinics, NHANES and REDCap.

A model takes those that it needs, adds its own with `flag` and `Field`, and narrows a range with `dataclasses.replace`.
"""

from sequela.tabular.fields import Field
from sequela.tabular.records import Records
from sequela.tabular.vocabulary import codings
from sequela.tabular.vocabulary.units import TIME_UNITS, Unit
from sequela.tabular.vocabulary.words import races_in, squeezed

CHOLESTEROL_MG_DL_PER_MMOL_L = 1 / 0.02586
GLUCOSE_MG_DL_PER_MMOL_L = 18.016
_RACE_HEADINGS = "race, race ethnicity, race and ethnicity, race hispanic origin, ridreth3, ridreth1, imprace"


def flag(key: str, label: str, headings: str) -> Field:
    """1 for yes and 0 for no."""
    return Field(key, label, headings, coding=codings.YES_OR_NO)


def race_flag(race: str, key: str = "") -> Field:
    """1 for someone of this race, from its own yes-or-no column or from a column of races."""
    own = {
        "black": "black, african american, black or african american",
        "hispanic": "hispanic, latino, hispanic or latino, hispanic origin, ethnicity",
    }
    name = race.replace("_", " ")
    headings = f"{own.get(race, name)}, {_RACE_HEADINGS}"
    return Field(
        key or race,
        name.title(),
        headings,
        coding=codings.of_race(race),
        shares_column=True,
        by_content=_ethnicity_with_races,
    )


def _ethnicity_with_races(records: Records) -> str:
    """In some files it only says who is Hispanic, and in others it holds every race."""
    for position, heading in enumerate(records.header):
        if squeezed(heading) in ("ethnicity", "ethnicgroup") and any(
            {"black", "white"}.intersection(races_in(text)) for text in set(records.texts(position))
        ):
            return heading
    return ""


def blood_test(lowest_mg_dl: float, highest_mg_dl: float, mg_dl_per_mmol_l: float) -> tuple[Unit, ...]:
    """In mg/dL, or else mmol/L or g/L."""
    scales = {"mg/dL": 1, "mmol/L": mg_dl_per_mmol_l, "g/L": 100}
    return tuple(
        Unit(label, lowest_mg_dl / scale, highest_mg_dl / scale, scale, only_if_named=label == "g/L")
        for label, scale in scales.items()
    )


def _cholesterol(key: str, label: str, headings: str, limits: tuple[int, int], usual: tuple[int, int]) -> Field:
    return Field(key, label, headings, blood_test(*limits, CHOLESTEROL_MG_DL_PER_MMOL_L), usual=usual)


AGE = Field(
    "age", "Age", "age, baseline age, age at baseline, age at exam, ridageyr", (Unit("years", 0, 120),), usual=(18, 90)
)
SEX = Field("sex", "Sex", "sex, gender, female, male, is female, is male, riagendr, sexvar", coding=codings.SEX)
"""1 for female."""
SMOKER = Field(
    "smoker",
    "Current smoker",
    "current smoker, smoker, current smoking, smoking, smokes, smoke, tobacco use, smq040, smoker3, smokday2",
    coding=codings.SMOKING,
)
DIABETES = Field("diabetes", "Has diabetes", "diabetes, diabetic, dm, t2dm, t2d, diq010", coding=codings.DIABETES)
BMI = Field("bmi", "Body mass index", "bmi, body mass index, bmxbmi", (Unit("kg/m²", 12, 90),), usual=(20, 45))
SYSTOLIC_PRESSURE = Field(
    "systolic_pressure",
    "Systolic pressure",
    "sbp, systolic pressure, systolic blood pressure, systolic bp, systolic, sys bp, bp systolic, bpxosy1, bpxsy1",
    (Unit("mmHg", 60, 270),),
    usual=(100, 180),
)
TOTAL_CHOLESTEROL = _cholesterol(
    "total_cholesterol",
    "Total cholesterol",
    "total cholesterol, tc, total chol, tot chol, cholesterol total, cholesterol, chol, lbxtc",
    (50, 1000),
    (120, 300),
)
HDL_CHOLESTEROL = _cholesterol(
    "hdl_cholesterol", "HDL cholesterol", "hdl cholesterol, hdl, hdl c, hdl chol, lbdhdd", (5, 200), (25, 80)
)
LDL_CHOLESTEROL = _cholesterol(
    "ldl_cholesterol", "LDL cholesterol", "ldl cholesterol, ldl, ldl c, ldl chol, lbdldl", (10, 600), (50, 200)
)
TRIGLYCERIDES = Field(
    "triglycerides",
    "Triglycerides",
    "triglycerides, tg, trig, trigs, triglyceride, lbxtr, lbxstr",
    blood_test(15, 7000, 88.57),
    usual=(70, 300),
)
FASTING_GLUCOSE = Field(
    "fasting_glucose",
    "Fasting glucose",
    "fasting glucose, fasting plasma glucose, fpg, fasting blood glucose, fbg, glucose, lbxglu",
    blood_test(36, 1000, GLUCOSE_MG_DL_PER_MMOL_L),
    usual=(75, 250),
)
HBA1C = Field(
    "hba1c",
    "HbA1c",
    "hba1c, a1c, hemoglobin a1c, glycohemoglobin, lbxgh",
    # The equation that relates the NGSP and IFCC scales.
    (Unit("%", 3, 20), Unit("mmol/mol", 20, 195, 0.09148, 2.152)),
    usual=(5, 11),
)
EGFR = Field(
    "egfr",
    "eGFR",
    "egfr, gfr, estimated glomerular filtration rate",
    (Unit("mL/min/1.73 m²", 1, 250),),
    usual=(30, 120),
)
YEARS_SINCE_DIAGNOSIS = Field(
    "years_since_diagnosis",
    "Years since diagnosis",
    "years since diagnosis, diabetes duration, duration of diabetes, dm duration, years with diabetes, "
    "years since diabetes diagnosis, time since diagnosis",
    TIME_UNITS,
)
TIME = Field(
    "time",
    "Time followed",
    "time, follow up time, follow up, time to event, survival time, fu time, years, months, weeks, days",
    TIME_UNITS,
)
"""In years. Its heading or the user must give its unit."""
EVENT = Field("event", "Had the event", "event, status, died, death, dead, censored", coding=codings.EVENT)
