"""The exact convolution ∫ w(a)·y(t − a) da of a table w (see `pieces`) with a signal y of a mesh.

Each kernel names the signal that it acts on, so one mesh can serve several kernels and several
signals at once. A signal is zero before the mesh's first row, unless `start_tail_memory` is given
an exponential past.

During a step, the convolution has two parts. `earlier_part` is what the finished steps give, and is
a number. `own_moments` is what the step's own unknown polynomial gives, and is linear in it.

Against a polynomial of degree six, any run of the kernel's pieces acts like seven point masses. A
binary tree holds those, so the cost grows only with the logarithm of the number of pieces. The
kernel's exponential tail is not cut off: it is carried in one column of the mesh, as the solution Z
of Z' = y − rate·Z (see `decay`).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from seirgui.numerics import decay, pieces, signals
from seirgui.numerics.arrays import resized, row_at
from seirgui.numerics.jit import Floats, allocating, compiled, inlined, inner
from seirgui.numerics.pieces import AMPLITUDE, AREA_ONWARD, END, FIRST, RATE, START, TERMS
from seirgui.numerics.radau import ORDER, POINTS, STAGES, dot, gauss_rule, interpolate, value_at
from seirgui.numerics.signals import GAUSS_NODES, GAUSS_WEIGHTS, SIGNAL_WIDTH, Column
from seirgui.numerics.signals import TIME as TIME
from seirgui.numerics.signals import Y as Y
from seirgui.numerics.simd import LANES, lane_sum, lanes_at
from seirgui.numerics.step_control import MIN_RELATIVE_STEP

# A row of the tree holds a node's START and END, and then the weights of its point masses.
_NODE_WEIGHTS = 2
_NODE_POINTS = np.append(2 * gauss_rule(ORDER)[0] - 1, 0.0)  # the spare lane has no weight
_WEIGHTS_FROM_MOMENTS = np.ascontiguousarray(
    np.linalg.inv(np.vander(_NODE_POINTS[:ORDER], increasing=True).T)
)
_KNOWN, _UNKNOWN = np.True_, np.False_  # numba would compile plain True and False separately
_NEARBY_ROWS = 12  # this many rows are quicker to walk than to search
_NEGLIGIBLE_PAST = 1e-14  # the older past is skipped if it cannot add this share of the sum so far
_WIDEST_BLOCK = 0.5  # over this share of a piece, degree seven is as accurate as the piece itself
_NEXT_DOUBLE = 1 + 4e-16
_TEST_POINTS = (0.3, 0.565, 0.97)  # places between the stages at which a history's fit is tested
_NEGLIGIBLE_HISTORY = 1e-14  # below this share of its peak, a history needs no relative accuracy


class ConvolutionKernel(NamedTuple):
    """A table that is ready to be convolved with one signal. `prepare_kernel` makes it."""

    table: Floats  # (pieces + 1, pieces.WIDTH)
    tree: Floats  # (2·leaves, 10): node n covers nodes 2n and 2n + 1; the leaves are the pieces
    signal: np.intp  # the first of the signal's SIGNAL_WIDTH columns in the mesh
    # The mesh's column for Z. Kernels with the same signal and the same tail rate may share it.
    tail_memory: np.intp


@inlined
def clear(moments: Floats) -> None:
    """Set `moments` (7,) to zero."""
    for k in range(ORDER):
        moments[k] = 0.0


@inlined
def _apply_rule(x: Any, weights: Any, polynomial: Floats, known: np.bool_) -> Any:
    """Apply a quadrature rule, whose points `x` and `weights` are lanes, to a polynomial (7,).

    If the polynomial is `known`, return the rule's eight terms. If not, the array holds moments
    instead: add the rule's Σ weights·xᵏ to each, and return nothing of use.
    """
    if known:
        values = polynomial[ORDER - 1] * x + polynomial[ORDER - 2]
        for k in range(ORDER - 3, -1, -1):
            values = values * x + polynomial[k]
        return values * weights
    for k in range(ORDER):
        polynomial[k] += lane_sum(weights)
        weights = weights * x
    return weights


@inlined
def _piece_values(table: Floats, row: int, offsets: Any) -> Any:
    """Evaluate one piece at eight offsets from its start, given and returned as lanes."""
    u = offsets * (2 / (table[row, END] - table[row, START])) - 1
    square = u * u  # the processor runs two short chains of products faster than one long one
    even = table[row, FIRST + TERMS - 1] * square + table[row, FIRST + TERMS - 3]
    odd = table[row, FIRST + TERMS - 2] * square + table[row, FIRST + TERMS - 4]
    for k in range(TERMS - 5, 0, -2):
        even = even * square + table[row, FIRST + k]
        odd = odd * square + table[row, FIRST + k - 1]
    return even * square + (odd * u + table[row, FIRST])


@inlined
def _piece_rule(
    table: Floats, row: int, low: float, high: float, origin: float, per_age: float
) -> tuple[Any, Any]:
    """Return points (origin − a)·per_age and weights for the part of a piece in [low, high]."""
    start = table[row, START]
    low = max(low, start)
    high = min(high, table[row, END])
    offsets = lanes_at(GAUSS_NODES, 0) * (high - low)
    values = _piece_values(table, row, low - start + offsets)
    weights = values * (lanes_at(GAUSS_WEIGHTS, 0) * (high - low))
    return (origin - low - offsets) * per_age, weights


@inlined
def _node_rule(tree: Floats, node: int, origin: float, per_age: float) -> tuple[Any, Any]:
    """Return points (origin − a)·per_age and weights for a whole node of the tree."""
    half = (tree[node, END] - tree[node, START]) / 2
    middle = origin - tree[node, START] - half
    x = (middle - half * lanes_at(_NODE_POINTS, 0)) * per_age
    return x, lanes_at(tree[node], _NODE_WEIGHTS)


@allocating
def prepare_kernel(table: Floats, signal: np.intp, tail_memory: np.intp) -> ConvolutionKernel:
    """Build the tree of a table (pieces + 1, pieces.WIDTH), and tie it to columns of a mesh."""
    count = len(table) - 1
    leaves = 1
    while leaves < count:
        leaves *= 2
    tree = np.zeros((2 * leaves, _NODE_WEIGHTS + LANES))
    moments = np.empty(ORDER)
    for node in range(2 * leaves - 1, 0, -1):
        row = node - leaves
        if row >= 0:
            start, end = table[min(row, count), START], table[min(row + 1, count), START]
        else:
            start, end = tree[2 * node, START], tree[2 * node + 1, END]
        tree[node, START], tree[node, END] = start, end
        if end == start:
            continue
        clear(moments)
        middle = start + (end - start) / 2
        per_age = -2 / (end - start)
        if row >= 0:
            x, weights = _piece_rule(table, row, start, end, middle, per_age)
            _apply_rule(x, weights, moments, _UNKNOWN)
        else:
            for child in (2 * node, 2 * node + 1):
                x, weights = _node_rule(tree, child, middle, per_age)
                _apply_rule(x, weights, moments, _UNKNOWN)
        for j in range(ORDER):
            tree[node, _NODE_WEIGHTS + j] = dot(_WEIGHTS_FROM_MOMENTS[j], moments)
    return ConvolutionKernel(table, tree, signal, tail_memory)


@inlined
def _row_after(table: Floats, row: int, age: float) -> int:
    """Return the row that holds `age`, which is seldom far beyond `row`."""
    last = len(table) - 1
    for near in range(row, min(row + _NEARBY_ROWS, last)):
        if table[near + 1, START] > age:
            return near
    return last if row + _NEARBY_ROWS >= last else row_at(table, last, age)


@inlined
def _over_pieces(
    kernel: ConvolutionKernel,
    first: int,
    low: float,
    high: float,
    h: float,
    polynomial: Floats,
    known: np.bool_,
) -> tuple[float, int]:
    """Return ∫ w(a)·p((high − a)/h) da over [low, high] without the tail, and the row of `high`.

    `first` is the row of `low`. `polynomial` and `known` are as for `_apply_rule`.
    """
    table, tree = kernel.table, kernel.tree
    count = len(table) - 1
    if high <= low:
        return 0.0, first
    if low >= table[count, START]:
        return 0.0, count
    per_age = 1 / h
    if low <= 0 and high >= table[count, START]:  # the root of the tree covers every piece
        x, weights = _node_rule(tree, 1, high, per_age)
        return lane_sum(_apply_rule(x, weights, polynomial, known)), count

    # First the pieces that the ends cut through, then the whole ones between, by the tree.
    terms = lanes_at(GAUSS_NODES, 0) * 0.0
    last = _row_after(table, first, high)
    left, right = len(tree) // 2 + first, len(tree) // 2 + last
    if last < count and high > table[last, START]:
        x, weights = _piece_rule(table, last, low, high, high, per_age)
        terms = terms + _apply_rule(x, weights, polynomial, known)
    if first < last and low > table[first, START]:
        x, weights = _piece_rule(table, first, low, high, high, per_age)
        terms = terms + _apply_rule(x, weights, polynomial, known)
        left += 1
    while left < right:
        if left & 1:
            x, weights = _node_rule(tree, left, high, per_age)
            terms = terms + _apply_rule(x, weights, polynomial, known)
        if right & 1:
            x, weights = _node_rule(tree, right - 1, high, per_age)
            terms = terms + _apply_rule(x, weights, polynomial, known)
        left, right = (left + 1) >> 1, right >> 1
    return lane_sum(terms), last


@inner
def own_moments(kernel: ConvolutionKernel, lead: float, h: float, moments: Floats) -> None:
    """Fill `moments` (7,) with what each of a step's own coefficients adds, `lead` into it."""
    table, tail = kernel.table, len(kernel.table) - 1
    clear(moments)
    _over_pieces(kernel, _row_after(table, 0, 0.0), 0.0, lead, h, moments, _UNKNOWN)
    if table[tail, AMPLITUDE] != 0 and lead > table[tail, START]:
        span = lead - table[tail, START]
        decay.add_moments(moments, table[tail, AMPLITUDE], table[tail, RATE], span, h)


