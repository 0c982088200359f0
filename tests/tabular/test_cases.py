"""Made-up files in the layouts of public ones, and some real ones, through the commands that users give them to.

The right values come from separate arithmetic, or from the same data in a plain form.
"""

import csv
import json
import math
from pathlib import Path

import pytest

import sequela
from sequela.models.diabetes.trends.survey_file import surveys_in
from sequela.models.gonorrhea.transmission.fitting.target_file import read_targets
from sequela.tabular import Account
from sequela.tabular.book import read_book

CASES = Path(__file__).parent / "cases"
LIFE_TABLE, INDEX = "mortality.life_table", "costs.price_index"
SCORES = [0.184249, 0.546894, 0.242554, 0.416523, 0.091917]


def case(number):
    (path,) = CASES.glob(f"{number}*")
    return path


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def imported(command, tmp_path):
    def run(example, path, *words):
        code, out, error = command("import", example, path, *words, "-o", tmp_path / "new.sequela")
        assert code == 0, error
        return sequela.load(tmp_path / "new.sequela"), " ".join(out.split())

    return run


@pytest.fixture
def scored(command, tmp_path):
    def run(path, *words):
        code, _, error = command("score", "cvd-risk", path, *words, "-o", tmp_path / "scored.csv")
        assert code == 0, error
        rows = rows_of(tmp_path / "scored.csv")
        return {key: [float(row[key]) if row[key] and "risk" in key else row[key] for row in rows] for key in rows[0]}

    return run


@pytest.fixture
def analyzed(command):
    def run(path, wtp=50_000, *words):
        code, out, error = command("analyze", path, "--wtp", wtp, "--json", *words)
        assert code == 0, error
        return json.loads(out)

    return run


@pytest.mark.parametrize("number", ["01", "10a", "10c", "10e", "10f", "10h_savi_costs", "10i", "10j"])
def test_the_same_draws_in_every_layout(analyzed, number):
    found = analyzed(case(number))
    _, drug = found["strategies"]
    assert (found["draws"], drug["probability_best"], found["evpi"]) == (20, 0.6, pytest.approx(1152.5))
    assert drug["icer"] == pytest.approx(43_015.50, abs=0.01)


def test_differences_are_no_strategy(analyzed):
    found = analyzed(case("03"))
    _, vaccine = found["strategies"]
    assert (vaccine["icer"], found["evpi"]) == pytest.approx((40_016.13, 33.02), abs=0.01)
    assert "Cost difference and Effect difference" in found["notes"][0]


def test_an_abridged_life_table_given_by_its_starts(imported):
    starts, bands = (imported("diabetes-current", case(each), "--table", LIFE_TABLE)[0] for each in ("05_l", "05_r"))
    assert starts == bands and starts.value(LIFE_TABLE).axes[0].keys[-2:] == ("80-84", "85+")


def test_a_state_s_years_are_not_joined_to_the_nation_s(imported):
    study, said = imported("diabetes-trends", case("07_r"), "--table", "population.residents")
    adults = {year: people[:, 20:].sum() for year, people in study.value("population.residents").by_key().items()}
    assert [adults[year] for year in ("2009", "2019", "2020")] == pytest.approx([4.9e6] * 3, rel=0.03)
    assert "linked" in said
    assert any("Still the default: year 1990-2009 and 2020-2024" in each.text for each in study.quick_cautions)
    assert len(surveys_in(study, case("07_s"), Account()).rows) == 12


def test_an_index_on_another_base_is_linked(imported, command, tmp_path):
    study, said = imported("diabetes-current", case("04"), "--table", INDEX)
    index = study.value(INDEX).by_key()
    assert index["2017"] == 100 and index["2010"] / index["1997"] == pytest.approx(388.4 / 234.6)
    assert index["2026"] / index["2025"] == pytest.approx(592.435 / 580.102) and "linked" in said
    (tmp_path / "change.csv").write_text(case("04").read_text().replace("Value", "Percent change"))
    code, _, error = command("import", "diabetes-current", tmp_path / "change.csv", "--table", INDEX)
    assert code == 2 and "Percent change" in error


def test_people_without_diabetes(scored):
    rows = scored(case("06"))
    # Goff et al. 2014 print 3.0, 2.1, 6.1 and 5.3, the last from rounded terms.
    assert rows["risk_pce"][:4] == pytest.approx([0.0303, 0.0205, 0.0607, 0.0538], abs=5e-5)
    assert rows["risk_score"][:4] == [""] * 4 and rows["risk_score"][4] > 0
    assert all("has no diabetes" in note for note in rows["note"][:4])


def test_a_list_s_price_year_and_source(imported):
    study, said = imported("diabetes-current", case("08"))
    assert (study.value("costs.mi_event"), study.value("costs.mi_event.price_year")) == (70_000, 2025)
    assert study.sources["costs.mi_event"] == "Made-up claims study" and "70000 (2025 prices)" in said


def test_a_flag_for_sex(imported):
    study, _ = imported("diabetes-current", case("09a"), "--table", LIFE_TABLE)
    table, before = study.value(LIFE_TABLE).array, sequela.load("diabetes-current").value(LIFE_TABLE).array
    assert table[50:90, 1].tolist() == [float(row["qx"]) for row in rows_of(case("09a"))]
    assert (table[:, 0] == before[:, 0]).all()
    assert study.sources[LIFE_TABLE].endswith("Still the default: age 0-49 and 90+; sex Male.")


