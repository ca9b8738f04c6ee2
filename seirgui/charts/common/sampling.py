"""Choosing the times at which a run is drawn."""

from collections.abc import Sequence

import numpy as np

from seirgui.charts.common.chart import Range
from seirgui.scenario.curves import Floats
from seirgui.solver.solution import Solution

_POINTS = 420
_BUCKETS = 1500


def times_in(solution: Solution, span: Range, in_motion: bool = False) -> Floats:
    """Choose times within a span, by dividing the solver's steps, which crowd where it matters.

    A curve that is in motion needs fewer of them to look smooth.
    """
    steps = solution.step_times
    low, high = np.clip(span, 0.0, steps[-1])
    breaks = np.union1d(steps[(steps > low) & (steps < high)], np.linspace(low, high, 50))
    least_parts = 2 if in_motion else 4
    points = _POINTS // 2 if in_motion else _POINTS
    parts = max(points // len(breaks), least_parts if len(breaks) < 20_000 else 1)
    return np.interp(
        np.arange(parts * (len(breaks) - 1) + 1) / parts, np.arange(len(breaks)), breaks
    )


def sampled(
    solution: Solution, names: Sequence[str], span: Range
) -> dict[str, tuple[Floats, Floats]]:
    """Return the points at which to draw each of these columns."""
    times = times_in(solution, span)
    return {name: thinned(times, y) for name, y in solution.columns(names, times).items()}


def thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Reduce a curve to a few thousand points, keeping the extremes of every narrow column."""
    if len(x) <= 2 * _BUCKETS:
        return x, y
    bucket = ((x - x[0]) / (x[-1] - x[0]) * _BUCKETS).astype(int)
    order = np.lexsort((y, bucket))
    firsts = np.flatnonzero(np.diff(bucket, prepend=-1))
    kept = np.unique(np.concatenate([order[firsts], order[firsts - 1], [0, len(x) - 1]]))
    return x[kept], y[kept]
