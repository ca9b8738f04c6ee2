"""The Lyapunov functional and its three parts."""

import math

import numpy as np

from seirgui.charts import axes, plane
from seirgui.charts.chart import EDGE, Chart, Columns, Layer, Line, NotApplicable, Notice, Pointer
from seirgui.charts.sampling import thinned, times_in
from seirgui.charts.view import View
from seirgui.scenario.curves import Constant, Floats
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models.renewal.dynamics import RenewalSystem
from seirgui.solver.models.renewal.mccluskey import Lyapunov
from seirgui.solver.study import Study

_PARTS = {
    "U": ("U", "ink"),
    "U_S": ("S part", "S"),
    "U_E": ("E part", "E"),
    "U_memory": ("memory part", "R"),
}
_NOISE = 1e-13  # of U's largest value: below it, the solver's own error shows


def lyapunov_chart(study: Study, view: View, job: Job) -> Chart:
    scenario, system = study.scenario, study.system
    if not isinstance(system, RenewalSystem):
        text = "No Lyapunov functional is known for the latency model; seir and sei have one."
        raise NotApplicable(Notice(text, "use_seir"))
    if system.endemic is None:
        text = "U is a distance from the endemic state, which needs births, and R₀ above 1."
        raise NotApplicable(Notice(text))
    functional = Lyapunov(system, job)

    def columns(times: Floats) -> dict[str, Floats]:
        parts = functional(times)
        return dict(zip(_PARTS, (parts.total, *parts), strict=True))

    x = view.x_axis(axes.time_label(scenario), (0.0, system.end))
    first = max(functional.defined_from, functional.finite_from)
    times = times_in(system.solution(job), x.range)
    times = np.union1d(times, [first]) if times[0] < first < times[-1] else times
    drawn = columns(times)
    layers: list[Layer] = []
    for name, (label, colour) in _PARTS.items():
        t, y = thinned(times, np.where(np.isfinite(drawn[name]), drawn[name], math.nan))
        layers.append(Line(t, y, colour, label, name, width=1.3 if name == "U" else 0.8))
    # The parts dip to zero whenever S or E passes its equilibrium; U sets the range if it can.
    u = axes.finite([drawn["U"]])
    shown = [drawn[name] for name in _PARTS if view.shows(name)]
    low, high = axes.amount_range([u] if view.log and len(u) else shown, view.log, decades=13)
    y_axis = view.y_axis(
        "U (no unit)", (max(low, _NOISE * high) if view.log else low, high), view.log
    )
    if first > 0:
        label = "U undefined" if functional.defined_from >= first else "U infinite"
        layers.append(plane.band(-EDGE, first, "muted", label, 0.14))

    def table() -> Columns:
        return {"t": system.output_times(), **columns(system.output_times())}

    def readout(pointer: Pointer) -> str:
        n = min(int(np.searchsorted(times, pointer.x)), len(times) - 1)
        values = [f"{_PARTS[name][0]} = {rounded(y[n])}" for name, y in drawn.items() if y[n] >= 0]
        return " · ".join([f"t = {duration(times[n], scenario.time_unit)}", *values])

    return Chart(x, y_axis, layers, table, notice=_notice(functional, scenario), readout=readout)


def _notice(functional: Lyapunov, scenario: Scenario) -> Notice | None:
    def until(time: float) -> str:
        return "" if math.isinf(time) else f" for the first {duration(time, scenario.time_unit)}"

    if functional.defined_from > 0:
        text = f"U is not defined{until(functional.defined_from)}, while index cases transmit."
    elif functional.finite_from > 0:
        text = f"U is infinite{until(functional.finite_from)}: the kernel reaches back to E = 0."
    else:
        return None
    return Notice(text, "add_history")


def with_positive_history(scenario: Scenario) -> Scenario:
    """As many people were exposed all along as are infected now; index cases count among them."""
    exposed = scenario["initial.E"] + scenario["initial.I"] or 1e-3 * scenario["initial.S"] or 1.0
    changed = scenario.with_values({"initial.E": exposed, "initial.I": 0.0})
    return changed.with_curve("history", Constant(exposed))
