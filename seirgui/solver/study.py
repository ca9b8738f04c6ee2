"""One scenario under study: results that several charts share, and its summary."""

import math
from typing import Any

from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models import system_for
from seirgui.solver.models.latency.dynamics import Latency
from seirgui.solver.system import STATES, State
from seirgui.solver.theory.characteristic import Characteristic
from seirgui.solver.theory.roots import rightmost

_LISTED_ROOTS = 4


class Study:
    """Computes each result once, on first use. `earlier` lends what it knows of the same pins."""

    def __init__(self, scenario: Scenario, earlier: "Study | None" = None) -> None:
        self.scenario = scenario
        self.system = system_for(scenario)
        self._characteristics: dict[State, Characteristic | None] = {}
        self._leading: dict[State, complex | None] = {}
        known = {id(study.scenario): study for _, study in earlier.pins} if earlier else {}
        self.pins: list[tuple[str, Study]] = [
            (pin.name, known.get(id(pin.scenario)) or Study(pin.scenario))
            for pin in scenario.pins
            if pin.visible
        ]

    def characteristic(self, state: State) -> Characteristic | None:
        if state not in self._characteristics:
            self._characteristics[state] = self.system.characteristic(state)
        return self._characteristics[state]

    def leading_root(self, state: State, job: Job | None = None) -> complex | None:
        if state not in self._leading:
            g = self.characteristic(state)
            self._leading[state] = next(iter(rightmost(g, 1, job)), None) if g else None
        return self._leading[state]

    def doubling_time(self, job: Job | None = None) -> float | None:
        """Of a small outbreak, if it grows."""
        root = self.leading_root("disease_free", job) if self.system.r0 > 1 else None
        return math.log(2) / root.real if root and root.real > 0 else None

    def summary(self) -> dict[str, Any]:
        system = self.system
        roots = {
            state: [[z.real, z.imag] for z in rightmost(g, _LISTED_ROOTS)]
            for state in STATES
            if (g := self.characteristic(state))
        }
        summary: dict[str, Any] = {"R0": system.r0, "endemic": system.endemic, "roots": roots}
        if system.final_size is not None:
            summary["final_size"] = system.final_size
        if isinstance(system, Latency):
            envelope = system.envelope
            summary["envelope"] = {
                "A": envelope.A,
                "B": envelope.B,
                "sigma": envelope.sigma,
                "point": list(envelope.point),
                "case": envelope.case,
                "cusp": next(iter(envelope.cusps), None),
                "tangents": envelope.tangents(),
            }
        summary["doubling_time"] = self.doubling_time()
        summary["generation_interval"] = system.generation and system.generation._asdict()
        return summary


def analyse(scenario: Scenario) -> dict[str, Any]:
    """R₀, the endemic state, the rightmost roots and the rest of what `summary.json` holds."""
    return Study(scenario).summary()