@inner
def _through_tail(kernel: ConvolutionKernel, mesh: Floats, step: int, lead: float) -> float:
    """Return what the steps before `step` add through the kernel's tail, `lead` into it."""
    tail = kernel.table[-1]
    now = mesh[step, TIME]
    z = 0.0
    if lead >= tail[START]:
        z = mesh[step, kernel.tail_memory] * math.exp(-tail[RATE] * (lead - tail[START]))
    elif now + lead - tail[START] >= mesh[0, TIME] and step > 0:
        k = row_at(mesh, step - 1, now + lead - tail[START])
        into = max(now - mesh[k, TIME] + lead - tail[START], 0.0)
        z = decay.advance(mesh, kernel.signal, k, into, tail[RATE], mesh[k, kernel.tail_memory])
    return float(z * tail[AMPLITUDE])


@inlined
def earlier_part(kernel: ConvolutionKernel, mesh: Floats, step: int, lead: float) -> float:
    """Return what the steps before `step` add to the convolution, at the time `lead` into it."""
    return part_since(kernel, mesh, np.intp(0), step, lead, 0.0)


@inner
def part_since(
    kernel: ConvolutionKernel,
    mesh: Floats,
    since: int | np.intp,
    step: int,
    lead: float,
    floor: float,
) -> float:
    """Return what the steps from `since` up to `step` add, at the time `lead` after the last.

    Old steps that together add less than `floor` may be skipped. With a tail, `since` must be 0.
    """
    table, signal = kernel.table, kernel.signal
    now = mesh[step, TIME]
    total = 0.0
    if table[-1, AMPLITUDE] != 0:
        total = _through_tail(kernel, mesh, step, lead)
    if lead >= table[-1, START]:
        return total
    # Walk back in time. The steps from `first` to `last` have the ages from `high` down to `low`.
    low = lead
    row = _row_after(table, 0, lead)
    last = step - 1
    while last >= since and low < table[-1, START]:
        start, end = table[row, START], table[row, END]
        oldest = min(end, low + _WIDEST_BLOCK * (end - start))
        length = signals.longest_block(last)
        while length > last + 1 - since:
            length >>= 1
        while length > 1 and not low < now - mesh[last + 1 - length, TIME] + lead < oldest:
            length >>= 1
        first = last + 1 - length
        high = now - mesh[first, TIME] + lead
        if length > 1:  # a block of steps within one piece
            offsets = (high - start) - lanes_at(GAUSS_NODES, 0) * (high - low)
            masses = signals.block_weights(mesh, signal, last, length)
            total += lane_sum(_piece_values(table, row, offsets) * masses)
        else:  # one step, across any number of pieces
            # Seen from afar, a very short step's ages are rounded; its true length keeps its mass.
            high = max(high, low * _NEXT_DOUBLE)
            part, row = _over_pieces(
                kernel, row, low, high, high - low, mesh[last, signal:], _KNOWN
            )
            total += part * ((mesh[last + 1, TIME] - mesh[last, TIME]) / (high - low))
        still_to_come = table[row, AREA_ONWARD] * mesh[first, signal + signals.EARLIER_BOUND]
        if still_to_come < _NEGLIGIBLE_PAST * total + floor:
            break
        low = high
        last = first - 1
    return total


