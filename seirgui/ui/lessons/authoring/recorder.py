"""Shows a draft's scenario in the live window, and notices what the author then changes."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.opening import saved
from seirgui.lessons.authoring.changes import for_a_lesson
from seirgui.lessons.authoring.draft import EPIDEMIC_CHART, DraftStep
from seirgui.lessons.controls import Controls, controls_of
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.scenario import Scenario
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.ui.panels.charts.chart_panel import ChartPanel
from seirgui.ui.state.session import Session
from seirgui.ui.state.tutor import Tutor
from seirgui.ui.state.view_state import EpidemicViewState

_DELAY_MS = 30  # an edit is recorded once the panels have dealt with it
_ENVELOPE = "envelope"
_MIDDLE_LINE = 0.5  # where the envelope's rolling line begins


def step_on_screen(session: Session) -> DraftStep:
    """Return a step that starts from what the window shows, but for a note, which may tell all."""
    scenario = session.scenario
    view = scenario.view
    epidemic = session.views[EPIDEMIC_CHART]
    if isinstance(epidemic, EpidemicViewState) and not epidemic.needs_opening_view:
        view = saved(view, epidemic.view, epidemic.column_set, chart="")
    step = DraftStep(for_a_lesson(replace(scenario, notes="", view=view)))
    if chart := session.layout.side_chart:
        side = session.views[chart].view
        return step.with_entries(chart=chart).with_chart_settings(controls_of(side), side.sweeps)
    return step


class Recorder(QObject):
    """Reports only the author's own changes, so that looking at a step leaves it as it is."""

    edited = Signal(Scenario, Scenario)  # before and after
    replaced = Signal(Scenario)  # a file or an example was opened, or the model was switched
    side_chart_changed = Signal(str)  # its name, or "" once it is closed
    controls_changed = Signal(str, object, object)  # a chart's name, controls and sweeps
    epidemic_view_changed = Signal(SavedView)

    def __init__(self, session: Session, tutor: Tutor) -> None:
        super().__init__(session)
        self._session = session
        self._tutor = tutor
        self._scenario: Scenario | None = None  # as last seen; None while not recording
        self._is_replaced = False
        self._side_chart: str | None = None
        self._settings: dict[str, tuple[Controls, tuple[Sweep, ...]]] = {}
        self._epidemic_view: SavedView | None = None  # None until the chart has opened
        self._envelope: ChartPanel | None = None  # until it is first opened
        self._arrived_envelope: Chart | None = None
        self._placed_probe: tuple[float, float] | None = None  # by the panel, and not the author
        self._delay = session.new_delay(_DELAY_MS)
        self._delay.timeout.connect(self.flush)
        session.changed.connect(self._scenario_changed)
        session.replaced.connect(self._scenario_replaced)
        session.layout.changed.connect(self._layout_changed)
        for name, state in session.views.items():
            if isinstance(state, EpidemicViewState):
                self._epidemic = state
                state.changed.connect(self._epidemic_changed)
                state.restarted.connect(self._epidemic_restarted)
            else:
                state.changed.connect(partial(self._view_changed, name))

    def show(
        self, scenario: Scenario, chart: str, sweeps: tuple[Sweep, ...], controls: Controls
    ) -> None:
        """Put a scenario and its chart in the window, and begin to record."""
        self.stop()
        session = self._session
        session.restart_views(keep_preferences=False)
        session.open(scenario)
        self._side_chart = None if CHARTS[chart].always_shown else chart
        session.layout.open_side_chart(self._side_chart)
        session.views[chart].change(sweeps=sweeps, **controls)
        self._settings = {chart: (controls, sweeps)}
        self._is_replaced = False
        self._scenario = scenario

    def stop(self) -> None:
        self._scenario = None

    def flush(self) -> None:
        """Report any edit now, in place of a moment later."""
        self._delay.stop()
        before = self._scenario
        document = self._session.document
        if before is None or not self._is_recording or document.is_dragging:
            return
        is_replaced = self._is_replaced
        self._is_replaced = False
        self._scenario = document.scenario
        document.mark_saved(None)  # the draft holds the edit, and asks to be saved for it
        if is_replaced:
            self.replaced.emit(document.scenario)
        elif document.scenario != before:
            self.edited.emit(before, document.scenario)

    @property
    def _is_recording(self) -> bool:
        return self._scenario is not None and self._tutor.work is None

    def _scenario_changed(self) -> None:
        if self._is_recording:
            self._delay.start()

    def _scenario_replaced(self) -> None:
        self._is_replaced = True

    def _layout_changed(self) -> None:
        chart = self._session.layout.side_chart
        if self._is_recording and chart != self._side_chart:
            self._side_chart = chart
            self.side_chart_changed.emit(chart or "")

    def _view_changed(self, name: str) -> None:
        view = self._session.views[name].view
        if name == _ENVELOPE:
            view = self._as_the_author_set_it(view)
        settings = controls_of(view), view.sweeps
        if self._is_recording and settings != self._settings.get(name, ({}, ())):
            self._settings[name] = settings
            self.controls_changed.emit(name, *settings)

    def watch(self, panel: ChartPanel) -> None:
        """Take note of a new panel. Only the envelope's changes its own view."""
        if panel.name == _ENVELOPE:
            self._envelope = panel
            panel.arrived.connect(partial(self._envelope_arrived, panel))

    def _envelope_arrived(self, panel: ChartPanel) -> None:
        self._arrived_envelope = panel.chart

    def _as_the_author_set_it(self, view: View) -> View:
        """Take out of the envelope's view the probe and line that its panel places by itself."""
        known, _ = self._settings.get(_ENVELOPE, ({}, ()))
        chart = self._envelope.chart if self._envelope else None
        # The panel places the probe as a chart arrives, just before this class hears of that.
        if chart is not None and chart is not self._arrived_envelope:
            self._placed_probe = view.probe
        if view.probe == self._placed_probe:
            view = replace(view, probe=known.get("probe"))
        if view.line == _MIDDLE_LINE and "line" not in known:
            view = replace(view, line=None)
        return view

    def _epidemic_restarted(self) -> None:
        self._epidemic_view = None

    def _epidemic_changed(self) -> None:
        state = self._epidemic
        if state.needs_opening_view or not self._is_recording:
            return
        before = self._epidemic_view
        scenario = self._session.scenario
        view = saved(scenario.view, state.view, state.column_set, chart="")
        self._epidemic_view = view
        if before is not None and view != before:
            self.epidemic_view_changed.emit(view)
