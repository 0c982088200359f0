"""Users' tables, however they were saved, with an account of how each was read; and CSV that is safe in Excel.

fields = (people.AGE, people.SEX, people.flag("statin", "Takes a statin", "statin").optional("no for everyone", 0))
reading = read_fields("people.csv", fields, Account(answers))
reading.note_faults()
ages = reading["age"][reading.complete]
page = Page("The file", reading.account.items())
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sequela.tabular.account import Account
    from sequela.tabular.fields import Field, StandIn
    from sequela.tabular.finding import read_records
    from sequela.tabular.reading import Reading, read_fields
    from sequela.tabular.records import Records
    from sequela.tabular.vocabulary.units import Unit
    from sequela.tabular.writing import clipboard_text, csv_text, safe_text, write_csv
else:
    _MODULES = {
        "Account": "account",
        "Field": "fields",
        "StandIn": "fields",
        "read_records": "finding",
        "Reading": "reading",
        "read_fields": "reading",
        "Records": "records",
        "Unit": "vocabulary.units",
        "clipboard_text": "writing",
        "csv_text": "writing",
        "safe_text": "writing",
        "write_csv": "writing",
    }

    def __getattr__(name):
        """The readers load on first use, since every command imports this package and few read a file."""
        if name not in _MODULES:
            raise AttributeError(name)
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


__all__ = [
    "Account",
    "Field",
    "Reading",
    "Records",
    "StandIn",
    "Unit",
    "clipboard_text",
    "csv_text",
    "read_fields",
    "read_records",
    "safe_text",
    "write_csv",
]
