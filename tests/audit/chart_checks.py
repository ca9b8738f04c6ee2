"""Checks of the charts: their status lines, caveats, marked points and map cells."""

import math

import numpy as np

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Line, Marks, Text
from seirgui.charts.common.view import View
from seirgui.charts.sweeps.map_outcomes import adapted_outcome, corner_systems
from seirgui.job import Job
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.sweeps.maps import ParameterGrid
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.variables import without_past
from seirgui.verdict.odds import odds
from tests.audit import number_checks, verdict_checks
from tests.audit.reference import Case, assert_close, assert_says, require


def _build(case, name, **view):
    return CHARTS[name].build(case.study, View(**view))


def _layers(chart, kind, group):
    return [x for x in chart.layers if isinstance(x, kind) and x.group == group and np.size(x.y)]


def _from_here(case, key, factor, count=2):
    """Return a sweep whose first value is the scenario's own."""
    require(case.scenario[key] > 0)
    return Sweep(key, case.scenario[key], factor * case.scenario[key], count=count)


def _level_sweep(case, count=2):
    return _from_here(case, case.scenario.model.transmission_key, 1.5, count)


def _assert_theory_caveat(case, chart):
    if case.periods:
        assert_says("no equilibrium", chart.caveat)
    elif case.scenario.has_interventions:
        assert_says("long run", chart.caveat)


def trajectories(case):
    chart = _build(case, "trajectories")
    for line in _layers(chart, Line, "no measures"):
        true = case.baseline.long.column(case.i, np.asarray(line.x))
        np.testing.assert_allclose(line.y, true, rtol=0, atol=1e-5 * true.max())
    if "peaks at" in chart.status:
        peak = case.study.long_run.peak(Job())
        assert_says(f"peaks at {rounded(peak.height)}", chart.status)
        assert ("beyond the end" in chart.status) == (peak.time > case.run.end)
        case.assert_peak(peak.height, peak.time)
    elif "in this run is" in chart.status:
        assert_says(f"in this run is {rounded(case.run.peak.height)}", chart.status)
    if not case.periods:
        assert_says(str(case.verdict.effects), chart.status)
    levels = [line.y[0] for line in _layers(chart, Line, "equilibrium")]
    assert not (levels and case.periods)
    may_swing = case.verdict.value("stability") is not None
    drawn = case.system.theory.endemic if may_swing else case.system.destination
    state = {name: value for name, value in (drawn or {}).items() if value > 0}
    assert levels == list(state.values())
    require(not may_swing or case.study.long_run.destination(Job()))
    for column, value in state.items():
        case.assert_tends_to(column, value, max(state.values()))


def incidence_view(case):
    """A caption describes the curve that is on screen."""
    require(case.scenario.has_interventions)
    status = _build(case, "trajectories", column_set="incidence").status
    assert f" {case.i} " not in status
    require("of new infections" in status and "% lower" in status and "over 99.9% l" not in status)
    said = float(status.rpartition(" is ")[2].partition("%")[0].partition("×")[0])
    runs = (case.run, case.baseline.run) if "so far" in status else (case.long, case.baseline.long)
    peaks = [run.peak_of("incidence").height for run in runs]
    assert_close(said, 100 * (1 - peaks[0] / peaks[1]), 6e-3, 0.05)


def phase(case):
    chart = _build(case, "phase", x_range=(-1, 1e9), y_range=(-1, 1e9))
    assert bool(_layers(chart, Line, "cycle")) == bool(case.verdict.value("cycle"))
    for mark in _layers(chart, Marks, "endemic"):
        number_checks.endemic_state(case, {case.s: mark.x[0], case.i: mark.y[0]})
    for mark in _layers(chart, Marks, "free"):
        assert not case.periods
        assert_close(mark.x[0], case.disease_free(case.s), absolute=1e-6)
        assert mark.filled == (case.disease_free("R_t") < 1) or case.is_critical


def roots(case):
    chart = _build(case, "roots", state="disease_free")
    _assert_theory_caveat(case, chart)
    labels = [text.text for text in _layers(chart, Text, "leading")]
    assert not (labels and case.periods)
    require(labels and "wholly susceptible" not in chart.caveat and not case.is_critical)
    if case.has_shares and not (case.has_births or case.scenario.has_schedule):
        require(case.scenario["initial.s"] > 0.9)  # the roots are for a susceptible population
    assert ("doubles" in labels[0]) == (case.disease_free("R_t") > 1)
    rate = _layers(chart, Marks, "leading")[0].x[0]
    digits = 2 if "about" in labels[0] else 3
    time = duration(math.log(2) / abs(rate), case.scenario.time_unit, convert=True, digits=digits)
    assert_says(time, labels[0])
    require(rate > 1e-9)
    case.assert_invasion_rate(rate)


