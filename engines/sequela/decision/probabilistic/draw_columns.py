"""Which columns of a table of draws hold each strategy's costs and effects, as other tools head them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sequela.base.errors import Problems, in_a_command
from sequela.decision.probabilistic.draws import COST_PREFIX, EFFECT_PREFIX, INPUT_PREFIX
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.tabular import Account, Records
from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE
from sequela.tabular.vocabulary.words import squeezed

COST, EFFECT = "cost", "effect"
FORM = f"Give each strategy the columns {COST_PREFIX}NAME and {EFFECT_PREFIX}NAME, with a row for each draw."
INDEX = "draw, iteration, iter, sample, simulation, sim, run, index, replicate, replication, trial, psa, no, id, x"
_UNNAMED, _PREFIXES = "Intervention", (COST_PREFIX, EFFECT_PREFIX, INPUT_PREFIX)
# The measures of effect are in order of preference.
_MEASURES = {
    COST: "costs?",
    EFFECT: "effect(?:s|iveness)?|eff",
    "QALYs": "qal[ye]s?",
    "DALYs averted": "dalys?[ _.]averted",
    "DALYs": "dalys?",
    "utility": "utility|utilities|benefits?|outcomes?",
    "life years": "life[ _.-]?years|lyg?s?|le",
}
_GAP = r"[\s_.:,/-]"
_INCREMENT = r"incremental|increments?|incr?|delta|diff(?:erences?)?|change(?: in)?|additional|Δ|∆|gained"
_MEASURE = "|".join(f"(?P<m{number}>{pattern})" for number, pattern in enumerate(_MEASURES.values()))
_QUANTITY = (
    rf"(?:(?:total|tot|discounted|disc|expected|mean|lifetime|(?P<raw>undiscounted)|(?P<inc>{_INCREMENT})){_GAP}*)*"
    rf"(?:{_MEASURE})(?: ?\((?:\W|usd|us\$|qalys?|years|discounted)\))?"
)
_OWN = re.compile(r"(cost|effect|param)[_ ]\s*(\S.*)", re.IGNORECASE | re.DOTALL)
_BOUNDARY = r"(?-i:(?<=[a-z])(?=[A-Z\d]))"
_PATTERNS = tuple(
    re.compile(pattern, re.IGNORECASE | re.DOTALL)
    for pattern in (
        rf"\.?{_QUANTITY}(?P<name>)",
        rf"{_QUANTITY}{_GAP}*[(\[](?P<name>.*)[)\]]",
        rf"{_QUANTITY}(?:{_GAP}+(?:(?:of|for|with) )?|{_BOUNDARY})(?P<name>\S.*)",
        rf"(?P<name>.*?\S)(?:{_GAP}+|{_BOUNDARY}|(?<=\d)| ?\(){_QUANTITY}\)?",
    )
)
_LETTER = re.compile(r"([ce])(?:[._]|(?=\d))(.+)", re.DOTALL)
_DISCOUNTED = re.compile(r"(?<![a-z])disc(ounted)?(?![a-z])", re.IGNORECASE)
_TRAILING_UNIT = re.compile(r" ?\(([$£€]|usd|us\$|qalys?)\)$", re.IGNORECASE)


class Role(NamedTuple):
    measure: str
    """One of `_MEASURES`, or "param"."""
    name: str
    """The strategy's or the input's; empty if the heading has none."""
    is_increment: bool = False
    style: int = 0
    """0 for Sequela's own headings, 1 for others in words, and 2 for a single letter."""


@dataclass(frozen=True)
class Columns:
    """Positions in the header."""

    costs: dict[str, int]
    effects: dict[str, int]
    """Both by strategy."""
    inputs: dict[str, int] = field(default_factory=dict)
    are_increments: bool = False


def role_of(heading: str) -> Role | None:
    role = None
    if match := _OWN.fullmatch(heading):
        if match[1].lower() == "param":
            return Role("param", match[2])
        role = Role(match[1].lower(), _TRAILING_UNIT.sub("", match[2]))
    elif match := next(filter(None, (pattern.fullmatch(heading) for pattern in _PATTERNS)), None):
        measure = next(each for number, each in enumerate(_MEASURES) if match[f"m{number}"])
        role = None if match["raw"] else Role(measure, match["name"], bool(match["inc"]), 1)
    elif match := _LETTER.fullmatch(heading):
        role = Role(COST if match[1] == "c" else EFFECT, match[2], style=2)
    if role and re.fullmatch(_INCREMENT, role.name, re.IGNORECASE):
        return role._replace(name="", is_increment=True)
    if role and (role.style or not heading.lower().startswith((COST_PREFIX, EFFECT_PREFIX))):
        name = _TRAILING_UNIT.sub("", role.name).lstrip("-–: ")
        return role._replace(name=re.sub(r"^\((.*)\)$|^(?:of|for|with) (.*)", lambda each: each[1] or each[2], name))
    return role


def roles_in(header: Sequence[str]) -> dict[int, Role]:
    """By position. Where a total is given both discounted and not, only the discounted one has a role."""
    roles, discounted = {}, {}
    for position, heading in enumerate(header):
        role = role_of(heading)
        if role is None or (not heading.startswith(_PREFIXES) and "undiscounted" in heading.lower()):
            continue
        role = role._replace(name="") if role.measure != "param" and _DISCOUNTED.fullmatch(role.name) else role
        roles[position] = role
        # In a strategy's name, the word is about a price.
        if _DISCOUNTED.search(heading) and not _DISCOUNTED.search(role.name):
            discounted[position] = role.measure, folded(role.name), role.is_increment
    return {
        position: role
        for position, role in roles.items()
        if position in discounted or (role.measure, folded(role.name), role.is_increment) not in discounted.values()
    }


