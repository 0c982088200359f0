"""The files that only a Windows bundle has. PyInstaller's own process runs this."""

import struct
from importlib import metadata
from pathlib import Path

from installer.project import ROOT, numeric_version, version

ICON_PIXELS = (16, 24, 32, 48, 64, 256)


def cpp_runtime() -> list[tuple[str, str]]:
    """numba links to it, Windows may lack it, and Qt's own copy is found only once Qt has been imported."""
    return [(str(metadata.distribution("shiboken6").locate_file("shiboken6/msvcp140.dll")), ".")]


def version_resource(program: str) -> object:
    """What Explorer's Details tab shows, and what IT's rules and inventories go by."""
    from PyInstaller.utils.win32 import versioninfo as info

    fields = {
        **dict.fromkeys(("CompanyName", "ProductName", "FileDescription"), "Sequela"),
        **dict.fromkeys(("FileVersion", "ProductVersion"), version()),
        "InternalName": program,
        "OriginalFilename": f"{program}.exe",
    }
    english, unicode = 0x409, 1200
    texts = info.StringTable(f"{english:04X}{unicode:04X}", [info.StringStruct(*each) for each in fields.items()])
    parts = [info.StringFileInfo([texts]), info.VarFileInfo([info.VarStruct("Translation", [english, unicode])])]
    return info.VSVersionInfo(info.FixedFileInfo(numeric_version(), numeric_version()), parts)


def write_icon(target: Path) -> None:
    """An .ico file is a directory of sizes followed by a PNG of each."""
    images = [_png(pixels) for pixels in ICON_PIXELS]
    directory, offset = struct.pack("<HHH", 0, 1, len(images)), 6 + 16 * len(images)
    for pixels, image in zip(ICON_PIXELS, images, strict=True):
        directory += struct.pack("<BBBBHHII", pixels % 256, pixels % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    target.write_bytes(directory + b"".join(images))


def _png(pixels: int) -> bytes:
    from PySide6.QtCore import QBuffer, QSize
    from PySide6.QtGui import QImageReader, QImageWriter

    reader, buffer = QImageReader(str(ROOT / "resources/sequela_resources/icons/sequela.svg")), QBuffer()
    reader.setScaledSize(QSize(pixels, pixels))
    writer = QImageWriter(buffer, b"png")
    if not writer.write(reader.read()):
        raise OSError(f"the icon could not be drawn: {reader.errorString()}")
    return bytes(buffer.data().data())