def loci(case):
    _assert_theory_caveat(case, _build(case, "loci", sweeps=(_level_sweep(case, 3),)))


def envelope(case):
    _assert_theory_caveat(case, _build(case, "envelope"))


def lyapunov(case):
    _build(case, "lyapunov")
    assert not case.wanes
    assert not case.periods
    functional = case.system.theory.lyapunov(case.run)
    values = functional(np.linspace(0, case.run.end, 60))[functional.symbol]
    values = values[np.isfinite(values)]
    require(len(values) > 1)
    assert np.diff(values).max() <= 1e-6 * values[0] + 1e-12


def kernel(case):
    status = _build(case, "kernel").status
    require(case.system.generation)
    assert_says(rounded(case.system.generation.mean), status)
    isolation = case.system.interventions.isolation
    assert not (isolation and isolation.share) or "isolation" in status


def flow(case):
    """Check the diagram's boxes and returns against the compartments of the run."""
    table = _build(case, "flow").table()
    arrows = set(zip(table["from"], table["to"], strict=True))
    boxes = {name.upper() for name in case.system.compartments}
    assert {source for source, _ in arrows} == boxes | {"outside"}
    assert all((box, "outside") in arrows for box in boxes)
    if case.wanes:
        assert arrows & {("R", "S"), ("V", "S")}


def ages(case):
    assert not _build(case, "ages").status  # it draws the run, and claims nothing


def bifurcation(case):
    key = case.scenario.model.transmission_key
    if case.has_cycle:
        _orbit_dots(case)
        return
    require(case.scenario[key] > 0)
    sweep = Sweep(key, case.scenario[key] / 20, case.scenario[key], count=2)
    chart = _build(case, "bifurcation", sweeps=(sweep,))
    columns = chart.table()
    for line in chart.layers:
        if " = 1 at " in line.label:
            critical = Case(without_past(case.scenario).with_values({key: line.x[0]}))
            number_checks.lasting_reproduction(critical, 1.0)
    if "final_size" in columns:
        for dot in _layers(chart, Marks, "now"):
            case.assert_attack_rate(dot.y[0])
        is_by_law = any("small seed" in layer.label for layer in chart.layers)
        _final_size_cell(case, columns["final_size"][-1], is_by_law)
        return
    _assert_theory_caveat(case, chart)
    assert ("cycle_period" in columns) == case.wanes
    if case.wanes and columns["cycle_period"][-1] > 0:
        cycle = case.study.summary()["cycle"]
        assert_close(columns["I_cycle_high"][-1], cycle["high"], 2e-2)
        assert_close(columns["cycle_period"][-1], cycle["period"], 1e-2)
    require(case.verdict.outcome.end in ("endemic", "dies_out"))
    require(case.verdict.value("unsettled") is None)
    (dot,) = _layers(chart, Marks, case.i)
    case.assert_tends_to(case.i, dot.y[0], case.long.peak.height)


def _orbit_dots(case):
    chart = _build(case, "bifurcation", sweeps=(_level_sweep(case),))
    if case.system.known_theory.closed and "final_size" in chart.table():
        _final_size_cell(case, chart.table()["final_size"][0], is_by_law=False)
        return
    dots = chart.table()[case.i][:24]
    require(np.ptp(dots) < 1e-4 * dots.max() and len(set(case.periods)) == 1)
    period, phase = case.system.interventions.cycle
    time = phase + period * math.floor((case.end - phase) / period - 1)
    assert_close(dots[-1], case.long.at(case.i, time), 1e-2)


def _stochastic(name):
    def check(case):
        require(not (case.has_shares and case.has_births))  # the work grows with the population
        settings = case.scenario.one(StochasticSettings) or StochasticSettings()
        few = Case(case.scenario.with_table(StochasticSettings(20, 0, settings.dispersion)))
        chart = _build(few, name)
        *_, runs = few.study.runs(Job())
        number_checks.assert_odds_are_shown(chart, odds(runs))
        if name == "sizes":
            assert bool(chart.caveat) == np.isnan(runs["ended_at"]).any()

    return check


def _map_sweeps(case):
    return _level_sweep(case), _from_here(case, case.scenario.model.second_map_key, 1.1)


