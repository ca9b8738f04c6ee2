"""The returns W from one immune compartment, R or V, to S. `equations` defines the terms.

A table of cohorts has the shape (n, 3), the oldest first. A row holds the TIME at which the cohort
became immune, its SIZE, and WITH_OLDER: its size plus all older ones, each discounted at the rate
of the tail of P. In that tail, one row therefore stands for all the rows before it.

Only the *recent* steps and cohorts are summed here. What the others give is read from one
polynomial, which `distant_past` keeps up to date. For most curves, the whole past is recent.
"""

import math
from typing import NamedTuple

import numpy as np

from seirgui.numerics import convolution, pieces, radau, signals
from seirgui.numerics.arrays import row_at
from seirgui.numerics.convolution import ConvolutionKernel
from seirgui.numerics.jit import Floats, allocating, compiled, inlined, inner
from seirgui.numerics.pieces import END, RATE, START
from seirgui.numerics.radau import ORDER, POINTS, STAGES
from seirgui.numerics.signals import SIGNAL_WIDTH, TIME
from seirgui.numerics.simd import LANES
from seirgui.solver.models.renewal.integration.stages import BALANCE_NOISE

SIZE, WITH_OLDER, COHORT_WIDTH = 1, 2, 3  # after TIME
DROP_AGE, DROP_SIZE = 0, 1
_PIECE = 0  # the only one in Compartment.distant
# Times that differ by less than this share are the same: dates are rounded to 14 digits.
SAME_TIME = 2e-13
_OVERHANG = 0.01  # the share of its width by which round-off may carry an age out of its piece

# The entries of Compartment.totals: the number of cohorts so far, and the pending who came from
# the recent cohorts and from all else, at the start and at the end of the current step.
_COHORTS, _OF_COHORTS, _OF_OTHERS, _OF_COHORTS_AT_END, _OF_OTHERS_AT_END = range(5)
# Then the first recent step and cohort, and the distant past's pending at its polynomial's START.
_FIRST_STEP, _FIRST_COHORT, _DISTANT_PENDING, _TOTALS = range(5, 9)


class Smoothness(NamedTuple):
    """For how long one polynomial can follow the returns from the distant past."""

    span: float  # 0 if ρ is not smooth, or if it has a tail, or if P drops after age 0
    lag: float  # the past is distant only once it is this many spans old


class ReturnTables(NamedTuple):
    """When those who become immune return to S, allowing for their deaths."""

    density: Floats  # the table of ρ
    drops: Floats  # (n, 2): each DROP_AGE bⱼ, and its DROP_SIZE qⱼ
    pending: Floats  # the table of the share who will return after each age
    share: float  # who ever return
    smoothness: Smoothness


class Compartment(NamedTuple):
    """R or V during a run. Its inflow is a signal of the mesh."""

    density: ConvolutionKernel
    drops: Floats
    pending: ConvolutionKernel
    share: float
    smoothness: Smoothness
    cohorts: Floats
    totals: Floats
    distant: Floats  # a table of one piece: the returns from the distant past, by time
    # In the current step, W = known + own·inflow at the six stages and the probe.
    known: Floats  # (7,)
    own: Floats  # (7, 8)
    inflow: Floats  # (7,): at the step's start, and then at its stages


@allocating
def new_compartment(tables: ReturnTables, cohorts: Floats, signal: np.intp) -> Compartment:
    """Tie a compartment to SIGNAL_WIDTH + 1 columns of the mesh, and to room for its cohorts."""
    memory = signal + SIGNAL_WIDTH
    return Compartment(
        convolution.prepare_kernel(tables.density, signal, memory),
        tables.drops,
        convolution.prepare_kernel(tables.pending, signal, memory),
        tables.share,
        tables.smoothness,
        cohorts,
        np.zeros(_TOTALS),
        np.zeros((2, pieces.WIDTH)),
        np.zeros(ORDER),
        np.zeros((ORDER, LANES)),
        np.zeros(ORDER),
    )


@inner
def _sum_over_cohorts(table: Floats, cohorts: Floats, t: float, lead: float, end: float) -> float:
    """Return Σ size·table(age), at the time `lead` into a step from `t` to `end`.

    A jump of the table at either end of the step is taken to lie outside it.
    """
    last = len(table) - 1
    total = 0.0
    for k in range(len(cohorts) - 1, -1, -1):
        age = t - cohorts[k, TIME]
        inside = max(age + SAME_TIME * t, min(age + lead, end - cohorts[k, TIME] - SAME_TIME * end))
        row = row_at(table, last, inside)
        offset = age - table[row, START] + lead
        if row == last:
            offset = max(offset, -_OVERHANG / table[row, RATE])
            return total + float(cohorts[k, WITH_OLDER]) * pieces.value_in(table, row, offset)
        width = table[row, END] - table[row, START]
        offset = min(max(offset, -_OVERHANG * width), (1 + _OVERHANG) * width)
        total += cohorts[k, SIZE] * pieces.value_in(table, row, offset)
    return total


