"""The scenario's title and notes."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from seirgui.scenario.errors import InputError
from seirgui.ui.document import Document
from seirgui.ui.widgets.basics import explained, label


class NotesDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Title and notes")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document = document
        self.title = QLineEdit(document.scenario.title)
        self.notes = QPlainTextEdit(document.scenario.notes, tabChangesFocus=True)
        self._problem = label(style="error", wrap=True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Notes", self.notes)
        form.addRow(self._problem)
        form.addRow(buttons)
        self.resize(480, 260)

    def _apply(self) -> None:
        title, notes = self.title.text(), self.notes.toPlainText()
        try:
            changed = replace(self._document.scenario, title=title, notes=notes)
        except InputError as error:
            self._problem.setText(explained(error))
        else:
            self._document.edit("change the title and notes", lambda _: changed)
            self.accept()
