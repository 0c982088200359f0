import json

import numpy as np
import pandas as pd
import pytest

import sequela
from sequela import InputError, analyses
from sequela.models.diabetes.patients.names import PEOPLE_DATASET
from sequela.study.dataset import Dataset
from sequela.study.jobs import with_people
from sequela.tabular import Account
from sequela.tabular.people import TRIGLYCERIDES
from tests.models.diabetes.patients import nhanes

NHANES, DRUG = "public-data/nhanes/nhanes_diabetes.csv", "SGLT2 inhibitor"
CLINIC = """Patient,Age,Gender,Race,Diabetes duration (months),A1c (mmol/mol),BMI,Weight,Systolic BP,HDL (mmol/L),\
LDL (mmol/L),Triglycerides (mmol/L),Creatinine (umol/L),Prior MI,Heart failure,Smoking status
a,61,Male,White,132,58,32.5,99,130,1.2,2.7,1.4,83,No,No,Never
b,52,F,Black or African American,0,75,36,96,126,1.2,3.2,1.9,62,No,,Current
c,66,M,Pacific Islander,168,67,31,95,140,1.0,2.5,1.7,190,Yes,Yes,Former
d,70,F,Hispanic,24,,28,70,150,1.3,3.0,1.7,80,No,No,Never
"""


def described(study):
    return study.with_values({"settings.horizon_years": 1}).run().findings.fields["people"]


def read(study, tmp_path, text, **answers):
    (path := tmp_path / "people.csv").write_text(text, encoding="utf-8")
    account = Account(answers)
    return with_people(study, path, account), account


def test_the_default_tables_are_those_of_nhanes(study, shared_file):
    people = pd.read_csv(shared_file(NHANES))
    assert study.value("people.measures").array == pytest.approx(nhanes.moments(people).to_numpy(), abs=0.0051)
    assert study.value("people.correlations").array == pytest.approx(
        nhanes.latent_correlations(people).to_numpy(), abs=0.0051
    )
    for name, share in study.value("people.shares").by_key().items():
        assert share == pytest.approx(
            np.average(people[name], weights=people.weight) if name in people else 0, abs=6e-5
        )


def test_generated_people_fare_as_the_real_ones_do(study, shared_file):
    generated = study.with_values({"simulation.people": 40_000})
    ours, real = generated.run(), analyses.with_people(generated, shared_file(NHANES)).run()
    for part, margins in (("means", {"rel": 0.03}), ("shares", {"abs": 0.025})):
        assert ours.findings.fields["people"][part] == pytest.approx(real.findings.fields["people"][part], **margins)
    assert ours.outcomes[DRUG].totals == pytest.approx(real.outcomes[DRUG].totals, rel=0.02)
    assert ours.increments[DRUG].effect == pytest.approx(real.increments[DRUG].effect, rel=0.04)


def test_a_baseline_table_is_met(study):
    means = {"age": 68, "duration": 15, "hba1c": 7.8, "bmi": 30, "sbp": 140, "ldl": 80, "egfr": 56, "tg": 200}
    shares = {"female": 0.3, "black": 0.05, "chf_history": 0.19, "egfr_60_history": 0.6, "mi_history": 0.1}
    shares |= {"microalbuminuria_history": 1, "macroalbuminuria_history": 0.88}
    entered = {**means, **shares, "age_sd": 9, "egfr_sd": 18, "cvd_history": 0.5}
    changes = {"people.source": "baseline_table", **{f"baseline.{name}": each for name, each in entered.items()}}
    people = described(study.with_values(changes))
    assert {name: people["means"][name] for name in means} == pytest.approx(means, rel=0.025)
    assert {name: people["shares"][name] for name in shares} == pytest.approx(shares, abs=0.002)
    assert people["standard_deviations"]["age"] == pytest.approx(9, rel=0.05)
    assert people["shares"]["hispanic"] == 0 and 0.5 < people["shares"]["any_cvd"] < 0.62


def test_selection_keeps_those_asked_for(study):
    changes = {"select.lowest_age": 65, "select.race": "black", "select.highest_egfr": 29.9, "select.history": "no_cvd"}
    people = described(study.with_values(changes))
    assert people["simulated"] == 4096 and people["share_selected"] < 0.01 and people["means"]["age"] > 70
    assert [people["shares"][name] for name in ("black", "egfr_30_history", "any_cvd")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"select.lowest_age": 100}, "only 0 of"),
        ({"select.lowest_bmi": 40, "select.highest_bmi": 30}, "40 is above the highest, 30"),
        ({"people.source": "file"}, "no file of people"),
        ({"people.shares[black]": 0.9}, "add up to 1.16"),
        ({"people.measures[hba1c,mean]": 58}, "the mean of HbA1c"),
        ({"people.correlations[age,bmi]": 0.2}, "not below the diagonal"),
        ({"people.correlations[egfr,age]": 0.99}, "no population can have"),
        ({"people.source": "baseline_table", "baseline.cvd_history": 0.2, "baseline.mi_history": 0.3}, "is a part"),
    ],
)
def test_people_who_cannot_be_are_refused(study, changes, words):
    with pytest.raises(InputError, match=words):
        study.with_values(changes).run()


