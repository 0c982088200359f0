from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sequela.parameters.text import folded, number_text, read_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0.03", "0.03"),
        (" .5 ", "0.5"),
        ("1e-4", "0.0001"),
        ("$1,234", "1234"),
        ("$ 1,234,567.50", "1234567.5"),
        ("-$12", "-12"),
        ("$-12", "-12"),
        ("(0.05)", "-0.05"),
        ("($1,200)", "-1200"),
        ("\u22120.05", "-0.05"),
        ("1\u00a0234", "1234"),
        ("0,03", "0.03"),
        ("0,030", "0.03"),
        ("1.234,56", "1234.56"),
        ("3 %", "3"),
    ],
)
def test_numbers_are_read_as_people_type_them(text, number):
    assert read_number(text).digits == Decimal(number)


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1,23,4", "1.2.3", "--1", "(-1)", "$3%", "1_000", "5-14", "1 2", "%"]
)
def test_other_text_is_no_number(text):
    assert read_number(text) is None


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_written_number_reads_back_exactly(number):
    assert float(read_number(number_text(number)).digits) == number


def test_labels_match_however_they_are_cased_spaced_or_dashed():
    assert folded(" 55 – 64") == folded("55-64")
    assert folded("Native\u00a0American") == folded("native_american")
    assert folded("male") != folded("female")
