"""The integrator of `latency`.

It follows head counts without natural death, which cancels from the shares:

    S' = b·(S + E + R) − J,   E = ∫ J over the last τ,   I' = J(t − τ) − α·I,   R' = f·α·I

with J = γ·S·I/N. The shares then add up to one by construction, whereas the paper's equations in
shares drift off that plane whenever the population shrinks. All is linear in J, whose stage values
Newton's method finds. Each step's counts are held times 2^(−SHIFT), so they never overflow.
"""

import math

import numpy as np

from seirgui.solver.core import radau
from seirgui.solver.core.convolution import TIME, Y, add_fading, clear
from seirgui.solver.core.jit import Flag, Floats, compiled, inner
from seirgui.solver.core.radau import ORDER, POINTS, PROBE, STAGES, UNDERFLOW, enlarged, row_at
from seirgui.solver.core.simd import LANES

# The entries of `numbers`; STEADY is 1 after a steady past.
BIRTH, TRANSMISSION, REMOVAL, SURVIVAL, LATENCY, DEATH = range(6)
FIRST_S, FIRST_E, FIRST_I, FIRST_R, STEADY, RUN_END, TOLERANCE = range(6, 13)
# The mesh holds J as its y.
S_COLUMN, I_COLUMN, R_COLUMN, _AREA = (Y + n * ORDER for n in range(1, 5))
_SHIFT = _AREA + 1
_MESH_WIDTH = _SHIFT + 1

_GAUSS_NODES, _GAUSS_WEIGHTS = radau.gauss_rule(4)
_SHARP_GENERATIONS = 7  # the start's jump returns every τ, each time one derivative smoother
# Each quantity at the stages is an affine form: column 0 plus the other columns times J.
_S, _E, _I, _R, _ARRIVING, _SOURCE, _KEEP, _SYSTEM = range(8)
_J, _MOMENTS = 5, 6


@inner
def _add_point(moments: Floats, x: float, weight: float) -> None:
    for k in range(ORDER):
        moments[k] += weight
        weight *= x


@inner
def _span_moments(top: float, span: float, h: float, moments: Floats) -> None:
    """moments[k] = ∫ xᵏ dt over the `span` that ends `top` into a step, however short it is."""
    clear(moments)
    for j in range(len(_GAUSS_NODES)):
        _add_point(moments, (top - _GAUSS_NODES[j] * span) / h, _GAUSS_WEIGHTS[j] * span)


@inner
def _rescaling(mesh: Floats, source: int, target: int) -> float:
    difference = mesh[source, _SHIFT] - mesh[target, _SHIFT]
    return 1.0 if difference == 0 else float(2.0**difference)


@inner
def _earlier(mesh: Floats, step: int, back: float, moments: Floats) -> tuple[float, float]:
    """J at `back` before a step begins (just before, at a jump), and ∫ J from there on."""
    now, exposed = mesh[step, TIME], 0.0
    # `back` and the mesh are rounded apart; a stage that belongs on a jump must stay before it.
    slack = 4e-16 * (abs(now) + back)
    for k in range(step - 1, -1, -1):
        scale = _rescaling(mesh, k, step)
        if now - mesh[k, TIME] <= back + slack * (mesh[k, TIME] == 0):
            exposed += scale * mesh[k, _AREA]
            continue
        h = mesh[k + 1, TIME] - mesh[k, TIME]
        span = back - (now - mesh[k + 1, TIME])
        _span_moments(h, span, h, moments)
        arriving = radau.value_at(mesh[k, Y:], 1 - span / h)
        return scale * arriving, exposed + scale * radau.dot(mesh[k, Y:], moments)
    return 0.0, exposed


