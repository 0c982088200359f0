import errno
import os
import sys
import threading
from pathlib import Path

import pytest

from sequela import InputError
from sequela.base import file_faults, files
from sequela.base.files import check_writable, read_bytes, write_atomically

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows lets one program hold a file")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "résultats.xlsx").write_bytes(b"old")
    return tmp_path / "résultats.xlsx"


@pytest.fixture
def as_windows(monkeypatch):
    monkeypatch.setattr(file_faults, "ON_WINDOWS", True)
    monkeypatch.setattr(files, "PATIENCE_SECONDS", 0.3)


def hold(monkeypatch, held, times):
    replace, refusals = os.replace, iter(range(times))

    def refuse(source, target):
        if Path(target) == held and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse)


def test_a_save_outlasts_a_brief_lock(as_windows, monkeypatch, old):
    hold(monkeypatch, old, times=2)
    write_atomically(old, b"new")
    assert {file.name: file.read_bytes() for file in old.parent.iterdir()} == {old.name: b"new"}


def test_finished_work_is_saved_under_another_name_if_its_file_was_taken_meanwhile(as_windows, monkeypatch, old):
    old.with_name("résultats (2).xlsx").write_bytes(b"mine")
    check_writable(old)
    hold(monkeypatch, old, times=1000)
    with pytest.raises(InputError, match=r"another program has it open.*saved as .*résultats \(3\).xlsx instead"):
        write_atomically(old, b"new")
    assert [file.read_bytes() for file in sorted(old.parent.iterdir())] == [b"mine", b"new", b"old"]


def test_a_draft_that_cannot_be_removed_does_not_hide_the_error(as_windows, monkeypatch, old):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(os, "unlink", refuse)
    with pytest.raises(InputError, match="Close it in Excel"):
        write_atomically(old, b"new")


@pytest.mark.parametrize("action", [check_writable, lambda path: write_atomically(path, b"")])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("con.sequela", 'keeps the name "con"'),
        ("NUL.sequela", 'keeps the name "NUL"'),
        ("com1 .csv", 'keeps the name "com1"'),
        ("a?b.sequela", "does not allow '?'"),
        ("plan 2:1.csv", "does not allow ':'"),
        ("x" * 300 + ".csv", "its name is too long"),
        ("absent/a.csv", "its folder is missing"),
    ],
)
def test_a_name_that_windows_refuses_gets_a_true_message(as_windows, tmp_path, action, name, words):
    with pytest.raises(InputError) as refusal:
        action(tmp_path / name)
    assert words in str(refusal.value) and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["console.csv", "com10.csv", "contract.con.csv", "x" * 150 + ".csv"])
def test_ordinary_names_are_saved(as_windows, tmp_path, name):
    write_atomically(tmp_path / name, b"new")
    assert read_bytes(tmp_path / name, 10) == b"new"


@pytest.mark.parametrize(("name", "words"), [("a.csv", "Controlled folder access"), ("x" * 250, "usually allows 259")])
def test_not_found_in_a_folder_that_exists_is_not_blamed_on_the_folder(as_windows, monkeypatch, tmp_path, name, words):
    def refuse(*_):
        raise FileNotFoundError(errno.ENOENT, "No such file or directory")

    with monkeypatch.context() as patch, pytest.raises(InputError, match=words):
        patch.setattr(Path, "open", refuse)
        check_writable(tmp_path / name)


@windows_only
def test_a_file_that_onedrive_holds_is_read_and_its_replacement_is_refused_beforehand(old):
    from sequela.base import windows

    read_write_and_delete, share_reading = 0xC0010000, 1
    holder = windows._open(old, read_write_and_delete, share_reading)
    try:
        with pytest.raises(PermissionError):
            old.read_bytes()
        assert read_bytes(old, 10) == b"old"
        with pytest.raises(InputError, match="another program has it open"):
            check_writable(old)
    finally:
        os.close(holder)


@windows_only
def test_a_save_outlasts_a_real_reader(old):
    threading.Timer(0.3, old.open("rb").close).start()
    write_atomically(old, b"new")
    assert old.read_bytes() == b"new"
