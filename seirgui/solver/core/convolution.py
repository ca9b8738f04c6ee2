"""∫ w(a)·y(t − a) da, exactly, for a table w and a y that is one polynomial a step.

A mesh has one row a step: its start TIME, then the coefficients of y; further columns belong to
its owner. A last row holds the end time. y is zero before the first row.

Against a polynomial of degree six, any run of pieces acts like seven weights. A binary tree holds
those weights, so the cost grows only with the logarithm of the number of pieces. An exponential
tail needs no past at all: `memory` holds Z(tₙ), where Z' = y − rate·Z.
"""

import math
from typing import Any

import numpy as np

from seirgui.solver.core.jit import Floats, compiled, inner
from seirgui.solver.core.lanes import LANES, lane_sum, lanes_at
from seirgui.solver.core.pieces import (
    AMPLITUDE,
    BEYOND,
    END,
    FIRST,
    RATE,
    START,
    TERMS,
    magnitude,
    value,
    value_in,
)
from seirgui.solver.core.radau import (
    ORDER,
    POINTS,
    STAGES,
    dot,
    enlarged,
    gauss_rule,
    interpolate,
    row_at,
    value_at,
)

TIME, Y = 0, 1

_GAUSS_NODES, _GAUSS_WEIGHTS = gauss_rule(LANES)
_TREE_NODES = np.append(2 * gauss_rule(ORDER)[0] - 1, 0.0)  # the spare lane has no weight
_WEIGHTS_FROM_MOMENTS = np.ascontiguousarray(
    np.linalg.inv(np.vander(_TREE_NODES[:ORDER], increasing=True).T)
)
_WEIGHT = 2  # a tree row holds START, END and the weights
_RECIPROCALS = 1 / np.maximum(np.arange(64.0), 1)


@inner
def _add_points(moments: Floats, x: Any, weights: Any) -> None:
    for k in range(ORDER):
        moments[k] += lane_sum(weights)
        weights = weights * x


@inner
def clear(moments: Floats) -> None:
    for k in range(ORDER):
        moments[k] = 0.0


@inner
def _add_piece(
    table: Floats, row: int, low: float, high: float, origin: float, per_age: float, moments: Floats
) -> None:
    start = table[row, START]
    low, high = max(low, start), min(high, table[row, END])
    per_offset = 2 / (table[row, END] - start)
    offsets = lanes_at(_GAUSS_NODES, 0) * (high - low)
    u = (low - start + offsets) * per_offset - 1
    square = u * u  # two short chains of products end sooner than one long one
    even = table[row, FIRST + TERMS - 1] * square + table[row, FIRST + TERMS - 3]
    odd = table[row, FIRST + TERMS - 2] * square + table[row, FIRST + TERMS - 4]
    for k in range(TERMS - 5, 0, -2):
        even, odd = even * square + table[row, FIRST + k], odd * square + table[row, FIRST + k - 1]
    values = even * square + (odd * u + table[row, FIRST])
    weights = values * (lanes_at(_GAUSS_WEIGHTS, 0) * (high - low))
    _add_points(moments, (origin - low - offsets) * per_age, weights)


@inner
def _add_node(tree: Floats, node: int, origin: float, per_age: float, moments: Floats) -> None:
    half = (tree[node, END] - tree[node, START]) / 2
    middle = origin - tree[node, START] - half
    x = (middle - half * lanes_at(_TREE_NODES, 0)) * per_age
    _add_points(moments, x, lanes_at(tree[node], _WEIGHT))


@compiled
def build_tree(table: Floats) -> Floats:
    """Node n covers nodes 2n and 2n + 1; the second half of the rows are the pieces."""
    count = len(table) - 1
    leaves = 1
    while leaves < count:
        leaves *= 2
    tree = np.zeros((2 * leaves, _WEIGHT + LANES))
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
        middle, per_age = start + (end - start) / 2, -2 / (end - start)
        if row >= 0:
            _add_piece(table, row, start, end, middle, per_age, moments)
        else:
            _add_node(tree, 2 * node, middle, per_age, moments)
            _add_node(tree, 2 * node + 1, middle, per_age, moments)
        for j in range(ORDER):
            tree[node, _WEIGHT + j] = dot(_WEIGHTS_FROM_MOMENTS[j], moments)
    return tree