@inlined
def convolved(
    kernel: ConvolutionKernel, mesh: Floats, step: int, lead: float, moments: Floats
) -> float:
    """Return the whole convolution, `lead` into a known step. `moments` (7,) is overwritten."""
    own_moments(kernel, lead, mesh[step + 1, TIME] - mesh[step, TIME], moments)
    return earlier_part(kernel, mesh, step, lead) + dot(mesh[step, kernel.signal :], moments)


@inner
def advance_tail_memory(kernel: ConvolutionKernel, mesh: Floats, step: int) -> None:
    """Store the tail's Z at the end of a finished step, from Z at its start."""
    if kernel.table[-1, AMPLITUDE] != 0:
        h = mesh[step + 1, TIME] - mesh[step, TIME]
        start = mesh[step, kernel.tail_memory]
        end = decay.advance(mesh, kernel.signal, step, h, kernel.table[-1, RATE], start)
        mesh[step + 1, kernel.tail_memory] = end


@inner
def start_tail_memory(kernel: ConvolutionKernel, mesh: Floats, steps: int, oldest: Floats) -> None:
    """Store the tail's Z for the first `steps` steps, which are already known.

    Before the mesh, y(−a) is the exponential that `oldest`, the tail row of a table, describes.
    """
    if kernel.table[-1, AMPLITUDE] != 0 and oldest[AMPLITUDE] != 0:
        y = oldest[AMPLITUDE] * math.exp(-oldest[RATE] * (-mesh[0, TIME] - oldest[START]))
        mesh[0, kernel.tail_memory] = y / (oldest[RATE] + kernel.table[-1, RATE])
    for step in range(steps):
        advance_tail_memory(kernel, mesh, step)


