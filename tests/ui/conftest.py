import gc
import os
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox

from seirgui.solver.sweeps.sweep import Sweep
from seirgui.ui.app.window import Window
from seirgui.ui.widgets.theme import Theme
from tests.support.driver import Driver


@pytest.fixture(scope="session")
def theme(qapp):
    """With the same type on every system. DejaVu Sans is wider than any desktop's own."""
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        assert QFontDatabase.addApplicationFont(str(Path(os.environ["QT_QPA_FONTDIR"], name))) >= 0
    qapp.setFont(QFont("DejaVu Sans", 9))
    return Theme(qapp)


@pytest.fixture
def answers(monkeypatch):
    """What the user will answer: buttons for questions, and paths for file dialogs."""
    waiting = []
    monkeypatch.setattr(QMessageBox, "exec", lambda _: waiting.pop(0))
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(waiting.pop(0)), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(waiting.pop(0)))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, text="": (text, True))  # as offered
    return waiting


@pytest.fixture
def coarse_sweeps(monkeypatch):
    """Sweeps of 17 values, for tests that do not look at them. A usual map takes seconds."""
    values = Sweep.values
    monkeypatch.setattr(Sweep, "values", lambda sweep, usual: values(sweep, min(usual, 17)))


@pytest.fixture
def new_app(theme, tmp_path, answers, qtbot):
    windows = []

    def make():
        windows.append(window := Window(theme, tmp_path / "home"))
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1280, 720)
        window.show()
        driver = Driver(window)
        driver.settle()
        return driver

    # As in the application, garbage is collected on the UI thread alone.
    gc.disable()
    yield make
    answers[:] = [QMessageBox.StandardButton.Discard] * 20
    for window in windows:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme.choose("system", presenting=False)
    gc.collect(1)
    gc.enable()


@pytest.fixture
def app(new_app):
    return new_app()
