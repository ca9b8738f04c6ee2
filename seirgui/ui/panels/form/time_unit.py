"""The choice of the time unit."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import TIME_UNITS
from seirgui.scenario.scenario import Scenario
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    ChoiceBox,
    column,
    framed,
    label,
    row,
    sentence,
    tooltip_text,
)


class _Offer(NamedTuple):
    """A conversion that the user may still swap for a mere renaming of the unit."""

    before: Scenario
    after: Scenario  # the offer stands for as long as this is the scenario
    unit: str


class TimeUnitChoice(QWidget):
    """Converts every number to another time unit, and then offers to rename the unit instead."""

    offered = Signal()  # it has grown, perhaps out of view

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._offer: _Offer | None = None
        self.units = ChoiceBox(
            "time unit", {unit: f"{unit}s" for unit in TIME_UNITS}, self._convert
        )
        self.units.setToolTip(
            tooltip_text("Every time and rate is converted: the epidemic stays the same.")
        )
        self.outcome = label(wrap=True)
        self.relabel = QPushButton("Keep the old numbers instead")
        self.relabel.setToolTip(
            tooltip_text("Only rename the unit, for a faster or slower epidemic.")
        )
        self.relabel.clicked.connect(self._relabel)
        self._offered = framed(column(self.outcome, row(self.relabel, STRETCH)))
        self.setLayout(column(row(label("time is counted in"), self.units), self._offered))
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._session.scenario
        if self._offer and self._offer.after is not scenario:
            self._offer = None
        self.units.show_key(scenario.time_unit)
        self._offered.setVisible(self._offer is not None)

    def _convert(self, unit: str) -> None:
        before = self._session.scenario
        try:
            self._session.document.convert_time_unit(unit)
        except InputError as error:
            self.outcome.setText(f"Nothing was changed. {sentence(error.reason)}")
        else:
            self.outcome.setText(f"Every number is now in {unit}s. It is the same epidemic.")
        self._offer = _Offer(before, self._session.scenario, unit)
        self._refresh()
        self.offered.emit()

    def _relabel(self) -> None:
        """Undo the conversion, and keep the old numbers under the new unit."""
        if self._offer is None:
            return
        before, after, unit = self._offer
        document = self._session.document
        if after is not before:
            document.undo_stack.undo()
        document.edit(f"rename the unit to {unit}s", lambda s: s.relabelled(unit), hold=False)
        self.units.setFocus()
