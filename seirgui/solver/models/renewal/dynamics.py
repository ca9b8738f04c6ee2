"""Runs of `seir` and `sei`."""

import itertools
import math
from collections.abc import Sequence
from typing import ClassVar, cast

from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_PEOPLE, MAX_STEPS
from seirgui.scenario.scenario import Scenario
from seirgui.solver import tabulate
from seirgui.solver.core import distributed_delay, peaks
from seirgui.solver.core.jit import records
from seirgui.solver.job import Job
from seirgui.solver.lazy import lazy
from seirgui.solver.models.renewal import generation
from seirgui.solver.models.renewal.course import ONE, Course, SeiCourse, SeirCourse
from seirgui.solver.models.renewal.people import RenewalPeople
from seirgui.solver.models.renewal.solution import RenewalSolution
from seirgui.solver.models.renewal.theory import RenewalTheory, small_outbreak
from seirgui.solver.solution import Peak, check_finished
from seirgui.solver.system import TOLERANCE, Generation, System
from seirgui.solver.theory.roots import rightmost


class RenewalSystem(System):
    prevalence = "I"
    infected = ("E", "I")
    has_people = True
    course_type: ClassVar[type[Course]]

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.course = self.course_type(scenario)
        self.compartments = self.course.compartments + ("V",) * self.timetable.vaccinates
        self.births = self.parameter("recruitment")

    @property
    def s0(self) -> float:
        """The susceptible of the disease-free state."""
        d = self.course.d
        return self.births / d if d else self.scenario.values["initial.S"]

    @lazy
    def r0(self) -> float:
        return self.course.reproduction(self.s0)

    @lazy
    def steady_theory(self) -> RenewalTheory:
        return RenewalTheory(self.course, self.timetable)

    @lazy
    def people(self) -> RenewalPeople:
        return RenewalPeople(self.course, self.timetable)

    @lazy
    def _first(self) -> tuple[Course, float]:
        """The course of a case and the susceptible, under the measures of time 0."""
        susceptible = self.scenario.values["initial.S"] * self.timetable.kept_at_start
        return self.course.under(self.timetable.first), susceptible

    @property
    def first_reproduction(self) -> float:
        course, susceptible = self._first
        return course.reproduction(susceptible)

    @lazy
    def why_nothing_spreads(self) -> str:
        course, values = self.course, self.scenario.values
        first_cases = values["initial.E"] + values["initial.I"]
        if first_cases + self.scenario.curves["history"].peak == 0:
            return "nobody is infected at the start, so nothing spreads"
        if values["initial.S"] + self.births == 0:
            return "nobody is susceptible, so nothing spreads"
        if tabulate.area(course.force) == 0:
            return "the cases never transmit, so nobody new is infected"
        if first_cases == 0 and not course.history_transmits:
            return "the earlier cases no longer transmit, so nobody new is ever infected"
        return self.why_measures_stop_it

    def growth_rate(self, job: Job | None = None) -> float | None:
        roots = rightmost(small_outbreak(*self._first), 1, job)
        return roots[0].real if roots else None

    @property
    def warnings(self) -> list[str]:
        if self.births or not self.course.d:
            return []
        return [
            "With deaths but no births the population dwindles to nobody, which makes R₀ = 0. "
            "R(t) describes this outbreak. Add births to keep the population steady."
        ]

    @lazy
    def generation(self) -> Generation | None:
        return generation.mean_and_sd(self.course)

    def generation_density(self, times: Floats) -> Floats:
        return generation.density(self.course, times)

    def classical(self) -> Scenario:
        key = self.scenario.model.level_key
        flat = self.course.flattened().with_values({key: 1.0})
        per_level = self.course_type(flat).reproduction(1.0)
        level = self.course.reproduction(1.0) / per_level if per_level else 0.0
        if not (math.isfinite(level) and math.isfinite(per_level)):
            raise InputError("nobody leaves I, so constant infectiousness would make R₀ infinite")
        return flat.with_values({key: level})

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        people = min(self.s0 or self.scenario["initial.S"], MAX_PEOPLE)
        changes = {"initial.S": people * susceptible, "initial.I": people * infected}
        return self.scenario.bare().with_values(changes)

    def solution(self, job: Job | None = None) -> RenewalSolution:
        return cast(RenewalSolution, super().solution(job))

    def _parameters(self, tolerance: float) -> distributed_delay.Parameters:
        course, values = self.course, self.scenario.values
        return distributed_delay.Parameters(
            births=self.births,
            progression=course.mu,
            death=course.d,
            first_s=values["initial.S"],
            first_e=values["initial.E"],
            index_cases=values["initial.I"],
            end=self.timetable.end,
            tolerance=tolerance,
            exit_rate=course.exit_rate,
            level=course.level,
            max_age=course.max_age,
        )

    def integrate(self, tolerance: float, job: Job) -> RenewalSolution:
        course = self.course
        if course.never_ends and tabulate.area(course.history) == math.inf:
            raise InputError(
                "nobody leaves I, so a history without end would make I infinite; end the "
                "history or add recovery",
                "history",
            )
        given, schedule = records([self._parameters(tolerance)]), self.timetable.schedule
        tables = distributed_delay.Tables(
            course.force, course.isolated.force, course.survival, course.history
        )
        status, mesh, time = distributed_delay.integrate(
            given, tables, schedule, MAX_STEPS, job.flag
        )
        check_finished(status, time, self.scenario.time_unit)
        return RenewalSolution(course, self.timetable, mesh, time)

    @classmethod
    def peaks(cls, systems: Sequence[System], job: Job) -> list[Peak]:
        """Runs that share their curves are solved in one compiled call, free of the GIL."""
        if any(system.timetable.acts for system in systems):
            return super().peaks(systems, job)
        found: list[Peak] = []
        renewals = (system for system in systems if isinstance(system, RenewalSystem))
        for _, group in itertools.groupby(renewals, lambda system: system.scenario.curves):
            first, *rest = group
            batch = records([system._parameters(TOLERANCE) for system in (first, *rest)])
            tables = first.course.infectivity, first.course.mortality, first.course.history, ONE
            rows = peaks.renewal_peaks(
                batch, *tables, first.timetable.schedule, MAX_STEPS, job.flag
            )
            found += map(Peak._make, rows.tolist())
            job.check()
        return found


class Seir(RenewalSystem):
    course_type = SeirCourse
    classical_name = "Classical SEIR"


class Sei(RenewalSystem):
    course_type = SeiCourse
    classical_name = "Classical SEI"
