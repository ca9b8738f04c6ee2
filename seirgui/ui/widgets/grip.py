"""The gap between two parts of the window, which can be dragged."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget


class Grip(QWidget):
    moved = Signal(float)  # to this share of what it divides

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._within, self._upright = QRect(), True

    def place(self, gap: QRect, within: QRect, upright: bool) -> None:
        self._within, self._upright = within, upright
        self.setCursor(Qt.CursorShape.SplitHCursor if upright else Qt.CursorShape.SplitVCursor)
        self.setGeometry(gap)
        self.show()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, within = self.mapToParent(event.position()) - self._within.topLeft(), self._within
        self.moved.emit(at.x() / within.width() if self._upright else at.y() / within.height())
