"""The controls that choose which number a sweep varies, and over which range."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from seirgui.solver.sweeps.sweep import Sweep
from seirgui.ui.state.session import Session
from seirgui.ui.state.variable_names import variable_names
from seirgui.ui.widgets.basics import ChoiceBox, framed, label, row, tool_button
from seirgui.ui.widgets.number_field import NumberField


class SweepControl(QObject):
    """Edits one `Sweep`. The panel lays out its `widgets`: the menu of numbers, and the range."""

    changed = Signal()

    def __init__(self, session: Session, direction: str, offer: Callable[[str], Sweep]) -> None:
        """`direction` tells a map's two controls apart for a screen reader.

        `offer` gives the first range of a number that is chosen from the menu.
        """
        super().__init__(session)
        self._session = session
        self._offer = offer
        self.sweep = Sweep("R0", 0.0, 1.0)
        self.key = ChoiceBox(f"The number to vary {direction}".strip(), {}, self._choose_number)
        self.key.setMaxVisibleItems(20)
        self.low = NumberField(f"Vary {direction} from", 7, 2)
        self.high = NumberField(f"Vary {direction} to", 7, 2)
        self.log = tool_button(
            "Log", f"Logarithmic range {direction}".strip(), self._set_log, toggles=True
        )
        self.low.entered.connect(lambda value: self._change(replace(self.sweep, low=value)))
        self.high.entered.connect(lambda value: self._change(replace(self.sweep, high=value)))
        self.widgets = self.key, framed(row(self.low, label("to"), self.high, self.log, gap=3))

    def show_sweep(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.key.offer(variable_names(self._session.scenario), sweep.key)
        self.low.show_value(sweep.low)
        self.high.show_value(sweep.high)
        self.log.setChecked(sweep.log)

    def _choose_number(self, key: str) -> None:
        self._change(self._offer(key))

    def _set_log(self, on: bool) -> None:
        low = self.sweep.low
        if on and low <= 0:  # a logarithmic range cannot start at zero
            low = self.sweep.high / 100
        self._change(replace(self.sweep, low=low, log=on))

    def _change(self, sweep: Sweep) -> None:
        self.show_sweep(sweep)
        self.changed.emit()
