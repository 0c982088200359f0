"""Opens the window, if this computer can show one. Nothing else loads Qt."""

import os
import sys

from sequela.base.errors import InputError, Problem


def open_window(study: str | None) -> int:
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform not in ("win32", "darwin") and not has_display:
        remedy = f"To see results here, use `sequela run {study or 'diabetes-2017'}`."
        raise InputError(Problem("The window", "there is no display to open it on", remedy))
    from sequela_app.window.application import run_application

    return run_application(study)
