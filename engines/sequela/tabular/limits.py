"""How large a user's file may be. docs/files.md states the same figures."""

from sequela.base.errors import InputError, Problem

FILE_BYTES = 100 * 2**20
UNPACKED_BYTES = 400 * 2**20
FILLED_CELLS = 3_000_000


def too_large_unpacked(file: str) -> InputError:
    fault = f"it unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB"
    return InputError(Problem(file, fault, "Save a copy with only the sheets that are needed."))


def too_many_cells(file: str) -> InputError:
    fault = f"it has more than the limit of {FILLED_CELLS:,} cells"
    return InputError(Problem(file, fault, "Save a copy with only the sheets, rows and columns that are needed."))
