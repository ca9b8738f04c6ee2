"""From curves to the tables of polynomial pieces that the compiled loops read."""

import functools
from collections.abc import Callable

import numpy as np

from seirgui.scenario.curves import Curve, Floats
from seirgui.scenario.errors import InputError
from seirgui.solver.core import pieces


def tabulate(curve: Curve) -> Floats:
    exact = curve.polynomials()
    if exact is not None:
        breaks, coefficients, tail, rate = exact
        return pieces.from_powers(breaks, np.ascontiguousarray(coefficients), tail, rate)
    return _fitted(curve)


@functools.lru_cache(maxsize=8)  # a sweep or a slider meets the same curve again and again
def _fitted(curve: Curve) -> Floats:
    landmarks = curve.landmarks()
    try:  # relative accuracy far out, where the tail decides troughs and roots
        return approximate(curve, landmarks, 1e-11, 1e-140 * curve.peak, 3000 + len(landmarks))
    except InputError:  # a formula such as 1 − cos(a) has none near its zeros
        return approximate(curve, landmarks, 1e-11, 1e-14 * curve.peak)


def exponential(amplitude: float, rate: float) -> Floats:
    table = np.zeros((1, pieces.WIDTH))
    table[0, pieces.END : pieces.RATE + 1] = np.inf, 0.0, amplitude, rate
    return table


NOTHING = exponential(0.0, 0.0)


def area(table: Floats) -> float:
    amplitude, rate = table[-1, pieces.AMPLITUDE : pieces.RATE + 1].tolist()
    tail = 0.0 if not amplitude else amplitude / rate if rate else np.inf
    return max(float(table[0, pieces.BEYOND]), 0.0) + tail


def support_end(table: Floats) -> float:
    """The age from which the table is zero."""
    return np.inf if table[-1, pieces.AMPLITUDE] else float(table[-1, pieces.START])


def approximate(
    function: Callable[[Floats], Floats],
    breaks: Floats,
    tolerance: float,
    floor: float,
    most_pieces: int = 100_000,
) -> Floats:
    """Fit `function` between `breaks`, splitting each piece until it is relatively accurate.

    An error below `floor` is always accepted. The table is zero after the last break.
    """
    starts, ends = breaks[:-1], breaks[1:]
    accepted: list[Floats] = []
    first_piece = ends[0]
    while len(starts):
        if sum(map(len, accepted)) + len(starts) > most_pieces:
            raise InputError("the curve changes too quickly to follow; simplify it")
        widths = ends - starts
        ages = starts[:, None] + widths[:, None] * pieces.FIT_NODES
        samples = function(ages.ravel()).reshape(ages.shape)
        series = samples @ pieces.TO_CHEBYSHEV.T
        error = np.abs(series[:, -1]) + 0.1 * np.abs(series[:, -2])
        # Ages are rounded, so steep values are noisy; this also ends the splitting at a jump.
        noise = 1e-15 * np.ptp(samples, axis=1) * ends / widths
        good = error <= tolerance * samples.max(axis=1) + noise + floor
        good |= ends < 1e-10 * first_piece  # a power of a near 0 is never relatively accurate
        rows = np.zeros((np.count_nonzero(good), pieces.WIDTH))
        rows[:, pieces.START], rows[:, pieces.END] = starts[good], ends[good]
        rows[:, pieces.FIRST : -1] = series[good] @ pieces.TO_POWERS.T
        accepted.append(rows)
        starts, ends = starts[~good], ends[~good]
        middles = (starts + ends) / 2
        starts, ends = np.concatenate([starts, middles]), np.concatenate([middles, ends])
    table = np.vstack([*accepted, NOTHING])
    table[-1, pieces.START] = breaks[-1]
    table = table[np.argsort(table[:, pieces.START])]
    # The integral of uᵏ over [−1, 1] is 2/(k + 1) for even k.
    means = table[:-1, pieces.FIRST :: 2] @ (1 / np.arange(1, pieces.TERMS + 1, 2))
    table[:-1, pieces.BEYOND] = np.cumsum((means * np.diff(table[:, pieces.START]))[::-1])[::-1]
    return table
