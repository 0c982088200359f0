"""Tells a library that this computer would not load from a fault in Sequela or in the inputs."""

import re

# Python's, Linux's and llvmlite's words for it.
_NOT_LOADED = re.compile(
    r"DLL load failed|shared object|failed to map segment|Could not find module|invalid ELF header|file too short"
    r"|Failed to load dynlib|dlopen\("
)
# Windows' codes: not found, not a program, a virus scanner, a bad signature, group policy, application control.
_REFUSALS = {126, 193, 225, 577, 1260, 4551}


def blocked_library(error: BaseException | None) -> str:
    """A sentence that names the library, or nothing if the error is of another kind."""
    found, seen = "", set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        refused = getattr(error, "winerror", None) in _REFUSALS or _NOT_LOADED.search(str(error))
        # The last in the chain is the system's own answer, and the others are libraries' advice about it.
        if isinstance(error, ImportError | OSError) and refused:
            found = " ".join(str(error).split())[:300].rstrip(". ")
            name = getattr(error, "path", None) or getattr(error, "filename", None)
            found = found if not name or str(name) in found else f"{name}: {found}"
        error = error.__cause__ or error.__context__
    return found and (
        f"This computer would not load one of Sequela's libraries ({found}). Security software may have blocked or "
        "removed it. Your inputs are not at fault."
    )
