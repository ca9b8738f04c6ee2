"""The interface to a model's equilibria, their characteristic roots and its theorems."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from seirgui.job import Job
from seirgui.lazy import lazy
from seirgui.numerics.characteristic import Characteristic
from seirgui.numerics.roots import count_right_of, rightmost
from seirgui.scenario.scenario import Scenario
from seirgui.solver.claims import Claim, Unavailable
from seirgui.solver.interventions.schedule import InterventionSchedule
from seirgui.solver.outcome import AT_THRESHOLD, LongRunOutcome
from seirgui.solver.solution import Solution
from seirgui.solver.theory.lyapunov import Functional

State = Literal["disease_free", "endemic"]
STATES: dict[State, str] = {"disease_free": "disease-free", "endemic": "endemic"}
_SLOWEST_ROOTS = 3
_NEAR_THE_LIMIT = 0.05  # how near its limit S must end, for the limit's rates to describe the run


class Region(NamedTuple):
    """A part of a parameter map that is worth an outline: where `excess` is positive."""

    label: str
    excess: Callable[[Any], float]  # takes a theory of the same model
    cells: int  # along each side of the grid on which the outline is found
    stippled: bool = False
    printed_label: str = ""  # for a figure, if the label would mean nothing outside the app


class Theory(ABC):
    """The equilibria under the interventions that never end.

    `claims` holds those claims that the scenario's features allow. Beyond the abstract methods, a
    theory claims nothing until a model overrides it.
    """

    regions: tuple[Region, ...] = ()

    def __init__(
        self, scenario: Scenario, interventions: InterventionSchedule, claims: frozenset[Claim]
    ) -> None:
        self.scenario = scenario
        self.interventions = interventions
        self.claims = claims
        self.conditions = interventions.lasting
        self._characteristics: dict[State, Characteristic | None] = {}
        self._leading_roots: dict[State, complex | None] = {}
        self._slowest_roots: list[complex] | None = None

    @property
    @abstractmethod
    def reproduction(self) -> float:
        """The reproduction number at the disease-free state, under the lasting interventions."""

    @property
    @abstractmethod
    def closed(self) -> bool:
        """Whether the susceptible are never fully replaced, so that no infection can last."""

    @property
    @abstractmethod
    def disease_free(self) -> dict[str, float]:
        """The disease-free equilibrium by compartment, the susceptible first."""

    @property
    @abstractmethod
    def endemic(self) -> dict[str, float] | None:
        """The endemic equilibrium by compartment, if there is one."""

    @abstractmethod
    def linearised(self, state: State) -> Characteristic | None:
        """Build the characteristic equation of an equilibrium, if that equilibrium exists."""

    @abstractmethod
    def outcome(self, spreads: bool) -> LongRunOutcome:
        """Return where the run ends up. `spreads` is whether anyone is ever newly infected."""

    def holds_under_forcing(self, outcome: LongRunOutcome) -> bool:
        """Return whether that outcome is sure to hold with the seasons and campaigns too."""
        return False

    def trivial_roots(self, state: State) -> list[float]:
        """Return the roots of the equations that decouple from the infection."""
        return []

    @property
    def endemic_proved_stable(self) -> bool:
        return False

    @property
    def has_attack_rate(self) -> bool:
        """Whether the outbreak ends, having infected nobody twice."""
        return self.closed

    @property
    def has_final_size_law(self) -> bool:
        """Whether the final size of a small outbreak follows from R₀ alone."""
        return Claim.FINAL_SIZE in self.claims

    @property
    def final_size(self) -> float | None:
        """The share of a closed population's susceptible that a small seed infects, if R₀ > 1."""
        return None

    @property
    def share_infected(self) -> float | None:
        """The share of a closed population's susceptible that this run's own seed infects."""
        return None

    def lyapunov(self, solution: Solution) -> Functional:
        raise Unavailable("no Lyapunov functional is known for this model")

    def own_numbers(self) -> Mapping[str, float]:
        """Return further numbers that a lesson can ask about."""
        return {}

    def summary(self) -> dict[str, Any]:
        """Return further entries of summary.json."""
        return {}

    def population_growth(self, prevalence: float) -> float:
        """Return the rate at which the head counts grow while the compartments stand still."""
        return 0.0

    def slowest_removal(self) -> float | None:
        """Return the rate at which the last cases leave, if they can outlast the transmission."""
        return None

    def characteristic(self, state: State) -> Characteristic | None:
        if state not in self._characteristics:
            self._characteristics[state] = self.linearised(state)
        return self._characteristics[state]

    def rightmost(self, state: State, wanted: int, job: Job | None = None) -> list[complex]:
        """Find at least `wanted` roots with Im λ ≥ 0, rightmost first, if there are that many."""
        equation = self.characteristic(state)
        return rightmost(equation, wanted, job) if equation else []

    def leading_root(self, state: State, job: Job | None = None) -> complex | None:
        if state not in self._leading_roots:
            self._leading_roots[state] = next(iter(self.rightmost(state, 1, job)), None)
        return self._leading_roots[state]

    def leading_pair(self, job: Job | None = None) -> complex | None:
        """Return the endemic state's rightmost complex root, even behind a slow real one."""
        return next((root for root in self.slowest_endemic_roots(job) if root.imag), None)

    def slowest_endemic_roots(self, job: Job | None = None) -> list[complex]:
        """Return the endemic state's first few roots with Im λ ≥ 0, rightmost first."""
        if self._slowest_roots is None:
            self._slowest_roots = self.rightmost("endemic", 2, job)[:_SLOWEST_ROOTS]
        return self._slowest_roots

    def settling_root(self, job: Job | None = None) -> complex | None:
        """Return the root that governs this run's approach to the endemic state."""
        return self.leading_root("endemic", job)

    @property
    def at_threshold(self) -> bool:
        return abs(self.reproduction - 1) <= AT_THRESHOLD

    @property
    def above_threshold(self) -> bool:
        return self.reproduction > 1 + AT_THRESHOLD

    @lazy
    def endemic_is_stable(self) -> bool:
        """By theorem where there is one, and otherwise by counting the unstable roots."""
        if self.endemic_proved_stable:
            return True
        equation = self.characteristic("endemic")
        return equation is None or not count_right_of(equation, 1e-9 * equation.scale)

    def fading_rate(self, solution: Solution, job: Job) -> float | None:
        """Return the rate at which the infection fades, if the run is long enough to show it."""
        if self.closed or self.at_threshold or self.interventions.settled_at > solution.end:
            return None
        if self.interventions.acts and self.reproduction == 0:
            return None
        susceptible, limit = next(iter(self.disease_free.items()))
        if not abs(solution.at(susceptible, solution.end) - limit) < _NEAR_THE_LIMIT * limit:
            return None
        root = self.leading_root("disease_free", job)
        if root is None or root.real >= 0:
            return None
        return root.real

    @property
    def herd_immunity_threshold(self) -> float | None:
        """The share of the disease-free state's susceptible who must be immune for R < 1."""
        if Claim.HERD_IMMUNITY in self.claims and self.above_threshold:
            return 1 - 1 / self.reproduction
        return None

    @property
    def critical_newborn_coverage(self) -> float | None:
        """The share of newborns to vaccinate for R < 1, beside the other lasting interventions."""
        if self.closed or self.herd_immunity_threshold is None:
            return None
        return 1 - (1 - self.conditions.newborn) / self.reproduction
