"""Making tables of polynomial pieces (see `pieces`) from curves, and simple work on tables."""

import functools
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import chebyshev

from seirgui.errors import InputError
from seirgui.numerics import pieces
from seirgui.numerics.jit import Floats

_ESTIMATE_SLACK = 30  # the factor by which a good fit's true error may pass its estimate


class _Samples(NamedTuple):
    """Values that a fit must match, each to within its own round-off."""

    ages: Floats
    values: Floats
    noise: Floats


class Tabulable(Protocol):
    """What `tabulate` needs of a curve. The curve must be immutable and hashable."""

    def __call__(self, ages: Floats) -> Floats:
        """Return the values at these ages."""

    def __hash__(self) -> int: ...

    @property
    def peak(self) -> float:
        """The largest value."""

    def polynomials(self) -> tuple[Floats, Floats, float, float] | None:
        """Return the arguments of `pieces.from_powers`, if the curve has that exact form."""

    def landmarks(self) -> Floats:
        """Return rising ages from 0, between which the curve is smooth."""

    def checkpoints(self) -> tuple[Floats, Floats, Floats] | None:
        """Return ages, values and round-off that show any features between the landmarks."""


@functools.lru_cache(maxsize=16)  # a sweep, a fit or a slider meets the same curve again and again
def tabulate(curve: Tabulable) -> Floats:
    """Return the table of a curve: exact if the curve is piecewise polynomial, or else fitted.

    Callers share the table, so they must not change it.
    """
    exact = curve.polynomials()
    if exact is not None:
        breaks, coefficients, tail, rate = exact
        return pieces.from_powers(breaks, np.ascontiguousarray(coefficients), tail, rate)
    return _fitted(curve)


def _fitted(curve: Tabulable) -> Floats:
    """Fit a curve to a relative accuracy of 1e-11, as far into its tail as that is possible."""
    landmarks = curve.landmarks()
    known = curve.checkpoints()
    try:  # relative accuracy far out, where the tail decides troughs and roots
        return approximate(
            curve, landmarks, 1e-11, 1e-140 * curve.peak, 3000 + len(landmarks), known
        )
    except InputError:  # a formula such as 1 − cos(a) has none near its zeros
        return approximate(curve, landmarks, 1e-11, 1e-14 * curve.peak, checkpoints=known)


def exponential(amplitude: float, rate: float) -> Floats:
    """Return the table of amplitude·e^(−rate·a)."""
    table = np.zeros((1, pieces.WIDTH))
    table[0, pieces.END : pieces.RATE + 1] = np.inf, 0.0, amplitude, rate
    return table


NOTHING = exponential(0.0, 0.0)


def area(table: Floats) -> float:
    """Return the integral of a non-negative table over all ages. It may be infinite."""
    amplitude, rate = table[-1, pieces.AMPLITUDE : pieces.RATE + 1].tolist()
    tail = 0.0
    if amplitude:
        tail = amplitude / rate if rate else np.inf
    return max(float(table[0, pieces.AREA_ONWARD]), 0.0) + tail


def support_end(table: Floats) -> float:
    """Return the age from which the table is zero."""
    return np.inf if table[-1, pieces.AMPLITUDE] else float(table[-1, pieces.START])