def convolve(
    table: Floats, mesh: Floats, oldest: Floats, impulse: float, times: Floats, signal: int = Y
) -> Floats:
    """Convolve a table with a non-negative signal of a finished mesh, at `times`.

    The signal needs only its seven columns. It also has a point mass `impulse` at time 0, and
    `oldest` is as for `start_tail_memory`.
    """
    return convolve_signal(table, mesh, signal, oldest, impulse, times)


@compiled
def convolve_signal(
    table: Floats, mesh: Floats, signal: Column, oldest: Floats, impulse: float, times: Floats
) -> Floats:
    """Do the work of `convolve`. `times` and the result have the shape (n,)."""
    steps = len(mesh) - 1
    kernel = prepare_kernel(table, np.intp(Y), np.intp(Y + SIGNAL_WIDTH))
    mesh = signals.copy_signal(mesh, signal, len(mesh), kernel.tail_memory + 1)
    start_tail_memory(kernel, mesh, steps, oldest)
    for step in range(steps):
        signals.close_step(mesh, kernel.signal, step)
    moments = np.empty(ORDER)
    result = np.empty(len(times))
    for i in range(len(times)):
        step = row_at(mesh, steps - 1, times[i])
        total = convolved(kernel, mesh, step, times[i] - mesh[step, TIME], moments)
        if impulse != 0:
            total += impulse * pieces.value(table, times[i])
        result[i] = max(total, 0.0)
    return result


@compiled
def mesh_of_past(table: Floats, reach: float, tolerance: float) -> Floats:
    """Turn a history into a mesh (steps + 1, 8) that ends at time 0, with y(−a) = table(a).

    The mesh covers every piece of the table, and its tail up to the age `reach`.
    """
    last = len(table) - 1
    reach = max(table[last, START], reach if table[last, AMPLITUDE] != 0 else 0.0)
    peak = 0.0
    for row in range(last + 1):
        peak = max(peak, pieces.magnitude(table, row))
    rows = np.zeros((8, Y + ORDER))  # the newest step first
    stages = np.empty(STAGES)
    count = row = 0
    age = 0.0
    length = math.inf
    while age < reach:
        if count + 2 > len(rows):
            rows = resized(rows, 2 * count)
        while table[row, END] <= age:
            row += 1
        older = min(max(age + length, age * (1 + MIN_RELATIVE_STEP / 4)), table[row, END], reach)
        h = older - age
        into = older - table[row, START]
        for j in range(STAGES):
            stages[j] = pieces.value_in(table, row, max(into - POINTS[j] * h, 0.0))
        interpolate(pieces.value_in(table, row, into), stages, rows[count, Y:])
        error = 0.0
        for x in _TEST_POINTS:
            error += abs(value_at(rows[count, Y:], x) - pieces.value_in(table, row, into - x * h))
        allowed = tolerance * max(pieces.magnitude(table, row), _NEGLIGIBLE_HISTORY * peak)
        if error > allowed and h > MIN_RELATIVE_STEP * age:
            length = h / 2
            continue
        rows[count, TIME] = -older
        count += 1
        age = older
        length = 2 * h if older < table[row, END] else math.inf
    mesh = np.zeros((count + 1, Y + ORDER))
    for k in range(count):
        for j in range(Y + ORDER):
            mesh[k, j] = rows[count - 1 - k, j]
    return mesh
