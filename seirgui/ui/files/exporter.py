"""Exports charts from the window. Each is built again on a worker, in its panel's view."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart
from seirgui.charts.common.view import View
from seirgui.files.animation.animate import Motion, write_gif
from seirgui.files.csv_out import csv_text
from seirgui.files.disk import PartlyWritten, write_atomically
from seirgui.files.export import FIGURE_FORMATS, export_all, file_bytes, font_warning, format_of
from seirgui.files.figure.caption import caption_of
from seirgui.files.figure.panels import plain_chart, styled_charts
from seirgui.files.figure.views import with_view
from seirgui.files.page import Page
from seirgui.job import Job
from seirgui.scenario.errors import InputError, checked_choice
from seirgui.scenario.saved_figure import Panel, SavedFigure
from seirgui.ui.files.file_controller import FileController, file_stem
from seirgui.ui.state.session import Session
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import sentence, warn


@dataclass(frozen=True)
class ExportSettings:
    """What the user chose in the export dialog. The fields' names are keys in their settings."""

    page: Page = field(default_factory=Page)
    form: str = "png"  # the file format
    inches: bool = False  # the dialog shows lengths in inches
    semicolons: bool = False
    grows: bool = True  # the page gets taller if its charts need that


class Exporter(QObject):
    """Writes figures, their data and their captions to files or the clipboard."""

    caption_copied = Signal()

    def __init__(
        self,
        session: Session,
        files: FileController,
        view_of: Callable[[str], View],
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self.session = session
        self._files = files
        self._view_of = view_of
        self._window = window
        self._built_for: Study | None = None
        self._built: dict[Panel, Chart] = {}  # so that a new label does not build a chart again

    @property
    def settings(self) -> ExportSettings:
        """The settings of the last export, or the defaults if those cannot be read."""
        try:
            saved = json.loads(str(self.session.settings.value("export")))
            saved["form"] = checked_choice(saved["form"], FIGURE_FORMATS, "format")
            return ExportSettings(**saved | {"page": Page(**saved["page"])})
        except (ValueError, TypeError, KeyError):
            return ExportSettings()

    @settings.setter
    def settings(self, settings: ExportSettings) -> None:
        self.session.settings.setValue("export", json.dumps(asdict(settings)))

    def new_panel(self, name: str) -> Panel:
        """Return a panel of the chart with this name, as the window shows it."""
        return with_view(Panel(name), self._view_of(name))

    def new_figure(self, names: Sequence[str]) -> SavedFigure:
        """Return a figure of these charts as the window shows them, on the last export's page."""
        settings = self.settings
        page = asdict(replace(settings.page, columns=None))
        return SavedFigure(tuple(map(self.new_panel, names)), grows=settings.grows, **page)

    def builder(self, figure: SavedFigure) -> Callable[[Job], list[Chart]]:
        """Return a function, for a worker, that builds a figure's charts without their styles."""
        study = self.session.document.study
        keys = [
            replace(panel, x_label=None, y_label=None, labels={}, colours={})
            for panel in figure.panels
        ]
        earlier = self._built if self._built_for is study else {}
        built = self._built = {key: earlier[key] for key in keys if key in earlier}
        self._built_for = study

        def build(job: Job) -> list[Chart]:
            for key in keys:
                if key not in built:
                    built[key] = plain_chart(study, key, job)
            return [built[key] for key in keys]

        return build

    def ask_and_save(self, figure: SavedFigure, form: str) -> bool:
        """Ask for a path, and export to it. Return False if the user cancels."""
        if form == "csv":  # it holds one chart
            figure = replace(figure, panels=figure.panels[:1])
        suffixes = [form, *(FIGURE_FORMATS if form != "csv" else ())]
        names = dict.fromkeys(panel.chart for panel in figure.panels)
        path = self._files.choose_target(
            "Save the data" if form == "csv" else "Save the figure",
            "-".join([file_stem(self.session.document), *names]),
            tuple(f".{each}" for each in dict.fromkeys(suffixes)),
        )
        if path:
            self.save(figure, path)
        return path is not None

    def save(self, figure: SavedFigure, path: Path) -> None:
        make = self._file_maker(figure, format_of(path))

        def write(job: Job) -> str:
            data, warning = make(job)
            write_atomically(path, data)
            return warning

        self._run(write, partial(self._report, f"Exported {path.name}"))

    def ask_and_save_animation(self, figure: SavedFigure, motion: Motion) -> bool:
        """Ask for a path, and write a GIF to it. Return False if the user cancels."""
        scenario = self.session.scenario
        names = dict.fromkeys(panel.chart for panel in figure.panels)
        stem = "-".join([file_stem(self.session.document), *names])
        path = self._files.choose_target("Save the animation", stem, (".gif",))
        if path is None:
            return False
        self._run(
            partial(write_gif, scenario, figure, motion, path),
            lambda _: self._report(f"Exported {path.name}"),
        )
        return True

    def copy_figure(self, figure: SavedFigure) -> None:
        def copy(made: tuple[bytes, str]) -> None:
            data, warning = made
            QApplication.clipboard().setImage(QImage.fromData(data))
            self._report("Figure copied", warning)

        self._run(self._file_maker(figure, "png"), copy)

    def copy_data(self, name: str) -> None:
        build = self.builder(self.new_figure([name]))
        decimal_comma = self.settings.semicolons

        def copy(text: str) -> None:
            QApplication.clipboard().setText(text)
            self._report("Data copied")

        self._run(lambda job: csv_text(build(job)[0].table(), "\t", decimal_comma), copy)

    def copy_caption(self, figure: SavedFigure) -> None:
        build = self.builder(figure)
        study = self.session.document.study

        def copy(text: str) -> None:
            QApplication.clipboard().setText(text)
            self._report("Caption copied")
            self.caption_copied.emit()

        self._run(lambda job: caption_of(study, figure, styled_charts(figure, build(job))), copy)

    def _report(self, message: str, warning: str = "") -> None:
        self.session.status_message.emit(message)
        if warning:
            warn(self._window, warning)

    def ask_and_save_all(self) -> bool:
        """Export everything to a new folder inside a chosen one, so that nothing is overwritten."""
        parent = self._files.choose_folder("Export everything into a new folder here")
        if parent:
            stem = file_stem(self.session.document)
            names = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
            self.save_all(next(parent / name for name in names if not (parent / name).exists()))
        return parent is not None

    def save_all(self, folder: Path) -> None:
        study = self.session.document.study
        settings = self.settings
        figures = {name: self.new_figure([name]) for name in CHARTS}

        def finished(left_out: list[str]) -> None:
            self.session.status_message.emit(f"Exported everything to {folder.name}")
            if left_out:
                warn(self._window, "Some charts were left out.\n\n" + "\n".join(left_out))

        self._run(
            lambda job: export_all(study, figures, folder, settings.form, settings.semicolons, job),
            finished,
        )

    def _file_maker(self, figure: SavedFigure, form: str) -> Callable[[Job], tuple[bytes, str]]:
        """Return a function, for a worker, that makes a file's bytes and any warning on fonts."""
        build = self.builder(figure)
        scenario = self.session.scenario
        semicolons = self.settings.semicolons

        def make(job: Job) -> tuple[bytes, str]:
            charts = styled_charts(figure, build(job))
            data = file_bytes(figure, charts, scenario, form, semicolons)
            return data, font_warning(figure, charts, form)

        return make

    def _run(self, compute: Callable[[Job], Any], done: Callable[[Any], object]) -> None:
        """Run an export on a worker, with a progress dialog if it takes long."""
        progress = QProgressDialog(
            "Exporting…", "Cancel", 0, 100, self._window, minimumDuration=700
        )
        progress.setWindowTitle("Export")
        progress.setWindowModality(Qt.WindowModality.NonModal)
        progress.setAutoReset(False)
        progress.setValue(0)

        def end() -> None:
            self.session.tasks.cancel(progress)
            progress.reset()
            progress.deleteLater()

        def succeeded(result: object) -> None:
            end()
            done(result)

        def failed(error: InputError) -> None:
            end()
            outcome = "Nothing was exported."
            if isinstance(error, PartlyWritten):
                outcome = "Only some of the files were exported."
            warn(self._window, f"{outcome}\n\n{sentence(error.reason)}")

        progress.canceled.connect(end)
        self.session.tasks.submit(
            progress,
            Request(compute, succeeded, failed, lambda share: progress.setValue(int(100 * share))),
        )
