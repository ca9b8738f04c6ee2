"""The main panel, which shows the course of the epidemic with the timeline under it."""

from dataclasses import replace
from functools import partial

from seirgui.analysis.study import Study
from seirgui.charts.common.chart import Chart, Range
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.opening import opening_view
from seirgui.charts.epidemic.outbreaks import RUNS, with_room, with_runs
from seirgui.ui.panels.charts.chart_panel import ChartPanel, steady_range
from seirgui.ui.panels.charts.time_cursor import TimeCursor
from seirgui.ui.panels.epidemic.stochastic import StochasticBar
from seirgui.ui.panels.timeline.add_menu import AddMenu
from seirgui.ui.panels.timeline.timeline import Timeline
from seirgui.ui.state.session import Session
from seirgui.ui.state.view_state import EpidemicViewState
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import ChoiceBox, menu_button, tool_button

_ADD_HELP = "Add an intervention (a lockdown, isolation or vaccination), or seasons"
_HIDDEN_AGAIN = "The tall curves would flatten the infectious. Click the legend to show them."
_TIMELINE_STRETCH = 100  # so high that the timeline gets its maximum height, and the plot the rest


class EpidemicPanel(ChartPanel):
    """Shows the compartments over time, and any stochastic runs behind them.

    Its vertical axis moves as seldom as it can: one that shrank with the curves would make a small
    outbreak look like a large one.
    """

    view_state: EpidemicViewState

    def __init__(self, session: Session) -> None:
        super().__init__(session, "trajectories", session.live)
        self._held_range: Range | None = None  # of the vertical axis
        self._held_for: tuple[str, ...] = ()  # that axis's label, and the series that were hidden
        self._needed_top = 0.0  # where the axis would end if it were not held

        self.column_set = ChoiceBox(
            "What to plot", {}, lambda key: self.change_view(column_set=key, y_range=None)
        )
        self.log = tool_button("Log", "Logarithmic axis", self._set_log, toggles=True)
        self.time_cursor = TimeCursor(session, self)
        self.add(self.column_set, self.log, self.time_cursor.play_button)
        self.timeline = Timeline(session, self)
        self.stack.insertWidget(self.stack.indexOf(self.footer), self.timeline, _TIMELINE_STRETCH)
        self.add_menu = AddMenu(session, self.timeline, self)
        self.add_intervention = menu_button("Intervention", _ADD_HELP, self.add_menu, "add")
        self.stochastic = StochasticBar(session)
        self.stochastic.changed.connect(self.redraw)
        self.stack.insertWidget(1, self.stochastic)
        self.add(self.add_intervention, self.stochastic.switch)
        session.run_followed.connect(self.refresh)  # the footer may now know the final peak

    def update_controls(self) -> None:
        super().update_controls()
        self.log.setChecked(self.view.log)
        self.add_intervention.setVisible(bool(self.session.scenario.model.interventions))
        self.column_set.offer(self.view_state.column_set_titles(), self.view_state.column_set)

    def forget_chart(self) -> None:
        super().forget_chart()
        self._worker.cancel(self.footer)
        self._held_range = None

    def for_screen(self, chart: Chart) -> Chart:
        """Add the stochastic runs, and hold the vertical axis."""
        if self.stochastic.drawn:
            chart = with_room(with_runs(chart, self.stochastic.drawn.layers))
        self._needed_top = chart.y.range[1]
        if not (self.session.document.is_dragging or self.view.y_range or chart.y.log):
            hidden = [layer.group for layer in chart.legend if not chart.shows(layer)]
            plotted = (chart.y.label, *hidden)
            before = self._held_range if plotted == self._held_for else None
            self._held_for = plotted
            self._held_range = steady_range(before, chart.y.range, slack=1.05, least=0.08)
            chart = replace(chart, y=replace(chart.y, range=self._held_range))
        return super().for_screen(chart)

    def footer_text(self) -> str:
        text = super().footer_text()
        shown = self.canvas.chart
        if self.stochastic.drawn and shown and all(each.group != RUNS for each in shown.layers):
            where = self.session.scenario.view.worded("People")
            return f"{text} The stochastic runs are drawn behind I, under {where}.".strip()
        return text

    def export_view(self) -> View:
        return replace(self.view, runs=True)

    def can_show_all(self) -> bool:
        if self.chart and self._held_range and self._held_range[1] > 1.25 * self._needed_top:
            return True
        return super().can_show_all()

    def _set_log(self, on: bool) -> None:
        if self.view_state.set_log(on, self.chart):
            self.session.status_message.emit(_HIDDEN_AGAIN)

    def _make_request(self, study: Study) -> Request:
        """Ask for the opening view first. Setting it leads to another request, for the chart."""
        if not self.view_state.needs_opening_view:
            return super()._make_request(study)
        open_with = self.view_state.set_opening_view
        return Request(partial(opening_view, study), open_with, lambda _: open_with(View()))

    def _show_footer(self) -> None:
        """Show the footer. If the chart lacks its status, ask the worker for that first."""
        if self.chart and self.chart.lacks_status and self.study:
            view = replace(self.current_view(), in_motion=False)
            build = partial(self.spec.build, self.study, view)
            self._worker.submit(self.footer, Request(build, self._status_arrived))
        else:
            self._worker.cancel(self.footer)
            super()._show_footer()

    def _status_arrived(self, chart: Chart) -> None:
        if self.chart:
            self.chart = replace(self.chart, status=chart.status)
            super()._show_footer()

    def _view_changed(self) -> None:
        self._held_range = None
        super()._view_changed()
