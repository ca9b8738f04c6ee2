"""The integrator of `seir` and `sei`.

    S' = Λ − J − d·S,   E' = J − (μ + d)·E,   J = S·F,   F = w ∗ E + (I₀/μ)·w

S and E are linear in the incidence J, so Newton's method solves for the six stage values of J
alone. Every unknown then has the size of the infection, which keeps troughs relatively accurate.
The step's own share of F is in Newton's matrix, so a step may outgrow the kernel.
"""

import math

import numpy as np

from seirgui.solver.core import radau
from seirgui.solver.core.convolution import (
    TIME,
    Y,
    build_tree,
    convolved,
    current_moments,
    earlier_part,
    fill_memory,
    largest_value,
    mesh_of_past,
    remembered,
)
from seirgui.solver.core.jit import Flag, Floats, compiled, inner
from seirgui.solver.core.pieces import (
    AMPLITUDE,
    BEYOND,
    END,
    FIRST,
    RATE,
    START,
    TERMS,
    magnitude,
    remaining,
    value,
    value_in,
)
from seirgui.solver.core.radau import ORDER, POINTS, PROBE, STAGES, UNDERFLOW, enlarged, row_at
from seirgui.solver.core.simd import LANES, lanes_at, set_lanes

# The entries of `numbers`.
BIRTHS, PROGRESSION, DEATH, FIRST_S, FIRST_E, INDEX_CASES, RUN_END, TOLERANCE = range(8)
# The mesh holds E as its y, and beside it S and the infections so far.
S_COLUMN, INFECTIONS_COLUMN, _MESH_WIDTH = (Y + n * ORDER for n in range(1, 4))

_MOST_STOPS = 100
_LOOK_BACK = (
    200  # a step within the kernel's reach of more earlier ones than this counts as several
)
# Rows of the scratch arrays.
_J, _S, _E, _F, _EARLIER, _MOMENTS = range(6)
_KEEP_S, _KEEP_E, _OWN, _RESPONSE, _SYSTEM = range(5)


@inner
def _edge(table: Floats, row: int, side: float) -> tuple[float, float]:
    """Value and slope at a row's start (side −1) or end (side 1)."""
    if row == len(table) - 1:
        return table[row, AMPLITUDE], -table[row, AMPLITUDE] * table[row, RATE]
    level = slope = 0.0
    for k in range(TERMS - 1, -1, -1):
        slope = slope * side + level
        level = level * side + table[row, FIRST + k]
    return level, slope * 2 / (table[row, END] - table[row, START])


@inner
def _rate_breaks(force: Floats, roughness: Floats) -> float:
    """Score each row's start by its jump and bend; gives the score that earns a step's end."""
    peak = 0.0
    for row in range(len(force)):
        peak = max(peak, magnitude(force, row))
    for row in range(1, len(force)):
        before, slope_before = _edge(force, row - 1, 1.0)
        after, slope_after = _edge(force, row, -1.0)
        span = force[min(row + 1, len(force) - 1), START] - force[row - 1, START]
        roughness[row] = (abs(after - before) + abs(slope_after - slope_before) * span) / peak
    threshold = 0.02
    while True:
        count = 0
        for row in range(len(force)):
            count += roughness[row] > threshold
        if count <= _MOST_STOPS:
            return threshold
        threshold *= 2


@inner
def _choose_end(
    force: Floats, roughness: Floats, threshold: float, t: float, h: float, end: float
) -> float:
    """The first generation inherits the kernel's breaks: stop at sharp ones, prefer mild ones."""
    stop, mild = end, 0.0
    for row in range(row_at(force, len(force) - 1, t) + 1, len(force)):
        age = force[row, START]
        if age > min(t + 2 * h, end):
            break
        if roughness[row] > threshold:
            stop = age
            break
        if roughness[row] > 1e-8 and age <= t + h:
            mild = age
    following = radau.step_end(t, h, stop)
    return mild if following < stop and mild > t + 0.3 * h else following


