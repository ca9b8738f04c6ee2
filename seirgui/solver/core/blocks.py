"""Runs of steps as blocks, so that a look into the past costs only the logarithm of its length.

As in a Fenwick tree, the block of row k ends with that row, and is as long as the largest power of
two that divides k + 1. Against any polynomial of degree seven, its y acts like eight weights.
"""

from typing import Any

import numpy as np

from seirgui.solver.core.jit import Floats, inner
from seirgui.solver.core.radau import ORDER, gauss_rule
from seirgui.solver.core.simd import LANES, lane_sum, lanes_at, set_lanes

TIME, Y = 0, 1
WEIGHTS = Y + ORDER

NODES, _GAUSS_WEIGHTS = gauss_rule(LANES)  # as shares of a block's span, from its start
# Row n: the coefficient of xⁿ in each node's Lagrange polynomial, for x from −1 to 1.
_LAGRANGE = np.ascontiguousarray(np.linalg.inv(np.vander(2 * NODES - 1, increasing=True)))


@inner
def block_start(step: int) -> int:
    return step & (step + 1)


@inner
def _add(mesh: Floats, step: int, part: tuple[int, int], masses: Any) -> None:
    """Add to a block the masses at the nodes of the rows from part[0] up to part[1]."""
    start, width = mesh[part[0], TIME], mesh[part[1], TIME] - mesh[part[0], TIME]
    origin = mesh[block_start(step), TIME]
    per_time = 2 / (mesh[step + 1, TIME] - origin)
    x = (lanes_at(NODES, 0) * width + (start - origin)) * per_time - 1
    total = lanes_at(mesh[step], WEIGHTS)
    for n in range(LANES):
        total = total + lanes_at(_LAGRANGE[n], 0) * lane_sum(masses)
        masses = masses * x
    set_lanes(mesh[step], WEIGHTS, total)


@inner
def weigh_block(mesh: Floats, step: int) -> None:
    """To be called once for each row, in order, when its y is known."""
    row, x = mesh[step], lanes_at(NODES, 0)
    y = row[Y + ORDER - 1] * x + row[Y + ORDER - 2]
    for k in range(ORDER - 3, -1, -1):
        y = y * x + row[Y + k]
    masses = y * lanes_at(_GAUSS_WEIGHTS, 0) * (mesh[step + 1, TIME] - row[TIME])
    if block_start(step) == step:
        set_lanes(row, WEIGHTS, masses)
        return
    _add(mesh, step, (step, step + 1), masses)
    k = step - 1
    while k >= block_start(step):
        _add(mesh, step, (block_start(k), k + 1), lanes_at(mesh[k], WEIGHTS))
        k = block_start(k) - 1
