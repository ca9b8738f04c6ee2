"""The bifurcation chart: the equilibria, or the final size, against one parameter."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import (
    Chart,
    Columns,
    Layer,
    Line,
    Marks,
    NotApplicable,
    Notice,
    Pointer,
)
from seirgui.charts.common.palette import colour_of
from seirgui.charts.common.varying import chosen_sweeps
from seirgui.charts.common.view import View
from seirgui.charts.sweeps import cycles
from seirgui.charts.sweeps.orbits import orbit_chart
from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.quantity import duration, rounded
from seirgui.solver.models import system_for
from seirgui.solver.sweeps import cycle_branch
from seirgui.solver.sweeps.branches import SweepPoint, along
from seirgui.solver.sweeps.loci import Crossing
from seirgui.solver.sweeps.outcomes import final_size
from seirgui.solver.system import System
from seirgui.verdict.caveats import r0_is_the_threshold, theory_caveat

_AT_THRESHOLD = 1e-6
_NO_LASTING_STATE = (
    "With no births, and some who die or stay immune for life, the infection always dies out in "
    "the end. As people can catch it twice, there is no final size either. Add births to see "
    "equilibria and cycles."
)
_FINAL_SIZE_CAPTION = "The share of the susceptible who are ever infected, as one number varies."


def bifurcation_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the equilibria; or the final size in a closed population; or else the orbit diagram."""
    scenario, system = study.scenario, study.system
    closed = system.known_theory.closed
    if system.interventions.cycle:
        return orbit_chart(study, view, job)
    if closed and not system.known_theory.has_attack_rate:
        raise NotApplicable(Notice(_NO_LASTING_STATE))
    (sweep,) = chosen_sweeps(scenario, view, 1)
    quantity = with_given_name(sweep.checked(scenario), scenario)
    symbol = quantity.symbol or quantity.name
    has_cycles = not closed and (system.immunity_wanes or sweep.key.startswith("immunity."))
    if has_cycles:
        points, thresholds = along(scenario, sweep, job.quiet(), cycle_branch.USUAL_COUNT)
    else:
        points, thresholds = along(scenario, sweep, job)
    points = [
        point for point in points if point.system.theory and point.system.theory.closed == closed
    ]
    if len(points) < 2:
        raise NotApplicable(Notice("No value in this range gives a valid scenario; try another."))

    hopf: list[Crossing] = []
    if has_cycles:
        points, hopf = cycle_branch.with_hopf_points(scenario, sweep, points, job)

    values = np.array([point.value for point in points])
    columns = {sweep.key: values, "R0": np.array([point.system.r0 for point in points])}
    if closed:
        y_label = "attack rate (share ever infected)"
        columns["final_size"] = _final_sizes(study, sweep.key, values, job)
        layers = list(_final_size_layers(study, sweep.key, values, columns["final_size"], job))
    else:
        y_label = f"equilibrium ({axes.amount_unit(system)})"
        columns |= _equilibria(points, job)
        # The solid line reaches a Hopf point, as it does the threshold.
        columns["endemic_stable"][np.isin(values, [point.value for point in hopf])] = 1
        layers = list(_equilibrium_layers(system, values, columns, scenario[sweep.key]))
    framed = [layer.y for layer in layers if view.shows(layer.group, layer.optional)]

    is_r0 = r0_is_the_threshold(system) and not scenario.has_interventions
    number = "R₀" if is_r0 else "long-run R"
    for value in thresholds:
        label = (
            "threshold" if symbol == number else f"{number} = 1 at {symbol} = {rounded(value, 4)}"
        )
        layers.append(axes.upright(value, "ink", label=label))

    fates: dict[int, cycle_branch.Fate] = {}

    def readout(pointer: Pointer) -> str:
        row = int(np.argmin(np.abs(values - pointer.x)))
        point = points[row]
        parts = [f"{symbol} = {rounded(point.value)}"]
        if sweep.key != "R0":
            parts.append(f"R₀ = {rounded(point.system.r0)}")
        state = point.system.known_theory.endemic or {}
        parts += [f"{name}* = {rounded(level)}" for name, level in state.items()]
        if row in fates and (cycle := fates[row].cycle):
            period = duration(cycle.period, scenario.time_unit, convert=True)
            parts.append(f"cycle of {period}, from {rounded(cycle.low)} to {rounded(cycle.high)}")
        return " · ".join(parts)

    def table() -> Columns:
        return columns

    chart = Chart(
        view.x_axis(axes.quantity_label(quantity, scenario), (sweep.low, sweep.high), sweep.log),
        view.y_axis(y_label, axes.amount_range(framed, log=False)),
        layers,
        table,
        readout=readout,
        caveat="" if closed else theory_caveat(system),
        caption=_FINAL_SIZE_CAPTION if closed else "",
    )
    if not has_cycles:
        return chart

    name = system.prevalence
    levels = columns[f"{name}_endemic"]
    layers += cycles.hopf_layers(symbol, values, levels, hopf)
    caveat = f"{chart.caveat} {cycles.CAVEAT}".strip()
    y_label = axes.with_unit("long-run level", axes.amount_unit(system))
    for found in cycle_branch.fates(scenario, sweep.key, values.tolist(), job):
        fates.update(found)
        extremes = cycles.cycle_columns(name, values, levels, fates, hopf)
        columns |= extremes
        band = list(cycles.cycle_layers(values, extremes, fates))
        heights = [*framed, *(layer.y for layer in band if view.shows(layer.group))]
        y = view.y_axis(y_label, axes.amount_range(heights, log=False))
        chart = replace(chart, y=y, layers=[*band, *layers], caveat=caveat, caption=cycles.CAPTION)
        job.preview(chart)
    return chart


