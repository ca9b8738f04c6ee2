"""The equilibria of `seir` and `sei`, and what Röst, Wu and McCluskey prove of them."""

import math
from collections.abc import Iterator

from seirgui.scenario.measures import Seasons
from seirgui.scenario.quantity import rounded
from seirgui.solver import tabulate
from seirgui.solver.core import pieces
from seirgui.solver.job import Job
from seirgui.solver.lazy import lazy
from seirgui.solver.measures import Timetable
from seirgui.solver.models.renewal.course import Course
from seirgui.solver.models.renewal.mccluskey import McCluskey
from seirgui.solver.models.renewal.solution import RenewalSolution
from seirgui.solver.solution import Solution
from seirgui.solver.statements import Fact, Fate, Subject, Unavailable, pace, percent
from seirgui.solver.theory.characteristic import Characteristic
from seirgui.solver.theory.equilibria import NO_NEW_INFECTION, State, Theory
from seirgui.solver.theory.final_size import final_size
from seirgui.solver.theory.lyapunov import Functional

_NEW = Subject("incidence", "new infections", plural=True)
_INFECTIOUS = Subject("I", "the number infectious")


def small_outbreak(course: Course, susceptible: float) -> Characteristic:
    """The equation of an outbreak too small to change the number of susceptible."""
    leave = course.mu + course.d
    return Characteristic([leave, 1.0, 0.0], [-susceptible, 0.0, 0.0], course.transform)


class RenewalTheory(Theory):
    def __init__(self, course: Course, timetable: Timetable) -> None:
        super().__init__(course.scenario, timetable)
        self._course, values, world = course.under(self.world), course.scenario.values, self.world
        self._all_births = values["parameters.recruitment"]
        self._births, self._leaving_s = (
            self._all_births * (1 - world.newborn),
            course.d + world.rate,
        )
        if self.closed:
            self._s0 = values["initial.S"] * timetable.never_vaccinated
        else:
            self._s0 = self._births / self._leaving_s

    @lazy
    def reproduction(self) -> float:
        return self._course.reproduction(self._s0)

    @property
    def closed(self) -> bool:
        return self._course.d == 0

    @property
    def disease_free(self) -> dict[str, float]:
        return self._state({"S": self._s0})

    def _state(self, known: dict[str, float]) -> dict[str, float]:
        state = {name: known.get(name, 0.0) for name in self._course.compartments}
        if self.timetable.vaccinates and self.closed:
            state["V"] = self.scenario.values["initial.S"] - self._s0
        elif self.timetable.vaccinates:
            inflow = self._all_births * self.world.newborn + self.world.rate * state["S"]
            state["V"] = inflow / self._course.d
        return state

    @property
    def endemic(self) -> dict[str, float] | None:
        course, r = self._course, self.reproduction
        if self.closed or r <= 1:
            return None
        exposed = self._births * (1 - 1 / r) / (course.mu + course.d)
        infectious = exposed * tabulate.area(course.survival)
        state = {"S": self._s0 / r, "E": exposed, "I": infectious}
        state["R"] = course.recovery * infectious / course.d
        return self._state(state)

    @property
    def endemic_proved_stable(self) -> bool:
        return True

    @property
    def final_size(self) -> float | None:
        return final_size(self.reproduction) if self.closed and self.reproduction > 1 else None

    @lazy
    def share_infected(self) -> float | None:
        course, values = self._course, self.scenario.values
        if self.timetable.acts or not (self.closed and 0 < self.reproduction < math.inf):
            return None
        seed = values["initial.E"] + values["initial.I"]
        to_come = course.left_by_history(pieces.remaining(course.force))
        seed += course.mu * to_come / tabulate.area(course.force)
        return final_size(self.reproduction, seed / self._s0) if seed else None

    def linearised(self, state: State) -> Characteristic | None:
        course = self._course
        if state == "disease_free":
            return small_outbreak(course, self._s0)
        if self.endemic is None:
            return None
        leave, turnover = course.mu + course.d, self._leaving_s * self.reproduction
        s = self._s0 / self.reproduction
        p, q = [leave * turnover, leave + turnover, 1.0], [-s * self._leaving_s, -s, 0.0]
        return Characteristic(p, q, course.transform)

    def trivial_roots(self, state: State) -> list[float]:
        course = self._course
        of_i_and_r = [-course.d, -course.exit_rate] * (course.max_age == math.inf)
        of_v = [-course.d] * self.timetable.vaccinates
        return [-self._leaving_s] * (state == "disease_free") + of_i_and_r + of_v

    def lyapunov(self, solution: Solution) -> Functional:
        assert isinstance(solution, RenewalSolution)
        if self.endemic is None:
            raise Unavailable(
                "U is a distance from the endemic state, which needs births, and R₀ above 1"
            )
        return McCluskey(self._course, solution, self.endemic, self.timetable.settled_at)

    def fate(self, spreads: bool) -> Fate:
        course, paper = self._course, self.scenario.model.paper
        values = self.scenario.values
        seeded = values["initial.E"] + values["initial.I"] + self.scenario.curves["history"].peak
        if course.never_ends and seeded:
            return Fate("other", "nobody recovers or dies, so the cases stay for ever")
        if not spreads:
            return NO_NEW_INFECTION
        if self.closed:
            return Fate("dies_out", "it burns out" if self.reproduction > 1 else "it dies out")
        if self._all_births == 0:
            text = "it ends with the population, as nobody is born"
            return Fate("dies_out", text, grounds="the papers assume births")
        if self.at_threshold:
            text = "it fades ever more slowly, as each case just replaces itself"
            return Fate("dies_out", text, grounds="the papers leave out the threshold itself")
        if self.reproduction < 1:
            fate = Fate("dies_out", "it dies out", "paper", f"every outbreak dies out ({paper})")
        else:
            theorem = f"every outbreak tends to the endemic state ({paper}; McCluskey 2009)"
            fate = Fate("endemic", "it settles at the endemic state", "paper", theorem)
        # S and E feel only the sum δ + r, so one of them may be 0.
        if course.max_age == math.inf and course.exit_rate == course.d:
            return Fate(fate.end, fate.text, grounds="the papers assume that cases recover or die")
        if self.why_no_theorem:
            return Fate(fate.end, fate.text, grounds=self.why_no_theorem)
        return fate

    def outlasts_cycles(self, fate: Fate) -> bool:
        """Campaigns only lower S, and the seasons raise the contacts by at most their amplitude."""
        seasons = self.scenario.one(Seasons)
        return self.closed or self.reproduction * (1 + (seasons.amplitude if seasons else 0)) < 1

    def facts(self, fate: Fate, solution: Solution | None, job: Job) -> Iterator[Fact]:
        if fate.end == "no_infection":
            return
        yield from self.lasting_number()
        if fate.end == "endemic" and self.endemic:
            level = self.endemic["I"]
            yield Fact("level.I", level, f"{rounded(level)} infectious")
        if share := self.share_infected:
            yield Fact("final_size", share, f"final size {percent(share)} of the susceptible")
        among = " of those not vaccinated" if self.timetable.vaccinates else " of the susceptible"
        yield from self.herd_immunity(" of them" if share else among * self.closed)
        if fate.end == "endemic":
            yield from self.approach(_NEW, job)
        elif rate := self.fading_rate(solution, job):
            yield pace("late", _NEW, rate, self.scenario.time_unit)
            if self._course.max_age == math.inf and rate < -self._course.exit_rate:
                yield pace("late", _INFECTIOUS, -self._course.exit_rate, self.scenario.time_unit)
