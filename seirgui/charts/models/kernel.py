"""What every model's kernel chart has: its axes, its shade and the generation interval."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import Area, Axis, Chart, Layer, Line, Range
from seirgui.charts.common.view import View
from seirgui.scenario.curves import Constant, Curve, Floats, Points
from seirgui.scenario.features import Feature
from seirgui.scenario.quantity import duration
from seirgui.scenario.scenario import Scenario

GENERATION = "generation interval"
SHADE = "survivors"
_LOOKS_EQUAL = 1.5  # two axes whose scales are within this factor are easily mistaken
_ISOLATION = {Feature.TEMPORARY_ISOLATION, Feature.LASTING_ISOLATION}


def holding_pins(
    ranges_of: Callable[[Scenario, str], tuple[Range, Range]], scenario: Scenario, key: str
) -> tuple[Range, Range]:
    """Return ranges of age and height that hold a curve, and that curve in the pinned runs."""
    pinned = [p.scenario for p in scenario.pins if p.visible and p.scenario.is_like(scenario)]
    ages, heights = zip(*(ranges_of(run, key) for run in (scenario, *pinned)), strict=True)
    # A constant curve has no shape to hold, and would squeeze this one against the axis.
    flat = [isinstance(run.curves.get(key), Constant) for run in pinned]
    ages = ages[0], *(span for span, is_flat in zip(ages[1:], flat, strict=True) if not is_flat)
    # Every range has its margin below zero in proportion, so the least is the widest.
    return min(ages), min(heights)


def with_margin(oldest: float) -> Range:
    """Return the range of ages up to `oldest`, with a small margin left of zero."""
    return -0.02 * oldest, oldest


def outline(curve: Curve, span: Range, *breaks: float, filling: int = 200) -> Floats:
    """Choose the ages at which to draw a curve, with a pair at each place where it can jump."""
    low, high = max(span[0], 0.0), max(span[1], 0.0)
    marks = np.array([*(curve.ages if isinstance(curve, Points) else curve.landmarks()), *breaks])
    marks = marks[(marks > low) & (marks < high)]
    around = [marks, np.nextafter(marks, 0), np.nextafter(marks, math.inf)]
    if not (isinstance(curve, Points) and curve.interpolation != "smooth"):
        around.append((marks[1:] + marks[:-1]) / 2)
    return np.unique(np.concatenate([np.linspace(low, high, filling), *around]))


def under(x: Floats, y: Floats) -> Area:
    """Shade the infections that one case causes at each age. The area is R₀."""
    label = "infections: area = R₀"
    edge = np.concatenate([x[:1], x, x[-1:]]), np.concatenate([[0.0], y, [0.0]])
    return Area(*edge, "shade", label, SHADE, 0.24, axis="right")


def shade_ruler(x: Axis, time_unit: str, gain: float) -> tuple[str, float]:
    """Return the label and scale of the shade's own axis, in the unit of the ages."""
    unit, per = axes.age_unit(time_unit, x.range)
    return f"infections per {unit}", gain / per


def gain_of(chart: Chart) -> float:
    """Return the infections per time unit that a shade of height 1 stands for."""
    return chart.second_y[1] * chart.x.per if chart.second_y else 1.0


def held_gain(view: View, gain: float, filling: float, per: float) -> float:
    """Choose the scale of the shade, so that its axis does not jump during an edit.

    At first the shade lies under the curve, and takes the share `filling` of the plot's height. Its
    axis is then held, so that it follows the rates, until it leaves the plot or vanishes.
    `per` is the number of the age axis's units in one time unit.
    """
    if not 1e-200 < gain < 1e200:
        return view.gain or 1.0
    if view.gain and (view.in_motion or (filling * gain <= view.gain < 20 * gain)):
        return view.gain
    if 1 / _LOOKS_EQUAL < gain / per < _LOOKS_EQUAL:
        # The shade shares the curve's axis if it fits, and otherwise gets a plainly different one.
        return per if filling * gain <= per else 2 * per
    return gain


def with_axes_named(chart: Chart, view: View, curve_name: str) -> Chart:
    """Say on which axis the shade is read: the curve's own, or the one on the right."""
    if chart.second_y is None:
        return chart
    if chart.right is None:
        return replace(chart, y=replace(chart.y, label=f"{curve_name}, and {chart.second_y[0]}"))
    if not view.in_print:  # the window always has the axes' colours
        return chart
    layers = [
        replace(layer, label=f"{layer.label} ({layer.axis} axis)") if layer.axis else layer
        for layer in chart.layers
    ]
    return replace(chart, layers=layers)


def with_generation(chart: Chart, study: Study, view: View) -> Chart:
    """Add the generation interval. It counts from infection, so it gets a plot of its own."""
    generation, unit = study.system.generation, study.scenario.time_unit
    if generation is None:
        return chart
    mean, sd = (duration(each, unit, convert=True) for each in generation)
    isolates = not study.system.features.isdisjoint(_ISOLATION)
    without_isolation = ", without isolation" if isolates else ""
    key = Line((), (), "E", GENERATION, GENERATION, optional=True)
    chart = replace(chart, layers=[*chart.layers, key])
    if not view.shows(GENERATION, optional=True):
        status = f"one infection follows another after {mean}, on average{without_isolation}"
        return replace(chart, status=status)
    oldest = max(generation.mean + 3.5 * generation.sd, 1.2 * generation.mean)
    times = np.linspace(0, oldest, 300)
    density = study.system.generation_density(times)
    x = axes.in_age_unit(Axis("time since infection", with_margin(oldest)), unit)
    share = f"per {axes.age_unit(unit, x.range)[0]}"
    layers: list[Layer] = [
        Area(np.r_[0, times, oldest], np.r_[0, density, 0], "E", opacity=0.2),
        Line(times, density, "E"),
        axes.upright(generation.mean, "ink"),
    ]
    side = Chart(x, Axis(share, axes.amount_range([density], False), per=1 / x.per), layers)
    status = f"generation interval: mean {mean}, SD {sd}{without_isolation}"
    caveat = "The generation interval leaves out the isolation." if isolates else ""
    return replace(chart, status=status, sides=[*chart.sides, side], caveat=caveat)
