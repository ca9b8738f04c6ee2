"""The central widget of a window. It makes the panels, connects them, and places them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import QWidget

from seirgui.charts.catalogue import CHARTS, charts_elsewhere
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.opening import saved
from seirgui.lessons import LessonStep
from seirgui.lessons.controls import Controls
from seirgui.scenario.differences import table_differences
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.ui.layout.arrangement import GAP, Arrangement, LayoutRequest
from seirgui.ui.layout.panels_on_demand import PanelsOnDemand
from seirgui.ui.layout.rail import Rail, RailEntry
from seirgui.ui.panels.charts.chart_panel import ChartPanel
from seirgui.ui.panels.charts.side_panels import make_side_panel
from seirgui.ui.panels.charts.sizes import LESSON_PLOT_SIZE
from seirgui.ui.panels.dimming import set_dimmed
from seirgui.ui.panels.editor.panel import CurveEditor
from seirgui.ui.panels.epidemic.comparison import ComparisonTable
from seirgui.ui.panels.epidemic.epidemic_panel import EpidemicPanel
from seirgui.ui.panels.fit.fit_strip import FitStrip
from seirgui.ui.panels.form.form import ParameterForm
from seirgui.ui.panels.note_strip import NoteStrip
from seirgui.ui.panels.timeline.intervention_form import InterventionForm
from seirgui.ui.panels.verdict_bar import VerdictBar
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import column, framed
from seirgui.ui.widgets.splitter_handle import SplitterHandle

_COMPARE = "compare"  # the name of the rail's one button that is not a chart
_COMPARE_ENTRY = RailEntry(
    "Compare",
    "How do the runs differ?",
    "This run's numbers beside those of the pinned runs.",
    icon="compare",
)
_MIN_DIALOG_HEIGHT = 200
_MIN_SIZE = QSize(900, 480)


class Workbench(QWidget):
    """Holds every panel. `session.layout` says which are wanted, and `Arrangement` where."""

    panel_made = Signal(ChartPanel)  # a side chart was wanted for the first time

    def __init__(self, session: Session, lesson_panel: QWidget) -> None:
        super().__init__()
        self._session = session
        self._state = session.layout
        self._lesson_panel = lesson_panel
        self._step: LessonStep | None = None  # of the lesson that is open
        self._available_charts: list[str] = []
        self._grips: dict[str, SplitterHandle] = {}
        # These two are not updated during a drag, so that nothing jumps under the pointer.
        self._side_chart_applies = True
        self._numbers_height = 0

        # Panels hear of an edit in the order in which they are made.
        self.verdict = VerdictBar(session)
        self.note = NoteStrip(session)
        self.trajectories = EpidemicPanel(session)
        self.editor = CurveEditor(session)
        self.timeline = self.trajectories.timeline
        self.measures = InterventionForm(session, self.timeline)
        self.form = ParameterForm(session, self.measures, self.editor.shape_bar)
        self.comparison = ComparisonTable(session, self.trajectories.view_state)
        self.fit_strip = FitStrip(session)
        self.panels = PanelsOnDemand(self._add_side_panel)
        self.panels.update({panel.name: panel for panel in (self.editor, self.trajectories)})
        entries = {
            name: RailEntry(spec.title, spec.question, spec.caption, spec.icon)
            for name, spec in CHARTS.items()
            if spec.has_panel and not spec.always_shown
        }
        self.rail = Rail(session.theme, entries | {_COMPARE: _COMPARE_ENTRY})

        # The note hides itself when it is dismissed, and the arrangement hides this frame.
        self._note_frame = framed(column(self.note))
        self._parts = [self.editor, self.form, self.verdict, self._note_frame, self.trajectories]
        self._parts += [self.fit_strip, self.comparison, self.rail]
        for widget in (lesson_panel, *self._parts):
            widget.setParent(self)
            widget.hide()
        self._connect()
        self.setMinimumSize(_MIN_SIZE)
        self._scenario_replaced()

    def _add_side_panel(self, name: str) -> ChartPanel:
        panel = self.panels[name] = make_side_panel(self._session, name)
        self.trajectories.time_cursor.link(panel)
        panel.add_close_button(partial(self._state.open_side_chart, None))
        self._parts.insert(self._parts.index(self.fit_strip), panel)
        panel.setParent(self)
        panel.hide()
        if self.isVisible():
            self._set_tab_order()
        self.panel_made.emit(panel)
        return panel

    def _connect(self) -> None:
        stochastic = self.trajectories.stochastic
        stochastic.changed.connect(
            lambda: self.verdict.show_stochastic_summary(stochastic.summary, stochastic.lead)
        )
        self.verdict.r0_known.connect(self.form.show_r0)
        self.verdict.staleness.changed.connect(partial(set_dimmed, self.form.r0))
        self.fit_strip.reproduction_wanted.connect(
            lambda: self.trajectories.change_view(column_set="R_t", y_range=None)
        )
        self.rail.toggled.connect(self.set_open)
        self.form.fold.toggled.connect(self._arrange)
        self._state.changed.connect(self._arrange)
        self._session.replaced.connect(self._scenario_replaced)
        self._session.changed_throttled.connect(self._scenario_edited)
        self._session.theme.changed.connect(self._arrange)
        self._session.answers_hidden_changed.connect(self._arrange)
        self._lesson_panel.installEventFilter(self)

    @property
    def side_panel(self) -> ChartPanel | None:
        """The panel that is open beside the epidemic."""
        name = self._state.side_chart
        return self.panels[name] if name else None

    def offers(self, name: str) -> bool:
        """Tell whether the present scenario has this entry of the rail."""
        if name == _COMPARE:
            return bool(self._session.scenario.pins)
        return name in self._available_charts

    def is_open(self, name: str) -> bool:
        """Tell whether this entry of the rail is open."""
        if name == _COMPARE:
            return not self.comparison.isHidden()
        return name == self._state.side_chart

    def set_open(self, name: str, on: bool) -> None:
        """Open or close an entry of the rail."""
        if name == _COMPARE:
            self._state.show_comparison(on)
        else:
            self._state.open_side_chart(name if on else None)

    def room_for_dialog(self, width: int) -> QRect:
        """Find a place at least this wide that hides neither the epidemic nor any instructions.

        If there is none, return the widest that there is.
        """
        epidemic = self.trajectories.geometry()
        whole = self.rect()
        if self.trajectories.isHidden():
            epidemic = self.rail.geometry()
        left = QRect(0, 0, epidemic.left() - GAP, whole.height())
        right = whole.adjusted(epidemic.right() + GAP, epidemic.top(), 0, 0)
        places = [left, right]
        if not self._lesson_panel.isHidden():
            lesson = self._lesson_panel.geometry()
            beside = left.adjusted(lesson.right() + GAP, epidemic.top(), 0, 0)
            places = [beside, right, left.adjusted(0, lesson.bottom() + GAP, 0, 0)]
        places = [place for place in places if place.height() >= _MIN_DIALOG_HEIGHT] or [whole]
        return max(places, key=lambda place: min(place.width(), width))

    def show_chart(self, name: str, sweeps: Sequence[Sweep] = ()) -> None:
        """Make sure that this chart is on screen, with these sweeps if any are given."""
        panel = self.panels[name]
        if sweeps:
            panel.change_view(refit=True, sweeps=tuple(sweeps))
        if panel.spec.always_shown:
            self._state.enlarge(None)
        else:
            self._state.open_side_chart(name)

    def show_step(self, step: LessonStep, controls: Controls) -> None:
        """Lay the window out for a lesson step: its chart gets room, and its numbers come first."""
        self._step = step
        self._state.shows_comparison = None
        self._state.side_chart = None
        keys = _keys_changed_by_solution(step)
        self.form.put_first(keys)
        if keys is not None:
            self.timeline.chosen.choose_for(keys)
        self._session.restart_views(keep_preferences=False)
        self.show_chart(step.chart, step.sweeps)
        self.panels[step.chart].change_view(False, **controls)
        for panel in self.panels.values():
            panel.refresh()

    def export_view(self, chart: str) -> View:
        """Return the view in which a chart is to be exported: as its panel shows it."""
        if chart in self.panels:
            return self.panels[chart].export_view()
        return self._session.views[chart].view  # Export All must not make every panel

    def save_view(self) -> None:
        """Store the present view in the scenario, which will then open with it."""
        epidemic = self.trajectories.view_state
        side_chart = self._state.side_chart or ""
        view = saved(self._session.scenario.view, epidemic.view, epidemic.column_set, side_chart)
        self._set_saved_view("save the view", view)

    def forget_view(self) -> None:
        self._set_saved_view("forget the view", self._session.scenario.view.words_only())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._arrange()
        elif event.type() == QEvent.Type.Show:
            self._set_tab_order()
        return super().event(event)

    def eventFilter(self, _: object, event: QEvent) -> bool:
        """Follow the lesson panel, which shows and hides itself."""
        if event.type() == QEvent.Type.HideToParent:
            self._step = None
            self.form.put_first(None)
        if event.type() in (QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self._arrange()
        return False

    @property
    def _lesson_chart(self) -> str:
        """The name of the chart that the lesson's step is about, or "" outside a lesson."""
        return self._step.chart if self._step else ""

    def _set_saved_view(self, label: str, view: SavedView) -> None:
        self._session.document.edit(label, lambda scenario: replace(scenario, view=view))

    def _scenario_replaced(self) -> None:
        saved_chart = self._session.scenario.view.chart
        if saved_chart in self.panels.names and not CHARTS[saved_chart].always_shown:
            self._state.side_chart = saved_chart
        if self._state.side_chart in charts_elsewhere(self._session.scenario):
            self._state.side_chart = None
        self._offer_charts()

    def _scenario_edited(self) -> None:
        if not self._session.document.is_dragging:  # a drag adds and removes no part
            self._offer_charts()

    def _offer_charts(self) -> None:
        signposts = charts_elsewhere(self._session.scenario)
        self._available_charts = [*self._session.document.available_charts, *signposts]
        if not self._session.scenario.pins:
            self._state.shows_comparison = None
        self._state.keep_only(self._available_charts)

    def _layout_request(self) -> LayoutRequest:
        """Collect which parts are wanted, under the names that `Arrangement` knows them by."""
        document = self._session.document
        state = self._state
        side_panel = self.side_panel
        if not document.is_dragging:
            self._side_chart_applies = side_panel is None or side_panel.applies
            self._numbers_height = self.form.sizeHint().height()

        charts: dict[str, ChartPanel] = {"epidemic": self.trajectories}
        parts: dict[str, QWidget] = {"verdict": self.verdict, "rail": self.rail}
        if self.editor.name in self._available_charts:
            charts["kernel"] = self.editor
        if side_panel and self._side_chart_applies:
            charts["side"] = side_panel
        elif side_panel:
            parts["notice"] = side_panel
        if not self._lesson_panel.isHidden():
            parts["lesson"] = self._lesson_panel
        if state.shows_numbers and not state.shows_lesson_ending:
            parts["numbers"] = self.form
        if not self._session.answers_hidden:
            if not self.note.isHidden():
                parts["note"] = self._note_frame
            if document.fit:
                parts["fit"] = self.fit_strip
            if document.scenario.pins and state.shows_comparison is not False:
                parts["comparison"] = self.comparison

        part_names = {panel.name: part for part, panel in charts.items()}
        return LayoutRequest(
            parts=parts | charts,
            charts=charts,
            zoom=self._session.theme.zoom,
            lesson_chart=part_names.get(self._lesson_chart, ""),
            enlarged=part_names.get(state.enlarged_chart or "", ""),
            insists_on_comparison=bool(state.shows_comparison),
            shows_all_numbers=self.form.fold.isChecked(),
            numbers_height=self._numbers_height,
            dividers=state.dividers,
            has_timeline=document.scenario.has_schedule,
            epidemic_is_busy=_gives_epidemic_more(document.scenario),
            kernel_is_unneeded=self._lesson_chart != self.editor.name
            and _ignores_curve(self._step),
        )

    def _arrange(self) -> None:
        """Place every wanted part, and hide the others."""
        for name, button in self.rail.buttons.items():
            button.setVisible(self.offers(name))
        self.rail.fit_into(self.size(), beside_lesson=not self._lesson_panel.isHidden())
        self.rail.fade(charts_elsewhere(self._session.scenario))
        self.rail.setEnabled(not self._session.answers_hidden)
        request = self._layout_request()
        arrangement = Arrangement(QRect(self.rect()).adjusted(GAP, 0, -GAP // 2, -GAP), request)
        places = {request.parts[name]: place for name, place in arrangement.places.items()}

        self.editor.set_compact(arrangement.kernel_is_small)
        for name, panel in self.panels.items():
            panel.plot.least_height = LESSON_PLOT_SIZE.height() if name == self._lesson_chart else 0
            panel.enlarge_button.setChecked(name == self._state.enlarged_chart)
            panel.cover.set_covering(self._gives_answer_away(panel))
        for widget, place in places.items():
            widget.setGeometry(place)
        for widget in self._parts:
            if widget.isHidden() == (widget in places):
                widget.setVisible(widget in places)
        for name, button in self.rail.buttons.items():
            button.setChecked(self.is_open(name))
        self._place_grips(arrangement)

    def _gives_answer_away(self, panel: ChartPanel) -> bool:
        """Tell whether a chart must wait for the step's prediction.

        A chart that sweeps a number always must: it shows the experiment already done.
        """
        if not (self._step and self._session.answers_hidden):
            return False
        return bool(panel.spec.sweeps) or (self._step.hide_chart and panel.name == self._step.chart)

    def _place_grips(self, arrangement: Arrangement) -> None:
        """Put a draggable grip on each divider."""
        for name, divider in arrangement.dividers.items():
            if name not in self._grips:
                self._grips[name] = SplitterHandle(self)
                self._grips[name].moved.connect(partial(self._state.move_divider, name))
            self._grips[name].place(divider.place, divider.within, divider.is_vertical)
        for name in self._grips.keys() - arrangement.dividers.keys():
            self._grips[name].hide()

    def _set_tab_order(self) -> None:
        """Make Tab go through the parts in the order in which they are read."""
        chain = _tab_stops(self)
        parts = self._lesson_panel, *self._parts
        stops = [widget for part in parts for widget in chain if part.isAncestorOf(widget)]
        for first, second in pairwise(stops):
            QWidget.setTabOrder(first, second)


def _tab_stops(start: QWidget) -> list[QWidget]:
    """List the widgets of a window at which Tab stops, in their present order."""
    stops = []
    widget = start.nextInFocusChain()
    while widget and widget is not start:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            stops.append(widget)
        widget = widget.nextInFocusChain()
    return stops


def _keys_changed_by_solution(step: LessonStep) -> list[str] | None:
    """List the numbers that the step's model solution changes. Return None if it has none."""
    if step.solution is None:
        return None
    edited = step.solution.edited
    keys = [key for key, value in step.start.values.items() if edited.values.get(key) != value]
    return keys + table_differences(step.start, edited)


def _gives_epidemic_more(scenario: Scenario) -> bool:
    """Tell whether the epidemic's panel has more to show than the curves of one run."""
    has_runs = scenario.one(StochasticSettings) is not None
    return scenario.has_schedule or has_runs or scenario.observed is not None


def _ignores_curve(step: LessonStep | None) -> bool:
    """Tell whether a step is only about interventions or stochastic runs, and not the curve."""
    if step is None or step.solution is None:
        return False
    has_other_subject = step.start.has_schedule or step.start.one(StochasticSettings) is not None
    return has_other_subject and step.solution.edited.curves == step.start.curves
