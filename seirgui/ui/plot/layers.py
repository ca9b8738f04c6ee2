"""Painting a chart's layers directly with a QPainter.

pyqtgraph would make a graphics item for each layer, which in all takes as long as several frames.
"""

import functools
import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter, QPen, QStaticText

from seirgui.charts.common.axes import uncrowded
from seirgui.charts.common.chart import EDGE, Area, Chart, Heat, Layer, Line, Marks, Text
from seirgui.charts.common.palette import DASHES
from seirgui.scenario.curves import Floats
from seirgui.ui.plot.symbols import symbol_image
from seirgui.ui.widgets.theme import Theme

# These symbols look smaller than a circle of the same width, and so are enlarged.
_ENLARGEMENT = {"diamond": 1.3, "cross": 1.3, "arrow": 1.6}
_LINE_WIDTH, _MARK_SIZE = 2.0, 8.0  # pixels
_SMALLEST_MARK = 3.0
_LABEL_MARGIN = 2  # the empty pixels above and below a label's letters
# The most points of a line that is painted as one smooth path: in draft quality, and otherwise.
_MAX_DRAFT_PATH = 4
_MAX_PATH = 1000
_FILLED = Area, Heat
_ANTIALIASING = QPainter.RenderHint.Antialiasing  # PySide is slow to look up an enum


def back_to_front(layers: list[Layer]) -> list[Layer]:
    """Put the filled areas and heat maps underneath the other layers."""
    return sorted(layers, key=lambda layer: not isinstance(layer, _FILLED))


