"""The probability trees, drawn with their current probabilities."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from sequela.models.gonorrhea.burden.numbers import Amount, Numbers
from sequela.models.gonorrhea.burden.population import urethral_and_symptomatic
from sequela.parameters.values import Values
from sequela.results.figures import Arrow, Diagram, Figure, Node

_OF_PID = {"pain": "Pain", "ectopic": "Ectopic", "infertility": "Infertility"}
_OF_URETHRAL = {"epididymitis": "Epididymitis", "dgi": "DGI"}
_RANGES = "Each probability is given the step before it. A range spans the age and race groups."


@dataclass(frozen=True)
class _Branch:
    label: str
    probability: Amount
    branches: Sequence["_Branch"] = ()


def figures(values: Values, page: str) -> list[Figure]:
    numbers = Numbers(values)
    if page == "Women":
        return [_women(numbers)]
    if page == "Men":
        return [_men(numbers, "msw"), _men(numbers, "msm")]
    return [_after_pid(numbers), _after_urethral(numbers)] if page == "Sequelae" else []


def _women(numbers: Numbers) -> Diagram:
    with_symptoms, without = (
        _either("PID", numbers[f"women.pid_{kind}_symptoms"], "No PID") for kind in ("with", "without")
    )
    branches = _either("Symptoms", numbers["women.symptomatic"], "No symptoms", with_symptoms, without)
    return _diagram("Infection in women", f"PID is pelvic inflammatory disease. {_RANGES}", "Infection", branches)


def _men(numbers: Numbers, group: str) -> Diagram:
    urethral, symptomatic = urethral_and_symptomatic(numbers, group)
    found = _either("Treated", numbers[f"{group}.treated"], "Untreated")
    branches = _either("Symptoms", symptomatic, "No symptoms", [_Branch("Treated", 1.0)], found)
    if group == "msm":
        branches = _either("Urethral", urethral, "Other sites", branches)
    caption = f"Only an untreated urethral infection has sequelae. {_RANGES}"
    return _diagram(f"Infection in {group.upper()}", caption, "Infection", branches)


def _after_pid(numbers: Numbers) -> Diagram:
    caption = "Chronic pelvic pain, ectopic pregnancy and tubal infertility are independent, given PID."
    return _diagram("After PID", caption, "PID", _combinations(numbers, _OF_PID))


def _after_urethral(numbers: Numbers) -> Diagram:
    caption = "Epididymitis and disseminated gonococcal infection (DGI) are independent."
    return _diagram("After an untreated urethral infection", caption, "Untreated", _combinations(numbers, _OF_URETHRAL))


def _either(
    yes: str, probability: Amount, no: str, after_yes: Sequence[_Branch] = (), after_no: Sequence[_Branch] = ()
) -> list[_Branch]:
    return [_Branch(yes, probability, after_yes), _Branch(no, 1 - probability, after_no)]


def _combinations(numbers: Numbers, sequelae: dict[str, str]) -> list[_Branch]:
    """A fork for each sequela in turn."""
    branches: list[_Branch] = []
    for key, name in reversed(sequelae.items()):
        absent = f"No {name if name.isupper() else name.lower()}"
        branches = _either(name, numbers[f"{key}.probability"], absent, branches, branches)
    return branches


def _diagram(title: str, caption: str, root: str, branches: Sequence[_Branch]) -> Diagram:
    nodes: list[Node] = []
    arrows: list[Arrow] = []
    leaf_rows = count()

    def place(branch: _Branch, key: str, column: int) -> float:
        """Each leaf takes the next row, and a fork sits level with the middle of its branches."""
        rows = []
        for number, child in enumerate(branch.branches):
            rows.append(place(child, f"{key}.{number}", column + 1))
            arrows.append(Arrow(key, f"{key}.{number}", ""))
        row = (rows[0] + rows[-1]) / 2 if rows else next(leaf_rows)
        note = _text(branch.probability) if column else ""
        nodes.append(Node(key, branch.label, column, row, "event" if rows else "state", note))
        return row

    place(_Branch(root, 1.0, branches), "root", 0)
    return Diagram(title, caption, tuple(nodes), tuple(arrows))


def _text(probability: Amount) -> str:
    low, high = (f"{each:.4g}" for each in (np.min(probability), np.max(probability)))
    return low if low == high else f"{low}–{high}"
