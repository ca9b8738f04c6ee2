"""How the user is looking at each chart: its zoom, toggles and sweeps. No widget is involved."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart
from seirgui.charts.common.varying import usual_sweeps
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.trajectories import column_sets, main_column, usual_column_set
from seirgui.charts.stability.phase import usual_pair
from seirgui.solver.sweeps.hopf_range import shows_hopf_point
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.variables import value_of
from seirgui.ui.state.document import Document
from seirgui.ui.state.variable_names import variable_names

_FLATTENS = 50  # beside a curve this many times as high, another cannot be told from the axis


class ViewState(QObject):
    """Holds the `View` of one chart. Its panel changes it, and redraws when it has changed."""

    changed = Signal()
    restarted = Signal()  # the view was forgotten, and so should the chart be that was drawn in it

    def __init__(self, name: str, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.spec = CHARTS[name]
        self.view = View()
        self._begin(document)

    @property
    def is_zoomed(self) -> bool:
        return bool(self.view.x_range or self.view.y_range)

    def change(self, refit: bool = False, **changes: Any) -> None:
        """Change some fields of the view. With `refit`, also undo any zoom."""
        if refit:
            changes |= {"x_range": None, "y_range": None, "knees": None}
        self.view = replace(self.view, **changes)
        self.changed.emit()

    def toggle(self, group: str) -> None:
        """Show or hide the series of one legend entry."""
        self.change(toggled=self.view.toggled ^ {group})

    def restart(self, document: Document, keep_preferences: bool = True) -> None:
        """Forget the view, because it was chosen for another scenario."""
        self.view = View(log=self.view.log, line=self.view.line) if keep_preferences else View()
        self._begin(document)
        self.restarted.emit()

    def adapt_to(self, document: Document) -> None:
        """Make the view valid for the present scenario. Call this before building the chart."""

    def _begin(self, document: Document) -> None:
        """Set up whatever a subclass holds beside the view."""
        self._document = document


class SweepViewState(ViewState):
    """For a chart that varies one or two numbers."""

    _suggested: tuple[Sweep, ...]  # the sweeps that the user was last given
    _offered: set[Sweep]  # the ranges that came with a number from the menu

    def offer(self, key: str) -> Sweep:
        """Return the usual range of a number. Until the user edits it, it follows that number."""
        sweep = Sweep.around(self._document.scenario, key)
        self._offered.add(sweep)
        return sweep

    def adapt_to(self, document: Document) -> None:
        known = variable_names(document.scenario)
        keys = [sweep.key for sweep in self.view.sweeps]
        is_valid = bool(keys) and known.keys() >= set(keys)
        if is_valid and self.view.sweeps != self._suggested:
            self.view = replace(self.view, sweeps=tuple(map(self._moved_along, self.view.sweeps)))
            return
        if is_valid and self._still_suits(document):
            return
        suggested = self._suggest(document)
        has_new_keys = keys != [sweep.key for sweep in suggested]
        if is_valid and not has_new_keys:
            is_left_behind = any(map(self._is_left_behind, self._suggested))
            may_move = document.study.system.immunity_wanes or is_left_behind
            if not may_move or suggested == self._suggested:
                return
        self._suggested = suggested
        self.view = replace(self.view, sweeps=suggested, x_range=None, y_range=None)

    def _moved_along(self, sweep: Sweep) -> Sweep:
        """Replace a range that the scenario has left, unless the user typed it."""
        was_typed = sweep not in self._offered and sweep not in self._suggested
        return self.offer(sweep.key) if not was_typed and self._is_left_behind(sweep) else sweep

    def _is_left_behind(self, sweep: Sweep) -> bool:
        """Tell whether a finished edit has taken the scenario out of a range."""
        if self._document.is_dragging or self.is_zoomed:
            return False
        return not sweep.low <= value_of(self._document.scenario, sweep.key) <= sweep.high

    def _still_suits(self, document: Document) -> bool:
        """Return whether to keep a sweep through a Hopf point. Finding one is slow for a drag."""
        if not document.study.system.immunity_wanes or document.is_periodic:
            return False
        return document.is_dragging or shows_hopf_point(document.scenario, self._suggested[-1])

    def _begin(self, document: Document) -> None:
        super()._begin(document)
        self._suggested = ()
        self._offered = set()

    def _suggest(self, document: Document) -> tuple[Sweep, ...]:
        return usual_sweeps(document.scenario, self.spec.sweeps)


class BifurcationViewState(SweepViewState):
    """The bifurcation diagram becomes an orbit diagram when the scenario is periodic."""

    _was_periodic: bool

    def adapt_to(self, document: Document) -> None:
        if document.is_periodic != self._was_periodic:  # a zoom of one means nothing in the other
            self._was_periodic = document.is_periodic
            self.view = replace(self.view, x_range=None, y_range=None)
        super().adapt_to(document)

    def _begin(self, document: Document) -> None:
        super()._begin(document)
        self._was_periodic = document.is_periodic

    def _suggest(self, document: Document) -> tuple[Sweep, ...]:
        return usual_sweeps(document.scenario, 1, orbit=document.is_periodic)


class PhaseViewState(ViewState):
    """For the phase portrait, which plots one compartment against another."""

    @property
    def pair(self) -> tuple[str, str]:
        """The compartments on the horizontal and the vertical axis."""
        return self.view.pair or usual_pair(self._document.study.system)

    def choose_compartment(self, axis: int, name: str) -> None:
        """Put a compartment on axis 0 or 1. If it is on the other axis, the two swap."""
        pair = list(self.pair)
        if pair[1 - axis] == name:
            pair.reverse()
        pair[axis] = name
        self.change(refit=True, pair=tuple(pair))

    def adapt_to(self, document: Document) -> None:
        if not set(self.pair) <= set(document.compartments):  # V goes with the last vaccination
            self.view = replace(self.view, pair=None, x_range=None, y_range=None)


class EnvelopeViewState(ViewState):
    """For the envelope, whose magnified side plot can swap places with the main plot."""

    def magnify(self, on: bool) -> None:
        self.is_magnified = on
        self.change(refit=True)

    def adapt_to(self, document: Document) -> None:
        if self.view.line is None:
            self.view = replace(self.view, line=0.5)

    def _begin(self, document: Document) -> None:
        super()._begin(document)
        self.is_magnified = False


class EpidemicViewState(ViewState):
    """For the epidemic. Its first view depends on the solution, so a worker has to supply it."""

    _had_vaccination: bool
    _shown_by_log: set[str]  # the compartments that a logarithmic axis brought back
    _early_changes: dict[str, Any] | None  # None once the opening view has come

    @property
    def needs_opening_view(self) -> bool:
        return self._early_changes is not None

    @property
    def column_set(self) -> str:
        """The key of what is plotted, such as "people" or "incidence"."""
        return self.view.column_set or usual_column_set(self._document.study.system)

    @property
    def main_column(self) -> str:
        """The plotted column whose peak matters most."""
        return main_column(self._document.study.system, self.view)

    def column_set_titles(self) -> dict[str, str]:
        """Return the title of each thing that can be plotted, by key."""
        worded = self._document.scenario.view.worded
        choices = column_sets(self._document.study.system)
        return {key: worded(choice.title) for key, choice in choices.items()}

    def change(self, refit: bool = False, **changes: Any) -> None:
        if self._early_changes is not None:
            self._early_changes |= changes
        super().change(refit, **changes)

    def toggle(self, group: str) -> None:
        self._chosen_by_user.add(group)
        super().toggle(group)

    def set_log(self, on: bool, chart: Chart | None) -> bool:
        """Switch the axis of the chart that is shown. Return True if that hides any curve.

        A logarithmic axis has room for the compartments that started hidden, so it shows them.
        They then stay, unless they would flatten the infectious against an ordinary axis.
        """
        system = self._document.study.system
        names = {*system.compartments, *system.head_counts} - self._chosen_by_user
        lines = {each.group: each for each in chart.legend} if chart else {}
        switched: set[str] = set()
        if on:
            switched = {
                name
                for name in names & lines.keys()
                if not self.view.shows(name, lines[name].optional)
            }
            self._shown_by_log = switched
        elif infectious := lines.get(self.main_column):
            shown = self._shown_by_log & names & lines.keys()
            tallest = max((np.max(lines[name].y, initial=0.0) for name in shown), default=0.0)
            if tallest > _FLATTENS * np.max(infectious.y, initial=0.0):
                switched = shown
        self.change(y_range=None, log=on, toggled=self.view.toggled ^ switched)
        return bool(switched) and not on

    def set_opening_view(self, view: View) -> None:
        """Start from this view, but keep what was chosen while it was being worked out."""
        self.view = replace(view, **(self._early_changes or {}))
        self._early_changes = None
        self.changed.emit()

    def restart(self, document: Document, keep_preferences: bool = True) -> None:
        super().restart(document, keep_preferences=False)  # the opening view decides everything

    def adapt_to(self, document: Document) -> None:
        if document.scenario.observed != self._observed:  # other data need another opening view
            self.restart(document)
        if document.has_vaccination and not self._had_vaccination:
            # Where S is hidden because it dwarfs the infection, a new V would dwarf it too.
            hidden = {v for s, v in (("S", "V"), ("s", "v")) if s in self.view.toggled}
            self.view = replace(self.view, toggled=self.view.toggled | hidden)
        self._had_vaccination = document.has_vaccination

    def _begin(self, document: Document) -> None:
        super()._begin(document)
        self._observed = document.scenario.observed
        self._had_vaccination = document.has_vaccination
        self._early_changes = {}
        self._chosen_by_user: set[str] = set()  # the legend entries that were clicked
        self._shown_by_log = set()


_SPECIAL_STATES: dict[str, Callable[[str, Document, QObject], ViewState]] = {
    "trajectories": EpidemicViewState,
    "bifurcation": BifurcationViewState,
    "phase": PhaseViewState,
    "envelope": EnvelopeViewState,
}


def view_state_for(name: str, document: Document, parent: QObject) -> ViewState:
    """Make the view state for any chart in the catalogue."""
    default = SweepViewState if CHARTS[name].sweeps else ViewState
    return _SPECIAL_STATES.get(name, default)(name, document, parent)
