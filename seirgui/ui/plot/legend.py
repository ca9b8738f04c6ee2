"""The legend: a row of switches above the plot, where it can never cover data."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QToolButton, QWidget

from seirgui.charts.chart import Chart, Layer, Line, Marks
from seirgui.ui.plot.layers import paint_marks, pen_for
from seirgui.ui.theme import Theme
from seirgui.ui.widgets.basics import clear, literal, tip
from seirgui.ui.widgets.flow import FlowLayout


class Legend(QWidget):
    toggled = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self._flow = theme, FlowLayout(1)
        self.setLayout(self._flow)
        self.buttons: list[QToolButton] = []
        self._looks: list[object] = []
        self._states: list[tuple[str, bool]] = []

    def show_chart(self, chart: Chart) -> bool:
        """Whether it changed."""
        entries = chart.legend
        looks = [
            (type(e), e.group, e.colour, self._theme.palette, self._theme.zoom) for e in entries
        ]
        states = [(layer.label, chart.shows(layer)) for layer in entries]
        if (looks, states) == (self._looks, self._states):
            return False
        self._states = states
        if looks != self._looks:
            self._looks = list(looks)
            clear(self._flow)
            self.buttons = [self._button(layer) for layer in entries]
        for button, layer in zip(self.buttons, entries, strict=True):
            button.setChecked(chart.shows(layer))
            if button.accessibleName() != f"Show {layer.label}":
                button.setText(literal(layer.label))
                button.setAccessibleName(f"Show {layer.label}")
                button.setToolTip(tip(f"Show or hide: {layer.label}") if layer.group else "")
        return True

    def one_row_width(self) -> int:
        return sum(button.sizeHint().width() + 1 for button in self.buttons)

    def _button(self, layer: Layer) -> QToolButton:
        button = QToolButton()
        button.setObjectName("chip")
        button.setCheckable(True)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        size = QSize(round(16 * self._theme.zoom), round(12 * self._theme.zoom))
        icon = QIcon()
        for state, opacity in ((QIcon.State.On, 1.0), (QIcon.State.Off, 0.25)):
            icon.addPixmap(self._swatch(layer, size, opacity), QIcon.Mode.Normal, state)
        button.setIcon(icon)
        button.setIconSize(size)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus if layer.group else Qt.FocusPolicy.NoFocus)
        button.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not layer.group)
        button.clicked.connect(partial(self._toggle, layer.group))
        self._flow.addWidget(button)
        return button

    def _toggle(self, group: str, _: bool = False) -> None:
        self.toggled.emit(group)

    def _swatch(self, layer: Layer, size: QSize, opacity: float) -> QPixmap:
        ratio = self.devicePixelRatioF()
        pixmap = QPixmap(size * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(Qt.GlobalColor.transparent)
        width, height = size.width(), size.height()
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(opacity)
            if isinstance(layer, Line):
                painter.setPen(pen_for(layer, self._theme))
                painter.drawLine(QPointF(0, height / 2), QPointF(width, height / 2))
            elif isinstance(layer, Marks):
                paint_marks(painter, layer, self._theme, [(width / 2, height / 2, 0)], height - 2)
            else:
                colour = self._theme.colour(layer.colour, max(layer.opacity, 0.16))
                painter.fillRect(QRectF(1, 1, width - 2, height - 2), colour)
        return pixmap
