"""A model in pounds and DALYs, through every analysis and document."""

import json
import re
import zipfile

import openpyxl
import pytest

import sequela
from sequela import InputError, analyses
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.own.parts import Number, OutcomeRule
from tests.models.own.sketch import defined, move, node, rewards, study_of

WRONG_WORDS = re.compile(r"\$|QALY|[Dd]ollar|DALYs? (gained|lost)")
SPREAD = Uncertainty("gamma", relative_error=0.1)


def in_pounds_and_dalys():
    """Nets avert DALYs for less than they are worth, sprays for more, and doing less saves money at their expense."""
    well = node(
        "state", "Well", 1, *rewards("year", Cost="price", DALYs="weight * rr"), move("Dead", "p * rr"), move("Well")
    )
    definition = defined(
        node("markov", "Malaria", "", well, node("state", "Dead", "", *rewards("year", DALYs=1), is_dead=True)),
        outcomes=(OutcomeRule("Cost", "cost"), OutcomeRule("DALYs", "effect", minimized=True)),
        numbers=(
            Number("price", 10, "cost", uncertainty=SPREAD),
            Number("p", 0.02, "probability", uncertainty=SPREAD),
            Number("rr", 1, "ratio", uncertainty=SPREAD),
            Number("weight", 0.05, "disutility"),
        ),
        currency="pounds",
        currency_symbol="£",
    )
    strategies = {
        "Usual": {},
        "Nets": {"rr": 0.6, "price": 40},
        "Sprays": {"rr": 0.5, "price": 400},
        "Less": {"rr": 1.2, "price": 0},
    }
    return study_of(definition, strategies, willingness_to_pay=1000)


STUDY = in_pounds_and_dalys()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    STUDY.save(path := tmp_path_factory.mktemp("malaria") / "malaria.sequela")
    return path


def test_the_strategy_that_averts_dalys_cheaply_wins(command, path):
    document = json.loads(command("run", path, "--json")[1])
    usual, nets = (each["outcomes"] for each in document["strategies"][:2])
    assert document["best"] == ["Nets"]
    assert 0 < nets["DALYs"] < usual["DALYs"]
    icer = (nets["Cost"] - usual["Cost"]) / (usual["DALYs"] - nets["DALYs"])
    assert document["strategies"][1]["against_comparator"]["icer"] == pytest.approx(icer)
    output = " ".join(command("run", path)[1].split())
    assert f" {nets['DALYs']:.4f} " in output
    assert "At £1,000 per DALY averted, Nets is the best choice. Against Usual it averts" in output
    assert "per DALY added" in output
    assert analyses.run(STUDY, "psa", draws=100).fields["best"] == ["Nets"]


@pytest.mark.parametrize(
    "words",
    [
        "run",
        "list",
        "tornado --measure icer",
        "one-way --input price@Nets",
        "two-way --x-input price@Nets --y-input p --points 3",
        "threshold --input price@Nets",
        "prices",
        "psa --draws 50",
        "voi --draws 300",
        "budget",
        "compare",
    ],
)
def test_no_command_or_workbook_speaks_of_dollars_or_qalys(words, command, path):
    name, *options = words.split()
    if name == "compare":
        options = [path.with_name("other.sequela")]
        STUDY.with_values({"price@Nets": "£55"}).save(options[0])
    workbook = path.with_name(f"{name}.xlsx")
    code, output, errors = command(name, path, *options, *["--details", "-o", workbook] * (name != "list"))
    assert code == 0, errors
    assert not [line for line in output.splitlines() if WRONG_WORDS.search(line)]
    for sheet in openpyxl.load_workbook(workbook) if name != "list" else ():
        cells = [
            cell for row in sheet.iter_rows() for cell in row if cell.value is not None and sheet.title != "Record"
        ]
        texts = {text for cell in cells for text in (cell.number_format, cell.value if cell.data_type == "s" else "")}
        assert (sheet.title, [text for text in texts if WRONG_WORDS.search(text)]) == (sheet.title, [])
    if name != "list":
        assert not re.search(r'QALY|[Dd]ollar|formatCode="\$', parts_of(workbook, "xl/charts/"))


def parts_of(path, folder):
    with zipfile.ZipFile(path) as archive:
        return " ".join(
            archive.read(name).decode()
            for name in archive.namelist()
            if name.startswith(folder) and name.endswith(".xml")
        )


def test_the_report_has_its_terms_diagram_and_checks(path):
    analyses.write_report(STUDY.with_analysis("psa", {"draws": 50}), report := path.with_suffix(".docx"))
    text = parts_of(report, "word/document")
    assert not re.findall(r".{0,40}(?:\$|QALY|[Dd]ollar).{0,40}", text)
    assert all(words in text for words in ("DALYs averted", "Markov model: Malaria", "With costs of 0, the total is 0"))


def test_an_amount_in_another_currency_is_refused():
    with pytest.raises(InputError, match="in dollars, but this input is not"):
        STUDY.with_values({"price": "$5"})
    assert sequela.load("own-tree").with_values({"c_caffeine": "C$2"}).value("c_caffeine") == 2
