"""What a model adds to the charts that every model has."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from seirgui.charts.chart import Chart, Range
from seirgui.charts.explanation import Explanation
from seirgui.charts.view import View
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.study import Study
from seirgui.solver.system import System

Maker = Callable[[Study, View, Job], Chart]


class Presentation(NamedTuple):
    charts: Mapping[str, Maker] = {}  # by their names in the catalogue
    explain: Callable[[System], Explanation] | None = None
    # For its kernel chart: the ages and heights over which a curve shows its shape.
    curve_ranges: Callable[[Scenario, str], tuple[Range, Range]] | None = None
    # For lessons: numbers that tell how the controls of its own charts stand.
    control_numbers: Mapping[str, Callable[[Study, View], float]] = {}
