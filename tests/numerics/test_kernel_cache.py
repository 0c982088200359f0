import os
import subprocess
import sys
import tempfile

import numba
import numpy as np
import pytest

from installer.pythons import source_variables
from sequela.numerics import kernel_cache
from sequela.numerics.compiled import COMPILING_NOTICE, helper
from sequela.numerics.kernel_cache import cache_folder

MODULE = "sequela.numerics.compiled"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="each Windows user has a temporary folder of their own")


@pytest.fixture
def no_home(tmp_path, monkeypatch):
    """Not even root can make a folder inside a file."""
    (tmp_path / "file").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(kernel_cache.platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "file" / "cache")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_a_kernel_is_compiled_again_only_if_a_helper_is_edited_or_its_cache_is_damaged(tmp_path):
    def run():
        variables = source_variables() | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", "from top import answer; print(answer())"]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, check=True)
        return int(done.stdout), COMPILING_NOTICE in done.stderr

    source = "from sequela.numerics.compiled import helper\n@helper\ndef part(): return {}"
    (tmp_path / "top.py").write_text(
        "from sequela.numerics.compiled import kernel\nfrom low import part\n@kernel\ndef answer(): return part()"
    )
    (tmp_path / "low.py").write_text(source.format(1))
    assert [run(), run()] == [(1, True), (1, False)]
    (tmp_path / "low.py").write_text(source.format(2))
    assert run() == (2, True)
    # A power cut spoils the index, or a stretch of machine code that would still unpickle.
    for pattern, start in (("*.nbi", 0), ("*.nbc", 300)):
        for file in (tmp_path / "cache").rglob(pattern):
            content = file.read_bytes()
            file.write_bytes(content[:start] + b"\1" * 100 + content[start + 100 :])
        assert run() == (2, True)
    assert run() == (2, False)


def test_a_kernel_never_calls_out_to_a_helper_whose_cached_copy_would_round_differently():
    @helper
    def too_long_to_be_inlined_unasked(numbers):
        first = second = third = 0.0
        for place in range(len(numbers)):
            first += numbers[place]
        for place in range(len(numbers)):
            second += first * numbers[place]
        for place in range(len(numbers)):
            third += second * numbers[place]
        return third

    @numba.njit
    def twice(first, second):
        return too_long_to_be_inlined_unasked(first) + too_long_to_be_inlined_unasked(second)

    assert twice(np.ones(2), np.ones(3)) == 2**3 + 3**3
    (code,) = twice.inspect_llvm().values()
    assert not [line for line in code.splitlines() if " call " in line and "inlined_unasked" in line]


def test_each_build_of_a_bundle_has_its_own_folder_wherever_it_is_run(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(kernel_cache, "BUILD_ID", tmp_path / "build-id")
    kernel_cache.BUILD_ID.write_text("first")
    first = cache_folder(MODULE)
    monkeypatch.chdir(tmp_path)
    assert cache_folder(MODULE) == first != cache_folder("another.module")
    kernel_cache.BUILD_ID.write_text("second")
    assert cache_folder(MODULE) != first


def test_with_no_writable_home_the_cache_is_temporary(no_home, tmp_path):
    assert cache_folder(MODULE).parents[1] == tmp_path


@posix_only
@pytest.mark.parametrize("fault", ["open to others", "a link"])
def test_a_temporary_folder_that_is_not_private_is_not_used(no_home, tmp_path, fault):
    folder = tmp_path / f"sequela-cache-{os.geteuid()}"
    if fault == "a link":
        (tmp_path / "elsewhere").mkdir(mode=0o700)
        folder.symlink_to(tmp_path / "elsewhere")
    else:
        folder.mkdir()
        folder.chmod(0o777)
    assert cache_folder(MODULE) is None


def test_compiling_reports_how_far_it_has_come(tmp_path):
    (tmp_path / "steps.py").write_text(
        "from numba.core import event\n"
        "from sequela.base.progress import COMPILING\n"
        "from sequela.numerics.compiled import helper, kernel\n"
        "@helper\ndef one(): return 1\n"
        "@helper\ndef two(): return 2\n"
        "@kernel\ndef answer(): return one() + two()\n"
        "class Watcher(event.Listener):\n"
        "    def on_start(self, _): print(COMPILING.fraction)\n"
        "    on_end = on_start\n"
        "event.register('numba:compile', Watcher())\n"
    )
    variables = source_variables() | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-B", "-c", "import steps; steps.answer()"]
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, check=True)
    assert list(dict.fromkeys(done.stdout.split())) == ["0.0", "0.425", "0.85", "None"]
