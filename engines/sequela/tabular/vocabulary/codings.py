"""What the entries of a column of categories mean, going by its heading and by all that it holds."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from sequela.parameters.axes import Option, find_option
from sequela.parameters.text import read_number
from sequela.tabular.vocabulary import words
from sequela.tabular.vocabulary.spans import age_span

MISSING = "missing"
Counts = Mapping[str, int]
"""How often a column has each entry that is not blank."""
_REFUSED = dict.fromkeys((7, 8, 9, 77, 88, 99, 777, 888, 999, -1, -7, -8, -9, -99), MISSING)
_MOST_SMOKERS, _ENOUGH_TO_JUDGE = 0.6, 20
_NHANES_RACES = {1: "hispanic", 2: "hispanic", 3: "white", 4: "black", 5: "other", 6: "asian", 7: "other"}
_CODED_RACES = {
    "ridreth1": _NHANES_RACES,
    "ridreth3": _NHANES_RACES,
    "imprace": {1: "white", 2: "black", 3: "asian", 4: "native_american", 5: "hispanic", 6: "other"},
}
ASKED_ONLY_AFTER = {"smq040": "smq020", "bpq050a": "bpq020", "smokday2": "smoke100"}
"""NHANES and BRFSS skip each of these questions, which is then no, for anyone who answers 2 to the other."""
_CODED_SMOKING = {
    "smq040": {1: "yes", 2: "yes", 3: "no"},
    "smokday2": {1: "yes", 2: "yes", 3: "no"},
    "smoker3": {1: "yes", 2: "yes", 3: "no", 4: "no"},
}


class Guess(NamedTuple):
    meaning: Callable[[str], str | None]
    """An option's key or MISSING; None if it is unknown."""
    description: str


@dataclass(frozen=True)
class Coding:
    options: tuple[Option, ...]
    """A value is the position of one of them."""
    guess: Callable[[str, Counts], Guess]
    """From the column's heading and entries."""
    remedy: str
    presets: Mapping[str, tuple[str, Mapping[int, str]]] = field(default_factory=dict)
    """Usual numeric codes that the user can choose by name, each with its description."""


def code_of(text: str) -> int | None:
    typed = read_number(text)
    return int(typed.digits) if typed and not typed.is_percent and typed.digits == int(typed.digits) else None


def coded(codes: Mapping[int, str], in_words: Callable[[str], str | None], description: str) -> Guess:
    return Guess(lambda text: in_words(text) if (code := code_of(text)) is None else codes.get(code), description)


def codes_in(heading: str) -> dict[int, str]:
    """As in "Sex (1=male, 2=female)"."""
    return {int(code): label.strip() for code, label in re.findall(r"(\d+) ?= ?([^\d,;/)\]]+)", heading)}


def _flag(heading: str, counts: Counts, in_words: Callable[[str], str | None] = words.yes_or_no) -> Guess:
    codes = set(map(code_of, counts)).difference(_REFUSED)
    if 2 in codes and codes <= {1, 2}:
        return coded(_REFUSED | {1: "yes", 2: "no"}, in_words, "1 for yes and 2 for no, as in NHANES and BRFSS")
    return coded(_REFUSED | {1: "yes", 0: "no"}, in_words, "yes or no")


def _diabetes(heading: str, counts: Counts) -> Guess:
    def in_words(text: str) -> str | None:
        if re.fullmatch("(no|non|pre)diabet(es|ic)|borderline|normal", words.squeezed(text)):
            return "no"
        is_named = re.fullmatch(r"(type|t)(1|2|i|ii)(dm?|diabetes)?|diabet(es|ic)", words.squeezed(text))
        return "yes" if is_named else words.yes_or_no(text)

    if words.squeezed(heading) == "diq010":
        return coded(_REFUSED | {1: "yes", 2: "no", 3: "no"}, in_words, "1 for yes, 2 for no or 3 for borderline")
    return _flag(heading, counts, in_words)


def _event(heading: str, counts: Counts) -> Guess:
    """1 and 2 are not guessed at: in R, 2 is the event, and in a survey it is no."""
    outcomes = dict.fromkeys(("dead", "died", "death", "deceased", "assumeddeceased", "event", "failed"), "yes")
    outcomes |= dict.fromkeys(("alive", "living", "assumedalive", "censored", "noevent"), "no")
    is_reversed = words.squeezed(heading) in ("censored", "censor", "cnsr", "alive")
    flags = {"yes": "no", "no": "yes"} if is_reversed else {"yes": "yes", "no": "no"}
    return coded(
        {1: flags["yes"], 0: flags["no"]},
        lambda text: outcomes.get(words.squeezed(text), flags.get(words.yes_or_no(text) or "")),
        "yes or no, for having had no event" if is_reversed else "yes or no",
    )


def _smoking(heading: str, counts: Counts) -> Guess:
    if codes := _CODED_SMOKING.get(words.squeezed(heading)):
        return coded(_REFUSED | codes, words.smokes_now, "the survey's codes, with daily and some-day smokers as yes")
    guess, total = _flag(heading, counts, words.smokes_now), sum(counts.values())
    ones = sum(count for text, count in counts.items() if code_of(text) == 1)
    # If most would smoke, 1 is likelier to be no.
    if (total >= _ENOUGH_TO_JUDGE and ones > _MOST_SMOKERS * total) or words.squeezed(heading) == "rfsmok3":
        return coded({1: "yes", 0: "no"}, words.smokes_now, "yes or no")
    return guess


