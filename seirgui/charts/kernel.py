"""The kernel chart: a curve of age, and the part of it that survives to transmit."""

import math
from dataclasses import replace

import numpy as np

from seirgui.charts import axes
from seirgui.charts.chart import EDGE, Area, Chart, Columns, Layer, Line, Pointer, Range, Text
from seirgui.charts.pins import comparable
from seirgui.charts.view import View
from seirgui.scenario.curves import Curve, Floats, Points
from seirgui.scenario.errors import checked_choice
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models.latency.dynamics import Latency
from seirgui.solver.models.renewal.dynamics import RenewalSystem
from seirgui.solver.study import Study

GENERATION = "generation interval"


def kernel_chart(study: Study, view: View, job: Job) -> Chart:
    if isinstance(study.system, Latency):
        return _profile_chart(study, study.system, view)
    key = checked_choice(view.curve or "infectivity", study.scenario.curves, "curve")
    chart = _curve_chart(study, view, key)
    mortality = study.scenario.curves.get("mortality")
    if view.curve is None and mortality and mortality.peak:
        side = _curve_chart(study, View(chart.x.range, toggled=view.toggled), "mortality")
        chart = replace(chart, sides=[side])
    return chart


def kernel_ranges(scenario: Scenario, key: str = "infectivity") -> tuple[Range, Range]:
    """Axes that hold a curve and its pinned forerunners."""
    runs = [
        scenario,
        *(p.scenario for p in scenario.pins if p.visible and p.scenario.is_like(scenario)),
    ]
    # Every range has its margin below zero in proportion, so the least is the widest.
    return min(age_range(run, key) for run in runs), min(height_range(run, key) for run in runs)


def age_range(scenario: Scenario, key: str = "infectivity") -> Range:
    """Ages over which a curve shows its shape, and far enough for an endless tail to be seen."""
    values = scenario.values
    if key not in scenario.curves:
        stay = 1 / (values["parameters.birth"] + values["parameters.removal"])
        return _with_margin(values["parameters.latency"] + 3.5 * stay)
    curve, cut_off = scenario.curves[key], values.get("parameters.max_age")
    reach = curve.extent * (1.35 if curve.endless and curve.exact else 1.12)
    if cut_off and key != "history":
        return _with_margin(min(max(reach, 1.12 * cut_off), 4 * reach or math.inf))
    leaving = sum(values.get(f"parameters.{n}", 0) for n in ("death", "disease_death", "recovery"))
    stay = cut_off or (4 / leaving if leaving else values["run.end"] / 10)
    return _with_margin(
        max(reach, min(stay, 2.5 * reach)) if curve.endless and reach else reach or stay
    )


def _with_margin(oldest: float) -> Range:
    return -0.02 * oldest, oldest


def height_range(scenario: Scenario, key: str = "infectivity") -> Range:
    role = scenario.model.role(key)
    if role is None:
        top = 1.3 * scenario["parameters.transmission"] or 1.0
    elif role.maximum == 1:
        top = 1.08
    else:
        # An empty curve gets a scale on which drawing has a visible effect.
        usual = {
            "infectivity": 1 / (max(scenario["initial.S"], 1) * age_range(scenario, key)[1]) * 6,
            "mortality": 4 / age_range(scenario, key)[1],
            "history": max(2 * scenario["initial.E"], 2.0),
        }
        top = 1.3 * scenario.curves[key].peak if scenario.curves[key].peak > 1e-200 else usual[key]
    return -0.05 * top, top


def outline(curve: Curve, span: Range, *breaks: float, filling: int = 200) -> Floats:
    """Ages at which to draw the curve, with a pair at each place where it can jump."""
    low, high = max(span[0], 0.0), max(span[1], 0.0)
    marks = np.array([*(curve.ages if isinstance(curve, Points) else curve.landmarks()), *breaks])
    marks = marks[(marks > low) & (marks < high)]
    around = [marks, np.nextafter(marks, 0), np.nextafter(marks, math.inf)]
    if not (isinstance(curve, Points) and curve.interpolation != "smooth"):
        around.append((marks[1:] + marks[:-1]) / 2)
    return np.unique(np.concatenate([np.linspace(low, high, filling), *around]))


def _under(x: Floats, y: Floats, label: str) -> Area:
    return Area(np.r_[x[0], x, x[-1]], np.r_[0.0, y, 0.0], "curve", label, "survivors", 0.24)


def _generation_status(study: Study) -> str:
    generation, unit = study.system.generation, study.scenario.time_unit
    if generation is None:
        return ""
    mean = duration(generation.mean, unit)
    return f"Generation interval, from infection: mean {mean}, SD {rounded(generation.sd)}"


def _generation_line(study: Study, view: View, span: Range, top: float) -> list[Layer]:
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


