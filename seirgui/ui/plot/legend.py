"""The legend: a row of switches above the plot, where it can never cover data."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolButton, QWidget

from seirgui.charts.common.chart import Chart, Layer, Line, Marks
from seirgui.ui.plot.layers import paint_marks, pen_for
from seirgui.ui.widgets.basics import clear, menu_text, tooltip_text
from seirgui.ui.widgets.flow import FlowLayout
from seirgui.ui.widgets.theme import Theme

_MARGIN = 5  # pixels
_MAX_LETTERS = 40


class Legend(QWidget):
    """A button for each labelled layer of a chart. A click emits the layer's group."""

    toggled = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self._flow = FlowLayout(4)
        self.setLayout(self._flow)
        self.buttons: list[LegendButton] = []

    def show_chart(self, chart: Chart, in_motion: bool = False) -> None:
        """Show the chart's entries. The buttons are made again only if the groups have changed.

        While the chart is in motion, an entry that it has lost leaves a gap, so that nothing moves.
        """
        entries = chart.legend
        used = self._buttons_for(entries)
        if len(used) < len(entries) or (len(used) < len(self.buttons) and not in_motion):
            self._make_buttons(entries)
            used = self.buttons
        for button, layer in zip(used, entries, strict=True):
            button.set_layer(layer)
            button.setChecked(chart.shows(layer))
        for button in self.buttons:
            button.setVisible(button in used)

    def _buttons_for(self, entries: list[Layer]) -> list["LegendButton"]:
        """Pick a button of the same group for each entry in turn, as far as there are any."""
        used: list[LegendButton] = []
        for button in self.buttons:
            if len(used) < len(entries) and button.layer.group == entries[len(used)].group:
                used.append(button)
        return used

    def _make_buttons(self, entries: list[Layer]) -> None:
        clear(self._flow)
        self.buttons = [LegendButton(layer, self._theme) for layer in entries]
        for button in self.buttons:
            button.clicked.connect(partial(self._toggle, button.layer.group))
            self._flow.addWidget(button)

    def _toggle(self, group: str, _: bool = False) -> None:
        self.toggled.emit(group)


class LegendButton(QToolButton):
    """One entry of the legend: filled while its layer is shown, and outlined while hidden."""

    def __init__(self, layer: Layer, theme: Theme) -> None:
        super().__init__()
        self.setObjectName("chip")
        self.layer = layer
        self._theme = theme
        self._short_label = ""
        self.setCheckable(True)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if layer.group else Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not layer.group)

    def set_layer(self, layer: Layer) -> None:
        """Take the label and the colour of this layer."""
        before = self.layer
        self.layer = layer
        if layer.label != before.label or not self._short_label:
            words = " ".join(layer.label.split())
            self._short_label = (
                words if len(words) <= _MAX_LETTERS else words[: _MAX_LETTERS - 1] + "…"
            )
            self.setText(menu_text(layer.label))
            self.setAccessibleName(f"Show {layer.label}")
            self.setToolTip(tooltip_text(f"Show or hide: {layer.label}") if layer.group else "")
        elif layer.colour != before.colour:
            self.update()

    def _swatch_width(self) -> float:
        return (18 if isinstance(self.layer, Line) else 11) * self._theme.zoom

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        width = (
            metrics.horizontalAdvance(self._short_label) + self._swatch_width() + 2 * _MARGIN + 4
        )
        return QSize(round(width), metrics.height() + 4)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, _: QPaintEvent) -> None:
        theme = self._theme
        checked = self.isChecked()
        box = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            edge = theme.colour("muted", 0.0 if checked else 0.4)
            painter.setPen(QPen(theme.colour("curve") if self.hasFocus() else edge, 1))
            fill = (0.09 if checked else 0.0) + (0.1 if self.underMouse() else 0.0)
            painter.setBrush(theme.colour("muted", fill))
            radius = box.height() / 2
            painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius)
            painter.setPen(theme.colour("ink" if checked else "muted"))
            words = box.adjusted(_MARGIN + self._swatch_width() + 3, 0, 0, 0)
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, self._short_label)
            painter.setOpacity(1.0 if checked else 0.3)
            self._paint_swatch(painter, QRectF(_MARGIN, 4, self._swatch_width(), box.height() - 8))

    def _paint_swatch(self, painter: QPainter, box: QRectF) -> None:
        layer = self.layer
        middle = box.center()
        if isinstance(layer, Line):
            painter.setPen(pen_for(layer, self._theme))
            painter.drawLine(QPointF(box.left(), middle.y()), QPointF(box.right(), middle.y()))
        elif isinstance(layer, Marks):
            paint_marks(painter, layer, self._theme, [(middle.x(), middle.y(), 0)], box.height())
        else:
            painter.fillRect(box, self._theme.colour(layer.colour, max(layer.opacity, 0.2)))
