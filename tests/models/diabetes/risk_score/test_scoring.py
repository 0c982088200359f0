import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sequela import InputError
from sequela.study.jobs import jobs_of
from sequela.tabular import Account
from tests.models.diabetes.risk_score.cohorts import STUDY, people, plain_hazard, run_job, saved

PEOPLE = people(30)
RISKS = pytest.approx((1 - np.exp(-plain_hazard(**PEOPLE))).tolist(), abs=5e-5)


@pytest.fixture
def scored(tmp_path):
    def score(frame, **answers):
        answers = {key.replace("__", "."): answer for key, answer in answers.items()}
        return run_job("Score a file", saved(frame, tmp_path), answers).findings.frames()["people"]

    return score


def with_cells(**cells):
    frame = PEOPLE.astype(object)
    for column, (record, content) in cells.items():
        frame.loc[record, column] = content
    return frame


def test_a_plain_file(scored):
    table = scored(PEOPLE)
    assert table.risk_score.tolist() == RISKS
    assert [key for key in table if key.startswith("risk_")] == [
        "risk_score",
        "risk_framingham_chd",
        "risk_framingham_stroke",
    ]


def test_a_workbook_as_a_clinic_might_keep_it(tmp_path):
    frame = pd.DataFrame(
        {
            "Age (years)": PEOPLE.age,
            "Gender": PEOPLE.female.map({0: "M", 1: " Female"}),
            "Smoking": PEOPLE.smoker.map({0: "Former", 1: "Current"}),
            "BMI (kg/m²)": PEOPLE.bmi,
            "Systolic BP, mmHg": PEOPLE.sbp,
            "Non-HDL cholesterol": (PEOPLE.tc - PEOPLE.hdl) / 0.02586,
            "Cholesterol (mg/dL)": PEOPLE.tc / 0.02586,
            "HDL-C": PEOPLE.hdl / 0.02586,
            "FPG": PEOPLE.glucose * 18.016,
            "BP meds (Y/N)": PEOPLE.bp_drugs.map({0: "N", 1: "yes"}),
            "On insulin or pills": PEOPLE.diabetes_drugs == 1,
        }
    )
    with pd.ExcelWriter(path := tmp_path / "clinic.xlsx") as book:
        frame.head(3).to_excel(book, sheet_name="Pilot", index=False)
        frame.to_excel(book, sheet_name="All", index=False, startrow=2)
    with pytest.raises(InputError, match="Takes diabetes drugs"):
        jobs_of(STUDY)[0].reads(STUDY, path, account := Account())
    questions = account.questions
    assert [key for key, question in questions.items() if not question.suggestion] == ["diabetes_drugs"]
    assert [option.key for option in questions["sheet"].options] == ["Pilot", "All"]
    result = run_job("Score a file", path, {"diabetes_drugs": "On insulin or pills", "sheet": "All"})
    table = result.findings.frames()["people"]
    assert table.risk_score.tolist() == RISKS and table.file_row[0] == 4


def test_a_bare_heading_comes_before_one_that_only_begins_like_it(scored):
    assert scored(PEOPLE.assign(smoker_years=30)[["smoker_years", *PEOPLE]]).risk_score.tolist() == RISKS


def test_the_other_equations_match_the_calculator(scored):
    others = {"race": "Non-Hispanic Black", "HbA1c": 64, "diabetes_duration_months": 84, "egfr": 55, "statin": "yes"}
    row = scored(PEOPLE.assign(**others, af=1, lvh=1).head(1)).iloc[0]
    first = PEOPLE.iloc[0]
    person = {"age": first.age, "sex": ("male", "female")[int(first.female)], "smoker": bool(first.smoker)}
    person |= {"bmi": first.bmi, "systolic_pressure": first.sbp, "pressure_drugs": bool(first.bp_drugs)}
    person |= {"units": "mmol_l", "total_cholesterol_mmol_l": first.tc, "hdl_cholesterol_mmol_l": first.hdl}
    person |= {"fasting_glucose_mmol_l": first.glucose, "diabetes_drugs": bool(first.diabetes_drugs)}
    person |= {"race": "black", "hba1c": 8.00672, "years_since_diagnosis": 7, "egfr": 55, "statin": True}
    person |= {"atrial_fibrillation": True, "lvh": True}
    risks = STUDY.with_values({f"person.{key}": level for key, level in person.items()}).run().findings.fields["risks"]
    assert [row[f"risk_{each['key']}"] for each in risks] == pytest.approx([each["risk"] for each in risks], abs=1e-6)


