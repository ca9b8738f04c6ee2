"""Keeps texts from changing in a drag faster than they can be read."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

_INTERVAL_MS = 100


class Throttle(QObject):
    """Passes each request on as `fired`: at once, or in a drag at most every 100 ms.

    The last request is never lost. In a drag it fires just after the window has been repainted,
    so that a text never holds up a picture.
    """

    fired = Signal()

    def __init__(self, timer: QTimer, is_dragging: Callable[[], bool]) -> None:
        """`timer` is a single-shot timer, which becomes the throttle's parent."""
        super().__init__(timer)
        self._timer = timer
        self._is_dragging = is_dragging
        self._due_at = 0.0
        timer.timeout.connect(self._fire)

    def request(self) -> None:
        if not self._is_dragging():
            self._timer.stop()
            self.fired.emit()
        elif time.monotonic() > self._due_at:
            self._timer.start(0)  # Qt handles the waiting repaint first
        else:
            self._timer.start(_INTERVAL_MS)

    def _fire(self) -> None:
        self._due_at = time.monotonic() + _INTERVAL_MS / 1000
        self.fired.emit()
