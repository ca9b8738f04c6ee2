"""The complex plane that the roots and loci charts share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from seirgui.charts.common import axes
from seirgui.charts.common.chart import EDGE, Area, Axis, Colour, Layer
from seirgui.charts.common.view import View
from seirgui.job import Job
from seirgui.numerics.characteristic import Characteristic
from seirgui.numerics.roots import Box, rightmost
from seirgui.scenario.quantity import duration, rounded

NEUTRAL = 1e-13  # a growth rate below this is round-off
TOO_FAST = "too fast to matter"  # left of the abscissa, where the Laplace transform diverges
_DIVERGES = "transform diverges"
_PLAIN = 0.07  # of an axis: how far from zero a leading root must lie to be told from it
_FRAMED = 4  # roots in the upper half that the first view holds


def first_roots(g: Characteristic, job: Job) -> list[complex]:
    """Return the roots that the first view must hold: the leading one, and a few behind it."""
    leading, *chain = rightmost(g, _FRAMED, job, continued=True)[: _FRAMED + 2] or [0j]
    chain = sorted(chain, key=lambda z: z.imag)[: _FRAMED - 1]
    # With a vanishing delay, the chain lies millions of times further out than the rest.
    near = [leading, *(z for z in chain if abs(z) < 1000 * (abs(leading) + g.scale))]
    # So does the continued root of a vanishing latency.
    near = [z for z in near if z.real >= -50 * max(abs(leading), abs(g.abscissa))]
    reach = max(abs(z.real) for z in near)
    shows_edge = -g.abscissa < (2 * reach if len(near) > 2 else math.inf)
    return [*near, complex(g.abscissa)] if shows_edge else near


def framing(view: View, unit: str, points: Iterable[complex]) -> tuple[Axis, Axis]:
    """Make axes that hold the points and the imaginary axis, unless the user chose others."""
    points = list(points)
    left, right = axes.padded([[0.0], [z.real for z in points]], 0.12)
    right = max(right, -0.18 * left)
    top = 1.18 * max((abs(z.imag) for z in points), default=0.0) or (right - left) / 3
    frequency = view.wording("swing rate", "angular frequency")
    return (
        view.x_axis(f"growth rate, Re λ (per {unit})", (left, right)),
        view.y_axis(f"{frequency}, Im λ (per {unit})", (-top, top)),
    )


def stretched(x: Axis, y: Axis, view: View, leading: Sequence[complex]) -> tuple[Axis, Axis]:
    """Stretch the axes near zero, where the leading roots would otherwise be lost against it."""
    if view.even:
        return x, y
    parts = [z.real for z in leading], [z.imag for z in leading]
    made = []
    for n, (axis, chosen) in enumerate(((x, view.x_range), (y, view.y_range))):
        knee = view.knees[n] if view.knees else 0.0 if chosen else _knee(axis, parts[n])
        wider = replace(axis, knee=knee)
        if knee and not chosen:  # its margins have shrunk
            low, high = wider.span
            margin = 0.04 * (high - low)
            right = max(high + margin, 0.22 * (high - low))
            wider = replace(wider, range=(wider.value(low - margin), wider.value(right)))
        if knee and view.in_print:  # the window says so in its status line
            wider = replace(wider, label=f"{wider.label}, asinh scale")
        made.append(wider)
    return made[0], made[1]


def _knee(axis: Axis, values: Sequence[float]) -> float:
    """Choose the mildest stretch that will do, as a round number so that it seldom changes."""
    width = axis.range[1] - axis.range[0]
    nearest = min((abs(value) for value in values if abs(value) > 1e-9 * width), default=width)
    if nearest > _PLAIN * width:
        return 0.0
    nearest = max(nearest, 1e-6 * width)
    power = 10.0 ** math.floor(math.log10(nearest))
    for knee in (power * factor for factor in (5, 2, 1, 0.5, 0.2, 0.1)):
        low, high = replace(axis, knee=knee).span
        if math.asinh(nearest / knee) > 1.5 * _PLAIN * (high - low):
            break
    return knee


def box_of(x: Axis, y: Axis) -> Box:
    return Box(*x.range, *y.range)


def band(left: float, right: float, colour: Colour, label: str, opacity: float) -> Area:
    """Shade a vertical band of the plot."""
    return Area(
        [left, right, right, left], [-EDGE, -EDGE, EDGE, EDGE], colour, label, label, opacity
    )


def background(equations: Iterable[Characteristic], x: Axis, view: View) -> list[Layer]:
    """Shade the unstable half-plane and the parts without roots, and draw the two axes."""
    layers: list[Layer] = [band(0.0, EDGE, "warning", "unstable", 0.1)]
    abscissa = floor = -math.inf
    for g in equations:
        abscissa = max(abscissa, g.abscissa)
        floor = max(floor, g.floor)
    if abscissa > x.range[0]:
        shade = band(-EDGE, abscissa, "muted", _DIVERGES, 0.16)
        layers.append(replace(shade, label=view.wording(TOO_FAST, _DIVERGES)))
    if floor > x.range[0] and not math.isclose(floor, abscissa, rel_tol=1e-2):
        shade = band(-EDGE, floor, "muted", "too far left to compute", 0.3)
        layers.append(replace(shade, label=view.wording(shade.label, "not searched")))
    return [*layers, axes.level(0.0, dash="solid"), axes.upright(0.0, dash="solid")]


def complex_text(z: complex, digits: int = 5) -> str:
    """Write a root and its conjugate, such as '−0.02 ± 0.05i'."""
    real = rounded(z.real, digits)
    return f"{real} ± {rounded(abs(z.imag), digits)}i" if z.imag else real


def meaning(z: complex, unit: str) -> list[str]:
    """Say what a root does to a small disturbance: how fast it grows, and its period."""
    parts = ["neither grows nor fades"]
    if abs(z.real) > NEUTRAL:
        change = "doubles" if z.real > 0 else "halves"
        parts = [f"{change} in {duration(math.log(2) / abs(z.real), unit, convert=True)}"]
    if z.imag:
        parts.append(f"period {duration(2 * math.pi / abs(z.imag), unit, convert=True)}")
    return parts
