"""Which of a file's measures a table wants, and in what unit the file gives it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sequela.base.errors import in_a_command
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Parameter, Style
from sequela.parameters.table_kinds import Quantity, quantity_of
from sequela.tabular.account import UNIT, Account
from sequela.tabular.vocabulary.spans import Span
from sequela.tabular.vocabulary.units import people_per, units_named
from sequela.tabular.vocabulary.words import squeezed, words_of

VALUE = "value"
AS_IT_IS, PERCENT, RATE, OVER_THE_BAND, PROBABILITY = "as-is", "percent", "rate", "band", "probability"
_PER = {"per-1000": 1000, "per-10000": 10_000, "per-100000": 100_000, "per-1000000": 10**6}


_PROBABILITY = r"\b(n? ?q ?x|probability|probabilities|prob)\b"
_RATE = r"\b(n? ?m ?x|rates?|hazards?)\b"
_OVER_A_BAND = r"\b(n ?q ?x|x n)\b"
_OF_A_LIFE_TABLE = r"\b(n? ?[qm] ?x|probability of dying|death probability|crude rate)\b"
_WANTED = {
    Quantity.ANNUAL_PROBABILITY: (_PROBABILITY, r"\bcrude rate\b", _RATE),
    Quantity.HAZARD: (_RATE, _PROBABILITY),
    Quantity.COUNT: (
        r"^(?!.*percent).*\b(counts?|population|pop|popestimate|people|persons|residents|number|n|estimate|cases)\b",
        r"\b(weights?|shares?|percent|proportion|pct)\b",
    ),
    Quantity.INDEX: (r"^(annual( average| avg)?|avg|average)$", r"\b(index|cpi)\b"),
    Quantity.OTHER: (),
}
_SPREAD = r"\b(se|sd|std|error|moe|lower|upper|ci|lcl|ucl|code|fips|id)\b"
_NEVER = {
    Quantity.ANNUAL_PROBABILITY: r"\b(n? ?[ldtep] ?x|l|deaths|population|surviv\w*|expecta\w*|lives|person years)\b",
    Quantity.HAZARD: r"\b(deaths|population|cases|events)\b",
    Quantity.INDEX: r"\b(change|percent|inflation|growth|pc1|pch|pca|chg|half ?[12])\b",
    Quantity.COUNT: r"\b(rate|prevalence|incidence|deaths)\b",
}


def with_period(parameter: Parameter, headings: Iterable[str]) -> Parameter:
    """A probability in a user's own look-up table has no period, but one that comes from a life table is for a year."""
    is_own = parameter.unit.label == "probability" and parameter.axes[0].name == "index"
    if is_own and any(has_words(_OF_A_LIFE_TABLE, heading) for heading in headings):
        return replace(parameter, unit=replace(parameter.unit, label="probability a year"))
    return parameter


def has_words(pattern: str, text: str) -> bool:
    return re.search(pattern, " ".join(words_of(text))) is not None


def likeliest_measure(parameter: Parameter, measures: Sequence[str]) -> str:
    """Empty if there is a doubt."""
    quantity, own = quantity_of(parameter), (VALUE, parameter.label, parameter.key, parameter.unit.label)
    if exact := [each for each in measures if squeezed(each) in map(squeezed, own)]:
        return exact[0]
    possible = [each for each in measures if not has_words(_SPREAD, each)]
    never = _NEVER.get(quantity, "^$")
    for pattern in _WANTED[quantity]:
        found = [each for each in possible if has_words(pattern, each)]
        found = [each for each in found if quantity is not Quantity.INDEX or not has_words(never, each)]
        if found:
            return found[0] if len(found) == 1 else ""
    possible = [each for each in possible if not has_words(never, each)]
    return possible[0] if len(possible) == 1 else ""


@dataclass(frozen=True)
class Evidence:
    """What hints at a file's unit."""

    heading: str
    title: str
    """With the names of the file and the sheet."""
    numbers: Sequence[float]
    """Those that are not written as percentages."""
    has_wide_bands: bool
    ends_in_certainty: bool
    """Whether an open last band has a value of 1, as in a life table."""
    is_far_above_ours: bool
    is_often_out_of_range: bool
    is_like_the_mortality_database: bool


