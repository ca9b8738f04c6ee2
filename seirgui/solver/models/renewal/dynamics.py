"""`seir` and `sei` as systems: their runs, their start and their related scenarios."""

import math
from collections.abc import Sequence
from typing import ClassVar, cast

from seirgui.job import Job
from seirgui.lazy import lazy
from seirgui.numerics import tabulate
from seirgui.numerics.roots import rightmost
from seirgui.scenario.curves import ZERO, Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.features import Feature
from seirgui.scenario.limits import MAX_PEOPLE
from seirgui.scenario.models.renewal import PAST
from seirgui.scenario.scenario import Scenario
from seirgui.solver.claims import POPULATION
from seirgui.solver.models.renewal import generation, immunity, solve
from seirgui.solver.models.renewal.infection_profile import (
    InfectionProfile,
    SeiProfile,
    SeirProfile,
    small_outbreak_equation,
)
from seirgui.solver.models.renewal.solution import RenewalSolution
from seirgui.solver.models.renewal.stochastic import RenewalStochasticModel
from seirgui.solver.models.renewal.theory import CLAIMS, RenewalTheory
from seirgui.solver.models.renewal.waning_theory import WaningTheory
from seirgui.solver.outcome import NoSpread
from seirgui.solver.solution import Peak
from seirgui.solver.system import TOLERANCE, Generation, System

_PEAK_IS_EARLY = 0.5  # as a share of the run: a later pulse of cases would then have been seen
_GENERATIONS_TO_FADE = 10
_LONGEST_LIFE = 5  # in mean lifetimes


