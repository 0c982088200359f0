"""Tables as US sources publish them. Every number is made up."""

import math

import numpy as np
import openpyxl
import pytest

from sequela import InputError, load
from sequela.documents.workbook.importing import import_table
from sequela.tabular import Account, write_csv
from sequela.tabular.tables.reading import template_of

STUDY, TRENDS = load("diabetes-current"), load("diabetes-trends")
LIFE, INDEX, FATALITY = "mortality.life_table", "costs.price_index", "chd.first_mi_fatality"
WEIGHTS, RESIDENTS = "cohorts.diagnosed_weights", "population.residents"
OURS, PRICES, USUAL = STUDY.value(LIFE).array, STUDY.value(INDEX).by_key(), STUDY.value(WEIGHTS).array
Q = (1.1 * OURS).round(6)


@pytest.fixture
def read(tmp_path):
    def run(key, *lines, study=STUDY, name="table.csv", **answers):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        account = Account({key.replace("__", "."): answer for key, answer in answers.items()})
        result = import_table(study, key, tmp_path / name, account=account)
        run.said, run.study = " ".join(result.notes), result.study
        return result.study.value(key)

    return run


def nchs(who, sex):
    return [
        f'"Table 2. Life table for {who}: United States, 2021",,,',
        "Spreadsheet version available from NCHS,,,",
        ",Probability of dying between ages x and x + 1,Number surviving to age x,Expectation of life at age x",
        "Age (years),qx,lx,ex",
        *(f'{age}–{age + 1},{Q[min(age, 93), sex]},"99,000",70.1' for age in range(100)),
        "100 and older,1.000000,900,2.1",
        '"SOURCE: National Center for Health Statistics, National Vital Statistics System, Mortality.",,,',
    ]


def test_nchs_gives_each_sex_its_own_file(read):
    men = read(LIFE, *nchs("males", 0), name="men.csv")
    assert (men.array[:94] == np.column_stack([Q[:, 0], OURS[:, 1]])).all()
    assert read.study.sources[LIFE] == "Imported from men.csv. Still the default: sex Female."
    assert (read(LIFE, *nchs("females", 1), study=read.study, name="women.csv").array[:94] == Q).all()
    assert read.study.sources[LIFE] == "Imported from men.csv. Imported from women.csv."
    with pytest.raises(InputError, match='nothing in it gives "Sex"'):
        read(LIFE, *nchs("the total population", 0))
    assert (read(LIFE, *nchs("the total population", 0), sex="all").array[:94] == Q[:, :1]).all()


