"""Summing the distant past once for many steps, where immunity has a smooth distribution.

A gamma distribution has no exponential tail that one number could carry, so the returns need a sum
over hundreds of past steps and cohorts, eight times in every step. But what the older ones give
changes only as fast as the density does. So it is sampled over the next dozen steps or so, and
fitted with one polynomial: the *short fit*. If that fit is not accurate, those steps sum the whole
past themselves.

Where steps are very short, the samples take the still older past from a *long fit* in the same way.
The cost of a step then hardly depends on how much past there is.
"""

from typing import NamedTuple

import numpy as np

from seirgui.numerics import pieces
from seirgui.numerics.arrays import row_at
from seirgui.numerics.jit import Floats, allocating, inlined, inner
from seirgui.numerics.pieces import END, FIT_NODES, FIT_TERMS, START
from seirgui.numerics.signals import TIME
from seirgui.solver.models.renewal.waning import returns
from seirgui.solver.models.renewal.waning.returns import Compartment

# A short fit serves between these numbers of steps, and a long fit as many short fits. With fewer,
# it costs more than it saves. With more, the past that it leaves out is the greater cost.
_LEAST_USES = 3
_MOST_USES = 12
_TYPICAL_STEPS = 8  # a typical step is the mean of this many
# A fit's largest error, kept up over its span, may move S by this share of a step's tolerance. The
# error changes sign a dozen times, so it really moves S by about a hundredth of that.
_SHARE_OF_TOLERANCE = 0.3
_SHARE_SKIPPED = 1e-3  # the oldest steps are skipped if they add this share of that error
_LEAST_SHARE_OF_S = 0.1  # a fit is made again once S has fallen to this share of what it was

# The entries of Fits.marks: the S above which each fit is accurate enough, and the first step that
# the long fit leaves out.
_SHORT_LEAST_S, _LONG_LEAST_S, _AFTER_LONG, _MARKS = range(4)


class Fits(NamedTuple):
    """What one compartment keeps of its fits. The short one is the compartment's `distant`."""

    long: Floats  # a table of one piece, by time
    marks: Floats
    samples: Floats  # (12,)
    series: Floats  # (12,)


@allocating
def new_fits() -> Fits:
    table = np.zeros((2, pieces.WIDTH))
    return Fits(table, np.zeros(_MARKS), np.zeros(FIT_TERMS), np.zeros(FIT_TERMS))


@inner
def _fit_ahead(
    compartment: Compartment, fits: Fits, mesh: Floats, step: int, piece: Floats, people: float
) -> int:
    """Fit the distant past's returns from the START to the END of `piece`, within `people` in all.

    Return the first step that the fit leaves out, or 0 if there is no fit.
    """
    span = piece[END] - piece[START]
    after_long = int(fits.marks[_AFTER_LONG])
    first = max(row_at(mesh, step, piece[START] - compartment.smoothness.lag * span), after_long)
    if first < _TYPICAL_STEPS:
        return 0
    allowed = people / span
    for j in range(FIT_TERMS):
        t = piece[START] + span * FIT_NODES[j]
        fits.samples[j] = returns.from_steps(
            compartment, compartment.density, mesh, (after_long, first), t, _SHARE_SKIPPED * allowed
        )
        if after_long > 0:
            fits.samples[j] += pieces.value_in(fits.long, 0, t - fits.long[0, START])
    return first if pieces.fit(fits.samples, fits.series, allowed, piece) else 0


@inner
def _renew(
    compartment: Compartment, fits: Fits, mesh: Floats, step: int, s: float, tolerance: float
) -> None:
    """Make a new short fit from `step` on, and a new long fit if the old one does not cover it."""
    t, end = mesh[step, TIME], mesh[step + 1, TIME]
    short, long, marks = compartment.distant[0], fits.long[0], fits.marks
    people = _SHARE_OF_TOLERANCE * tolerance * s
    typical = max(end - t, (t - mesh[step - _TYPICAL_STEPS, TIME]) / _TYPICAL_STEPS)
    span = min(compartment.smoothness.span, _MOST_USES * typical)
    first = 0
    if span >= _LEAST_USES * typical:
        if t + span > long[END] or s < marks[_LONG_LEAST_S]:
            long_span = min(compartment.smoothness.span, _MOST_USES * span)
            long[START], long[END] = t, t + long_span
            marks[_LONG_LEAST_S] = _LEAST_SHARE_OF_S * s
            marks[_AFTER_LONG] = 0
            if long_span >= _LEAST_USES * span:
                marks[_AFTER_LONG] = _fit_ahead(compartment, fits, mesh, step, long, people)
        short[START], short[END] = t, t + span
        first = _fit_ahead(compartment, fits, mesh, step, short, people)
    else:
        short[START], short[END] = t, end
    marks[_SHORT_LEAST_S] = max(_LEAST_SHARE_OF_S * s, marks[_LONG_LEAST_S] if first else 0.0)
    if first > 0 or returns.first_recent_step(compartment) > 0:
        returns.divide_past(compartment, mesh, first, step)


@inlined
def keep_current(
    compartment: Compartment, fits: Fits, mesh: Floats, step: int, s: float, tolerance: float
) -> None:
    """Make sure that the compartment's distant past serves for the step about to be tried."""
    if compartment.smoothness.span == 0 or step < _TYPICAL_STEPS:
        return
    if mesh[step + 1, TIME] > compartment.distant[0, END] or s < fits.marks[_SHORT_LEAST_S]:
        _renew(compartment, fits, mesh, step, s, tolerance)
