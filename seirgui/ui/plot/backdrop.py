"""A cached picture of the parts of a plot that stand still while the rest is dragged."""

from collections.abc import Callable

from PySide6.QtGui import QPainter, QPixmap

from seirgui.charts.common.chart import Layer, Text


class Backdrop:
    """The axes, with the lowest layers painted on them if those have stopped changing."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._axes: QPixmap | None = None
        self._picture = QPixmap()
        self._still_layers: list[Layer] = []
        self._last_layers: list[Layer] = []

    def split(
        self, axes: QPixmap, layers: list[Layer], paint: Callable[[QPainter, list[Layer]], None]
    ) -> tuple[QPixmap, list[Layer]]:
        """Return a picture to start from, and the layers that are still to be painted on it."""
        if axes is not self._axes:
            self.clear()
            self._axes = axes
        count = _count_alike(self._still_layers, layers)
        if count == 0 or count < len(self._still_layers):
            count = _count_alike(self._last_layers, layers)
            self._still_layers = layers[:count]
            self._picture = axes.copy() if count else axes
            if count:
                with QPainter(self._picture) as painter:
                    paint(painter, self._still_layers)
        self._last_layers = layers
        return self._picture, layers[count:]


def _count_alike(old: list[Layer], new: list[Layer]) -> int:
    """Count the leading layers that look the same. Labels end the count: they avoid each other."""
    count = 0
    for before, now in zip(old, new, strict=False):
        if isinstance(now, Text) or not now.looks_like(before):
            break
        count += 1
    return count