def _sex(heading: str, counts: Counts) -> Guess:
    name = words.squeezed(heading).removesuffix("yn").removeprefix("is")
    if name in ("riagendr", "sexvar", "sexa", "birthsex"):
        return coded(_REFUSED | {1: "male", 2: "female"}, words.sex_of, "1 for male and 2 for female")
    if name not in ("male", "female"):
        return Guess(words.sex_of, "male or female")
    sexes = {"yes": name, "no": "male" if name == "female" else "female"}

    def in_words(text: str) -> str | None:
        if words.squeezed(text) == "f":  # under "female", it could be false or female, which are opposites
            return "female" if name == "male" else None
        return sexes.get(words.yes_or_no(text) or "") or (words.sex_of(text) if len(text) > 1 else None)

    return coded({1: sexes["yes"], 0: sexes["no"]}, in_words, f"yes or no, for {name}")


def race_guess(heading: str, counts: Counts) -> Guess:
    codes = _CODED_RACES.get(words.squeezed(heading))
    return coded(codes or {}, words.race_of, "the survey's codes for race" if codes else "a race")


def _is_of_race(race: str, heading: str, counts: Counts) -> Guess:
    """From a yes-or-no column that is headed with the race, or from a column of races."""
    if race in words.races_in(heading) and not any(map(words.races_in, counts)):
        return _flag(heading, counts)
    any_race = race_guess(heading, counts)

    def meaning(text: str) -> str | None:
        found = words.races_in(text) or list(filter(None, [any_race.meaning(text)]))
        if not found:
            return "no" if race == "hispanic" and words.is_hispanic(text) is False else None
        return "yes" if race in found else "no"

    return Guess(meaning, any_race.description)


_NO_YES = (Option("no", "No"), Option("yes", "Yes"))
_FLAG_PRESETS = {
    "yes=1": ("1 is yes, 0 or 2 is no", _REFUSED | {1: "yes", 0: "no", 2: "no"}),
    "yes=2": ("2 is yes, 1 is no", _REFUSED | {2: "yes", 1: "no"}),
    "yes=0": ("0 is yes, 1 is no", _REFUSED | {0: "yes", 1: "no"}),
}
YES_OR_NO = Coding(_NO_YES, _flag, "Recode it as yes and no, or as 1 for yes and 0 for no.", _FLAG_PRESETS)
DIABETES = replace(YES_OR_NO, guess=_diabetes)
EVENT = Coding(
    _NO_YES, _event, "Recode it as 1 for the event and 0 for anyone else, including other deaths.", _FLAG_PRESETS
)
SMOKING = Coding(_NO_YES, _smoking, "Recode it as current, former and never.", _FLAG_PRESETS)
SEX = Coding(
    (Option("male", "Male"), Option("female", "Female")),
    _sex,
    "Recode it as male and female.",
    {
        "female=1": ("1 is female, 0 is male", {1: "female", 0: "male"}),
        "male=1": ("1 is male, 0 is female", {1: "male", 0: "female"}),
        "female=2": ("1 is male, 2 is female", {1: "male", 2: "female"}),
        "male=2": ("1 is female, 2 is male", {1: "female", 2: "male"}),
    },
)


def of_race(race: str) -> Coding:
    """1 for someone of this race, which is one of `words.RACES`."""
    name = race.replace("_", " ").title()
    options = (Option("no", f"Not {name}"), Option("yes", name))
    remedy = f'Write each race in words, or use a yes-or-no column headed "{name}".'
    return Coding(options, partial(_is_of_race, race), remedy)


def category_of(options: tuple[Option, ...], text: str) -> str | None:
    """The key of the option that a label means. Its own spelling comes first, and then any source's."""
    if (position := find_option(options, text)) is not None:
        return options[position].key
    keys = [option.key for option in options]
    meanings = ["all" if words.is_everyone(text) else str(age_span(text))]
    if sex := words.sex_of(text):
        meanings += [sex, "men" if sex == "male" else "women"]
    if "black" in keys and (race := words.race_of(text)):
        meanings.append(race)
    if keys == ["no", "yes"]:
        is_smoking = "smok" in options[1].label.lower()
        meanings.append((words.smokes_now if is_smoking else words.yes_or_no)(text) or "")
    plain = words.squeezed(text)
    spelled = [each.key for each in options if plain.isalpha() and plain in map(words.squeezed, (each.key, each.label))]
    return next((key for key in (*spelled, *meanings) if key in keys), None)


def one_of(options: tuple[Option, ...], stand_for: Mapping[str, str] | None = None) -> Coding:
    """For a model's own categories. `stand_for` gives the option's key for a race or an age band that it lacks."""

    def meaning(text: str) -> str | None:
        return category_of(options, text) or (stand_for or {}).get(words.race_of(text) or str(age_span(text)))

    guess = Guess(meaning, f"one of {', '.join(option.label for option in options)}")
    return Coding(options, lambda heading, counts: guess, f"Recode it as {guess.description}.")
