"""The contents of a window, and the commands that open its files and dialogs.

The largest dialogs are imported when they are first opened, so that the first screen comes sooner.
"""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QMainWindow

from seirgui.lessons.authoring.files import DRAFT_SUFFIX
from seirgui.lessons.handed_in import WORK_SUFFIXES
from seirgui.scenario.interventions import Contacts
from seirgui.ui.app.help import About, Manual
from seirgui.ui.app.notes_dialog import NotesDialog
from seirgui.ui.files.exporter import Exporter
from seirgui.ui.files.file_controller import FileController
from seirgui.ui.layout.workbench import Workbench
from seirgui.ui.lessons.authoring.commands import AuthoringCommands
from seirgui.ui.lessons.authoring.dock import AuthoringDock
from seirgui.ui.lessons.lesson_files import LessonFileController
from seirgui.ui.lessons.lesson_panel import LessonPanel
from seirgui.ui.panels.charts.chart_panel import ChartPanel, ExportKind
from seirgui.ui.panels.equations import EquationsDialog
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from seirgui.ui.state.session import Session
from seirgui.ui.state.tutor import Tutor
from seirgui.ui.widgets.theme import Theme

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_TABLE_FILES = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods);;All files (*)"
_TITLE_BAR_HEIGHT = 40  # at most; a dialog's frame has no size until it is shown


