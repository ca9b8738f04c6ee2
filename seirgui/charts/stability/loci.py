"""The root loci: how the characteristic roots travel as one parameter varies."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import (
    Axis,
    Chart,
    Columns,
    Layer,
    Line,
    Marks,
    NotApplicable,
    Notice,
    Pointer,
    Text,
)
from seirgui.charts.common.varying import chosen_state, chosen_sweeps
from seirgui.charts.common.view import View
from seirgui.charts.stability import plane
from seirgui.charts.stability.roots import NO_ENDEMIC_STATE
from seirgui.job import Job
from seirgui.numerics.characteristic import Characteristic
from seirgui.numerics.roots import rightmost, roots_in
from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.quantity import duration, rounded
from seirgui.solver.sweeps.loci import Branch, Crossing, Loci, characteristic_at, follow_roots
from seirgui.solver.theory.equilibria import STATES
from seirgui.solver.variables import value_of
from seirgui.verdict.caveats import roots_caveat

_SHADES = 40
_LABELLED = 4
_LEFT_OF_THE_AXIS = 8  # how far the view may reach, beside the furthest root on the right
_LABEL_SIZE = 0.36, 0.09  # as shares of the axes, in a one-column figure


def loci_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the path of every root, coloured by the parameter, and mark the crossings."""
    scenario, state = study.scenario, chosen_state(study.scenario, view)
    (sweep,) = chosen_sweeps(scenario, view, 1)
    quantity = with_given_name(sweep.checked(scenario), scenario)
    unit = scenario.time_unit
    symbol = quantity.symbol or quantity.name
    samples = replace(sweep, count=None).values(9)
    equations = [g for v in samples.tolist() if (g := characteristic_at(scenario, sweep, state, v))]
    if not equations:
        raise NotApplicable(Notice(f"{NO_ENDEMIC_STATE} Try another range."))

    def first_view(chosen: View) -> tuple[Axis, Axis]:
        if chosen.x_range and chosen.y_range:
            return plane.framing(chosen, unit, [])
        points = plane.first_roots(equations[len(equations) // 2], job)
        for g in (equations[0], equations[-1]):
            points += plane.first_roots(g, job)[:1]
        if study.system.immunity_wanes and state == "endemic":
            points = _around_the_axis(equations, job) or points
        x, y = plane.framing(chosen, unit, points)
        return chosen.x_axis(x.label, (1.2 * x.range[0], x.range[1])), y

    x, y = first_view(view)
    window = plane.box_of(x, y)
    loci = follow_roots(scenario, sweep, state, window, job)
    scale = Axis(axes.quantity_label(quantity, scenario), (sweep.low, sweep.high), sweep.log)
    current = study.system.known_theory.characteristic(state)
    layers = plane.background([current] if current else [], x, view)
    layers += _coloured(loci.branches, scale)

    now = np.array(roots_in(current, window, job).found if current else [], dtype=complex)
    setting = f"{symbol} = {rounded(value_of(scenario, sweep.key))}"
    label = view.wording(f"now: {setting}", f"roots at {setting}")
    layers.append(Marks(now.real, now.imag, "ink", label, "now", size=0.9))
    crossings = [each for each in loci.crossings if each.frequency < y.range[1]]
    values = np.array([value for branch in loci.branches for value in branch.values])
    roots = np.array([root for branch in loci.branches for root in branch.roots], dtype=complex)
    layers += _crossing_layers(crossings, symbol, unit, x, y, roots)

    def value_at(pointer: Pointer) -> tuple[float, complex] | None:
        n = pointer.nearest(roots.real, roots.imag)
        return None if n is None else (float(values[n]), complex(roots[n]))

    def readout(pointer: Pointer) -> str:
        if not (found := value_at(pointer)):
            return ""
        value, root = rounded(found[0], 4), plane.complex_text(found[1], 4)
        return f"{symbol} = {value} · λ = {root} · click to set"

    def table() -> Columns:
        if not (view.x_range or view.y_range):
            return _table(sweep.key, loci)
        usual = plane.box_of(*first_view(View()))
        return _table(sweep.key, follow_roots(scenario, sweep, state, usual, Job()))

    status = f"{STATES[state]} state" + ("" if loci.complete else "; some roots were not found")
    for value, frequency in [each for each in crossings if each.frequency][:_LABELLED]:
        period = duration(2 * math.pi / frequency, unit, convert=True)
        status += f" · Hopf point at {symbol} = {rounded(value, 7)}, period {period}"
    caveat = roots_caveat(study.system)
    if view.in_print:  # the window says so in its status line
        missing = "" if loci.complete else " Some were not found."
        caveat = f"Roots at the {STATES[state]} equilibrium.{missing} {caveat}".strip()
    return Chart(
        x,
        y,
        layers,
        table,
        scale,
        status,
        readout=readout,
        caveat=caveat,
        on_click=lambda pointer: {sweep.key: found[0]} if (found := value_at(pointer)) else {},
    )


def _around_the_axis(equations: list[Characteristic], job: Job) -> list[complex]:
    """Return the leading and the unstable roots, if any is unstable, with room to their left."""
    roots = []
    for g in equations:
        leading = [z for z in rightmost(g, 2, job) if z.imag]
        roots += [z for n, z in enumerate(leading) if n == 0 or z.real > 0]
    reach = max((z.real for z in roots), default=0.0)
    if reach <= 0:
        return []
    near = [z for z in roots if z.real > -_LEFT_OF_THE_AXIS * reach]
    return [*(complex(z.real, 1.15 * z.imag) for z in near), complex(-reach), complex(1.3 * reach)]


def _crossing_layers(
    crossings: list[Crossing], symbol: str, unit: str, x: Axis, y: Axis, roots: np.ndarray
) -> Iterator[Layer]:
    """Mark and label the places where a root crosses the imaginary axis."""
    has_hopf_points = bool(crossings) and all(each.frequency for each in crossings)
    kind = name = "Hopf point" if has_hopf_points else "crossing"
    for value, frequency in crossings[:_LABELLED]:
        text = f"{symbol} = {rounded(value, 4)}"
        anchor, clear = _best_anchor(x, y, frequency, roots)
        if frequency:  # the period stands at the other root of the pair
            period = f"period {duration(2 * math.pi / frequency, unit, convert=True)}"
            mirrored = anchor[0], 1 - anchor[1]
            yield Text(0.0, -frequency, "warning", "", "crossing", text=period, anchor=mirrored)
        if clear or len(crossings) > 1:
            yield Text(0.0, frequency, "warning", "", "crossing", text=text, anchor=anchor)
        else:
            name = f"{kind}: {text}"
    if heights := [sign * each.frequency for each in crossings for sign in (1, -1)]:
        zeros = np.zeros(len(heights))
        yield Marks(zeros, heights, "warning", name, "crossing", symbol="cross", size=1.2)


def _best_anchor(
    x: Axis, y: Axis, frequency: float, roots: np.ndarray
) -> tuple[tuple[int, int], bool]:
    """Choose the corner by which to hang a label, and say whether it then covers nothing."""
    width, height = _LABEL_SIZE
    across, up = x.share(0.0), y.share(frequency)
    aside, above = x.share(roots.real) - across, y.share(roots.imag) - up

    def fault(anchor: tuple[int, int]) -> tuple[bool, int]:
        right, top = (1 - 2 * each for each in anchor)
        outside = not (0 <= across + right * width <= 1 and 0 <= up + top * height <= 1)
        beside = (right * aside > 0) & (right * aside < width)
        return outside, int(np.sum(beside & (top * above > height / 8) & (top * above < height)))

    best = min(((0, 0), (1, 0), (0, 1), (1, 1)), key=fault)
    return best, not any(fault(best))


def _coloured(branches: list[Branch], scale: Axis) -> Iterator[Line]:
    """Draw one line for each shade, made of that shade's stretch of every branch."""
    stretches: list[list[complex]] = [[] for _ in range(_SHADES)]
    for branch in branches:
        shades = np.minimum((scale.share(branch.values[:-1]) * _SHADES).astype(int), _SHADES - 1)
        starts = np.flatnonzero(np.diff(shades, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(shades)], strict=False):
            stretches[shades[start]] += [*branch.roots[start : end + 1], complex(np.nan, np.nan)]
    for shade, stretch in enumerate(stretches):
        z = np.array(stretch, dtype=complex)
        yield Line(z.real, z.imag, (shade + 0.5) / _SHADES, width=1.3)


def _table(key: str, loci: Loci) -> Columns:
    rows = [
        (value, root.real, root.imag, number)
        for number, branch in enumerate(loci.branches, 1)
        for value, root in zip(branch.values, branch.roots, strict=True)
    ]
    return dict(zip((key, "re", "im", "branch"), np.reshape(rows, (-1, 4)).T, strict=True))