def preference(measure: str) -> int:
    return list(_MEASURES).index(measure)


def likeness(headings: Sequence[str]) -> int:
    """Among a workbook's many labels, some begin with "Cost" or "Effect" by chance, so there must be a pair."""
    roles = [role for role in map(role_of, headings) if role and role.measure != "param"]
    costs, effects = ({folded(each.name) for each in roles if (each.measure == COST) == is_cost} for is_cost in (1, 0))
    return len(roles) if costs & effects else 0


def with_markers(records: Records) -> Records:
    """Amua puts an empty column, headed "Cost" or "Parameters", before the columns that are of that kind."""
    header, marker = list(records.header), ""
    first = replace(records, row_numbers=records.row_numbers[:20])
    is_empty = [not any(first.texts(position)) for position in range(len(header))]
    roles = [role_of(heading) for heading, empty in zip(header, is_empty, strict=True) if empty]
    if Role(COST, "", style=1) not in roles and len(set(header)) == len(header):
        return records
    for position, heading in enumerate(records.header):
        if is_empty[position]:
            marker = INPUT_PREFIX if folded(heading) == "parameters" else f"{heading} "
        header[position] = "" if is_empty[position] else marker + heading
    return replace(records, header=tuple(header))


def find_wide(header: Sequence[str], account: Account) -> Columns:
    """The user may name any strategy's columns, as cost_NAME and effect_NAME, or leave a strategy out."""
    roles = roles_in(header)
    _check_repeats(header, roles, account)
    costs, effects, are_increments = _suggested(roles)
    names = {key: roles[position].name or _UNNAMED for key, position in (effects | costs).items()}
    names = {key: names[key] for key in (*costs, *effects)}
    given = [match[2] for key in account.answers if (match := _OWN.fullmatch(key))]
    names |= {folded(name): name for name in given if folded(name) not in names}
    if len(names) < 2 - are_increments or all(re.fullmatch(r"strategy \d+", key) for key in names):
        # So that the window has something to choose columns for.
        count = max(2, len(names) + 1) if len(names) != 1 or given else 1
        names |= {f"strategy {number}": f"Strategy {number}" for number in range(1, count + 1)}
    options = [*(Option(each, each) for each in header if each), NOT_IN_FILE]
    found, problems = Columns({}, {}, are_increments=are_increments), Problems()
    for key, name in names.items():
        chosen = {
            kind: account.ask(
                f"{kind}_{name}", f"{name}: {kind}", options, header[own[key]] if key in own else NO_COLUMN
            )
            for kind, own in ((COST, costs), (EFFECT, effects))
        }
        if NO_COLUMN not in chosen.values():
            found.costs[name], found.effects[name] = (header.index(heading) for heading in chosen.values())
        elif not any(account.is_answered(f"{kind}_{name}") for kind in chosen if chosen[kind] == NO_COLUMN):
            for kind, other in ((COST, EFFECT), (EFFECT, COST)):
                command = in_a_command(f'--column "{other}_{name}=HEADING", or "{kind}_{name}=none"')
                fault = f'it has "{chosen[kind]}" but no "{other}_{name}"'
                refusal = account.refusal(fault, f"Choose that column, or leave the strategy out{command}.")
                problems += refusal.problems * (chosen[kind] != NO_COLUMN)
    problems.raise_any()
    if len(found.costs) + are_increments < 2:
        fault = "only one strategy" if found.costs else f"no draws: its columns are {', '.join(header[:8])}"
        command = in_a_command("--column cost_NAME=HEADING --column effect_NAME=HEADING, or --effects FILE")
        raise account.refusal(f"it has {fault}", f"Choose the costs and effects of at least two strategies{command}.")
    found.inputs.update({role.name: position for position, role in roles.items() if role.measure == "param"})
    return found


def is_index(heading: str) -> bool:
    name = re.sub("(number|num|no|id)$", "", squeezed(heading).removeprefix("psa"))
    return name in ("", "unnamed0", *INDEX.split(", "))


def _check_repeats(header: Sequence[str], roles: dict[int, Role], account: Account) -> None:
    seen: dict[Role, int] = {}
    for position, role in roles.items():
        # In R, inputs such as pA and pa are distinct.
        same = role if role.measure == "param" else role._replace(name=folded(header[position]))
        if seen.setdefault(same, position) != position:
            raise account.refusal(f'two columns are headed "{header[position]}"', "Give each column its own heading.")


def _suggested(roles: dict[int, Role]) -> tuple[dict[str, int], dict[str, int], bool]:
    """The costs and the effects, by the strategy's folded name, and whether they are increments."""

    def of(measure: str, are_increments: bool, styles: tuple[int, ...]) -> dict[str, int]:
        return {
            folded(role.name or _UNNAMED): position
            for position, role in roles.items()
            if role.measure == measure and role.style in styles
            if role.is_increment == are_increments or (measure == "DALYs averted" and not role.name)
            if role.name or are_increments
        }

    for are_increments in (False, True):
        for styles in ((0,), (0, 1), (2,)):
            for measure in list(_MEASURES)[1:]:
                costs, effects = of(COST, are_increments, styles), of(measure, are_increments, styles)
                pairs = costs.keys() & effects.keys()
                if len(pairs) >= 2 - are_increments:
                    # Beside other tools' headings, a lone "Cost of the drug" is an input and no strategy.
                    if styles == (2,) or (styles != (0,) and pairs == effects.keys()):
                        costs, effects = ({key: own[key] for key in own if key in pairs} for own in (costs, effects))
                    return costs, effects, are_increments
    return of(COST, False, (0,)), of(EFFECT, False, (0,)), False
