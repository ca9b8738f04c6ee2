"""The panel that shows one chart of the catalogue, and keeps it in step with the document."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QGraphicsView, QLayout, QMenu, QToolButton, QWidget

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Axis, Chart, NotApplicable, Pointer, Range
from seirgui.charts.common.view import View
from seirgui.errors import InputError
from seirgui.ui.panels.charts.cover import ChartCover
from seirgui.ui.panels.charts.notice_row import NoticeRow
from seirgui.ui.panels.charts.progress_overlay import ProgressOverlay
from seirgui.ui.panels.dimming import STALE_OPACITY, set_dimmed
from seirgui.ui.plot.chart_view import ChartView
from seirgui.ui.plot.legend import Legend
from seirgui.ui.state.session import Session
from seirgui.ui.state.staleness import Staleness
from seirgui.ui.state.worker import Request, Worker
from seirgui.ui.widgets.basics import (
    WrappingLabel,
    column,
    framed,
    label,
    menu_button,
    row,
    sentence,
    tool_button,
)
from seirgui.ui.widgets.flow import FlowLayout

_FRAME_WIDTH = 16  # pixels of margin and border
_INPUT_REFUSED = "Out of date: this is the last valid input"


class ExportKind(Enum):
    """The entries of a panel's export menu."""

    FIGURE = auto()
    DATA = auto()
    COPY_FIGURE = auto()
    COPY_DATA = auto()


def steady_range(before: Range | None, needed: Range, slack: float, least: float) -> Range:
    """Choose an axis range that moves as seldom as possible.

    The range stays as it was `before`, unless the top that is `needed` is more than `slack` times
    as high, or less than `least` times.
    """
    if before and least * before[1] < needed[1] <= slack * before[1]:
        return before
    return needed