def test_codes_for_missing_values(scored):
    rows = scored(case("13a"))
    assert rows["risk_score"][:3] == [SCORES[0], "", ""]
    assert "999 is taken as a code" in rows["note"][1] and "888 is taken as a code" in rows["note"][2]


@pytest.mark.parametrize(
    "words", [(), ("--column", "total_cholesterol=TC (g/L)", "--column", "hdl_cholesterol=HDL (g/L)")]
)
def test_grams_per_liter(scored, words):
    assert scored(case("13b"), *words)["risk_score"] == SCORES


def test_shift_jis_is_not_garbled(command):
    code, _, error = command("import", "diabetes-2017", case("18"))
    assert code == 2 and "Shift JIS" in error


def test_ages_as_nchs_prints_them(imported):
    table = imported("diabetes-2017", case("11a"), "--table", LIFE_TABLE)[0].value(LIFE_TABLE)
    assert table.axes[0].keys == (*map(str, range(100)), "100+")
    assert table.array[[0, 99, 100]].tolist() == [[0.00013, 0.0001], [0.4183, 0.321769], [1, 1]]


def test_men_and_women(imported):
    study, _ = imported("diabetes-2017", case("11c"), "--table", "chd.first_mi_fatality")
    assert study.value("chd.first_mi_fatality").by_key()["55-64"].tolist() == [0.12, 0.10]


def test_an_index_as_bls_prints_it(imported):
    study, _ = imported("diabetes-2017", case("11e"), "--table", INDEX)
    assert study == sequela.load("diabetes-2017").with_values({f"{INDEX}[2023]": 549.1, f"{INDEX}[2024]": 563.9})


@pytest.mark.parametrize("number", ["12_", "12a", "12c", "12d", "15_people.dta", "15_people.sav", "14a", "14b"])
def test_the_same_people_however_they_are_coded_and_saved(scored, number):
    assert scored(case(number))["risk_score"] == SCORES[: 2 if number.startswith("14") else 5]


def test_an_egfr_that_is_a_limit(scored):
    assert [bool(each) for each in scored(case("12d"))["risk_prevent_ascvd"]] == [False, False, False, True, False]


def test_targets_in_the_words_of_atlasplus(command):
    code, _, error = command("calibrate", "gonorrhea-screening", "--targets", case("16a"), "--json")
    assert code == 2 and error.count("sequela:") == 1 and 'row 5, cell C5 (Age Group): "15-19"' in error
    targets = read_targets(case("16a"), Account({"age:15-19": "missing"}))
    assert [(each.race, each.group) for each in targets] == [("black", "women"), ("hispanic", "men"), ("all", "all")]


def test_a_survey_with_only_limits():
    surveys = surveys_in(sequela.load("diabetes-trends"), case("16b"), Account({"diagnosed": "Percentage"}))
    assert surveys.sizes[0, 1] == pytest.approx(0.03 * 0.97 / (0.009 / 3.92) ** 2)


def test_an_accounting_zero(imported):
    assert imported("diabetes-2017", case("17a"))[0].value("costs.neuropathy_event") == 0


def test_a_state_s_own_population(imported):
    key = "cohorts.diagnosed_weights"
    study, said = imported("diabetes-current", case("20"), "--table", key)
    table, usual = study.value(key), sequela.load("diabetes-current").value(key).array
    for row in rows_of(case("20")):
        cell = tuple(axis.find(row[each]) for axis, each in zip(table.axes, ("Age", "Sex", "Race"), strict=False))
        assert table.array[cell] == pytest.approx(float(row["Count"]) * usual[cell] / usual[cell].sum())
    assert not table.array[6:].any() and "nobody in the rest (age group 5-24 and 65-94)" in said


def test_bceaweb_s_own_example(analyzed, shared_file):
    found = analyzed(shared_file("public-data/other-tools/bceaweb_vaccine_results.csv"), 25_000)
    assert (found["evpi"], found["strategies"][1]["probability_best"]) == pytest.approx((2.414467, 0.529), abs=1e-6)


def test_real_death_rates_become_probabilities(imported, shared_file):
    path = shared_file("public-data/other-tools/LifeTable_USA_Mx_2015.csv")
    study, said = imported("diabetes-current", path, "--table", LIFE_TABLE)
    assert study.value(LIFE_TABLE).array[0] == pytest.approx([1 - math.exp(-0.006404), 1 - math.exp(-0.005386)])
    assert "rates per person-year" in said


def test_a_real_life_table_with_a_flag(imported, shared_file):
    study, _ = imported(
        "diabetes-current", shared_file("public-data/other-tools/ivi_lifetable.csv"), "--table", LIFE_TABLE
    )
    assert study.value(LIFE_TABLE).array[0].tolist() == [0.006575, 0.005516]


def test_a_real_strict_workbook(shared_file):
    sheets = read_book(shared_file("public-data/other-tools/excel_strict_time.xlsx")).sheets
    assert "01:34:00" in [cell for sheet in sheets for row in sheet.rows.values() for cell in row.values()]
