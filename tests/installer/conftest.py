import shutil
import zipfile

import pytest

from installer.project import ROOT


def write_wheel(folder, name, version, source):
    folder.mkdir(exist_ok=True)
    record = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", source)
        wheel.writestr(f"{record}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        wheel.writestr(f"{record}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{record}/RECORD", "")


STAND_IN = """
import json, os, sys, time
import dependency
if sys.argv[1:] == ["run", "wait"]:
    try:
        print("waiting", flush=True)
        time.sleep(60)
    except KeyboardInterrupt:
        sys.exit(130)
print(json.dumps({"words": sys.argv[1:], "folder": os.getcwd(), "version": dependency.VERSION}))
sys.exit(7 if "fail" in sys.argv else 0)
"""


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The real installer around a stand-in for Sequela, with tiny wheels, so that setup needs no network."""
    root = tmp_path_factory.mktemp("checkout") / "Mes études"
    shutil.copytree(ROOT / "installer", root / "installer", ignore=shutil.ignore_patterns("__pycache__"))
    (root / "installer/qt_libraries.py").write_text("def provide(): return True")
    (root / "installer/pins/run.txt").write_text("dependency==1\nelsewhere==1 ; sys_platform == 'other'\n")
    (root / "installer/pins/test.txt").write_text("dependency==1\npytest==1\n")
    (root / "app/sequela_app/commands").mkdir(parents=True)
    (root / "app/sequela_app/commands/run.py").touch()
    (root / "app/sequela_app/__main__.py").write_text(STAND_IN)
    (root / "tests").mkdir()
    for version in (1, 2):
        write_wheel(root / "wheels", "dependency", version, f"VERSION = {version}")
    write_wheel(root / "wheels", "pytest", 1, STAND_IN)
    return root
