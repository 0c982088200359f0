"""The script that the bundle's programs run."""

import io
import platform
import sys
from multiprocessing import freeze_support

ERROR_ICON = 0x10

if __name__ == "__main__":
    # On Windows, the program without a console has no streams to write to.
    unseen = io.StringIO()
    sys.stdout, sys.stderr = sys.stdout or unseen, sys.stderr or unseen
    if sys.platform == "win32":
        # Asked what system this is, as numba asks, Python 3.11 runs cmd.exe, which security software notices.
        platform._syscmd_ver = lambda *_, **__: ("", "", "")
    # A worker is this same program, and goes no further than here.
    freeze_support()
    from sequela_app.main import main

    try:
        code: int | str | None = main()
    except SystemExit as refusal:
        # argparse ends this way, as when two studies are dropped on the program.
        code = refusal.code
    if sys.platform == "win32" and code and unseen.getvalue():
        import ctypes

        # Otherwise, a double click on a damaged study would seem to do nothing.
        ctypes.windll.user32.MessageBoxW(None, unseen.getvalue(), "Sequela", ERROR_ICON)
    sys.exit(code)
