"""Rows of sliders and fields that edit numbers of the current document."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import Quantity
from seirgui.ui.panels.slider_gesture import SliderGesture
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.quantity_row import QuantityRow


class QuantityGroup(QObject):
    """Makes a row for each of some quantities, and keeps the rows and the document in step.

    A refused value stays in its field, and is tried again together with the next one that is
    typed. So births and deaths, which must be zero together, can be set in either order.
    """

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.rows: dict[str, QuantityRow] = {}
        self._refused: dict[str, float] = {}
        self._invalid_row: QuantityRow | None = None
        session.problem_changed.connect(self._clear_solved_error)
        session.limits_changed.connect(self._disable_held_rows)

    def make_rows(
        self,
        quantities: Iterable[Quantity],
        compact: bool = False,
        spans: Mapping[str, tuple[float, float]] = {},
        spare: Iterable[QuantityRow] = (),
    ) -> list[QuantityRow]:
        """Replace the rows by new ones. `spans` gives the ranges of some sliders, by key.

        Rows are slow to make, so any of this group's `spare` rows that suits is used again.
        """
        scenario = self._session.scenario
        words = scenario.view.worded
        reusable = {row.quantity.key: row for row in spare if row.time_unit == scenario.time_unit}
        self.rows = {}
        self._refused = {}
        self._invalid_row = None
        for each in quantities:
            quantity = replace(each, unit=words(each.unit), help=words(each.help))
            row = reusable.get(each.key)
            if row and row.quantity == quantity:
                row.restart(scenario[each.key])
            else:
                row = QuantityRow(quantity, scenario.time_unit, compact, spans.get(each.key))
                self._connect(row)
            self.rows[each.key] = row
        self.refresh()
        return list(self.rows.values())

    def _connect(self, row: QuantityRow) -> None:
        key = row.quantity.key
        SliderGesture(row.slider, self._session)
        row.slid.connect(partial(self._set_value, key, repeats=True))
        row.field.entered.connect(partial(self._set_value, key))
        row.field.refused.connect(partial(self._refuse, key))
        row.field.abandoned.connect(self._abandon)

    def refresh(self) -> None:
        """Show the document's values."""
        scenario = self._session.scenario
        for key, row in self.rows.items():
            if not row.field.shows(scenario[key]):
                row.show_value(scenario[key])
        self._disable_held_rows()

    def _disable_held_rows(self) -> None:
        """Grey out the numbers that a lesson's step holds still."""
        for key, row in self.rows.items():
            row.setEnabled(self._session.document.may_change(key))

    def _set_value(self, key: str, value: float, repeats: bool = False) -> None:
        document = self._session.document
        together = self._refused | {key: value}
        if len(together) > 1 and document.set_values(together):
            return
        document.set_values(self._changes_for(key, value, is_typed=not repeats), repeats)
        if document.problem is None:
            self.refresh()
            return
        self._refuse(key, document.problem)
        self._refused = {key: value}

    def _changes_for(self, key: str, value: float, is_typed: bool) -> dict[str, float]:
        """Return the numbers to set, since one number of a curve can limit another.

        A slider stops at the limit. A typed value is never altered, and so may be refused.
        """
        scenario = self._session.document.before_gesture or self._session.scenario
        path, _, name = key.rpartition(".")
        if path not in scenario.curves:
            return {key: value}
        numbers = scenario.curves[path].nearest_allowed(name, value)
        if is_typed:
            numbers[name] = value
        return {f"{path}.{each}": number for each, number in numbers.items()}

    def _refuse(self, key: str, error: InputError) -> None:
        """Show why a value was refused, in its own row and in the document's error state."""
        self._session.document.set_error(error)
        if self._invalid_row and self._invalid_row is not self.rows[key]:
            self._clear_error(self._invalid_row)
        self._refused = {}
        self._invalid_row = self.rows[key]
        self._invalid_row.show_error(error.reason)

    def _abandon(self) -> None:
        self._session.document.set_error(None)
        self.refresh()

    def _clear_solved_error(self) -> None:
        if self._invalid_row and not self._session.document.problem:
            self._clear_error(self._invalid_row)

    def _clear_error(self, row: QuantityRow) -> None:
        row.show_error("")
        self._refused = {}
        self._invalid_row = None
        if row.quantity.key in self._session.scenario.quantities():
            row.show_value(self._session.scenario[row.quantity.key])
