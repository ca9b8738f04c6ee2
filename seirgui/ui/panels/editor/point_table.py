"""The curve's points as a table, for exact values and for a paste from a spreadsheet."""

from dataclasses import replace
from typing import Any, cast

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from seirgui.scenario.curves import Points, drawing
from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import rounded
from seirgui.ui.panels.editor.curve_tool import CurveTool
from seirgui.ui.widgets.number_field import number_text, parse_number

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _PointsModel(QAbstractTableModel):
    """One row for each point, and an empty last row in which to type a new point's age."""

    def __init__(self, tool: CurveTool) -> None:
        super().__init__(tool)
        self.tool = tool
        self._points = Points((0.0,), (0.0,))
        self._headings = ("", "")

    def refresh(self) -> None:
        points = self.tool.points
        headings = self.tool.headings()
        if len(points.ages) == len(self._points.ages) and headings == self._headings:
            self._points = points
            self.dataChanged.emit(self.index(0, 0), self.index(len(points.ages) - 1, 1))
            return
        self.beginResetModel()
        self._points = points
        self._headings = headings
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._points.ages) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        horizontal = orientation == Qt.Orientation.Horizontal
        return (
            self._headings[section] if horizontal and role == Qt.ItemDataRole.DisplayRole else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        lacks_age = index.row() == len(self._points.ages) and index.column() == 1
        return (
            super().flags(index) if lacks_age else super().flags(index) | Qt.ItemFlag.ItemIsEditable
        )

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        editing = role == Qt.ItemDataRole.EditRole
        if index.row() >= len(self._points.ages):
            return "" if editing or index.column() else "new…"
        value = (self._points.ages, self._points.values)[index.column()][index.row()]
        return number_text(value, 12) if editing else rounded(value, 4)

    def setData(self, index: Index, text: Any, role: int = 0) -> bool:
        if text == self.data(index, Qt.ItemDataRole.EditRole):
            return False
        points = self._points
        row = index.row()

        def typed() -> Points:
            if row == len(points.ages):
                age = parse_number(text)
                return drawing.with_point(points, age, self.tool.value_for_new_point(age))
            name = ("ages", "values")[index.column()]
            entries = list(getattr(points, name))
            entries[row] = parse_number(text)
            edited = replace(points, **{name: tuple(entries)})  # type: ignore[arg-type]
            return self.tool.around_point(edited, edited.ages[row])

        return self.tool.change("type a point", typed)


class PointTable(QTableView):
    """An editable table of a curve's points, with copy, paste and delete."""

    paste_needs_preview = Signal(str)

    def __init__(self, tool: CurveTool) -> None:
        super().__init__()
        self.rows = _PointsModel(tool)
        self.setModel(self.rows)
        self.setAccessibleName("Points of the curve")
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 21)
        self.selectionModel().currentRowChanged.connect(self._select_point)

    def paste(self) -> None:
        """Replace the points by two pasted columns. Anything else goes to the import preview."""
        # The readers of tables are slow to import, and the first screen does not need them.
        from seirgui.files.data import curve_from
        from seirgui.files.tables import default_columns, parse_table

        text = QApplication.clipboard().text()
        unit = self.rows.tool.session.scenario.time_unit
        try:
            table = parse_table(text)
            x, y = default_columns(table)
            pasted = curve_from(table, x, y, unit, unit, "points", None)
            self.rows.tool.placed(self.rows.tool.session.scenario, pasted)
        except InputError:
            self.paste_needs_preview.emit(text)
            return
        if x is None or len(table.columns) != 2:
            self.paste_needs_preview.emit(text)
        else:
            style = self.rows.tool.points
            self.rows.tool.change(
                "paste points", lambda: replace(style, ages=pasted.ages, values=pasted.values)
            )

    def event(self, event: QEvent) -> bool:
        is_shortcut = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if is_shortcut and cast(QKeyEvent, event).matches(QKeySequence.StandardKey.Paste):
            event.accept()  # or the window's own Paste would take it
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        points = self.rows.tool.points
        chosen = sorted({index.row() for index in self.selectedIndexes()} - {len(points.ages)})
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(
                "".join(f"{points.ages[n]!r}\t{points.values[n]!r}\n" for n in chosen)
            )
        elif event.key() == Qt.Key.Key_Delete and chosen:
            self.rows.tool.remove(chosen)
        else:
            super().keyPressEvent(event)

    def _select_point(self, current: QModelIndex) -> None:
        if self.hasFocus() and current.isValid():
            self.rows.tool.select(current.row())