def _curve_chart(study: Study, view: View, key: str) -> Chart:
    scenario, system, role = study.scenario, study.system, study.scenario.model.role(key)
    assert role is not None
    assert isinstance(system, RenewalSystem)
    curve, unit = scenario.curves[key], scenario.time_unit
    across, up = kernel_ranges(scenario, key)
    since = "time before the start, a" if key == "history" else "time since becoming infectious, a"
    x = view.x_axis(f"{since} ({unit}s)", across)
    y_label = axes.with_unit(role.symbol, role.unit.format(t=unit))
    y = view.y_axis(y_label, up)
    cut_off = system.max_age if key != "history" else math.inf
    ages = outline(curve, x.range, cut_off)
    heights = curve(ages)

    layers: list[Layer] = []
    if key == "infectivity":
        surviving = heights * system.share_left(ages)
        layers.append(_under(ages, surviving, "transmitted: area ∝ R₀"))
    if cut_off < math.inf:
        shade = [cut_off, EDGE, EDGE, cut_off], [-EDGE, -EDGE, EDGE, EDGE]
        layers += [Area(*shade, "muted", opacity=0.1), axes.upright(cut_off, "ink", "dashed")]
        layers.append(Text(cut_off, y.range[1], text="τ", anchor=(0, 1)))
    for pin in comparable(study):
        pinned = pin.study.scenario.curves[key]
        pinned_ages = outline(pinned, x.range)
        layers.append(pin.line(pinned_ages, pinned(pinned_ages), "muted", pin.name))
    if key == "infectivity":
        layers += _generation_line(study, view, x.range, curve.peak)
    layers.append(Line(ages, heights, "curve", f"{role.symbol} {role.name}", "curve", width=1.2))
    if curve.endless and cut_off == math.inf and heights[-1] > 0.01 * curve.peak:
        under_label = heights[ages >= 0.8 * ages[-1] + 0.2 * ages[0]]
        above = under_label.max() < 0.8 * y.range[1]
        clear, anchor = (under_label.max(), (1, 0)) if above else (under_label.min(), (1, 1))
        layers.append(Text(x.range[1], clear, "curve", text="for ever →", anchor=anchor))

    def table() -> Columns:
        grid = np.linspace(0, age_range(scenario, key)[1], 201)
        grid = np.union1d(grid, curve.ages) if isinstance(curve, Points) else grid
        names = [key, *(other for other in scenario.curves if other not in (key, "history"))]
        columns = {"age": grid, **{name: scenario.curves[name](grid) for name in names}}
        left = system.share_left(grid)
        return columns | {
            "share_still_infectious": left,
            "transmitting": columns["infectivity"] * left,
        }

    def readout(pointer: Pointer) -> str:
        age = np.array([max(pointer.x, 0.0)])
        text = f"a = {duration(age[0], unit)} · {role.symbol} = {rounded(curve(age)[0])}"
        left = f" · {system.share_left(age)[0]:.0%} still infectious"
        return text if key == "history" else text + left

    return Chart(x, y, layers, table, status=_generation_status(study), readout=readout)


def profile(scenario: Scenario, span: Range) -> tuple[Floats, Floats]:
    """The latency model's fixed infectiousness: nothing until τ, then γ."""
    tau, gamma = scenario["parameters.latency"], scenario["parameters.transmission"]
    return np.array([0, tau, tau, max(span[1], tau)]), np.array([0, 0, gamma, gamma])


def _profile_chart(study: Study, system: Latency, view: View) -> Chart:
    scenario, unit = study.scenario, study.scenario.time_unit
    across, up = kernel_ranges(scenario)
    x = view.x_axis(f"time since infection ({unit}s)", across)
    y = view.y_axis(f"transmission (per {unit})", up)

    def surviving(ages: Floats) -> Floats:
        """The shares are diluted by births throughout, and removed at α once infectious."""
        after = np.maximum(ages - system.tau, 0.0)
        return system.gamma * np.exp(-system.b * ages - system.alpha * after) * (ages >= system.tau)

    ages = np.linspace(system.tau, max(x.range[1], system.tau), 200)
    layers: list[Layer] = [_under(ages, surviving(ages), "transmitted: area = R₀")]
    layers += [
        p.line(*profile(p.study.scenario, x.range), "muted", p.name) for p in comparable(study)
    ]
    layers += _generation_line(study, view, x.range, system.gamma)
    layers.append(
        Line(*profile(scenario, x.range), "curve", "γ, after the latency τ", "curve", width=1.2)
    )

    def table() -> Columns:
        grid = np.union1d(np.linspace(0, age_range(scenario)[1], 201), [system.tau])
        infectivity = np.where(grid >= system.tau, system.gamma, 0.0)
        return {"age": grid, "infectivity": infectivity, "transmitting": surviving(grid)}

    return Chart(x, y, layers, table, status=_generation_status(study))
