"""The integrator of `seir` and `sei`, which docs/method.md derives.

S' = Λ − J − d·S,   E' = J − (μ + d)·E,   J = S·F,   F = w ∗ E + (I₀/μ)·w
"""

import math
from typing import NamedTuple

import numpy as np

from seirgui.solver.core import convolution, radau, stepping
from seirgui.solver.core import distributed_stages as stages
from seirgui.solver.core.breaks import kernel_stops
from seirgui.solver.core.convolution import TIME, Weighting, Y, convolved, earlier_part
from seirgui.solver.core.distributed_stages import (
    FORCE_MEMORY,
    INFECTIONS_COLUMN,
    MOMENTS,
    S_COLUMN,
    SURVIVAL_MEMORY,
    Rates,
    Scratch,
    Sizes,
)
from seirgui.solver.core.jit import Flag, Floats, compiled, inner
from seirgui.solver.core.pieces import AMPLITUDE, BEYOND, RATE, START, remaining, value, value_in
from seirgui.solver.core.radau import ORDER, POINTS, PROBE, STAGES, UNDERFLOW, enlarged, row_at

_LOOK_BACK = 25  # a step that visits more of the past than this counts as several
_BLOCKS_A_PIECE = 12  # about the most visits that one piece of the kernel takes
_HISTORY_TOLERANCE = 1e-9  # well inside that of a step
_ENDLESS = 1e-14  # over the run: a decay too slow to matter, which makes a kernel's area finite
_FEW = 1e-6  # of the infection: what the manual promises of any column
_DEEPEST = 1e-110  # the deepest trough that is followed from one generation to the next
_JUST_BEFORE = 1 - 2e-16
# Margins above the underflow, so that products of these with rates are still normal numbers.
_NOBODY_SUSCEPTIBLE, _NOBODY_INFECTED = 1e30 * UNDERFLOW, 1e10 * UNDERFLOW


class Parameters(NamedTuple):
    """Compiled code gets them as a record with these fields."""

    births: float
    progression: float
    death: float
    first_s: float
    first_e: float
    index_cases: float
    end: float
    tolerance: float
    # What turns the curves into w and π, for a batch.
    exit_rate: float
    level: float
    max_age: float


class Kernel(NamedTuple):
    force: Weighting  # w
    potential: Weighting  # ∫ₐ^∞ w
    survival: Weighting  # μ·π
    area: float  # of w


class State(NamedTuple):
    """The run at the start of the mesh's row `step`."""

    step: int
    t: float
    s: float
    e: float
    incidence: float
    infections: float  # since time 0
    potential: float  # G, the force of infection that those in I will still exert
    infectious: float  # those in I, or those still to transmit if they are fewer
    peak_s: float
    peak_e: float
    faded_at: float  # when the infection became too small for a double


class Attempt(NamedTuple):
    """What a step would leave at its end. Its polynomials are in the mesh."""

    error: float  # as a multiple of the tolerance
    in_i: float  # without the index cases
    potential: float
    infectious: float


@compiled
def _kernel(force: Floats, survival: Floats, end: float) -> Kernel:
    force = enlarged(force, len(force))
    tail = force[len(force) - 1]
    tail[RATE] = max(tail[RATE], _ENDLESS / end)
    return Kernel(
        convolution.weighting(force, FORCE_MEMORY),
        convolution.weighting(remaining(force), FORCE_MEMORY),
        convolution.weighting(survival, SURVIVAL_MEMORY),
        force[0, BEYOND] + tail[AMPLITUDE] / tail[RATE],
    )


@inner
def _start(
    given: Parameters, kernel: Kernel, mesh: Floats, step: int, oldest: Floats, moments: Floats
) -> State:
    """The state at time 0, after the `step` rows of history and its tail row `oldest`."""
    mu, s, e = given.progression, given.first_s, given.first_e
    convolution.fill_memory(kernel.force, mesh, step, oldest, moments)
    convolution.fill_memory(kernel.survival, mesh, step, oldest, moments)
    for past in range(step):
        convolution.close_step(mesh, past)
    g = earlier_part(kernel.potential, mesh, step, 0.0, moments)
    g += given.index_cases / mu * kernel.area
    in_i = earlier_part(kernel.survival, mesh, step, 0.0, moments) + given.index_cases
    infectious = min(in_i, mu * g / kernel.area if kernel.area > 0 else 0.0)
    return State(step, 0.0, s, e, 0.0, 0.0, g, infectious, s, e, math.inf)


