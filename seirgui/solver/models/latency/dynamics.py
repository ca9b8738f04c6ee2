"""Runs of `latency`."""

import math
from typing import cast

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.limits import MAX_STEPS
from seirgui.scenario.scenario import Scenario
from seirgui.solver.core import fixed_delay, fixed_past, stepping
from seirgui.solver.core.jit import records
from seirgui.solver.job import Job
from seirgui.solver.lazy import lazy
from seirgui.solver.models.latency.people import LatencyPeople
from seirgui.solver.models.latency.rates import Rates
from seirgui.solver.models.latency.solution import LatencySolution
from seirgui.solver.models.latency.theory import SHARE, LatencyTheory, small_outbreak_roots
from seirgui.solver.solution import check_finished
from seirgui.solver.system import Generation, System

# A jump in the incidence returns every τ, each time one derivative smoother. The start's is the
# largest. After a few echoes of a measure's, the error control is the cheaper way to meet them.
_ECHOES, _LATER_ECHOES = np.arange(1.0, 8.0), np.arange(1.0, 5.0)
_CROWDED = 5  # dates in a latency, from which steps are so short that two echoes are enough


class Latency(System):
    compartments: tuple[str, ...] = ("s", "e", "i", "r")
    head_counts: tuple[str, ...] = ("S", "E", "I", "R", "N")
    prevalence = "i"
    unit = "share of the population"
    infected = ("E", "I")
    has_people = True
    outbreak = SHARE.words
    growing = SHARE
    reproduction_note = (
        "R(t) = R₀·s is for a few cases. Many cases slow the population's growth, so the share "
        "can hold with R(t) below 1"
    )
    classical_name = "No latency"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.rates = Rates(scenario, self.timetable)
        if self.timetable.vaccinates:
            self.compartments += ("v",)
            self.head_counts += ("V",)

    @property
    def r0(self) -> float:
        return self.rates.r0

    @lazy
    def steady_theory(self) -> LatencyTheory:
        return LatencyTheory(self.scenario, self.timetable)

    @lazy
    def people(self) -> LatencyPeople:
        return LatencyPeople(self.rates)

    @property
    def first_reproduction(self) -> float:
        return self.r0 * self._first_exposure

    @property
    def _first_exposure(self) -> float:
        """c·s at time 0."""
        timetable = self.timetable
        return timetable.first.contacts * timetable.kept_at_start * self.rates.first_shares[0]

    @lazy
    def why_nothing_spreads(self) -> str:
        rates, (s, _, i, _) = self.rates, self.rates.first_shares
        if i == 0:
            return "nobody is infected at the start, so nothing spreads"
        if rates.gamma == 0:
            return "the cases never transmit, so nobody new is infected"
        if s == 0 and (rates.b == 0 or rates.all_infectious):  # the infectious do not breed
            return "nobody is ever susceptible, so nothing spreads"
        return self.why_measures_stop_it

    def growth_rate(self, job: Job | None = None) -> float:
        transmission = self.rates.gamma * self._first_exposure
        return small_outbreak_roots(self.rates, transmission, 1)[0].real

    @property
    def generation(self) -> Generation | None:
        stay = 1 / (self.rates.b + self.rates.alpha)
        return Generation(self.rates.tau + stay, stay) if self.rates.gamma else None

    def generation_density(self, times: Floats) -> Floats:
        rate, tau = self.rates.b + self.rates.alpha, self.rates.tau
        return rate * np.exp(-rate * np.maximum(times - tau, 0.0)) * (times >= tau)

    def classical(self) -> Scenario:
        """This model's ordinary differential equation is the one without latency."""
        level = self.rates.gamma * math.exp(-self.rates.b * self.rates.tau)
        changes = {"parameters.latency": 0.0, "parameters.transmission": level}
        return self.scenario.bare().with_values(changes)

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        fresh = self.scenario.bare().with_choice("initial.history", "none")
        return fresh.with_values({"initial.s": susceptible, "initial.i": infected})

    def warm_up(self) -> None:
        super().warm_up()
        cast(LatencySolution, self.solution()).awaited(np.zeros(1))

    def integrate(self, tolerance: float, job: Job) -> LatencySolution:
        rates, (s, e, i, r) = self.rates, self.rates.first_shares
        given = fixed_delay.Parameters(
            birth=rates.b,
            transmission=rates.gamma,
            removal=rates.alpha,
            survival=rates.f,
            latency=rates.tau,
            first_s=s,
            first_e=e,
            first_i=i,
            first_r=r,
            steady=self.scenario.choices["initial.history"] == "steady",
            end=self.timetable.end,
            tolerance=tolerance,
        )
        schedule = self.timetable.schedule
        stops = _stops(schedule.segments[:, 0], rates.tau, given.end)
        status, mesh, time = fixed_delay.integrate(
            records([given]), schedule, stops, MAX_STEPS, job.flag
        )
        check_finished(status, time, self.scenario.time_unit)
        return LatencySolution(rates, mesh, time)


def _stops(dates: Floats, tau: float, end: float) -> Floats:
    """The table of stops, from the times at which the schedule's segments begin."""
    times = tau * _ECHOES
    if len(dates) > 1:
        later = _LATER_ECHOES[: 2 if len(dates) * tau > _CROWDED * end else None]
        echoes = np.sort(np.append(times, dates[1:, None] + tau * later))
        slack = fixed_past.SLACK / 4 * echoes
        on_date = np.searchsorted(dates, echoes - slack) < np.searchsorted(dates, echoes + slack)
        times = np.union1d(dates, echoes[~on_date & (np.diff(echoes, prepend=0) > slack)])
    stops = np.ones((len(times) + 1, 2))
    stops[:-1, stepping.TIME], stops[-1, stepping.TIME] = np.minimum(times, end), end
    return stops
