"""The interface between a model's dynamics and the rest of seirgui.

A model must implement only the abstract methods. The others claim nothing until it overrides them.
"""

import contextlib
import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from seirgui.job import Job
from seirgui.lazy import lazy
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_TIME
from seirgui.scenario.scenario import Scenario
from seirgui.solver.claims import RECURRING, WANING, Claim, Claims, Unavailable
from seirgui.solver.interventions.schedule import InterventionSchedule
from seirgui.solver.outcome import Ending, Grounds, LongRunOutcome, NoSpread
from seirgui.solver.solution import Peak, Solution
from seirgui.solver.stochastic.model import StochasticModel
from seirgui.solver.theory.equilibria import Theory

# The error allowed within one step. It leaves whole runs well inside 1e-6.
TOLERANCE = 2e-8
_GENERATIONS_TO_WAIT = 10  # by then, the first cases have done all their transmitting


class Generation(NamedTuple):
    """The time from a person's infection to the infections that they cause."""

    mean: float
    sd: float


class System(ABC):
    """One scenario as a system of equations. Results are computed on first use, from any thread."""

    claims: ClassVar[Claims] = {}
    compartments: tuple[str, ...]
    prevalence: ClassVar[str]  # the compartment of the infectious
    head_counts: tuple[str, ...] = ()  # further columns, if the compartments are shares
    infected: ClassVar[tuple[str, ...]] = ()  # the head counts that carry the infection
    growing_column: ClassVar[str] = "incidence"  # what grows while R(t) is above 1
    has_stochastic_model: ClassVar[bool] = False
    classical_name: ClassVar[str] = "Classical"  # labels a pinned run of `classical()`

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.interventions = InterventionSchedule(scenario)
        self._solution: Solution | None = None

    @property
    @abstractmethod
    def r0(self) -> float:
        """The basic reproduction number, which leaves out interventions and seasons."""

    @abstractmethod
    def integrate(self, tolerance: float, job: Job) -> Solution:
        """Solve the equations from time 0 to the end of the run."""

    def parameter(self, name: str) -> float:
        return self.scenario.values[f"parameters.{name}"]

    @property
    def counts_shares(self) -> bool:
        """Whether the compartments are shares of the population, and not numbers of people."""
        return bool(self.head_counts)

    # The run

    @property
    def end(self) -> float:
        return self.scenario.values["run.end"]

    def output_times(self) -> Floats:
        """Return the times of the rows of trajectories.csv."""
        count = float(self.scenario.values["run.samples"])
        # Multiplying first keeps round times round: 3·60/200 is 0.9, but 3·0.3 is not.
        times = np.arange(count) * self.end / (count - 1)
        times[-1] = self.end
        return self.interventions.snapped(times)

    def solution(self, job: Job | None = None) -> Solution:
        if self._solution is None:
            self._solution = self.integrate(TOLERANCE, job or Job())
        return self._solution

    def solution_until(self, end: float, job: Job | None = None) -> Solution:
        """Solve the same scenario to another end time."""
        other = self.scenario.bare().with_values({"run.end": min(end, MAX_TIME)})
        return type(self)(other).solution(job)

    @classmethod
    def certain_peaks(cls, systems: Sequence["System"], job: Job) -> Sequence[Peak | None]:
        """Find many peaks at once, where the model has a shortcut. None stands for the others."""
        return [None] * len(systems)

    @property
    def stochastic(self) -> StochasticModel:
        raise Unavailable("this model has no stochastic version")

    def warm_up(self) -> None:
        """Call the compiled code that a run, its peak and its summary do not reach."""
        if self.generation:
            self.generation_density(self.output_times())
        if self.theory and (equation := self.theory.characteristic("disease_free")):
            equation(0j)
        self.interventions.contacts(np.zeros(1))

    # What may be claimed

    def population_features(self) -> set[str]:
        """Return the features that the model's own parameters and initial state give it."""
        return set()

    @lazy
    def features(self) -> frozenset[str]:
        sections = (section.features() for section in self.scenario.tables)
        return frozenset(self.population_features().union(*sections))

    def supports(self, claim: Claim) -> bool:
        """Return whether the model lists all of this scenario's features for the claim."""
        return claim in self.claims and self.features <= self.claims[claim]

    @property
    def is_forced(self) -> bool:
        """Whether seasons or repeated campaigns keep the equations from ever settling."""
        return not self.features.isdisjoint(RECURRING)

    @property
    def immunity_wanes(self) -> bool:
        """Whether anyone who is immune can become susceptible again."""
        return not self.features.isdisjoint(WANING)

    @property
    def immunity_span(self) -> float:
        """The time by which nearly all who lose their immunity have done so. 0 if nobody does."""
        return 0.0

    # The start

    @property
    def first_reproduction(self) -> float:
        """The effective reproduction number R(t) at time 0."""
        return self.solution().at("R_t", 0.0)

    @property
    def first_susceptible(self) -> float:
        """The number of susceptible people at time 0, before any campaign."""
        return self.scenario["initial.S"]

    def growth_rate(self, job: Job | None = None) -> float | None:
        """Return the growth rate of a small outbreak, were all else to stay as at time 0."""
        return None

    @lazy
    def why_nothing_spreads(self) -> NoSpread | None:
        """None if anyone is ever newly infected."""
        if not self.supports(Claim.START):
            return None if self._infects(self.solution()) else NoSpread.NONE_IN_THIS_RUN
        return self.obstacle_to_spread() or self._prevention()

    def obstacle_to_spread(self) -> NoSpread | None:
        """Return why nobody would be infected even with no interventions."""
        return None

    def _prevention(self) -> NoSpread | None:
        if not self.interventions.acts:
            return None
        waiting = _GENERATIONS_TO_WAIT * self.generation.mean if self.generation else 0.0
        long_enough = self.end + 2 * self.interventions.last_change + waiting
        long_enough += self.immunity_span
        with contextlib.suppress(InputError):
            if not (
                self._infects(self.solution()) or self._infects(self.solution_until(long_enough))
            ):
                return NoSpread.PREVENTED
        return None

    @staticmethod
    def _infects(solution: Solution) -> bool:
        return solution.at("cumulative_infections", solution.end) > 0

    @property
    def population_dwindles(self) -> bool:
        """Whether deaths without births make R₀ zero, whatever the disease."""
        return False

    @property
    def generation(self) -> Generation | None:
        """The generation interval, without isolation. None if it has no finite mean."""
        return None

    def generation_density(self, times: Floats) -> Floats:
        raise Unavailable("this model has no generation interval")

    # Related scenarios

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        """Return the same scenario from another start, given as shares of the population."""
        raise Unavailable("this model cannot be started from other shares")

    def small_outbreak(self, susceptible: float, seed: float) -> Scenario:
        """Return the scenario with no history, and these shares susceptible and infected."""
        return self.started_from(susceptible, seed)

    def classical(self) -> Scenario:
        """Return the scenario with exponential waits, constant infectiousness and the same R₀."""
        raise Unavailable("this model has no classical counterpart")

    def for_attack_rate(self) -> "System":
        """Return the system whose infections, divided by S(0), give the attack rate."""
        return self

    # The long run

    def make_theory(self) -> Theory:
        """Build the theory of the equilibria. Only a model that lists such claims needs it."""
        raise NotImplementedError

    @lazy
    def steady_theory(self) -> Theory | None:
        """The theory under the lasting interventions, less seasons and repeated campaigns."""
        return self.make_theory() if self.supports(Claim.STEADY_THEORY) else None

    @property
    def supported_claims(self) -> frozenset[Claim]:
        return _claims_that_hold(type(self), self.features)

    @property
    def theory(self) -> Theory | None:
        """The theory of this very scenario, if it has equilibria."""
        return self.steady_theory if self.supports(Claim.EQUILIBRIA) else None

    @property
    def known_theory(self) -> Theory:
        """`steady_theory`, for a chart. The chart must carry `theory_caveat`."""
        if self.steady_theory is None:
            raise Unavailable("there is no theory of where this scenario comes to rest")
        return self.steady_theory

    @lazy
    def theoretical_outcome(self) -> LongRunOutcome:
        """The outcome as far as theory tells it. `LongRun.outcome` computes the rest."""
        if self.steady_theory is None:
            return LongRunOutcome(Ending.UNKNOWN, Grounds.NO_THEORY)
        outcome = self.steady_theory.outcome(spreads=not self.why_nothing_spreads)
        if self.supports(Claim.EQUILIBRIA) or outcome.ending is Ending.NO_INFECTION:
            return outcome
        if not self.supports(Claim.INVASION_THRESHOLD):
            return LongRunOutcome(Ending.UNKNOWN, Grounds.FEATURE_NOT_COVERED)
        if not self.steady_theory.holds_under_forcing(outcome):
            return LongRunOutcome(Ending.DEPENDS_ON_INVASION, Grounds.FEATURE_NOT_COVERED)
        # Under forcing, the lasting R no longer tells whether the susceptible are used up.
        uses_them_up = outcome.ending in (Ending.BURNS_OUT, Ending.RUNS_OUT_OF_SUSCEPTIBLES)
        ending = Ending.DIES_OUT if uses_them_up else outcome.ending
        return LongRunOutcome(ending, Grounds.FEATURE_NOT_COVERED)

    @property
    def destination(self) -> dict[str, float] | None:
        """The equilibrium that this run is heading for, if theory alone tells that."""
        theory = self.theory
        if theory is None or theory.closed or self.theoretical_outcome.end == "other":
            return None
        return theory.endemic if self.theoretical_outcome.end == "endemic" else theory.disease_free

    def time_scale(self) -> float:
        """Return the time that a case takes to do its transmitting."""
        if self.generation is None:
            return self.end / 10
        return math.hypot(self.generation.mean, 2 * self.generation.sd)


@functools.lru_cache(maxsize=64)  # every cell of a map asks the same
def _claims_that_hold(model: type[System], features: frozenset[str]) -> frozenset[Claim]:
    return frozenset(claim for claim, allowed in model.claims.items() if features <= allowed)