@inner
def _delay_forms(mesh: Floats, step: int, tau: float, forms: Floats, moments: Floats) -> None:
    """E and J(t − τ) at the stages and the probe."""
    h, first_j = mesh[step + 1, TIME] - mesh[step, TIME], mesh[step, Y]
    for i in range(ORDER):
        lead = POINTS[i] * h
        on_first_jump = mesh[step, TIME] == 0 and lead == tau
        arriving, exposed = _earlier(mesh, step, max(tau - lead, 0.0), moments)
        clear(moments)
        if lead >= tau and not on_first_jump:
            _add_point(moments, (lead - tau) / h, 1.0)
            arriving = exposed = 0.0
        radau.weights_of_values(moments, forms[_ARRIVING, i])
        _span_moments(lead, min(lead, tau), h, moments)
        radau.weights_of_values(moments, forms[_E, i])
        forms[_ARRIVING, i, 0] = forms[_ARRIVING, i, 0] * first_j + arriving
        forms[_E, i, 0] = forms[_E, i, 0] * first_j + exposed


@inner
def _respond(forms: Floats, target: int, start: float, h: float, decay: float) -> None:
    """The form of y, where y' = source − decay·y."""
    radau.resolvent(h, decay, forms[_KEEP])
    for i in range(STAGES):
        forms[_SOURCE, i, 0] -= decay * start
    for i in range(STAGES):
        for j in range(ORDER):
            total = start if j == 0 else 0.0
            for k in range(STAGES):
                total += forms[_KEEP, i, k] * forms[_SOURCE, k, j]
            forms[target, i, j] = total


@inner
def _evaluate(forms: Floats, vectors: Floats) -> None:
    for name in range(_ARRIVING + 1):
        for i in range(ORDER):
            total = forms[name, i, 0]
            for j in range(STAGES):
                total += forms[name, i, j + 1] * vectors[_J, j]
            vectors[name, i] = total


@inner
def _collocate(numbers: Floats, state: Floats, h: float, forms: Floats, vectors: Floats) -> bool:
    """Solve J = γ·S·I/N at the stages, from the guess in `vectors`."""
    b, gamma, alpha = numbers[BIRTH], numbers[TRANSMISSION], numbers[REMOVAL]
    for target in (_I, _R, _S):
        for i in range(STAGES):
            for j in range(ORDER):
                if target == _I:
                    source = forms[_ARRIVING, i, j]
                elif target == _R:
                    source = numbers[SURVIVAL] * alpha * forms[_I, i, j]
                else:
                    source = b * (forms[_E, i, j] + forms[_R, i, j]) - (j == i + 1)
                forms[_SOURCE, i, j] = source
        _respond(forms, target, state[target], h, alpha * (target == _I) - b * (target == _S))
    system = forms[_SYSTEM]
    _evaluate(forms, vectors)
    for _ in range(radau.NEWTON_ITERATIONS):
        for i in range(STAGES):
            everyone = vectors[_S, i] + vectors[_E, i] + vectors[_I, i] + vectors[_R, i]
            s, infectious = vectors[_S, i] / everyone, vectors[_I, i] / everyone
            for j in range(1, ORDER):
                change = forms[_S, i, j] + forms[_E, i, j] + forms[_I, i, j] + forms[_R, i, j]
                contacts = infectious * (forms[_S, i, j] - s * change) + s * forms[_I, i, j]
                system[i, j - 1] = (j == i + 1) - gamma * contacts
            system[i, STAGES] = vectors[_J, i] - gamma * s * vectors[_I, i]
        converged = radau.newton_update(system, vectors[_J])
        _evaluate(forms, vectors)
        if converged:
            return True
    return False