def approximate(
    function: Callable[[Floats], Floats],
    breaks: Floats,
    tolerance: float,
    floor: float,
    max_pieces: int = 100_000,
    checkpoints: tuple[Floats, Floats, Floats] | None = None,
) -> Floats:
    """Fit `function` between `breaks`, splitting each piece until it is relatively accurate.

    An error below `floor` is always accepted. The table is zero after the last break. A piece must
    also match the `checkpoints` (ages, values and round-off) that lie in it, which show any feature
    that its own samples stepped over.
    """
    starts = breaks[:-1]
    ends = breaks[1:]
    accepted: list[Floats] = []
    first_piece = ends[0]
    known = unmatched = None if checkpoints is None else _Samples(*checkpoints)
    while len(starts):
        if sum(map(len, accepted)) + len(starts) > max_pieces:
            raise InputError("the curve changes too quickly to follow; simplify it")
        widths = ends - starts
        ages = starts[:, None] + widths[:, None] * pieces.FIT_NODES
        samples = function(ages.ravel()).reshape(ages.shape)
        series = samples @ pieces.TO_CHEBYSHEV.T
        error = np.abs(series[:, -1]) + 0.1 * np.abs(series[:, -2])
        # Ages are rounded, so steep values are noisy; this also ends the splitting at a jump.
        noise = 1e-15 * np.ptp(samples, axis=1) * ends / widths
        if known is not None:  # terms that cancel are noisy too
            noise += np.interp(ages, known.ages, known.noise).min(axis=1)
        allowed = tolerance * samples.max(axis=1) + noise + floor
        # A power of a near 0 is never relatively accurate.
        allowed = np.where(ends < 1e-10 * first_piece, samples.max(axis=1) + floor, allowed)
        good = error <= allowed
        if unmatched is not None:
            unmatched, piece = _within(unmatched, starts, ends)
            u = 2 * (unmatched.ages - starts[piece]) / widths[piece] - 1
            miss = np.abs(chebyshev.chebval(u, series[piece].T, False) - unmatched.values)
            good[piece[miss > _ESTIMATE_SLACK * allowed[piece] + unmatched.noise]] = False
        rows = np.zeros((np.count_nonzero(good), pieces.WIDTH))
        rows[:, pieces.START] = starts[good]
        rows[:, pieces.END] = ends[good]
        rows[:, pieces.FIRST : -1] = series[good] @ pieces.TO_POWERS.T
        accepted.append(rows)
        starts = starts[~good]
        ends = ends[~good]
        middles = (starts + ends) / 2
        starts = np.column_stack([starts, middles]).ravel()
        ends = np.column_stack([middles, ends]).ravel()
    table = np.vstack([*accepted, NOTHING])
    table[-1, pieces.START] = breaks[-1]
    table = table[np.argsort(table[:, pieces.START])]
    return with_areas(table)


def with_areas(table: Floats) -> Floats:
    """Fill in the table's column AREA_ONWARD, and return the table."""
    # The integral of uᵏ over [−1, 1] is 2/(k + 1) for even k.
    means = table[:-1, pieces.FIRST :: 2] @ (1 / np.arange(1, pieces.TERMS + 1, 2))
    table[:-1, pieces.AREA_ONWARD] = np.cumsum((means * np.diff(table[:, pieces.START]))[::-1])[
        ::-1
    ]
    return table


def scaled_from(table: Floats, age: float, factor: float) -> Floats:
    """Return the table multiplied by `factor` at every age from `age` on."""
    if age >= support_end(table):
        return table
    row = int(np.searchsorted(table[:, pieces.START], age, "right")) - 1
    parts = table[row : row + 1].copy()
    start = table[row, pieces.START]
    if start < age and row < len(table) - 1:
        parts = np.vstack([_part(table, start, age), _part(table, age, table[row, pieces.END])])
    elif start < age:  # the tail's beginning becomes pieces
        parts[0, pieces.START] = age
        parts[0, pieces.AMPLITUDE] = pieces.values(table, np.array([age]))[0]
        young = pieces.weigh(table, NOTHING, 0.0, 1.0, age)
        young[-1, pieces.END] = age  # a piece of zeros covers any part that has underflowed
        young[-1, pieces.FIRST :] = 0.0
        kept = (young[:, pieces.START] >= start) & (young[:, pieces.START] < age)
        parts = np.vstack([young[kept], parts])
    result = np.vstack([table[:row], parts, table[row + 1 :]])
    result[np.searchsorted(result[:, pieces.START], age) : -1, pieces.FIRST :] *= factor
    result[-1, pieces.AMPLITUDE] *= factor
    return with_areas(result)


def _part(table: Floats, start: float, end: float) -> Floats:
    """Return a table's row for the part of one piece between two ages."""
    row = np.zeros(pieces.WIDTH)
    samples = pieces.values(table, start + (end - start) * pieces.FIT_NODES)
    row[pieces.START] = start
    row[pieces.END] = end
    row[pieces.FIRST : -1] = pieces.TO_POWERS @ (pieces.TO_CHEBYSHEV @ samples)
    return row


def _within(points: _Samples, starts: Floats, ends: Floats) -> tuple[_Samples, np.ndarray]:
    """Return the points that lie inside the rising pieces, and the index of each one's piece.

    Points at the very ends are left out, because the curve may jump there.
    """
    piece = np.maximum(np.searchsorted(starts, points.ages) - 1, 0)
    margin = 8 * np.spacing(points.ages)
    inside = (points.ages > starts[piece] + margin) & (points.ages < ends[piece] - margin)
    return _Samples(*(each[inside] for each in points)), piece[inside]
