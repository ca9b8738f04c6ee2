"""Every chart by name. A function listed here gets its panel, figure files and CSV."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from seirgui.charts.ages import ages_chart
from seirgui.charts.bifurcation import bifurcation_chart
from seirgui.charts.chart import Chart
from seirgui.charts.envelope import envelope_chart
from seirgui.charts.kernel import kernel_chart
from seirgui.charts.loci import loci_chart
from seirgui.charts.lyapunov import lyapunov_chart
from seirgui.charts.parameter_map import map_chart
from seirgui.charts.phase import phase_chart
from seirgui.charts.roots import roots_chart
from seirgui.charts.trajectories import trajectories_chart
from seirgui.charts.view import View
from seirgui.solver.job import Job
from seirgui.solver.study import Study


@dataclass(frozen=True)
class Kind:
    title: str
    caption: str
    make: Callable[[Study, View, Job], Chart]
    sweeps: int = 0  # how many numbers it varies
    fits_height: bool = False  # zooming moves only the horizontal axis
    has_scale: bool = False  # a colour bar

    def build(self, study: Study, view: View, job: Job | None = None) -> Chart:
        chart = self.make(study, view, job or Job())
        sides = [replace(side, toggled=view.toggled) for side in chart.sides]
        return replace(chart, toggled=view.toggled, sides=sides)


CHARTS = {
    "kernel": Kind(
        "Infectiousness", "Drag a point, or draw across the plot.", kernel_chart, fits_height=True
    ),
    "trajectories": Kind(
        "Epidemic",
        "Scroll to zoom, drag to pan, double-click to fit.",
        trajectories_chart,
        fits_height=True,
    ),
    "roots": Kind(
        "Roots",
        "Each root is one way that a small disturbance can go: further right grows faster, "
        "further from the middle swings faster.",
        roots_chart,
    ),
    "loci": Kind(
        "Loci",
        "The paths of the roots as one number varies. Stability changes where a path crosses "
        "into the shade. Click a path to go there.",
        loci_chart,
        sweeps=1,
        has_scale=True,
    ),
    "envelope": Kind(
        "Envelope",
        "Each tangent from P to the curve is one endemic state. Drag the square probe to count "
        "the tangents anywhere.",
        envelope_chart,
    ),
    "lyapunov": Kind(
        "Lyapunov",
        "U is a distance from the endemic state. Its parts may rise, but their sum never does.",
        lyapunov_chart,
        fits_height=True,
    ),
    "bifurcation": Kind(
        "Bifurcation",
        "Where the epidemic can come to rest as one number varies: solid is stable, dashed is not.",
        bifurcation_chart,
        sweeps=1,
    ),
    "phase": Kind(
        "Phase", "One compartment against another. Time runs along the arrows.", phase_chart
    ),
    "ages": Kind(
        "Ages",
        "Who is infectious, by how long they have been so. Each cohort climbs a diagonal.",
        ages_chart,
        has_scale=True,
    ),
    "map": Kind(
        "Map",
        "Every cell is a whole epidemic. Click one to load it.",
        map_chart,
        sweeps=2,
        has_scale=True,
    ),
}