@inner
def _lay_out_force(
    given: Parameters, force: Weighting, mesh: Floats, state: State, scratch: Scratch
) -> None:
    """F at the stages and the probe, as what is known plus a linear form in the step's own E."""
    vectors, matrices = scratch
    moments, table, t, end = vectors[MOMENTS], force.table, state.t, mesh[state.step + 1, TIME]
    h, impulse = end - t, given.index_cases / given.progression
    for i in range(ORDER):
        lead, known = POINTS[i] * h, 0.0
        if t < state.faded_at:
            known = earlier_part(force, mesh, state.step, lead, moments)
            if impulse != 0:  # at a jump, the value from before it
                piece = row_at(table, len(table) - 1, max(t, min(t + lead, end * _JUST_BEFORE)))
                known += impulse * value_in(table, piece, t - table[piece, START] + lead)
            convolution.current_moments(force, lead, h, moments)
        else:
            convolution.clear(moments)
        radau.weights_of_values(moments, matrices[stages.OWN, i])
        vectors[stages.EARLIER, i], vectors[stages.J, i] = known, state.incidence


@inner
def _sizes(given: Parameters, kernel: Kernel, state: State, infectious: float) -> Sizes:
    few = _FEW
    if kernel.survival.table[-1, AMPLITUDE] == 0:  # after a cut-off, I is the next generation alone
        few *= min(max(state.s * kernel.area / (given.progression + given.death), _DEEPEST), 1.0)
    return Sizes(state.peak_s, state.peak_e, min(state.infectious, infectious), few)


@inner
def _attempt(
    given: Parameters, kernel: Kernel, mesh: Floats, state: State, scratch: Scratch
) -> Attempt:
    """Try the step that ends at the time of the mesh's next row."""
    mu, vectors, row = given.progression, scratch.vectors, mesh[state.step]
    end, impulse = mesh[state.step + 1, TIME], given.index_cases / mu
    h, rates = end - state.t, Rates(given.births, given.death, mu + given.death, mu)
    _lay_out_force(given, kernel.force, mesh, state, scratch)
    if not stages.collocate(rates, state.s, state.e, h, scratch):
        return Attempt(math.inf, 0.0, 0.0, 0.0)
    radau.interpolate(state.s, vectors[stages.S], row[S_COLUMN:])
    radau.interpolate(state.e, vectors[stages.E], row[Y:])

    in_i = convolved(kernel.survival, mesh, state.step, h, vectors[MOMENTS])
    transmits, g, infectious = state.t < state.faded_at and kernel.area > 0, 0.0, 0.0
    if transmits:
        g = convolved(kernel.potential, mesh, state.step, h, vectors[MOMENTS])
        g += impulse * value(kernel.potential.table, end)
        everyone = in_i + impulse * value(kernel.survival.table, end)
        infectious = abs(min(everyone, mu * g / kernel.area))

    table = kernel.force.table
    on_break = impulse != 0 and state.t == table[row_at(table, len(table) - 1, state.t), START]
    first = math.nan if state.t == 0 or on_break else state.incidence
    sizes = _sizes(given, kernel, state, infectious)
    error = stages.probed_error(rates, sizes, row, h, vectors[stages.F, PROBE], first)
    if transmits:
        ends = state.potential, g
        error = max(error, stages.imbalance(row, h, vectors, kernel.area, ends, sizes.infectious))
    return Attempt(error / given.tolerance, in_i, g, infectious)


