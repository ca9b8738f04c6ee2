"""What each frame of an animation shows, as one number varies or as time runs."""

import math
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import IO, NamedTuple

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.axes import cursor
from seirgui.charts.common.chart import EDGE, Area, Chart, Layer
from seirgui.charts.common.dates import calendar_of, date_at
from seirgui.charts.common.varying import chosen_sweeps
from seirgui.charts.common.view import View
from seirgui.files.animation.axes import common_outline, has_same_meaning, held_view, outline_of
from seirgui.files.figure.footnotes import footnotes
from seirgui.files.figure.panels import styled_charts
from seirgui.files.figure.views import view_of
from seirgui.job import Job
from seirgui.scenario.errors import InputError
from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.quantity import rounded
from seirgui.scenario.saved_figure import Panel, SavedFigure
from seirgui.scenario.scenario import Scenario
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.variables import R0, value_of, varied

_TIME_ALONG_X = ("trajectories", "outbreaks", "lyapunov", "ages")
_FEW_TRIALS = 5  # frames from which the range of a slow chart is chosen
_TRIAL_SHARE = 0.25  # of the progress, for finding the axes
_MOST_DECIMALS = 6
_VEIL_OPACITY = 0.8  # of the paper that covers what has not happened yet
_OTHER_AXES = "At this value the chart has other axes, so it is left out."


class Frame(NamedTuple):
    """One picture: for each panel a chart, or else the reason why it has none."""

    heading: str
    charts: Sequence[Chart | str]
    caveats: Sequence[str]


@dataclass(frozen=True)
class Storyboard:
    """An animation that is ready to draw."""

    backdrops: Sequence[Chart]  # for each panel: its axes, its legend and all that holds still
    count: int
    frame: Callable[[int], Frame]
    caveats: set[tuple[str, ...]]  # every set of them that some frame has
    has_own_legends: bool  # whether each frame's charts say what the legends hold


def over_time(
    scenario: Scenario, figure: SavedFigure, charts: Sequence[Chart], count: int
) -> Storyboard:
    """Move the time cursor through the part of the run that is shown."""
    has_time_axis = [panel.chart in _TIME_ALONG_X for panel in figure.panels]
    if not (any(has_time_axis) or any(chart.moment for chart in charts)):
        raise InputError(
            "time does not run in this figure; add a chart such as trajectories, or vary a number",
            "chart",
        )
    end = scenario["run.end"]
    spans = [chart.x.range for chart, has in zip(charts, has_time_axis, strict=True) if has]
    first = min(max(min((low for low, _ in spans), default=0.0), 0.0), end)
    last = max(min(max((high for _, high in spans), default=end), end), 0.0)
    if first >= last:
        raise InputError(f"it lies outside the run, which is from 0 to {end:g}", "x range")
    times = np.linspace(first, last, count).tolist()
    calendar = calendar_of(scenario)
    caveats = tuple(footnotes(charts))

    def frame(index: int) -> Frame:
        time = times[index]
        heading = f"t = {_number_text(times, index)} {scenario.time_unit}s"
        if calendar and (day := date_at(calendar, time)):
            heading += f" ({day})"
        moments = zip(charts, has_time_axis, strict=True)
        return Frame(heading, [_moment_of(chart, time, has) for chart, has in moments], caveats)

    return Storyboard(charts, count, frame, {caveats}, has_own_legends=False)


def _moment_of(chart: Chart, time: float, has_time_axis: bool) -> Chart:
    """Return only the marks of one moment. On a time axis, what is still to come is faded."""
    layers: list[Layer] = []
    if has_time_axis:
        corners = [time, EDGE, EDGE, time], [-EDGE, -EDGE, EDGE, EDGE]
        layers.append(Area(*corners, "paper", opacity=_VEIL_OPACITY))
    if chart.moment:
        layers += chart.moment(time)
    elif has_time_axis:
        layers += cursor(time)
    strip = replace(chart.strip, layers=cursor(time)) if chart.strip else None
    return replace(chart, layers=layers, strip=strip, sides=())


def over_a_number(
    scenario: Scenario,
    figure: SavedFigure,
    sweep: Sweep,
    values: Sequence[float],
    store: IO[bytes],
    job: Job,
) -> Storyboard:
    """Build the charts at each value. They are kept in the file `store`, and not in memory."""
    views = [_with_fixed_sweeps(scenario, panel, sweep) for panel in figure.panels]
    builder = _FrameBuilder(scenario, figure, sweep.key, values, job)
    views = builder.held_views(views)
    outlines: list[list[Chart]] = [[] for _ in views]
    caveats = set()
    places = []
    for index in range(len(values)):
        job.report(_TRIAL_SHARE + (1 - _TRIAL_SHARE) * index / len(values))
        frame = builder.frame(index, views)
        places.append(store.tell())
        pickle.dump(frame, store)
        caveats.add(tuple(frame.caveats))
        for found, chart in zip(outlines, frame.charts, strict=True):
            if isinstance(chart, Chart):
                found.append(outline_of(chart))
    for panel, found, reason in zip(figure.panels, outlines, frame.charts, strict=True):
        if not found:
            raise InputError(f"{panel.chart} cannot be drawn at any of these values: {reason}")
    backdrops = [_usual_outline(found) for found in outlines]

    def stored_frame(index: int) -> Frame:
        store.seek(places[index])
        frame: Frame = pickle.load(store)
        charts = [
            _OTHER_AXES if isinstance(chart, Chart) and not has_same_meaning(chart, each) else chart
            for chart, each in zip(frame.charts, backdrops, strict=True)
        ]
        return frame._replace(charts=charts)

    return Storyboard(backdrops, len(values), stored_frame, caveats, has_own_legends=True)