@inner
def _error(numbers: Floats, state: Floats, row: Floats, h: float, vectors: Floats) -> float:
    """The step's relative error in S, I and J, and in the people who leave E."""
    gamma, alpha, x = numbers[TRANSMISSION], numbers[REMOVAL], POINTS[PROBE]
    s, i = radau.value_at(row[S_COLUMN:], x), radau.value_at(row[I_COLUMN:], x)
    e, r = vectors[_E, PROBE], radau.value_at(row[R_COLUMN:], x)
    force = gamma * i / (s + e + i + r)
    infected = abs(e) + abs(i) + UNDERFLOW
    floor = 1e-115 * infected + UNDERFLOW
    births = numbers[BIRTH] * (s + e + r)
    s_error = radau.probe_error(row[S_COLUMN:], births - force * s, h, force)
    i_error = radau.probe_error(row[I_COLUMN:], vectors[_ARRIVING, PROBE] - alpha * i, h, alpha)
    j_error = abs(radau.value_at(row[Y:], x) - force * s)
    # A pulse that arrives between the stages is invisible to them, but not to the balance of E.
    arrived = 0.0
    for k in range(STAGES):
        arrived += h * radau.WEIGHTS[k] * vectors[_ARRIVING, k]
    missed = abs(state[_E] + row[_AREA] - vectors[_E, STAGES - 1] - arrived)
    worst: float = max(
        s_error / (abs(s) + floor),
        i_error / (abs(i) + floor),
        j_error / (abs(force * s) + gamma * floor + UNDERFLOW),
        missed / (0.2 * (infected + abs(arrived))),
    )
    return worst


@compiled
def _steady_past(numbers: Floats) -> Floats:
    """The mesh before time 0: constant shares, in a population that grows at the rate m."""
    b, tau, i = numbers[BIRTH], numbers[LATENCY], numbers[FIRST_I]
    m = b - (b + (1 - numbers[SURVIVAL]) * numbers[REMOVAL]) * i
    now = numbers[STEADY] * numbers[TRANSMISSION] * numbers[FIRST_S] * i
    reach = tau if m * tau < 700 else 700 / m
    count = 1 + int(abs(m) * reach / 0.1) if now > 0 and tau > 0 else 0
    mesh, stages = np.zeros((count + 64, _MESH_WIDTH)), np.empty(STAGES)
    for k in range(count):
        h = reach * (1 + 1e-9) / count
        start = mesh[k, TIME] = (k - count) * h
        for j in range(STAGES):
            stages[j] = now * math.exp(m * (start + POINTS[j] * h))
        radau.interpolate(now * math.exp(m * start), stages, mesh[k, Y:])
        mesh[k, _AREA] = h * radau.mean_of(mesh[k, Y:])
    return mesh


@compiled
def integrate(numbers: Floats, max_steps: int, cancel: Flag) -> tuple[int, Floats, float]:
    """Gives a status, the mesh (the past first), and when the infection underflowed."""
    tau, end, gamma = numbers[LATENCY], numbers[RUN_END], numbers[TRANSMISSION]
    mesh = _steady_past(numbers)
    step = first_step = len(mesh) - 64
    forms, vectors, state = np.zeros((8, ORDER, LANES)), np.zeros((7, ORDER)), np.empty(4)
    for name in range(4):
        state[name] = numbers[FIRST_S + name]
    numbers = numbers.copy()  # transmission is switched off if the infection underflows
    t, generation, faded_at = 0.0, 1, math.inf
    incidence = gamma * state[_S] * state[_I]
    wanted, growth = min(end, 0.5 / (numbers[BIRTH] + numbers[REMOVAL] + gamma * state[_I])), 5.0

    for _ in range(3 * max_steps):
        if t >= end:
            return radau.DONE, enlarged(mesh, step + 1), faded_at
        if cancel[0] or step - first_step >= max_steps:
            break
        if step + 2 > len(mesh):
            mesh = enlarged(mesh, 2 * step)
        while generation <= _SHARP_GENERATIONS and generation * tau <= t:
            generation += 1
        stop = min(generation * tau, end) if generation <= _SHARP_GENERATIONS else end
        following = mesh[step + 1, TIME] = radau.step_end(t, wanted, stop)
        h, row = following - t, mesh[step]
        row[Y] = incidence
        _delay_forms(mesh, step, tau, forms, vectors[_MOMENTS])
        for i in range(STAGES):
            vectors[_J, i] = incidence

        error = math.inf
        if _collocate(numbers, state, h, forms, vectors):
            radau.interpolate(incidence, vectors[_J], row[Y:])
            radau.interpolate(state[_S], vectors[_S], row[S_COLUMN:])
            radau.interpolate(state[_I], vectors[_I], row[I_COLUMN:])
            radau.interpolate(state[_R], vectors[_R], row[R_COLUMN:])
            row[_AREA] = h * radau.mean_of(row[Y:])
            error = _error(numbers, state, row, h, vectors) / numbers[TOLERANCE]
        if radau.is_shortest(t, h):
            if not math.isfinite(error):
                return radau.BROKE_DOWN, mesh, t
            error = min(error, 1e-3)
        proposed, growth = radau.next_size(h, error, growth)
        wanted = max(proposed, wanted) if error < 0.1 else proposed
        if not error <= 1:
            continue

        everyone = 0.0
        for name in range(4):
            state[name] = vectors[name, STAGES - 1]
            everyone += state[name]
        incidence = vectors[_J, STAGES - 1]
        t, step = following, step + 1
        if t < faded_at and abs(state[_E]) + abs(state[_I]) < 1e20 * UNDERFLOW * everyone:
            faded_at, incidence, numbers[TRANSMISSION] = t, 0.0, 0.0
        shift = 0.0 if 1e-9 < everyone < 1e9 else np.floor(math.log2(everyone))
        mesh[step, _SHIFT] = row[_SHIFT] + shift
        if shift != 0:
            incidence *= 2.0**-shift
            for name in range(4):
                state[name] *= 2.0**-shift
    return radau.CANCELLED if cancel[0] else radau.TOO_MANY_STEPS, mesh, t


