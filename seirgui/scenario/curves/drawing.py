"""Edits curves as the user draws. Each function returns a new curve, and knows no widget."""

import math
from dataclasses import replace

import numpy as np

from seirgui.scenario.curves import (
    SHAPES,
    Constant,
    Curve,
    Exponential,
    Floats,
    Formula,
    Points,
    Ramp,
)
from seirgui.scenario.curves.densities import Density
from seirgui.scenario.limits import MAX_RATE, MAX_TIME

# Shares of the plot's height
_INVISIBLE = 0.002  # half a pixel
_HAND_WOBBLE = 0.014  # smaller wiggles in a stroke are smoothed away
_STEP_HEIGHT = 0.08  # the smallest step of a drawn step function
# Shares of the plot's width
_FLICK_WIDTH = 0.007  # the end of a stroke, in which the hand may flick
_NEAR_ZERO = 0.03  # a stroke that ends this close to age 0 is extended to it
_JOIN_WIDTH = 0.12  # the longest join between a stroke and the old curve


def as_points(curve: Curve, oldest: float) -> Points:
    """Return the curve as points, with no visible change. `oldest` is the last age in view."""
    if isinstance(curve, Points):
        return curve
    points = _trace(curve, min(oldest, MAX_TIME))
    # A formula may overshoot a share of 1 a little, but points may not.
    if 1 < points.peak <= 1 + curve.leeway:
        return replace(points, values=tuple(min(value, 1.0) for value in points.values))
    return points


def _trace(curve: Curve, oldest: float) -> Points:
    """Return a few points that follow the curve to within a pixel."""
    if isinstance(curve, Constant) or not curve.peak or not curve.extent:
        ages = np.linspace(0, 0.8 * oldest, 5)
        return _sample_points(
            _rounded_ages(ages), curve, "linear", "hold" if curve.peak else "zero"
        )
    end = min(curve.extent, 0.85 * oldest if isinstance(curve, Exponential) else MAX_TIME)
    if isinstance(curve, Ramp):
        return _sample_points(np.array([0, 0.5, 1]) * end, curve, "linear", "hold")
    marks = curve.landmarks()
    marks = marks[(marks > 0) & (marks < end)]
    gap = 1e-7 * end
    jumps = marks[
        np.abs(curve(marks + gap) - curve(np.maximum(marks - gap, 0))) > 0.02 * curve.peak
    ]
    beside = np.concatenate([jumps - gap, jumps + gap])
    smooth_marks = np.setdiff1d(marks, jumps)
    even = _rounded_ages(np.linspace(0, end, 401)[:-1])
    grid = np.concatenate([even, smooth_marks, beside, _spike_sides(curve, even, jumps), [end]])
    grid = np.unique(grid[(grid >= 0) & (grid <= end) & ~np.isin(grid, jumps)])
    values = curve(grid)
    start = _sample_points(np.array([0, end]), curve, "linear" if len(jumps) else "smooth", "zero")
    if curve.endless:
        fall = curve.log(np.array([end, end * 1.02]))
        rate = float(fall[0] - fall[1]) / (0.02 * end)
        start = replace(start, tail="decay", tail_rate=min(max(rate, 0.0), MAX_RATE))
    knots = np.isin(grid, [0, end, grid[np.argmax(values)], *beside])
    # Where the curve is steep, the eye sees the horizontal error, so a larger vertical one is fine.
    width = np.trapezoid(values, grid) / curve.peak
    steepness = np.zeros_like(grid) if len(jumps) else np.abs(np.gradient(values, grid)) * width
    points = _refine(start, grid, values, knots, 2 * _INVISIBLE * np.hypot(curve.peak, steepness))
    if isinstance(curve, Formula) and end < curve.until and values[-1] > _INVISIBLE * curve.peak:
        level = float(curve(np.array([(end + curve.until) / 2]))[0])  # it has settled, above zero
        return with_point(points, curve.until, level)
    return points