@compiled
def still_immune(table: Floats, cohorts: Floats, times: Floats) -> Floats:
    """Return what is left of the cohorts at `times` (n,), given the table of P(b)·e^(−db)."""
    result = np.zeros(len(times))
    for n in range(len(times)):
        t = times[n]
        if len(cohorts) and cohorts[0, TIME] <= t:
            count = row_at(cohorts, len(cohorts) - 1, t) + 1
            result[n] = max(_sum_over_cohorts(table, cohorts[:count], t, 0.0, t), 0.0)
    return result


@inlined
def cohort_count(compartment: Compartment) -> int:
    """Return the number of rows of the table of cohorts that are filled in."""
    return int(compartment.totals[_COHORTS])


@inlined
def first_recent_step(compartment: Compartment) -> int:
    """Return the first step that is not a part of the distant past. 0 means that none is."""
    return int(compartment.totals[_FIRST_STEP])


@inlined
def _of_recent_cohorts(
    compartment: Compartment, table: Floats, t: float, lead: float, end: float
) -> float:
    """Apply `_sum_over_cohorts` to the cohorts that are not a part of the distant past."""
    first, count = int(compartment.totals[_FIRST_COHORT]), cohort_count(compartment)
    if first == count:
        return 0.0
    return _sum_over_cohorts(table, compartment.cohorts[first:count], t, lead, end)


@inlined
def pending(compartment: Compartment) -> float:
    """Return the number who have yet to return, at the start of the step."""
    return float(compartment.totals[_OF_OTHERS] + compartment.totals[_OF_COHORTS])


@inner
def add_cohort(compartment: Compartment, t: float, size: float) -> None:
    """Record that `size` people enter the compartment at once. Call `release` after this."""
    cohorts, totals = compartment.cohorts, compartment.totals
    k = cohort_count(compartment)
    cohorts[k, TIME] = t
    cohorts[k, SIZE] = cohorts[k, WITH_OLDER] = size
    if k > 0:
        discount = math.exp(-compartment.density.table[-1, RATE] * (t - cohorts[k - 1, TIME]))
        cohorts[k, WITH_OLDER] += discount * cohorts[k - 1, WITH_OLDER]
    totals[_COHORTS] += 1
    totals[_OF_COHORTS] += size * compartment.share


@inner
def release(compartment: Compartment, t: float) -> float:
    """Return the number who go back to S at the very time `t`. A second call returns 0."""
    before = compartment.totals[_OF_COHORTS]
    after = _of_recent_cohorts(compartment, compartment.pending.table, t, 0.0, t)
    compartment.totals[_OF_COHORTS] = after
    return float(before - after) if abs(before - after) > BALANCE_NOISE * before else 0.0


@inlined
def _cohorts_before(compartment: Compartment, t: float) -> int:
    """Return the number of cohorts who became immune before the time `t`."""
    count = cohort_count(compartment)
    if count == 0 or compartment.cohorts[0, TIME] >= t:
        return 0
    last = row_at(compartment.cohorts, count - 1, t)
    return last if compartment.cohorts[last, TIME] == t else last + 1


@inner
def from_steps(
    compartment: Compartment,
    kernel: ConvolutionKernel,
    mesh: Floats,
    steps: tuple[int, int],
    t: float,
    floor: float,
) -> float:
    """Return what the inflow and the cohorts of a range of steps give at a later time `t`.

    `steps` holds the first step, and the one after the last. `kernel` is the compartment's density
    or its pending. An error of `floor` is allowed.
    """
    first, stop = steps
    oldest = _cohorts_before(compartment, mesh[first, TIME])
    cohorts = compartment.cohorts[oldest : _cohorts_before(compartment, mesh[stop, TIME])]
    total = _sum_over_cohorts(kernel.table, cohorts, t, 0.0, t)
    if mesh[stop, kernel.signal + signals.EARLIER_BOUND] > 0:
        total += convolution.part_since(kernel, mesh, first, stop, t - mesh[stop, TIME], floor)
    return total


@inner
def divide_past(compartment: Compartment, mesh: Floats, first: int, step: int) -> None:
    """From `step` on, count as recent only the steps and cohorts from the step `first` on.

    Unless `first` is 0, the compartment's `distant` must start now, and give all the other returns.
    """
    t = mesh[step, TIME]
    kernel, totals = compartment.pending, compartment.totals
    totals[_FIRST_STEP] = first
    totals[_FIRST_COHORT] = _cohorts_before(compartment, mesh[first, TIME])
    totals[_DISTANT_PENDING] = from_steps(compartment, kernel, mesh, (0, first), t, 0.0)
    # Count the pending again, or the next balance would take the change of method for an error.
    recent = convolution.part_since(kernel, mesh, first, step, 0.0, 0.0)
    totals[_OF_OTHERS] = totals[_DISTANT_PENDING] + recent
    totals[_OF_COHORTS] = _of_recent_cohorts(compartment, kernel.table, t, 0.0, t)