@dataclass(frozen=True)
class Conversion:
    quantity: Quantity
    unit: str
    description: str

    def applied(self, number: float, is_written_as_percent: bool, ages: Span | None) -> float:
        if self.unit == PERCENT:
            return number if is_written_as_percent else float(f"{number / 100:.15g}")
        if self.unit == OVER_THE_BAND and ages and ages.last not in (None, ages.first) and 0 <= number <= 1:
            number = 1 - math.pow(1 - number, 1 / ((ages.last or 0) - ages.first + 1))
        if self.quantity is Quantity.HAZARD and self.unit in (PROBABILITY, OVER_THE_BAND):
            return -math.log1p(-number) if number < 1 else math.inf
        rate = number / _PER.get(self.unit, 1)
        is_rate = self.unit in (RATE, *_PER) and self.quantity is Quantity.ANNUAL_PROBABILITY
        return -math.expm1(-rate) if is_rate and rate >= 0 else rate


def any_size(parameter: Parameter) -> Parameter:
    """For reading numbers that are yet to be converted."""
    if parameter.unit.style is not Style.FRACTION or quantity_of(parameter) is Quantity.COUNT:
        return parameter
    return replace(parameter, unit=replace(parameter.unit, minimum=-1e9, maximum=1e9))


def conversion_for(parameter: Parameter, evidence: Evidence, account: Account) -> Conversion:
    quantity, units = quantity_of(parameter), {AS_IT_IS: parameter.unit.label.capitalize()}
    if any_size(parameter) is parameter:
        return Conversion(quantity, AS_IT_IS, parameter.unit.label)
    rates = ", converted by 1 − exp(−rate)" * (quantity is Quantity.ANNUAL_PROBABILITY)
    units[PERCENT] = "Percentages"
    units |= {key: f"Rates per {people:,}{rates}" for key, people in _PER.items()}
    if quantity is Quantity.ANNUAL_PROBABILITY:
        units[RATE] = f"Rates per person-year{rates}"
        units[OVER_THE_BAND] = "Probabilities over each whole band, converted to one year"
    elif quantity is Quantity.HAZARD:
        units[PROBABILITY] = "Probabilities a year, converted by −ln(1 − p)"
        units[OVER_THE_BAND] = "Probabilities over each whole band, converted to a rate a year"
    suggestion, doubt = _suggestion(quantity, evidence)
    if suggestion == AS_IT_IS and evidence.is_often_out_of_range:
        suggestion, doubt = (
            "",
            f"many of its values are over {parameter.unit.maximum:g}, so they may be in another unit",
        )
    unit = account.ask(VALUE + UNIT, "Values: unit", (Option(*each) for each in units.items()), suggestion)
    if not unit:
        raise account.refusal(doubt, f"Choose the unit{in_a_command('--unit value=' + ' or '.join(units))}.")
    description = units[unit][0].lower() + units[unit][1:]
    if unit != AS_IT_IS:
        account.note(f"The values were read as {description}.")
    return Conversion(quantity, unit, description)


def _suggestion(quantity: Quantity, evidence: Evidence) -> tuple[str, str]:
    """A unit, or else why there is a doubt."""
    heading, numbers = evidence.heading, evidence.numbers
    is_annual, says_probability = quantity is Quantity.ANNUAL_PROBABILITY, has_words(_PROBABILITY, heading)
    is_large = 2 * sum(number > 1 for number in numbers) > len(numbers)
    people = people_per(heading) or (people_per(evidence.title) if not says_probability else None)
    # WONDER says only in its footnotes that a crude rate is per 100,000.
    if people := people or (100_000 if has_words("crude rate", heading) and is_large else None):
        unit = next((key for key, each in _PER.items() if each == people), PERCENT if people == 100 else "")
        return unit, f"its values are per {people:,} people"
    if "%" in units_named(heading) and numbers:
        return (PERCENT, "") if max(numbers) > 1 else ("", "its heading says percent, but no value is over 1")
    is_over_bands = evidence.has_wide_bands and (
        has_words(_OVER_A_BAND, heading) or (says_probability and evidence.ends_in_certainty)
    )
    if quantity is Quantity.HAZARD and says_probability:
        return OVER_THE_BAND if is_over_bands else PROBABILITY, ""
    if not is_annual:
        return AS_IT_IS, ""
    titled_rate = has_words(r"\b(n?mx|(death|mortality|incidence|hazard) rates?)\b", evidence.title)
    if not says_probability and (
        has_words(_RATE, heading) or (titled_rate and not has_words(_PROBABILITY, evidence.title))
    ):
        return ("", "its values are rates, but it does not say per how many people") if is_large else (RATE, "")
    if is_over_bands:
        return OVER_THE_BAND, ""
    if evidence.has_wide_bands and evidence.is_far_above_ours:
        return "", "its values are several times the study's, so they may be for each whole band and not for one year"
    if evidence.is_like_the_mortality_database and not says_probability and not has_words(_PROBABILITY, evidence.title):
        return (
            "",
            "it is laid out like a table of death rates, and does not say whether it holds rates or probabilities",
        )
    return AS_IT_IS, ""