def test_a_clinics_file_is_read_in_its_own_words_and_units(study, tmp_path):
    changed, account = read(study, tmp_path, CLINIC)
    people = changed.datasets[PEOPLE_DATASET]
    expected = {"age": [52, 61, 66], "duration": [0, 11, 14], "female": [1, 0, 0], "black": [1, 0, 0]}
    expected |= {"other_race": [0, 0, 1], "smoker": [1, 0, 0], "mi_history": [0, 0, 1], "chf_history": [0, 0, 1]}
    assert {name: people[name].tolist() for name in expected} == expected
    assert [people[name][1] for name in ("hba1c", "hdl", "creatinine")] == pytest.approx([7.46, 46.4, 0.939], rel=0.002)
    assert "weight" not in people.columns and "body weight" in account.uses["weight"].read_as
    assert "row 5" in " ".join(account.notes) and "unknown in 1 of the rows" in " ".join(account.notes)
    staging, absent = changed.quick_cautions[:2]
    assert 'taken as "no" for everyone: stroke, angina' in absent.text
    assert described(changed.with_values(staging.correction.changes))["shares"]["egfr_60_history"] == pytest.approx(
        1 / 3, abs=0.001
    )


def test_a_risk_factor_is_assumed_only_when_asked(study, tmp_path):
    without = CLINIC.replace("Triglycerides (mmol/L)", "Other test").replace("HDL", "Ratio")
    with pytest.raises(InputError, match="HDL"):
        read(study, tmp_path, without)
    with pytest.raises(InputError, match="triglycerides"):
        read(study, tmp_path, without, hdl="us_mean")
    people = read(study, tmp_path, without, hdl="us_mean", tg="us_mean")[0].datasets[PEOPLE_DATASET]
    assert (people["hdl"][0], people["ln_tg"][0]) == pytest.approx((47.05, 5.016))


def test_a_weight_counts_as_that_many_rows_in_any_order(study, tmp_path):
    header, *rows = CLINIC.splitlines()[:4]
    weighted = "\n".join([f"{header},Survey weight", *(f"{row},{n}" for row, n in zip(rows, (3, 1, 4), strict=True))])
    repeated = "\n".join([header, *[rows[2]] * 4, *[rows[0]] * 3, rows[1]])
    one, other = (read(study, tmp_path, text)[0].run_strategy(DRUG).totals for text in (weighted, repeated))
    assert one == other


def test_a_long_file_is_kept_as_a_sample_with_the_same_means(study, tmp_path, monkeypatch):
    monkeypatch.setattr("sequela.models.diabetes.patients.people.reading.MOST_ROWS_KEPT", 4)
    header, *rows = CLINIC.splitlines()
    changed, account = read(study, tmp_path, "\n".join([header, *rows[:2] * 3, *[rows[2]] * 6]))
    assert changed.datasets[PEOPLE_DATASET]["age"].tolist() == [52, 61, 66, 66]
    assert "sample of 4 of them" in account.notes[-1]


@pytest.mark.parametrize("suffix", [".sequela", ".xlsx"])
def test_the_people_are_saved_with_the_study(study, tmp_path, suffix):
    changed = read(study, tmp_path, CLINIC)[0]
    changed.save(path := tmp_path / f"study{suffix}")
    again = sequela.load(path)
    assert again.input_hash == changed.input_hash != study.input_hash
    assert again.run_strategy(DRUG).totals == changed.run_strategy(DRUG).totals


@pytest.mark.parametrize(
    ("column", "typed", "words"),
    [
        ("hba1c", 58, "row 2, hba1c: 58 is impossible. Enter it in %, from 3 to 20"),
        ("hdl", 1.2, "row 2, hdl: 1.2 is impossible. Enter it in mg/dL"),
        ("creatinine", 83, "row 2, creatinine: 83 is impossible"),
        ("mi_history", 2, "Enter 1 for yes or 0 for no"),
        ("duration", 70, "no more years than the age"),
        ("hispanic", 1, "one race or ethnicity"),
    ],
)
def test_an_impossible_edit_of_the_people_in_their_workbook_is_refused(study, tmp_path, column, typed, words):
    people = read(study, tmp_path, CLINIC)[0].datasets[PEOPLE_DATASET]
    rows = people.array.copy()
    rows[1 if column != "hispanic" else slice(None), people.columns.index(column)] = typed
    with pytest.raises(InputError, match=words):
        study.with_dataset(PEOPLE_DATASET, Dataset(people.columns, rows))


