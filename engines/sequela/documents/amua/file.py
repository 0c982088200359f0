"""The XML of an Amua file."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, read_bytes

_LIMIT_BYTES = 50 * 2**20


class DamagedError(Exception):
    """It holds what is wrong."""


class _WithoutEntities(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        # Amua writes none, and one can define entities that swell without limit.
        raise DamagedError("it declares a document type")


def read_root(path: FilePath) -> Element:
    content = read_bytes(path, _LIMIT_BYTES)
    try:
        root = ElementTree.fromstring(content.lstrip(), ElementTree.XMLParser(target=_WithoutEntities()))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        if b"<Model" in content:
            raise DamagedError(f"it is cut short or garbled ({error})") from None
        root = Element("")
    if root.tag != "Model":
        raise InputError(Problem(str(path), "it is not an Amua model", "Choose a file that Amua saved."))
    return root


def text(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def texts(element: Element, tag: str) -> list[str]:
    return [(each.text or "").strip() for each in element.findall(tag)]


def flag(element: Element, tag: str) -> bool:
    return text(element, tag) == "true"


def number_in(given: str, what: str) -> float:
    try:
        found = float(given)
    except ValueError:
        found = math.nan
    if not math.isfinite(found):
        raise DamagedError(f'its {what} is "{given[:30]}", not a number')
    return found


def number(element: Element, tag: str, default: float) -> float:
    return number_in(text(element, tag), tag) if text(element, tag) else default
