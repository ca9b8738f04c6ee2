"""What every model's kernel chart is made of."""

import math
from collections.abc import Callable

import numpy as np

from seirgui.charts.chart import Area, Layer, Line, Range
from seirgui.charts.view import View
from seirgui.scenario.curves import Curve, Floats, Points
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.study import Study

GENERATION = "generation interval"


def holding_pins(
    ranges_of: Callable[[Scenario, str], tuple[Range, Range]], scenario: Scenario, key: str
) -> tuple[Range, Range]:
    """Axes that hold a curve and its pinned forerunners."""
    pinned = (p.scenario for p in scenario.pins if p.visible and p.scenario.is_like(scenario))
    ages, heights = zip(*(ranges_of(run, key) for run in (scenario, *pinned)), strict=True)
    # Every range has its margin below zero in proportion, so the least is the widest.
    return min(ages), min(heights)


def with_margin(oldest: float) -> Range:
    return -0.02 * oldest, oldest


def outline(curve: Curve, span: Range, *breaks: float, filling: int = 200) -> Floats:
    """Ages at which to draw the curve, with a pair at each place where it can jump."""
    low, high = max(span[0], 0.0), max(span[1], 0.0)
    marks = np.array([*(curve.ages if isinstance(curve, Points) else curve.landmarks()), *breaks])
    marks = marks[(marks > low) & (marks < high)]
    around = [marks, np.nextafter(marks, 0), np.nextafter(marks, math.inf)]
    if not (isinstance(curve, Points) and curve.interpolation != "smooth"):
        around.append((marks[1:] + marks[:-1]) / 2)
    return np.unique(np.concatenate([np.linspace(low, high, filling), *around]))


def under(x: Floats, y: Floats, label: str) -> Area:
    return Area(np.r_[x[0], x, x[-1]], np.r_[0.0, y, 0.0], "curve", label, "survivors", 0.24)


def generation_status(study: Study) -> str:
    generation, unit = study.system.generation, study.scenario.time_unit
    if generation is None:
        return ""
    mean = duration(generation.mean, unit)
    return f"Generation interval, from infection: mean {mean}, SD {rounded(generation.sd)}"


def generation_line(study: Study, view: View, span: Range, top: float) -> list[Layer]:
    if study.system.generation is None or span[1] <= 0:
        return []
    times = density = np.zeros(0)
    if view.shows(GENERATION, optional=True):
        times = np.linspace(0, span[1], 300)
        density = study.system.generation_density(times)
        density = density / (density.max() or 1.0) * (0.6 * top)
    return [
        Line(times, density, "E", GENERATION, GENERATION, optional=True, width=0.8, dash="dashed")
    ]
