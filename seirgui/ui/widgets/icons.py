"""Icons drawn from outlines. A symbol from a font is invisible wherever no font has it."""

import functools

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QToolButton, QWidget

# SVG paths on a square of 16.
OUTLINES = {
    "close": "M4 4l8 8M12 4l-8 8",
    "down": "M4.5 6.5 8 10l3.5-3.5",
    "enlarge": "M9.5 3H13v3.5M13 3 9.3 6.7M6.5 13H3V9.5M3 13l3.7-3.7",
    "shrink": "M9.5 3v3.5H13M9.5 6.5l4-4M6.5 13V9.5H3M6.5 9.5l-4 4",
    "done": "M3 8.5 6.5 12 13 4.5",
    "to do": "M3.5 3.5h9v9h-9z",
}
_SVG = (
    '<svg viewBox="0 0 16 16"><path d="{}" stroke="{}" fill="none" stroke-width="1.4" '
    'stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


def icon_side(widget: QWidget) -> int:
    """Icons grow with the type."""
    return max(widget.fontMetrics().height(), 16)


def picture(
    name: str, widget: QWidget, role: QPalette.ColorRole = QPalette.ColorRole.Text
) -> QPixmap:
    """In the present theme, and sharp on the widget's screen."""
    colour = QApplication.palette().color(role).name()
    return _drawn(name, colour, icon_side(widget), widget.devicePixelRatioF())


@functools.lru_cache(maxsize=200)
def _drawn(name: str, colour: str, side: int, ratio: float) -> QPixmap:
    pixmap = QPixmap(QSize(side, side) * ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(_SVG.format(OUTLINES[name], colour).encode()).render(painter)
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


class IconButton(QToolButton):
    """Its icon follows the theme. `checked` names the icon that it has while it is checked."""

    def __init__(self, name: str, checked: str = "") -> None:
        super().__init__()
        self._names = name, checked or name
        self._draw()

    def event(self, event: QEvent) -> bool:
        if event.type() in _CHANGES_OF_LOOK:
            self._draw()
        return super().event(event)

    def _draw(self) -> None:
        icon, (plain, checked) = QIcon(), self._names
        icon.addPixmap(picture(plain, self))
        icon.addPixmap(picture(checked, self, QPalette.ColorRole.Accent), state=QIcon.State.On)
        self.setIcon(icon)
        self.setIconSize(QSize(icon_side(self), icon_side(self)))


_CHANGES_OF_LOOK = {
    QEvent.Type.StyleChange,
    QEvent.Type.FontChange,
    QEvent.Type.DevicePixelRatioChange,
}
