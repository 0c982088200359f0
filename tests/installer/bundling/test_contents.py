from pathlib import Path

from installer.bundling.contents import own_data, own_modules
from sequela.study.examples import example_names, package_of
from sequela_app.main import COMMANDS


def test_what_is_imported_by_name_is_bundled():
    models = {package_of(name).__name__ for name in example_names()}
    assert models | {f"sequela_app.commands.{name.replace('-', '_')}" for name in COMMANDS} <= set(own_modules())


def test_the_examples_and_the_manual_are_bundled():
    paths = {(Path(folder) / Path(file).name).as_posix() for file, folder in own_data()}
    assert {"sequela_resources/examples/diabetes-2017.toml", "sequela_resources/docs/architecture.md"} <= paths
