"""A whole Chart as one widget: its canvas, colour bar and side plots."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from seirgui.charts.chart import Axis, Chart, Heat
from seirgui.ui.plot.canvas import Canvas
from seirgui.ui.plot.surface import Surface
from seirgui.ui.theme import Theme
from seirgui.ui.widgets.basics import column, label, row

_BAR_SHADES = 128


class ChartView(QWidget):
    def __init__(self, theme: Theme, name: str, sides: int = 0, bar: bool = False) -> None:
        super().__init__()
        self.canvas = Canvas(theme, f"{name} plot")
        self.sides = [Canvas(theme, f"{name} side plot {n + 1}") for n in range(sides)]
        self._bar = Surface(theme, f"{name} colour scale", bar=True) if bar else None
        layout = row(self.canvas, gap=0)
        layout.setStretch(0, 5)
        if sides:
            layout.addLayout(column(*self.sides, gap=0), 3)
        if self._bar:
            layout.addWidget(self._bar)
            self._bar.setFixedWidth(0)
            self._bar.setEnabled(False)  # or pyqtgraph would let the wheel zoom it
        self.setLayout(layout)
        self.stale = label(style="stale", wrap=True)
        self.stale.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.stale.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.stale.setParent(self)
        self.stale.hide()

    def show_chart(self, chart: Chart) -> None:
        self.canvas.show_chart(chart)
        for canvas, side in zip(self.sides, chart.sides, strict=False):
            canvas.show_chart(side)
        if chart.scale:
            self._show_scale(chart.scale)

    def mark_stale(self, reason: str) -> None:
        self.stale.setText(reason)
        self.stale.setVisible(bool(reason))
        self._place_stale()

    def _show_scale(self, scale: Axis) -> None:
        assert self._bar is not None
        values = np.array([scale.value(p) for p in np.linspace(*scale.span, _BAR_SHADES)])
        shades = Heat([0.25, 0.75], values, values=np.c_[values, values])
        self._bar.show_chart(Chart(Axis("", (0.0, 1.0)), scale, [shades], scale=scale))
        self._bar.fit_as_bar(self.canvas)

    def _place_stale(self) -> None:
        if not self.stale.isHidden():
            wanted = self.stale.fontMetrics().horizontalAdvance(self.stale.text()) + 30
            width = min(wanted, self.width() - 20)
            self.stale.setGeometry(
                (self.width() - width) // 2, 8, width, self.stale.heightForWidth(width)
            )
            self.stale.raise_()

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._place_stale()
        if self._bar and self._bar.chart:
            self._bar.fit_as_bar(self.canvas)
