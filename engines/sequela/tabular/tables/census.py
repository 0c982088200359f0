"""Puts the Census Bureau's coded estimates and indented survey tables into the words and shape of other files."""

from dataclasses import replace

from sequela.tabular.account import Account
from sequela.tabular.sheet import Row, Sheet, text_of
from sequela.tabular.vocabulary.words import sex_of

_RACES = ("White", "Black", "American Indian or Alaska Native", "Asian", "Pacific Islander", "Two or more races")
_CODES = {
    "SEX": {"0": "Both sexes", "1": "Male", "2": "Female"},
    "ORIGIN": {"0": "Total", "1": "Not Hispanic", "2": "Hispanic"},
    "RACE": {str(code): race for code, race in enumerate(_RACES, 1)},
}
_HEADINGS = {"ORIGIN": "Hispanic origin", "NAME": "State"}
_CODES_OF_PLACES = ("SUMLEV", "REGION", "DIVISION", "STATE")


def in_plain_words(sheet: Sheet, account: Account) -> Sheet:
    """Any other sheet is left as it is."""
    header = {text_of(content).upper(): column for column, content in next(iter(sheet.rows.values()), {}).items()}
    if {"SUMLEV", "NAME", "SEX", "AGE"} <= header.keys():
        return _estimates(sheet, header, account)
    return _community_survey(sheet, account) if "LABEL (GROUPING)" in header else sheet


def _estimates(sheet: Sheet, header: dict[str, int], account: Account) -> Sheet:
    """The SC-EST files. In those without a race 6, a person is counted under each of their races."""
    if "RACE" in header and all(text_of(row.get(header["RACE"])) != "6" for row in sheet.rows.values()):
        fault = "it has no race 6, so it may be the Census file that counts people once for each of their races"
        raise account.refusal(fault, "Use the file of six race groups, or write the races in words.")
    words = {column: _CODES.get(name, {}) | {name: _HEADINGS.get(name, name)} for name, column in header.items()}
    words = {column: words[column] for name, column in header.items() if name in (*_CODES, *_HEADINGS)}
    places = {name: header[name] for name in _CODES_OF_PLACES if name in header}

    def plain(row: Row) -> Row:
        kept = {column: content for column, content in row.items() if column not in places.values()}
        return kept | {at: words[at].get(text_of(row[at]).upper(), row[at]) for at in words if at in row}

    account.note(f"Its codes were read as the Census Bureau's, and NAME as the state, in place of {', '.join(places)}.")
    return replace(sheet, rows={number: own for number, row in sheet.rows.items() if (own := plain(row))})


def _community_survey(sheet: Sheet, account: Account) -> Sheet:
    """ "Male:" heads the ages below it and holds their total. Medians and ratios follow the counts."""
    rows: dict[int, Row] = {}
    for number, row in sheet.rows.items():
        column, first = next(iter(row.items()))
        label = text_of(first)
        if label == "SUMMARY INDICATORS":
            account.note_rows("Left out, as summary indicators", (each for each in sheet.rows if each >= number))
            break
        rows[number] = {column: label[:-1]} if label.endswith(":") and sex_of(label) else row
    return replace(sheet, rows=rows)
