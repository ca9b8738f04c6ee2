"""The columns of a `seir` or `sei` run. All but S follow from E by exact convolutions."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.solver import tabulate
from seirgui.solver.core import convolution, distributed_delay, pieces
from seirgui.solver.lazy import lazy
from seirgui.solver.system import Solution

if TYPE_CHECKING:
    from seirgui.solver.models.renewal.dynamics import RenewalSystem


class RenewalSolution(Solution):
    def __init__(self, system: "RenewalSystem", status: int, mesh: Floats, faded_at: float) -> None:
        super().__init__(system, status, mesh, faded_at)
        self._system = system

    def columns(self, names: Sequence[str], times: Floats) -> dict[str, Floats]:
        found: dict[str, Floats] = {}

        def column(name: str) -> Floats:
            if name not in found:
                found[name] = self._compute(name, times, column)
            return found[name]

        return {name: column(name) for name in names}

    def by_age(self, times: Floats, ages: Floats, transmitting: bool) -> Floats:
        """[age, time]: the density i(t, a), or else that of the infections which it causes."""
        system, entered = self._system, (times - ages[:, None]).ravel()
        exposed = self.column("E", np.maximum(entered, 0.0))
        exposed[entered < 0] = pieces.values(system.history, -entered[entered < 0])
        weights = pieces.values(system.force if transmitting else system.survival, ages)
        density = weights[:, None] * exposed.reshape(len(ages), -1)
        return density * self.column("S", times) if transmitting else density

    def _of_cases(self, table: Floats, times: Floats) -> Floats:
        """The sum of table(age)/μ over everyone who ever entered I."""
        system = self._system
        impulse = system.scenario.values["initial.I"] / system.mu
        return convolution.convolve(table, self.mesh, system.history[-1], impulse, times)

    def _entered(self, first: float, fading: float, times: Floats) -> Floats:
        """`first`, and those who entered I since time 0, all fading at the given rate."""
        return convolution.faded_sum(self.mesh, self._system.mu, fading, first, times)

    def _at_start(self, table: Floats) -> float:
        return float(self._of_cases(table, np.zeros(1))[0])

    @lazy
    def _first_infectious(self) -> float:
        system = self._system
        left_by_history = 0.0
        if system.history is not tabulate.NOTHING:
            arguments = system.survival, self.mesh, system.history[-1], 0.0, np.zeros(1)
            left_by_history = float(convolution.convolve(*arguments)[0])
        return system.scenario.values["initial.I"] + left_by_history

    def _compute(self, name: str, times: Floats, column: Callable[[str], Floats]) -> Floats:
        system, values = self._system, self._system.scenario.values
        match name:
            case "S":
                return convolution.sample(self.mesh, distributed_delay.S_COLUMN, times)
            case "E":
                return convolution.sample(self.mesh, convolution.Y, times)
            case "I" if system.max_age == np.inf:  # every age leaves at one rate
                return self._entered(self._first_infectious, system.exit_rate, times)
            case "I":
                infectious = self._of_cases(system.survival, times)
                infectious[times == 0] = self._first_infectious
                return infectious
            case "R":
                recovery = system.parameter("recovery")
                share = recovery and recovery / (recovery + system.parameter("disease_death"))
                cases = self._entered(self._first_infectious, system.d, times)
                first = values["initial.R"]
                return distributed_delay.recovered(
                    first, system.d, share, cases, column("I"), times
                )
            case "incidence":
                incidence = column("S") * self._of_cases(system.force, times)
                return np.where(times > self.faded_at, 0.0, incidence)
            case "cumulative_infections":
                return convolution.sample(self.mesh, distributed_delay.INFECTIONS_COLUMN, times)
            case "disease_deaths":
                doomed = system.deaths_to_come
                fatality = pieces.values(doomed, np.zeros(1))[0] / system.mu
                owed = self._at_start(doomed) + fatality * self._entered(0.0, 0.0, times)
                deaths = owed - self._of_cases(doomed, times)
                return np.where(deaths > 1e-13 * owed, deaths, 0.0)
            case "R_t":
                susceptible = column("S")
                per_person = np.where(susceptible > 0, system.reproduction(1.0), 0.0)
                return susceptible * per_person
        raise KeyError(name)