def _final_sizes(study: Study, key: str, values: Floats, job: Job) -> Floats:
    def size_at(value: float) -> float:
        try:
            return final_size(system_for(study.scenario.bare().with_values({key: value})), job)
        except InputError:
            return math.nan

    return np.array([size_at(value) for value in values.tolist()])


def _final_size_layers(
    study: Study, key: str, values: Floats, sizes: Floats, job: Job
) -> Iterator[Layer]:
    by_law = study.system.known_theory.has_final_size_law
    label = "final size, from a small seed" if by_law else "final size, from the runs"
    yield Line(values, sizes, "R", label, "theory", width=1.2)
    if (attack_rate := study.long_run.attack_rate(job)) is not None:
        yield Marks([study.scenario[key]], [attack_rate], "ink", "this outbreak", "now", size=1.2)


def _equilibria(points: list[SweepPoint], job: Job) -> dict[str, Floats]:
    """Return the CSV columns: both equilibria by compartment, and whether each is stable."""
    rows = []
    for _, system in points:
        job.check()
        theory = system.known_theory
        free = theory.disease_free
        is_critical = abs(theory.reproduction - 1) < _AT_THRESHOLD
        endemic = free if is_critical else theory.endemic
        row = {f"{name}_disease_free": value for name, value in free.items()}
        row |= {f"{name}_endemic": endemic[name] if endemic else math.nan for name in free}
        row["disease_free_stable"] = theory.reproduction < 1 or is_critical
        row["endemic_stable"] = (is_critical or theory.endemic_is_stable) if endemic else math.nan
        rows.append(row)
    return {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}


def _equilibrium_layers(
    system: System, values: Floats, columns: dict[str, Floats], now: float
) -> Iterator[Layer]:
    present = system.known_theory.endemic or system.known_theory.disease_free
    for name in system.compartments:
        colour = colour_of(name)
        optional = name != system.prevalence
        yield Line((), (), colour, axes.named(name), name, optional=optional)
        for state in ("disease_free", "endemic"):
            y = columns[f"{name}_{state}"]
            stable = columns[f"{state}_stable"] == 1
            # The dashes reach the neighbouring stable value, so the branch has no gap.
            dashed = np.convolve(~stable & ~np.isnan(y), [1, 1, 1])[1:-1] > 0
            solid_part = np.where(stable, y, math.nan)
            yield Line(values, solid_part, colour, "", name, optional=optional, width=1.2)
            dashed_part = np.where(dashed, y, math.nan)
            yield Line(values, dashed_part, colour, "", name, optional=optional, dash="dashed")
        yield Marks([now], [present[name]], "ink", "", name, optional=optional)
    yield Line((), (), "muted", "unstable", dash="dashed")
    yield Marks((), (), "ink", axes.THIS_SCENARIO)
