"""The charts that open beside the epidemic, and the controls that each adds to its panel."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QShowEvent

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.axes import named
from seirgui.charts.common.varying import chosen_state
from seirgui.charts.sweeps import orbits
from seirgui.solver.sweeps.maps import OUTCOMES
from seirgui.solver.theory.equilibria import STATES
from seirgui.ui.panels.charts.chart_panel import ChartPanel
from seirgui.ui.panels.charts.envelope_panel import EnvelopePanel
from seirgui.ui.panels.charts.sweep_control import SweepControl
from seirgui.ui.state.session import Session
from seirgui.ui.state.view_state import PhaseViewState, SweepViewState
from seirgui.ui.widgets.basics import ChoiceBox, tool_button

_EQUILIBRIA: Mapping[str, str] = {str(state): text for state, text in STATES.items()}


class RootsPanel(ChartPanel):
    """The characteristic roots, of one equilibrium or of both."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "roots", session.side)
        self.equilibrium = ChoiceBox(
            "Equilibrium",
            {"": "both states", **_EQUILIBRIA},
            lambda key: self.change_view(refit=True, state=key or None),
        )
        self.even_axes = tool_button(
            "Even axes",
            "Do not stretch the axes near 0, where the leading roots lie",
            lambda on: self.change_view(refit=True, even=on),
            toggles=True,
        )
        self.add(self.equilibrium, self.even_axes)

    def update_controls(self) -> None:
        super().update_controls()
        self.even_axes.setChecked(self.view.even)
        self.equilibrium.show_key(self.view.state or "")


class SweepPanel(ChartPanel):
    """Any chart that varies one or two numbers, with a control for each."""

    view_state: SweepViewState

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name, session.side)
        directions = ("across", "up") if self.spec.sweeps == 2 else ("",)
        self.sweeps = [SweepControl(session, each, self.view_state.offer) for each in directions]
        for control in self.sweeps:
            control.changed.connect(self._sweeps_changed)
            self.add(*control.widgets)

    def showEvent(self, event: QShowEvent) -> None:
        self._worker.pause_for_repaint()
        super().showEvent(event)

    def update_controls(self) -> None:
        super().update_controls()
        for control, sweep in zip(self.sweeps, self.view.sweeps, strict=True):
            control.show_sweep(sweep)

    def _sweeps_changed(self) -> None:
        self.change_view(refit=True, sweeps=tuple(control.sweep for control in self.sweeps))


class BifurcationPanel(SweepPanel):
    """The bifurcation diagram, or the orbit diagram if the scenario is periodic."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "bifurcation")

    def update_controls(self) -> None:
        super().update_controls()
        self.heading.setText(orbits.TITLE if self.session.document.is_periodic else self.spec.title)


class LociPanel(SweepPanel):
    """The paths of one equilibrium's roots."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "loci")
        self.equilibrium = ChoiceBox(
            "Equilibrium", _EQUILIBRIA, lambda key: self.change_view(refit=True, state=key)
        )
        self.add(self.equilibrium)

    def update_controls(self) -> None:
        super().update_controls()
        self.equilibrium.show_key(chosen_state(self.session.scenario, self.view))


class MapPanel(SweepPanel):
    """One outcome of the epidemic, as a colour over two varied numbers."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "map")
        names = {
            key: outcome.name.replace("endemic level or ", "level or ")  # to fit a narrow panel
            for key, outcome in OUTCOMES.items()
        }
        self.outcome = ChoiceBox(
            "What the colour shows", names, lambda key: self.change_view(outcome=key)
        )
        self.add(self.outcome)

    def update_controls(self) -> None:
        super().update_controls()
        self.outcome.show_key(self.view.outcome)


class LyapunovPanel(ChartPanel):
    """The Lyapunov functional along the run."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "lyapunov", session.side)
        self.add(self.make_switch("Log", "Logarithmic axis", "log"))


class PhasePanel(ChartPanel):
    """The phase portrait, with a choice of compartment for each axis."""

    view_state: PhaseViewState

    def __init__(self, session: Session) -> None:
        super().__init__(session, "phase", session.side)
        choose = self.view_state.choose_compartment
        self.across = ChoiceBox("Horizontal axis", {}, lambda name: choose(0, name))
        self.up = ChoiceBox("Vertical axis", {}, lambda name: choose(1, name))
        self.add(
            self.across,
            self.up,
            self.make_switch("Fan of starts", "Also draw runs from other starting states", "fan"),
            self.make_switch("Log", "Logarithmic axis", "log"),
        )

    def update_controls(self) -> None:
        super().update_controls()
        names = {name: named(name) for name in self.session.document.compartments}
        horizontal, vertical = self.view_state.pair
        self.across.offer(names, horizontal)
        self.up.offer(names, vertical)


class AgesPanel(ChartPanel):
    """The infectious by their age of infection, over time."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "ages", session.side)
        help = "Weigh each age by the infections that it causes"
        self.add(
            self.make_switch("Who transmits", help, "transmitting"),
            self.make_switch("Log", "Logarithmic colours", "log"),
        )


# A chart needs an entry here only if it has controls of its own.
_PANELS_WITH_CONTROLS: dict[str, Callable[[Session], ChartPanel]] = {
    "roots": RootsPanel,
    "loci": LociPanel,
    "envelope": EnvelopePanel,
    "lyapunov": LyapunovPanel,
    "bifurcation": BifurcationPanel,
    "phase": PhasePanel,
    "ages": AgesPanel,
    "map": MapPanel,
}


def make_side_panel(session: Session, name: str) -> ChartPanel:
    """Make the panel of a chart that opens beside the epidemic."""
    if name in _PANELS_WITH_CONTROLS:
        return _PANELS_WITH_CONTROLS[name](session)
    if CHARTS[name].sweeps:
        return SweepPanel(session, name)
    return ChartPanel(session, name, session.side)