def test_whoever_can_be_read_from_a_file_is_possible(study, tmp_path):
    rows = ["age,sex,duration,hba1c,bmi,sbp,hdl,ldl,tg (mg/dL),egfr,creatinine (mg/dL)"]
    kidneys = ("1,", "250,", ",0.2", ",20", "80,0.9", "80,0.9", "80,0.9", "80,0.9", "80,0.9")
    lowest, highest = TRIGLYCERIDES.units[0].lowest, TRIGLYCERIDES.units[0].highest
    for age, sex, tg in ((18, "M", lowest), (18, "F", 150), (110, "F", highest), (60, "M", 150)):
        rows += [f"{age},{sex},5,7,30,130,45,100,{tg},{kidney}" for kidney in kidneys]
    assert len(read(study, tmp_path, "\n".join(rows))[0].datasets[PEOPLE_DATASET].array) == len(rows) - 1


def test_commands_take_the_people_after_a_scenario(command, tmp_path):
    (path := tmp_path / "people.csv").write_text(CLINIC, encoding="utf-8")
    options = ("--people", path, "--scenario", "The 2023 program", "--set", "simulation.people=300", "--json")
    code, output, errors = command("run", "diabetes-patients", *options)
    assert (code, json.loads(output)["people"]["source"]) == (0, "file") and "3 of 4 rows are used" in errors
    assert command("one-way", "diabetes-patients", "--input", "sglt2.price", "--points", "2", *options)[0] == 0
    code, _, errors = command("run", "diabetes-2017", "--people", path)
    assert code != 0 and "does not simulate a file of people" in errors


MEASURES, LEVELS = "sex,duration,hba1c,bmi,sbp,hdl,ldl,tg,egfr", "F,5,7.5,31,130,45,100,150,80"


def test_those_without_diabetes_are_left_out(study, tmp_path):
    rows = "".join(f"{50 + code},{code},{1000 * code},{LEVELS}\n" for code in (1, 2, 3))
    kept = read(study, tmp_path, f"RIDAGEYR,DIQ010,WTMEC2YR,{MEASURES}\n{rows}")[0].datasets[PEOPLE_DATASET]
    assert (kept["age"].tolist(), kept["weight"].tolist()) == ([51], [1000])
    with pytest.raises(InputError, match="its coding is unknown"):
        read(study, tmp_path, f"age,Diabetes,x,{MEASURES}\n{rows}")


def test_a_column_of_ethnicity_may_hold_the_races(study, tmp_path):
    rows = "".join(f"{age},{race},{LEVELS}\n" for age, race in enumerate(("White", "Black", "Hispanic", "Asian"), 50))
    kept = read(study, tmp_path, f"age,Ethnicity,{MEASURES}\n{rows}")[0].datasets[PEOPLE_DATASET]
    assert np.array_equal([kept[race] for race in ("black", "hispanic", "other_race")], np.eye(4)[1:])


def test_a_redcap_export_with_several_events(study, tmp_path):
    boxes = "Race (choice=Black or African American),Medical history (choice=Stroke),Family history (choice=Angina)"
    visits = ("1,Baseline,50,Checked,Unchecked", "1,Year 1,51,Checked,Checked", "2,Baseline,60,Unchecked,Checked")
    text = f"Record ID,Event Name,Age,{boxes},{MEASURES}\n" + "".join(f"{each},Checked,{LEVELS}\n" for each in visits)
    with pytest.raises(InputError, match="it has rows for Baseline, Year 1"):
        read(study, tmp_path, text)
    kept = read(study, tmp_path, text, **{"event name.rows": "Baseline"})[0].datasets[PEOPLE_DATASET]
    flags = {name: kept[name].tolist() for name in kept.columns if name == "black" or name.endswith("history")}
    assert flags == {"black": [1, 0], "stroke_history": [0, 1]}
    assert "the same Record ID: row 3." in " ".join(read(study, tmp_path, text, **{"event name.rows": "all"})[1].notes)


@pytest.mark.parametrize(("unit", "ratios"), [("mg/g", (12, 30, 450, "")), ("mg/mmol", (1.4, 3.5, 51, ""))])
def test_a_registry_s_headings_and_its_albumin_ratio(study, tmp_path, unit, ratios):
    header = f"Age,Sex,Years with diabetes,Last A1c (%),Most recent BMI,SBP,HDL,LDL,TG,Latest eGFR,UACR ({unit})"
    rows = [f"{50 + place},F,8,7.5,31,130,45,100,150,80,{ratio}" for place, ratio in enumerate(ratios)]
    mine, account = read(study, tmp_path, "\n".join([header, *rows]))
    people = mine.values.datasets[PEOPLE_DATASET]
    by_age = np.argsort(people["age"])
    assert people["microalbuminuria_history"][by_age].tolist() == [0, 1, 1, 0]
    assert people["macroalbuminuria_history"][by_age].tolist() == [0, 0, 1, 0]
    assert set(people["duration"]) == {8} and set(people["hba1c"]) == {7.5}
    assert any("unknown in 1 of the rows" in str(item) for item in account.items())
