"""The control for one declared number: name, slider, field, unit and what it means."""

import math

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QLayout, QWidget

from seirgui.scenario.quantity import Quantity
from seirgui.ui.widgets.basics import WrappingLabel, column, label, row, sentence, tooltip_text
from seirgui.ui.widgets.number_field import NumberField, mark_invalid
from seirgui.ui.widgets.slider import Slider

_TICKS = 600
# A logarithmic slider reaches this factor either way from its centre. A curve's times need less.
_REACH = 20.0
_COMPACT_REACH = 6.0


class QuantityRow(QWidget):
    """A slider and a field for one quantity. A `compact` row has a single line.

    The slider's range is `span` if that is given, and otherwise centres on the first value shown.
    """

    slid = Signal(float)

    def __init__(
        self,
        quantity: Quantity,
        time_unit: str,
        compact: bool = False,
        span: tuple[float, float] | None = None,
    ) -> None:
        super().__init__()
        self.quantity = quantity
        self.time_unit = time_unit
        self._span = self._usual_span = span or (1.0, 0.0)  # (1, 0) is a range that holds nothing
        unit = quantity.unit_in(time_unit)
        accessible_name = f"{quantity.label}, {unit}"
        self.slider = Slider(quantity.label, _TICKS, self._value_at, unit)
        self.field = NumberField(accessible_name, 7 if compact else 9, 4)
        if quantity.default == math.inf:
            self.field.endless = quantity.infinity_text
        self.slider.valueChanged.connect(lambda tick: self.slid.emit(self._value_at(tick)))
        self.name = label(f"{quantity.symbol}  {quantity.name}".strip())
        self.setToolTip(tooltip_text(quantity.help))
        self._error = label(style="error", wrap=True)
        self._error.hide()
        self.unit = label(unit if compact else unit.replace(" per ", "\nper "), "muted")
        self._unit_text = self.unit.text()
        self._compact = compact
        controls = (self.slider, self.field, self.unit)
        self.controls: list[QWidget] = [self.slider, self.field]
        if compact:
            lines = [row(self.name, *controls)]
        else:
            self.unit.setFixedWidth(self.fontMetrics().horizontalAdvance("per person"))
            self.unit.setWordWrap(True)
            self._meaning = WrappingLabel("muted", right=True)
            lines = [row(self.name, self._meaning), row(*controls)]
        self.setLayout(column(*lines, self._error, gap=0))

    def show_value(self, value: float) -> None:
        """Show a value, and move the slider's range if the value lies outside it."""
        self.field.show_value(value)
        is_a_word = value == math.inf and self.field.endless  # such as "once", which has no unit
        self.unit.setText("" if is_a_word else self._unit_text)
        if not self._compact:
            self._meaning.setText(self.quantity.meaning(value, self.time_unit))
        if self.slider.isSliderDown():
            return
        if value == math.inf and self.field.endless:  # the slider's far end
            value = self._usual_span[1]
        if self._usual_span[0] <= value <= self._usual_span[1]:
            self._span = self._usual_span
        value = min(value, self.quantity.maximum)  # R₀ can be infinite
        low, high = self._span
        if low > high or value > 1.01 * high or 0 < value < 0.95 * low:
            self._centre_on(value or self.quantity.typical)
        with QSignalBlocker(self.slider):
            self.slider.setValue(self._tick_of(value))
        self.slider.stand_for(self.field.value)

    def restart(self, value: float) -> None:
        """Show a value as a new row would: with no error, and with the slider centred on it."""
        self.slider.stop_playing()
        self.slider.setSliderDown(False)
        self._span = self._usual_span
        self.show_error("")
        self.show_value(value)

    def set_span(self, span: tuple[float, float]) -> None:
        """Give the slider another range."""
        if span != self._usual_span:
            self._span = self._usual_span = span
            self.show_value(self.field.value)

    def show_error(self, reason: str) -> None:
        """Show why a value was refused. An empty reason clears the message."""
        self._error.setText(sentence(reason) if reason else "")
        self._error.setVisible(bool(reason))
        mark_invalid(self.field, bool(reason))

    def _centre_on(self, value: float) -> None:
        """Choose a range for the slider that has this value well inside it."""
        quantity = self.quantity
        reach = _COMPACT_REACH if self._compact else _REACH
        if quantity.logarithmic:
            self._span = (
                max(value / reach, quantity.minimum),
                min(value * reach, quantity.maximum),
            )
        else:
            self._span = 0.0, min(quantity.maximum, 3 * value) if quantity.maximum > 1 else 1.0

    def _value_at(self, tick: int) -> float:
        """Convert a tick of the slider to a value, rounded to three digits."""
        if tick == _TICKS and self.quantity.default == math.inf:
            return math.inf
        low, high = self._span
        share = tick / _TICKS
        value = low * (high / low) ** share if self.quantity.logarithmic else high * share
        value = round(value) if self.quantity.whole else float(f"{value:.3g}")
        return min(max(value, self.quantity.minimum), self.quantity.maximum)

    def _tick_of(self, value: float) -> int:
        low, high = self._span
        if not self.quantity.logarithmic:
            return round(_TICKS * value / high)
        return round(_TICKS * math.log(max(value, low) / low) / math.log(high / low))


def add_aligned(layout: QLayout, rows: list[QuantityRow]) -> None:
    """Add rows to a layout, with their names in one column and their units in another."""
    for each in rows:
        layout.addWidget(each)
    _align([each.name for each in rows])
    _align([each.unit for each in rows])


def _align(widgets: list[QWidget]) -> None:
    """Give all these widgets the width of the widest."""
    widest = max((each.sizeHint().width() for each in widgets), default=0)
    for widget in widgets:
        widget.setFixedWidth(widest)
