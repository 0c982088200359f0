"""A model's reasons why its inputs may be idle, as a table."""

from collections.abc import Mapping
from fnmatch import fnmatchcase


def reason_among(reasons: Mapping[str, str], key: str) -> str:
    """The first for this key; empty if there is none. Each is listed under keys with spaces between, and * for any."""
    return next((text for keys, text in reasons.items() if any(fnmatchcase(key, each) for each in keys.split())), "")
