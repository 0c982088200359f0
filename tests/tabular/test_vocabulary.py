import pytest

from sequela import InputError
from sequela.tabular import Account, people, read_fields
from sequela.tabular.vocabulary import words
from sequela.tabular.vocabulary.spans import age_span, year_and_month, year_span


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        ("0", "Under 1 year; < 1 year; 0; less than 1"),
        ("0-4", "Under 5 years; 0 to 4; ≤4; .Under 5 years"),
        ("35-44", "35–44; Ages 35 to 44; 35-44 yrs; 35 through 44 years; 35 - <45; age_35_44"),
        ("85+", "85+; 85 years and over; ≥ 85; 85 or older; >84; 85 plus; 85+ years"),
        ("None", "44-35; adults; 35.5; 5-9-14"),
    ],
)
def test_ages(expected, spellings):
    assert {str(age_span(each)) for each in spellings.split("; ")} == {expected}


def test_years_and_dates():
    assert [year_span(each) for each in ("1999-00", "2020 (COVID-19 Pandemic)", "2017-March 2020", "FY2021", "20")] == [
        *((1999, 2000), (2020, 2020), (2017, 2020), (2021, 2021), None)
    ]
    dates = ("2024-07-01", "7/1/2024", "2024 Jul", "Jul-2024", "July 1, 2024", "2024M07", "01-Jul-2024")
    assert set(map(year_and_month, dates)) == {(2024, 7)}


@pytest.mark.parametrize(
    ("race", "spellings"),
    [
        ("white", "Non-Hispanic White; White alone, not Hispanic or Latino; Caucasian; NH White; White, non-Hispanic"),
        ("black", "Black/African American; Black or African American; Non-Hispanic Black; 2, Black; NH Black"),
        ("hispanic", "Hispanic/Latino; Mexican American; Other Hispanic; Hispanic, any race; White Hispanic"),
        ("asian", "Asian or Pacific Islander; Non-Hispanic Asian; Asian Indian; API"),
        ("native_american", "American Indian or Alaska Native; AI/AN; American Indian/Alaska Native"),
        ("pacific_islander", "Native Hawaiian or Other Pacific Islander; NHPI"),
        ("multiple", "More than one race; Two or More Races; Multiracial; White and Black"),
        (None, "Not Hispanic or Latino; Non-white; 3"),
    ],
)
def test_races(race, spellings):
    assert {words.race_of(each) for each in spellings.split("; ")} == {race}


@pytest.mark.parametrize(
    ("meaning", "spellings"),
    [
        (
            "yes",
            "Current every day smoker; Current smoker - now smokes some days; Some days; Light tobacco smoker; 1, Yes",
        ),
        ("yes", "Heavy tobacco smoker; Checked; Currently smokes"),
        ("no", "Never smoked; Former smoker; Ex-smoker; Not at all; Non-smoker; Quit; Unchecked; Never smoked tobacco"),
        (None, "Ever smoker; Unknown if ever smoked; maybe; Current or former"),
    ],
)
def test_smoking(meaning, spellings):
    assert {words.smokes_now(each) for each in spellings.split("; ")} == {meaning}


def read(tmp_path, field, heading, entries, **answers):
    (tmp_path / "t.csv").write_text("\n".join([f'id,"{heading}"', *(f"{n},{each}" for n, each in enumerate(entries))]))
    return read_fields(tmp_path / "t.csv", [field], Account(answers))[field.key].tolist()


def test_codings_from_a_heading_or_from_the_user(tmp_path):
    assert read(tmp_path, people.SEX, "Sex (1=female, 2=male)", [1, 2]) == [1, 0]
    assert read(tmp_path, people.SEX, "Sex (1 = male)", [1, 0]) == [0, 1]
    assert read(
        tmp_path, people.SMOKER, "smoker", [1, 2, 3], **{"smoker:1": "no", "smoker:2": "no", "smoker:3": "yes"}
    ) == [0, 0, 1]
    assert read(tmp_path, people.EVENT, "censored", [1, 0]) == [0, 1]


@pytest.mark.parametrize(
    ("field", "heading", "entries", "words"),
    [
        (people.EVENT, "status", [1, 2, 1], "coding is unknown"),
        (people.SMOKER, "smoker", [1] * 24 + [2] * 6, "coding is unknown"),
        (people.TOTAL_CHOLESTEROL, "tc", [2.12, 1.87, 2.4], "look like g/L"),
        (people.TOTAL_CHOLESTEROL, "tc (mg/L)", [2120, 1870], "not a unit"),
    ],
)
def test_a_real_doubt_is_refused(tmp_path, field, heading, entries, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, field, heading, entries)


def test_units_in_a_second_row_and_notes_below(tmp_path):
    (tmp_path / "t.csv").write_text("age,tc,hdl\nyears,g/L,mg/dL\n50,2.12,40\nSource: our clinic\n")
    reading = read_fields(tmp_path / "t.csv", [people.AGE, people.TOTAL_CHOLESTEROL])
    assert reading["total_cholesterol"].tolist() == [212] and "notes below the table: row 4" in reading.account.notes[0]


def test_those_whom_nhanes_does_not_ask_are_nonsmokers(tmp_path):
    (tmp_path / "t.csv").write_text("SEQN,SMQ020,SMQ040\n1,1,2\n2,2,\n3,1,3\n4,9,\n")
    assert str(read_fields(tmp_path / "t.csv", [people.SMOKER])["smoker"].tolist()) == "[1.0, 0.0, 0.0, nan]"


@pytest.mark.parametrize(
    ("field", "header", "found"),
    [
        (people.AGE, ["Age at diagnosis", "Age at Enrollment (years)"], "Age at Enrollment (years)"),
        (people.AGE, ["Age at entry", "Age"], "Age"),
        (people.HBA1C, ["HbA1c at 6 months", "baseline_hba1c"], "baseline_hba1c"),
        (people.TIME, ["Baseline time"], ""),
        (people.SMOKER, ["Hx of smoking"], ""),
        (people.flag("drugs", "Drugs", "bp meds"), ["Currently on BP Meds"], "Currently on BP Meds"),
        (people.flag("cvd", "CVD", "history of cvd"), ["Family Hx of CVD", "Hx of CVD"], "Hx of CVD"),
    ],
)
def test_a_clinic_s_headings(field, header, found):
    assert field.heading_in(header) == found
