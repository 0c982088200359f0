# PyInstaller runs this file, and supplies the names that it does not import.
import sys
import uuid
from pathlib import Path

from installer.bundling import contents, licenses, trimming, windows_files
from installer.project import SOURCE_FOLDERS

# sequela/numerics/kernel_cache.py names its folder after this, so that no build runs another's compiled code.
build_id = Path(workpath) / "build-id"
build_id.write_text(uuid.uuid4().hex)

on_windows = sys.platform == "win32"
icon = Path(workpath) / "sequela.ico"
if on_windows:
    windows_files.write_icon(icon)

analysis = Analysis(
    [str(Path(SPECPATH) / "entry.py")],
    pathex=[str(folder) for folder in SOURCE_FOLDERS],
    binaries=windows_files.cpp_runtime() if on_windows else [],
    hiddenimports=contents.own_modules(),
    datas=[*contents.own_data(), (str(build_id), "sequela/numerics")],
    excludes=list(trimming.UNUSED_MODULES),
    # python-docx reaches its templates through the folders of its own source files.
    module_collection_mode={"docx": "pyz+py"},
)
files = trimming.trimmed([*analysis.binaries, *analysis.datas])
modules = PYZ(analysis.pure)

# A Windows program either always or never has a console, so there the window has a program of its own.
consoles = {contents.COMMAND: True} | ({contents.WINDOW: False} if on_windows else {})
options = {"exclude_binaries": True, "upx": False, "icon": str(icon) if on_windows else None}
versions = {name: windows_files.version_resource(name) if on_windows else None for name in consoles}
programs = [
    EXE(modules, analysis.scripts, name=name, console=console, version=versions[name], **options)
    for name, console in consoles.items()
]
bundle = COLLECT(*programs, files, name="Sequela", upx=False)

trimming.strip_symbols(Path(bundle.name))
licenses.write(Path(bundle.name) / "licenses", [source for _, source, kind in files if kind == "BINARY"])
