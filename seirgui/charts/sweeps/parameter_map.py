"""The map: one outcome over the plane of two parameters."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import (
    Area,
    Axis,
    Chart,
    Columns,
    Dash,
    Heat,
    Layer,
    Line,
    Marks,
    Pointer,
)
from seirgui.charts.common.varying import chosen_sweeps
from seirgui.charts.common.view import View
from seirgui.charts.sweeps.map_outcomes import adapted_outcome, corner_systems
from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, checked_choice
from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.quantity import rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.sweeps.maps import MOST_COUNT, OUTCOMES, ParameterGrid
from seirgui.solver.sweeps.outcomes import each, invasion_rates
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.system import System
from seirgui.solver.theory.equilibria import Region
from seirgui.solver.variables import value_of, without_past
from seirgui.verdict.caveats import r0_is_the_threshold

_THRESHOLD_CELLS = 41
_INVASION_CELLS = 17  # fewer, as each takes a Floquet multiplier


def map_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the map, with previews while it is being filled in."""
    scenario, system = study.scenario, study.system
    across, up = sweeps = chosen_sweeps(scenario, view, 2)
    quantities = [with_given_name(sweep.checked(scenario), scenario) for sweep in sweeps]
    if {across.key, up.key} == {"R0", scenario.model.transmission_key}:
        raise InputError("R₀ is set through the transmission level; vary only one of them", "vary")
    if max(across.count or 0, up.count or 0) > MOST_COUNT:
        raise InputError(f"a map has at most {MOST_COUNT} values a side", "vary")

    corners = corner_systems(system, across, up)
    outcome, caveat = adapted_outcome(checked_choice(view.outcome, OUTCOMES, "outcome"), corners)
    unit = outcome.unit.format(t=scenario.time_unit, people=axes.amount_unit(system))
    x_label, y_label = (axes.quantity_label(quantity, scenario) for quantity in quantities)
    x = view.x_axis(x_label, (across.low, across.high), across.log)
    y = view.y_axis(y_label, (up.low, up.high), up.log)
    varied = scenario if outcome.needs_run else without_past(scenario)
    grid = ParameterGrid(varied, across, up, outcome.count)
    now = [value_of(scenario, across.key)], [value_of(scenario, up.key)]
    marker = (
        Marks(*now, "paper", "", "now", size=1.5),
        Marks(*now, "ink", axes.THIS_SCENARIO, "now", size=0.9),
    )

    def cell(pointer: Pointer) -> tuple[int, int]:
        return int(np.abs(grid.y - pointer.y).argmin()), int(np.abs(grid.x - pointer.x).argmin())

    def on_click(pointer: Pointer) -> dict[str, float]:
        row, column = cell(pointer)
        return {across.key: float(f"{grid.x[column]:.6g}"), up.key: float(f"{grid.y[row]:.6g}")}

    def drawn(values: Floats, outlines: list[Layer]) -> Chart:
        def readout(pointer: Pointer) -> str:
            point = zip(quantities, on_click(pointer).values(), strict=True)
            parts = [f"{q.symbol or q.name} = {rounded(value)}" for q, value in point]
            value = values[cell(pointer)]
            found = outcome.blank if math.isnan(value) else rounded(value)
            return " · ".join([*parts, f"{outcome.name}: {found}", "click to load"])

        def table() -> Columns:
            xs, ys = np.meshgrid(grid.x, grid.y)
            return {across.key: xs.ravel(), up.key: ys.ravel(), view.outcome: values.ravel()}

        colour_range = _colour_range(values, skewed=view.outcome == "period")
        label = axes.with_unit(outcome.name, unit)
        if view.outcome == "period" and (values > colour_range[1]).any():
            label += ", capped at the top"
        scale = Axis(label, colour_range)
        layers = [Heat(grid.x, grid.y, values=values), *outlines, *marker]
        if np.isnan(values).any():
            edge = grid.x[[0, -1, -1, 0]], grid.y[[0, 0, -1, -1]]
            layers.insert(0, Area(*edge, "muted", outcome.blank, "blank", 0.2))
        return Chart(x, y, layers, table, scale, readout=readout, on_click=on_click, caveat=caveat)

    outlines: list[Layer] = []
    for number, values in enumerate(grid.fill(outcome.evaluate, job)):
        if number == 0:
            job.preview(drawn(values, outlines))
            outlines = list(_outlines(corners, across, up, view, job))
        job.preview(chart := drawn(values, outlines))
    return chart


def _colour_range(values: Floats, skewed: bool) -> tuple[float, float]:
    """Choose the range of the colour bar. Periods grow without bound near the threshold."""
    known = axes.finite([values])
    return axes.padded([np.percentile(known, [0, 95]) if skewed and len(known) else known], 0.0)


def _outlines(
    corners: list[System], across: Sweep, up: Sweep, view: View, job: Job
) -> Iterator[Layer]:
    """Outline the threshold, and the regions that the model's theory marks."""
    system = corners[0]
    scenario = without_past(system.scenario)
    if all(corner.theory for corner in corners):
        for region in system.known_theory.regions:
            label = view.wording(region.label, region.printed_label or region.label)
            for layer in _region_outline(scenario, region, across, up, job):
                yield replace(layer, label=label) if layer.label else layer
        label = "R = 1 in the long run" if not r0_is_the_threshold(system) else "R₀ = 1"
        grid = _coarse_grid(scenario, across, up, _THRESHOLD_CELLS)
        excess = each(lambda cell, _: min(cell.known_theory.reproduction, 1e300) - 1)
        yield from _zero_contour(grid, grid.exact(excess, job), label, "solid")
    elif any(LongRun(corner).needs_invasion for corner in corners):
        grid = _coarse_grid(scenario, across, up, _INVASION_CELLS)
        rates = grid.exact(invasion_rates(), job)
        yield from _zero_contour(grid, rates, "invasion threshold", "solid")


def _coarse_grid(scenario: Scenario, across: Sweep, up: Sweep, cells: int) -> ParameterGrid:
    return ParameterGrid(scenario, replace(across, count=cells), replace(up, count=cells))


def _region_outline(
    scenario: Scenario, region: Region, across: Sweep, up: Sweep, job: Job
) -> Iterator[Layer]:
    grid = _coarse_grid(scenario, across, up, region.cells)
    values = grid.exact(each(lambda cell, _: region.excess(cell.known_theory)), job)
    if region.stippled:  # to show which side of the edge it is on
        rows, columns = np.nonzero(values > 0)
        dotted = (rows + columns) % 2 == 0
        x, y = grid.x[columns[dotted]], grid.y[rows[dotted]]
        yield Marks(x, y, "muted", "", region.label, size=0.2)
    yield from _zero_contour(grid, values, region.label, "dashed" if region.stippled else "dotted")


def _zero_contour(grid: ParameterGrid, values: Floats, label: str, dash: Dash) -> Iterator[Line]:
    import contourpy

    generator = contourpy.contour_generator(
        grid.x, grid.y, np.ma.masked_invalid(values), line_type="ChunkCombinedNan"
    )
    (points,) = generator.lines(0.0)[0]
    if points is not None:
        xs, ys = np.transpose(points)
        yield Line(xs, ys, "paper", "", label, width=2.2)
        yield Line(xs, ys, "ink", label, label, width=0.9, dash=dash)