def test_a_workbook_with_each_sex_s_columns_under_a_merged_heading(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Period life table"])
    book.active.append(["Exact age", "Male", None, None, "Female"])
    book.active.append([None, *["Death probability", "Number of lives", "Life expectancy"] * 2])
    for age in range(94):
        book.active.append([age, Q[age, 0], 90_000, 50.5, Q[age, 1], 95_000, 55.5])
    for cells in ("A2:A3", "B2:D2", "E2:G2"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "ssa.xlsx")
    assert (import_table(STUDY, LIFE, tmp_path / "ssa.xlsx").study.value(LIFE).array == Q).all()


@pytest.mark.parametrize(
    "lines",
    [
        ["Age,Males,Females", "55 to 64 years,12%,10%", "75 years and over,0.3,0.2"],
        ["Age group,Men (%),Women (%)", "55–64,12,10", "≥75,30,20"],
        ["Sex,55-64,75+", "M,0.12,0.3", "F,0.1,0.2", "Both sexes,0.11,0.25"],
        [",Male,,Female,", "Age,Estimate,SE,Estimate,SE", "55-64,0.12,0.01,0.1,0.01", "75+,0.3,0.01,0.2,0.01"],
        ["Age,Fatality", "Men", "55-64,0.12", "75+,0.3", "Women", "55-64,0.1", "75+,0.2"],
        ["Gender,Ages,p", "Male,55-64,0.12", ",75+,0.3", "Female,55-64,0.1", ",75+,0.2"],
        ["Male 55-64,Female 55-64,Male 75+,Female 75+", "0.12,0.1,0.3,0.2"],
        ["age\tmale_prob\tfemale_prob", "55-64\t0.12*\t0.1", "75+\t0.3\t0.2", "* Fewer than 20 deaths"],
    ],
)
def test_the_same_cells_in_any_layout(read, lines):
    expected = STUDY.value(FATALITY).with_cells({(2, 0): 0.12, (2, 1): 0.1, (4, 0): 0.3, (4, 1): 0.2})
    assert read(FATALITY, *lines) == expected


def test_unknown_headings_and_codes_can_be_declared(read):
    assert read(FATALITY, "Years,Hommes,Femmes", "75+,0.3,0.2", male="Hommes", female="Femmes").array[4].tolist() == [
        0.3,
        0.2,
    ]
    lines = ("Age,Sex,Value", "75+,1,0.3", "75+,2,0.2")
    with pytest.raises(InputError, match="--coding"):
        read(FATALITY, *lines)
    assert read(FATALITY, *lines, sex__unit="female=2").array[4].tolist() == [0.3, 0.2]
    assert read(FATALITY, *lines, **{"sex:1": "female", "sex:2": "male"}).array[4].tolist() == [0.2, 0.3]


def test_new_bands_replace_only_the_stretch_that_they_cover(read):
    before, table = STUDY.value(FATALITY), read(FATALITY, "Age,Male,Female", "40-49,0.1,0.2", "50-59,0.3,0.4")
    assert table.axes[0].keys == ("35-39", "40-49", "50-59", "60-64", "65-74", "75+")
    assert (table.array[[0, 3, 4, 5]] == before.array[[0, 2, 3, 4]]).all()
    men, ages = read(FATALITY, "Age,Male", "0-49,0.1", "50+,0.2"), np.arange(100)
    assert (men.at(ages)[1] == before.at(ages)[1]).all() and (men.at(ages)[0] == np.where(ages < 50, 0.1, 0.2)).all()


def test_wonder_s_crude_rates(read):
    def line(notes, ages, sex, rate):
        return f'{notes}\t"{ages}"\t"x"\t"{sex}"\t"{sex[:1]}"\t100\t20000\t{rate}'

    header = (
        '"Notes"\t"Ten-Year Age Groups"\t"Ten-Year Age Groups Code"\t"Sex"\t"Sex Code"\tDeaths\tPopulation\tCrude Rate'
    )
    bands = {"45-54 years": 500.0, "55-64 years": 1000.0, "65-74 years": 2000.0}
    lines = [line("", ages, sex, rate) for ages, rate in bands.items() for sex in ("Female", "Male")]
    lines += [line("", "Not Stated", "Male", "Not Applicable"), line('"Total"', "", "", 900.0), '"---"', '"Dataset: x"']
    table = read(LIFE, header, *lines, name="wonder.xls")
    assert table.by_key()["55-64"] == pytest.approx([1 - math.exp(-0.01)] * 2) and "per 100,000" in read.said
    assert (table.by_key()["75"] == OURS[75]).all()


def test_rates_are_not_taken_for_probabilities(read):
    lines = [
        "Year Age Female Male Total",
        *(f"2019 {age} {Q[min(age, 93), 1]} {Q[min(age, 93), 0]} 0.1" for age in range(111)),
    ]
    with pytest.raises(InputError, match="rates or probabilities"):
        read(LIFE, *lines)
    assert read(LIFE, *lines, name="Mx_1x1.txt").array[:94] == pytest.approx(1 - np.exp(-Q))
    assert (read(LIFE, *lines, value__unit="as-is").array[:94] == Q).all()
    later = [line.replace("2019", "2020").replace(" 0.0", " 0.1") for line in lines[1:]]
    with pytest.raises(InputError, match="rows for 2019, 2020"):
        read(LIFE, *lines, *later, value__unit="as-is")
    assert (read(LIFE, *lines, *later, value__unit="as-is", year__rows="2019").array[:94] == Q).all()
    hazard = read("heart_failure.hazard", "Age,Sex,Annual probability", "85+,Male,0.2").array[-1, 0]
    assert hazard == pytest.approx(-math.log(0.8))


def test_an_abridged_table_s_probabilities_are_for_whole_bands(read):
    lines = [
        f"{age}-{age + 5},{1 - (1 - Q[age + 2, 0]) ** 5},{1 - (1 - Q[age + 2, 1]) ** 5}" for age in range(20, 85, 5)
    ]
    table = read(LIFE, "Age,Male nqx,Female nqx", *lines, "85+,1,1")
    assert table.by_key()["60-64"] == pytest.approx(Q[62]) and (table.by_key()["90"] == OURS[90]).all()
    with pytest.raises(InputError, match="for each whole band"):
        read(LIFE, "Age,Male,Female", *lines)


def test_a_cliff_in_a_life_table_is_refused_or_linked(read):
    lines = ["Age,Male,Female", *(f"{age},{3 * OURS[age, 0]},{3 * OURS[age, 1]}" for age in range(40, 61))]
    with pytest.raises(InputError, match=r"at age [46]0, the file is .* the study's table"):
        read(LIFE, *lines)
    assert read(LIFE, *lines, rest="link").array == pytest.approx(3 * OURS)


def test_monthly_prices_as_fred_and_bls_give_them(read):
    months = [(year, month, PRICES[str(year)] + month - 6.5) for year in (2023, 2024, 2025) for month in range(1, 13)][
        :-7
    ]
    fred = ["observation_date,CPIMEDSL", *(f"{year}-{month:02}-01,{level + 1}" for year, month, level in months)]
    bls = [
        "Series ID,Year,Period,Value",
        *(f"CUUR0000SAM,{year},M{month:02},{level + 1}" for year, month, level in months),
    ]
    for lines in (fred, bls):
        index = read(INDEX, *lines).by_key()
        assert [index[year] - PRICES[year] for year in ("2022", "2023", "2024", "2025")] == pytest.approx([0, 1, 1, 0])
        assert "lack some of their months: 2025" in read.said
    assert read(INDEX, *bls, "CUUR0000SAM,2023,M13,550").by_key()["2023"] == 550
    assert read(INDEX, "DATE,CPIMEDSL", "1/1/2023,550", "1/1/2024,565").by_key()["2024"] == 565


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["Year,Value", "2021,1.2", "2022,4.1", "2023,1.5"], "not its change"),
        (["Year,Index", "2027,120", "2028,123"], "fall by 80% from 2026 to 2027"),
        (["Year,Index", "2024,114"], "80% below"),
    ],
)
def test_an_index_that_cannot_be_linked_is_refused(read, lines, words):
    with pytest.raises(InputError, match=words):
        read(INDEX, *lines)


