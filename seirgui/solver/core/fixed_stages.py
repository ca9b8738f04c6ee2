"""One step of `latency`: solving for its stages, and estimating its error.

Everything is linear in the incidence J, whose six stage values Newton's method finds.
"""

from typing import NamedTuple

import numpy as np

from seirgui.solver.core import radau
from seirgui.solver.core.convolution import TIME, Y, clear
from seirgui.solver.core.fixed_past import (
    AREA,
    I_COLUMN,
    R_COLUMN,
    S_COLUMN,
    add_point,
    earlier,
    span_moments,
)
from seirgui.solver.core.jit import Floats, compiled, inner
from seirgui.solver.core.radau import ORDER, POINTS, PROBE, STAGES, UNDERFLOW
from seirgui.solver.core.simd import LANES

# `forms`, of shape (8, ORDER, LANES): each quantity at the stages, as column 0 plus the other
# columns times J.
S, E, I, R, _ARRIVING, _SOURCE, _KEEP, _SYSTEM = range(8)  # noqa: E741
# `vectors`, of shape (7, ORDER): the values of the first five forms, then these.
J, _MOMENTS = 5, 6

_DEEPEST = 1e-115  # of the infected: a compartment is followed relatively down to here
_MISSED_SHARE = 0.2  # missed arrivals add up over the steps, so they get less of the tolerance


class Rates(NamedTuple):
    birth: float
    transmission: float
    removal: float
    survival: float


class Counts(NamedTuple):
    s: float
    e: float
    i: float
    r: float


class Scratch(NamedTuple):
    forms: Floats
    vectors: Floats


@compiled
def new_scratch() -> Scratch:
    return Scratch(np.zeros((8, ORDER, LANES)), np.zeros((7, ORDER)))


@inner
def lay_out_delays(mesh: Floats, step: int, tau: float, scratch: Scratch) -> None:
    """The forms of E and J(t − τ), at the stages and the probe."""
    forms, moments = scratch.forms, scratch.vectors[_MOMENTS]
    h, first_j = mesh[step + 1, TIME] - mesh[step, TIME], mesh[step, Y]
    for i in range(ORDER):
        lead = POINTS[i] * h
        on_first_jump = mesh[step, TIME] == 0 and lead == tau
        arriving, exposed = earlier(mesh, step, max(tau - lead, 0.0), moments)
        clear(moments)
        if lead >= tau and not on_first_jump:
            add_point(moments, (lead - tau) / h, 1.0)
            arriving = exposed = 0.0
        radau.weights_of_values(moments, forms[_ARRIVING, i])
        span_moments(lead, min(lead, tau), h, moments)
        radau.weights_of_values(moments, forms[E, i])
        forms[_ARRIVING, i, 0] = forms[_ARRIVING, i, 0] * first_j + arriving
        forms[E, i, 0] = forms[E, i, 0] * first_j + exposed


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
                total += forms[name, i, j + 1] * vectors[J, j]
            vectors[name, i] = total


@inner
def collocate(rates: Rates, counts: Counts, guess: float, h: float, scratch: Scratch) -> bool:
    """Solve J = γ·S·I/N at the stages. False if Newton's method fails."""
    forms, vectors = scratch
    b, gamma, alpha = rates.birth, rates.transmission, rates.removal
    for i in range(STAGES):
        vectors[J, i] = guess
    for target in (I, R, S):
        for i in range(STAGES):
            for j in range(ORDER):
                if target == I:
                    source = forms[_ARRIVING, i, j]
                elif target == R:
                    source = rates.survival * alpha * forms[I, i, j]
                else:
                    source = b * (forms[E, i, j] + forms[R, i, j]) - (j == i + 1)
                forms[_SOURCE, i, j] = source
        _respond(forms, target, counts[target], h, alpha * (target == I) - b * (target == S))
    system = forms[_SYSTEM]
    _evaluate(forms, vectors)
    for _ in range(radau.NEWTON_ITERATIONS):
        for i in range(STAGES):
            everyone = vectors[S, i] + vectors[E, i] + vectors[I, i] + vectors[R, i]
            s, infectious = vectors[S, i] / everyone, vectors[I, i] / everyone
            for j in range(1, ORDER):
                change = forms[S, i, j] + forms[E, i, j] + forms[I, i, j] + forms[R, i, j]
                contacts = infectious * (forms[S, i, j] - s * change) + s * forms[I, i, j]
                system[i, j - 1] = (j == i + 1) - gamma * contacts
            system[i, STAGES] = vectors[J, i] - gamma * s * vectors[I, i]
        converged = radau.newton_update(system, vectors[J])
        _evaluate(forms, vectors)
        if converged:
            return True
    return False


@inner
def error(rates: Rates, counts: Counts, row: Floats, h: float, vectors: Floats) -> float:
    """The step's relative error in S, I and J, and in the people who leave E."""
    gamma, alpha, x = rates.transmission, rates.removal, POINTS[PROBE]
    s, i = radau.value_at(row[S_COLUMN:], x), radau.value_at(row[I_COLUMN:], x)
    e, r = vectors[E, PROBE], radau.value_at(row[R_COLUMN:], x)
    force = gamma * i / (s + e + i + r)
    infected = abs(e) + abs(i) + UNDERFLOW
    floor = _DEEPEST * infected + UNDERFLOW
    births = rates.birth * (s + e + r)
    s_error = radau.probe_error(row[S_COLUMN:], births - force * s, h, force)
    i_error = radau.probe_error(row[I_COLUMN:], vectors[_ARRIVING, PROBE] - alpha * i, h, alpha)
    j_error = abs(radau.value_at(row[Y:], x) - force * s)
    # A pulse that arrives between the stages is invisible to them, but not to the balance of E.
    arrived = 0.0
    for k in range(STAGES):
        arrived += h * radau.WEIGHTS[k] * vectors[_ARRIVING, k]
    missed = abs(counts.e + row[AREA] - vectors[E, STAGES - 1] - arrived)
    worst: float = max(
        s_error / (abs(s) + floor),
        i_error / (abs(i) + floor),
        j_error / (abs(force * s) + gamma * floor + UNDERFLOW),
        missed / (_MISSED_SHARE * (infected + abs(arrived))),
    )
    return worst
