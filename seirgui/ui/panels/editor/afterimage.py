"""A grey copy of the shaded area as it was before an edit, so that the change can be seen."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer

from seirgui.charts.common.chart import Chart, Layer, Line
from seirgui.charts.models.kernel import SHADE, gain_of
from seirgui.scenario.scenario import Scenario
from seirgui.ui.plot.surface import PlotSurface

_STEP_MS = 100
_STEPS = 20
_FADING_STEPS = 6


class Afterimage(QObject):
    """Shows the earlier shaded area during a drag, and fades it out two seconds after an edit."""

    def __init__(self, canvas: PlotSurface) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        # The areas are stored in infections per unit of time, because the axis may be rescaled.
        self._before_edit: tuple[Scenario, Layer] | None = None
        self._fading: Layer | None = None
        self._gain = 1.0
        self._steps_left = 0
        self._timer = QTimer(self, interval=_STEP_MS)
        self._timer.timeout.connect(self._fade)

    def forget(self) -> None:
        """Remove the afterimage at once."""
        self._timer.stop()
        self._before_edit = self._fading = None
        self._draw()

    def follow(self, chart: Chart, scenario: Scenario, dragging: bool) -> None:
        """Take note of a new chart, and start an afterimage if the scenario has changed."""
        shade = next((layer for layer in chart.layers if layer.group == SHADE), None)
        if shade is None or not chart.shows(shade):
            self.forget()
            return
        self._gain = gain_of(chart)
        if self._before_edit and _differ(self._before_edit[0], scenario):
            self._fading = self._before_edit[1]
            self._steps_left = _STEPS
            if dragging:
                self._timer.stop()
            else:
                self._timer.start()
        elif self._fading and not dragging and not self._timer.isActive():
            self._timer.start()  # the drag was cancelled
        if not dragging:
            self._before_edit = scenario, replace(shade, y=np.asarray(shade.y) * self._gain)
        self._draw()

    def _fade(self) -> None:
        self._steps_left -= 1
        if self._steps_left <= 0:
            self._timer.stop()
            self._fading = None
        if self._steps_left < _FADING_STEPS:
            self._draw()

    def _draw(self) -> None:
        layers: list[Layer] = []
        if self._fading:
            strength = round(min(self._steps_left / _FADING_STEPS, 1.0), 2)
            x, y = self._fading.x, np.asarray(self._fading.y) / self._gain
            layers.append(replace(self._fading, y=y, colour="muted", opacity=0.13 * strength))
            layers.append(Line(x, y, "muted", opacity=0.8 * strength, width=0.5))
        self._canvas.underlay(layers)


def _differ(old: Scenario, new: Scenario) -> bool:
    return (old.values, old.curves) != (new.values, new.curves)
