"""A finished simulation, as scripts and CSV files see it."""

from collections.abc import Iterator, Mapping

from seirgui.scenario.curves import Floats
from seirgui.scenario.scenario import Scenario
from seirgui.solver.models import system_for
from seirgui.solver.solution import FLOWS
from seirgui.solver.system import System


class Run(Mapping[str, Floats]):
    """The columns of `trajectories.csv` by name, as arrays at the output times `t`."""

    def __init__(self, system: System) -> None:
        self._solution = system.solution()
        self.t = system.output_times()
        names = (*system.compartments, *system.head_counts)
        self._columns = {"t": self.t, **self._solution.columns(names, self.t)}
        # V came later than the other columns, and must not move them.
        self._names = sorted((*self._columns, *FLOWS), key=lambda name: name.upper() == "V")

    def __getitem__(self, name: str) -> Floats:
        if name in FLOWS and name not in self._columns:
            self._columns |= self._solution.columns(FLOWS, self.t)
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def simulate(scenario: Scenario) -> Run:
    """Solve the scenario. The solver chooses its own steps."""
    return Run(system_for(scenario))
