import shutil
import sys

import pytest

from installer.bundling import signing, windows_installer


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "Sequela"
    (folder / "_internal/a b").mkdir(parents=True)
    for name in ("sequela.exe", "sequela-window.exe", "_internal/a b/library.dll"):
        (folder / name).write_text(name)
    return folder


def test_the_uninstaller_removes_only_what_was_installed(bundle):
    assert windows_installer.file_macros(bundle).partition("!macro RemoveFiles\n")[2].splitlines() == [
        r'Delete "$INSTDIR\_internal\a b\library.dll"',
        r'Delete "$INSTDIR\sequela-window.exe"',
        r'Delete "$INSTDIR\sequela.exe"',
        r'RMDir "$INSTDIR\_internal\a b"',
        r'RMDir "$INSTDIR\_internal"',
        "!macroend",
    ]


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_script_compiles_without_a_warning_and_asks_for_no_administrator(bundle, tmp_path):
    windows_installer.build(bundle, tmp_path / "sequela-setup.exe")
    program = (tmp_path / "sequela-setup.exe").read_bytes()
    assert program.startswith(b"MZ") and b'level="asInvoker"' in program
    assert "ProductVersion".encode("utf-16-le") in program


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_signing_command_gets_the_uninstaller_and_whatever_is_unsigned(bundle, tmp_path, monkeypatch):
    (tmp_path / "sign.py").write_text("import sys; print(sys.argv[1], file=open(sys.argv[0] + '.log', 'a'))")
    monkeypatch.setenv(signing.COMMAND_VARIABLE, f"{sys.executable} {tmp_path / 'sign.py'}")
    windows_installer.build(bundle, tmp_path / "sequela-setup.exe")
    signing.sign([tmp_path / "sequela-setup.exe", tmp_path / "sign.py"])
    uninstaller, installer = (tmp_path / "sign.py.log").read_text().splitlines()
    assert uninstaller != installer == str(tmp_path / "sequela-setup.exe")
