"""The timeline widget, on which interventions are shown and dragged."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QSize, Signal
from PySide6.QtWidgets import QSizePolicy

from seirgui.charts.common.chart import Chart
from seirgui.charts.epidemic.timeline import CONTACTS, timeline_chart
from seirgui.ui.panels.charts.chart_panel import ChartPanel
from seirgui.ui.panels.charts.sizes import EPIDEMIC_HEIGHT
from seirgui.ui.panels.timeline.contacts_tool import ContactsTool
from seirgui.ui.panels.timeline.intervention_tool import InterventionTool
from seirgui.ui.panels.timeline.selection import SelectedIntervention
from seirgui.ui.plot.canvas import Canvas
from seirgui.ui.state.session import Session

_MIN_HEIGHT = 58  # pixels
_MAX_HEIGHT = 140
_SHARE = 0.2  # of the height that it shares with the epidemic


class Timeline(Canvas):
    """A low plot that shares the time axis of the epidemic above it. Hidden while it is empty."""

    import_wanted = Signal()  # of contacts
    paste_needs_preview = Signal(str)

    def __init__(self, session: Session, epidemic: ChartPanel) -> None:
        super().__init__(session.theme, "Timeline of the interventions")
        self._session = session
        self._epidemic = epidemic
        self.chosen = SelectedIntervention(session, self)
        self.intervention_tool = InterventionTool(session, self, self.chosen)
        self.contacts_tool = ContactsTool(session, self, self.chosen)
        self.zooms = (True, False)
        self._last_layout: tuple[object, ...] = ()
        self._left_margin = 0.0
        self._x_axis.hide()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.setAccessibleDescription(
            "Space chooses the next handle, arrows move it, Delete removes its intervention."
        )
        self.hide()
        self._late_refresh = session.new_delay(0)
        self._late_refresh.timeout.connect(self.refresh)
        self.chosen.changed.connect(self._follow_selection)
        session.switching.connect(self._clear_tool)
        epidemic.canvas.painted.connect(self._follow_epidemic)
        epidemic.arrived.connect(self._follow_epidemic)
        epidemic.plot.installEventFilter(self)
        self.zoomed.connect(self._zoom_epidemic)
        self.reset.connect(epidemic.canvas.reset)

    def sizeHint(self) -> QSize:
        return QSize(40, round(_MIN_HEIGHT * self._theme.zoom))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._take_spare_room()
        return False

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._grid.activate()
        self.box.setRange(xRange=chart.x.span, yRange=chart.y.span, padding=0)
        self._y_axis.follow(chart.y, max(self.height() - 4, self.sizeHint().height() - 4))
        self._y_axis.setWidth(self._left_margin)
        self.viewport().update()

    def refresh(self) -> None:
        """Redraw the timeline, line it up with the epidemic, and choose the tool."""
        self._late_refresh.stop()
        above = self._epidemic.canvas.chart
        latest = self._epidemic.chart
        self.setHidden(not self.chosen.interventions)
        if not self.chosen.interventions or above is None:
            self._clear_tool()
            return
        contacts = latest.strip.layers if latest and latest.strip else ()
        contacts = [each for each in contacts if each.group == CONTACTS]
        chart = timeline_chart(self._session.scenario, above.x, contacts, self.chosen.path)
        if self.chart and self._session.document.before_gesture:
            chart = replace(chart, y=self.chart.y)
        frame = self._epidemic.canvas.box.geometry()
        self._left_margin = frame.left()
        self._grid.setContentsMargins(0, 2, max(self.width() - frame.right(), 0), 2)
        self.show_chart(chart)
        tool = self.contacts_tool if self.chosen.path == CONTACTS else self.intervention_tool
        if tool is not self.tool:
            tool.selected = tool.hovered = None
        self.tool = tool
        self.intervention_tool.follow_selection()
        tool.redraw()

    def _follow_selection(self) -> None:
        """Refresh. In a drag, the epidemic's new chart usually comes first and does that."""
        if self._session.document.is_dragging and self.isVisible():
            self._late_refresh.start()
            self.viewport().update()  # this queues the repaint ahead of the throttled texts
        else:
            self.refresh()

    def _clear_tool(self) -> None:
        self.tool = None

    def _follow_epidemic(self) -> None:
        """Refresh if the plot above has a new chart or a new size."""
        above = self._epidemic.canvas
        now = above.chart, above.box.geometry(), self.width()
        if self.chosen.interventions and now != self._last_layout:
            self._last_layout = now
            self.refresh()

    def _take_spare_room(self) -> None:
        """Grow from the least height by as much as the epidemic's plot can spare."""
        plot = self._epidemic.plot
        least = self.sizeHint().height()
        shared = plot.height() + (0 if self.isHidden() else self.height())
        spare = shared - plot.margins().height() - max(plot.least_height, EPIDEMIC_HEIGHT)
        wanted = min(round(_SHARE * shared), round(_MAX_HEIGHT * self._theme.zoom), spare)
        self.setMaximumHeight(max(wanted, least))

    def _zoom_epidemic(self, times: object, _: object) -> None:
        if times:
            self._epidemic.change_view(x_range=times)
        else:  # its height is not the user's to set
            self.refresh()
