"""The part of the export dialog that edits one panel: its view, its axes and its series."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QCheckBox, QColorDialog, QFormLayout, QLineEdit, QWidget

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Axis, Chart, Layer
from seirgui.charts.common.palette import LIGHT
from seirgui.errors import InputError
from seirgui.files.figure.panels import series_of
from seirgui.files.figure.views import SWITCHES, has_log_scale, variants_of
from seirgui.scenario.saved_figure import MAX_PANELS, PANEL_LETTERS, Panel, SavedFigure
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.ui.widgets.basics import STRETCH, ChoiceBox, clear, column, label, row, tool_button
from seirgui.ui.widgets.number_field import number_text, parse_number

_AXES = {"x": "Horizontal", "y": "Vertical"}
_MAX_LABEL_LENGTH = 300
_SWATCH_PIXELS = 14


def panel_title(panel: Panel, study: Study) -> str:
    """Name a panel by what it shows. The curve editor's chart may show any of a model's curves."""
    if panel.chart not in CHARTS:
        return panel.chart
    for role in study.scenario.model.curves:
        if CHARTS[panel.chart].is_editable and role.key in panel.show:
            return role.name.capitalize()
    return CHARTS[panel.chart].title


class PanelEditor(QWidget):
    """Edits the chosen panel of a figure. An empty field leaves the choice to the chart."""

    edited = Signal(object)  # the changed SavedFigure
    refused = Signal(object)  # an InputError

    def __init__(self, study: Study, figure: SavedFigure) -> None:
        super().__init__()
        self._study = study
        self._figure = figure
        self._charts: dict[str, Chart] = {}  # by the panel's letter, as last built, and unstyled
        self._index = 0

        self.chooser = ChoiceBox("Panel to edit", {}, self._choose_panel)
        self.duplicate = tool_button(
            "", "Add a copy of this panel, to show it in another view", self._duplicate, icon="add"
        )
        self.remove = tool_button("", "Remove this panel", self._remove, icon="remove")
        self.variant = ChoiceBox("What the panel shows", {}, self._choose_variant)
        self.switch = QCheckBox()
        self.switch.clicked.connect(self._flip_switch)
        self.vary = _text_field("What the panel varies", "such as R0=0.5:3")
        self.vary.setToolTip("KEY=FROM:TO. A map takes two, with a space between them.")
        self.vary.editingFinished.connect(self._set_sweeps)
        self.log = QCheckBox("Logarithmic scale")
        self.log.clicked.connect(lambda on: self._change(log=on))

        self._form = QFormLayout()
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.addRow("Panel", row(self.chooser, self.duplicate, self.remove, STRETCH))
        self._form.addRow("Shows", self.variant)
        self._form.addRow("", self.switch)
        self._form.addRow("Varies", self.vary)
        self.labels: dict[str, QLineEdit] = {}
        self.ranges: dict[str, tuple[QLineEdit, QLineEdit]] = {}
        for axis, name in _AXES.items():
            self._add_axis_rows(axis, name)
        self._form.addRow("", self.log)
        self.series: dict[str, SeriesRow] = {}
        self._series_layout = column(gap=1)
        self.setLayout(column(self._form, self._series_layout, gap=6))
        self._refresh()

    def _add_axis_rows(self, axis: str, name: str) -> None:
        field = self.labels[axis] = _text_field(f"{name} axis label")
        field.textEdited.connect(lambda text: self._change(**{f"{axis}_label": text or None}))
        low, high = self.ranges[axis] = (
            _text_field(f"{name} axis from"),
            _text_field(f"{name} axis to"),
        )
        for end in (low, high):
            end.editingFinished.connect(partial(self._set_range, axis))
        self._form.addRow(name, field)
        self._form.addRow("", row(label("from"), low, label("to"), high))

    @property
    def _panel(self) -> Panel:
        return self._figure.panels[self._index]

    @property
    def _chart(self) -> Chart | None:
        return self._charts.get(PANEL_LETTERS[self._index])

    def show_figure(self, figure: SavedFigure) -> None:
        """Show the figure's present settings."""
        if [each.chart for each in figure.panels] != [each.chart for each in self._figure.panels]:
            self._charts = {}
        self._figure = figure
        self._index = min(self._index, len(figure.panels) - 1)
        self._refresh()

    def show_charts(self, charts: Sequence[Chart]) -> None:
        """Take the series, and the labels and ranges that empty fields stand for, from these."""
        self._charts = dict(zip(PANEL_LETTERS, charts, strict=False))
        self._refresh()

    def _refresh(self) -> None:
        panel, chart, panels = self._panel, self._chart, self._figure.panels
        titles = {
            letter: f"({letter}) {panel_title(each, self._study)}"
            for letter, each in zip(PANEL_LETTERS, panels, strict=False)
        }
        self.chooser.offer(titles, PANEL_LETTERS[self._index])
        self.duplicate.setEnabled(len(panels) < MAX_PANELS)
        self.remove.setEnabled(len(panels) > 1)

        variants = variants_of(panel.chart, self._study)
        chosen = next((word for word in panel.show if word in variants), "")
        self.variant.offer({"": "The usual view"} | variants, chosen)
        self._form.setRowVisible(self.variant, len(variants) > 1)
        word, text = SWITCHES.get(panel.chart, ("", ""))
        self.switch.setText(text)
        self.switch.setChecked(word in panel.show)
        self._form.setRowVisible(self.switch, bool(word))
        if not self.vary.isModified():
            _show_text(self.vary, " ".join(panel.vary))
        self._form.setRowVisible(
            self.vary, panel.chart in CHARTS and CHARTS[panel.chart].sweeps > 0
        )
        self.log.setChecked(panel.log)
        self._form.setRowVisible(self.log, has_log_scale(panel.chart))

        for axis in _AXES:
            own = getattr(chart, axis) if chart else None
            _show_text(self.labels[axis], getattr(panel, f"{axis}_label") or "")
            self.labels[axis].setPlaceholderText(own.label if own else "")
            span = getattr(panel, f"{axis}_range")
            per = own.per if own else 1.0  # a long run in days has its ticks in years
            for end, field in enumerate(self.ranges[axis]):
                if not field.isModified():
                    _show_text(field, number_text(span[end] * per) if span else "")
                field.setPlaceholderText(number_text(own.range[end] * per, 4) if own else "")
        self._refresh_series(series_of(chart) if chart else {})

    def _refresh_series(self, series: dict[str, Layer]) -> None:
        if list(series) != list(self.series):  # otherwise the rows stay, and so does the focus
            clear(self._series_layout)
            self.series = {name: SeriesRow(name) for name in series}
            for name, series_row in self.series.items():
                series_row.shown.clicked.connect(partial(self._toggle, name))
                series_row.name.textEdited.connect(partial(self._rename, name))
                series_row.swatch.clicked.connect(partial(self._ask_for_colour, name))
                self._series_layout.addWidget(series_row)
        for name, layer in series.items():
            self.series[name].show_series(layer, self._panel, self._figure.black_and_white)

    def _change(self, **changes: Any) -> None:
        try:
            panel = replace(self._panel, **changes)
        except InputError as error:
            self.refused.emit(error)
            return
        self.edited.emit(self._figure.with_panel(self._index, panel))

    def _choose_panel(self, letter: str) -> None:
        self._index = PANEL_LETTERS.index(letter)
        self._refresh()

    def _duplicate(self) -> None:
        panels = list(self._figure.panels)
        panels.insert(self._index, self._panel)
        self._index += 1
        self.edited.emit(replace(self._figure, panels=tuple(panels)))

    def _remove(self) -> None:
        panels = list(self._figure.panels)
        del panels[self._index]
        self.edited.emit(replace(self._figure, panels=tuple(panels)))

    def _choose_variant(self, word: str) -> None:
        """Show something else. The vertical range belonged to what was shown before."""
        variants = variants_of(self._panel.chart, self._study)
        kept = [each for each in self._panel.show if each not in variants]
        self._change(show=(*kept, word) if word else tuple(kept), y_range=None)

    def _flip_switch(self, on: bool) -> None:
        word, _ = SWITCHES[self._panel.chart]
        kept = [each for each in self._panel.show if each != word]
        self._change(show=(*kept, word) if on else tuple(kept))

    def _set_sweeps(self) -> None:
        if not self.vary.isModified():
            return
        self.vary.setModified(False)
        try:
            sweeps = tuple(str(Sweep.parse(text)) for text in self.vary.text().split())
        except InputError as error:
            self.refused.emit(error)
            return
        self._change(vary=sweeps)

    def _set_range(self, axis: str) -> None:
        """Apply the typed ends of an axis, in the unit of its ticks.

        An end that was never typed stays where it is. Emptying one frees the whole axis again.
        """
        fields = self.ranges[axis]
        typed = [field for field in fields if field.isModified()]
        for field in typed:
            field.setModified(False)
        if not typed or self._chart is None:
            return
        if not all(field.text().strip() for field in typed):
            self._change(**{f"{axis}_range": None})
            return
        own: Axis = getattr(self._chart, axis)
        try:
            low, high = (
                parse_number(field.text()) / own.per if field.text().strip() else end
                for field, end in zip(fields, own.range, strict=True)
            )
            if own.log and low <= 0:
                raise InputError("a logarithmic axis must start above 0")
        except InputError as error:
            self.refused.emit(error)
            return
        self._change(**{f"{axis}_range": (low, high)})

    def _toggle(self, name: str, _: bool = False) -> None:
        self._change(toggle=tuple(set(self._panel.toggle) ^ {name}))

    def _rename(self, name: str, text: str) -> None:
        labels = {each: old for each, old in self._panel.labels.items() if each != name}
        self._change(labels=labels | {name: text} if text else labels)

    def _ask_for_colour(self, name: str, _: bool = False) -> None:
        colour = QColorDialog.getColor(QColor(self.series[name].colour), self, "Colour")
        if colour.isValid():
            self._change(colours={**self._panel.colours, name: colour.name()})


