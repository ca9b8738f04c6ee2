"""The form with the selected intervention's numbers, to slide or type."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from PySide6.QtWidgets import QWidget

from seirgui.charts.epidemic.timeline import name_of
from seirgui.scenario.interventions import Intervention
from seirgui.ui.panels.editor.panel import INTERPOLATIONS
from seirgui.ui.panels.editor.point_table import PointTable
from seirgui.ui.panels.quantity_group import QuantityGroup
from seirgui.ui.panels.timeline.timeline import Timeline
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    ChoiceBox,
    bordered,
    clear,
    column,
    framed,
    row,
    tool_button,
)
from seirgui.ui.widgets.quantity_row import add_aligned
from seirgui.ui.widgets.text_field import TextField

_TABLE_LINES = 9


class InterventionForm(QWidget):
    """A menu of the scenario's interventions, above the selected one's name and numbers."""

    def __init__(self, session: Session, timeline: Timeline) -> None:
        super().__init__()
        self._session = session
        self._selection = timeline.chosen
        self._contacts_tool = timeline.contacts_tool
        self._built_for: object = None
        self.numbers = QuantityGroup(session, self)
        self._rows = column(gap=1)
        self.which = ChoiceBox("The intervention to edit", {}, self._selection.choose)
        self.which.setObjectName("heading")
        self.name = TextField(placeholderText="name")
        self.name.setAccessibleName("Name of the intervention")
        self.name.editingFinished.connect(self._rename)
        self.remove = tool_button(
            "", "Remove this intervention", self._selection.remove, icon="remove"
        )
        self.interpolation = ChoiceBox(
            "Between the points", INTERPOLATIONS, self._set_interpolation
        )
        self.table = PointTable(self._contacts_tool)
        self.table.paste_needs_preview.connect(timeline.paste_needs_preview)
        self.table_button = tool_button(
            "Table", "Show the contacts as a table", lambda _: self.refresh(), toggles=True
        )
        self.importer = bordered(
            tool_button("Import…", "Import contacts", timeline.import_wanted.emit)
        )
        self._contacts_controls = framed(
            row(self.interpolation, self.table_button, self.importer, STRETCH)
        )
        header = row(self.which, self.name, STRETCH, self.remove)
        header.setStretch(1, 100)
        body = column(header, self._rows, self._contacts_controls, self.table, gap=2)
        body.setContentsMargins(6, 3, 6, 5)
        self.setLayout(column(framed(body, "note")))
        throttle = session.new_throttle()
        throttle.fired.connect(self.refresh)
        self._selection.changed.connect(throttle.request)
        session.theme.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Show the selected intervention's current values."""
        session = self._session
        selection = self._selection
        intervention = selection.intervention
        layout_key = (
            selection.path,
            len(selection.interventions),
            session.scenario.time_unit,
            session.scenario["run.end"],
            session.document,
            session.theme.zoom,
        )
        if layout_key != self._built_for:
            self._built_for = layout_key
            self._rebuild(intervention)
        self.setHidden(not selection.interventions)
        if not selection.interventions:
            return
        self.numbers.refresh()
        titles = {path: _title(path, each) for path, each in selection.interventions.items()}
        if intervention is None:
            titles = {"": "Interventions", **titles}
        self.which.offer(titles, selection.path)
        self.remove.setVisible(intervention is not None)
        name = intervention.given_name if intervention else None
        self.name.setVisible(name is not None)
        if name is not None and not self.name.isModified():
            self.name.setText(name)
        is_drawn = isinstance(intervention, self._contacts_tool.kind)
        self._contacts_controls.setVisible(is_drawn)
        self.table.setVisible(is_drawn and self.table_button.isChecked())
        if is_drawn:
            self.interpolation.show_key(self._contacts_tool.points.interpolation)
            if not self.table.isHidden():
                self.table.rows.refresh()

    def _rebuild(self, intervention: Intervention | None) -> None:
        """Replace the rows of numbers with those of this intervention."""
        # A modified field applies its text when it loses the focus, and by then its key may
        # belong to another intervention.
        for field in (self.name, *(each.field for each in self.numbers.rows.values())):
            field.setModified(False)
        clear(self._rows)
        path = self._selection.path
        quantities = []
        spans = {}
        if intervention:
            for quantity in intervention.quantities:
                quantities.append(replace(quantity, key=f"{path}.{quantity.key}"))
            for key, span in intervention.slider_spans(self._session.scenario["run.end"]).items():
                spans[f"{path}.{key}"] = span
        rows = self.numbers.make_rows(quantities, compact=True, spans=spans)
        add_aligned(self._rows, rows)
        controls: list[QWidget] = [self.remove]
        for each in rows:
            controls += each.controls
        self.table.setFixedHeight(_TABLE_LINES * self.fontMetrics().height())
        for before, after in pairwise(controls):
            QWidget.setTabOrder(before, after)

    def _rename(self) -> None:
        intervention = self._selection.intervention
        if intervention is None or intervention.given_name is None or not self.name.isModified():
            return
        self.name.setModified(False)
        path = self._selection.path
        change: dict[str, Any] = {"name": self.name.text().strip()}
        self._session.document.edit(
            f"name the {intervention.noun}",
            lambda scenario: scenario.with_table(replace(intervention, **change), path),
        )

    def _set_interpolation(self, key: str) -> None:
        self._contacts_tool.change(
            "change the interpolation",
            lambda: replace(self._contacts_tool.points, interpolation=key),
        )


def _title(path: str, intervention: Intervention) -> str:
    """Return its name for the menu. A name that the user gave keeps its own capitals."""
    name = name_of(path, intervention)
    return name if intervention.given_name else name.capitalize()