@inner
def _accept(
    given: Parameters, kernel: Kernel, mesh: Floats, state: State, attempt: Attempt, vectors: Floats
) -> State:
    mu, row, following = given.progression, mesh[state.step], mesh[state.step + 1]
    t, faded_at = following[TIME], state.faded_at
    stages.count_infections(row, t - state.t, vectors, state.infections)
    convolution.carry_memory(kernel.force, mesh, state.step, vectors[MOMENTS])
    following[SURVIVAL_MEMORY] = attempt.in_i / mu  # where π has a tail, it is nothing but that
    convolution.close_step(mesh, state.step)

    s, e = max(vectors[stages.S, STAGES - 1], 0.0), max(vectors[stages.E, STAGES - 1], 0.0)
    incidence = vectors[stages.J, STAGES - 1]
    if s < _NOBODY_SUSCEPTIBLE:
        s = incidence = 0.0
    to_transmit = mu * abs(attempt.potential) / kernel.area if kernel.area > 0 else 0.0
    if t < faded_at and e + to_transmit < _NOBODY_INFECTED:
        faded_at, e, incidence = t, 0.0, 0.0
    return State(
        step=state.step + 1,
        t=t,
        s=s,
        e=e,
        incidence=incidence,
        infections=radau.value_at(row[INFECTIONS_COLUMN:], 1.0),
        potential=attempt.potential,
        infectious=attempt.infectious,
        peak_s=max(state.peak_s, s),
        peak_e=max(state.peak_e, e),
        faded_at=faded_at,
    )


@compiled
def integrate(
    record: Floats, force: Floats, survival: Floats, history: Floats, max_steps: int, cancel: Flag
) -> tuple[int, Floats, float]:
    """Gives a status, the mesh (history first), and when the infection underflowed or it stopped.

    `record` holds one set of Parameters. `force` is the table of w, and `survival` that of μ·π.
    """
    given: Parameters = record[0]
    kernel, scratch = _kernel(force, survival, given.end), stages.new_scratch()
    stops = kernel_stops(kernel.force.table, given.end)
    reach = max(force[-1, START], survival[-1, START])
    mesh = convolution.mesh_of_past(history, reach, _HISTORY_TOLERANCE)
    first_step, looked_back = len(mesh) - 1, 0
    mesh = convolution.widened(mesh, first_step + stepping.SPARE_ROWS, np.intp(stages.MESH_WIDTH))
    state = _start(given, kernel, mesh, first_step, history[-1], scratch.vectors[MOMENTS])
    quickest = given.progression + given.death
    control = stepping.first_control(min(given.end, stepping.FIRST_STEP / quickest))

    for _ in range(stepping.ATTEMPTS_A_STEP * max_steps):
        if state.t >= given.end:
            return stepping.DONE, enlarged(mesh, state.step + 1), state.faded_at
        in_reach = state.step - row_at(mesh, state.step, state.t - reach)
        looked_back += min(in_reach, _BLOCKS_A_PIECE * max(len(force), len(survival)))
        spent = state.step - first_step >= max_steps or looked_back > _LOOK_BACK * max_steps
        if cancel[0] or spent:
            break
        if state.step + 2 > len(mesh):
            mesh = enlarged(mesh, 2 * state.step)
        end = mesh[state.step + 1, TIME] = stepping.step_end(stops, state.t, control.wanted)
        attempt = _attempt(given, kernel, mesh, state, scratch)
        outcome, control = stepping.judge(control, state.t, end - state.t, attempt.error)
        if outcome == stepping.HOPELESS:
            return stepping.BROKE_DOWN, mesh, state.t
        if outcome == stepping.ACCEPTED:
            state = _accept(given, kernel, mesh, state, attempt, scratch.vectors)
    return stepping.CANCELLED if cancel[0] else stepping.TOO_MANY_STEPS, mesh, state.t


@compiled
def recovered(first: float, d: float, share: float, cases: Floats, i: Floats, t: Floats) -> Floats:
    """R: of the `cases` who escape natural death and have left I, a fixed share recovered."""
    result = np.empty(len(t))
    for n in range(len(t)):
        result[n] = share * max(cases[n] - i[n], 0.0)
        if first:
            result[n] += first * math.exp(-d * t[n])
    return result