def totals(table, *axes):
    return table.array.sum(axis=tuple(each for each in range(table.array.ndim) if each not in axes))


def test_counts_by_any_of_the_axes(read):
    by_sex = read(WEIGHTS, "Sex,People", "Men,300", "Women,100", "Total,400")
    assert by_sex.array[:, 0] == pytest.approx(300 * USUAL[:, 0] / USUAL[:, 0].sum())
    by_age = totals(read(WEIGHTS, "Age,N", "25 to 29 years,10", "30 to 34 years,20", "35-64,600", "65 and older,70"), 0)
    usual = totals(STUDY.value(WEIGHTS), 0)
    assert by_age == pytest.approx([0, 0, 30, *600 * usual[3:6] / usual[3:6].sum(), *70 * usual[6:] / usual[6:].sum()])
    lines = ["Race,Hispanic origin,Population", "White,Not Hispanic or Latino,50", "White,Hispanic or Latino,20"]
    lines += ["Black or African American,Hispanic or Latino,5", "More than one race,Not Hispanic or Latino,3"]
    assert totals(read(WEIGHTS, *lines), 2) == pytest.approx([50, 0, 25, 0, 0]) and "More than one race" in read.said


def test_a_census_table_with_overlapping_bands(read):
    table = read(
        WEIGHTS,
        "Label,Ohio!!Total!!Estimate,Ohio!!Male!!Estimate,Ohio!!Male!!Margin of Error,Ohio!!Female!!Estimate",
        'Total population,"9,000","4,000",±10,"5,000"',
        "AGE,,,,",
        '\xa0\xa0Under 5 years,"2,000","1,000",±10,"1,000"',
        '\xa0\xa025 to 64 years,"5,000","2,400",±10,"2,600"',
        '\xa0\xa065 years and over,"2,000",600,±10,"1,400"',
        "SELECTED AGE CATEGORIES,,,,",
        '\xa0\xa060 years and over,"2,500",900,±10,"1,600"',
    )
    assert totals(table, 1) == pytest.approx([3000, 4000]) and "60+" in read.said


def test_residents_times_prevalence(read):
    table = read(WEIGHTS, "Age,Population,Prevalence (%)", "25-64,1000,8", "65+,200,25")
    assert (table.array[:6].sum(), table.array[6:].sum()) == pytest.approx((80, 50))


@pytest.mark.parametrize(
    "lines",
    [
        ["Characteristic,Category,Percent", "Age,45-54,40", "Age,55-64,60", "Sex,Female,70", "Smoking,Yes,10"],
        ["Characteristic,%", "Age", "45-54,40", "55-64,60", "Sex", "Men,30", "Women,70", "Current smoker,10"],
        ["Age,Sex,Smoker,Share", "45-54,,,0.4", "55-64,,,0.6", ",Male,,0.3", ",Female,,0.7", ",,Yes,0.1"],
        ["Age,Sex,Smoker,N", "45-54,,,400", "55-64,,,600", ",Male,,300", ",Female,,700", ",,Yes,100", ",,No,900"],
    ],
)
def test_marginal_shares_are_multiplied(read, lines):
    table = read(WEIGHTS, *lines)
    expected = np.einsum("a,s,k->ask", [0, 0, 0, 0, 0.4, 0.6, 0, 0, 0], [0.3, 0.7], [0.9, 0.1])
    assert totals(table, 0, 1, 5) / table.array.sum() == pytest.approx(expected, abs=1e-9)
    cell = np.s_[4, 1, :, :, :, 0]
    assert table.array[cell] / table.array[cell].sum() == pytest.approx(USUAL[cell] / USUAL[cell].sum())


