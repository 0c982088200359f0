import ast
import subprocess
import sys

import pytest

from installer.bundling.contents import own_modules
from installer.bundling.trimming import UNUSED_MODULES, is_used
from installer.project import SOURCE_FOLDERS
from installer.pythons import source_variables


def test_every_module_loads_without_those_that_are_left_out():
    modules = [name for name in own_modules() if not name.endswith("__main__")]
    script = f"""
import importlib, sys
sys.modules.update(dict.fromkeys({UNUSED_MODULES}))
for name in {modules}:
    importlib.import_module(name)
"""
    done = subprocess.run([sys.executable, "-"], input=script, env=source_variables(), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_nothing_that_the_source_imports_is_left_out():
    imported = set()
    for file in (file for folder in SOURCE_FOLDERS for file in folder.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {f"{package}{alias.name}." for alias in node.names}
    assert "numba." in imported
    assert [name for name in imported if name.startswith(tuple(f"{unused}." for unused in UNUSED_MODULES))] == []


@pytest.mark.parametrize(
    ("path", "used"),
    [
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        (r"PySide6\plugins\styles\qmodernwindowsstyle.dll", True),
        (r"PySide6\plugins\imageformats\qsvg.dll", True),
        (r"PySide6\msvcp140.dll", True),
        (r"PySide6\opengl32sw.dll", False),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        (r"docx\templates\default.docx", True),
        (r"docx\templates\default-docx-template\word\styles.xml", False),
        (r"lark\grammars\common.lark", True),
        ("PySide6/Qt/translations/qtbase_de.qm", False),
    ],
)
def test_each_system_keeps_the_files_that_it_uses(path, used):
    assert is_used(path) == used
