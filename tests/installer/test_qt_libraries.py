import sys

import pytest

from installer import qt_libraries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")


@pytest.fixture
def debian(monkeypatch):
    """A desktop that lacks two libraries until a command installs them. Gives the commands that were run."""
    commands = []
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.delenv("QT_QPA_PLATFORM")
    monkeypatch.setattr(qt_libraries, "_has_font", lambda: True)
    monkeypatch.setattr(qt_libraries, "_loads", lambda name: commands or not ("EGL" in name or "icccm" in name))
    monkeypatch.setattr(qt_libraries.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(qt_libraries.subprocess, "run", lambda command, **_: commands.append(command))
    return commands


def test_root_installs_what_is_missing(debian, monkeypatch):
    monkeypatch.setattr(qt_libraries.os, "geteuid", lambda: 0)
    assert qt_libraries.provide()
    assert debian[-1] == ["apt-get", "install", "-y", "--no-install-recommends", "libegl1", "libxcb-icccm4"]


def test_anyone_else_is_given_the_command(debian, monkeypatch, capsys):
    monkeypatch.setattr(qt_libraries.os, "geteuid", lambda: 1000)
    assert not qt_libraries.provide()
    output, message = capsys.readouterr()
    assert (debian, output) == ([], "")
    assert "sudo apt-get update && sudo apt-get install -y --no-install-recommends libegl1 libxcb-icccm4\n" in message


def test_drawing_off_screen_needs_no_x11(debian, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert qt_libraries.missing() == ["libEGL.so.1"]