def threshold_contour(case):
    """On the map's line, a small outbreak neither grows nor shrinks."""
    key = case.scenario.model.transmission_key
    require(case.has_births and case.scenario[key] > 0)
    across = Sweep(key, case.scenario[key] / 4, 3 * case.scenario[key], count=2)
    up = _map_sweeps(case)[1]
    chart = _build(case, "map", sweeps=(across, up), outcome="R0")
    lines = [x for x in chart.layers if " = 1" in x.label or x.label == "invasion threshold"]
    require(lines)
    assert (lines[0].label == "invasion threshold") == bool(case.periods)
    x, y = lines[0].x[0], lines[0].y[0]
    for factor in (0.9, 1.1):
        changes = {across.key: factor * x, up.key: y}
        beside = Case(without_past(case.scenario).with_values(changes))
        assert (beside.invasion_rate[0] > 0) == (factor > 1)


CHART_CHECKS = {
    "kernel": (kernel,),
    "trajectories": (trajectories, incidence_view),
    "roots": (roots,),
    "loci": (loci,),
    "envelope": (envelope,),
    "lyapunov": (lyapunov,),
    "bifurcation": (bifurcation,),
    "phase": (phase,),
    "ages": (ages,),
    "flow": (flow,),
    "map": (threshold_contour,),
    "outbreaks": (_stochastic("outbreaks"),),
    "sizes": (_stochastic("sizes"),),
}


# Each check of a map's cell takes its value, the outcome's name and the map's caveat.


def _peak_cell(case, said, name, caveat):
    if "A later one may be higher" in caveat:
        assert said >= case.run.peak.height * (1 - 1e-5)
    else:
        case.assert_peak(said)


def _peak_time_cell(case, said, name, caveat):
    require(said <= case.end)
    _peak_cell(case, case.long.at(case.i, said), name, caveat)


def _infections_cell(case, said, name, caveat):
    if name == "infections in the run":
        assert_close(said, case.long.at("cumulative_infections", case.run.end))
    else:
        case.assert_total(said, "cumulative_infections")


def _final_size_cell(case, said, is_by_law):
    require(not math.isnan(said))
    if is_by_law:
        number_checks.small_seed_final_size(case, said)
    else:
        case.assert_attack_rate(said)


def _level_cell(case, said, name, caveat):
    if name.startswith("final size"):
        _final_size_cell(case, said, case.system.known_theory.has_final_size_law)
    elif name == "average level":
        require(not case.has_underflowed)
        length = max(case.periods) * (case.end / 2 // max(case.periods))
        times = np.linspace(case.end - length, case.end, 20_000)
        mean = case.long.column(case.i, times).mean()
        require(said > 0 or not case.is_creeping(case.i, 0) or mean < 1e-9)
        assert_close(said, mean, 0.1, 1e-6 * case.long.peak.height)
    else:
        require(case.verdict.outcome.end in ("endemic", "dies_out"))
        require(case.verdict.value("unsettled") is None)
        case.assert_tends_to(case.i, said, case.long.peak.height)


def _growth_cell(case, said, name, caveat):
    if case.periods:
        case.assert_invasion_rate(said)
        return
    column = case.system.growing_column
    rate = case.verdict.value(f"gap_rate.{column}") or case.verdict.value(f"late_rate.{column}")
    require(rate and not (case.has_shares and case.system.rates.never_immune))  # it skips a root
    assert_close(said, rate)


def _period_cell(case, said, name, caveat):
    assert not case.periods
    column = case.system.growing_column
    facts = [fact for fact in case.verdict.later if fact.key == f"period.{column}"]
    require(facts)
    verdict_checks.period(case, facts[0]._replace(value=said), column)


MAP_CELLS = {
    "peak": _peak_cell,
    "peak_time": _peak_time_cell,
    "infections": _infections_cell,
    "R0": lambda case, said, name, caveat: number_checks.r0(case, said),
    "level": _level_cell,
    "growth": _growth_cell,
    "period": _period_cell,
}


def map_cell(case, key):
    """Check the corner of a 2 × 2 map that is this very scenario."""
    sweeps = _map_sweeps(case)
    outcome, caveat = adapted_outcome(key, corner_systems(case.system, *sweeps))
    scenario = case.scenario if outcome.needs_run else without_past(case.scenario)
    grid = ParameterGrid(scenario, *sweeps)
    grid.x, grid.y = grid.x[:1], grid.y[:1]
    said = grid.exact(outcome.evaluate, Job())[0, 0]
    require(not math.isnan(said))
    MAP_CELLS[key](case, said, outcome.name, caveat)