@inner
def _piece_moments(
    table: Floats, tree: Floats, low: float, high: float, h: float, moments: Floats
) -> int:
    """moments[k] = ∫ w(a)·((high − a)/h)ᵏ da over the pieces in [low, high]; gives the last row."""
    clear(moments)
    count, leaves = len(table) - 1, len(tree) // 2
    if low >= table[count, START] or high <= low:
        return count if high > low else 0
    per_age = 1 / h
    if low <= 0 and high >= table[count, START]:
        _add_node(tree, 1, high, per_age, moments)
        return count
    first, last = row_at(table, count, low), row_at(table, count, high)
    left, right = leaves + first, leaves + last
    if last < count and high > table[last, START]:
        _add_piece(table, last, low, high, high, per_age, moments)
    if first < last and low > table[first, START]:
        _add_piece(table, first, low, high, high, per_age, moments)
        left += 1
    while left < right:
        if left & 1:
            _add_node(tree, left, high, per_age, moments)
        if right & 1:
            _add_node(tree, right - 1, high, per_age, moments)
        left, right = (left + 1) // 2, right // 2
    return last


@inner
def add_fading(moments: Floats, amplitude: float, rate: float, span: float, h: float) -> float:
    """Add amplitude·∫ e^(−rate·(span − s))·(s/h)ᵏ ds over [0, span]; gives e^(−rate·span)."""
    z, x = rate * span, span / h
    fade = math.exp(-z)
    scale = amplitude * span
    # mₖ = ∫₀¹ e^(−z(1 − s))·sᵏ ds obeys z·mₖ = 1 − k·mₖ₋₁: stable upwards only for large z.
    if abs(z) > 3:
        m = (1 - fade) / z
        for k in range(ORDER):
            moments[k] += scale * m
            m, scale = (1 - (k + 1) * m) / z, scale * x
        return fade
    m = 0.0
    for k in range(ORDER + 8 + int(5 * abs(z)), ORDER, -1):
        m = _RECIPROCALS[k] - z * _RECIPROCALS[k] * m
    for k in range(ORDER - 1, -1, -1):
        m = _RECIPROCALS[k + 1] - z * _RECIPROCALS[k + 1] * m
        power = scale
        for _ in range(k):
            power *= x
        moments[k] += power * m
    return fade


@inner
def remembered(
    mesh: Floats, step: int, lead: float, rate: float, start: float, moments: Floats
) -> float:
    """Z at `lead` into a step, from its value `start` at the step's beginning."""
    clear(moments)
    fade = add_fading(moments, 1.0, rate, lead, mesh[step + 1, TIME] - mesh[step, TIME])
    return start * fade + dot(mesh[step, Y:], moments)


@inner
def current_moments(table: Floats, tree: Floats, lead: float, h: float, moments: Floats) -> None:
    """What a step's own coefficients add to the convolution, `lead` into that step."""
    _piece_moments(table, tree, 0.0, lead, h, moments)
    tail = table[len(table) - 1]
    if tail[AMPLITUDE] != 0 and lead > tail[START]:
        add_fading(moments, tail[AMPLITUDE], tail[RATE], lead - tail[START], h)


@inner
def earlier_part(
    table: Floats,
    tree: Floats,
    mesh: Floats,
    memory: Floats,
    step: int,
    lead: float,
    largest: float,
    moments: Floats,
) -> float:
    """What the steps before `step` add, `lead` into it. `largest` bounds y."""
    tail = table[len(table) - 1]
    now, total = mesh[step, TIME], 0.0
    if tail[AMPLITUDE] != 0:
        if lead >= tail[START]:
            total = memory[step] * math.exp(-tail[RATE] * (lead - tail[START]))
        elif now + lead - tail[START] >= mesh[0, TIME] and step > 0:
            k = row_at(mesh, step - 1, now + lead - tail[START])
            into = max(now - mesh[k, TIME] + lead - tail[START], 0.0)
            total = remembered(mesh, k, into, tail[RATE], memory[k], moments)
        total *= tail[AMPLITUDE]
    low = lead
    for k in range(step - 1, -1, -1):
        if low >= tail[START]:
            break
        # Seen from afar, a very short step's ages are rounded; its true length keeps its mass.
        high = max(now - mesh[k, TIME] + lead, low * (1 + 4e-16))
        row = _piece_moments(table, tree, low, high, high - low, moments)
        total += dot(mesh[k, Y:], moments) * ((mesh[k + 1, TIME] - mesh[k, TIME]) / (high - low))
        if table[row, BEYOND] * largest < 1e-14 * total:
            break
        low = high
    return total


@inner
def convolved(
    table: Floats,
    tree: Floats,
    mesh: Floats,
    memory: Floats,
    step: int,
    lead: float,
    largest: float,
    moments: Floats,
) -> float:
    total = earlier_part(table, tree, mesh, memory, step, lead, largest, moments)
    current_moments(table, tree, lead, mesh[step + 1, TIME] - mesh[step, TIME], moments)
    return total + dot(mesh[step, Y:], moments)