class SeriesRow(QWidget):
    """One series: whether it is shown, its colour, and its name in the legend."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.colour = ""
        self.shown = QCheckBox()
        self.shown.setAccessibleName(f"Show {name}")
        self.swatch = tool_button("", f"Choose the colour of {name}")
        self.name = _text_field(f"Name of {name} in the legend")
        self.setLayout(row(self.shown, self.swatch, self.name, gap=2))

    def show_series(self, layer: Layer, panel: Panel, black_and_white: bool) -> None:
        """Show the settings that a panel has for the series whose legend entry is `layer`."""
        self.shown.setChecked(layer.optional == (layer.group in panel.toggle))
        self.shown.setEnabled(bool(layer.group))
        self.colour = panel.colours.get(self._name) or LIGHT(layer.colour)
        swatch = QPixmap(_SWATCH_PIXELS, _SWATCH_PIXELS)
        swatch.fill(QColor(self.colour))
        self.swatch.setIcon(QIcon(swatch))
        self.swatch.setEnabled(not black_and_white)
        self.name.setPlaceholderText(layer.label)
        _show_text(self.name, panel.labels.get(self._name, ""))


def _text_field(name: str, placeholder: str = "") -> QLineEdit:
    field = QLineEdit(placeholderText=placeholder, maxLength=_MAX_LABEL_LENGTH)
    field.setAccessibleName(name)
    return field


def _show_text(field: QLineEdit, text: str) -> None:
    """Set a field's text only if it differs, because setting it moves the cursor."""
    if field.text() != text:
        field.setText(text)
