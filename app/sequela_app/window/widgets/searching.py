"""Whether a text matches what was typed in a search, in those words or in others that the field uses for them."""

import re
from functools import cache, lru_cache

from sequela.parameters.resources import read_toml
from sequela.parameters.text import folded

LONGEST_ABBREVIATION = 4


def has_words(text: str, query: str) -> bool:
    """Whether every term of the query, or a synonym of it, is somewhere in the text."""
    searched = folded(text)
    return all(term.search(searched) for term in _terms(query))


@cache
def _synonyms() -> dict[str, list[str]]:
    """For each term, the patterns of what else it finds."""
    document = read_toml("synonyms.toml")
    known = {folded(term): [_whole(each) for each in line] for line in document["alike"] for term in line}
    for entry in document["wider"]:
        finds = [_all_of([_whole(word) for word in each.split()]) for each in entry["finds"]]
        known |= dict.fromkeys(map(folded, entry["terms"]), finds)
    return known


@lru_cache(maxsize=8)
def _terms(query: str) -> list[re.Pattern[str]]:
    """The longest run of words that has synonyms is one term."""
    words, terms, known = folded(query).split(), [], _synonyms()
    while words:
        size = next((size for size in range(len(words), 1, -1) if " ".join(words[:size]) in known), 1)
        typed, words = words[:size], words[size:]
        others = known.get(" ".join(typed), [])
        # "MI" must not find "minimum", nor "drug A price" every drug's. The last word may still be being typed.
        own = [_whole(word) if others or (len(word) == 1 and words) else re.escape(word) for word in typed]
        terms.append(re.compile("|".join([_all_of(own), *others])))
    return terms


def _whole(phrase: str) -> str:
    """From the start of a word. An abbreviation must also end there, unless it is a plural."""
    words = re.escape(folded(phrase))
    start = r"\b" * phrase[0].isalnum()
    return rf"{start}{words}s?\b" if len(phrase) <= LONGEST_ABBREVIATION and start else start + words


def _all_of(patterns: list[str]) -> str:
    return "^" + "".join(f"(?=.*{each})" for each in patterns)


def words_lacking(text: str, query: str) -> int:
    """Enter takes the first match, so one in the very words that were typed must come before one in their synonyms."""
    searched = folded(text)
    return sum(word not in searched for word in folded(query).split())
