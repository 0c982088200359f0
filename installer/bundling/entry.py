"""The script that the bundle's programs run."""

import os
import sys
from multiprocessing import freeze_support

if __name__ == "__main__":
    # On Windows, the program without a console has no streams to write to.
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # A worker is this same program, and goes no further than here.
    freeze_support()
    from sequela_app.main import main

    sys.exit(main())