def _usual_outline(outlines: Sequence[Chart]) -> Chart:
    """Return the common outline of the frames whose axes mean what most frames' axes do."""
    alike = ([each for each in outlines if has_same_meaning(each, one)] for one in outlines)
    return common_outline(max(alike, key=len))


def _with_fixed_sweeps(scenario: Scenario, panel: Panel, animated: Sweep) -> View:
    """Return a panel's view. A chart's own default range would follow the value, so it is fixed."""
    view = view_of(panel)
    count = CHARTS[panel.chart].sweeps
    if not count:
        return view
    is_orbit = panel.chart == "bifurcation" and bool(Study(scenario).system.interventions.cycle)
    if count == 1 and not view.sweeps and animated.key in (R0.key, scenario.model.transmission_key):
        return replace(view, sweeps=(replace(animated, count=None),))
    return replace(view, sweeps=chosen_sweeps(scenario, view, count, is_orbit))


class _FrameBuilder:
    """Builds a figure's charts at each of the values of one number."""

    def __init__(
        self, scenario: Scenario, figure: SavedFigure, key: str, values: Sequence[float], job: Job
    ) -> None:
        self._scenario = scenario
        self._figure = figure
        self._key = key
        self._values = values
        self._job = job
        self._last_study: Study | None = None  # it lends its pinned runs to the next

    def held_views(self, views: Sequence[View]) -> list[View]:
        """Try each chart at the values, and return views that have room for all of them."""
        count = len(self._values)
        few = np.linspace(0, count - 1, _FEW_TRIALS).round()
        names = [panel.chart for panel in self._figure.panels]
        outlines: list[list[Chart]] = [[] for _ in views]
        for index in range(count):
            self._job.report(_TRIAL_SHARE * index / count)
            study = self._study(index)
            for name, view, found in zip(names, views, outlines, strict=True):
                is_slow = CHARTS[name].sweeps or CHARTS[name].stochastic
                if index in few or not is_slow or not found:
                    chart = self._chart(study, name, view)
                    if isinstance(chart, Chart):
                        found.append(outline_of(chart))
        return [
            held_view(name, view, found) if found else view
            for name, view, found in zip(names, views, outlines, strict=True)
        ]

    def frame(self, index: int, views: Sequence[View]) -> Frame:
        """Return the frame at one value, in a form that can be pickled."""
        study = self._study(index)
        charts: list[Chart | str] = []
        for panel, view in zip(self._figure.panels, views, strict=True):
            chart = self._chart(study, panel.chart, replace(view, runs=True))
            if isinstance(chart, Chart):
                alone = replace(self._figure, panels=(panel,))
                chart = _without_functions(styled_charts(alone, [chart])[0])
            charts.append(chart)
        return Frame(self._heading(index, study), charts, _caveats(charts))

    def _study(self, index: int) -> Study | str:
        """Return the study at one value, or the reason why the value is refused."""
        scenario = self._scenario
        change = {self._key: self._values[index]}
        room = scenario.model.make_room(scenario.values, scenario.choices, change)
        try:
            self._last_study = Study(varied(scenario, {**room, **change}), self._last_study)
        except InputError as error:
            return f"This value is refused. {error}"
        return self._last_study

    def _chart(self, study: Study | str, name: str, view: View) -> Chart | str:
        if isinstance(study, str):
            return study
        try:
            return CHARTS[name].build(study, replace(view, in_print=True), self._job.quiet())
        except InputError as error:
            return str(error)

    def _heading(self, index: int, study: Study | str) -> str:
        """Write the value with its name and unit, and R₀ if that is another number."""
        scenario = self._scenario
        number = _number_text(self._values, index)
        if self._key == R0.key:
            return f"{R0.symbol} = {number}"
        quantity = with_given_name(scenario.quantity(self._key), scenario)
        unit = scenario.view.worded(quantity.unit_in(scenario.time_unit))
        path = self._key.rpartition(".")[0]
        role = scenario.model.role(path)
        name = f"{role.name}: {quantity.label}" if role else quantity.label
        heading = f"{name} = {number} {unit}".strip()
        if isinstance(study, Study):
            heading += f" ({R0.symbol} = {rounded(value_of(study.scenario, R0.key))})"
        return heading


def _caveats(charts: Sequence[Chart | str]) -> list[str]:
    """Return the footnotes. A panel without a chart has none, but it keeps its letter."""
    drawn = [chart for chart in charts if isinstance(chart, Chart)]
    if not drawn:
        return []
    blank = outline_of(drawn[0])
    return footnotes([chart if isinstance(chart, Chart) else blank for chart in charts])


def _without_functions(chart: Chart) -> Chart:
    """Return all of a chart that is drawn. Its functions would keep the whole solution alive."""
    return replace(
        outline_of(chart),
        layers=list(filter(chart.shows, chart.layers)),
        sides=[_without_functions(side) for side in chart.sides],
        strip=_without_functions(chart.strip) if chart.strip else None,
        caveat=chart.caveat,
        notice=chart.notice._replace(remedy=None) if chart.notice else None,
    )


def _number_text(values: Sequence[float], index: int) -> str:
    """Write one of the values, with enough digits to be true and to differ from its neighbour."""
    steps = np.abs(np.gradient(values))
    allowed_errors = np.minimum(steps / 20, np.abs(values) / 200)
    # The same number of decimals in each frame keeps the text from jumping about.
    for decimals in range(_MOST_DECIMALS + 1 if max(values) < 1e5 else 0):
        if np.all(np.abs(np.round(values, decimals) - values) <= allowed_errors):
            return f"{values[index]:.{decimals}f}"
    steps_from_zero = values[index] / steps[index] if steps[index] else 0.0
    return rounded(values[index], max(math.ceil(math.log10(max(steps_from_zero, 1))) + 1, 3))
