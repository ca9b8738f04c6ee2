"""A slider that tells screen readers what its place stands for."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import (
    QAccessible,
    QAccessibleValueChangeEvent,
    QAccessibleValueInterface,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAccessibleWidget, QSlider, QStyle

from seirgui.scenario.quantity import rounded

_HANDLE = 14  # pixels


class Slider(QSlider):
    """Jumps to where it is pressed, and lets the wheel scroll the panel.

    `value_at` gives the number at a tick. It must never fall from left to right.
    """

    def __init__(
        self, name: str, ticks: int, value_at: Callable[[int], float], unit: str = ""
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.value_at, self.unit = value_at, unit
        self._exact: tuple[int, float] | None = None
        self.setAccessibleName(name)
        self.setRange(0, ticks)
        self.setSingleStep(max(ticks // 120, 1))
        self.setPageStep(ticks // 10)
        self.setMinimumWidth(40)
        self.valueChanged.connect(self._announce)

    @property
    def number(self) -> float:
        exact = self._exact
        return exact[1] if exact and exact[0] == self.value() else self.value_at(self.value())

    def stand_for(self, number: float) -> None:
        """A typed number can lie between two ticks."""
        self._exact = self.value(), number
        self._announce()

    def _announce(self) -> None:
        """Qt has just announced the tick."""
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleValueChangeEvent(self, self.number))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            x, span = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), x, span))

    def mouseReleaseEvent(self, _: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Numbers(QAccessibleValueInterface):
    def __init__(self, slider: Slider) -> None:
        super().__init__()
        self._slider = slider

    def currentValue(self) -> float:
        return float(self._slider.number)

    def minimumValue(self) -> float:
        return float(self._slider.value_at(0))

    def maximumValue(self) -> float:
        return float(self._slider.value_at(self._slider.maximum()))

    def minimumStepSize(self) -> float:
        slider = self._slider
        low = min(slider.value(), slider.maximum() - slider.singleStep())
        return float(slider.value_at(low + slider.singleStep()) - slider.value_at(low))

    def setCurrentValue(self, value: Any) -> None:
        slider = self._slider
        ticks = range(slider.maximum() + 1)
        slider.setValue(min(ticks, key=lambda tick: abs(slider.value_at(tick) - float(value))))


class _Spoken(QAccessibleWidget):
    def __init__(self, slider: Slider) -> None:
        super().__init__(slider, QAccessible.Role.Slider)
        # An object of its own: PySide would hand Qt the wrong address for a second base class.
        self._slider, self._numbers = slider, _Numbers(slider)

    def text(self, kind: QAccessible.Text) -> str:
        if kind == QAccessible.Text.Value:
            return f"{rounded(self._slider.number, 4)} {self._slider.unit}".strip()
        return super().text(kind)

    def interface_cast(self, kind: QAccessible.InterfaceType) -> Any:
        return self._numbers if kind == QAccessible.InterfaceType.ValueInterface else None


def _interface_for(_: str, widget: QObject) -> _Spoken | None:
    return _Spoken(widget) if isinstance(widget, Slider) else None


QAccessible.installFactory(_interface_for)
