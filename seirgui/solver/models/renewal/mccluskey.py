"""McCluskey's Lyapunov functional along a run of `seir` or `sei`."""

import math
from typing import NamedTuple

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.curves.densities import Density
from seirgui.solver import tabulate
from seirgui.solver.core import convolution, pieces, radau
from seirgui.solver.job import Job
from seirgui.solver.models.renewal.dynamics import RenewalSystem

_LEAST_LOG = -700.0


class Parts(NamedTuple):
    """U's three terms: infinite where U is, and NaN where it is not defined."""

    susceptible: Floats
    exposed: Floats
    memory: Floats

    @property
    def total(self) -> Floats:
        return self.susceptible + self.exposed + self.memory


class Lyapunov:
    """Needs an endemic state. U is undefined until `defined_from`, infinite until `finite_from`."""

    def __init__(self, system: RenewalSystem, job: Job) -> None:
        solution, endemic = system.solution(job), system.endemic
        assert endemic is not None
        self._system, self._solution = system, solution
        self._s, self._e = endemic["S"], endemic["E"]
        self._reach = system.max_age
        if not system.scenario.curves["infectivity"].endless:
            unweighted = pieces.weigh(system.infectivity, tabulate.NOTHING, 0.0, 1.0, self._reach)
            self._reach = tabulate.support_end(unweighted)
        self._positive_from = self._last_zero()
        self.defined_from = self._reach if system.scenario["initial.I"] else 0.0
        self.finite_from = 0.0
        if self._positive_from > -math.inf:
            self.finite_from = max(self._positive_from + self._reach, 0.0)

    def __call__(self, times: Floats) -> Parts:
        columns = self._solution.columns(["S", "E"], times)
        memory = np.where(times < self.defined_from, math.nan, math.inf)
        finite = times >= max(self.defined_from, self.finite_from)
        if finite.any():
            memory[finite] = self._memory(times[finite])
        with np.errstate(divide="ignore"):
            susceptible = _f(np.log(columns["S"] / self._s))
            exposed = self._e / self._s * _f(np.log(columns["E"] / self._e))
        return Parts(susceptible, exposed, memory)

    def _last_zero(self) -> float:
        """The end of the latest stretch of time over which E is zero."""
        mesh, history = self._solution.mesh, self._system.history
        run = mesh[mesh[:, convolution.TIME] >= 0]
        alive = np.abs(run[:, convolution.Y : convolution.Y + radau.ORDER]).max(axis=1) > 0
        if not alive[0]:
            return float(run[np.argmax(alive), convolution.TIME]) if alive.any() else math.inf
        curve = self._system.scenario.curves["history"]
        empty = np.abs(history[:, pieces.FIRST :]).max(axis=1) == 0
        empty[-1] = not curve.endless
        if not empty.any() or (isinstance(curve, Density) and curve.endless):
            return -math.inf
        return -float(history[np.argmax(empty), pieces.START])

    def _memory(self, times: Floats) -> Floats:
        """∫ α(a)·f(E(t − a)/E*) da: fit f along the whole past, then convolve it exactly."""
        system, end = self._system, self._system.end
        potential = pieces.remaining(system.force)
        start, _, _, amplitude, rate = potential[-1, : pieces.RATE + 1]
        oldest = max(-start - (45 / rate if amplitude else 0.0), self._positive_from)
        history = system.scenario.curves["history"]
        breaks = np.concatenate([-history.landmarks(), self._solution.step_times, [oldest]])

        def f_at(ages: Floats) -> Floats:
            t = end - ages
            with np.errstate(divide="ignore"):
                in_run = np.log(self._solution.column("E", np.maximum(t, 0.0)))
            log = np.where(t < 0, history.log(np.maximum(-t, 0.0)), in_run)
            return _f(np.where(np.isinf(log), _LEAST_LOG, log) - math.log(self._e))

        table = tabulate.approximate(f_at, np.unique(end - breaks[breaks >= oldest]), 1e-7, 1e-20)
        mesh = convolution.mesh_of_past(table, 0.0, 1e-7, convolution.Y + radau.ORDER)
        return self._e * convolution.convolve(potential, mesh, table[-1], 0.0, times - end)


def _f(log: Floats) -> Floats:
    """y − 1 − ln y, from ln y."""
    return np.expm1(log) - log
