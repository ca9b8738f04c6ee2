"""Icons, drawn from SVG outlines. A symbol from a font would be missing on some computers."""

import functools

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QToolButton, QWidget

# SVG paths on a square of 16.
_SWITCH = "M5 4h6a4 4 0 0 1 0 8H5a4 4 0 0 1 0-8z"
OUTLINES = {
    "close": "M4 4l8 8M12 4l-8 8",
    "add": "M8 3.5v9M3.5 8h9",
    "down": "M4.5 6.5 8 10l3.5-3.5",
    "enlarge": "M9.5 3H13v3.5M13 3 9.3 6.7M6.5 13H3V9.5M3 13l3.7-3.7",
    "shrink": "M9.5 3v3.5H13M9.5 6.5l4-4M6.5 13V9.5H3M6.5 9.5l-4 4",
    "done": "M3 8.5 6.5 12 13 4.5",
    "to do": "M3.5 3.5h9v9h-9z",
    "right": "M6.5 4.5 10 8l-3.5 3.5",
    "off": f"{_SWITCH}M3.6 8a1.4 1.4 0 1 0 2.8 0a1.4 1.4 0 1 0-2.8 0",
    "on": _SWITCH,
    "undo": "M5.5 3 2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7",
    "redo": "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9",
    "export": "M8 2.5V10M5 7.2l3 3 3-3M3 11v2.2h10V11",
    "options": "M2.5 5h6M11.5 5h2M10 3.2v3.6M2.5 11h2M7.5 11h6M6 9.2v3.6",
    "rename": "M3 13l.7-3L11 2.7 13.3 5 6 12.3z",
    "remove": "M3 4.5h10M6.3 4.3V2.7h3.4v1.6M4.4 4.7l.6 8.6h6l.6-8.6",
    "play": "M5 3l8 5-8 5z",
    "pause": "M5.5 3.5v9M10.5 3.5v9",
    # The charts on the rail. The first is for any chart that names no icon.
    "chart": "M2 2v12h12M4.5 11c2 0 2-6 4-6s2 5 5 5",
    "roots": "M1.5 8h13M10 2v12M6.5 5h.1M6.5 11h.1M3.5 2.7h.1M3.5 13.3h.1M13 5.5v.1",
    "loci": "M11 2v12M2 3c4 0 6 2 6 5s-2 5-6 5M8 8h6.5",
    "envelope": "M2 1.5 4 14.5M1.5 5 9 14.5M1.5 8.5l10 6M1.5 12l13 2",
    "lyapunov": "M2 2v12h12M4.5 3c2.5 0 1 4.5 3.5 4.5s1.5 4 6 4",
    "bifurcation": "M1.5 12.5H7c0-5 3-8 7.5-9M9.5 12.5h1M13 12.5h1",
    "phase": "M14 13C7 15 2 12.5 2 8s6-7.5 9.5-4.5S11 11.5 7.5 10.7 5 5.5 8.5 7",
    "ages": "M2 2v12h12M4.5 11.5 9 3M8 11.5 12.5 3M11.5 11.5 14 7",
    "map": "M2.5 2.5h11v11h-11zM2.5 6.2h11M2.5 9.8h11M6.2 2.5v11M9.8 2.5v11",
    "outbreaks": "M1.5 13.5c3 0 2.5-11 4.5-11s1.5 11 5 11M4 13.5c3 0 3-8 5-8s2 7 5.5 8",
    "sizes": "M1.5 14h13M3 14V3M5.2 14v-2.5M9 14v-4M11.2 14V6.5M13.4 14v-5",
    "compare": "M1.5 13c3 0 2.5-10 4.5-10s1.5 10 4.5 10M4.5 13c3 0 3.5-5 5.5-5s2 4 4.5 5",
}
_FILLS = {
    "on": f"{_SWITCH}M8.2 8a2.8 2.8 0 1 0 5.6 0a2.8 2.8 0 1 0-5.6 0",
    "play": OUTLINES["play"],
}
_SVG = (
    '<svg viewBox="0 0 16 16"><path d="{outline}" stroke="{colour}" fill="none" '
    'stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round"/>'
    '<path d="{fill}" fill="{colour}" fill-rule="evenodd"/></svg>'
)


def icon_side(widget: QWidget) -> int:
    """Return the size of an icon in pixels, which grows with the widget's font."""
    return max(widget.fontMetrics().height(), 16)


def picture(
    name: str,
    widget: QWidget,
    role: QPalette.ColorRole = QPalette.ColorRole.Text,
    scale: float = 1.0,
) -> QPixmap:
    """Draw the icon of this name, in the present theme and sharp on the widget's screen."""
    colour = QApplication.palette().color(role).name()
    return _render(
        name, colour, round(scale * icon_side(widget)), scale, widget.devicePixelRatioF()
    )


@functools.lru_cache(maxsize=200)
def _render(name: str, colour: str, side: int, scale: float, ratio: float) -> QPixmap:
    pixmap = QPixmap(QSize(side, side) * ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        fill = _FILLS.get(name, "M0 0")
        width = 1.4 / scale**0.6  # a larger icon gets a relatively thinner line
        svg = _SVG.format(outline=OUTLINES[name], fill=fill, colour=colour, width=width)
        QSvgRenderer(svg.encode()).render(painter)
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


class IconButton(QToolButton):
    """A button whose icon follows the theme. `checked` names its icon while it is checked."""

    def __init__(self, name: str, checked: str = "", scale: float = 1.0) -> None:
        super().__init__()
        self._names = (name, checked or name)
        self._scale = scale
        self._drawn_for: tuple[int, int, float] | None = None
        self._draw()

    def event(self, event: QEvent) -> bool:
        if event.type() in _CHANGES_OF_LOOK:
            self._draw()
        return super().event(event)

    def sizeHint(self) -> QSize:
        """Return Qt's size, less the wide gap that it leaves beside the text."""
        size = super().sizeHint()
        if self.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextBesideIcon:
            size.setWidth(size.width() - self.fontMetrics().horizontalAdvance("  "))
        return size

    def _draw(self) -> None:
        side = round(self._scale * icon_side(self))
        look = QApplication.palette().cacheKey(), side, self.devicePixelRatioF()
        if look == self._drawn_for:  # Qt announces a new style whenever a parent changes
            return
        self._drawn_for = look
        icon = QIcon()
        role = QPalette.ColorRole
        looks = (role.Text, QIcon.State.Off), (role.Accent, QIcon.State.On)
        for name, (colour, state) in zip(self._names, looks, strict=True):
            icon.addPixmap(picture(name, self, colour, self._scale), state=state)
        self.setIcon(icon)
        self.setIconSize(QSize(side, side))


_CHANGES_OF_LOOK = {
    QEvent.Type.StyleChange,
    QEvent.Type.FontChange,
    QEvent.Type.DevicePixelRatioChange,
}