class ChartPanel(QFrame):
    """A card with a chart, its controls, its legend and its caption.

    The chart is built on a worker, and only while the panel is visible. A subclass adds controls
    with `add`, and shows their state in `update_controls`. `stack` is the layout of the panel's
    rows, and `body` that of the row with the plot.
    """

    export_wanted = Signal(str, ExportKind)  # with the chart's name
    arrived = Signal()  # a finished chart is now shown

    def __init__(self, session: Session, name: str, worker: Worker, sides: int = 0) -> None:
        """`sides` is the number of small plots that the chart may have beside its main one."""
        super().__init__()
        self.setObjectName("card")
        self.session = session
        self.name = name
        self.spec = CHARTS[name]
        self.view_state = session.views[name]
        self.chart: Chart | None = None
        self.study: Study | None = None  # whose finished chart is shown
        self.applies = True  # or else the panel only says why the scenario has no such chart
        self._worker = worker
        self._failure = ""
        self._is_compact = False
        self._switches: dict[str, QToolButton] = {}  # by the field of the view that each sets

        self.plot = ChartView(session.theme, self.spec.title, sides, self.spec.has_scale)
        self.canvas = self.plot.canvas
        self.canvas.zooms = (True, not self.spec.fits_height)
        self.legend = Legend(session.theme)
        self.heading = label(self.spec.title, "heading")
        self.notice_row = NoticeRow(session)
        self.notice = self.notice_row.text
        self.footer = WrappingLabel("muted", 0)
        self.progress = ProgressOverlay(self.plot, self._cancel)
        # It floats on the plot, so that its coming and going moves nothing.
        self.show_all_button = tool_button(
            "Show all", "Show the whole chart again", self.reset_zoom
        )
        self.show_all_button.setObjectName("fit")
        self.show_all_button.setParent(self.plot)
        self.show_all_button.hide()
        self.enlarge_button = tool_button(
            "",
            f"Enlarge the {self.spec.title} panel",
            lambda on: session.layout.enlarge(name if on else None),
            toggles=True,
            icon="enlarge",
            checked_icon="shrink",
        )
        self.cover = ChartCover(self, self.spec.title)
        self._lay_out()

        self._text_throttle = session.new_throttle()
        self._text_throttle.fired.connect(self._show_texts)
        self.staleness = Staleness(session, self)
        self.staleness.changed.connect(self._dim)
        self.canvas.installEventFilter(self)
        self.canvas.zoomed.connect(self._zoomed)
        self.canvas.reset.connect(self.reset_zoom)
        self.canvas.clicked.connect(self._clicked)
        self.legend.toggled.connect(self.view_state.toggle)
        self.view_state.changed.connect(self._view_changed)
        self.view_state.restarted.connect(self.forget_chart)
        session.changed.connect(self._follow_edit)
        session.problem_changed.connect(self._show_problem)
        session.theme.changed.connect(self.redraw)
        session.answers_hidden_changed.connect(self.redraw)

    def _lay_out(self) -> None:
        self.controls = FlowLayout()
        self.controls.addWidget(self.heading)
        self._corner = row(self._make_export_button(), self.enlarge_button, gap=0)
        header = row(framed(self.controls), self._corner)
        header.setStretch(0, 1)
        header.setAlignment(self._corner, Qt.AlignmentFlag.AlignTop)
        self.body = row(self.plot)
        self.body.setStretch(0, 1)
        self.stack = column(header, self.legend, self.notice_row, self.body, self.footer, gap=1)
        self.stack.setContentsMargins(8, 4, 6, 4)
        self.stack.setStretchFactor(self.body, 1)
        self.stack.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self.stack)

    def _make_export_button(self) -> QToolButton:
        menu = QMenu(self)
        for text, kind in (
            ("&Figure (PNG, SVG, PDF)…", ExportKind.FIGURE),
            ("&Data (CSV)…", ExportKind.DATA),
            ("&Copy figure", ExportKind.COPY_FIGURE),
            ("Copy d&ata", ExportKind.COPY_DATA),
        ):
            menu.addAction(text, partial(self.export_wanted.emit, self.name, kind))
        return menu_button("", f"Export the {self.spec.title} chart", menu, "export")

    # Controls

    def add(self, *widgets: QWidget) -> None:
        """Add controls to the header."""
        for widget in widgets:
            self.controls.addWidget(widget)

    def add_close_button(self, close: Callable[[], object]) -> None:
        self._corner.addWidget(tool_button("", f"Close {self.spec.title}", close, icon="close"))

    def make_switch(self, text: str, help: str, field: str) -> QToolButton:
        """Make a toggle button for one true-or-false field of the view."""

        def set_field(on: bool) -> None:
            self.change_view(y_range=None, **{field: on})

        self._switches[field] = tool_button(text, help, set_field, toggles=True)
        return self._switches[field]

    def update_controls(self) -> None:
        """Make the controls show the present view and scenario. This precedes every request."""
        for field, button in self._switches.items():
            button.setChecked(getattr(self.view, field))

    # Size

    def set_compact(self, on: bool) -> None:
        """Hide the legend, the caption and any second axis, to leave the plot more room."""
        if on != self._is_compact:
            self._is_compact = on
            self.redraw()

    def width_for(self, plot_width: int) -> int:
        """Return the width at which the panel's plotting area is this wide."""
        return plot_width + self.plot.margins().width() + _FRAME_WIDTH

    def height_for(self, plot_height: int, width: int) -> int:
        """Return the height at which a panel of this width has a plotting area this high."""
        return plot_height + self.plot.margins().height() + self.stack.totalHeightForWidth(width)

    # The view

    @property
    def view(self) -> View:
        return self.view_state.view

    def change_view(self, refit: bool = False, **changes: Any) -> None:
        self.view_state.change(refit, **changes)

    def reset_zoom(self) -> None:
        self.change_view(refit=True)

    def is_zoomed(self) -> bool:
        return self.view_state.is_zoomed

    def can_show_all(self) -> bool:
        """Tell whether "Show all" would change anything."""
        return self.is_zoomed()

    def current_view(self) -> View:
        """Return the view to draw now. Axes stay still in a drag, unless it sets the run's end."""
        before = self.session.document.before_gesture
        shown = self.canvas.chart
        if before is None or shown is None or self.chart is None:
            return self.view
        if before["run.end"] != self.session.scenario["run.end"]:
            return self.view
        knees = shown.x.knee, shown.y.knee
        return replace(
            self.view, x_range=shown.x.range, y_range=shown.y.range, knees=knees, in_motion=True
        )

    def export_view(self) -> View:
        """Return the view in which the chart is exported."""
        return self.view

    # Building and showing the chart

    def refresh(self) -> None:
        """Ask the worker for the chart of the present scenario and view."""
        if not self.isVisible():
            return
        document = self.session.document
        self.view_state.adapt_to(document)
        self.update_controls()
        self.staleness.expect_result()
        self._worker.submit(self, self._make_request(document.study))

    def _follow_edit(self) -> None:
        """Refresh, unless this step of a drag cannot have changed the chart."""
        study = self.session.document.study
        if self._still_shows(study):
            self.study = study
            self.staleness.result_arrived(study)
            self.arrived.emit()
        else:
            self.refresh()

    def _still_shows(self, study: Study) -> bool:
        if not (self.spec.ignores_temporary_contacts and self.session.document.is_dragging):
            return False
        if self.study is None or not self.isVisible() or self._worker.has_pending(self):
            return False
        return study.differs_only_in_temporary_contacts(self.study)

    def _make_request(self, study: Study) -> Request:
        return Request(
            partial(self.spec.build, study, self.current_view()),
            done=partial(self._done, study),
            failed=partial(self._failed, study),
            progress=self.progress.show_share,
            preview=partial(self._show_result, study),
        )

    def forget_chart(self) -> None:
        """Forget the chart, because it belongs to another scenario."""
        self._worker.cancel(self)
        self.chart = None
        self.study = None
        self.progress.hide()
        self.show_all_button.hide()

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._failure = ""
        self._set_applies(True)
        self.plot.show_chart(self.for_screen(chart))
        self._text_throttle.request()

    def _show_texts(self) -> None:
        """Show the legend, the notice and the footer of the chart that is on screen."""
        if self.chart is None or self.canvas.chart is None or self._failure:
            return
        self.legend.setVisible(not self._is_compact)
        self.legend.show_chart(self.canvas.chart, self.session.document.is_dragging)
        self.show_all_button.setVisible(self.can_show_all())
        self.notice_row.show_notice(self.chart.notice, self.chart.caveat)
        self._show_footer()
        self._show_problem()

    def _show_footer(self) -> None:
        self.footer.setText(self.footer_text())

    def redraw(self) -> None:
        """Show the same chart again, after a change of theme or of what is drawn over it."""
        if self.chart:
            self.show_chart(self.chart)
            self._dim(self.staleness.is_stale)

    def for_screen(self, chart: Chart) -> Chart:
        """Adapt a chart for the screen. The user may have zoomed further since it was built."""
        view = self.current_view()
        return replace(
            chart,
            x=_with_range(chart.x, view.x_range),
            y=_with_range(chart.y, view.y_range),
            second_y=None if self._is_compact else chart.second_y,
        )

    def caption(self) -> str:
        """Say how to read the chart that is shown."""
        if self.chart and self.chart.caption:
            return self.chart.caption
        return self.spec.caption

    def footer_text(self) -> str:
        """Return the chart's findings and its caption. A presenter says the caption aloud."""
        if self.chart is None or self._is_compact or self.session.answers_hidden:
            return ""
        findings = sentence(self.chart.status) if self.chart.status else ""
        if self.session.theme.presenting:
            return findings
        return f"{findings} {self.caption()}".strip()

    def _show_result(self, study: Study, chart: Chart) -> None:
        self.show_chart(chart)
        self.staleness.result_arrived(study)
        if self.staleness.is_stale:
            self._dim(True)

    def _done(self, study: Study, chart: Chart) -> None:
        self.progress.hide()
        self.study = study
        self._show_result(study, chart)
        self.arrived.emit()

    def _failed(self, study: Study, error: InputError) -> None:
        self.progress.hide()
        self.study = None
        if isinstance(error, NotApplicable):
            self.chart = None
            self._set_applies(False)
            self.legend.hide()
            self.notice_row.show_notice(error.notice)
            self.footer.setText("")
            self.staleness.result_arrived(study)
        else:
            self._failure = f"Out of date. {sentence(error.reason)}"
            self._set_applies(True)
            self.notice_row.show_notice(None)
            self._show_problem()

    def _cancel(self) -> None:
        self._worker.cancel(self)
        reason = InputError("it was cancelled; change anything to compute it again")
        self._failed(self.session.document.study, reason)

    def _set_applies(self, applies: bool) -> None:
        if applies != self.applies:
            self.applies = applies
            self.plot.setVisible(applies)
            self.updateGeometry()

    def _show_problem(self) -> None:
        self.plot.mark_stale(_INPUT_REFUSED if self.session.document.problem else self._failure)

    def _dim(self, is_stale: bool) -> None:
        """Fade everything that was computed, while it is out of date."""
        plots: list[QWidget] = list(self.plot.findChildren(QGraphicsView))
        if self.spec.is_editable:
            # The curve under the pointer is never out of date, so only the layers behind it fade.
            plots.remove(self.canvas)
            if is_stale and (shown := self.canvas.chart):
                self.canvas.show_chart(_faded(shown) if self.chart else _emptied(shown))
        for widget in (*plots, self.legend, self.notice_row, self.footer):
            set_dimmed(widget, is_stale)

    # Events

    def showEvent(self, _: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, _: QHideEvent) -> None:
        self._worker.cancel(self)

    def eventFilter(self, _: object, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            button = self.show_all_button
            height = button.fontMetrics().height()  # any taller, and it would cover a tick's label
            button.setGeometry(2, self.canvas.height() - height, button.sizeHint().width(), height)
        return False

    def _view_changed(self) -> None:
        self.refresh()

    def _zoomed(self, x_range: Range | None, y_range: Range | None) -> None:
        assert self.canvas.chart is not None
        self.change_view(
            x_range=x_range or self.view.x_range,
            y_range=y_range or self.view.y_range,
            knees=(self.canvas.chart.x.knee, self.canvas.chart.y.knee),
        )

    def _clicked(self, pointer: Pointer) -> None:
        if self.chart and self.chart.on_click and (changes := self.chart.on_click(pointer)):
            self.session.document.set_values(changes)


def _faded(chart: Chart) -> Chart:
    layers = [replace(layer, opacity=layer.opacity * STALE_OPACITY) for layer in chart.layers]
    return replace(chart, layers=layers)


def _emptied(chart: Chart) -> Chart:
    """Keep only the ranges of another scenario's chart, whose labels may not apply."""
    return Chart(replace(chart.x, label="…"), replace(chart.y, label="…"), [])


def _with_range(axis: Axis, chosen: Range | None) -> Axis:
    """Give the axis the chosen range, if there is one that it can show."""
    if chosen is None or (axis.log and chosen[0] <= 0):
        return axis
    return replace(axis, range=chosen)