def test_bad_rows_are_named_and_the_rest_are_kept(tmp_path):
    frame = with_cells(age=(0, ""), tc=(3, 210), smoker=(4, "maybe"), sbp=(7, "high"), hdl=(9, 5.1), bmi=(3, 999))
    frame.loc[9, "tc"] = 5
    findings = run_job("Score a file", saved(frame, tmp_path)).findings
    assert {each["row"]: each["problem"] for each in findings.fields["problems"]} == {
        2: "age: it is missing",
        5: "bmi: 999 is outside 12 to 90 kg/m²; tc: 210 is outside 1.3 to 26 mmol/L, and looks like mg/dL",
        6: 'smoker: "maybe" is not yes or no',
        9: 'sbp: "high" is not a number',
        11: "HDL cholesterol is not below total cholesterol",
    }
    risks = findings.frames()["people"].risk_score
    assert np.flatnonzero(risks.isna()).tolist() == [0, 3, 4, 7, 9] and findings.fields["scored"] == 25
    assert risks.fillna(pd.Series(RISKS.expected)).tolist() == RISKS


def test_a_fault_in_another_equation_s_column_blanks_only_that_equation(scored):
    table = scored(PEOPLE.assign(race=["White", "", "?", "Non-Black", "Asian", "African American"] * 5))
    assert table.risk_score.tolist() == RISKS
    assert table.risk_pce.isna().tolist()[:6] == [False, True, True, False, False, False]
    assert table.note.tolist()[:3] == ["", "", 'race: "?" is not a race']
    assert table.risk_pce[3] == scored(PEOPLE, race="study").risk_pce[3]


def test_a_race_that_only_mentions_africa_or_black_is_not_black(scored):
    races = ["Middle Eastern or North African", "Not Black or African American", "White South African"]
    assert scored(PEOPLE.assign(race=races * 10)).risk_pce.equals(scored(PEOPLE.assign(race="White")).risk_pce)


def test_levels_beyond_an_equation_s_range_are_counted(tmp_path):
    summary = run_job("Score a file", saved(with_cells(sbp=(0, 220)), tmp_path)).findings.pages[0]
    assert "Systolic pressure outside 90 to 200 mmHg (Pooled Cohort), 1" in summary.items[1]


def test_people_whom_the_score_is_not_for_are_marked(scored):
    table = scored(with_cells(age=(1, 80)).assign(prior_cvd=[1] + [0] * 29))
    assert table.note.tolist()[:3] == ["has had CHD or a stroke", "age is outside 40 to 79", ""]


@pytest.mark.parametrize(
    ("frame", "answers", "words"),
    [
        (PEOPLE, {"total_cholesterol__unit": "mg/dL"}, "looks like mmol/L"),
        (PEOPLE.rename(columns={"glucose": "glucose_mg_dl"}), {}, "looks like mmol/L"),
        (PEOPLE.assign(sbp=PEOPLE.sbp / 7.5), {}, "outside 70 to 260 mmHg"),
        (PEOPLE.rename(columns={"female": "sex"}), {}, "Choose its coding"),
        (PEOPLE.assign(bp_drugs=[0] + [1] * 28 + [2]), {}, "Recode it"),
        (PEOPLE.assign(smoker=[0, 1, 2] * 10), {}, 'in row 4, "2" is not'),
        (PEOPLE.assign(bp_drugs=["yes", "yes", "None"] * 10), {}, "never says no"),
        (PEOPLE.assign(race=["Hispanic", "Not Hispanic or Latino", "Non-Hispanic"] * 10), {}, "is not a race"),
        (PEOPLE.assign(female=["F"] * 29 + ["M"]), {}, "Choose its coding"),
        (PEOPLE.assign(race=3), {}, "race=none"),
        (PEOPLE.assign(diabetes_duration=30), {}, "unit of time"),
        (PEOPLE.assign(ill_months_past_10_years=30), {"years_since_diagnosis": "ill_months_past_10_years"}, "of time"),
        (PEOPLE.drop(columns="bmi"), {}, "--column bmi=HEADING"),
        (PEOPLE.assign(bmi=""), {}, "none of its rows"),
        (PEOPLE, {"bmi": "age"}, "chosen for both"),
        (PEOPLE, {"bmi": "bmx"}, 'there is no "bmx"'),
        (PEOPLE, {"smoking": "smoker"}, "no field of that name"),
        (PEOPLE, {"age__unit": "months"}, "no field of that name with a choice of units"),
    ],
)
def test_a_column_that_cannot_be_trusted_is_refused(scored, frame, answers, words):
    with pytest.raises(InputError, match=words):
        scored(frame, **answers)