def test_shares_within_groups_as_the_2017_report_has_them(read):
    lines = ["Age,Sex,Race,Hypertension,Smoker,Percent", ",Male,,,,32", ",Female,,,,68"]
    lines += [",Male,White,,,60", ",Male,Black,,,40", ",Female,White,,,50", ",Female,Black,,,50"]
    lines += [",Male,,,Yes,9", ",Female,,,Yes,6", ",,White,Yes,,25", ",,Black,Yes,,35"]
    for sex, race, share in (
        ("Male", "White", 20),
        ("Male", "Black", 30),
        ("Female", "White", 40),
        ("Female", "Black", 55),
    ):
        lines += [f"35-44,{sex},{race},,,{share}", f"45-54,{sex},{race},,,{100 - share}"]
    shares = totals(read(WEIGHTS, *lines), 0, 1, 2, 3, 5)
    assert shares[3, 1, 1, 1, 0] == pytest.approx(0.55 * 0.5 * 0.68 * 0.35 * 0.94) and shares.sum() == pytest.approx(1)


def test_shares_that_add_up_to_too_much_are_refused(read):
    with pytest.raises(InputError, match="add up to 130%"):
        read(WEIGHTS, "Age,Sex,Percent", "45-54,,60", "55-64,,70", ",Male,50", ",Female,50")


def test_residents_in_age_groups_with_years_across(read):
    ours, bands = (
        TRENDS.value(RESIDENTS).by_key(),
        {"Under 20 years": np.s_[:20], "20 to 64 years": np.s_[20:65], "65+": np.s_[65:]},
    )
    lines = ["Sex,Age,2020,2021"]
    for sex, name in enumerate(("Male", "Female")):
        lines += [
            f"{name},{band},{ours['2020'][sex, at].sum() / 50},{ours['2021'][sex, at].sum() / 50}"
            for band, at in bands.items()
        ]
    assert read(RESIDENTS, *lines, study=TRENDS).array == pytest.approx(TRENDS.value(RESIDENTS).array / 50)


def test_every_table_s_template_is_read_back(tmp_path):
    seen = set()
    for study in (STUDY, TRENDS, *map(load, ("cvd-risk", "gonorrhea-burden", "gonorrhea-screening"))):
        for key, parameter in study.inputs.items():
            if parameter.axes and (kind := (parameter.axes, parameter.unit, parameter.row_axes)) not in seen:
                seen.add(kind)
                table = study.value(key)
                header, *rows = template_of(parameter, table)
                numbers = table.array.reshape(len(rows), rows[0].count(""), -1).sum(axis=-1).tolist()
                write_csv(
                    tmp_path / "t.csv", header, [row[: -len(own)] + own for row, own in zip(rows, numbers, strict=True)]
                )
                result = import_table(study, key, tmp_path / "t.csv")
                assert result.study.value(key).array == pytest.approx(table.array, abs=1e-12), key
                assert not result.left_alone, key


@pytest.mark.parametrize(
    ("key", "lines", "words"),
    [
        (INDEX, ["Year,Value", "2022,2.4", "2023,2.5"], "percent changes"),
        (LIFE, ["Age,Male,Female", *(f"{age},{age / 40},{age / 50}" for age in range(20, 90))], "another unit"),
        (LIFE, ["Age,Male,Female", *(f"{age},0.01,0.01" for age in (18, 25, 30, 35, 45, 55, 70))], "starts of bands"),
        (WEIGHTS, ["AGEGRP,TOT_POP", *(f"{code},100" for code in range(19))], "codes for age groups"),
        ("costs.death", ["Age,Cost (2024 $)", "0-64,1000"], "one price year"),
    ],
)
def test_a_real_doubt_is_refused(read, key, lines, words):
    with pytest.raises(InputError, match=words):
        read(key, *lines)


def test_a_price_year_in_a_heading(read):
    read("costs.death", "Age,Cost (2024 $)", '0+,"$1,000"')
    assert read.study.value("costs.death.price_year") == 2024


def test_a_cliff_that_was_typed_in_has_a_caution():
    cautions = STUDY.with_values({f"{INDEX}[2026]": 120}).quick_cautions
    assert any("falls by 79% from 2025 to 2026" in caution.text for caution in cautions)
