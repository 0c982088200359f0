"""Numbers and labels as people type them. The command line, the window and workbooks all read them here."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_INVISIBLE = str.maketrans(dict.fromkeys("\u200b\u200e\u200f\ufeff"))
_PLAIN = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_GROUPED_WITH_POINT = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(\d*|[1-9]\d{0,2}([. ]\d{3})+),\d+(e[+-]?\d{1,3})?", re.ASCII)
_ONE_COMMA_THREE_DIGITS = re.compile(r"[1-9]\d{0,2},\d{3}", re.ASCII)
_MARKED = re.compile(r"(?P<before>[+-]?) ?(?P<dollar>\$?) ?(?P<after>[+-]?)(?P<digits>.*?) ?(?P<mark>[%$]?)")


def tidy(text: str) -> str:
    """Ordinary dashes and single spaces in place of their typographic twins."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).translate(_DASHES).split())


@lru_cache(maxsize=4096)
def folded(label: str) -> str:
    """The form in which two spellings of one label are equal."""
    return re.sub(r" ?([-+,]) ?", r"\1", tidy(label.replace("_", " "))).casefold()


@dataclass(frozen=True)
class TypedNumber:
    digits: Decimal
    is_percent: bool
    is_money: bool
    comma_may_be_decimal: bool
    """True for text like 1,234, which was read as thousands but is 1.234 in much of the world."""


def read_number(text: str) -> TypedNumber | None:
    """Read 3%, $1,234, (0.05), 0,03 or 1e-4; None if the text is no number."""
    text = tidy(text).lower()
    if text in ("$-", "$ -"):  # zero, in Excel's Accounting format
        text = "$0"
    text = re.sub(r"^\$ ?\(", "($", text)
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _MARKED.fullmatch(text[1:-1].strip() if bracketed else text)
    if parts is None:
        return None
    sign, digits = parts["before"] + parts["after"] + "-" * bracketed, parts["digits"]
    if len(sign) > 1 or (parts["dollar"] and parts["mark"]):
        return None
    if _PLAIN.fullmatch(digits) or _GROUPED_WITH_POINT.fullmatch(digits):
        plain = re.sub("[, ]", "", digits)
    elif _DECIMAL_COMMA.fullmatch(digits):
        plain = re.sub("[. ]", "", digits).replace(",", ".")
    else:
        return None
    return TypedNumber(
        Decimal(sign + plain),
        is_percent=parts["mark"] == "%",
        is_money="$" in (parts["dollar"], parts["mark"]),
        comma_may_be_decimal=bool(_ONE_COMMA_THREE_DIGITS.fullmatch(digits)),
    )


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number)).removesuffix(".0")


def without_exponent(written: str) -> str:
    """0.00005 for 5e-05, and 2500000 for 2.5e+06. A number that would run to a dozen zeros keeps its exponent."""
    return f"{Decimal(written):f}" if "e" in written and abs(Decimal(written).adjusted()) < 12 else written
