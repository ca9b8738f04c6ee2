"""The long-run results of one scenario, each computed once."""

import math

from seirgui.job import Job
from seirgui.solver.long_run.cycles import Attractor, Cycle, find_attractor
from seirgui.solver.long_run.invasion import Invasion, invasion
from seirgui.solver.long_run.outbreak import Certainty, Outbreak, follow, on_the_way_to
from seirgui.solver.outcome import Ending, Grounds, LongRunOutcome
from seirgui.solver.solution import Peak
from seirgui.solver.system import System


class LongRun:
    """Completes what theory says of a system, by computing."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._invasion: list[Invasion | None] = []  # empty until it is computed
        self._attractor: Attractor | None = None
        self._outbreak: Outbreak | None = None

    @property
    def needs_invasion(self) -> bool:
        """Whether the outcome takes a Floquet multiplier."""
        return self.system.theoretical_outcome.ending is Ending.DEPENDS_ON_INVASION

    @property
    def needs_attractor(self) -> bool:
        """Whether the outcome takes a search for a cycle."""
        return self.system.theoretical_outcome.ending is Ending.DEPENDS_ON_THE_RUN

    @property
    def is_slow(self) -> bool:
        """Whether the long run takes too much computing for a drag."""
        return self.needs_invasion or self.system.immunity_wanes

    def attractor(self, job: Job) -> Attractor:
        """Return where the run goes. Ask only if it `needs_attractor`."""
        if self._attractor is None:
            self._attractor = find_attractor(self.system, job)
        return self._attractor

    def cycle(self, job: Job) -> Cycle | None:
        """Return the cycle that the run settles on, if it does so with nothing to drive it."""
        return self.attractor(job).cycle if self.needs_attractor else None

    def destination(self, job: Job) -> dict[str, float] | None:
        """Return the equilibrium that the run is heading for, if it has one."""
        if self.needs_attractor and self.attractor(job).is_equilibrium:
            return self.system.known_theory.endemic
        return self.system.destination

    def invasion(self, job: Job) -> Invasion | None:
        """Return how a small outbreak grows under the seasons and repeated campaigns."""
        if not self._invasion:
            self._invasion = [invasion(self.system, job)]
        return self._invasion[0]

    def quick_outcome(self) -> LongRunOutcome:
        """Return as much of the outcome as the theory and the roots tell."""
        outcome = self.system.theoretical_outcome
        if self.needs_attractor and not self.system.known_theory.endemic_is_stable:
            return outcome._replace(ending=Ending.RECURS)  # it can neither die out nor settle
        return outcome

    def outcome(self, job: Job) -> LongRunOutcome:
        if self.needs_attractor:
            return LongRunOutcome(self._ending_of_the_run(job), Grounds.FEATURE_NOT_COVERED)
        if not self.needs_invasion:
            return self.system.theoretical_outcome
        found = self.invasion(job)
        if found is None or not found.is_decided:
            ending = Ending.UNKNOWN
        elif found.rate > 0:
            ending = Ending.PERSISTS_UNDER_FORCING
        else:
            ending = Ending.DIES_OUT
        return LongRunOutcome(ending, Grounds.FEATURE_NOT_COVERED)

    def _ending_of_the_run(self, job: Job) -> Ending:
        if not self.system.known_theory.endemic_is_stable or self.cycle(job):
            return Ending.RECURS
        return Ending.SETTLES if self.attractor(job).is_equilibrium else Ending.PERSISTS_UNSETTLED

    def outbreak(self, job: Job) -> Outbreak:
        """Return a run that shows the whole outbreak, as far as that is possible."""
        if self._outbreak is None and self.needs_attractor:
            self._outbreak = on_the_way_to(self.attractor(job), self.system, job)
        if self._outbreak is None:
            self._outbreak = follow(self.system, self.outcome(job), job)
        return self._outbreak

    def quick_outbreak(self, job: Job) -> Outbreak:
        """Return `outbreak`, or only the run itself where that would be too slow for a drag."""
        if self.is_slow:
            return Outbreak(self.system.solution(job), self.system.prevalence, Certainty.SO_FAR)
        return self.outbreak(job)

    def known_outbreak(self, job: Job) -> Outbreak:
        """Return `quick_outbreak`, unless the final peak under waning immunity is known by now."""
        followed = self._outbreak
        if self.system.immunity_wanes and followed and followed.peak_certainty is Certainty.FINAL:
            return followed
        return self.quick_outbreak(job)

    def peak(self, job: Job, column: str = "", quick: bool = False) -> Peak:
        """Find the peak of a column, by default the prevalence, even if it is after the run."""
        outbreak = self.quick_outbreak(job) if quick else self.outbreak(job)
        return outbreak.peak_of(column or self.system.prevalence)

    def attack_rate(self, job: Job) -> float | None:
        """Return the share of a closed population's susceptible who are ever infected."""
        theory = self.system.steady_theory
        if theory is None or not theory.has_attack_rate:
            return None
        if theory.share_infected is not None:
            return theory.share_infected
        counted = self.system.for_attack_rate()
        long_run = self if counted is self.system else LongRun(counted)
        outbreak = (
            long_run.quick_outbreak(job) if long_run.needs_invasion else long_run.outbreak(job)
        )
        infections = outbreak.total("cumulative_infections")
        susceptible = counted.first_susceptible
        if math.isnan(infections) or susceptible == 0:
            return None
        return min(infections / susceptible, 1.0)
