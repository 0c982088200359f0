"""On Windows, OpenBLAS's own threads can deadlock when two of ours multiply large matrices at once."""

import os
import sys

_THREADS = "OPENBLAS_NUM_THREADS"


def _keep_to_one_thread() -> bool:
    """It reads the variable as it loads, so a script that has already imported NumPy is too late."""
    in_time = "numpy" not in sys.modules or os.environ.get(_THREADS) == "1"
    os.environ[_THREADS] = "1"
    return in_time


IS_SAFE_IN_THREADS = sys.platform != "win32" or _keep_to_one_thread()
