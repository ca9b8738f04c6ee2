"""The epidemic over time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import Chart, Columns, Layer, Line, Pointer, Range
from seirgui.charts.common.dates import calendar_of, date_at, dated, iso_dates
from seirgui.charts.common.palette import colour_of
from seirgui.charts.common.pins import comparable
from seirgui.charts.common.sampling import thinned, times_in
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.band import band_by_row, band_layers
from seirgui.charts.epidemic.estimated_rt import with_estimate
from seirgui.charts.epidemic.observed import COLUMN_SETS, count_at, data_marks, observed_layers
from seirgui.charts.epidemic.timeline import dates_of
from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import checked_choice
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.expected import predicted
from seirgui.solver.long_run.outbreak import Certainty
from seirgui.solver.outcome import Ending
from seirgui.solver.run import Run
from seirgui.solver.solution import Solution
from seirgui.solver.system import System

EQUILIBRIUM = "equilibrium"
_SHARE_CAN_HOLD = (
    "R(t) = R₀·s is for a few cases. Many cases slow the population's growth, so the share can "
    "hold with R(t) below 1"
)
_DWARFS = 5  # a curve this many times as high as another flattens it
_DEATH_RATE = "death_rate"  # no column of a run, but the slope of one
_FLOWS = {
    _DEATH_RATE: ("disease deaths", "I"),
    "incidence": ("new infections", "E"),
    "cumulative_infections": ("infections so far", "E"),
    "disease_deaths": ("disease deaths so far", "ink"),
    "R_t": ("R(t), infections per case", "curve"),
}


class ColumnSet(NamedTuple):
    """Columns that share a unit, and so an axis."""

    title: str
    unit: str
    columns: tuple[str, ...]


def column_sets(system: System) -> dict[str, ColumnSet]:
    """Return the sets of columns that the chart can show, by their names for `--show`."""
    people = ColumnSet("People", "people", system.head_counts or system.compartments)
    rate = f"people per {system.scenario.time_unit}"
    observed = system.scenario.observed
    sets = {}
    if system.counts_shares:
        sets["shares"] = ColumnSet("Shares", "share of the population", system.compartments)
    sets["people"] = people
    sets["incidence"] = ColumnSet("Incidence", rate, ("incidence",))
    if observed and observed.measures == "deaths":
        sets["deaths"] = ColumnSet("Deaths", rate, (_DEATH_RATE,))
    sets["totals"] = ColumnSet("Totals", "people", ("cumulative_infections", "disease_deaths"))
    sets["R_t"] = ColumnSet("R(t)", "R(t)", ("R_t",))
    return sets


def usual_column_set(system: System) -> str:
    """Return the name of the set that is shown first: that of the data, if there are any."""
    observed = system.scenario.observed
    return COLUMN_SETS[observed.measures] if observed else next(iter(column_sets(system)))


def main_column(system: System, view: View) -> str:
    """Return the run's column that this view is about, for the comparison table."""
    main = main_curve(system, view)
    return "disease_deaths" if main == _DEATH_RATE else main


def main_curve(system: System, view: View) -> str:
    """Return the curve that this view is about, which other runs draw beside it."""
    sets = column_sets(system)
    columns = sets.get(view.column_set or "", sets[usual_column_set(system)]).columns
    return _main_column(system, [name for name in columns if view.shows(name)] or columns)


def _main_column(system: System, shown: Sequence[str]) -> str:
    infectious = (name for name in shown if name.upper() == system.prevalence.upper())
    return next(infectious, shown[0] if shown else "")


def dwarfing_the_infection(study: Study, job: Job) -> frozenset[str]:
    """Return the usual view's columns beside which the infectious would be a flat line."""
    system = study.system
    solution = system.solution(job)
    names = column_sets(system)[usual_column_set(system)].columns
    tops = {name: y.max() for name, y in _heights(solution, names, solution.step_times).items()}
    infectious = tops[_main_column(system, names)]
    tall = {name for name, top in tops.items() if top > _DWARFS * infectious > 0}
    if tall:  # one of S and R without the other would look like a mistake
        tall |= {name for name in names if system.infected and name.upper() not in system.infected}
    return frozenset(tall - _dwarfing(solution, names, study.scenario))


