"""More tables as their sources publish them, and in a user's own model. Every number is made up."""

import math
from itertools import product

import pytest

from sequela import InputError
from sequela.models.gonorrhea.transmission.fitting.target_file import read_targets
from sequela.study.cautions.gathering import quick_cautions
from sequela.study.own.parts import Lookup
from sequela.tabular import Account
from tests.models.own.sketch import defined, node, study_of
from tests.tabular.test_tables import LIFE, WEIGHTS, read  # noqa: F401

# ruff: noqa: F811
BANDS = range(0, 100, 5)
RATES = {age: 0.0002 * 1.08**age for age in BANDS}


def wonder(per, share=1):
    rows = (f'\t"{age}-{age + 4} years"\t90\t9000\t{rate * per * share}' for age, rate in RATES.items())
    notes = ['"---"', '"Query Parameters:"', f'"Calculate Rates Per: {per:,}"', '"---"']
    return ['"Notes"\t"Five-Year Age Groups"\tDeaths\tPopulation\tCrude Rate', *rows, *notes]


@pytest.mark.parametrize("per", [1000, 100_000, 1_000_000])
def test_wonder_s_denominator_is_in_its_notes(read, per):
    assert read(LIFE, *wonder(per), sex="all").by_key()["60-64"] == pytest.approx(1 - math.exp(-RATES[60]))
    assert "typically" not in read.said


def test_deaths_from_one_cause_are_remarked_on(read):
    read(LIFE, *wonder(100_000, 0.03), sex="all", rest="keep")
    assert "for the same causes" in read.said
    assert any("every cause of death" in each.text for each in quick_cautions(read.study))
    read(LIFE, *wonder(100_000), sex="all", rest="keep")
    assert not any("every cause of death" in each.text for each in quick_cautions(read.study))


def test_an_indicator_says_that_it_is_a_rate(read):
    rows = (f"{name},{age}-{age + 4},{RATES[age]},{RATES[age]}" for name in ("nMx - death rate", "lx") for age in BANDS)
    table = read(LIFE, "Indicator,Age Group,Male,Female", *rows, indicator__rows="nMx - death rate")
    assert table.by_key()["80-84"] == pytest.approx(1 - math.exp(-RATES[80]))


@pytest.mark.parametrize(("unit", "expected"), [("probability", 1 - math.exp(-RATES[80])), ("rate", RATES[80])])
def test_a_life_table_for_one_s_own_model(read, unit, expected):
    table = Lookup("life", ("Age", "Death"), tuple(RATES.items()), unit)
    study = study_of(defined(node("end", "End"), tables=(table,)))
    abridged = (f"{age}-{age + 5},{1 - math.exp(-5 * rate)},900,9" for age, rate in RATES.items())
    for lines in (["Age (years),nqx,lx,ex", *abridged, "100 and over,1,9,2"], wonder(1000)):
        assert read("life", *lines, study=study).by_key()["80-84"] == pytest.approx(expected)
    assert read("life", "Age,Response rate", "80-84,0.5", study=study).by_key()["80-84"] == 0.5


def test_the_census_bureau_s_state_estimates(read):
    header = "SUMLEV,REGION,DIVISION,STATE,NAME,SEX,ORIGIN,RACE,AGE,ESTIMATESBASE2020,POPESTIMATE2021"
    rows = [
        f"040,{place},{sex},{origin},{race},{age},1,{(sex or 3) * (origin or 3) * race}"
        for place, sex, origin, race, age in product(
            ("2,3,39,Ohio", "4,8,49,Utah"), range(3), range(3), range(1, 7), range(45, 55)
        )
    ]
    answers = {"value": "POPESTIMATE2021", "state__rows": "Ohio"}
    women = read(WEIGHTS, header, *rows, **answers).array[4, 1].sum(axis=(1, 2, 3))
    # White, Black, Hispanic of any race, Asian, and American Indian.
    assert women == pytest.approx([20, 40, 20 * 2 * 21, 80, 60])
    with pytest.raises(InputError, match="once for each of their races"):
        read(WEIGHTS, header, *(row for row in rows if row.split(",")[7] != "6"), **answers)


def test_the_american_community_survey(read):
    ages = ("65 and 66 years", "67 to 69 years", "70 to 74 years")
    lines = ["Label (Grouping),Ohio!!Estimate,Ohio!!Margin of Error", 'Total:,"9,000",*****']
    for sex, count in (("Male", 1), ("Female", 2)):
        lines += [f'\xa0{sex}:,"{3 * count},000",±9', *(f'\xa0\xa0{age},"{count},000",±9' for age in ages)]
    lines += ["SUMMARY INDICATORS,,", "Median age (years),39.9,±0.1"]
    assert read(WEIGHTS, *lines).array[6].sum(axis=(1, 2, 3, 4)) == pytest.approx([3000, 6000])


@pytest.mark.parametrize("lines", [["Age,Number (thousands)"], ["Table 1 (numbers in thousands)", "Age,Number"]])
def test_counts_in_thousands(read, lines):
    assert read(WEIGHTS, *lines, "45-64,20", "65+,30").array.sum() == pytest.approx(50_000)


def atlas(tmp_path, *rows, **answers):
    lines = ["Indicator,Year,Age Group,Rate per 100000,Population", *(f"Gonorrhea,2019,{row}" for row in rows)]
    (tmp_path / "atlas.csv").write_text("\n".join(lines))
    return {each.age: each.value for each in read_targets(tmp_path / "atlas.csv", Account(answers))}


@pytest.mark.parametrize("ages", ["All age groups", "All", ""])
def test_atlasplus_s_rate_for_all_ages_is_not_the_model_s(tmp_path, ages):
    with pytest.raises(InputError, match="seem to be for all ages"):
        atlas(tmp_path, f"{ages},210,9")
    assert atlas(tmp_path, f"{ages},210,9", all_ages="15-39") == atlas(tmp_path, "15-39,210,9") == {"all": 210}
    assert atlas(tmp_path, f"{ages},210,9", "15-24,600,1") == {"15-24": 600}


def test_atlasplus_s_five_year_bands_are_pooled(tmp_path):
    young, older = ["0-14,5,900", "15-19,400,100", "20-24,800,300"], ["25-29,600,100", "30-34,300,100"]
    assert atlas(tmp_path, *young, *older, "35-39,150,200", "65+,9,50") == {"15-24": 700, "25-39": 300}
    assert atlas(tmp_path, *young, *older, "35-39,Data suppressed,200") == {"15-24": 700}
    with pytest.raises(InputError, match="do not make up ages 25-39"):
        atlas(tmp_path, *young, *older)
