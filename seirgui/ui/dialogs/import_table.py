"""Importing a table as a curve or as observed data, with a preview of what was read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QPushButton,
    QTableView,
    QWidget,
)

from seirgui.charts import axes
from seirgui.charts.chart import Axis, Chart, Line, Marks
from seirgui.charts.kernel import outline
from seirgui.files.data import READINGS, Selection, curve_from, import_observed, usual_unit
from seirgui.files.tables import (
    AmbiguousTable,
    ReadOptions,
    Table,
    default_columns,
    parse_table,
    read_table,
)
from seirgui.scenario.errors import InputError
from seirgui.scenario.observed import OBSERVABLES
from seirgui.scenario.quantity import TIME_UNITS
from seirgui.scenario.scenario import Scenario
from seirgui.ui.plot.canvas import Canvas
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    Choice,
    clear,
    column,
    explained,
    holding,
    label,
    literal,
    row,
    sentence,
)
from seirgui.ui.worker import Request

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_FITTED_COLUMNS = 12
_SERIAL_INTERVAL = (
    "A serial or generation interval is not yet a k(a). It counts from infection, so it includes "
    "the latency, and it already allows for recovery. Here, a counts from becoming infectious."
)


class _Cells(QAbstractTableModel):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self._table = table

    def rowCount(self, parent: Index = _TOP) -> int:
        return min(self._table.row_count, 2000)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self._table.columns)

    def data(self, index: Index, role: int = 0) -> Any:
        return (
            self._table.cell(index.row(), index.column())
            if role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return self._table.columns[section].name
        return super().headerData(section, orientation, role)


class ImportDialog(QDialog):
    """`source` is a file, or text from the clipboard. `purpose` is a curve's key, or '' to ask."""

    curve_imported = Signal(str)

    def __init__(self, session: Session, source: Path | str, purpose: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(
            f"Import {source.name}" if isinstance(source, Path) else "Import from the clipboard"
        )
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._source, self._options = session, source, ReadOptions()
        self.table: Table | None = None
        self._result: Scenario | None = None

        purposes = {"": "choose…"} | {k: f"observed {k}: {text}" for k, text in OBSERVABLES.items()}
        purposes |= {r.key: f"curve: {r.symbol} {r.name}" for r in session.scenario.model.curves}
        self.purpose = Choice("What the values are", purposes, self._preview)
        self.purpose.show_key(purpose)
        self.sheet = Choice("Sheet", {}, lambda name: self._read(sheet=name))
        self.times = Choice("Column of ages or times", {}, self._choose_times)
        self.values = Choice("Column of values", {}, self._preview)
        self.unit = Choice(
            "Time unit of the table", {unit: f"{unit}s" for unit in TIME_UNITS}, self._preview
        )
        self.reading = Choice("Points or bins", READINGS, self._preview)
        self.scaled = QCheckBox("Scale to a peak of 1")
        curves = [role for role in session.scenario.model.curves if purpose in ("", role.key)]
        self.scaled.setChecked(any(role.maximum == 1 for role in curves))
        self.scaled.toggled.connect(self._preview)
        self._form = QFormLayout()
        for text, widget in (
            ("Sheet", self.sheet),
            ("The values are", self.purpose),
            ("Ages or times", self.times),
            ("Values", self.values),
            ("Counted in", self.unit),
            ("Read as", self.reading),
            ("", self.scaled),
        ):
            self._form.addRow(text, widget)
        self._form.setRowVisible(self.sheet, False)

        self.cells = QTableView()
        self.cells.setAccessibleName("The table as it was read")
        self.cells.setTabKeyNavigation(False)
        self.cells.horizontalHeader().setResizeContentsPrecision(30)
        self.cells.horizontalHeader().setMaximumSectionSize(200)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.notes, self.message = (
            label("Reading…", "muted", wrap=True),
            label(style="error", wrap=True),
        )
        self.advice = label(wrap=True)
        self._advice_box = holding(row(self.advice, margin=6), "note")
        self.answers = row()
        self.canvas = Canvas(session.theme, "Preview of the import")
        self.canvas.setMinimumHeight(150)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._import)
        buttons.rejected.connect(self.reject)
        right = column(self._form, self.canvas, self._advice_box, gap=8)
        right.setStretch(1, 1)
        body = row(column(self.cells, self.notes), right, gap=12)
        body.setStretch(0, 2)
        body.setStretch(1, 3)
        self._body, self.question = holding(body), label(style="large", wrap=True)
        self._asking = holding(
            column(STRETCH, self.question, self.answers, STRETCH, margin=30, gap=14)
        )
        self.setLayout(column(self._body, self._asking, self.message, buttons, margin=12, gap=8))
        self.resize(780, 540)
        self.finished.connect(lambda: session.side.cancel(self))
        self._read()

    def _read(self, **settled: str) -> None:
        options = self._options = replace(self._options, **settled)
        source, self.table = self._source, None
        clear(self.answers)
        self._ask("")
        self._preview()
        read: Callable[[], Table] = (
            partial(read_table, source, options)
            if isinstance(source, Path)
            else partial(parse_table, source, options)
        )
        self._session.side.submit(self, Request(lambda _: read(), self._show_table, self._not_read))

    def _not_read(self, error: InputError) -> None:
        self.notes.clear()
        if not isinstance(error, AmbiguousTable):
            self.message.setText(explained(error))
            return
        self._ask(error.question)
        for value, text in error.choices.items():
            button = QPushButton(literal(text), autoDefault=False)
            button.clicked.connect(lambda _=False, value=value: self._read(**{error.option: value}))
            self.answers.addWidget(button)
        self.answers.addStretch(1)

    def _ask(self, question: str) -> None:
        """Nothing can be shown of a table until such a question is answered."""
        self.question.setText(question)
        self._asking.setVisible(bool(question))
        self._body.setVisible(not question)

    def _show_table(self, table: Table) -> None:
        self.table = table
        self.cells.setModel(_Cells(table, self))
        for n in range(min(len(table.columns), _FITTED_COLUMNS)):
            self.cells.resizeColumnToContents(n)
        self.notes.setText(" ".join([f"{table.row_count} rows.", *map(sentence, table.notes)]))
        self.sheet.offer({name: name for name in table.sheets}, table.sheet or "")
        self._form.setRowVisible(self.sheet, len(table.sheets) > 1)
        names = {str(n): each.name[:40] for n, each in enumerate(table.columns)}
        x, y = default_columns(table)
        self.times.offer({"": "none: rows count 0, 1, 2, …"} | names, "" if x is None else str(x))
        self.values.offer(names, str(y))
        self._choose_times(self.times.key)

    def _choose_times(self, key: str) -> None:
        if self.table:
            self.unit.show_key(
                usual_unit(self.table, int(key) if key else None, self._session.scenario.time_unit)
            )
        self._preview()

    def _preview(self, *_: object) -> None:
        purpose, scenario = self.purpose.key, self._session.scenario
        for widget in (self.reading, self.scaled):
            self._form.setRowVisible(widget, purpose in scenario.curves)
        advice = {"infectivity": _SERIAL_INTERVAL, "": "Choose what the values are."}.get(
            purpose, ""
        )
        if purpose in ("incidence", "deaths"):
            advice = (
                "Each count covers the time since the row before it. An empty cell stays missing."
            )
        self.advice.setText(advice)
        self._advice_box.setVisible(bool(advice))
        self._result, problem = None, ""
        chart = Chart(Axis("", (0.0, 1.0)), Axis("", (0.0, 1.0)), [])
        if self.table and purpose:
            try:
                self._result, chart = self._converted(self.table, purpose, scenario)
            except InputError as error:
                problem = sentence(error.reason)
        self.message.setText(problem)
        self.canvas.show_chart(chart)
        self.confirm.setEnabled(self._result is not None)

    def _converted(self, table: Table, purpose: str, scenario: Scenario) -> tuple[Scenario, Chart]:
        x, y = int(self.times.key) if self.times.key else None, int(self.values.key)
        units = self.unit.key, scenario.time_unit
        layer: Line | Marks
        if role := scenario.model.role(purpose):
            curve = curve_from(
                table, x, y, *units, self.reading.key, 1.0 if self.scaled.isChecked() else None
            )
            ages = outline(curve, (0.0, 1.05 * curve.extent or 1.0))
            result, layer = scenario.with_curve(purpose, curve), Line(ages, curve(ages), "curve")
            labels = f"age a ({scenario.time_unit}s)", role.symbol
        else:
            selection = Selection(y, () if x is None else (x,), self.unit.key)
            observed = import_observed(table, selection, purpose, scenario).observed
            end = max(scenario["run.end"], observed.times[-1])
            result = replace(scenario.with_values({"run.end": end}), observed=observed)
            times, values = observed.arrays()
            layer = Marks(times[~np.isnan(values)], values[~np.isnan(values)], size=0.7)
            labels = axes.time_label(scenario), OBSERVABLES[purpose]
        across, up = axes.padded([layer.x], 0.03), axes.amount_range([layer.y], log=False)
        return result, Chart(Axis(labels[0], across), Axis(labels[1], up), [layer])

    def _import(self) -> None:
        if result := self._result:
            self._session.document.edit("import a table", lambda _: result)
            if self.purpose.key in result.curves:
                self.curve_imported.emit(self.purpose.key)
            self.accept()
