"""What a pointer does to a curve: each function gives a new curve of points."""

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

_INVISIBLE = 0.002  # of the height: half a pixel
_SHAKY = 0.014  # of the height: a hand's own wobble
_STAIR = 0.08
_HOOK, _NEAR_ZERO, _JOIN = 0.007, 0.03, 0.12  # of the width


def as_points(curve: Curve, oldest: float) -> Points:
    """The curve as points, with no visible change. `oldest` is the last age in view."""
    if isinstance(curve, Points):
        return curve
    points = _traced(curve, oldest)
    # The leeway that a formula has above a share of 1 does not pass to its points.
    if 1 < points.peak <= 1 + curve.leeway:
        return replace(points, values=tuple(min(value, 1.0) for value in points.values))
    return points


def _traced(curve: Curve, oldest: float) -> Points:
    if isinstance(curve, Constant) or not curve.peak or not curve.extent:
        ages = np.linspace(0, 0.8 * oldest, 5)
        return _through(_tidy(ages), curve, "linear", "hold" if curve.peak else "zero")
    if isinstance(curve, Ramp):
        return _through(np.array([0, 0.5, 1]) * curve.extent, curve, "linear", "hold")
    end = min(curve.extent, 0.85 * oldest) if isinstance(curve, Exponential) else curve.extent
    marks = curve.landmarks()
    marks = marks[(marks > 0) & (marks < end)]
    gap = 1e-7 * end
    jumps = marks[
        np.abs(curve(marks + gap) - curve(np.maximum(marks - gap, 0))) > 0.02 * curve.peak
    ]
    beside = np.concatenate([jumps - gap, jumps + gap])
    smooth_marks = np.setdiff1d(marks, jumps)
    even = _tidy(np.linspace(0, end, 401)[:-1])
    grid = np.concatenate([even, smooth_marks, beside, _flanks(curve, even, jumps), [end]])
    grid = np.unique(grid[(grid >= 0) & (grid <= end) & ~np.isin(grid, jumps)])
    values = curve(grid)
    start = _through(np.array([0, end]), curve, "linear" if len(jumps) else "smooth", "zero")
    if curve.endless:
        fall = curve.log(np.array([end, end * 1.02]))
        start = replace(start, tail="decay", tail_rate=float(fall[0] - fall[1]) / (0.02 * end))
    knots = np.isin(grid, [0, end, grid[np.argmax(values)], *beside])
    # On a steep flank the eye sees the sideways miss, which is far less than the upright one.
    width = np.trapezoid(values, grid) / curve.peak
    steepness = np.abs(np.gradient(values, grid)) * width * (not len(jumps))
    points = _refined(start, grid, values, knots, 2 * _INVISIBLE * np.hypot(curve.peak, steepness))
    if isinstance(curve, Formula) and end < curve.until and values[-1] > _INVISIBLE * curve.peak:
        level = float(curve(np.array([(end + curve.until) / 2]))[0])  # it has settled, above zero
        return with_point(points, curve.until, level)
    return points


def as_shape(curve: Curve, shape: str, oldest: float, usual_height: float) -> Curve:
    """A curve of another shape, with about the same height, place and width."""
    if shape == Points.shape:
        return as_points(curve, oldest)
    ages = np.linspace(0, oldest, 400)
    weights = curve(ages) if curve(ages).any() else np.ones_like(ages)
    centre = float(np.average(ages, weights=weights)) or oldest / 3
    spread = math.sqrt(np.average((ages - centre) ** 2, weights=weights))
    if isinstance(curve, Density):
        centre, spread = curve.mean, curve.sd

    def short(value: float) -> float:
        return float(f"{value:.3g}")

    level, mean = short(curve.peak or usual_height), short(centre)
    if shape == Formula.shape:
        peak = f"{mean / 2:.2g}"
        return Formula(f"{level:g} * a/{peak} * exp(1 - a/{peak})", float(f"{oldest:.2g}"))
    numbers = {"level": level, "rate": short(1 / mean), "slope": short(1 / mean), "mean": mean}
    numbers["sd"] = short(min(max(spread, 0.01 * mean), 0.9 * mean))
    return SHAPES[shape](**{each.key: numbers[each.key] for each in SHAPES[shape].quantities})


def with_stroke(curve: Points, stroke: "Stroke", width: float, height: float) -> Points:
    """Redraw the ages that the stroke covers, with few points for a view of this size."""
    gap, stepped = 0.004 * width, curve.interpolation == "step"
    ages, drawn = stroke.ages, stroke.values
    if not stepped and len(ages) > 1:
        for _ in range(2):  # each end in turn
            ages, drawn = _joined(curve, ages[::-1], drawn[::-1], width, height)
    low, high = float(ages[0]), float(ages[-1])
    old = np.array(curve.ages)
    first, last = curve.ages[0], curve.ages[-1]
    # Points just beside the stroke, and beside the old curve's own jumps, pin the rest in place.
    anchors = [low - gap] * (not stepped and low - gap > first)
    anchors += [high + gap] * (curve.tail != "zero" or high + gap < last)
    anchors += [last + 1e-3 * gap, low - gap] * (low > last and not curve.endless)
    anchors += [first - 1e-3 * gap, high + gap] * (high < first)
    kept = np.concatenate([old, anchors])
    kept = kept[(kept >= 0) & ((kept < low - gap / 2) | (kept > high + gap / 2))]
    ends = np.concatenate([kept, [low, high]])
    between_old = old[:-1, None] + np.diff(old)[:, None] * [0.25, 0.5, 0.75]
    around = np.append(np.linspace(ends.min(), ends.max(), 300), between_old)
    around = around[(around < low - gap) | (around > high + gap)]
    grid = np.unique(np.concatenate([kept, around, ages]))
    inside = (grid >= low) & (grid <= high)
    values = np.where(inside, np.interp(grid, ages, drawn), curve(grid))
    tolerance = np.where(inside, _STAIR if stepped else _SHAKY, _INVISIBLE) * height
    return _refined(curve, grid, values, np.isin(grid, ends), tolerance)


