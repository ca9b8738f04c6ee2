"""The export dialog, with a live preview of the figure."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QImage, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QSizePolicy,
    QWidget,
)

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart
from seirgui.errors import InputError
from seirgui.files.export import FIGURE_FORMATS, font_warning
from seirgui.files.figure.panels import styled_charts
from seirgui.files.figure_size import TWO_COLUMNS_FROM, page_for
from seirgui.files.page import MM_PER_INCH, PRESETS, Page
from seirgui.job import Job
from seirgui.scenario.saved_figure import DPI, MAX_PANELS, SavedFigure
from seirgui.ui.files.animation_section import AnimationSection
from seirgui.ui.files.exporter import Exporter
from seirgui.ui.files.panel_editor import PanelEditor, panel_title
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import (
    STRETCH,
    ChoiceBox,
    column,
    error_sentence,
    framed,
    label,
    row,
    scroll_area,
    tool_button,
)
from seirgui.ui.widgets.folding_section import FoldingSection
from seirgui.ui.widgets.number_field import NumberField

_NUMBERS = ("width", "height", "dpi", "font_size")
_MOST_PANELS_IN_ONE_COLUMN = 4
_MOST_COLUMNS_OFFERED = 5
_SCROLL_BAR_ROOM = 36  # pixels


class _Preview(NamedTuple):
    image: QImage
    page: Page
    plain_charts: list[Chart]
    warning: str


class ExportDialog(QDialog):
    """Edits a figure and exports it.

    It opens on the scenario's saved figure if that has the chart, and otherwise on the chart as
    the window shows it. An edited figure is kept with the scenario when the dialog closes. The
    page's settings are also remembered for the next new figure.
    """

    figure_changed = Signal()

    def __init__(self, exporter: Exporter, chart: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._exporter = exporter
        self._worker = exporter.session.side
        self._document = exporter.session.document
        self._chart = chart
        self._saved = self._to_keep = self._document.scenario.figure
        has_chart = self._saved and any(panel.chart == chart for panel in self._saved.panels)
        self._is_on_saved = bool(has_chart)
        self.figure = self._saved if self._saved and has_chart else exporter.new_figure([chart])
        self._page = exporter.settings.page  # as last previewed, for the sizes that are left open
        self._font_warning = ""

        self.charts = {
            name: QCheckBox(CHARTS[name].title) for name in self._document.available_charts
        }
        grid = QGridLayout()
        for n, (name, box) in enumerate(self.charts.items()):
            box.clicked.connect(lambda on, name=name: self._choose_chart(name, on))
            grid.addWidget(box, n // 3, n % 3)
        self._add_page_controls()
        self.panel_editor = PanelEditor(self._document.study, self.figure)
        self.panel_editor.edited.connect(self._edit)
        self.panel_editor.refused.connect(self._show_refusal)
        self._lay_out(grid)
        self.panel_section = self.add_section("Labels, axes and colours", self.panel_editor)
        self.animation = AnimationSection(exporter, lambda: self.figure)
        self.animation.started.connect(self.accept)
        self.animation_section = self.add_section("Animation", self.animation)
        self.resize(1000, 600)
        self.finished.connect(self._close)
        exporter.caption_copied.connect(self._caption_copied)
        self._refresh()

    def add_section(self, title: str, content: QWidget) -> FoldingSection:
        """Add controls that stay folded until they are wanted. One section is open at a time."""
        section = FoldingSection(title, content)
        section.header.toggled.connect(partial(self._section_toggled, section))
        self._sections.addWidget(section)
        return section

    def _section_toggled(self, section: FoldingSection, is_open: bool) -> None:
        """Fold the other sections, so that nothing needs scrolling."""
        if is_open:
            for other in self.findChildren(FoldingSection):
                other.header.setChecked(other is section)

    def _add_page_controls(self) -> None:
        presets = {name: name for name in PRESETS} | {"": "Your own"}
        self.preset = ChoiceBox("Size preset", presets, self._choose_preset)
        self.unit = ChoiceBox(
            "Unit of length",
            {"mm": "mm", "in": "inches"},
            lambda key: self._change_settings(inches=key == "in"),
        )
        self.form = ChoiceBox(
            "File format",
            {f: f.upper() for f in FIGURE_FORMATS},
            lambda key: self._change_settings(form=key),
        )
        self.font_style = ChoiceBox(
            "Style of type",
            {"sans": "Sans serif", "serif": "Serif"},
            lambda key: self._change_page(font=key),
        )
        self.columns = ChoiceBox(
            "Panels in a row",
            {},
            lambda key: self._edit(replace(self.figure, columns=int(key) if key else None)),
        )
        self.numbers = {name: NumberField(name.replace("_", " "), 6, 4) for name in _NUMBERS}
        for name, number in self.numbers.items():
            number.entered.connect(lambda value, name=name: self._set_number(name, value))
            number.refused.connect(self._show_refusal)
        self.title = QLineEdit(placeholderText="none", maxLength=1000)
        self.title.setAccessibleName("Title of the figure")
        self.title.textEdited.connect(lambda text: self._change_page(title=text))
        self.black_and_white = QCheckBox("Black and white, safe for print")
        self.black_and_white.clicked.connect(lambda on: self._change_page(black_and_white=on))
        self.semicolons = QCheckBox("CSV with ; and decimal commas")
        self.semicolons.clicked.connect(lambda on: self._change_settings(semicolons=on))
        self.grows = QCheckBox("Grow to fit the charts")
        self.grows.clicked.connect(self._set_growing)

    def _lay_out(self, chart_boxes: QGridLayout) -> None:
        form = self._form = QFormLayout()
        form.addRow("Size", self.preset)
        form.addRow(
            "", row(self.numbers["width"], label("×"), self.numbers["height"], self.unit, STRETCH)
        )
        form.addRow("", self.grows)
        form.addRow("Columns", self.columns)
        form.addRow("Format", row(self.form, self.numbers["dpi"], label("dpi"), STRETCH))
        form.addRow(
            "Font", row(self.font_style, self.numbers["font_size"], label("points"), STRETCH)
        )
        form.addRow("Title", self.title)
        page_controls = framed(column(form, self.black_and_white, self.semicolons, gap=8))
        self._sections = column(gap=2)
        self.page_section = self.add_section("Size, format and font", page_controls)
        options = column(
            label("Charts (several make lettered panels)", "heading"),
            chart_boxes,
            self._sections,
            STRETCH,
            gap=8,
        )
        options.setContentsMargins(0, 0, 6, 0)
        scroller = scroll_area(framed(options))
        least_width = max(page_controls.minimumSizeHint().width(), options.minimumSize().width())
        scroller.setFixedWidth(least_width + _SCROLL_BAR_ROOM)

        self.preview = label("Drawing…", wrap=True)
        self.preview.setAccessibleName("Preview of the figure")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.preview.setMinimumSize(QSize(360, 280))
        self.remark = label(style="muted", wrap=True)
        self.problem = label(style="error", wrap=True)
        self.other_figure = tool_button("", "", self._switch_figure, icon="undo")
        under_preview = row(self.remark, self.other_figure)
        under_preview.setStretch(0, 1)
        result = column(self.preview, self.problem, under_preview)
        result.setStretch(0, 1)
        body = row(scroller, result, gap=8)
        body.setStretch(1, 1)
        self.setLayout(column(body, self._make_buttons(), margin=12, gap=10))
        self.page_section.header.setChecked(True)

    def _make_buttons(self) -> QDialogButtonBox:
        exporter = self._exporter
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        box.rejected.connect(self.reject)
        self.buttons = {}
        for text, action in (
            ("Export &all…", exporter.ask_and_save_all),
            ("Copy ca&ption", self._copy_caption),
            ("&Copy figure", lambda: exporter.copy_figure(self.figure)),
            ("Save &data…", lambda: exporter.ask_and_save(self.figure, "csv")),
            ("&Save figure…", lambda: exporter.ask_and_save(self.figure, exporter.settings.form)),
        ):
            button = self.buttons[text] = box.addButton(
                text, QDialogButtonBox.ButtonRole.ActionRole
            )
            button.clicked.connect(partial(self._finish_with, action))
        for each in box.findChildren(type(button)):
            each.setAutoDefault(False)  # Enter belongs to the number fields
        return box

    def _finish_with(self, action: Callable[[], bool | None], _: bool = False) -> None:
        """Run a button's action and close, unless it returns False, as when the user backs out."""
        if isinstance(field := QApplication.focusWidget(), QLineEdit):
            field.editingFinished.emit()  # on a Mac, a button does not take the focus from it
        if action() is not False:
            self.accept()

    def _copy_caption(self) -> bool:
        """Copy the caption, and stay open, since the figure is usually wanted too."""
        self._exporter.copy_caption(self.figure)
        return False

    def _caption_copied(self) -> None:
        self.remark.setText("The caption is on the clipboard.")

    def _close(self) -> None:
        self._worker.cancel(self)
        if self._to_keep != self._saved:
            self._document.set_figure(self._to_keep)

    # Editing the figure

    def _edit(self, figure: SavedFigure) -> None:
        if figure != self.figure:
            self._to_keep = figure
        self._show_figure(figure)

    def _show_figure(self, figure: SavedFigure) -> None:
        self.figure = figure
        self._refresh()
        self.figure_changed.emit()

    def _switch_figure(self) -> None:
        """Drop the saved figure for the chart as the window shows it, or go back to it."""
        self._is_on_saved = not self._is_on_saved
        self._to_keep = self._saved if self._is_on_saved else None
        self._show_figure(self._to_keep or self._exporter.new_figure([self._chart]))

    def _choose_chart(self, name: str, on: bool) -> None:
        panels = [panel for panel in self.figure.panels if panel.chart != name]
        if on:
            panels.append(self._exporter.new_panel(name))
        if not 1 <= len(panels) <= MAX_PANELS:
            self._refresh()
            self._show_refusal(InputError(f"a figure holds 1 to {MAX_PANELS} charts"))
            return
        figure = replace(self.figure, panels=tuple(panels))
        is_narrow = figure.width is not None and figure.width < TWO_COLUMNS_FROM
        if on and len(panels) > _MOST_PANELS_IN_ONE_COLUMN and is_narrow and self._is_growing:
            figure = replace(figure, width=PRESETS["Two columns"].width)
        self._edit(figure)

    @property
    def _is_growing(self) -> bool:
        return self.figure.grows or self.figure.height is None

    def _set_growing(self, on: bool) -> None:
        """Let the page grow, or hold it at the height that it has reached."""
        if on:
            self._change_page(grows=True)
        else:
            self._change_page(grows=False, height=self._page.height)

    def _choose_preset(self, name: str) -> None:
        if preset := PRESETS.get(name):
            numbers = {field: getattr(preset, field) for field in _NUMBERS}
            self._change_page(grows=name != "Slide", **numbers)

    def _factor(self, name: str) -> float:
        """Return the factor from the unit of this field to the unit of the page."""
        is_length = name in ("width", "height")
        return MM_PER_INCH if self._exporter.settings.inches and is_length else 1.0

    def _set_number(self, name: str, value: float) -> None:
        """Apply a typed number. A typed height stops the page from growing."""
        grows = False if name == "height" else None
        self._change_page(grows, **{name: value * self._factor(name)})

    def _change_page(self, grows: bool | None = None, **changes: Any) -> None:
        """Change settings that the figure and the remembered page both have."""
        settings = self._exporter.settings
        try:
            page = replace(settings.page, **changes)
            figure = replace(self.figure, **changes)
        except InputError as error:
            self._refresh()
            self._show_refusal(error)
            return
        if grows is not None:
            settings = replace(settings, grows=grows)
            figure = replace(figure, grows=grows)
        self._exporter.settings = replace(settings, page=page)
        self._edit(figure)

    def _change_settings(self, **changes: Any) -> None:
        self._exporter.settings = replace(self._exporter.settings, **changes)
        self._refresh()

    # Showing it

    def _refresh(self) -> None:
        figure, settings = self.figure, self._exporter.settings
        for name, box in self.charts.items():
            panel = next((each for each in figure.panels if each.chart == name), None)
            box.setChecked(panel is not None)
            # An empty box is named after what a tick would add.
            box.setText(panel_title(panel or self._exporter.new_panel(name), self._document.study))
        chosen = [getattr(figure, name) for name in _NUMBERS]
        alike = (n for n, page in PRESETS.items() if [getattr(page, f) for f in _NUMBERS] == chosen)
        self.preset.show_key(next(alike, ""))
        self.grows.setChecked(self._is_growing)
        self.unit.show_key("in" if settings.inches else "mm")
        self.form.show_key(settings.form)
        self.font_style.show_key(figure.font)
        most = max(min(len(figure.panels), _MOST_COLUMNS_OFFERED), figure.columns or 1)
        counts = {str(count): str(count) for count in range(1, most + 1)}
        self.columns.offer({"": "As many as suit the page"} | counts, str(figure.columns or ""))
        self._form.setRowVisible(self.columns, len(figure.panels) > 1)
        if self.title.text() != figure.title:
            self.title.setText(figure.title)
        self.black_and_white.setChecked(figure.black_and_white)
        self.semicolons.setChecked(settings.semicolons)
        self.other_figure.setVisible(self._saved is not None)
        if self._is_on_saved:
            text, tip = "Start afresh", "Drop the saved figure, and start from the window's view"
        else:
            text, tip = "Saved figure", "Go back to the figure that is saved with the scenario"
        self.other_figure.setText(text)
        self.other_figure.setToolTip(tip)
        self.other_figure.setAccessibleName(tip)
        self.other_figure.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._show_problem(self._font_warning)
        self._show_numbers({name: getattr(figure, name) for name in _NUMBERS})
        self.panel_editor.show_figure(figure)
        self._draw_preview()

    def _show_numbers(self, numbers: dict[str, float | None]) -> None:
        """Show the page's numbers. For one that is left open, show what the preview has."""
        for name, field in self.numbers.items():
            if not field.isModified():
                value = numbers.get(name) or getattr(self._page, name)
                field.show_value(value / self._factor(name))

    def _draw_preview(self) -> None:
        figure = self.figure
        file_format = self._exporter.settings.form
        build = self._exporter.builder(figure)
        room = self.preview.size() * self.devicePixelRatioF()

        def draw(job: Job) -> _Preview:
            from seirgui.files.figure.layout import render

            plain_charts = build(job)
            charts = styled_charts(figure, plain_charts)
            page = page_for(figure, charts)
            dpi = MM_PER_INCH * min(room.width() / page.width, room.height() / page.height)
            small = replace(page, dpi=min(max(dpi, DPI.minimum), DPI.maximum))
            image = QImage.fromData(render(charts, small, "png"))
            smoothly = Qt.TransformationMode.SmoothTransformation
            image = image.scaled(room, Qt.AspectRatioMode.KeepAspectRatio, smoothly)
            return _Preview(image, page, plain_charts, font_warning(figure, charts, file_format))

        if self.isVisible():
            self._worker.submit(self, Request(draw, self._show_preview, self._show_error))

    def _show_preview(self, preview: _Preview) -> None:
        self._page = preview.page
        self._show_numbers({})
        if self._exporter.settings.form == "png":
            across, down = preview.page.pixels
            self.remark.setText(
                f"{across} × {down} pixels. The PNG carries its scenario and these settings: "
                "drop it on seirgui to get them back."
            )
        else:
            self.remark.setText("Lines and text stay sharp at any size.")
        if preview.warning != self._font_warning:
            self._font_warning = preview.warning
            self._show_problem(preview.warning)
        self.panel_editor.show_charts(preview.plain_charts)
        preview.image.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(preview.image))

    def _show_error(self, error: InputError) -> None:
        self.preview.setText(error_sentence(error))

    def _show_refusal(self, error: InputError) -> None:
        self._show_problem(error_sentence(error))

    def _show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._draw_preview()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw_preview()
