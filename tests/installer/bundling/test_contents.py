import ast
from pathlib import Path

import pytest

from installer.bundling.contents import UNUSED_MODULES, is_used, own_data, own_modules
from installer.project import SOURCE_FOLDERS
from sequela.study.examples import example_models
from sequela_app.main import COMMANDS


def test_what_is_imported_by_name_is_bundled():
    models = {f"sequela.models.{model.name}" for model in example_models()}
    assert models | {f"sequela_app.commands.{name.replace('-', '_')}" for name in COMMANDS} <= set(own_modules())


def test_the_examples_and_the_manual_are_bundled():
    paths = {(Path(folder) / Path(file).name).as_posix() for file, folder in own_data()}
    assert {"sequela_resources/examples/diabetes-2017.toml", "sequela_resources/docs/architecture.md"} <= paths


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
        ("PySide6/Qt/translations/qtbase_de.qm", False),
    ],
)
def test_each_system_keeps_the_plugins_it_draws_with(path, used):
    assert is_used(path) == used
