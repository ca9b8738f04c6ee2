"""The icon in each system's format, drawn from the one SVG."""

from PIL import Image
from project import ICONS, ROOT, emptied
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SVG = ROOT / "resources" / "icons" / "seirgui.svg"
PNG_SIZES = (16, 32, 48, 64, 128, 256)
_LARGEST = 1024


def draw_icons() -> None:
    emptied(ICONS)
    for size in (*PNG_SIZES, _LARGEST):
        image = QImage(size, size, QImage.Format.Format_ARGB32)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            QSvgRenderer(str(SVG)).render(painter)
        image.save(str(ICONS / f"{size}.png"))
    with Image.open(ICONS / f"{_LARGEST}.png") as largest:
        # Bitmaps, which every tool that edits Windows resources can read.
        largest.save(ICONS / "seirgui.ico", bitmap_format="bmp")
        largest.save(ICONS / "seirgui.icns")