@inner
def _stage_values(numbers: Floats, s: float, e: float, vectors: Floats, matrices: Floats) -> None:
    """S, E and F at the stages, from J."""
    inflow = numbers[BIRTHS] - numbers[DEATH] * s
    outflow = (numbers[PROGRESSION] + numbers[DEATH]) * e
    for i in range(STAGES):
        s_change = e_change = 0.0
        for j in range(STAGES):
            s_change += matrices[_KEEP_S, i, j] * (inflow - vectors[_J, j])
            e_change += matrices[_KEEP_E, i, j] * (vectors[_J, j] - outflow)
        vectors[_S, i], vectors[_E, i] = s + s_change, e + e_change
    for i in range(ORDER):
        total = vectors[_EARLIER, i] + matrices[_OWN, i, 0] * e
        for j in range(STAGES):
            total += matrices[_OWN, i, j + 1] * vectors[_E, j]
        vectors[_F, i] = total


@inner
def _collocate(
    numbers: Floats, s: float, e: float, h: float, vectors: Floats, matrices: Floats
) -> bool:
    """Solve J = S·F at the stages, from the guess in `vectors`. False if Newton's method fails."""
    radau.resolvent(h, numbers[DEATH], matrices[_KEEP_S])
    radau.resolvent(h, numbers[PROGRESSION] + numbers[DEATH], matrices[_KEEP_E])
    for i in range(STAGES):
        response = lanes_at(matrices[_KEEP_E, 0], 0) * matrices[_OWN, i, 1]
        for k in range(1, STAGES):
            response = response + lanes_at(matrices[_KEEP_E, k], 0) * matrices[_OWN, i, k + 1]
        set_lanes(matrices[_RESPONSE, i], 0, response)
    system = matrices[_SYSTEM]
    _stage_values(numbers, s, e, vectors, matrices)
    for _ in range(radau.NEWTON_ITERATIONS):
        for i in range(STAGES):
            through_s = lanes_at(matrices[_KEEP_S, i], 0) * vectors[_F, i]
            through_f = lanes_at(matrices[_RESPONSE, i], 0) * vectors[_S, i]
            set_lanes(system[i], 0, through_s - through_f)
            system[i, i] += 1
            system[i, STAGES] = vectors[_J, i] - vectors[_S, i] * vectors[_F, i]
        converged = radau.newton_update(system, vectors[_J])
        _stage_values(numbers, s, e, vectors, matrices)
        if converged:
            for i in range(STAGES):
                if vectors[_F, i] * h > 1e3:  # S is a small difference of births and infections
                    vectors[_S, i] = vectors[_J, i] / vectors[_F, i]
            return True
    return False


@inner
def _probed_error(
    numbers: Floats,
    row: Floats,
    h: float,
    vectors: Floats,
    first_incidence: float,
    infectious: float,
    peaks: Floats,
    few: float,
) -> float:
    """The step's error in S and E, each over the size that it has to be small against.

    `first_incidence` is J at the step's start, or NaN where it may have jumped. S and E stop
    mattering when they are a share `few` of the infection.
    """
    mu, d = numbers[PROGRESSION], numbers[DEATH]
    s_poly, e_poly = row[S_COLUMN:], row[Y:]
    s, e = radau.value_at(s_poly, POINTS[PROBE]), radau.value_at(e_poly, POINTS[PROBE])
    force = vectors[_F, PROBE]
    s_error = radau.probe_error(s_poly, numbers[BIRTHS] - (force + d) * s, h, force + d)
    e_error = radau.probe_error(e_poly, force * s - (mu + d) * e, h, mu + d)
    # At a bend in F the probe can be right by luck; the defect at the start is a second witness.
    defect = abs(e_poly[1] - h * (first_incidence - (mu + d) * e_poly[0]))
    if defect * 0.02 > e_error * (1 + 0.02 * h * (mu + d)):
        e_error = defect * 0.02 / (1 + 0.02 * h * (mu + d))
    # E must be right against its own peak, and against the infections that it stands for.
    standing = infectious / max(1.0, mu * h)
    e_size = min(abs(e) + standing, max(peaks[1], abs(e), 1e-6 * standing))
    # Between pulses, an error at the tolerance would come back as a pulse to be resolved.
    e_size = min(e_size, 5 * abs(e) + few * standing)
    negligible = few * min(peaks[0], abs(e) + infectious)
    # Under a huge force of infection, even the last few susceptibles set the incidence.
    negligible = min(negligible, mu * max(peaks[1], abs(e)) / (abs(force) + UNDERFLOW))
    s_size = abs(s) + negligible
    return max(e_error / (e_size + UNDERFLOW), s_error / (s_size + UNDERFLOW))