def _joined(
    curve: Points, ages: Floats, values: Floats, width: float, height: float
) -> tuple[Floats, Floats]:
    """The stroke, carried on from its last point to meet the old curve without a spike."""
    # A hand flicks as it presses or lets go. A flick towards the old curve is meant.
    hook = np.abs(ages - ages[-1]) < _HOOK * width
    inner = max(int(np.argmax(hook)), 1)
    apart = np.abs(values - curve(ages[-1:]))
    if apart[-1] > apart[inner] + 0.1 * height:
        ages, values = ages[: inner + 1], values[: inner + 1]
    age, value, onwards = ages[-1], values[-1], ages[-1] > ages[0]
    if not onwards and 0 < age < _NEAR_ZERO * width:
        return np.append(ages, 0.0), np.append(values, value)
    first, last = curve.ages[0], math.inf if curve.endless else curve.ages[-1]
    if not first < age < last:  # there is no old curve here to meet
        return ages, values
    ahead = np.clip(age + np.linspace(0, _JOIN * width, 61) * (1 if onwards else -1), first, last)
    gaps = (curve(ahead) - value) / height
    if abs(gaps[0]) < _SHAKY:
        return ages, values
    # Level, if the old curve soon comes to this height; or else on a slope as long as it is high.
    crossings = np.flatnonzero(gaps * gaps[0] <= 0)
    meeting = crossings[0] if len(crossings) else min(math.ceil(60 * abs(gaps[0]) / _JOIN), 60)
    return np.append(ages, ahead[meeting]), np.append(values, curve(ahead)[meeting])


class Stroke:
    """A pointer's path as a function of age: where it turns back, the newer pass counts."""

    def __init__(self, age: float, value: float) -> None:
        self.ages, self.values = np.array([age]), np.array([value])
        self._last = age

    def extend(self, age: float, value: float) -> None:
        low, high = sorted((self._last, age))
        kept = ((self.ages <= low) | (self.ages >= high)) & (self.ages != age)
        at = np.searchsorted(self.ages[kept], age)
        self.ages = np.insert(self.ages[kept], at, age)
        self.values = np.insert(self.values[kept], at, value)
        self._last = age


def moved(curve: Points, index: int, age: float, value: float, gap: float) -> Points:
    """A point stops `gap` short of its neighbours."""
    ages, values = list(curve.ages), list(curve.values)
    low = min(ages[index - 1] + gap, ages[index]) if index else 0.0
    high = max(ages[index + 1] - gap, ages[index]) if index + 1 < len(ages) else math.inf
    ages[index], values[index] = min(max(age, low), high), value
    return replace(curve, ages=tuple(ages), values=tuple(values))


def with_point(curve: Points, age: float, value: float) -> Points:
    by_age = dict(sorted((dict(zip(curve.ages, curve.values, strict=True)) | {age: value}).items()))
    return replace(curve, ages=tuple(by_age), values=tuple(by_age.values()))


def without_points(curve: Points, indices: list[int]) -> Points:
    """The last point stays, since a curve needs one."""
    kept = np.delete(np.arange(len(curve.ages)), indices).tolist() or [0]
    ages, values = (tuple(each[n] for n in kept) for each in (curve.ages, curve.values))
    return replace(curve, ages=ages, values=values)


def snapped(value: float, resolution: float) -> float:
    """Rounded to the digits that a pixel can tell."""
    return round(value, -math.floor(math.log10(resolution)))


def _flanks(curve: Curve, even: Floats, jumps: Floats) -> Floats:
    """Ages on the sides of any spike that the even ages step over."""
    known = curve.checkpoints()
    if known is None:
        return np.zeros(0)
    missed = np.abs(known.values - np.interp(known.ages, even, curve(even))) > _STAIR * curve.peak
    missed &= (known.noise < _INVISIBLE * curve.peak) & (known.ages < even[-1])
    missed &= ~np.isin(np.searchsorted(even, known.ages), np.searchsorted(even, jumps))
    ages = known.ages[np.convolve(missed, np.ones(33), "same") > 0]  # with the spike's feet
    return ages[:: 1 + len(ages) // 2000]


def _tidy(ages: Floats) -> Floats:
    return np.unique(np.round(ages, 3 - math.floor(math.log10(ages[-1]))))


def _through(ages: Floats, curve: Curve, interpolation: str, tail: str) -> Points:
    return Points(tuple(ages.tolist()), tuple(curve(ages).tolist()), interpolation, tail)


def _refined(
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
        if style.interpolation != "step":  # a stair begins where the last one first fails
            wrong = wrong[np.argsort(-excess[wrong])]
        _, firsts = np.unique(np.cumsum(knots)[wrong], return_index=True)
        knots[wrong[firsts]] = True
