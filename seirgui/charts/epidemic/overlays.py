"""The epidemic's chart with its overlays: the baseline, the stochastic runs and the timeline."""

from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import Chart, Columns, Line
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.outbreaks import infection_layers, with_room, with_runs
from seirgui.charts.epidemic.timeline import contact_lines, timeline_chart
from seirgui.charts.epidemic.trajectories import main_curve, sampled_heights, trajectories_chart
from seirgui.job import Job
from seirgui.scenario.errors import InputError
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.ensembles.limits import Unsuitable
from seirgui.solver.long_run.long_run import LongRun
from seirgui.verdict.effects import effects

# The released name of the baseline, in CSV columns and for `--toggle`.
BASELINE = "no measures"
_BASELINE_LABEL = "no interventions"


def epidemic_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the epidemic over time, with all that the scenario adds to it."""
    chart = _with_interventions(study, view, job)
    if not (view.runs and study.scenario.one(StochasticSettings)):
        return chart
    try:
        *_, runs = study.runs(job)
    except Unsuitable:  # the window shows none either
        return chart
    chart = with_runs(replace(chart, toggled=view.toggled), infection_layers(runs))
    return chart if view.y_range else with_room(chart)


def _with_interventions(study: Study, view: View, job: Job) -> Chart:
    """Draw the epidemic with the timeline below it, and the baseline behind it."""
    plain = trajectories_chart(study, view, job)
    if not study.scenario.has_schedule:
        return plain
    contacts = contact_lines(study.scenario, study.system.interventions, plain.x.range)
    strip = timeline_chart(study.scenario, plain.x, contacts)
    chart = replace(plain, strip=strip, table=lambda: _table(plain, study))
    if study.baseline is None:
        return chart
    try:
        chart = _with_baseline(chart, study, study.baseline, view, job)
        return chart if view.in_motion else _with_effects(chart, study, study.baseline, view, job)
    except InputError:  # without its interventions, the run may be too hard to solve
        return replace(plain, strip=strip)


def _with_effects(chart: Chart, study: Study, baseline: LongRun, view: View, job: Job) -> Chart:
    """Say what the interventions averted. A peak is compared only if its curve is on screen."""
    column = main_curve(study.system, view)
    has_peak = column == "incidence" or column.upper() in study.system.infected
    peak_column = column if has_peak and view.shows(column) else None
    line = str(effects(study.long_run, baseline, job, peak_column))
    return replace(chart, status="; ".join(filter(None, [line, chart.status])))


def _with_baseline(chart: Chart, study: Study, baseline: LongRun, view: View, job: Job) -> Chart:
    """Draw the main curve without the interventions, in grey."""
    column = main_curve(study.system, view)
    if column.upper() == "V":
        return chart
    optional = study.scenario.observed is not None  # it would flatten the data against the axis
    is_compartment = column in (*study.system.compartments, *study.system.head_counts)
    label = f"{column} with {_BASELINE_LABEL}" if is_compartment else _BASELINE_LABEL
    line = Line((), (), "muted", label, BASELINE, 0.4, optional, width=1.1)
    if view.shows(BASELINE, optional):
        t, y = sampled_heights(baseline.system.solution(job), [column], chart.x.range)[column]
        line = replace(line, x=t, y=y)
        low, high = chart.y.range
        top = max(high, axes.amount_range([y], chart.y.log)[1] if y.any() else 0.0)
        bottom = low if chart.y.log else low * top / high
        chart = replace(chart, y=view.y_axis(chart.y.label, (bottom, top), chart.y.log))
    behind = replace(line, label="")
    legend_entry = replace(line, x=(), y=())
    return replace(chart, layers=[behind, *chart.layers, legend_entry])


def _table(chart: Chart, study: Study) -> Columns:
    """Add the contacts and the baseline to the run's own columns."""
    columns = chart.table()
    system = study.system
    baseline = (study.baseline or study.long_run).system
    times = np.asarray(columns["t"], dtype=float)
    within = np.minimum(times, system.end)
    more = {"contacts": system.interventions.contacts(within)}
    for name, values in baseline.solution().columns(baseline.compartments, within).items():
        more[f"{name} ({BASELINE})"] = values
    return {**columns, **{name: np.where(times == within, y, np.nan) for name, y in more.items()}}
