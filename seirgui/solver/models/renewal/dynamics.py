"""`seir` and `sei`: one renewal system with two kinds of kernel."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import cast

import numpy as np

from seirgui.scenario.curves import ZERO, Constant, Floats, Gamma, Lognormal
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_PEOPLE, MAX_STEPS
from seirgui.scenario.scenario import Scenario
from seirgui.solver import tabulate
from seirgui.solver.core import convolution, distributed_delay, peaks, pieces, radau
from seirgui.solver.job import Job
from seirgui.solver.lazy import lazy
from seirgui.solver.models.renewal.solution import RenewalSolution
from seirgui.solver.system import TOLERANCE, Generation, Peak, State, System, final_size
from seirgui.solver.theory.characteristic import Characteristic, Transform

_ONE = tabulate.exponential(1.0, 0.0)
_GAUSS, _LAGUERRE = radau.gauss_rule(8), np.polynomial.laguerre.laggauss(2)
# Turns the coefficients of p(x) into those of p(1 − x).
_FLIP = np.array(
    [[math.comb(n, k) * (-1.0) ** k for k in range(radau.ORDER)] for n in range(radau.ORDER)]
)


class RenewalSystem(System):
    prevalence = "I"
    unit = "people"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.births = self.parameter("recruitment")
        self.mu = self.parameter("progression")
        self.d = self.parameter("death")
        self.level = scenario.values[scenario.model.level_key]

    @property
    @abstractmethod
    def exit_rate(self) -> float:
        """The rate of leaving I that does not depend on age."""

    @property
    @abstractmethod
    def max_age(self) -> float: ...

    @property
    @abstractmethod
    def transform(self) -> Transform:
        """ŵ, in its most exact form."""

    @property
    @abstractmethod
    def deaths_to_come(self) -> Floats:
        """μ times the share of new cases that will die of the disease after each age."""

    def _table(self, key: str) -> Floats:
        curve = self.scenario.curves.get(key, ZERO)
        return tabulate.tabulate(curve) if curve is not ZERO and curve.peak else tabulate.NOTHING

    @lazy
    def infectivity(self) -> Floats:
        return self._table("infectivity")

    @lazy
    def mortality(self) -> Floats:
        return self._table("mortality")

    @lazy
    def history(self) -> Floats:
        return self._table("history")

    def among_survivors(self, table: Floats, scale: float) -> Floats:
        """The table of scale·table(a)·π(a)."""
        return pieces.weigh(table, self.mortality, self.exit_rate, scale, self.max_age)

    @lazy
    def force(self) -> Floats:
        """w(a)."""
        return self.among_survivors(self.infectivity, self.mu * self.level)

    @lazy
    def survival(self) -> Floats:
        """μ·π(a)."""
        return self.among_survivors(_ONE, self.mu)

    def share_left(self, ages: Floats) -> Floats:
        """π(a)."""
        return pieces.values(self.survival, ages) / self.mu

    @property
    def closed(self) -> bool:
        return self.d == 0

    @property
    def s0(self) -> float:
        return self.scenario.values["initial.S"] if self.closed else self.births / self.d

    def reproduction(self, susceptible: float) -> float:
        return susceptible and susceptible * tabulate.area(self.force) / (self.mu + self.d)

    @lazy
    def r0(self) -> float:
        return self.reproduction(self.s0)

    @property
    def disease_free(self) -> dict[str, float]:
        return dict.fromkeys(self.compartments, 0.0) | {"S": self.s0}

    @property
    def endemic(self) -> dict[str, float] | None:
        if self.closed or self.r0 <= 1:
            return None
        exposed = self.births * (1 - 1 / self.r0) / (self.mu + self.d)
        return {"S": self.s0 / self.r0, "E": exposed, "I": exposed * tabulate.area(self.survival)}

    @property
    def final_size(self) -> float | None:
        return final_size(self.r0) if self.closed and self.r0 > 1 else None

    @property
    def share_infected(self) -> float | None:
        if not (self.closed and self.seeded and 0 < self.r0 < math.inf):
            return None
        values = self.scenario.values
        seed = self.reproduction(values["initial.E"] + values["initial.I"])
        if tabulate.support_end(self.history) > 0:
            to_come = pieces.remaining(self.force)
            reach = float(self.force[-1, pieces.START]) or 1.0  # a mesh needs at least one step
            past = convolution.mesh_of_past(self.history, reach, 1e-9, convolution.Y + radau.ORDER)
            seed += convolution.convolve(to_come, past, self.history[-1], 0.0, np.zeros(1))[0]
        return final_size(self.r0, float(seed))

    @property
    def seeded(self) -> bool:
        values, history = self.scenario.values, self.scenario.curves["history"]
        return values["initial.E"] + values["initial.I"] + history.peak > 0

    def characteristic(self, state: State) -> Characteristic | None:
        leave = self.mu + self.d
        if state == "disease_free":
            return Characteristic([leave, 1.0, 0.0], [-self.s0, 0.0, 0.0], self.transform)
        if self.endemic is None:
            return None
        turnover, s = self.d * self.r0, self.s0 / self.r0
        p, q = [leave * turnover, leave + turnover, 1.0], [-s * self.d, -s, 0.0]
        return Characteristic(p, q, self.transform)

    def trivial_roots(self, state: State) -> list[float]:
        return [-self.d] if state == "disease_free" else []

    @lazy
    def generation(self) -> Generation | None:
        total = tabulate.area(self.force)
        if not 0 < total < math.inf:
            return None
        nodes, weights = _GAUSS
        widths = np.diff(self.force[:, pieces.START])[:, None]
        ages = (self.force[:-1, pieces.START, None] + widths * nodes).ravel()
        masses = pieces.values(self.force, ages) * (widths * weights).ravel()
        start, _, _, amplitude, rate = self.force[-1, : pieces.RATE + 1]
        if amplitude:  # two Gauss-Laguerre nodes are exact for the tail's first three moments
            nodes, weights = _LAGUERRE
            ages = np.append(ages, start + nodes / rate)
            masses = np.append(masses, weights * amplitude / rate)
        shares = masses / masses.sum()
        mean = ages @ shares
        variance = (ages - mean) ** 2 @ shares
        wait = 1 / (self.mu + self.d)
        return Generation(float(wait + mean), math.sqrt(wait**2 + variance))

    def generation_density(self, times: Floats) -> Floats:
        rate, span = self.mu + self.d, float(times.max())
        # The wait is a filter on w: lay w out in time, from its far end backwards.
        mirrored = convolution.mesh_of_past(self.force, span, 1e-7, convolution.Y + radau.ORDER)
        mesh = _reversed(mirrored, 2 * span)
        wait = tabulate.exponential(rate / tabulate.area(self.force), rate)
        return convolution.convolve(wait, mesh, tabulate.NOTHING[-1], 0.0, times)

    def classical(self) -> Scenario:
        flat = self._flat().with_values({self.scenario.model.level_key: 1.0})
        per_level = type(self)(flat).reproduction(1.0)
        level = self.reproduction(1.0) / per_level if per_level else 0.0
        if not (math.isfinite(level) and math.isfinite(per_level)):
            raise InputError("nobody leaves I, so constant infectiousness would make R₀ infinite")
        return flat.with_values({self.scenario.model.level_key: level})

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        people = min(self.s0 or self.scenario["initial.S"], MAX_PEOPLE)
        changes = {"initial.S": people * susceptible, "initial.I": people * infected}
        return self.scenario.bare().with_values(changes)

    def solution(self, job: Job | None = None) -> RenewalSolution:
        return cast(RenewalSolution, super().solution(job))

    def _flat(self) -> Scenario:
        return self.scenario.bare().with_curve("infectivity", Constant())

    def _numbers(self, tolerance: float) -> list[float]:
        values = self.scenario.values
        first = values["initial.S"], values["initial.E"], values["initial.I"]
        weighing = self.exit_rate, self.level, self.max_age
        return [self.births, self.mu, self.d, *first, self.end, tolerance, *weighing]

    def integrate(self, tolerance: float, job: Job) -> RenewalSolution:
        if self.exit_rate == 0 and self.max_age == tabulate.area(self.history) == math.inf:
            raise InputError(
                "nobody leaves I, so a history without end would make I infinite; end the "
                "history or add recovery",
                "history",
            )
        numbers = np.array(self._numbers(tolerance))
        result = distributed_delay.integrate(
            numbers, self.force, self.survival, self.history, MAX_STEPS, job.flag
        )
        return RenewalSolution(self, *result)

    @classmethod
    def peaks(cls, systems: Sequence[System], job: Job) -> list[Peak]:
        """Runs that share their curves are solved in one compiled call, free of the GIL."""
        found: list[Peak] = []
        renewals = (system for system in systems if isinstance(system, RenewalSystem))
        for _, group in itertools.groupby(renewals, lambda system: system.scenario.curves):
            first, *rest = group
            batch = np.array([system._numbers(TOLERANCE) for system in (first, *rest)])
            tables = first.infectivity, first.mortality, first.history, _ONE
            found += map(
                Peak._make, peaks.renewal_peaks(batch, *tables, MAX_STEPS, job.flag).tolist()
            )
            job.check()
        return found


def _reversed(mesh: Floats, end: float) -> Floats:
    """The mesh of y(−t), continued with zero to `end`."""
    result = np.zeros((len(mesh) + 1, mesh.shape[1]))
    result[:-1, convolution.TIME] = -mesh[::-1, convolution.TIME]
    result[-1, convolution.TIME] = result[-2, convolution.TIME] + end
    result[:-2, convolution.Y :] = mesh[-2::-1, convolution.Y :] @ _FLIP
    return result


class Seir(RenewalSystem):
    compartments = ("S", "E", "I", "R")

    @property
    def exit_rate(self) -> float:
        return self.d + self.parameter("disease_death") + self.parameter("recovery")

    @property
    def max_age(self) -> float:
        return math.inf

    @property
    def endemic(self) -> dict[str, float] | None:
        state = super().endemic
        return state and state | {"R": self.parameter("recovery") * state["I"] / self.d}

    @property
    def deaths_to_come(self) -> Floats:
        delta = self.parameter("disease_death")
        return tabulate.exponential(delta and self.mu * delta / self.exit_rate, self.exit_rate)

    @lazy
    def transform(self) -> Transform:
        curve, scale = self.scenario.curves["infectivity"], self.mu * self.level
        if isinstance(curve, Gamma) and curve.peak * scale:
            rate = curve.order / curve.mean
            table = tabulate.exponential(tabulate.area(self.infectivity) * rate, rate)
            return Transform(table, scale, self.exit_rate, power=curve.order)
        diverges = isinstance(curve, Lognormal)  # its tail falls slower than any exponential
        return Transform(self.infectivity, scale, self.exit_rate, 1.0, not curve.exact, diverges)

    def trivial_roots(self, state: State) -> list[float]:
        return [-self.d] * (2 if state == "disease_free" else 1) + [-self.exit_rate]


class Sei(RenewalSystem):
    compartments = ("S", "E", "I")

    @property
    def exit_rate(self) -> float:
        return self.d

    @property
    def max_age(self) -> float:
        return self.parameter("max_age")

    @lazy
    def deaths_to_come(self) -> Floats:
        return pieces.remaining(self.among_survivors(self.mortality, self.mu))

    @lazy
    def transform(self) -> Transform:
        return Transform(self.force, 1.0, 0.0, fitted=not self.scenario.curves["infectivity"].exact)

    def _flat(self) -> Scenario:
        """The same mean time in I, but spent with a constant death rate and no cut-off."""
        stay = tabulate.area(self.survival) / self.mu
        flat = super()._flat().with_curve("mortality", Constant(max(1 / stay - self.d, 0.0)))
        longest = flat.quantity("parameters.max_age").maximum
        return flat.with_values({"parameters.max_age": min(40 * stay, longest)})
