"""The words for missing values, totals, yes and no, smoking, sex, and race and ethnicity."""

import re
from functools import lru_cache

from sequela.parameters.text import folded, tidy

_MISSING = re.compile(
    r"[-.*†‡§ ]*|\.[a-z]|#?n/?a|nan|null|none|missing|\((x|na?|s|d)\)|ni|unk|nask|asku|navu?"
    r"|un(known|reliable|available)"
    r"|(data )?(suppressed|not (available|applicable|stated|reported|recorded|asked|done|measured|sure))|no data"
    r"|(patient )?(refused|declined)( to \w+)?|(don['’]?t|do not) know(/not sure)?|prefer not to \w+|unknown .*"
    r"|.*status unknown"
)
_PERCENTILE = r"(\d[\d.]* ?(st|nd|rd|th|%)? ?(percentile|pctl?|centile|quantile|%ile)|[pq] ?\d[\d.]*|(2|97)\.5 ?%)"
_SUMMARY = re.compile(
    r"((grand|sub) ?)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|variance|count"
    r"|s\.?[de]\.?|st(an)?d?(ard)?\.? ?(dev(iation)?|err(or)?)?\.?|[lu]c[il]|deterministic|base ?case|expected value"
    rf"|(probabilistic|psa|overall|sample) (mean|average)|(mean|average)( values?| of .*| \(.*)|{_PERCENTILE}"
    r"|(percentile|quantile) .*|(95 ?% ?)?(c[ir]i? ?)?(lower|upper)"
    r"( ?95 ?%?)?( (c[ilr]i?|limit|bound))*|95 ?% ?[lu]?c[il].*"
)
_EVERYONE = re.compile(
    r"(all|both|total|overall|everyone|any)(sexes|genders|races?|ethnicit(y|ies)|origins|ages?|groups|adults|persons"
    r"|people|population|years|combined|and|transmissioncategories)*"
)
_CODE_AND_LABEL = re.compile(r"\(?-?\d{1,2}\)? ?[-=.,:)] ?(?=[^\W\d])(.*)|(.*[^\W\d]) ?[(\[]-?\d{1,2}[)\]]")
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "t", "checked", "present", "positive"), "yes")
_YES_OR_NO |= dict.fromkeys(("no", "n", "false", "f", "unchecked", "absent", "negative"), "no")
_NOT_SMOKING = re.compile(
    r"(never|former|ex|past|previous|quit|non|not|doesnot|passive)(ly|a|current|currently|cigarette|tobacco|smoker?s?"
    r"|smoked|smoking|user|used|atall|exposure)*"
)
_SMOKING = re.compile(
    r"(current|currently|now|active|daily|everyday|somedays?|occasional|light|heavy|cigarette|tobacco|smoker?s?|smoking"
    r"|user)+"
)
_SEXES = dict.fromkeys(("male", "males", "m", "man", "men", "boys"), "male")
_SEXES |= dict.fromkeys(("female", "females", "f", "w", "woman", "women", "girls"), "female")
_NOT_HISPANIC = re.compile(r"no[nt](of)?(hispanic|latin[oax]*|hisp)(or|latin[oax]*|spanish|origin)*")
_NO_RACE = re.compile(r"nonwhite|(north|south)african")
_RACES = {
    "multiple": r"multi|morethanone|twoormore|mixed",
    "black": r"black|african|afro|^(nh)?(b|aa)$",
    "native_american": r"americanindian|alaskan?native|nativeamerican|^(nh)?aian(nh)?$",
    "asian": r"(?<!cauc)asian|^(nh)?api$|chinese|filipino|japanese|korean|vietnamese|^indian$",
    "pacific_islander": r"hawaiian|pacific|^nho?pi$",
    "white": r"white|caucasian|eastern|^(nh)?w$",
    "other": r"other",
}
RACES = (*_RACES, "hispanic")


def squeezed(text: str) -> str:
    """Only its letters and digits, so that "HDL-C (mg/dL)" and "hdl_c_mg_dl" are alike."""
    return re.sub(r"[\W_]", "", text.casefold().replace("²", "2").replace("µ", "u").replace("μ", "u"))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold().replace("²", "2").replace("%", " percent ").replace("μ", "u"))


@lru_cache(maxsize=4096)
def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(folded(text)) is not None


def is_summary(text: str) -> bool:
    """Whether a row with this label sums up the others, as Total, SD and 97.5th percentile do."""
    label = folded(text).rstrip(":")
    # P1 and Q4 are far more often a patient and a quarter.
    return _SUMMARY.fullmatch(label) is not None and not re.fullmatch(r"[pq] ?\d+|st", label)


def is_everyone(text: str) -> bool:
    """Such as "Both sexes" and "All races/ethnicities"."""
    return _EVERYONE.fullmatch(squeezed(text)) is not None


def _label(text: str) -> str:
    """Without the code that REDCap and Stata put beside it, as in "1, Yes"."""
    match = _CODE_AND_LABEL.fullmatch(tidy(text))
    return squeezed((match[1] or match[2]) if match else text)


def yes_or_no(text: str) -> str | None:
    return _YES_OR_NO.get(_label(text))


def smokes_now(text: str) -> str | None:
    label = _label(text)
    return "no" if _NOT_SMOKING.fullmatch(label) else "yes" if _SMOKING.fullmatch(label) else yes_or_no(text)


def sex_of(text: str) -> str | None:
    return _SEXES.get(_label(text))


def is_hispanic(text: str) -> bool | None:
    """None if it does not say."""
    label = _label(text)
    if _NOT_HISPANIC.search(label) or "nh" in words_of(text):
        return False
    return True if re.search("hisp|latin|mexican|puertoric|cuban", label) else None


def races_in(text: str) -> list[str]:
    """Those of `RACES` that it names. Hispanic comes first, since US tables count Hispanic people of any race."""
    label = _NO_RACE.sub("", _NOT_HISPANIC.sub("", _label(text)))
    if re.search("no[nt](black|african|afro)", label):
        return ["other"]
    found = [race for race, pattern in _RACES.items() if re.search(pattern, label)]
    if "asian" in found or "pacific_islander" in found:  # "Asian or Other Pacific Islander" is one group
        found = [race for race in found if race not in ("other", "pacific_islander" * ("asian" in found))]
    return ["hispanic", *(race for race in found if race != "other")] if is_hispanic(text) else found


def race_of(text: str) -> str | None:
    found = races_in(text)
    return None if not found else found[0] if len(found) == 1 or found[0] == "hispanic" else "multiple"