@inner
def _imbalance(
    row: Floats, h: float, vectors: Floats, area: float, g: float, next_g: float, infectious: float
) -> float:
    """Infections that the stages missed, relative to the infection's size.

    G, the force of infection still to come, obeys G' = area·E − F exactly. A spike between the
    stages is invisible to them, but not to this balance.
    """
    gained = area * h * radau.mean_of(row[Y:])
    spent = infections = 0.0
    for i in range(STAGES):
        spent += h * radau.WEIGHTS[i] * vectors[_F, i]
        infections += h * radau.WEIGHTS[i] * vectors[_J, i]
    missed = abs(g - next_g + gained - spent) - 1e-11 * (abs(g) + abs(gained))
    return float(5 * missed * row[S_COLUMN] / (row[Y] + infectious + abs(infections) + UNDERFLOW))


@inner
def _count_infections(row: Floats, h: float, vectors: Floats, so_far: float) -> None:
    totals = vectors[_MOMENTS]
    for i in range(STAGES):
        totals[i] = so_far
        for j in range(STAGES):
            totals[i] += h * radau.A[i, j] * vectors[_J, j]
    radau.interpolate(so_far, totals, row[INFECTIONS_COLUMN:])


@compiled
def integrate(
    numbers: Floats, force: Floats, survival: Floats, history: Floats, max_steps: int, cancel: Flag
) -> tuple[int, Floats, float]:
    """Gives a status, the mesh (history first), and the time at which the infection underflowed.

    `force` is w, and `survival` is μ·π.
    """
    mu, end, tolerance = numbers[PROGRESSION], numbers[RUN_END], numbers[TOLERANCE]
    impulse = numbers[INDEX_CASES] / mu
    force = enlarged(force, len(force))
    tail = force[len(force) - 1]
    tail[RATE] = max(tail[RATE], 1e-14 / end)  # gives an endless kernel a finite area
    potential = remaining(force)
    area = force[0, BEYOND] + tail[AMPLITUDE] / tail[RATE]
    force_tree, potential_tree = build_tree(force), build_tree(potential)
    survival_tree, survival_tail = build_tree(survival), survival[len(survival) - 1]
    roughness = np.zeros(len(force))
    threshold = _rate_breaks(force, roughness)

    mesh = mesh_of_past(history, max(tail[START], survival_tail[START]), 1e-9, _MESH_WIDTH)
    step = first_step = len(mesh) - 1
    mesh = enlarged(mesh, step + 64)
    memories = np.zeros((2, len(mesh)))
    vectors, matrices = np.zeros((6, ORDER)), np.zeros((5, ORDER, LANES))
    moments = vectors[_MOMENTS]
    fill_memory(mesh, step, force, history[len(history) - 1], memories[0], moments)
    fill_memory(mesh, step, survival, history[len(history) - 1], memories[1], moments)

    t, s, e = 0.0, numbers[FIRST_S], numbers[FIRST_E]
    peaks = np.zeros(2)
    peaks[0], peaks[1] = s, e
    largest = max(largest_value(mesh, step), 2 * e)
    g = earlier_part(potential, potential_tree, mesh, memories[0], step, 0.0, largest, moments)
    g += impulse * area
    # The cases that count for the error: those in I, or those still to transmit if they are fewer.
    infectious = earlier_part(
        survival, survival_tree, mesh, memories[1], step, 0.0, largest, moments
    )
    infectious = min(infectious + numbers[INDEX_CASES], mu * g / area if area > 0 else 0.0)
    looked_back = 0
    incidence, so_far, faded_at = 0.0, 0.0, math.inf
    wanted, growth = min(end, 0.5 / (mu + numbers[DEATH])), 5.0

    for _ in range(3 * max_steps):
        if t >= end:
            return radau.DONE, enlarged(mesh, step + 1), faded_at
        looked_back += step - row_at(mesh, step, t - tail[START])
        if cancel[0] or step - first_step >= max_steps or looked_back > _LOOK_BACK * max_steps:
            break
        if step + 2 > len(mesh):
            mesh = enlarged(mesh, 2 * step)
            memories = _widened(memories, 2 * step)
        following = mesh[step + 1, TIME] = _choose_end(force, roughness, threshold, t, wanted, end)
        h, row = following - t, mesh[step]

        for i in range(ORDER):
            lead = POINTS[i] * h
            total = earlier_part(force, force_tree, mesh, memories[0], step, lead, largest, moments)
            if impulse != 0:  # at a jump, the value from before it
                piece = row_at(
                    force, len(force) - 1, max(t, min(t + lead, following * (1 - 2e-16)))
                )
                total += impulse * value_in(force, piece, t - force[piece, START] + lead)
            current_moments(force, force_tree, lead, h, moments)
            if t >= faded_at:
                total = 0.0
                for k in range(ORDER):
                    moments[k] = 0.0
            radau.weights_of_values(moments, matrices[_OWN, i])
            vectors[_EARLIER, i], vectors[_J, i] = total, incidence

        error, next_g, in_i, next_infectious = math.inf, 0.0, 0.0, 0.0
        if _collocate(numbers, s, e, h, vectors, matrices):
            radau.interpolate(s, vectors[_S], row[S_COLUMN:])
            radau.interpolate(e, vectors[_E], row[Y:])
            in_i = convolved(survival, survival_tree, mesh, memories[1], step, h, largest, moments)
            if t < faded_at and area > 0:
                next_g = convolved(
                    potential, potential_tree, mesh, memories[0], step, h, largest, moments
                )
                next_g += impulse * value(potential, following)
                next_infectious = min(
                    in_i + impulse * value(survival, following), mu * next_g / area
                )
            least = min(infectious, abs(next_infectious))
            on_break = t == force[row_at(force, len(force) - 1, t), START]
            known = math.nan if t == 0 or (on_break and impulse != 0) else incidence
            few = 1e-6
            if survival_tail[AMPLITUDE] == 0:  # after a cut-off, I is the next generation alone
                few *= min(max(s * area / (mu + numbers[DEATH]), 1e-110), 1.0)
            error = _probed_error(numbers, row, h, vectors, known, least, peaks, few)
            if t < faded_at and area > 0:
                error = max(error, _imbalance(row, h, vectors, area, g, next_g, least))
            error /= tolerance
        if radau.is_shortest(t, h):
            if not math.isfinite(error):
                return radau.BROKE_DOWN, mesh, t
            error = min(error, 1e-3)
        proposed, growth = radau.next_size(h, error, growth)
        # A step that was cut short by a break says little about the size to go on with.
        wanted = max(proposed, wanted) if error < 0.1 else proposed
        if not error <= 1:
            continue

        _count_infections(row, h, vectors, so_far)
        so_far, incidence = radau.value_at(row[INFECTIONS_COLUMN:], 1.0), vectors[_J, STAGES - 1]
        s, e = max(vectors[_S, STAGES - 1], 0.0), max(vectors[_E, STAGES - 1], 0.0)
        if s < 1e30 * UNDERFLOW:  # nobody is left to infect
            s = incidence = 0.0
        peaks[0], peaks[1] = max(peaks[0], s), max(peaks[1], e)
        largest = max(largest, 2 * e, 2 * vectors[_E, 2])
        if tail[AMPLITUDE] != 0:
            memories[0, step + 1] = remembered(
                mesh, step, h, tail[RATE], memories[0, step], moments
            )
        memories[1, step + 1] = in_i / mu  # where π has a tail, it is nothing but that tail
        t, step, g, infectious = following, step + 1, next_g, abs(next_infectious)
        if t < faded_at and e + (mu * abs(g) / area if area > 0 else 0.0) < 1e10 * UNDERFLOW:
            faded_at, e, incidence = t, 0.0, 0.0
    return radau.CANCELLED if cancel[0] else radau.TOO_MANY_STEPS, mesh, t


@compiled
def recovered(first: float, d: float, share: float, cases: Floats, i: Floats, t: Floats) -> Floats:
    """R: of the `cases` who escape natural death and have left I, a fixed share recovered."""
    result = np.empty(len(t))
    for n in range(len(t)):
        result[n] = share * max(cases[n] - i[n], 0.0)
        if first:
            result[n] += first * math.exp(-d * t[n])
    return result


@compiled
def _widened(rows: Floats, count: int) -> Floats:
    wider = np.zeros((rows.shape[0], count))
    for i in range(rows.shape[0]):
        for j in range(rows.shape[1]):
            wider[i, j] = rows[i, j]
    return wider