class DocumentWindow(QMainWindow):
    """Makes a session and its panels, and offers what the actions call. `Window` adds the menus."""

    new_window_wanted = Signal()

    def __init__(self, theme: Theme, home: Path) -> None:
        """`home` is the folder for settings, recovery copies and the work in lessons."""
        super().__init__()
        self.session = Session(theme, home, self)
        self.tutor = Tutor(self.session)
        self.files = FileController(self.session, self.tutor, self)
        self.lessons = LessonFileController(self.session, self.tutor, self.files, self)
        self.lesson_panel = LessonPanel(self.tutor, self.lessons)
        self.bench = Workbench(self.session, self.lesson_panel)
        self.exporter = Exporter(self.session, self.files, self.bench.export_view, self)
        self.setCentralWidget(self.bench)
        self.authoring = AuthoringCommands(self.session, self.tutor, self.files, self.bench)
        self.authoring_dock = AuthoringDock(self.session, self.authoring, self)

        self.session.answers_hidden_changed.connect(self._withhold_r0)
        for panel in self.bench.panels.values():
            self._connect_panel(panel)
        self.bench.panel_made.connect(self._connect_panel)
        self.bench.editor.paste_needs_preview.connect(self.import_table)
        self.bench.fit_strip.dialog_wanted.connect(self.fit)
        timeline = self.bench.timeline
        timeline.paste_needs_preview.connect(lambda text: self.import_table(text, Contacts.key))
        timeline.import_wanted.connect(lambda: self.ask_and_import(Contacts.key))
        self.tutor.chart_wanted.connect(self.bench.show_step)

    def open(self, path: Path) -> None:
        """Open a scenario, an exported PNG, a lesson, a report, a table or a class's work."""
        suffix = path.suffix.lower()
        if suffix in _TABLE_SUFFIXES:
            self.import_table(path, "")
        elif suffix == ".zip" or path.is_dir():
            self.lessons.mark_class(path)
        elif suffix in WORK_SUFFIXES:
            self.lessons.open(path)
        elif suffix == DRAFT_SUFFIX:
            self.authoring.edit(path)
        else:
            is_picture = self.files.open(path) and suffix == ".png"
            if is_picture and (figure := self.session.scenario.figure):
                self.export(figure.panels[0].chart, ExportKind.FIGURE)

    def ask_and_open(self, patterns: str) -> None:
        if path := self.files.choose_file("Open", patterns):
            self.open(path)

    def save(self, ask: bool = False) -> None:
        self.commit_typing()
        if self.authoring.is_writing:
            self.authoring.save(ask)
        else:
            self.files.save(ask=ask)

    def commit_typing(self) -> None:
        """Enter a number that has been typed but not confirmed, so that it is saved too."""
        field = QApplication.focusWidget()
        if isinstance(field, QLineEdit):
            field.editingFinished.emit()

    def ask_and_import(self, purpose: str | None = None) -> None:
        if path := self.files.choose_file("Import a table", _TABLE_FILES):
            self.import_table(path, purpose)

    def import_table(self, source: Path | str, purpose: str | None = None) -> None:
        """Open the import dialog on a file, or on pasted text.

        `purpose` is the key of what the table is for. "" stands for observed data, and None for
        the curve in the editor.
        """
        from seirgui.ui.files.import_dialog import ImportDialog

        if purpose is None:
            purpose = self.bench.editor.tool.key_of_curve
        dialog = ImportDialog(self.session, source, purpose, self)
        dialog.curve_imported.connect(self.bench.editor.edit_curve)
        dialog.open()

    def export(self, chart: str, kind: ExportKind) -> None:
        match kind:
            case ExportKind.FIGURE:
                from seirgui.ui.files.export_dialog import ExportDialog

                ExportDialog(self.exporter, chart, self).open()
            case ExportKind.DATA:
                self.exporter.ask_and_save(self.exporter.new_figure([chart]), "csv")
            case ExportKind.COPY_FIGURE:
                self.exporter.copy_figure(self.exporter.new_figure([chart]))
            case ExportKind.COPY_DATA:
                self.exporter.copy_data(chart)

    def fit(self) -> None:
        """Open the fit's dialog, or raise the one that is open."""
        dialog = next((each for each in self.findChildren(FitDialog) if each.isVisible()), None)
        if dialog is None:
            dialog = FitDialog(self.session, self)
            self._move_out_of_the_way(dialog)
        _raise(dialog)

    def edit_notes(self) -> None:
        NotesDialog(self.session.document, self).open()

    def explain(self) -> None:
        """Show the model's equations."""
        dialog = self.findChild(EquationsDialog)
        if dialog is None:
            dialog = EquationsDialog(self.session, self)
            dialog.export_wanted.connect(partial(self.export, "flow", ExportKind.FIGURE))
        _raise(dialog)

    def show_manual(self) -> None:
        _raise(self.findChild(Manual) or Manual(self))

    def show_about(self) -> None:
        About(self).open()

    def toggle_presenting(self) -> None:
        theme = self.session.theme
        theme.fit_to(self.size())
        theme.choose(presenting=not theme.presenting)

    def toggle_full_screen(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def _move_out_of_the_way(self, dialog: QDialog) -> None:
        """Fit a dialog in, low down, where it hides neither instructions nor data."""
        least = dialog.minimumSizeHint()
        room = self.bench.room_for_dialog(least.width())
        room.setHeight(room.height() - _TITLE_BAR_HEIGHT)
        dialog.resize(dialog.size().boundedTo(room.size()).expandedTo(least))
        x = max(min(room.left(), self.bench.width() - dialog.width()), 0)
        dialog.move(self.bench.mapToGlobal(QPoint(x, room.bottom() + 1 - dialog.height())))

    def _withhold_r0(self) -> None:
        """Hide R₀ in the form and the equations during a prediction, which may ask for it."""
        for widget in (self.bench.form.r0_row, self.bench.form.hold):
            widget.setVisible(not self.session.answers_hidden)
        if self.session.answers_hidden and (equations := self.findChild(EquationsDialog)):
            equations.close()

    def _connect_panel(self, panel: ChartPanel) -> None:
        panel.export_wanted.connect(self.export)
        panel.arrived.connect(partial(self._report_view_to_tutor, panel))

    def _report_view_to_tutor(self, panel: ChartPanel) -> None:
        self.tutor.note_view(panel.name, panel.view)


def _raise(dialog: QDialog) -> None:
    dialog.show()
    dialog.raise_()