def as_shape(curve: Curve, shape: str, oldest: float, usual_height: float) -> Curve:
    """Return a curve of another shape, with about the same height, place and width."""
    if shape == Points.shape:
        return as_points(curve, oldest)
    oldest = min(oldest, MAX_TIME)
    ages = np.linspace(0, oldest, 400)
    weights = curve(ages) if curve(ages).any() else np.ones_like(ages)
    centre = float(np.average(ages, weights=weights)) or oldest / 3
    spread = math.sqrt(np.average((ages - centre) ** 2, weights=weights))
    if isinstance(curve, Density):
        centre, spread = curve.mean, curve.sd

    def short(value: float) -> float:
        return float(f"{value:.3g}")

    level = short(curve.peak or usual_height)
    mean = short(centre)
    if shape == Formula.shape:
        peak = f"{mean / 2:.2g}"
        return Formula(f"{level:g} * a/{peak} * exp(1 - a/{peak})", float(f"{oldest:.2g}"))
    numbers = {"level": level, "rate": short(1 / mean), "slope": short(1 / mean), "mean": mean}
    numbers["sd"] = short(min(max(spread, 0.01 * mean), 0.9 * mean))
    return SHAPES[shape](**{each.key: numbers[each.key] for each in SHAPES[shape].quantities})


def with_stroke(curve: Points, stroke: "Stroke", width: float, height: float) -> Points:
    """Redraw the ages that the stroke covers, with few points for a view of this size."""
    gap = 0.004 * width
    stepped = curve.interpolation == "step"
    ages, drawn = stroke.ages, stroke.values
    if not stepped and len(ages) > 1:
        for _ in range(2):  # each end in turn
            ages, drawn = _join_to_curve(curve, ages[::-1], drawn[::-1], width, height)
    low, high = float(ages[0]), float(ages[-1])
    old = np.array(curve.ages)
    first, last = curve.ages[0], curve.ages[-1]
    # Points just beside the stroke, and beside the old curve's own jumps, pin the rest in place.
    anchors = []
    if not stepped and low - gap > first:
        anchors.append(low - gap)
    if curve.tail != "zero" or high + gap < last:
        anchors.append(high + gap)
    if low > last and not curve.endless:
        anchors += [last + 1e-3 * gap, low - gap]
    if high < first:
        anchors += [first - 1e-3 * gap, high + gap]
    kept = np.concatenate([old, anchors])
    kept = kept[(kept >= 0) & ((kept < low - gap / 2) | (kept > high + gap / 2))]
    ends = np.concatenate([kept, [low, high]])
    between_old = old[:-1, None] + np.diff(old)[:, None] * [0.25, 0.5, 0.75]
    around = np.append(np.linspace(ends.min(), ends.max(), 300), between_old)
    around = around[(around < low - gap) | (around > high + gap)]
    grid = np.unique(np.concatenate([kept, around, ages]))
    inside = (grid >= low) & (grid <= high)
    values = np.where(inside, np.interp(grid, ages, drawn), curve(grid))
    tolerance = np.where(inside, _STEP_HEIGHT if stepped else _HAND_WOBBLE, _INVISIBLE) * height
    return _refine(curve, grid, values, np.isin(grid, ends), tolerance)


def _join_to_curve(
    curve: Points, ages: Floats, values: Floats, width: float, height: float
) -> tuple[Floats, Floats]:
    """Extend the stroke from its last point, so that it meets the old curve without a spike."""
    # A hand often flicks as it presses or lets go. Drop a flick that leads away from the old curve.
    at_end = np.abs(ages - ages[-1]) < _FLICK_WIDTH * width
    inner = max(int(np.argmax(at_end)), 1)
    apart = np.abs(values - curve(ages[-1:]))
    if apart[-1] > apart[inner] + 0.1 * height:
        ages, values = ages[: inner + 1], values[: inner + 1]
    age, value = ages[-1], values[-1]
    rightwards = ages[-1] > ages[0]
    if not rightwards and 0 < age < _NEAR_ZERO * width:
        return np.append(ages, 0.0), np.append(values, value)
    first = curve.ages[0]
    last = math.inf if curve.endless else curve.ages[-1]
    if not first < age < last:  # there is no old curve here to meet
        return ages, values
    ahead = np.clip(
        age + np.linspace(0, _JOIN_WIDTH * width, 61) * (1 if rightwards else -1), first, last
    )
    gaps = (curve(ahead) - value) / height
    if abs(gaps[0]) < _HAND_WOBBLE:
        return ages, values
    # Stay level if the old curve soon reaches this height. Otherwise join it on a slope.
    crossings = np.flatnonzero(gaps * gaps[0] <= 0)
    meeting = (
        crossings[0] if len(crossings) else min(math.ceil(60 * abs(gaps[0]) / _JOIN_WIDTH), 60)
    )
    return np.append(ages, ahead[meeting]), np.append(values, curve(ahead)[meeting])