def trajectories_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw one set of columns over time, with the equilibrium, the pinned runs and the data."""
    scenario, system = study.scenario, study.system
    solution = system.solution(job)
    key = checked_choice(view.column_set or usual_column_set(system), column_sets(system), "show")
    column_set = column_sets(system)[key]
    x = dated(view.x_axis(axes.time_label(scenario), (0.0, system.end)), scenario)
    has_data = scenario.observed is not None and key == usual_column_set(system)
    optional = _dwarfing(solution, column_set.columns, scenario) if has_data else set()
    shown = [name for name in column_set.columns if view.shows(name, name in optional)]
    drawn = sampled_heights(
        solution, shown, x.range, dates_of(system.interventions), view.in_motion
    )

    layers = list(_levels(system, column_set, shown))
    pinned = list(_pinned_lines(study, view, shown, x.range, job))
    lines = []
    for name in column_set.columns:
        label, colour = _style(name)
        width = 1.25 if name.upper() == "I" else 1.0
        t, y = drawn.get(name, ((), ()))
        lines.append(Line(t, y, colour, label, name, optional=name in optional, width=width))
    data = [*band_layers(study), *observed_layers(solution, scenario, x.range)] if has_data else []
    heights = [
        layer.y for layer in (*lines, *pinned, *data) if view.shows(layer.group, layer.optional)
    ]
    if shown == ["R_t"]:
        heights.append([1.0])  # keep the threshold in view
    y_axis = view.y_axis(column_set.unit, axes.amount_range(heights, view.log), view.log)

    def readout(pointer: Pointer) -> str:
        t = min(max(pointer.x, 0.0), system.end)
        found = _heights(solution, [*shown, "R_t"], np.array([t]))
        symbols = {name: _FLOWS[name][0] for name in _FLOWS} | {"R_t": "R(t)"}
        parts = [f"{symbols.get(name, name)} = {rounded(y[0], 4)}" for name, y in found.items()]
        day = [date_at(x.calendar, t)] if x.calendar else []
        count = count_at(scenario, t) if has_data else []
        return " · ".join([*day, f"t = {duration(t, scenario.time_unit)}", *parts, *count])

    def moment(time: float) -> list[Layer]:
        found = _heights(solution, shown, np.array([time]))
        return axes.cursor(time, [(y[0], _style(name)[1]) for name, y in found.items()])

    everything = [*lines, *layers, *pinned, *data]
    status = _peak_text(study, job) if system.prevalence in shown and not view.in_motion else ""
    if key == "R_t" and system.counts_shares:
        status = _SHARE_CAN_HOLD
    chart = Chart(
        x,
        y_axis,
        everything,
        lambda: _table(study),
        status=status,
        lacks_status=view.in_motion,
        readout=readout,
        moment=moment,
        time_at=lambda pointer: pointer.x,
    )
    return with_estimate(chart, study, view) if key == "R_t" else chart


def _style(name: str) -> tuple[str, str]:
    """Return a column's label and colour."""
    return _FLOWS.get(name) or (axes.named(name), colour_of(name))


def _heights(solution: Solution, names: Sequence[str], times: Floats) -> dict[str, Floats]:
    """Evaluate columns at these times. The death rate is the slope of the total deaths."""
    if _DEATH_RATE not in names:
        return solution.columns(names, times)
    before, after = (np.clip(times + n * 1e-6 * solution.end, 0.0, solution.end) for n in (-1, 1))
    died = solution.column("disease_deaths", after) - solution.column("disease_deaths", before)
    others = [name for name in names if name != _DEATH_RATE]
    return {_DEATH_RATE: np.maximum(died, 0.0) / (after - before)} | solution.columns(others, times)


def sampled_heights(
    solution: Solution,
    names: list[str],
    span: Range,
    jumps: Floats | None = None,
    in_motion: bool = False,
) -> dict[str, tuple[Floats, Floats]]:
    """Return the times and heights to draw for each column.

    The moment before each of the `jumps` is included, so that a jump is drawn upright.
    """
    times = times_in(solution, span, in_motion)
    if jumps is not None and (inside := jumps[(jumps > times[0]) & (jumps <= times[-1])]).size:
        times = np.union1d(times, [inside, inside * (1 - 1e-12)])
    return {name: thinned(times, y) for name, y in _heights(solution, names, times).items()}


