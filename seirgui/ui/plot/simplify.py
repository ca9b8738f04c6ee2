"""Dropping the points of a line that the eye cannot miss. Qt's stroking costs by the point."""

import numpy as np
from numpy.typing import NDArray

from seirgui.scenario.curves import Floats

_TOLERANCE = 0.12  # pixels
_FIRST_STRIDE = 32


def needed_points(x: Floats, y: Floats) -> NDArray[np.bool_]:
    """Douglas and Peucker's method on pixel coordinates, splitting every stretch at once."""
    z, index = x + 1j * y, np.arange(len(x))
    kept: NDArray[np.bool_] = index % _FIRST_STRIDE == 0
    kept[-1] = True
    while True:
        knots = np.flatnonzero(kept)
        stretch = np.minimum(np.cumsum(kept), len(knots) - 1) - 1
        start = z[knots[stretch]]
        chord, offset = z[knots[stretch + 1]] - start, z - start
        along = (offset * chord.conj()).real / (chord.real**2 + chord.imag**2 + 1e-300)
        distance = np.abs(offset - np.minimum(np.maximum(along, 0), 1) * chord)
        worst = (distance > _TOLERANCE) & (
            distance == np.maximum.reduceat(distance, knots[:-1])[stretch]
        )
        if not worst.any():
            return kept
        kept |= worst
