"""The infectious cases of one stochastic run, sorted into bands of age.

`slots` has the shape (room, 2), with one row for each case, the oldest first. A row holds the ONSET
of infectiousness, and the case's own FACTOR ν, which is GONE once it has left. `count` rows are in
use. A band of ages is therefore a stretch of rows, and only its oldest case can be the next to move
on.

`bands` has the shape (bands, WIDTH), the youngest band first. Its columns are:

    END              the age at which a case moves on; from the last band, it leaves I
    UPPER, LOWER     bounds on b(a)
    HAZARD           a bound on δ(a)
    ISOLATED         the share of transmission that is left while cases are isolated
    FIRST            the row of its oldest case; this and the next two change during a run
    ALIVE            the number of its cases
    WEIGHT           the sum of their factors
"""

import math

import numpy as np

from seirgui.numerics.jit import Floats, inlined, inner
from seirgui.solver.stochastic.random_numbers import uniform

ONSET, FACTOR = 0, 1
GONE = -1.0
END, UPPER, LOWER, HAZARD, ISOLATED, FIRST, ALIVE, WEIGHT, WIDTH = range(9)


@inner
def end_row(bands: Floats, band: int, count: int) -> int:
    """Return the row after the band's youngest case."""
    return int(bands[band - 1, FIRST]) if band else count


@inner
def enter(bands: Floats, band: int, factor: float) -> None:
    """Add a case with this factor to a band's totals."""
    bands[band, ALIVE] += 1
    bands[band, WEIGHT] += factor


@inner
def leave(bands: Floats, band: int, factor: float) -> None:
    """Take a case with this factor out of a band's totals."""
    bands[band, ALIVE] -= 1
    left = bands[band, WEIGHT] - factor
    bands[band, WEIGHT] = left if bands[band, ALIVE] and left > 0 else 0.0  # clear any round-off


@inlined
def remove(slots: Floats, bands: Floats, band: int, row: int) -> None:
    """Remove the case in `row` from its band."""
    if slots[row, FACTOR] != GONE:
        leave(bands, band, slots[row, FACTOR])
    slots[row, FACTOR] = GONE
    if bands[band, END] == math.inf:  # nobody moves on, so the oldest can fill the gap
        first = int(bands[band, FIRST])
        slots[row, ONSET], slots[row, FACTOR] = slots[first, ONSET], slots[first, FACTOR]
        bands[band, FIRST] += 1


@inlined
def next_move(slots: Floats, bands: Floats, count: int) -> tuple[float, int]:
    """Return the next time at which a row reaches the end of its band, and that band."""
    when = math.inf
    which = 0
    for band in range(len(bands)):
        first = int(bands[band, FIRST])
        if first < end_row(bands, band, count) and slots[first, ONSET] + bands[band, END] < when:
            when = slots[first, ONSET] + bands[band, END]
            which = band
    return when, which


@inlined
def move_on(slots: Floats, bands: Floats, band: int) -> bool:
    """Move a band's oldest row to the next band, and tell whether a case thereby leaves I."""
    row = int(bands[band, FIRST])
    factor = slots[row, FACTOR]
    is_last = band == len(bands) - 1
    bands[band, FIRST] += 1
    if factor == GONE:
        if not is_last and bands[band + 1, END] == math.inf:
            remove(slots, bands, band + 1, row)
        return False
    leave(bands, band, factor)
    if not is_last:
        enter(bands, band + 1, factor)
    return is_last


@inner
def pack(slots: Floats, bands: Floats, count: int) -> int:
    """Move the remaining cases to the front of `slots`, and return their number."""
    kept = 0
    for band in range(len(bands) - 1, -1, -1):
        first = int(bands[band, FIRST])
        weight = 0.0
        bands[band, FIRST] = kept
        for row in range(first, end_row(bands, band, count)):
            if slots[row, FACTOR] != GONE:
                slots[kept, ONSET], slots[kept, FACTOR] = slots[row, ONSET], slots[row, FACTOR]
                kept += 1
                weight = weight + slots[row, FACTOR]
        bands[band, WEIGHT] = weight
    return kept


@inlined
def pick(rng: np.random.Generator, slots: Floats, first: int, stop: int, largest: float) -> int:
    """Choose a remaining case at random from the rows `first` up to `stop`.

    The probability is proportional to its factor, of which `largest` is a bound. If `largest` is 0,
    all are equally likely.
    """
    while True:
        row = min(first + int(uniform(rng) * (stop - first)), stop - 1)
        if slots[row, FACTOR] != GONE and (
            not largest or uniform(rng) * largest < slots[row, FACTOR]
        ):
            return row


@inner
def band_of(bands: Floats, row: int) -> int:
    """Return the band that holds this row."""
    band = 0
    while row < bands[band, FIRST]:
        band += 1
    return band
