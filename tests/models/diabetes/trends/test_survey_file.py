import json

import numpy as np
import openpyxl
import pytest

import sequela
from sequela.models.diabetes.trends.dimensions import STATES
from sequela.models.diabetes.trends.survey_file import surveys_in
from sequela.models.diabetes.trends.surveys import surveys_of
from sequela.tabular import Account

STUDY = sequela.load("diabetes-trends")
HEADER = "years,sex,ages,diagnosed,diagnosed_size,undiagnosed,undiagnosed_se"


@pytest.fixture
def read(tmp_path):
    def read(*lines, **answers):
        (tmp_path / "surveys.csv").write_text("\n".join(lines), encoding="utf-8")
        account = Account(answers)
        return surveys_in(STUDY, tmp_path / "surveys.csv", account).rows.tolist(), account.notes

    return read


def test_rows_are_read_as_people_write_them(read):
    rows, notes = read(
        HEADER,
        "1999–00,Men,Ages 20 to 44,0.02,300,0.1,0.03",
        "2015,F,≥65 years,20%,250.5,,",
        "2015,Total,20-44,0.1,500,,",
        "2017-2020,female,18-44,0,100,NA,NA",
        "2021,male,65 and older,,,,",
    )
    assert rows == [
        [0, 1999, 2000, 20, 44, 0.1, 0.02, pytest.approx(100), 300],
        [1, 2015, 2015, 65, 99, 0, 0.2, 0, 250.5],
        [1, 2017, 2020, 20, 44, 0, 0, 0, 100],
    ]
    assert [note.split(": ")[-1] for note in notes[1:]] == ["row 4.", "row 6.", "rows 3, 5.", "row 5."]


def test_percentages_and_other_headings(read):
    lines = ("Wave,Gender,Age group,Told (%),Margin", "2010,male,20-49,4,1", "2010,male,50+,20,2")
    rows, notes = read(*lines, years="wave", diagnosed="Told (%)", diagnosed_se="Margin")
    assert np.array(rows)[:, [6, 8]] == pytest.approx(np.array([[0.04, 384], [0.2, 400]]))
    assert "percent" in notes[0]
    with pytest.raises(sequela.InputError, match="--column years=HEADING"):
        read(*lines)


def test_proportions_beside_percentages_are_not_guessed_at(read):
    lines = [HEADER, "2010,male,20-49,4,100,0.02,0.01", "2010,male,50+,20,100,0.05,0.01", "2012,male,50+,21,100,,"]
    with pytest.raises(sequela.InputError, match="--unit undiagnosed=proportion"):
        read(*lines)
    assert read(*lines, **{"undiagnosed.unit": "proportion"})[0][0][5:7] == [0.02, 0.04]
    lines[2] = "2010,male,50+,20,100,1.5,0.5"
    assert read(*lines)[0][0][5:7] == [0.0002, 0.04]


def test_a_standard_error_in_another_unit_is_refused(read):
    with pytest.raises(sequela.InputError, match="which is percentages"):
        read("years,sex,ages,diagnosed,diagnosed_se", "2010,male,50+,20%,0.02")


def test_ages_that_no_survey_covers_are_named():
    sizes = {f"surveys.{state}_size": STUDY.value(f"surveys.{state}_size").array.copy() for state in STATES}
    for each in sizes.values():
        each[:, 0, :2] = 0
    [warning] = [each for each in STUDY.with_values(sizes).run().findings.fields["warnings"] if "No survey" in each]
    assert "undiagnosed or diagnosed diabetes in men aged 20-34 and 35-49." in warning


def test_every_fault_is_reported_with_its_row(read):
    faulty = {
        "2010,1,20-44,0.1,100,,": "not a sex",
        "2010-2008,male,20-44,0.1,100,,": "before it begins",
        "1985,male,20-44,0.1,100,,": "outside the model",
        "soon,male,20-44,0.1,100,,": "not a year",
        "2010,male,12-19,0.1,100,,": "outside the model's ages",
        "2010,male,young,0.1,100,,": "not an age group",
        "2010,male,20-44,11,100,,": "out of range",
        "2010,male,20-44,high,100,,": "not a number",
        "2010,male,20-44,0.1,,,": "no effective sample size",
        "2010,male,20-44,0.1,-5,,": "not a sample size",
        "2010,male,20-44,0.1,100,0,0": "no plausible sample size",
        "2010,male,20-44,0.1,100,0.03,1.2": "no plausible sample size",
        "2010,male,20-44,0.7,100,0.4,0.01": "more than everyone",
    }
    with pytest.raises(sequela.InputError) as raised:
        read(HEADER, *faulty)
    for row, (problem, fault) in enumerate(zip(raised.value.problems, faulty.values(), strict=True), 2):
        assert fault in problem.fault
        assert f"row {row}" in problem.place