@compiled
def shares(mesh: Floats, tau: float, times: Floats) -> Floats:
    """Rows s, e, i, r, J/N and ln N, with N(0) = 1 and before natural death."""
    result, moments = np.empty((6, len(times))), np.empty(ORDER)
    for n in range(len(times)):
        step = row_at(mesh, len(mesh) - 2, times[n])
        row = mesh[step]
        lead, h = times[n] - row[TIME], mesh[step + 1, TIME] - row[TIME]
        exposed = _earlier(mesh, step, tau - lead, moments)[1] if lead < tau else 0.0
        _span_moments(lead, min(lead, tau), h, moments)
        result[_E, n] = max(exposed + radau.dot(row[Y:], moments), 0.0)
        for name, column in ((_S, S_COLUMN), (_I, I_COLUMN), (_R, R_COLUMN), (4, Y)):
            result[name, n] = max(radau.value_at(row[column:], lead / h), 0.0)
        everyone = result[_S, n] + result[_E, n] + result[_I, n] + result[_R, n]
        for name in range(5):
            result[name, n] /= everyone
        result[5, n] = math.log(everyone) + row[_SHIFT] * math.log(2.0)
    return result


@inner
def _counted(
    mesh: Floats, step: int, column: int, span: float, death: float, moments: Floats
) -> float:
    """∫ e^(−μt)·(a column's polynomial) dt over the first `span` of a step."""
    span = min(span, 600 / death)
    clear(moments)
    add_fading(moments, 1.0, -death, span, mesh[step + 1, TIME] - mesh[step, TIME])
    total = radau.dot(mesh[step, column:], moments)
    if total <= 0:
        return 0.0
    exponent = mesh[step, _SHIFT] * math.log(2.0) - death * (mesh[step, TIME] + span)
    return math.exp(math.log(total) + exponent)


@compiled
def accumulated(mesh: Floats, column: int, death: float, times: Floats) -> Floats:
    """The integral from time 0 of a column as a true head count, with N(0) = 1."""
    totals, moments = np.zeros(len(mesh)), np.empty(ORDER)
    for step in range(row_at(mesh, len(mesh) - 2, 0.0), len(mesh) - 1):
        h = mesh[step + 1, TIME] - mesh[step, TIME]
        totals[step + 1] = totals[step] + _counted(mesh, step, column, h, death, moments)
    result = np.empty(len(times))
    for n in range(len(times)):
        step = row_at(mesh, len(mesh) - 2, times[n])
        lead = times[n] - mesh[step, TIME]
        result[n] = totals[step] + _counted(mesh, step, column, lead, death, moments)
    return result
