"""Does the steps of docs/tutorial.md in the real window, for its pictures and for its test."""

from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from benchmarks.screen import pause
from seirgui.ui.files.export_dialog import ExportDialog
from tests.support.driver import Driver


def hump(peak_age: float, height: float, width: float) -> list[tuple[float, float]]:
    """Return the path of a mouse that draws one hump across the whole curve."""
    ages = np.linspace(0.6, 14.6, 29)
    values = height * np.exp(-0.5 * ((ages - peak_age) / width) ** 2)
    return list(zip(ages.tolist(), values.tolist(), strict=True))


def leave_editor(app: Driver) -> None:
    """Take the pointer off the curve editor, so that no label covers the curve."""
    app.move((14.0, 0.5))
    pause(400)  # the move goes through the window system, and must arrive first
    QApplication.sendEvent(app.editor.canvas, QEvent(QEvent.Type.Leave))


def play(app: Driver, figure: Path) -> Iterator[tuple[str, QWidget | None]]:
    """Do each step, and then yield its name and the widget that its picture shows, if it has one.

    The last step saves the figure at the path `figure`.
    """
    yield "start", app.window

    app.window.menus.actions["pin_run"].trigger()
    app.press(app.form.hold)
    app.drag(*hump(peak_age=9, height=0.8, width=2))
    leave_editor(app)
    yield "drawn", app.window

    app.press(app.bench.rail.buttons["roots"])
    yield "roots", app.bench.panels["roots"]
    app.type(app.form.r0, "0.8")
    yield "stable", None
    app.action("Undo").trigger()

    app.switch_to("latency")
    app.press(app.bench.rail.buttons["envelope"])
    yield "envelope", app.bench.panels["envelope"]
    app.type(app.form.r0, "0.8")
    yield "no-tangent", None

    app.switch_to("seir")
    app.action("Export…").trigger()
    app.settle()
    dialog = app.window.findChild(ExportDialog)
    app.press(dialog.charts["kernel"])
    app.choose(dialog.preset, "Two columns")
    yield "export", dialog
    with patch.object(QFileDialog, "getSaveFileName", return_value=(str(figure), "")):
        app.press(dialog.buttons["&Save figure…"])
    yield "saved", None
