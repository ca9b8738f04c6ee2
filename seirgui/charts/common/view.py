"""How the user is looking at a chart. None of this changes the scenario."""

from dataclasses import dataclass

from seirgui.charts.common.chart import Axis, Range
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.theory.equilibria import State


@dataclass(frozen=True)
class View:
    """The zoom, switches and variants of one chart.

    Each chart reads the fields that concern it. None leaves the choice to the chart.
    """

    x_range: Range | None = None
    y_range: Range | None = None
    log: bool = False
    toggled: frozenset[str] = frozenset()  # legend entries switched from their default
    in_print: bool = False  # for a figure, which has no status line, buttons or pointer
    # One of many quick frames: the kernel keeps its gain, the roots start from the last ones,
    # and the epidemic has fewer points and no status.
    in_motion: bool = False

    curve: str | None = None  # kernel
    gain: float | None = None  # kernel: the infections a time unit that a shade of height 1 means
    column_set: str | None = None  # trajectories
    runs: bool = False  # trajectories: wait for the stochastic runs, which the window adds later
    pair: tuple[str, str] | None = None  # phase
    fan: bool = False  # phase
    transmitting: bool = False  # ages
    state: State | None = None  # roots, loci
    even: bool = False  # roots: never stretch the axes
    knees: tuple[float, float] | None = None  # roots: how the axes are stretched
    sweeps: tuple[Sweep, ...] = ()  # loci, bifurcation, map
    outcome: str = "peak"  # map
    line: float | None = None  # envelope: the λ of the rolling line
    probe: tuple[float, float] | None = None  # envelope

    def shows(self, group: str, optional: bool = False) -> bool:
        """Return whether a group of layers is visible. An optional one is hidden until toggled."""
        return optional == (group in self.toggled)

    def wording(self, on_screen: str, in_print: str) -> str:
        """Choose between the window's plain words and the terms of a paper."""
        return in_print if self.in_print else on_screen

    def x_axis(self, label: str, usual: Range, log: bool = False) -> Axis:
        """Make the horizontal axis, over the user's range or else the `usual` one."""
        return _axis(label, self.x_range, usual, log)

    def y_axis(self, label: str, usual: Range, log: bool = False) -> Axis:
        """Make the vertical axis, over the user's range or else the `usual` one."""
        return _axis(label, self.y_range, usual, log)


def _axis(label: str, chosen: Range | None, usual: Range, log: bool) -> Axis:
    return Axis(label, chosen if chosen and (chosen[0] > 0 or not log) else usual, log)
