import numpy as np
import pytest

from sequela import InputError, analyses
from tests.analysis.toy import toy_study


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "draws.csv").write_text(text, encoding)
    return analyses.read_draws(tmp_path / "draws.csv")


def test_our_draws_come_back_exactly(tmp_path):
    draws = analyses.sample(toy_study().with_strategy("=Odd, «name»_2", {"treated": True}), draws=20)
    analyses.write_draws(draws, tmp_path / "draws.csv")
    back = analyses.read_draws(tmp_path / "draws.csv")
    assert back.frame().equals(draws.frame()) and not back.notes


def test_columns_are_paired_by_name_however_the_file_was_saved(tmp_path):
    text = "My results\n\nRun;Effect_B;COST_a;cost_B;effect_A;param_p\n1;2,5;10;30;1,5;0,1\n2;3,5;20;40;0,5;0,2\n"
    draws = read(tmp_path, text, "utf-16")
    assert draws.strategies == ("a", "B")
    assert np.array_equal(draws.effects, [[1.5, 2.5], [0.5, 3.5]])
    assert "not read: Run" in draws.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cost_A,cost_B,effect_A\n1,2,3\n", 'no "effect_B"'),
        ("cost_A,effect_A\n1,2\n3,4\n", "only one strategy"),
        ("x,y\n1,2\n", "no draws"),
        ("cost_A,cost_a,effect_A\n1,2,3\n", "two columns"),
        ("cost_A,cost_B,effect_A,effect_B\n1,2,3,4\n1,NA,3,4\n", r"row 3, cell B3 \(cost_B\): its value is missing"),
        ("cost_A,cost_B,effect_A,effect_B\n1,2,3,4\n1,2,inf,4\n", "not a number"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)
