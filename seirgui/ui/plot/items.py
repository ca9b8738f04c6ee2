"""Layers as pyqtgraph items, which are updated in place rather than made anew."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QApplication, QGraphicsPathItem

from seirgui.charts.chart import Area, Chart, Heat, Layer, Line, Marks, Text
from seirgui.charts.palette import DASHES
from seirgui.ui.plot.simplify import needed_points
from seirgui.ui.theme import Theme

SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "cross": "x", "triangle": "t1"}
_LINE_WIDTH, _MARK_SIZE = 2.0, 8.0  # pixels
_FEW_POINTS, _MANY_POINTS = 40, 350
_LEAST_PIXELS = 400  # a plot that is not laid out yet has no size


def pen_for(line: Line, theme: Theme) -> QPen:
    pen = QPen(
        theme.colour(line.colour, line.opacity), max(_LINE_WIDTH * line.width * theme.zoom, 1)
    )
    pen.setCosmetic(True)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes := DASHES[line.dash]:
        pen.setDashPattern(list(dashes))
    return pen


def mark_style(marks: Marks, theme: Theme) -> dict[str, Any]:
    colour = theme.colour(marks.colour, marks.opacity)
    size = (
        _MARK_SIZE * marks.size * theme.zoom * (1.3 if marks.symbol in ("diamond", "cross") else 1)
    )
    if marks.filled:
        return {"size": size, "pen": pg.mkPen(None), "brush": pg.mkBrush(colour)}
    return {
        "size": size,
        "pen": pg.mkPen(colour, width=1.3 * theme.zoom),
        "brush": pg.mkBrush(None),
    }


class Drawing:
    """The items of one list of layers, stacked from `depth` upwards."""

    def __init__(self, box: pg.ViewBox, theme: Theme, depth: int = 0) -> None:
        self._box, self._theme, self._depth = box, theme, depth
        self._pools: dict[type[Layer], list[_Item]] = {kind: [] for kind in _ITEMS}

    def show(self, chart: Chart, layers: list[Layer]) -> None:
        used = dict.fromkeys(_ITEMS, 0)
        for order, layer in enumerate(layers):
            if not np.size(layer.x):
                continue
            kind, pool = type(layer), self._pools[type(layer)]
            if used[kind] == len(pool):
                pool.append(_ITEMS[kind](self._box, self._theme))
            depth = self._depth + order + (-1000 if isinstance(layer, Area | Heat) else 0)
            pool[used[kind]].show(chart, layer, depth)
            used[kind] += 1
        for kind, pool in self._pools.items():
            for spare in pool[used[kind] :]:
                spare.item.hide()


class _Item:
    def __init__(self, box: pg.ViewBox, theme: Theme) -> None:
        self._box, self._theme, self.item = box, theme, self._make()
        self._shown: tuple[object, ...] = ()
        box.addItem(self.item, ignoreBounds=True)

    def show(self, chart: Chart, layer: Any, depth: int) -> None:
        x, y = chart.x.clamped(layer.x), chart.y.clamped(layer.y)
        self.item.setZValue(depth)
        self.item.show()
        style = {key: value for key, value in vars(layer).items() if key not in ("x", "y")}
        look = self._theme.palette, self._theme.zoom, chart.x, chart.y, self._box.size()
        changeable = isinstance(layer, Heat | Text) or style.get("towards")
        # An untouched item is not repainted, and neither is what lies under it.
        shown = () if changeable else (x.tobytes(), y.tobytes(), style, look)
        if not shown or shown != self._shown:
            self._shown = shown
            self._set(chart, layer, x, y)

    def _make(self) -> Any:
        raise NotImplementedError

    def _set(self, chart: Chart, layer: Any, x: Any, y: Any) -> None:
        raise NotImplementedError


class _Line(_Item):
    def _make(self) -> Any:
        return pg.PlotCurveItem(antialias=True)

    def _set(self, chart: Chart, layer: Line, x: Any, y: Any) -> None:
        broken = bool(np.isnan(x + y).any())
        if not broken and len(x) > _FEW_POINTS:
            across = max(self._box.width(), _LEAST_PIXELS) / np.ptp(chart.x.span)
            up = max(self._box.height(), _LEAST_PIXELS) / np.ptp(chart.y.span)
            kept = needed_points(x * across, y * up)
            x, y = x[kept], y[kept]
        # Segments paint much faster than a crowded path, but they look coarser and restart dashes.
        crowded = len(x) > _MANY_POINTS and layer.dash == "solid" and layer.opacity == 1
        self.item.setSegmentedLineMode("on" if crowded else "off")
        connect = "finite" if broken else "all"
        pen = pen_for(layer, self._theme)
        self.item.setData(x, y, pen=pen, connect=connect, skipFiniteCheck=not broken)


class _Area(_Item):
    def _make(self) -> Any:
        item = QGraphicsPathItem()
        item.setPen(Qt.PenStyle.NoPen)
        return item

    def _set(self, chart: Chart, layer: Area, x: Any, y: Any) -> None:
        self.item.setBrush(self._theme.colour(layer.colour, layer.opacity))
        self.item.setPath(pg.arrayToQPath(x, y))


class _Marks(_Item):
    def _make(self) -> Any:
        return pg.ScatterPlotItem(antialias=True)

    def _set(self, chart: Chart, layer: Marks, x: Any, y: Any) -> None:
        symbol: object = SYMBOLS.get(layer.symbol)
        if layer.towards:
            width, height = self._box.width(), self._box.height()
            dx = (chart.x.share(layer.towards[0]) - chart.x.share(layer.x)) * width
            dy = (chart.y.share(layer.towards[1]) - chart.y.share(layer.y)) * height
            symbol = [_ARROWS[round(math.degrees(a) / 5) % 72] for a in np.arctan2(-dy, dx)]
        self.item.setData(x, y, symbol=symbol, **mark_style(layer, self._theme))


def _arrow(degrees: float) -> QPainterPath:
    head = pg.arrayToQPath(np.array([0.5, -0.35, -0.35, 0.5]), np.array([0.0, 0.35, -0.35, 0.0]))
    return QTransform().rotate(degrees).map(head)  # type: ignore[no-any-return]


# A fixed set, because pyqtgraph keeps a picture of every symbol that it has seen.
_ARROWS = [_arrow(5.0 * n) for n in range(72)]


class _Text(_Item):
    _look: tuple[object, ...] = ()

    def _make(self) -> Any:
        return pg.TextItem()

    def _set(self, chart: Chart, layer: Text, x: Any, y: Any) -> None:
        look = layer.text, layer.colour, self._theme.palette, self._theme.zoom
        if look != self._look:
            self._look = look
            self.item.fill = pg.mkBrush(self._theme.colour("paper", 0.75))
            self.item.textItem.document().setDocumentMargin(2)
            self.item.setFont(QApplication.font())
            self.item.setText(layer.text, self._theme.colour(layer.colour))
        right, top = layer.anchor
        if (chart.y.span[1] - y) / np.ptp(
            chart.y.span
        ) * self._box.height() < 22 * self._theme.zoom:
            top = 1  # it would be cut off
        self.item.setAnchor((1.08 * right - 0.04, 1.2 - 1.4 * top))
        self.item.setPos(float(x), float(y))


class _Heat(_Item):
    def _make(self) -> Any:
        return pg.ImageItem(axisOrder="row-major")

    def _set(self, chart: Chart, layer: Heat, x: Any, y: Any) -> None:
        assert chart.scale is not None
        levels = np.nan_to_num(255 * chart.scale.share(layer.values)).astype(np.uint8)
        shades = np.c_[
            self._theme.palette.shades(np.linspace(0, 1, 256)), np.full(256, 255, np.uint8)
        ]
        pixels = shades[levels]
        pixels[np.isnan(layer.values), 3] = 0
        self.item.setImage(pixels, autoLevels=False)
        across, up = chart.x.edges(layer.x), chart.y.edges(layer.y)
        self.item.setRect(QRectF(across[0], up[0], across[-1] - across[0], up[-1] - up[0]))


_ITEMS: dict[type[Layer], type[_Item]] = {
    Line: _Line,
    Area: _Area,
    Marks: _Marks,
    Text: _Text,
    Heat: _Heat,
}
