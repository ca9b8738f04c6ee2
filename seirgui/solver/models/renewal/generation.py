"""The generation interval: an exponential wait in E, then an age drawn from w."""

import math

import numpy as np

from seirgui.numerics import convolution, pieces, radau, tabulate
from seirgui.scenario.curves import Floats
from seirgui.solver.models.renewal.infection_profile import InfectionProfile
from seirgui.solver.system import Generation

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# Turns the coefficients of a piece into its values at the nodes, each times its weight.
_WEIGHTED_POWERS = _NODES ** np.arange(pieces.TERMS)[:, None] * _WEIGHTS
_LAGUERRE = np.polynomial.laguerre.laggauss(2)
# Turns the coefficients of p(x) into those of p(1 − x).
_FLIP = np.array(
    [[math.comb(n, k) * (-1.0) ** k for k in range(radau.ORDER)] for n in range(radau.ORDER)]
)


def mean_and_sd(profile: InfectionProfile) -> Generation | None:
    """Return the mean and SD, or None if cases never transmit, or transmit for ever."""
    force = profile.force
    if not 0 < tabulate.area(force) < math.inf:
        return None
    halves = (force[:-1, pieces.END, None] - force[:-1, pieces.START, None]) / 2
    ages = (force[:-1, pieces.START, None] + halves * (_NODES + 1)).ravel()
    masses = np.maximum(force[:-1, pieces.FIRST :] @ _WEIGHTED_POWERS * halves, 0.0).ravel()
    start, _, _, amplitude, rate = force[-1, : pieces.RATE + 1].tolist()
    if amplitude:  # two Gauss-Laguerre nodes are exact for the tail's first three moments
        nodes, weights = _LAGUERRE
        ages = np.append(ages, start + nodes / rate)
        masses = np.append(masses, weights * amplitude / rate)
    shares = masses / masses.sum()
    mean = ages @ shares
    variance = (ages - mean) ** 2 @ shares
    wait = 1 / (profile.mu + profile.d)
    return Generation(float(wait + mean), math.sqrt(wait**2 + variance))


def density(profile: InfectionProfile, times: Floats) -> Floats:
    """Return the probability density of the generation interval at `times`."""
    rate = profile.mu + profile.d
    span = float(times.max())
    # The wait is a filter on w: lay w out in time, from its far end backwards.
    mesh = _reversed(convolution.mesh_of_past(profile.force, span, 1e-7), 2 * span)
    wait = tabulate.exponential(rate / tabulate.area(profile.force), rate)
    return convolution.convolve(wait, mesh, tabulate.NOTHING[-1], 0.0, times)


def _reversed(mesh: Floats, end: float) -> Floats:
    """Return the mesh of y(−t), continued with zeros for a further time `end`."""
    result = np.zeros((len(mesh) + 1, mesh.shape[1]))
    result[:-1, convolution.TIME] = -mesh[::-1, convolution.TIME]
    result[-1, convolution.TIME] = result[-2, convolution.TIME] + end
    result[:-2, convolution.Y :] = mesh[-2::-1, convolution.Y :] @ _FLIP
    return result