@inner
def fill_memory(
    mesh: Floats, steps: int, table: Floats, oldest: Floats, memory: Floats, moments: Floats
) -> None:
    """Z at the first `steps` + 1 times. Before the mesh, y is the tail row `oldest`."""
    tail = table[len(table) - 1]
    if tail[AMPLITUDE] == 0:
        return
    if oldest[AMPLITUDE] != 0:
        faded = math.exp(-oldest[RATE] * (-mesh[0, TIME] - oldest[START]))
        memory[0] = oldest[AMPLITUDE] * faded / (oldest[RATE] + tail[RATE])
    for k in range(steps):
        h = mesh[k + 1, TIME] - mesh[k, TIME]
        memory[k + 1] = remembered(mesh, k, h, tail[RATE], memory[k], moments)


@inner
def largest_value(mesh: Floats, steps: int) -> float:
    """Twice the largest y at the steps' ends and middles: a safe bound, as steps resolve y."""
    largest = 0.0
    for k in range(steps):
        y = mesh[k, Y:]
        largest = max(largest, abs(y[0]), abs(value_at(y, 0.5)), abs(value_at(y, 1.0)))
    return 2 * largest


@compiled
def convolve(table: Floats, mesh: Floats, oldest: Floats, impulse: float, times: Floats) -> Floats:
    """The convolution at `times`, where y also has a point mass `impulse` at time 0."""
    steps = len(mesh) - 1
    tree, memory, moments = build_tree(table), np.zeros(steps + 1), np.empty(ORDER)
    fill_memory(mesh, steps, table, oldest, memory, moments)
    largest = largest_value(mesh, steps)
    result = np.empty(len(times))
    for i in range(len(times)):
        step = row_at(mesh, steps - 1, times[i])
        lead = times[i] - mesh[step, TIME]
        total = convolved(table, tree, mesh, memory, step, lead, largest, moments)
        if impulse != 0:
            total += impulse * value(table, times[i])
        result[i] = max(total, 0.0)
    return result


@compiled
def faded_sum(mesh: Floats, scale: float, rate: float, times: Floats) -> Floats:
    """scale·∫ y(s)·e^(−rate·(t − s)) ds from time 0, at `times`."""
    steps, moments = len(mesh) - 1, np.empty(ORDER)
    memory, result = np.zeros(steps + 1), np.empty(len(times))
    for k in range(row_at(mesh, steps, 0.0), steps):
        h = mesh[k + 1, TIME] - mesh[k, TIME]
        memory[k + 1] = remembered(mesh, k, h, rate, memory[k], moments)
    for i in range(len(times)):
        k = row_at(mesh, steps - 1, times[i])
        total = remembered(mesh, k, times[i] - mesh[k, TIME], rate, memory[k], moments)
        result[i] = max(scale * total, 0.0)
    return result


@compiled
def sample(mesh: Floats, column: int, times: Floats) -> Floats:
    """The polynomials whose coefficients begin at `column`, at `times`."""
    result = np.empty(len(times))
    for i in range(len(times)):
        step = row_at(mesh, len(mesh) - 2, times[i])
        x = (times[i] - mesh[step, TIME]) / (mesh[step + 1, TIME] - mesh[step, TIME])
        result[i] = max(value_at(mesh[step, column:], x), 0.0)
    return result


@compiled
def mesh_of_past(table: Floats, reach: float, tolerance: float, width: int) -> Floats:
    """A mesh of y(−a) = table(a) that ends at time 0 and covers every piece and `reach`."""
    last = len(table) - 1
    reach = max(table[last, START], reach if table[last, AMPLITUDE] != 0 else 0.0)
    rows, stages = np.zeros((8, width)), np.empty(STAGES)
    peak = 0.0
    for row in range(last + 1):
        peak = max(peak, magnitude(table, row))
    count, row, age, length = 0, 0, 0.0, math.inf
    while age < reach:
        if count + 2 > len(rows):
            rows = enlarged(rows, 2 * count)
        while table[row, END] <= age:
            row += 1
        older = min(max(age + length, age * (1 + 1e-15)), table[row, END], reach)
        h, into = older - age, older - table[row, START]
        for j in range(STAGES):
            stages[j] = value_in(table, row, max(into - POINTS[j] * h, 0.0))
        interpolate(value_in(table, row, into), stages, rows[count, Y:])
        error = 0.0
        for x in (0.3, 0.565, 0.97):
            error += abs(value_at(rows[count, Y:], x) - value_in(table, row, into - x * h))
        if error > tolerance * max(magnitude(table, row), 1e-14 * peak) and h > 4e-15 * age:
            length = h / 2
            continue
        rows[count, TIME] = -older
        count, age, length = count + 1, older, 2 * h if older < table[row, END] else math.inf
    mesh = np.zeros((count + 1, width))
    for k in range(count):
        for j in range(Y + ORDER):
            mesh[k, j] = rows[count - 1 - k, j]
    return mesh