class Stroke:
    """The pointer's path as a function of age. Where it turns back, the newer pass counts."""

    def __init__(self, age: float, value: float) -> None:
        self.ages, self.values = np.array([age]), np.array([value])
        self._last = age

    def extend(self, age: float, value: float) -> None:
        """Add the pointer's next position, and drop the points that it has passed over again."""
        low, high = sorted((self._last, age))
        kept = ((self.ages <= low) | (self.ages >= high)) & (self.ages != age)
        at = np.searchsorted(self.ages[kept], age)
        self.ages = np.insert(self.ages[kept], at, age)
        self.values = np.insert(self.values[kept], at, value)
        self._last = age


def moved(curve: Points, index: int, age: float, value: float, gap: float) -> Points:
    """Return the curve with one point moved. The point stops `gap` short of its neighbours."""
    ages, values = list(curve.ages), list(curve.values)
    low = min(ages[index - 1] + gap, ages[index]) if index else 0.0
    high = max(ages[index + 1] - gap, ages[index]) if index + 1 < len(ages) else math.inf
    ages[index], values[index] = min(max(age, low), high), value
    return replace(curve, ages=tuple(ages), values=tuple(values))


def with_point(curve: Points, age: float, value: float) -> Points:
    """Return the curve with a point added, or replaced if there is one at that age."""
    by_age = dict(sorted((dict(zip(curve.ages, curve.values, strict=True)) | {age: value}).items()))
    return replace(curve, ages=tuple(by_age), values=tuple(by_age.values()))


def without_points(curve: Points, indices: list[int]) -> Points:
    """Return the curve without these points. One always stays, since a curve needs one."""
    kept = np.delete(np.arange(len(curve.ages)), indices).tolist() or [0]
    ages, values = (tuple(each[n] for n in kept) for each in (curve.ages, curve.values))
    return replace(curve, ages=ages, values=values)


def snapped(value: float, resolution: float) -> float:
    """Round a value to the digits that can be told apart at this resolution."""
    return round(value, -math.floor(math.log10(resolution)))


def _spike_sides(curve: Curve, even: Floats, jumps: Floats) -> Floats:
    """Return ages on the sides of any spike that the evenly spaced ages step over."""
    known = curve.checkpoints()
    if known is None:
        return np.zeros(0)
    missed = (
        np.abs(known.values - np.interp(known.ages, even, curve(even))) > _STEP_HEIGHT * curve.peak
    )
    missed &= (known.noise < _INVISIBLE * curve.peak) & (known.ages < even[-1])
    missed &= ~np.isin(np.searchsorted(even, known.ages), np.searchsorted(even, jumps))
    ages = known.ages[np.convolve(missed, np.ones(33), "same") > 0]  # with the spike's feet
    return ages[:: 1 + len(ages) // 2000]


def _rounded_ages(ages: Floats) -> Floats:
    """Round rising ages to four significant digits of the last one."""
    return np.unique(np.round(ages, 3 - math.floor(math.log10(ages[-1]))))


def _sample_points(ages: Floats, curve: Curve, interpolation: str, tail: str) -> Points:
    """Return the curve's values at these ages, as points."""
    return Points(tuple(ages.tolist()), tuple(curve(ages).tolist()), interpolation, tail)


def _refine(
    style: Points, grid: Floats, values: Floats, knots: np.ndarray, tolerance: Floats
) -> Points:
    """Add the worst-fitted age between each two knots, until all are within their tolerance."""
    while True:
        curve = replace(
            style, ages=tuple(grid[knots].tolist()), values=tuple(values[knots].tolist())
        )
        excess = np.where(knots, 0.0, np.abs(curve(grid) - values) / tolerance)
        wrong = np.flatnonzero(excess > 1)
        if not len(wrong):
            return curve
        if style.interpolation != "step":  # a step must begin at the first bad age
            wrong = wrong[np.argsort(-excess[wrong])]
        _, firsts = np.unique(np.cumsum(knots)[wrong], return_index=True)
        knots[wrong[firsts]] = True