@pytest.mark.parametrize(
    ("heading", "male", "female", "coding"),
    [
        ("sex", 0, 1, "female=1"),
        ("sex", 1, 0, "male=1"),
        ("sex", 1, 2, "female=2"),
        ("sex", 2, 1, "male=2"),
        ("male", 1, 0, "auto"),
        ("Female (Y/N)", "N", "Y", "auto"),
    ],
)
def test_codes_for_sex(scored, heading, male, female, coding):
    frame = PEOPLE.drop(columns="female").assign(**{heading: np.where(PEOPLE.female, female, male)})
    assert scored(frame, sex__unit=coding).risk_score.tolist() == RISKS


def test_the_command_writes_every_row_with_the_user_s_own_columns(command, tmp_path):
    frame = with_cells(age=(2, "")).rename(columns={"bmi": "Quetelet"}).assign(id="007", note="=1+1")
    words = [
        "score",
        "cvd-risk",
        saved(frame, tmp_path),
        "--column",
        "bmi=quetelet",
        "--unit",
        "hdl_cholesterol=mmol/l",
    ]
    code, out, _ = command(*words, "--json", "-o", tmp_path / "scored.csv")
    assert code == 0 and json.loads(out)["problems"] == [{"row": 4, "left_out": True, "problem": "age: it is missing"}]
    table = pd.read_csv(tmp_path / "scored.csv", dtype={"id": str})
    assert (table.id[0], table.note_in_file[0], table.note[2]) == ("007", "'=1+1", "age: it is missing")
    assert table.risk_score.fillna(RISKS.expected[2]).tolist() == RISKS


def test_the_command_refuses_to_lose_anything(command, tmp_path):
    path = saved(PEOPLE, tmp_path)
    before = path.read_bytes()
    for words, fault in (
        (["cvd-risk", path, "-o", path], "made from"),
        (["cvd-risk", path, "-o", tmp_path / "scored.txt"], "End its name"),
        (["cvd-risk", path, "--column", "age"], "no value"),
        (["cvd-risk", tmp_path / "absent.csv"], "no such file"),
        (["diabetes-2017", path], "Use cvd-risk"),
    ):
        code, _, error = command("score", *words)
        assert code == 2 and fault in error
    assert path.read_bytes() == before


def test_a_scored_workbook_keeps_numbers_as_numbers_and_text_as_text(command, tmp_path):
    with_cells(sbp=(1, "high")).assign(id="007", visits=3, record=123456789).to_excel(tmp_path / "in.xlsx", index=False)
    assert command("score", "cvd-risk", tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx")[0] == 0
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Scored rows"].values)
    first, second = ([cell for cell in row if cell is not None] for row in rows if {2, 3} & set(row[:1]))
    assert first[1] == pytest.approx(RISKS.expected[0], abs=5e-5) and "high" in second
    assert first[-13:] == [*PEOPLE.iloc[0], "007", 3, "123456789"]


def test_the_summary_says_when_nobody_is_known_to_have_had_cvd(tmp_path):
    def lead(frame):
        return run_job("Score a file", saved(frame, tmp_path), {}).findings.pages[0].items[0]

    assert "nobody is taken to have had either" in lead(PEOPLE)
    assert "nobody" not in lead(PEOPLE.assign(**{"Hx of CVD": "No"}))


def test_many_problems_are_counted_by_kind(tmp_path):
    frame = people(60).astype(object)
    frame.loc[:19, "bmi"], frame.loc[20:24, "age"] = None, None
    counted = run_job("Score a file", saved(frame, tmp_path), {}).findings.frames()["common_problems"]
    assert counted.to_numpy().tolist() == [
        ["20", "Left out", "bmi: it is missing"],
        ["5", "Left out", "age: it is missing"],
    ]