@inlined
def _through_drops(
    compartment: Compartment, mesh: Floats, step: int, lead: float, moments: Floats
) -> float:
    """Return Σⱼ qⱼ·inflow(t − bⱼ) from the earlier steps, and add this step's part to `moments`."""
    t, end = mesh[step, TIME], mesh[step + 1, TIME]
    slack = SAME_TIME * end
    # Where the inflow jumped exactly bⱼ before an end of the step, take the side within the step.
    inside = max(t + slack, min(t + lead, end - slack))
    total = 0.0
    source = step
    for j in range(len(compartment.drops)):
        age, size = compartment.drops[j, DROP_AGE], compartment.drops[j, DROP_SIZE]
        if inside < age:
            break
        if mesh[source, TIME] > inside - age:
            source = row_at(mesh, source, inside - age)
        into = t - mesh[source, TIME] - age + lead
        x = min(max(into / (mesh[source + 1, TIME] - mesh[source, TIME]), 0.0), 1.0)
        if source < step:
            total += size * signals.value_in_step(mesh, compartment.density.signal, source, x)
        else:
            for k in range(ORDER):
                moments[k] += size
                size *= x
    return total


@inner
def set_up_step(compartment: Compartment, mesh: Floats, step: int, moments: Floats) -> None:
    """Fill in the compartment's `known` and `own`. `moments` (7,) is overwritten."""
    t, end = mesh[step, TIME], mesh[step + 1, TIME]
    kernel, distant = compartment.density, compartment.distant
    first = first_recent_step(compartment)
    had_inflow = mesh[step, kernel.signal + signals.EARLIER_BOUND] > 0
    for i in range(ORDER):
        lead = POINTS[i] * (end - t)
        convolution.own_moments(kernel, lead, end - t, moments)
        known = _through_drops(compartment, mesh, step, lead, moments)
        if had_inflow:
            known += convolution.part_since(kernel, mesh, first, step, lead, 0.0)
        if first > 0:
            known += pieces.value_in(distant, _PIECE, t - distant[_PIECE, START] + lead)
        compartment.known[i] = known + _of_recent_cohorts(compartment, kernel.table, t, lead, end)
        radau.weights_of_values(moments, compartment.own[i])


@inlined
def at_point(compartment: Compartment, point: int) -> float:
    """Return W at a stage or at the probe, for the compartment's present `inflow`."""
    return float(compartment.known[point]) + radau.dot(compartment.own[point], compartment.inflow)


@inner
def missed_in_step(
    compartment: Compartment, mesh: Floats, step: int, moments: Floats
) -> tuple[float, float]:
    """Return the returns that the step's stages missed, and the round-off in that number.

    The step's inflow must be in the mesh. `moments` (7,) is overwritten.
    """
    t, end = mesh[step, TIME], mesh[step + 1, TIME]
    h = end - t
    kernel, totals = compartment.pending, compartment.totals
    first = first_recent_step(compartment)
    convolution.own_moments(kernel, h, h, moments)
    others = convolution.part_since(kernel, mesh, first, step, h, 0.0)
    others += radau.dot(mesh[step, kernel.signal :], moments)
    if first > 0:
        distant = compartment.distant
        returned = pieces.area_in(distant, _PIECE, end - distant[_PIECE, START])
        others += totals[_DISTANT_PENDING] - returned
    totals[_OF_OTHERS_AT_END] = others
    totals[_OF_COHORTS_AT_END] = _of_recent_cohorts(compartment, kernel.table, t, h, end)
    gained = compartment.share * h * radau.mean_value(mesh[step, kernel.signal :])
    missed = pending(compartment) + gained - totals[_OF_OTHERS_AT_END] - totals[_OF_COHORTS_AT_END]
    for i in range(STAGES):
        missed -= h * radau.WEIGHTS[i] * at_point(compartment, i)
    return missed, BALANCE_NOISE * (abs(pending(compartment)) + abs(gained))


@inner
def close_step(compartment: Compartment, mesh: Floats, step: int) -> None:
    """Make an accepted step a part of the compartment's past."""
    convolution.advance_tail_memory(compartment.density, mesh, step)
    signals.close_step(mesh, compartment.density.signal, step)
    compartment.totals[_OF_OTHERS] = compartment.totals[_OF_OTHERS_AT_END]
    compartment.totals[_OF_COHORTS] = compartment.totals[_OF_COHORTS_AT_END]
