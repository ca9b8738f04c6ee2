"""What the rest of seirgui may ask of any model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_STEPS
from seirgui.scenario.quantity import duration
from seirgui.scenario.scenario import Scenario
from seirgui.solver.core import peaks, radau
from seirgui.solver.job import Cancelled, Job
from seirgui.solver.lazy import lazy
from seirgui.solver.theory.characteristic import Characteristic

State = Literal["disease_free", "endemic"]
STATES: dict[State, str] = {"disease_free": "disease-free", "endemic": "endemic"}

# The error allowed within one step. It leaves whole runs well inside 1e-6.
TOLERANCE = 2e-8
# Columns that every model has besides its compartments.
FLOWS = ("incidence", "cumulative_infections", "disease_deaths", "R_t")


class Peak(NamedTuple):
    time: float
    height: float


class Generation(NamedTuple):
    """The time from a person's infection to the infections that they cause."""

    mean: float
    sd: float


class Solution(ABC):
    """One run, which can be read at any time from 0 to its end."""

    def __init__(self, system: "System", status: int, mesh: Floats, faded_at: float) -> None:
        if status == radau.CANCELLED:
            raise Cancelled
        if status != radau.DONE:
            limit = status == radau.TOO_MANY_STEPS
            cause = f"reached its limit of {MAX_STEPS:,} steps" if limit else "could not go on"
            raise InputError(
                f"the solver {cause} after {duration(faded_at, system.scenario.time_unit)}; "
                "shorten the run or use less extreme rates",
                "run.end",
            )
        self.mesh = mesh
        self.faded_at = faded_at  # from here on the infection is too small for a double
        self._prevalence = system.prevalence

    @abstractmethod
    def columns(self, names: Sequence[str], times: Floats) -> dict[str, Floats]: ...

    def column(self, name: str, times: Floats) -> Floats:
        return self.columns([name], times)[name]

    @property
    def step_times(self) -> Floats:
        times = self.mesh[:, 0]
        return times[times >= 0]

    @lazy
    def peak(self) -> Peak:
        """The highest prevalence."""
        times = peaks.search_times(self.mesh)
        for _ in range(peaks.ZOOMS):
            heights = self.column(self._prevalence, times)
            best = Peak(float(times[np.argmax(heights)]), float(heights.max()))
            times = peaks.zoom_in(times, heights)
        return best


class System(ABC):
    """A scenario's mathematics. Results are computed on first use, from any thread."""

    compartments: ClassVar[tuple[str, ...]]  # those that have an equilibrium
    head_counts: ClassVar[tuple[str, ...]] = ()  # further columns, if the compartments are shares
    prevalence: ClassVar[str]
    unit: ClassVar[str]

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._solution: Solution | None = None

    def parameter(self, name: str) -> float:
        return self.scenario.values[f"parameters.{name}"]

    @property
    def end(self) -> float:
        return self.scenario.values["run.end"]

    def output_times(self) -> Floats:
        count = float(self.scenario.values["run.samples"])
        times = np.arange(count) * self.end / (count - 1)  # 3·60/200 is 0.9; 3·0.3 is not
        times[-1] = self.end
        return times

    def solution(self, job: Job | None = None) -> Solution:
        if self._solution is None:
            self._solution = self.integrate(TOLERANCE, job or Job())
        return self._solution

    @classmethod
    def peaks(cls, systems: Sequence["System"], job: Job) -> list[Peak]:
        """The peak of each run, or NaN where it cannot be solved."""
        found = []
        for system in systems:
            try:
                found.append(system.integrate(TOLERANCE, job).peak)
            except InputError:
                found.append(Peak(math.nan, math.nan))
        return found

    @property
    def final_size(self) -> float | None:
        """The share of a closed population that a small seed infects, if R₀ > 1."""
        return None

    @property
    def share_infected(self) -> float | None:
        """The share of a closed population's susceptible that this run's own seed infects."""
        return None

    @property
    def destination(self) -> dict[str, float] | None:
        """The equilibrium that this run can be heading for."""
        if self.closed:
            return None
        return self.endemic if self.seeded and self.endemic else self.disease_free

    @property
    def endemic_proved_stable(self) -> bool:
        return True

    @abstractmethod
    def integrate(self, tolerance: float, job: Job) -> Solution: ...

    @property
    @abstractmethod
    def r0(self) -> float: ...

    @property
    @abstractmethod
    def closed(self) -> bool:
        """Whether nobody is born, so that every outbreak burns out."""

    @property
    @abstractmethod
    def disease_free(self) -> dict[str, float]: ...

    @property
    @abstractmethod
    def endemic(self) -> dict[str, float] | None: ...

    @property
    @abstractmethod
    def seeded(self) -> bool:
        """Whether anyone is, or will be, infected at all."""

    @abstractmethod
    def characteristic(self, state: State) -> Characteristic | None:
        """None if that state does not exist."""

    @abstractmethod
    def trivial_roots(self, state: State) -> list[float]:
        """The roots of the equations that decouple."""

    @property
    @abstractmethod
    def generation(self) -> Generation | None:
        """None if nobody transmits, or if somebody does for ever."""

    @abstractmethod
    def generation_density(self, times: Floats) -> Floats: ...

    @abstractmethod
    def started_from(self, susceptible: float, infected: float) -> Scenario:
        """The same scenario from another start, given as shares of the population."""

    @abstractmethod
    def classical(self) -> Scenario:
        """The same scenario with exponential waits and constant infectiousness, and the same R₀."""


def final_size(r0: float, seed: float = 0.0) -> float:
    """The largest root of 1 − z = exp(−R₀·z − seed).

    `seed` is all the force of infection that those infected before the start will exert.
    """
    from scipy.optimize import brentq

    if seed > 0:
        if r0 + seed > 40:
            return 1.0
        return float(
            brentq(lambda z: z + math.expm1(-r0 * z - seed), 0.0, 1.0, xtol=1e-16, disp=False)
        )
    if r0 <= 1 or r0 > 40:
        return float(r0 > 1)
    return float(brentq(lambda z: 1 + math.expm1(-r0 * z) / z, 1e-300, 1.0, xtol=1e-16))
