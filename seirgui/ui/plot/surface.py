"""A plot that shows one chart, and converts between the chart's coordinates and pixels."""

from __future__ import annotations

import math
from itertools import chain

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from seirgui.charts.common.chart import Axis, Chart, Colour, Layer, Pointer
from seirgui.ui.plot.axis import PlotAxis
from seirgui.ui.plot.backdrop import Backdrop
from seirgui.ui.plot.crosshair import paint_crosshair
from seirgui.ui.plot.layers import LayerPainter, back_to_front
from seirgui.ui.widgets.theme import Theme

_IDLE_MS = 100  # after this long without a change, a draft is painted again in full quality


class PlotSurface(pg.GraphicsView):
    """Shows a chart, and takes no input. With `bar`, it is laid out as a colour bar.

    pyqtgraph lays out the axes and the grid. They are cached as a picture, and the layers are
    painted over it.
    """

    painted = Signal()

    def __init__(self, theme: Theme, name: str, bar: bool = False) -> None:
        self._x_axis = PlotAxis("bottom", theme)
        self._y_axis = PlotAxis("right" if bar else "left", theme)
        self._right_axis: PlotAxis | None = None  # made when a chart first has one
        self.chart: Chart | None = None
        self._theme = theme
        super().__init__()
        self.box = pg.ViewBox(enableMenu=False)
        self.box.disableAutoRange()
        # A PlotItem would do this too, but is much slower to make.
        self._grid = self.centralLayout
        self._grid.setContentsMargins(0, 6, 0 if bar else 20, 0)
        self._grid.setSpacing(0)
        self._grid.addItem(self.box, 0, 1)
        self._grid.addItem(self._y_axis, 0, 2 if bar else 0)
        self._grid.addItem(self._x_axis, 1, 1)
        for axis_item in (self._x_axis, self._y_axis):
            axis_item.linkToView(self.box)
            axis_item.setGrid(False if bar else 255)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        free = QSizePolicy.Policy.Ignored
        fixed = QSizePolicy.Policy.Fixed
        self.setSizePolicy(fixed if bar else free, free)
        self.setMinimumSize(40, 40)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self._axes_cache: tuple[object, QPixmap] = None, QPixmap()
        self._backdrop = Backdrop()
        self._frame = QRectF()
        self._painted_as_draft = False
        self._idle_timer = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle_timer.timeout.connect(self._repaint_if_draft)
        self.underlaid: list[Layer] = []
        self._overlaid: list[Layer] = []
        self._painted_layers: list[Layer] | None = None
        self.marks: dict[str, list[Layer]] = {}
        self.crosshair: tuple[QPointF, str] | None = None  # its place and its text
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_chart(self, chart: Chart) -> None:
        """Show a chart. As little as possible is repainted, because a drag changes few things."""
        moved = self.chart is None or _axes_of(chart) != _axes_of(self.chart)
        self.chart = chart
        if moved:
            self.box.setRange(xRange=chart.x.span, yRange=chart.y.span, padding=0)
            self._backdrop.clear()
            self._painted_layers = None
            self.viewport().update()
        height = max(self.height() - 36 * self._theme.zoom, 20)
        self._x_axis.follow(chart.x, max(self.width() - 60 * self._theme.zoom, 20))
        self._y_axis.follow(chart.y, height, chart.axis_colour("left"))
        self._show_right_axis(chart.right, height, chart.axis_colour("right"))
        self._update_layers()

    def overlay(self, layers: list[Layer]) -> None:
        """Set the layers on top of the chart, which can change without waiting for a worker."""
        self._overlaid = layers
        self._update_layers()

    def underlay(self, layers: list[Layer]) -> None:
        """Set the layers underneath the chart."""
        self.underlaid = layers
        self._update_layers()

    def mark(self, name: str, layers: list[Layer]) -> None:
        """Set a named group of temporary layers, which lie between the chart and the overlay."""
        if layers or self.marks.get(name):
            self.marks[name] = layers
            self._update_layers()

    def _layers(self) -> list[Layer]:
        """List all that is to be painted, from back to front."""
        shown = filter(self.chart.shows, self.chart.layers) if self.chart else ()
        above = [*shown, *chain(*self.marks.values()), *self._overlaid]
        return [*self.underlaid, *back_to_front(above)]

    def is_painted(self) -> bool:
        """Tell whether the screen already shows all that it should."""
        painted = self._painted_layers
        if painted is None:
            return False
        layers = self._layers()
        return len(layers) == len(painted) and all(map(Layer.looks_like, layers, painted))

    def _update_layers(self) -> None:
        """Have the plotting area repainted, unless it would look the same."""
        if not self.is_painted():
            self._painted_layers = None
            self.viewport().update(self._frame.toAlignedRect())

    def _show_right_axis(self, axis: Axis | None, height: float, colour: Colour) -> None:
        if axis and not self._right_axis:
            self._right_axis = PlotAxis("right", self._theme)
            self._grid.addItem(self._right_axis, 0, 2)
            self._right_axis.linkToView(self.box)
        if self._right_axis:
            self._right_axis.setVisible(axis is not None)
            self._grid.setContentsMargins(0, 6, 0 if axis else 20, 0)
            if axis:
                self._right_axis.follow(axis, height, colour)

    def _visible_axes(self) -> list[PlotAxis]:
        axes = [self._x_axis, self._y_axis]
        if self._right_axis and self._right_axis.isVisible():
            axes.append(self._right_axis)
        return axes

    def show_crosshair(self, crosshair: tuple[QPointF, str] | None) -> None:
        """Show the crosshair at a place and with a text, or hide it."""
        if crosshair != self.crosshair:
            self.crosshair = crosshair
            self.viewport().update()

    def margins(self) -> QSize:
        """Return the room that the axes take around the plotting area."""
        left, top, right, bottom = self._grid.getContentsMargins()
        width = sum(axis_item.maximumWidth() for axis_item in self._visible_axes()[1:])
        height = self._x_axis.maximumHeight()
        return QSize(math.ceil(left + right + width) + 1, math.ceil(top + bottom + height) + 1)

    def plot_size(self) -> QSize:
        """Return the size of the plotting area, in pixels."""
        self._grid.activate()
        return self.box.size().toSize()  # type: ignore[no-any-return]

    def cut_labels(self) -> list[str]:
        """List the lines of the axes' labels that do not fit."""
        return [line for axis_item in self._visible_axes() for line in axis_item.cut_lines]

    def fit_as_bar(self, beside: PlotSurface) -> None:
        """Size this colour bar so that it lines up with the plot beside it."""
        self._x_axis.hide()
        self._grid.setContentsMargins(0, 6, 0, beside._x_axis.maximumHeight())
        self.setFixedWidth(round(self._y_axis.maximumWidth() + 12 * self._theme.zoom))

    def place_of(self, x: float, y: float) -> QPointF:
        """Convert a point of the chart to its place in this widget."""
        assert self.chart is not None
        position = QPointF(float(self.chart.x.clamped(x)), float(self.chart.y.clamped(y)))
        return self.viewportTransform().map(self.box.mapViewToScene(position))  # type: ignore[no-any-return]

    def pointer_at(self, place: QPointF) -> Pointer:
        """Convert a place in this widget to the chart's values."""
        assert self.chart is not None
        position = self.position_at(place)
        return Pointer(
            self.chart.x.value(position.x()), self.chart.y.value(position.y()), *self.pixel()
        )

    def pixel(self) -> tuple[float, float]:
        """Return the width and height of one pixel, in positions along the axes."""
        (left, right), (bottom, top) = self.box.viewRange()
        return (right - left) / max(self.box.width(), 1), (top - bottom) / max(self.box.height(), 1)

    def position_at(self, place: QPointF) -> QPointF:
        """Convert a place in this widget to positions along the axes, such as logarithms."""
        return self.box.mapSceneToView(self.viewportTransform().inverted()[0].map(place))  # type: ignore[no-any-return]

    def _restyle(self) -> None:
        self.setBackground(self._theme.colour("paper"))
        self._redraw()

    def _redraw(self) -> None:
        if self.chart:
            self.show_chart(self.chart)
        self.viewport().update()

    def _repaint_if_draft(self) -> None:
        if self._painted_as_draft:
            self.viewport().update()

    def _axes_picture(self, frame: QRectF) -> QPixmap:
        """Return the picture of the axes and the grid, which is drawn again only if they change."""
        ratio = self.devicePixelRatioF()
        size = self.viewport().size()
        appearance = frame, size, ratio, self._theme.palette
        wanted = *appearance, *(axis_item.laid_out_for for axis_item in self._visible_axes())
        if wanted != self._axes_cache[0]:
            picture = QPixmap(size * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(self._theme.colour("paper"))
            with QPainter(picture) as painter:
                self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
            self._axes_cache = wanted, picture
        return self._axes_cache[1]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._redraw()

    def hideEvent(self, _: QHideEvent) -> None:
        """Let go of the cached pictures, which take megabytes each."""
        self._axes_cache = None, QPixmap()
        self._backdrop.clear()

    def _paint_layers(self, painter: QPainter, layers: list[Layer]) -> None:
        assert self.chart is not None
        is_draft = self._painted_as_draft
        LayerPainter(painter, self.chart, self._frame, self._theme, is_draft).paint(layers)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart is None:
            with QPainter(self.viewport()) as painter:
                painter.fillRect(event.rect(), self._theme.colour("paper"))
            return
        self._grid.activate()
        frame = self.viewportTransform().mapRect(self.box.geometry())
        if frame != self._frame and event.rect() != self.viewport().rect():
            self.viewport().update()
        self._frame = frame
        old_axes = self._axes_cache[1]
        axes = self._axes_picture(frame)
        self._painted_as_draft = self._idle_timer.isActive() or axes is not old_axes
        self._idle_timer.start()
        layers = self._layers()
        # A repaint of only a part, such as under a tooltip, leaves older layers in the rest.
        self._painted_layers = layers if event.rect().contains(frame.toRect()) else None
        if self._painted_as_draft:
            picture, layers = self._backdrop.split(axes, layers, self._paint_layers)
        else:
            picture = axes
            self._backdrop.clear()
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, picture)
            self._paint_layers(painter, layers)
            if self.crosshair:
                room = QRectF(self.viewport().rect())
                paint_crosshair(painter, self._theme, frame, room, *self.crosshair)
        self.painted.emit()


def _axes_of(chart: Chart) -> tuple[Axis | None, ...]:
    return chart.x, chart.y, chart.right, chart.scale
