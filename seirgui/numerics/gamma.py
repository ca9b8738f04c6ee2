"""The density of a gamma distribution, as a table of pieces (see `pieces`).

A drag makes a new table for every frame, so this is compiled, unlike `tabulate.approximate`.
"""

import math

import numpy as np

from seirgui.numerics import pieces
from seirgui.numerics.arrays import resized
from seirgui.numerics.jit import Floats, compiled, inner
from seirgui.numerics.pieces import END, FIT_NODES, FIT_TERMS, START

_NEGLIGIBLE = 1e-30  # the density is followed down to this share of its value at the mean
_SHORTEST_PIECE = 1e-12  # as a share of the mean: a power of the age never fits right down to 0
_WIDEN = 1.25  # each piece first tries to be this many times as wide as the one before
_NARROW = 0.85  # and shrinks by this factor until it fits
_USUAL_ROWS = 128


@inner
def _relative_density(order: float, mean: float, age: float) -> float:
    """Return the density as a multiple of its value at the mean."""
    excess = (age - mean) / mean
    log_ratio = math.log1p(excess) if excess > -0.5 else math.log(age / mean)
    return math.exp((order - 1) * log_ratio - order * excess)


@inner
def _fit_piece(order: float, mean: float, row: Floats, samples: Floats, series: Floats) -> bool:
    """Fit the piece whose START and END are in `row`, and tell whether it is accurate.

    `samples` (12,) and `series` (12,) are overwritten.
    """
    width = row[END] - row[START]
    for j in range(FIT_TERMS):
        samples[j] = _relative_density(order, mean, row[START] + width * FIT_NODES[j])
    # Ages are rounded, so the values of a very narrow distribution are noisy.
    noise = 1e-15 * abs(samples[FIT_TERMS - 1] - samples[0]) * row[END] / width
    return pieces.fit(samples, series, noise + _NEGLIGIBLE, row)


@compiled
def density_table(order: float, mean: float, area: float) -> Floats:
    """Return the table of the gamma density with this order (above 1) and mean, times `area`."""
    table = np.zeros((_USUAL_ROWS, pieces.WIDTH))
    samples = np.empty(FIT_TERMS)
    series = np.empty(FIT_TERMS)
    sd = mean / math.sqrt(order)
    count = 0
    age = 0.0
    width = mean
    while age < mean or _relative_density(order, mean, age) > _NEGLIGIBLE:
        if count + 2 > len(table):
            table = resized(table, 2 * count)
        if age < mean:  # the samples of a longer piece could step over the peak
            width = min(width, max((mean - age) / 2, sd))
        row = table[count]
        row[START], row[END] = age, age + width
        while not _fit_piece(order, mean, row, samples, series) and width > _SHORTEST_PIECE * mean:
            width *= _NARROW if age > 0 else 0.5
            row[END] = age + width
        age = row[END]
        width = max(_WIDEN * width, min(age, sd) / 2)
        count += 1
    table = resized(table, count + 1)
    table[count, START] = age
    pieces.sum_areas(table)
    scale = area / table[0, pieces.AREA_ONWARD]
    for piece in range(count):
        for column in range(pieces.AREA_ONWARD, pieces.WIDTH):
            table[piece, column] *= scale
    return table
