"""The catalogue of every chart, by name.

To add a chart, write a function that returns a `Chart`, and list it in `CHARTS`. It then has a
button and a panel in the window, and can be exported as a figure or as CSV.
"""

from dataclasses import dataclass, replace

from seirgui.analysis.study import Study
from seirgui.charts.common.chart import Axis, Chart, NotApplicable, Notice, Remedy
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.outbreaks import outbreaks_chart, sizes_chart
from seirgui.charts.epidemic.overlays import epidemic_chart
from seirgui.charts.models import PRESENTATIONS, flow_chart, presentation_of
from seirgui.charts.models.presentation import Maker
from seirgui.charts.stability.loci import loci_chart
from seirgui.charts.stability.lyapunov import lyapunov_chart
from seirgui.charts.stability.phase import phase_chart
from seirgui.charts.stability.roots import roots_chart
from seirgui.charts.sweeps.bifurcation import bifurcation_chart
from seirgui.charts.sweeps.parameter_map import map_chart
from seirgui.job import Job
from seirgui.scenario.models import MODELS
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.claims import Unavailable


@dataclass(frozen=True)
class ChartSpec:
    """How one chart is made, and what the window and the exports need to know about it."""

    title: str
    caption: str  # how to read it; where this would not be true, `Chart.caption` replaces it
    make: Maker
    icon: str = "chart"  # a name in ui/widgets/icons.py
    question: str = ""  # what it answers, in a few plain words, for its button and menu entry
    sweeps: int = 0  # how many numbers it varies
    always_shown: bool = False  # it has a fixed place in the window, and so no button
    has_panel: bool = True  # or else the window only exports it
    is_editable: bool = False  # the window draws the curve that is being edited over it
    fits_height: bool = False  # zooming moves only the horizontal axis
    has_scale: bool = False  # it has a colour bar
    needs_theory: bool = False  # it is offered only for models whose equilibria are known
    is_signposted: bool = False  # the other models have a button too, which says where it is
    needs_equations: bool = False  # it is offered only for models with an Equations page
    stochastic: bool = False  # it is offered only while the stochastic runs are on
    ignores_temporary_contacts: bool = False  # so dragging a lockdown need not build it again

    def build(self, study: Study, view: View, job: Job | None = None) -> Chart:
        """Make the chart. Raise `NotApplicable`, with the reason, if this scenario has none."""
        try:
            chart = self.make(study, view, job or Job())
        except Unavailable as error:
            raise NotApplicable(Notice(f"{error.reason[0].upper()}{error.reason[1:]}.")) from error
        return _finished(chart, view, study.scenario.view)


def charts_of(study: Study) -> list[str]:
    """List the names of the charts that this study's model can have."""
    own_charts = presentation_of(study.scenario).charts
    model_charts = {name for each in PRESENTATIONS.values() for name in each.charts}
    has_theory = study.system.steady_theory is not None
    has_equations = presentation_of(study.scenario).explain is not None
    is_stochastic = study.system.has_stochastic_model and study.scenario.one(StochasticSettings)
    return [
        name
        for name, spec in CHARTS.items()
        if (name in own_charts or name not in model_charts)
        and (has_theory or not spec.needs_theory)
        and (has_equations or not spec.needs_equations)
        and (is_stochastic or not spec.stochastic)
    ]


def charts_elsewhere(scenario: Scenario) -> list[str]:
    """List the charts of other models to which this scenario's window points the way."""
    own_charts = presentation_of(scenario).charts
    return [name for name, spec in CHARTS.items() if spec.is_signposted and name not in own_charts]


def _finished(chart: Chart, view: View, saved_view: SavedView) -> Chart:
    """Apply the view's legend toggles, and the scenario's own word for people (such as foxes)."""
    sides = [_finished(side, view, saved_view) for side in chart.sides]
    chart = replace(chart, toggled=view.toggled, sides=sides)
    if not saved_view.has_own_words:
        return chart
    worded = saved_view.worded
    readout = chart.readout

    def worded_axis(axis: Axis) -> Axis:
        return replace(axis, label=worded(axis.label))

    return replace(
        chart,
        x=worded_axis(chart.x),
        y=worded_axis(chart.y),
        scale=worded_axis(chart.scale) if chart.scale else None,
        layers=[
            replace(layer, label=worded(layer.label)) if layer.group == "data" else layer
            for layer in chart.layers
        ],
        status=worded(chart.status),
        caveat=worded(chart.caveat),
        caption=worded(chart.caption),
        readout=(lambda pointer: worded(readout(pointer))) if readout else None,
    )