def _dwarfing(solution: Solution, names: tuple[str, ...], scenario: Scenario) -> set[str]:
    """Return the columns that would flatten the data against the axis. They start out hidden."""
    observed = scenario.observed
    if observed is None:
        return set()
    if observed.is_count:  # beside the reported curve
        return set(names) if scenario.reporting.share < 1 / _DWARFS else set()
    tallest = axes.finite([data_marks(observed).y]).max(initial=0.0)
    columns = solution.columns(names, solution.step_times)
    return {name for name, y in columns.items() if y.max() > 6 * tallest > 0 and name != "I"}


def _levels(system: System, column_set: ColumnSet, shown: list[str]) -> Iterator[Layer]:
    """Draw the level lines: R(t) = 1, or the equilibrium of the long run."""
    if shown == ["R_t"]:
        yield axes.level(1.0)
    state = system.destination
    label = EQUILIBRIUM
    if system.theoretical_outcome.ending is Ending.DEPENDS_ON_THE_RUN:
        state = system.known_theory.endemic  # the run reaches it, or else swings around it
        if not system.known_theory.endemic_is_stable:
            label = f"unstable {EQUILIBRIUM}"
    if column_set.columns != system.compartments or state is None:
        return
    yield Line((), (), "muted", label, EQUILIBRIUM, width=0.6, dash="dotted")
    for name in shown:
        if state[name] > 0:
            yield axes.level(state[name], colour_of(name), group=EQUILIBRIUM)


def _pinned_lines(
    study: Study, view: View, shown: list[str], span: Range, job: Job
) -> Iterator[Line]:
    """Draw the pinned runs' main curves. A lone pin also draws its other columns, faintly."""
    pins = list(comparable(study))
    main = _main_column(study.system, shown)
    is_lone = sum(pin.shown_in(view) for pin in pins) == 1
    names = [name for name in shown if is_lone or name == main]
    for pin in pins:
        yield pin.line((), (), pin.name)
        if pin.shown_in(view):
            for name, (t, y) in sampled_heights(
                pin.study.system.solution(job), names, span
            ).items():
                yield pin.line(t, y, faint=name != main)


def _peak_text(study: Study, job: Job) -> str:
    """Say where the prevalence peaks. It is called a peak only if nothing higher follows."""
    system = study.system
    outbreak = study.long_run.known_outbreak(job)
    peak = outbreak.peak_of(system.prevalence)
    if not peak.time > 0:  # it only falls, only creeps up, or could not be followed
        return ""
    where = f"{rounded(peak.height)} after {duration(peak.time, system.scenario.time_unit)}"
    if outbreak.peak_certainty is not Certainty.FINAL:
        return f"The highest {system.prevalence} in this run is {where}"
    if peak.time > system.end:
        return f"{system.prevalence} peaks at {where}, beyond the end of this run"
    return f"{system.prevalence} peaks at {where}"


def _table(study: Study) -> Columns:
    """Return the CSV columns. Data that fall between the output times get rows of their own."""
    system = study.system
    observed = study.scenario.observed
    run = Run(system)
    times = np.union1d(run.t, observed.times) if observed else run.t
    columns = {"t": times, **_within_run(system, [*run][1:], times)}
    for pin in comparable(study):
        found = _within_run(pin.study.system, list(system.compartments), times)
        columns |= {f"{name} ({pin.group}: {pin.name})": y for name, y in found.items()}
    if observed:
        rows = np.searchsorted(times, observed.times)
        pairs = {
            "observed": observed.arrays()[1],
            "model": predicted(system.solution(), observed, study.scenario.reporting),
            **band_by_row(study),
        }
        for prefix, values in pairs.items():
            column = columns[f"{prefix}_{observed.measures}"] = np.full(len(times), np.nan)
            column[rows] = values
    if calendar := calendar_of(study.scenario):
        return {**columns, "date": iso_dates(calendar, times.tolist())}
    return columns


def _within_run(system: System, names: list[str], times: np.ndarray) -> dict[str, np.ndarray]:
    """Evaluate columns at these times, with NaN after the end of the run."""
    found = system.solution().columns(names, np.minimum(times, system.end))
    return {name: np.where(times <= system.end, y, np.nan) for name, y in found.items()}
