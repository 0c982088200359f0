"""The findings of a finished analysis, as they are saved with a study."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from sequela.results.findings import Findings
from sequela.results.plain import from_plain


@dataclass(frozen=True, eq=False, repr=False)
class Kept:
    """`decision.keeping` makes these, and judges whether they still describe a study."""

    version: str = ""
    input_hash: str = ""
    settings_hash: str = ""
    is_complete: bool = False
    checksum: str = ""
    plain_findings: Any = None
    plain_draws: Any = None

    @staticmethod
    def read(entry: Any) -> "Kept":
        """Damaged findings can be worked out again, so they never keep a study from opening."""
        try:
            return Kept(**entry)
        except TypeError:
            return Kept()

    def entry(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)} if self.findings else {}

    def sealed(self) -> "Kept":
        return replace(self, checksum=self._true_checksum())

    @cached_property
    def findings(self) -> Findings | None:
        """None if they were damaged, edited by hand, or written in a form that this release does not know."""
        with suppress(ValueError, TypeError, KeyError, IndexError, RecursionError):
            if self.checksum == self._true_checksum() and isinstance(read := from_plain(self.plain_findings), Findings):
                return read
        return None

    def _true_checksum(self) -> str:
        return digest([getattr(self, each.name) for each in fields(self) if each.name != "checksum"])


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, allow_nan=False).encode()).hexdigest()[:16]
