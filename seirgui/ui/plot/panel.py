"""A chart that follows the document: computed on a worker, and only while it is visible."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QProgressBar, QPushButton, QToolButton, QWidget

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.chart import Chart, NotApplicable, Notice, Pointer, Range, Remedy
from seirgui.charts.view import View
from seirgui.scenario.errors import InputError
from seirgui.ui.plot.chart_view import ChartView
from seirgui.ui.plot.legend import Legend
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import (
    Lines,
    column,
    holding,
    label,
    menu_button,
    row,
    sentence,
    tool_button,
)
from seirgui.ui.widgets.flow import FlowLayout
from seirgui.ui.worker import Request, Worker

STALE = "Out of date: this is the last valid input"


class ChartPanel(QWidget):
    export_wanted = Signal(str, str)  # the chart's name, and "figure", "csv", "copy" or "copy data"
    enlarged = Signal(bool)
    arrived = Signal()

    def __init__(
        self, session: Session, name: str, worker: Worker, caption_lines: int = 2, sides: int = 0
    ) -> None:
        super().__init__()
        self.session, self.name, self.kind, self._worker = session, name, CHARTS[name], worker
        self.view = View()
        self.chart: Chart | None = None
        self._failure = ""
        self._remedy: Remedy | None = None
        self.plot, self.legend = (
            ChartView(session.theme, self.kind.title, sides, self.kind.has_scale),
            Legend(session.theme),
        )
        self.canvas = self.plot.canvas
        self.canvas.zooms = (True, not self.kind.fits_height)
        self.controls = FlowLayout()
        self.footer, self._caption_lines = Lines("muted", caption_lines), caption_lines
        self.status = label(style="small")

        self.fit_button = tool_button("Fit", "Show the whole chart again", self.reset_zoom)
        self.fit_button.hide()
        self.enlarge = tool_button(
            "",
            f"Enlarge the {self.kind.title} panel",
            self.enlarged.emit,
            toggles=True,
            icon="enlarge",
            checked_icon="shrink",
        )
        corner = self._corner = row(self.fit_button, self._export_button(), self.enlarge, gap=0)
        header = self._header = row(holding(self.controls), corner)
        header.setStretch(0, 1)
        header.setAlignment(corner, Qt.AlignmentFlag.AlignTop)

        self.notice = label(wrap=True)
        self.remedy = QPushButton()
        self.remedy.clicked.connect(self._apply_remedy)
        self._notice_row = holding(row(self.notice, self.remedy, margin=4), "note")
        self._notice_row.layout().setStretch(0, 1)  # type: ignore[union-attr]
        self._notice_row.hide()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.cancel = tool_button("Cancel", "Stop computing this chart", self._cancel)
        self._progress_row = holding(row(self.progress, self.cancel), "card")
        self._progress_row.setParent(self.plot)
        self._progress_row.layout().setContentsMargins(8, 1, 1, 1)  # type: ignore[union-attr]
        self._progress_row.hide()

        self.body = row(self.plot)
        self.body.setStretch(0, 1)
        self.stack = column(header, self.legend, self._notice_row, self.body, self.footer, gap=1)
        self.stack.setContentsMargins(6, 3, 6, 3)
        self.stack.setStretchFactor(self.body, 1)
        self.setLayout(self.stack)

        self.legend.toggled.connect(
            lambda group: self.change_view(toggled=self.view.toggled ^ {group})
        )
        self.canvas.zoomed.connect(self._zoomed)
        self.canvas.reset.connect(self.reset_zoom)
        self.canvas.pointed.connect(self._show_footer)
        self.canvas.clicked.connect(self._clicked)
        session.replaced.connect(self.start_afresh)
        session.changed.connect(self.refresh)
        session.problem_changed.connect(self._mark_stale)
        session.theme.changed.connect(self._restyle)
        self._show_footer(None)

    def legend_beside_controls(self) -> None:
        """Saves a row, where the controls are few and the panel is wide enough."""
        self.controls.wraps = False

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._place_legend()

    def _place_legend(self) -> None:
        needed = self.controls.sizeHint().width() + self._corner.sizeHint().width() + 30
        beside = not self.controls.wraps and needed + self.legend.one_row_width() < self.width()
        if beside != (self._header.indexOf(self.legend) >= 0):
            (self.stack if beside else self._header).removeWidget(self.legend)
            self._header.setStretch(0, int(not beside))
            if beside:
                self._header.insertWidget(1, self.legend, 1, Qt.AlignmentFlag.AlignVCenter)
            else:
                self.stack.insertWidget(1, self.legend)

    def change_view(self, refit: bool = False, **changes: Any) -> None:
        if refit:
            changes |= {"x_range": None, "y_range": None}
        self.view = replace(self.view, **changes)
        self.fit_button.setVisible(bool(self.view.x_range or self.view.y_range))
        self.refresh()

    def reset_zoom(self) -> None:
        self.change_view(refit=True)

    def current_view(self) -> View:
        """The view to draw now. Axes hold still during a drag, unless it sets the run's length."""
        before, shown = self.session.document.before_gesture, self.canvas.chart
        if (
            before
            and shown
            and self.chart
            and before["run.end"] == self.session.scenario["run.end"]
        ):
            return replace(self.view, x_range=shown.x.range, y_range=shown.y.range)
        return self.view

    def export_view(self) -> View:
        return self.view

    def refresh(self) -> None:
        if not self.isVisible():
            return
        study, view, kind = self.session.document.study, self.current_view(), self.kind
        build = Request(
            lambda job: kind.build(study, view, job),
            self._done,
            self._failed,
            self._show_progress,
            self._show,
        )
        self._worker.submit(self, build)

    def showEvent(self, _: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, _: QHideEvent) -> None:
        self._worker.cancel(self)

    def dressed(self, chart: Chart) -> Chart:
        """The chart as the canvas should draw it: the user may have zoomed on meanwhile."""
        view = self.current_view()
        x, y = (
            replace(axis, range=chosen) if chosen and (chosen[0] > 0 or not axis.log) else axis
            for axis, chosen in ((chart.x, view.x_range), (chart.y, view.y_range))
        )
        return replace(chart, x=x, y=y)

    def start_afresh(self) -> None:
        self._worker.cancel(self)
        self.view, self.chart = View(log=self.view.log, line=self.view.line), None
        self.fit_button.hide()

    def _show(self, chart: Chart) -> None:
        self.chart, self._failure = chart, ""
        for widget in (self.plot, self.legend):
            widget.show()
        self.plot.show_chart(dressed := self.dressed(chart))
        if self.legend.show_chart(dressed):
            self._place_legend()
        self.status.setText(chart.status)
        self._show_notice(chart.notice)
        self._show_footer(None)
        self._mark_stale()

    def _done(self, chart: Chart) -> None:
        self._progress_row.hide()
        self._show(chart)
        self.arrived.emit()

    def _failed(self, error: InputError) -> None:
        self._progress_row.hide()
        if isinstance(error, NotApplicable):
            self.chart = None
            for widget in (self.plot, self.legend):
                widget.hide()
            self.status.clear()
            self._show_notice(error.notice)
            self._show_footer(None)
        else:
            self._failure = f"Out of date. {sentence(error.reason)}"
            self.plot.show()
            self._show_notice(None)
            self._mark_stale()

    def _mark_stale(self) -> None:
        self.plot.mark_stale(STALE if self.session.document.problem else self._failure)

    def _show_notice(self, notice: Notice | None) -> None:
        self._notice_row.setVisible(notice is not None)
        if notice:
            self._remedy = notice.remedy
            self.notice.setText(notice.text)
            self.remedy.setText(notice.remedy.label if notice.remedy else "")
            self.remedy.setVisible(bool(notice.remedy))

    def _apply_remedy(self) -> None:
        assert self._remedy is not None
        if self._remedy.edit:
            self.session.document.edit(self._remedy.label.lower(), self._remedy.edit)
        else:
            self.session.switch_to(self._remedy.model)

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(round(100 * share))
        if self._progress_row.isHidden() and share < 0.5:  # quicker work ends before it is read
            self._progress_row.setGeometry(
                self.plot.width() // 4,
                8,
                self.plot.width() // 2,
                self._progress_row.sizeHint().height(),
            )
            self._progress_row.show()
            self._progress_row.raise_()

    def _cancel(self) -> None:
        self._worker.cancel(self)
        self._failed(InputError("it was cancelled; change anything to compute it again"))

    def footer_text(self) -> str:
        return self.kind.caption if self.chart else ""

    def _show_footer(self, pointer: Pointer | None) -> None:
        readout = (
            self.chart.readout(pointer) if pointer and self.chart and self.chart.readout else ""
        )
        self.footer.setText(readout or self.footer_text())

    def _zoomed(self, x_range: Range | None, y_range: Range | None) -> None:
        self.change_view(x_range=x_range or self.view.x_range, y_range=y_range or self.view.y_range)

    def _clicked(self, pointer: Pointer) -> None:
        if self.chart and self.chart.on_click and (changes := self.chart.on_click(pointer)):
            self.session.document.set_values(changes)

    def _restyle(self) -> None:
        self.footer.set_lines(1 if self.session.theme.presenting else self._caption_lines)
        if self.chart:
            self._show(self.chart)

    def _export_button(self) -> QToolButton:
        menu = QMenu(self)
        for text, how in (
            ("&Figure (PNG, SVG, PDF)…", "figure"),
            ("&Data (CSV)…", "csv"),
            ("&Copy figure", "copy"),
            ("Copy d&ata", "copy data"),
        ):
            menu.addAction(text, partial(self.export_wanted.emit, self.name, how))
        return menu_button("Export", f"Export the {self.kind.title} chart", menu)
