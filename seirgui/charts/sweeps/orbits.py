"""The orbit diagram, which takes the bifurcation chart's place under seasons or campaigns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import Axis, Chart, Columns, Marks, NotApplicable, Notice, Pointer
from seirgui.charts.common.varying import chosen_sweeps
from seirgui.charts.common.view import View
from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.quantity import duration, rounded
from seirgui.solver.sweeps.orbits import SHOWN_CYCLES, USUAL_COUNT, orbits
from seirgui.solver.variables import value_of

TITLE = "Orbit diagram"
CAPTION = "Each column is one run. Click one to load it."
_DECADES = 5  # deeper troughs would flatten the branches
_SAME = 0.01  # in the logarithm: two heights this close are one dot
_CAVEAT = "Other cycles may coexist, and a chaotic run cannot be followed exactly for long."


def orbit_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw one column of dots for each value: the prevalence in each of a run's last cycles."""
    scenario, system = study.scenario, study.system
    cycle = system.interventions.cycle
    assert cycle is not None
    unit = scenario.time_unit
    (sweep,) = chosen_sweeps(scenario, view, 1, orbit=True)
    quantity = with_given_name(sweep.checked(scenario), scenario)
    values = sweep.values(USUAL_COUNT)
    symbol = quantity.symbol or quantity.name
    dot_values = np.repeat(values, SHOWN_CYCLES)
    x = view.x_axis(axes.quantity_label(quantity, scenario), (sweep.low, sweep.high), sweep.log)
    name = f"{axes.named(system.prevalence)}, once a cycle"
    label = axes.with_unit(name, axes.amount_unit(system))
    length = "" if sweep.key.endswith((".period", ".every")) else f" of {duration(cycle[0], unit)}"
    status = f"A run's last {SHOWN_CYCLES} cycles{length}: two dots mean a repeat every second one"

    def drawn(heights: Floats, is_final: bool) -> Chart:
        top = float(axes.finite([heights]).max(initial=0.0)) or 1.0
        low = max(float(heights[heights > 0].min(initial=top)), top * 10.0**-_DECADES)
        y = view.y_axis(label, (low / 2, 2 * top), log=True)

        def table() -> Columns:
            return {sweep.key: dot_values, system.prevalence: heights.ravel()}

        def nearest(pointer: Pointer) -> int:
            return int(np.abs(values - pointer.x).argmin())

        def readout(pointer: Pointer) -> str:
            row = nearest(pointer)
            return f"{symbol} = {rounded(values[row])} · {_pattern(heights[row])} · click to set"

        shown = heights.ravel() > 0
        dots = Marks(dot_values[shown], heights.ravel()[shown], "I", size=0.25)
        now = axes.upright(value_of(scenario, sweep.key), "ink", label=axes.THIS_SCENARIO)
        layers = [replace(now, group="now"), dots, *_marks_beyond(values, heights, y)]
        caveat = _CAVEAT
        if is_final and np.isnan(heights).any():
            caveat += " Gaps are runs that could not be followed."
        return Chart(
            x,
            y,
            layers,
            table,
            status=status,
            caveat=caveat,
            caption=CAPTION,
            readout=readout,
            on_click=lambda pointer: {sweep.key: float(f"{values[nearest(pointer)]:.6g}")},
        )

    for heights in orbits(scenario, sweep, job):
        job.preview(drawn(heights, is_final=False))
    if np.isnan(heights).all():
        raise NotApplicable(Notice("No value in this range gives a run that can be followed."))
    return drawn(heights, is_final=True)


def _marks_beyond(values: Floats, heights: Floats, y: Axis) -> Iterator[Marks]:
    """Put a triangle on the plot's edge for each run that has dots beyond that edge."""
    bottom, top = y.range
    if len(low := values[(heights < bottom).any(axis=1)]):
        edge = np.full(len(low), bottom)
        yield Marks(low, edge, "ink", "values below the axis", "below", symbol="wedge", size=0.6)
    if len(high := values[(heights > top).any(axis=1)]):
        edge = np.full(len(high), top)
        yield Marks(
            high, edge, "ink", "values above the axis", "above", symbol="triangle", size=0.6
        )


def _pattern(heights: Floats) -> str:
    """Say in words how a run's last cycles repeat."""
    if np.isnan(heights).any():
        return "no run"
    if heights[-1] <= 1e-3 * heights[0] and np.all(np.diff(heights) <= 0):
        return "dies out"
    logs = np.log(np.maximum(heights, 1e-300))
    for cycles in range(1, SHOWN_CYCLES // 3 + 1):
        if np.abs(logs[cycles:] - logs[:-cycles]).max() < _SAME:
            return f"repeats every {cycles} cycles" if cycles > 1 else "the same in every cycle"
    return "no repeat yet"