def test_a_prevalence_needs_its_precision(read):
    with pytest.raises(sequela.InputError, match="nothing says how precise diagnosed"):
        read("years,sex,ages,diagnosed", "2010,male,20-44,0.1")


def test_the_source_of_the_default_surveys_reads_as_them(shared_file):
    surveys = surveys_in(STUDY, shared_file("figures/us/trend_targets.csv"), Account())
    default = surveys_of(STUDY)
    assert np.array_equal(surveys.rows[: len(default.rows)], default.rows)
    assert np.unique(surveys.overlapping().years, axis=0).tolist() == [[2017, 2020]]
    assert len(default.overlapping().rows) == 0


def test_a_workbook_of_one_s_own_is_fitted_and_saved(command, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A state's interview survey"])
    book.active.append(["Year", "Sex", "Age group", "Diagnosed (%)", "Diagnosed SE"])
    for year in range(2004, 2021, 4):
        for sex in ("Male", "Female"):
            for ages, percent in {"20-44": 2, "45-64": 9, "65+": 15}.items():
                book.active.append([year, sex, ages, percent * 1.02 ** (year - 2004), percent / 10])
    book.save(tmp_path / "own.xlsx")
    words = ("--surveys", tmp_path / "own.xlsx", "--set", "fit.draws=400", "--save", tmp_path / "own.sequela")
    assert command("fit", "diabetes-trends", *words)[0] == 0
    result = json.loads(command("run", tmp_path / "own.sequela", "--json")[1])
    oldest = next(each for each in result["estimates"] if (each["measure"], each["ages"]) == ("diagnosed", "65+"))
    assert (result["fitted"], result["prevalence"][0]["year"], oldest["year"]) == (True, 2004, 2020)
    assert oldest["low"] < 0.15 * 1.02**16 < oldest["high"] < 0.25
    gap, residents = result["warnings"]
    assert "undiagnosed diabetes in adults." in gap and "those of the United States" in residents
    assert command("run", tmp_path / "own.sequela")[1].count("No survey gives") == 1
    back = sequela.load(tmp_path / "own.sequela").with_values({"surveys.source": "nhanes"})
    assert back.run().findings.fields["fitted"]


def test_one_sex_alone_is_refused(command, tmp_path):
    (tmp_path / "men.csv").write_text(f"{HEADER}\n2010,male,20+,0.1,100,,\n2012,male,20+,0.1,100,,")
    code, _, error = command("fit", "diabetes-trends", "--surveys", tmp_path / "men.csv")
    assert (code, "those for women cover fewer than two periods" in error) == (2, True)


@pytest.mark.parametrize(
    "lines",
    [
        ["Year,Age,Male diagnosed,Male SE,Female diagnosed,Female SE", "2015,45-64,12,1,10,0.5"],
        [",,Men,,Women,,Total,", "Year,Age,Diagnosed,SE,Diagnosed,SE,Diagnosed,SE", "2015,45-64,12,1,10,0.5,11,0.4"],
        ["Year,Sex,Age,Diagnosed,95% CI", "2015,Male,45-64,12,(10.04–13.96)", "2015,Female,45-64,10,9.02 to 10.98"],
        [
            "State,Year,Sex,Age,Diagnosed,SE",
            "Ohio,2015,M,45-64,12,1",
            "Ohio,2015,F,45-64,10,0.5",
            "Utah,2015,M,45-64,8,1",
        ],
    ],
)
def test_the_same_estimates_in_other_layouts(read, lines):
    rows, _ = read(*lines, **({"state.rows": "Ohio"} if "State" in lines[0] else {}))
    assert np.array(rows) == pytest.approx(
        np.array([[0, 2015, 2015, 45, 64, 0, 0.12, 0, 1056], [1, 2015, 2015, 45, 64, 0, 0.1, 0, 3600]])
    )
