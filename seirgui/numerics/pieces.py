"""Tables: a function of age stored as polynomial pieces, followed by an exponential tail.

A table has the shape (pieces + 1, WIDTH). The row of a piece holds its START and END, the area of
all the pieces from it on (AREA_ONWARD), and from the column FIRST on its coefficients in u, which
runs from −1 to 1 across the piece. The last row is the tail, AMPLITUDE·exp(−RATE·(a − START)).
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from seirgui.numerics.arrays import resized, row_at
from seirgui.numerics.jit import Floats, compiled, inner

START, END, AREA_ONWARD, FIRST = range(4)
AMPLITUDE = FIRST
RATE = FIRST + 1
FIT_TERMS = 12  # the number of coefficients in a fitted piece
TERMS = FIT_TERMS + 1  # one more, so that a piece's integral also fits in a row
WIDTH = FIRST + TERMS

# Values at FIT_NODES (on [0, 1]) give Chebyshev coefficients, and those give powers of u.
FIT_NODES = (chebyshev.chebpts1(FIT_TERMS) + 1) / 2
TO_CHEBYSHEV = np.ascontiguousarray(
    np.linalg.inv(chebyshev.chebvander(2 * FIT_NODES - 1, FIT_TERMS - 1))
)
TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, FIT_TERMS - 1 - n)) for n in range(FIT_TERMS)]
).T.copy()

_MAX_EXPONENT = 345.0  # `weigh` ends a table where its exponential factor is e^(−345), or 1e-150


@inner
def value_in(table: Floats, row: int, offset: float) -> float:
    """Return the value at `offset` past a row's start.

    An offset keeps its digits within a narrow spike, where an age would lose them.
    """
    if row == len(table) - 1:
        return float(table[row, AMPLITUDE] * math.exp(-table[row, RATE] * offset))
    u = 2 * offset / (table[row, END] - table[row, START]) - 1
    total = 0.0
    for k in range(TERMS - 1, -1, -1):
        total = total * u + table[row, FIRST + k]
    return total


@inner
def value(table: Floats, age: float) -> float:
    """Return the table's value at an age. At a jump, this is the value after it."""
    row = row_at(table, len(table) - 1, age)
    return value_in(table, row, age - table[row, START])


@inner
def area_in(table: Floats, row: int, offset: float) -> float:
    """Return the area from a row's start to `offset` past it."""
    if row == len(table) - 1:
        rate = table[row, RATE]
        span = offset if rate * offset < 1e-17 else -math.expm1(-rate * offset) / rate
        return float(table[row, AMPLITUDE] * span)
    half = (table[row, END] - table[row, START]) / 2
    u = offset / half - 1
    upper = lower = 0.0
    for k in range(TERMS - 1, -1, -1):
        term = table[row, FIRST + k] * (1 / (k + 1))
        upper = upper * u + term
        lower = term - lower
    return float(half * (upper * u + lower))


@inner
def magnitude(table: Floats, row: int) -> float:
    """Return an upper bound on the absolute values in a row."""
    total = 0.0
    for k in range(1 if row == len(table) - 1 else TERMS):
        total += abs(table[row, FIRST + k])
    return total


@inner
def sum_areas(table: Floats) -> None:
    """Fill in the column AREA_ONWARD, and the tail's END."""
    last = len(table) - 1
    table[last, END] = math.inf
    table[last, AREA_ONWARD] = 0.0
    for row in range(last - 1, -1, -1):
        width = table[row, END] - table[row, START]
        table[row, AREA_ONWARD] = table[row + 1, AREA_ONWARD] + area_in(table, row, width)


@compiled
def from_powers(breaks: Floats, coefficients: Floats, tail: float, rate: float) -> Floats:
    """Make a table from polynomials in a − breaks[i], and a tail's amplitude and rate.

    `breaks` has the shape (n + 1,), and `coefficients` (n, degree + 1), with the constant first.
    """
    count = len(breaks) - 1
    table = np.zeros((count + 1, WIDTH))
    for row in range(count):
        table[row, START] = breaks[row]
        table[row, END] = breaks[row + 1]
        half = (breaks[row + 1] - breaks[row]) / 2
        degree = coefficients.shape[1] - 1
        for n in range(degree, -1, -1):  # Horner's rule, with a − start = half·(1 + u)
            for k in range(FIRST + degree, FIRST, -1):
                table[row, k] = half * (table[row, k] + table[row, k - 1])
            table[row, FIRST] = half * table[row, FIRST] + coefficients[row, n]
    table[count, START] = breaks[count]
    table[count, AMPLITUDE] = tail
    table[count, RATE] = rate
    sum_areas(table)
    return table


@compiled
def values(table: Floats, ages: Floats) -> Floats:
    """Evaluate a non-negative table at `ages` (n,). The result has the shape (n,)."""
    result = np.empty(len(ages))
    for i in range(len(ages)):
        result[i] = max(value(table, ages[i]), 0.0)
    return result


@inner
def fit(samples: Floats, series: Floats, noise: float, row: Floats) -> bool:
    """Write the polynomial through `samples` (12,) into a table's `row`, and tell if it is good.

    A good fit is accurate to about 1e-12, or to `noise`. `series` (12,) is overwritten.
    """
    largest = 0.0
    for n in range(FIT_TERMS):
        largest = max(largest, abs(samples[n]))
        total = 0.0
        for j in range(FIT_TERMS):
            total += TO_CHEBYSHEV[n, j] * samples[j]
        series[n] = total
    for k in range(FIT_TERMS):
        total = 0.0
        for n in range(k, FIT_TERMS, 2):
            total += TO_POWERS[k, n] * series[n]
        row[FIRST + k] = total
    return bool(
        abs(series[FIT_TERMS - 1]) + 0.03 * abs(series[FIT_TERMS - 2]) <= 3e-11 * largest + noise
    )