class RenewalSystem(System):
    """A model whose force of infection is a convolution of the past E with a kernel."""

    claims = CLAIMS
    prevalence = "I"
    infected = ("E", "I")
    has_stochastic_model = True
    profile_type: ClassVar[type[InfectionProfile]]

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.profile = self.profile_type(scenario)
        self.compartments = self.profile.compartments
        if self.interventions.vaccinates:
            self.compartments += ("V",)
        self.births = self.parameter("recruitment")

    @property
    def s0(self) -> float:
        """The number of susceptible in the disease-free state, with no interventions."""
        death = self.profile.d
        return self.births / death if death else self.scenario["initial.S"]

    @lazy
    def r0(self) -> float:
        return self.profile.reproduction(self.s0)

    def population_features(self) -> set[str]:
        values, curves = self.scenario.values, self.scenario.curves
        mortality = curves["mortality"].peak if "mortality" in curves else 0.0
        amounts = {
            Feature.BIRTHS: self.births,
            Feature.NATURAL_DEATHS: self.profile.d,
            Feature.DISEASE_DEATHS: values.get("parameters.disease_death", mortality),
            Feature.INITIAL_IMMUNITY: values.get("initial.R", 0.0),
            Feature.HISTORY: curves["history"].peak or self.scenario.is_under_way,
        }
        features: set[str] = {feature for feature, amount in amounts.items() if amount > 0}
        # Waning changes nothing in a group that nobody ever joins.
        if self.scenario.immunity_of("recovered"):
            if self.profile.recovery > 0:
                features.add(Feature.WANING_AFTER_RECOVERY)
            if Feature.INITIAL_IMMUNITY in features:
                features.add(Feature.WANING_OF_INITIAL_IMMUNITY)
        if self.scenario.immunity_of("vaccinated") and self.interventions.makes_immune:
            features.add(Feature.WANING_AFTER_VACCINATION)
        return features

    def make_theory(self) -> RenewalTheory:
        given = self.profile, self.interventions, self.supported_claims
        if self.immunity_wanes:
            system_type = type(self)
            return WaningTheory(*given, solve=lambda other: system_type(other).solution())
        return RenewalTheory(*given)

    @property
    def immunity_span(self) -> float:
        if not self.immunity_wanes:
            return 0.0
        span = immunity.waning_span(self.scenario.curves["immunity"])
        return min(span, _LONGEST_LIFE / self.profile.d) if self.profile.d else span

    @lazy
    def stochastic(self) -> RenewalStochasticModel:
        return RenewalStochasticModel(self.profile, self.interventions)

    @lazy
    def _at_time_zero(self) -> tuple[InfectionProfile, float]:
        """The infection profile and the number of susceptible, under what acts at time 0."""
        scenario = self.scenario
        susceptible = scenario["initial.S"]
        if not self.interventions.acts and scenario.immunity_of("recovered") is None:
            return self.profile, susceptible
        if immunity.first_share(scenario.immunity_of("recovered")) == 0:  # nobody is ever immune
            susceptible += scenario["initial.R"]
        kept = self.interventions.kept_at_start
        unprotected = 1 - immunity.first_share(scenario.immunity_of("vaccinated"))
        susceptible *= kept + (1 - kept) * unprotected
        return self.profile.under(self.interventions.first), susceptible

    @property
    def first_reproduction(self) -> float:
        profile, susceptible = self._at_time_zero
        return profile.reproduction(susceptible)

    def obstacle_to_spread(self) -> NoSpread | None:
        scenario = self.scenario
        first_cases = scenario["initial.E"] + scenario["initial.I"]
        if first_cases + scenario.curves["history"].peak == 0:
            return NoSpread.NOBODY_INFECTED
        if scenario["initial.S"] + self.births == 0 and not self.immunity_wanes:
            return NoSpread.NOBODY_SUSCEPTIBLE
        if tabulate.area(self.profile.force) == 0:
            return NoSpread.CASES_NEVER_TRANSMIT
        if first_cases == 0 and not self.profile.history_transmits:
            return NoSpread.HISTORY_NO_LONGER_TRANSMITS
        return None

    def growth_rate(self, job: Job | None = None) -> float | None:
        roots = rightmost(small_outbreak_equation(*self._at_time_zero), 1, job)
        return roots[0].real if roots else None

    @property
    def population_dwindles(self) -> bool:
        return self.births == 0 and self.profile.d > 0

    @lazy
    def generation(self) -> Generation | None:
        return generation.mean_and_sd(self.profile)

    def generation_density(self, times: Floats) -> Floats:
        return generation.density(self.profile, times)

    def classical(self) -> Scenario:
        key = self.scenario.model.transmission_key
        flat = self.profile.flattened().with_values({key: 1.0})
        per_level = self.profile_type(flat).reproduction(1.0)
        level = self.profile.reproduction(1.0) / per_level if per_level else 0.0
        if not (math.isfinite(level) and math.isfinite(per_level)):
            raise InputError("nobody leaves I, so constant infectiousness would make R₀ infinite")
        return flat.with_values({key: level})

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        theory = self.theory
        if not (self.profile.d == 0 and theory and not theory.closed):
            return self._with_shares(susceptible, infected)
        # The endemic state of a closed population depends on its size, so the others are immune.
        people = sum(theory.disease_free.values())
        shares = {"S": susceptible, "E": 0.0, "I": infected, "R": 1 - susceptible - infected}
        changes = {f"initial.{name}": people * max(share, 0.0) for name, share in shares.items()}
        return self._with_index_cases().with_curve("history", ZERO).with_values(changes)

    def _with_index_cases(self) -> Scenario:
        """Return the bare scenario, in which I(0) counts index cases and no outbreak under way."""
        return self.scenario.bare().with_choice(PAST.key, PAST.default)

    def _with_shares(self, susceptible: float, infected: float) -> Scenario:
        people = min(self.s0 or self.scenario["initial.S"], MAX_PEOPLE)
        changes = {"initial.S": people * susceptible, "initial.I": people * infected}
        return self._with_index_cases().with_values(changes)

    def small_outbreak(self, susceptible: float, seed: float) -> Scenario:
        scenario = self._with_shares(susceptible, seed).with_curve("history", ZERO)
        return scenario.with_values({"initial.E": 0.0})

    def solution(self, job: Job | None = None) -> RenewalSolution:
        return cast(RenewalSolution, super().solution(job))

    def integrate(self, tolerance: float, job: Job) -> RenewalSolution:
        return solve.solve(self.profile, self.interventions, tolerance, job)

    @classmethod
    def certain_peaks(cls, systems: Sequence[System], job: Job) -> Sequence[Peak | None]:
        """Solve the runs in one compiled call, and keep the peaks that are plainly the highest."""
        renewals = cast(Sequence[RenewalSystem], systems)
        if any(each.scenario.has_schedule or not each.features <= POPULATION for each in renewals):
            return super().certain_peaks(systems, job)
        if any(each.scenario.is_under_way for each in renewals):  # each has a history of its own
            return super().certain_peaks(systems, job)
        runs = [(each.profile, each.interventions) for each in renewals]
        peaks = solve.peaks_of(runs, TOLERANCE, job)
        return [
            peak if system._is_plainly_highest(peak) else None
            for system, peak in zip(renewals, peaks, strict=True)
        ]

    def _is_plainly_highest(self, peak: Peak) -> bool:
        """Return whether nothing after the run can pass its peak, with no interventions."""
        if Feature.HISTORY in self.features or not peak.time < _PEAK_IS_EARLY * self.end:
            return False
        first_cases = self.scenario["initial.E"] + self.scenario["initial.I"]
        if self.first_reproduction < 1:
            return self.r0 < 1 and self.end > _GENERATIONS_TO_FADE * self.time_scale()
        # Otherwise it must be a true wave: neither the first cases, nor below the endemic level.
        endemic = self.known_theory.endemic
        return peak.height > max(2 * first_cases, 1.01 * endemic["I"] if endemic else 0.0)


class Seir(RenewalSystem):
    profile_type = SeirProfile
    classical_name = "Classical SEIR"


class Sei(RenewalSystem):
    profile_type = SeiProfile
    classical_name = "Classical SEI"
