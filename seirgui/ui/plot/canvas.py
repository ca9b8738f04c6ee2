"""One chart on screen, with zoom and pan by pointer and keyboard."""

from dataclasses import replace
from typing import Protocol

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy

from seirgui.charts.chart import Axis, Chart, Layer, Pointer
from seirgui.ui.plot.layers import LayerPainter
from seirgui.ui.plot.ruler import Ruler
from seirgui.ui.theme import Theme

CLICK_SLACK = 4  # pixels that a click may wander before it is a drag
_REST_MS = 100  # without a change, after which lines are painted with care again
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


def arrow_of(event: QKeyEvent) -> tuple[int, int] | None:
    return _ARROWS.get(Qt.Key(event.key()))


class Tool(Protocol):
    """Gets the pointer before the canvas does. `press` and `key` say whether they took it."""

    def hover(self, pointer: Pointer | None) -> None: ...
    def press(self, pointer: Pointer, event: QMouseEvent) -> bool: ...
    def drag(self, pointer: Pointer) -> None: ...
    def release(self, pointer: Pointer, moved: bool) -> None: ...
    def key(self, event: QKeyEvent) -> bool: ...


class Canvas(pg.GraphicsView):
    """pyqtgraph lays out the axes and the grid, which are kept as a picture behind the layers.

    Mouse events never reach its scene, whose hover search would cost a frame.
    """

    zoomed = Signal(object, object)  # the new range of each axis, or None if it is untouched
    reset = Signal()
    pointed = Signal(object)  # a Pointer, or None
    clicked = Signal(object)
    painted = Signal()

    def __init__(self, theme: Theme, name: str, bar: bool = False) -> None:
        self._across, self._up = Ruler("bottom", theme), Ruler("right" if bar else "left", theme)
        self.chart: Chart | None = None
        self._theme = theme
        super().__init__()
        self.tool: Tool | None = None
        self.zooms: tuple[bool, bool] = (False, False)  # which axes follow the wheel and a drag
        self.box = pg.ViewBox(enableMenu=False)
        self.box.disableAutoRange()
        # A PlotItem would do this too, but takes three times as long to make.
        self._grid = self.centralLayout
        self._grid.setContentsMargins(0, 6, 0 if bar else 20, 0)
        self._grid.setSpacing(0)
        self._grid.addItem(self.box, 0, 1)
        self._grid.addItem(self._up, 0, 2 if bar else 0)
        self._grid.addItem(self._across, 1, 1)
        for ruler in (self._across, self._up):
            ruler.linkToView(self.box)
            ruler.setGrid(False if bar else 255)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus if bar else Qt.FocusPolicy.StrongFocus)
        free, fixed = QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed
        self.setSizePolicy(fixed if bar else free, free)
        self.setMinimumSize(40, 60)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self._backdrop: tuple[object, QPixmap] = None, QPixmap()
        self._frame, self._hurried = QRectF(), False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._come_to_rest)
        self._overlaid: list[Layer] = []
        self._pressed_at: QPointF | None = None
        self._last_at, self._moved, self._tool_has_it = QPointF(), False, False
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_chart(self, chart: Chart) -> None:
        moved = self.chart is None or (chart.x, chart.y) != (self.chart.x, self.chart.y)
        self.chart = chart
        if moved:
            self.box.setRange(xRange=chart.x.span, yRange=chart.y.span, padding=0)
        self._across.follow(chart.x, max(self.width() - 60 * self._theme.zoom, 20))
        self._up.follow(chart.y, max(self.height() - 36 * self._theme.zoom, 20))
        self.viewport().update(self.viewport().rect() if moved else self._frame.toAlignedRect())

    def overlay(self, layers: list[Layer]) -> None:
        """Layers above the chart, which can change without waiting for the worker."""
        self._overlaid = layers
        self.viewport().update(self._frame.toAlignedRect())

    def fit_as_bar(self, beside: "Canvas") -> None:
        self._across.hide()
        self._grid.setContentsMargins(0, 6, 0, beside._across.maximumHeight())
        self.setFixedWidth(round(self._up.maximumWidth() + 12 * self._theme.zoom))

    def place_of(self, x: float, y: float) -> QPointF:
        """Where a point of the chart lies in this widget."""
        assert self.chart is not None
        position = QPointF(float(self.chart.x.clamped(x)), float(self.chart.y.clamped(y)))
        return self.viewportTransform().map(self.box.mapViewToScene(position))  # type: ignore[no-any-return]

    def pointer_at(self, place: QPointF) -> Pointer:
        assert self.chart is not None
        position = self._position(place)
        return Pointer(
            self.chart.x.value(position.x()), self.chart.y.value(position.y()), *self.pixel()
        )

    def pixel(self) -> tuple[float, float]:
        (left, right), (bottom, top) = self.box.viewRange()
        return (right - left) / max(self.box.width(), 1), (top - bottom) / max(self.box.height(), 1)

    def _position(self, place: QPointF) -> QPointF:
        return self.box.mapSceneToView(self.viewportTransform().inverted()[0].map(place))  # type: ignore[no-any-return]

    def _restyle(self) -> None:
        self.setBackground(self._theme.colour("paper"))
        self._redraw()

    def _redraw(self) -> None:
        if self.chart:
            self.show_chart(self.chart)
        self.viewport().update()

    def _come_to_rest(self) -> None:
        if self._hurried:
            self.viewport().update()

    def _axes_picture(self, frame: QRectF) -> QPixmap:
        ratio, size = self.devicePixelRatioF(), self.viewport().size()
        looks = frame, size, ratio, self._theme.palette
        wanted = *looks, self._across.dressed_for, self._up.dressed_for
        if wanted != self._backdrop[0]:
            picture = QPixmap(size * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(self._theme.colour("paper"))
            with QPainter(picture) as painter:
                self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
            self._backdrop = wanted, picture
        return self._backdrop[1]

    def _move_view(
        self, factor: float, centre: QPointF, shift: QPointF, axes: tuple[bool, bool]
    ) -> None:
        if self.chart is None or not any(axes):
            return
        x = _moved(self.chart.x, factor, centre.x(), shift.x()) if axes[0] else self.chart.x
        y = _moved(self.chart.y, factor, centre.y(), shift.y()) if axes[1] else self.chart.y
        self.show_chart(replace(self.chart, x=x, y=y))
        self.zoomed.emit(x.range if axes[0] else None, y.range if axes[1] else None)

    def _axes_at(self, place: QPointF, event: QMouseEvent | QWheelEvent) -> tuple[bool, bool]:
        """Over a ruler, that axis alone moves; with Ctrl, both do."""
        area = self.box.sceneBoundingRect()
        if not any(self.zooms) or area.contains(place):
            both = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier) and any(self.zooms)
            return (True, True) if both else self.zooms
        return place.x() >= area.left(), place.x() < area.left()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._redraw()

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
        old_axes, axes = self._backdrop[1], self._axes_picture(frame)
        self._hurried = self._rest.isActive() or axes is not old_axes
        self._rest.start()
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, axes)
            layers = [*filter(self.chart.shows, self.chart.layers), *self._overlaid]
            LayerPainter(painter, self.chart, frame, self._theme, self._hurried).paint(layers)
        self.painted.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.chart and self._pressed_at is None:
            factor, place = 0.85 ** (event.angleDelta().y() / 120), event.position()
            self._move_view(factor, self._position(place), QPointF(), self._axes_at(place, event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.chart is None or event.buttons() != event.button():
            return
        self._let_go(self._last_at)  # a dialog may have taken the last release
        self._pressed_at = self._last_at = event.position()
        self._moved = False
        self._tool_has_it = bool(
            self.tool and self.tool.press(self.pointer_at(event.position()), event)
        )

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if not self._tool_has_it:
            self._pressed_at = None
            self.reset.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.chart is None:
            return
        place = event.position()
        pointer = self.pointer_at(place)
        if not event.buttons():
            self._let_go(place)
        if self._pressed_at is None:
            near = self.box.sceneBoundingRect().adjusted(-8, -8, 8, 8).contains(place)
            self._point(pointer if near else None)
            return
        self._moved |= (place - self._pressed_at).manhattanLength() > CLICK_SLACK
        if self._moved and self._tool_has_it and self.tool:
            self.tool.drag(pointer)
        elif self._moved:
            shift = self._position(self._last_at) - self._position(place)
            self._move_view(1.0, QPointF(), shift, self._axes_at(self._pressed_at, event))
            self._last_at = place

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not event.buttons():
            self._let_go(event.position())

    def _let_go(self, place: QPointF) -> None:
        if self._pressed_at is None:
            return
        self._pressed_at, pointer = None, self.pointer_at(place)
        if self._tool_has_it and self.tool:
            self.tool.release(pointer, self._moved)
        elif not self._moved and self.box.sceneBoundingRect().contains(place):
            self.clicked.emit(pointer)

    def leaveEvent(self, _: QEvent) -> None:
        self._point(None)

    def _point(self, pointer: Pointer | None) -> None:
        if self.tool:
            self.tool.hover(pointer)
        self.pointed.emit(pointer)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.chart is None or (self.tool and self.tool.key(event)):
            return
        view, key = self.box.viewRect(), Qt.Key(event.key())
        if arrow := arrow_of(event):
            shift = QPointF(arrow[0] * view.width() / 10, arrow[1] * view.height() / 10)
            self._move_view(
                1.0,
                QPointF(),
                shift,
                (bool(arrow[0]), bool(arrow[1])) if any(self.zooms) else self.zooms,
            )
        elif key in _ZOOM_KEYS:
            self._move_view(_ZOOM_KEYS[key], view.center(), QPointF(), self.zooms)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.reset.emit()
        else:
            event.ignore()

    def focusNextPrevChild(self, forward: bool) -> bool:
        return bool(self.parentWidget().focusNextPrevChild(forward))  # not the scene's items


def _moved(axis: Axis, factor: float, centre: float, shift: float) -> Axis:
    """Unchanged where the move would pass what doubles can draw."""
    low, high = (centre + (edge - centre) * factor + shift for edge in axis.span)
    largest, limit = max(abs(low), abs(high)), 300 if axis.log else 1e30
    if high - low < 1e-8 * largest + 1e-200 or largest > limit:
        return axis
    return replace(axis, range=(axis.value(low), axis.value(high)))
