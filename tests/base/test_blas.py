import os
import runpy
import sys

import pytest

from sequela.base import blas


@pytest.mark.parametrize(("numpy_first", "is_safe"), [(False, True), (True, False)])
def test_on_windows_openblas_is_kept_to_one_thread_or_ours_take_turns(monkeypatch, numpy_first, is_safe):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    monkeypatch.setitem(sys.modules, "numpy", sys.modules.get("numpy"))
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        if not numpy_first:
            windows.delitem(sys.modules, "numpy")
        found = runpy.run_path(blas.__file__)
    assert (os.environ["OPENBLAS_NUM_THREADS"], found["IS_SAFE_IN_THREADS"]) == ("1", is_safe)