@inner
def _tail_rate(table: Floats, row: int, offset: float, negligible: float) -> float:
    """Return the rate of a tail that is not yet `negligible` e-folds old, and otherwise 0.

    The nodes of a long piece could step right over a fast tail, so this limits the piece's length.
    """
    in_tail = row == len(table) - 1 and table[row, RATE] * offset < negligible
    return float(table[row, RATE]) if in_tail else 0.0


@compiled
def weigh(shape: Floats, hazard: Floats, rate: float, scale: float, max_age: float) -> Floats:
    """Return the table of scale·shape(a)·exp(−rate·a − ∫₀ᵃ hazard), cut off at `max_age`.

    `shape` and `hazard` are tables. Each new piece is fitted to relative accuracy. With an infinite
    `max_age` the hazard must be zero, and the tail is carried over exactly.
    """
    table = np.zeros((len(shape) + len(hazard) + 16, WIDTH))
    samples = np.empty(FIT_TERMS)
    series = np.empty(FIT_TERMS)
    tail_row = len(shape) - 1
    end = max_age if math.isfinite(max_age) else shape[tail_row, START]
    count = kept = 0  # the pieces so far, and those up to the last that is not zero
    age = passed = exponent = 0.0  # `passed` is the hazard's area over its earlier rows
    s = h = 0  # the current rows of the shape and of the hazard
    length = math.inf
    while age < end and exponent < _MAX_EXPONENT:
        if count + 2 > len(table):
            table = resized(table, 2 * count)
        while shape[s, END] <= age:
            s += 1
        while hazard[h, END] <= age:
            passed += area_in(hazard, h, hazard[h, END] - hazard[h, START])
            h += 1
        into_shape = age - shape[s, START]
        into_hazard = age - hazard[h, START]
        size = magnitude(shape, s)
        if s == tail_row and shape[s, RATE] * into_shape >= _MAX_EXPONENT:
            size = 0.0
        steepness = rate + _tail_rate(shape, s, into_shape, _MAX_EXPONENT)
        steepness += _tail_rate(hazard, h, into_hazard, 80.0)
        stop = min(shape[s, END], hazard[h, END], end)
        length = min(2 * length, 1.5 / steepness) if size * scale > 0 else math.inf
        while True:  # halve the piece until its fit is good
            parts = np.ceil((stop - age) / length)
            following = stop if parts <= 1 else max(age + (stop - age) / parts, age * (1 + 1e-15))
            width = following - age
            reached = rate * following + passed + area_in(hazard, h, into_hazard + width)
            if size * scale == 0:
                break
            for j in range(FIT_TERMS):
                offset = FIT_NODES[j] * width
                lost = rate * (age + offset) + passed + area_in(hazard, h, into_hazard + offset)
                samples[j] = scale * value_in(shape, s, into_shape + offset) * math.exp(-lost)
            # Round-off in the shape's own piece, and in the hazard's area, cannot be fitted.
            noise = 0.0 if s == tail_row else 1e-14 * size * scale * math.exp(-exponent)
            if h < len(hazard) - 1:
                own_area = magnitude(hazard, h) * (hazard[h, END] - hazard[h, START])
                noise += 1e-15 * own_area * abs(samples[FIT_TERMS // 2])
            # Should some other noise remain, the growing slack still ends the splitting.
            slack = 1e-12 * (count / (len(shape) + len(hazard) + 1000.0)) ** 8 * abs(samples[0])
            good = fit(samples, series, noise + slack + 1e-290, table[count])
            if (good and reached - exponent < 2.5) or width <= 4e-15 * age:
                kept = count + 1
                break
            length = width / 2
        table[count, START] = age
        table[count, END] = following
        if parts <= 1:
            length = math.inf
        count += 1
        age = following
        exponent = reached
    amplitude = 0.0
    if not math.isfinite(max_age) and exponent < _MAX_EXPONENT:
        amplitude = scale * shape[tail_row, AMPLITUDE] * math.exp(-exponent)
    if amplitude == 0:
        count = kept  # drop the zero pieces at the end
    table = resized(table, count + 1)
    table[count, START] = table[count - 1, END] if count else 0.0
    table[count, AMPLITUDE] = amplitude
    table[count, RATE] = rate + shape[tail_row, RATE]
    sum_areas(table)
    return table


@compiled
def remaining(table: Floats) -> Floats:
    """Return the table of the area that remains after each age. Any tail must decay."""
    last = len(table) - 1
    result = resized(table, last + 1)
    tail_area = table[last, AMPLITUDE] / table[last, RATE] if table[last, AMPLITUDE] else 0.0
    result[last, AMPLITUDE] = tail_area
    for row in range(last):
        half = (table[row, END] - table[row, START]) / 2
        constant = table[row + 1, AREA_ONWARD] + tail_area
        for k in range(1, TERMS):
            term = half * table[row, FIRST + k - 1] / k
            result[row, FIRST + k] = -term
            constant += term
        result[row, FIRST] = constant
    sum_areas(result)
    return result
