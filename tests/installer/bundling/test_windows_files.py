from PySide6.QtGui import QImageReader

from installer.bundling.windows_files import ICON_PIXELS, write_icon


def test_the_icon_reads_back_at_every_size(tmp_path):
    write_icon(tmp_path / "sequela.ico")
    reader = QImageReader(str(tmp_path / "sequela.ico"))
    for position, pixels in enumerate(ICON_PIXELS):
        assert reader.jumpToImage(position)
        image = reader.read()
        assert (image.width(), image.pixelColor(pixels // 2, pixels // 2).alpha()) == (pixels, 255)