def pen_for(line: Line, theme: Theme) -> QPen:
    """Return the pen with which a line is drawn on screen."""
    width = max(_LINE_WIDTH * line.width * theme.zoom, 1)
    pen = QPen(theme.colour(line.colour, line.opacity), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes := DASHES[line.dash]:
        pen.setDashPattern(list(dashes))
    return pen


def paint_marks(
    painter: QPainter,
    marks: Marks,
    theme: Theme,
    places: list[tuple[float, float, int]],
    largest: float = math.inf,
) -> None:
    """Stamp a layer's symbol at each place: x and y in pixels, and an arrow's angle in degrees."""
    size = _MARK_SIZE * marks.size * theme.zoom
    size = min(size * _ENLARGEMENT.get(marks.symbol, 1.0), largest)
    colour = theme.colour(marks.colour, marks.opacity).rgba()
    outline = 0.0 if marks.filled else 1.3 * theme.zoom
    ratio = painter.device().devicePixelRatioF()
    for x, y, degrees in places:
        stamp, half = symbol_image(marks.symbol, degrees, size, colour, outline, ratio)
        painter.drawImage(QPointF(x - half, y - half), stamp)


class LayerPainter:
    """Paints layers inside `frame`, the plotting area in pixels.

    With `draft`, lines and areas look a little coarser and are much quicker, which suits a drag.
    """

    def __init__(
        self, painter: QPainter, chart: Chart, frame: QRectF, theme: Theme, draft: bool
    ) -> None:
        self._painter = painter
        self._chart = chart
        self._frame = frame
        self._theme = theme
        self._draft = draft
        self.label_places: list[QRectF] = []  # of the texts that have been painted
        left, right = chart.x.span
        bottom, top = chart.y.span
        self._x_scale = frame.width() / (right - left)
        self._y_scale = frame.height() / (bottom - top)
        self._origin = frame.left() - left * self._x_scale, frame.top() - top * self._y_scale
        painter.setClipRect(frame.toAlignedRect())

    def paint(self, layers: list[Layer]) -> None:
        """Paint the layers, each on top of those before it."""
        for layer, x, y in self._with_pixels(layers):
            if not x.size:
                continue
            aligned = _is_axis_aligned(layer, x, y)
            is_rough = aligned or (self._draft and isinstance(layer, Area))
            self._painter.setRenderHint(_ANTIALIASING, not is_rough)
            match layer:
                case Line() if aligned:
                    pen = pen_for(layer, self._theme)
                    pen.setWidth(round(pen.widthF()))
                    self._painter.setPen(pen)
                    self._painter.drawLine(QLineF(x[0], y[0], x[1], y[1]))
                case Area() if aligned:
                    box = QRectF(QPointF(x[0], y[0]), QPointF(x[2], y[2])).normalized()
                    self._painter.fillRect(box, self._theme.colour(layer.colour, layer.opacity))
                case Line():
                    self._paint_line(layer, x, y)
                case Area():
                    colour = self._theme.colour(layer.colour, layer.opacity)
                    self._painter.fillPath(pg.arrayToQPath(x, y), colour)
                case Marks():
                    self._paint_marks(layer, x, y)
                case Text():
                    self._paint_text(layer, x.item(), y.item())
                case Heat():
                    self._paint_heat(layer)

    def _with_pixels(self, layers: list[Layer]) -> Iterator[tuple[Layer, Floats, Floats]]:
        """Yield each layer with its points in pixels. Converting all at once is much quicker."""
        x, x_parts = _joined([layer.x for layer in layers])
        y, y_parts = _joined([layer.y for layer in layers])
        x, y = self._to_pixels(self._chart.x.clamped(x), self._chart.y.clamped(y))
        for layer, x_part, y_part in zip(layers, x_parts, y_parts, strict=True):
            yield layer, x[x_part], y[y_part]

    def _to_pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return x * self._x_scale + self._origin[0], y * self._y_scale + self._origin[1]

    def _paint_line(self, line: Line, x: Floats, y: Floats) -> None:
        pen = pen_for(line, self._theme)
        points = x + 1j * y
        if len(x) <= (_MAX_DRAFT_PATH if self._draft else _MAX_PATH) and np.isfinite(points).all():
            self._painter.strokePath(pg.arrayToQPath(x, y, finiteCheck=False), pen)
            return
        # Qt paints separate segments much faster than a path, but would restart the dashes on each.
        if dashes := DASHES[line.dash]:
            starts, ends = _dash_ends(points, pen.widthF() * np.array(dashes))
            pen.setStyle(Qt.PenStyle.SolidLine)
        else:
            starts, ends = points[:-1], points[1:]
        finite = np.isfinite(starts + ends)
        # pyqtgraph's private array hands Qt the segments without a Python object for each. The
        # quickest public way, a path of pairs, takes 1.5 to 2 times as long.
        segments = PrimitiveArray(QLineF, 4)
        segments.resize(np.count_nonzero(finite))
        pairs = segments.ndarray().view(complex)
        pairs[:, 0], pairs[:, 1] = starts[finite], ends[finite]
        self._painter.setPen(pen)
        self._painter.drawLines(*segments.drawargs())

    def _paint_marks(self, marks: Marks, x: Floats, y: Floats) -> None:
        turns = [0] * len(x)
        if marks.towards:
            aims = self._chart.x.clamped(marks.towards[0]), self._chart.y.clamped(marks.towards[1])
            to_x, to_y = self._to_pixels(*aims)
            degrees = np.nan_to_num(np.degrees(np.arctan2(to_y - y, to_x - x)))
            turns = [5 * round(each / 5) for each in degrees]
        places = zip(x.tolist(), y.tolist(), turns, strict=True)
        finite = [place for place in places if math.isfinite(sum(place))]
        size = _MARK_SIZE * marks.size * self._theme.zoom
        largest = (
            round(2 * uncrowded(size, x, y, _SMALLEST_MARK)) / 2 if marks.shrinks else math.inf
        )
        paint_marks(self._painter, marks, self._theme, finite, largest)

    def _paint_text(self, text: Text, x: float, y: float) -> None:
        letters = _laid_out(text.text, self._painter.font())
        size = letters.size()
        width, height = round(size.width()) + 4, round(size.height()) + 2
        right, top = text.anchor
        frame = self._frame
        clearance = text.clears * _MARK_SIZE * self._theme.zoom / 2
        y = max(y, frame.top()) if text.y == EDGE else y
        if not frame.adjusted(-2, -2, 2, 2).contains(x, y):
            return
        if y - frame.top() < 1.2 * height and not clearance:
            top = 1  # above the point, the text would be cut off
        x, y = x - width * (1.08 * right - 0.04), y - height * (1.2 - 1.4 * top)
        x = max(min(x, frame.right() - width), frame.left())
        y = max(min(y + clearance * (2 * top - 1) * 0.7, frame.bottom() - height), frame.top())
        place = self._clear_place(QRectF(x, y, width, height))
        if place is None:
            return
        self.label_places.append(place)
        self._painter.fillRect(place, self._theme.colour("paper", 0.75))
        self._painter.setPen(self._theme.colour(text.colour))
        self._painter.drawStaticText(QPointF(place.x() + 2, place.y() + 1), letters)

    def _clear_place(self, wanted: QRectF) -> QRectF | None:
        """Move a label up or down until it covers no earlier one. Return None if it cannot."""

        def is_clear(place: QRectF) -> bool:
            letters = place.adjusted(1, _LABEL_MARGIN + 1, -1, -_LABEL_MARGIN - 1)
            return not any(letters.intersects(other) for other in self.label_places)

        if is_clear(wanted):
            return wanted
        shifts = [other.bottom() - wanted.top() - _LABEL_MARGIN for other in self.label_places]
        shifts += [other.top() - wanted.bottom() + _LABEL_MARGIN for other in self.label_places]
        room = self._frame.adjusted(-1, -_LABEL_MARGIN, 1, _LABEL_MARGIN)
        places = (wanted.translated(0, shift) for shift in sorted(shifts, key=abs))
        return next((place for place in places if room.contains(place) and is_clear(place)), None)

    def _paint_heat(self, heat: Heat) -> None:
        assert self._chart.scale is not None
        levels = np.nan_to_num(255 * self._chart.scale.share(heat.values)).astype(np.uint8)
        shades = np.full((256, 4), 255, np.uint8)
        shades[:, :3] = self._theme.palette.shades(np.linspace(0, 1, 256))
        pixels = shades[levels[::-1]]
        pixels[np.isnan(heat.values[::-1]), 3] = 0
        x, y = self._to_pixels(self._chart.x.edges(heat.x), self._chart.y.edges(heat.y))
        rows, columns, _ = pixels.shape
        data = pixels.tobytes()  # the image borrows these bytes, so they must outlive it
        image = QImage(data, columns, rows, QImage.Format.Format_RGBA8888)
        self._painter.drawImage(QRectF(x[0], y[-1], x[-1] - x[0], y[0] - y[-1]), image)


@functools.lru_cache(maxsize=64)  # a label often keeps its words from one frame to the next
def _laid_out(words: str, font: QFont) -> QStaticText:
    """Lay out a label once, both for measuring and for painting it."""
    letters = QStaticText(words)
    letters.setTextFormat(Qt.TextFormat.PlainText)
    letters.prepare(font=font)
    return letters


def _joined(coordinates: list[ArrayLike]) -> tuple[Floats, list[slice]]:
    """Join arrays into one, and return it with the slice that each of them takes."""
    arrays = [np.asarray(each, float).ravel() for each in coordinates]
    ends = accumulate((len(array) for array in arrays), initial=0)
    return np.concatenate([[], *arrays]), [slice(start, end) for start, end in pairwise(ends)]


def _is_axis_aligned(layer: Layer, x: Floats, y: Floats) -> bool:
    """Tell whether a layer is a horizontal line, a vertical line or a rectangle.

    These are both crisper and quicker without antialiasing.
    """
    if isinstance(layer, Line) and x.size == 2:
        return bool(x[0] == x[1] or y[0] == y[1])
    is_box = isinstance(layer, Area) and x.size == 4
    return bool(is_box and x[0] == x[3] and x[1] == x[2] and y[0] == y[1] and y[2] == y[3])


def _dash_ends(points: np.ndarray, pattern: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Return the start and the end of each dash along a line of points x + iy. NaN breaks it."""
    steps = np.abs(np.diff(points, prepend=points[0]))
    along = np.cumsum(np.where(np.isnan(steps), pattern.max(), steps))
    turns = np.arange(0, along[-1], pattern.sum())[:, None] + np.cumsum(pattern) - pattern
    ends = np.interp(turns.ravel(), along, points)
    return ends[::2], ends[1::2]
