"""A plot that keeps its still layers as a picture must look like one that is painted afresh."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QTimer

from seirgui.charts.common.chart import Area, Axis, Chart, Line, Marks, Text
from seirgui.ui.plot.layers import LayerPainter
from seirgui.ui.plot.surface import PlotSurface

_AXIS = Axis("x", (0.0, 1.0))
_BAND = Area([0.5, 1, 1, 0.5], [0, 0, 1, 1], "warning", opacity=0.3)
_LINE = Line([0, 0.5, 1], [0, 0.8, 0.1])
_LABEL = Text(0.5, 0.5, text="still")


def _surface(theme, qtbot, monkeypatch):
    monkeypatch.setattr(QTimer, "isActive", lambda _: True)  # as in a drag, however slow the test
    surface = PlotSurface(theme, "plot")
    qtbot.addWidget(surface)
    surface.resize(300, 200)
    surface.show()
    return surface


def _picture(surface, chart):
    surface.show_chart(chart)
    return surface.grab().toImage()


def test_every_frame_is_that_of_a_fresh_plot(theme, qtbot, monkeypatch):
    rng = np.random.default_rng(1)
    dragged = _surface(theme, qtbot, monkeypatch)
    chart = Chart(_AXIS, _AXIS, [])
    still = [_BAND, _LINE, _LABEL]
    for frame in range(40):
        if frame % 4 == 3:
            choices = _BAND, replace(_BAND, colour="S"), _LINE, _LABEL
            still = [layer for layer in choices if rng.random() < 0.6]
        if frame % 10 == 9:
            chart = replace(chart, x=Axis("x", (0.0, 1.0 + rng.random())))
        moving = Marks([rng.random()], [0.5]), Text(0.5, 0.5, text=f"frame {frame}")
        chart = replace(chart, layers=[*still, *moving])
        fresh = _surface(theme, qtbot, monkeypatch)
        assert _picture(dragged, chart) == _picture(fresh, chart), frame


def test_still_layers_are_not_painted_again(theme, qtbot, monkeypatch):
    surface = _surface(theme, qtbot, monkeypatch)
    painted = []
    monkeypatch.setattr(LayerPainter, "paint", lambda _, layers: painted.append(layers))
    for x in (0.1, 0.2, 0.3, 0.4):
        mark = Marks([x], [0.5])
        painted.clear()
        _picture(surface, Chart(_AXIS, _AXIS, [replace(_BAND), replace(_LINE), mark]))
    assert painted == [[mark]]