def _drawn_by_model(name: str, purpose: str = "") -> Maker:
    """Return the maker of a chart that only some models have, each drawing it in its own way.

    `purpose` is a sentence that tells the user of another model what the chart is for.
    """

    def make(study: Study, view: View, job: Job) -> Chart:
        if own_maker := presentation_of(study.scenario).charts.get(name):
            return own_maker(study, view, job)
        owners = [model for model, each in PRESENTATIONS.items() if name in each.charts]
        noun = "models" if len(owners) > 1 else "model"
        text = f"The {name} chart belongs to the {' and '.join(owners)} {noun}. {purpose}".strip()
        raise NotApplicable(Notice(text, Remedy(f"Switch to {MODELS[owners[0]].label}", owners[0])))

    return make


# The window lists its buttons in this order.
CHARTS = {
    "kernel": ChartSpec(
        "Infectiousness",
        "Drag a point, or draw across the plot.",
        _drawn_by_model("kernel"),
        always_shown=True,
        is_editable=True,
        fits_height=True,
        ignores_temporary_contacts=True,
    ),
    "trajectories": ChartSpec(
        "Epidemic",
        "",
        epidemic_chart,
        always_shown=True,
        fits_height=True,
    ),
    "roots": ChartSpec(
        "Roots",
        "Each root is one way that a small disturbance can go: further right grows faster, "
        "further from the middle swings faster.",
        roots_chart,
        icon="roots",
        question="Will it grow or fade?",
        needs_theory=True,
        ignores_temporary_contacts=True,
    ),
    "loci": ChartSpec(
        "Loci",
        "The paths of the roots as one number varies. Stability changes where a path crosses "
        "into the shade. Click a path to go there.",
        loci_chart,
        icon="loci",
        question="When does stability flip?",
        needs_theory=True,
        sweeps=1,
        has_scale=True,
    ),
    "envelope": ChartSpec(
        "Envelope",
        "Each line is a trial level of infection λ. One that passes through P is an endemic state.",
        _drawn_by_model(
            "envelope", "There the endemic state has no formula, and is found by drawing tangents."
        ),
        icon="envelope",
        question="Where can it settle?",
        is_signposted=True,
        needs_theory=True,
    ),
    "lyapunov": ChartSpec(
        "Lyapunov",
        "The parts of the distance may rise, but their sum never does.",
        lyapunov_chart,
        icon="lyapunov",
        question="Why must it settle?",
        needs_theory=True,
        fits_height=True,
    ),
    "bifurcation": ChartSpec(
        "Bifurcation",
        "Where the epidemic can come to rest as one number varies: solid is stable, dashed is not.",
        bifurcation_chart,
        icon="bifurcation",
        question="What if one number varies?",
        needs_theory=True,
        sweeps=1,
    ),
    "phase": ChartSpec(
        "Phase",
        "One compartment against another. Time runs along the arrows.",
        phase_chart,
        icon="phase",
        question="What path does it take?",
    ),
    "ages": ChartSpec(
        "Ages",
        "Who is infectious, by how long they have been so. Each cohort climbs a diagonal.",
        _drawn_by_model("ages"),
        icon="ages",
        question="How old are the infections?",
        has_scale=True,
    ),
    "map": ChartSpec(
        "Map",
        "Each cell is one scenario. Click one to load it.",
        map_chart,
        icon="map",
        question="What if two numbers vary?",
        sweeps=2,
        has_scale=True,
    ),
    "outbreaks": ChartSpec(
        "Runs",
        "Each thin line is one possible epidemic. The bands leave out those that faded out early.",
        outbreaks_chart,
        icon="outbreaks",
        question="What could chance do?",
        fits_height=True,
        stochastic=True,
    ),
    "sizes": ChartSpec(
        "Sizes",
        "How many each run infects. An outbreak that can grow tends either to fade out early or "
        "to take off.",
        sizes_chart,
        icon="sizes",
        question="How big could it get?",
        stochastic=True,
    ),
    "flow": ChartSpec(
        "Flow diagram",
        "The compartments, and the flows between them.",
        flow_chart,
        has_panel=False,
        needs_equations=True,
    ),
}
