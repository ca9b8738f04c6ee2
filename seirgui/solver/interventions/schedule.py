"""Lays out the effects of a scenario's interventions over time, for the solvers to read."""

import math
from typing import NamedTuple

import numpy as np

from seirgui.lazy import lazy
from seirgui.scenario.curves import Floats, Points
from seirgui.scenario.interventions import Isolation
from seirgui.scenario.interventions.effects import (
    DATE_DIGITS,
    VACCINATION_EFFECTS,
    ContactCurve,
    ContactCycle,
    ContactFactor,
    IsolationByAge,
    RoutineVaccination,
    TimedEffect,
    VaccinationPulses,
)
from seirgui.scenario.scenario import Scenario
from seirgui.solver.interventions import compiled_schedule
from seirgui.solver.interventions.compiled_schedule import CompiledSchedule

_CUBIC_COLUMNS = slice(compiled_schedule.CUBIC, compiled_schedule.CUBIC + 4)
_JUST_PAST = 1 + 1e-9
_CROWDED = 500  # so many dates slow the solver more than anything else in a usual scenario
_NO_CYCLE = ContactCycle(amplitude=0.0, period=1.0, peak=0.0)


class LongRunConditions(NamedTuple):
    """Interventions that do not change with time."""

    contacts: float = 1.0  # as a multiple of the usual
    isolation: Isolation | None = None
    newborn: float = 0.0  # the share of newborns who are vaccinated
    rate: float = 0.0  # at which the susceptible are vaccinated

    @property
    def vaccinates(self) -> bool:
        return self.newborn + self.rate > 0


NO_INTERVENTIONS = LongRunConditions()


def _empty_segments(times: Floats) -> Floats:
    """Return segments that start at these times, in which nothing acts."""
    segments = np.zeros((len(times), compiled_schedule.WIDTH))
    segments[:, compiled_schedule.TIME] = times
    segments[:, compiled_schedule.CUBIC] = 1.0
    segments[:, compiled_schedule.UNVACCINATED] = 1.0
    segments[:, compiled_schedule.MAX_FIRST_STEP] = math.inf
    return segments


_EMPTY_SCHEDULE = CompiledSchedule(_empty_segments(np.zeros(1)), np.zeros((0, 4)), 0.0, 1.0, 0.0)


class InterventionSchedule:
    """What a scenario's interventions and seasons do at each time, and in the long run."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.acts = scenario.has_schedule

    @property
    def vaccinates(self) -> bool:
        """Whether the run has the compartment V, even if it stays empty."""
        return self.acts and self._scenario.has_effect(*VACCINATION_EFFECTS)

    @property
    def makes_immune(self) -> bool:
        """Whether any vaccination has a share or a rate above zero."""
        for routine in self._scenario.effects(RoutineVaccination):
            if routine.duration > 0 and routine.newborn + routine.rate > 0:
                return True
        return any(pulses.coverage for pulses in self._scenario.effects(VaccinationPulses))

    @property
    def isolation(self) -> Isolation | None:
        """The isolation of cases, whenever it is active. No other section may have its effect."""
        return self._scenario.one(Isolation)

    @property
    def seasonal_amplitude(self) -> float:
        """The share by which the seasons raise contacts at their peak."""
        return (self._scenario.effect(ContactCycle) or _NO_CYCLE).amplitude

    @lazy
    def has_repeated_pulses(self) -> bool:
        all_pulses = self._scenario.effects(VaccinationPulses)
        return any(pulses.repeats and pulses.coverage for pulses in all_pulses)

    @property
    def is_periodic(self) -> bool:
        """Whether seasons or repeated campaigns keep the conditions from ever settling."""
        return self.seasonal_amplitude > 0 or self.has_repeated_pulses

    @property
    def cycle(self) -> tuple[float, float] | None:
        """The longest period of anything that recurs, and one time at which it occurs."""
        cycles = [(cycle.period, cycle.peak) for cycle in self._scenario.effects(ContactCycle)]
        for pulses in self._scenario.effects(VaccinationPulses):
            if pulses.repeats:
                cycles.append((pulses.every, pulses.time))
        return max(cycles, default=None)

    @lazy
    def lasting(self) -> LongRunConditions:
        """The effects that stay for ever. Those that recur are left out."""
        if not self.acts:
            return NO_INTERVENTIONS
        drawn = self._scenario.effect(ContactCurve)
        contacts = drawn.curve.values[-1] if drawn else 1.0
        for change in self._scenario.effects(ContactFactor):
            if change.lasts_for_ever:
                contacts *= change.factor
        newborn = rate = 0.0
        for routine in self._scenario.effects(RoutineVaccination):
            if routine.lasts_for_ever:
                newborn += (1 - newborn) * routine.newborn
                rate += routine.rate
        isolation = self.isolation
        if isolation and not (math.isinf(isolation.duration) and isolation.share > 0):
            isolation = None
        return LongRunConditions(contacts, isolation, newborn, rate)

    @property
    def first(self) -> LongRunConditions:
        """The contacts and the isolation at time 0."""
        if not self.acts:
            return NO_INTERVENTIONS
        is_isolating = self.schedule.segments[0, compiled_schedule.ISOLATING]
        contacts = float(self.contacts(np.zeros(1))[0])
        return LongRunConditions(contacts, self.isolation if is_isolating else None)

    @property
    def kept_at_start(self) -> float:
        """The share of the susceptible that campaigns at time 0 leave unvaccinated."""
        return float(self.schedule.segments[0, compiled_schedule.UNVACCINATED])

    @property
    def never_vaccinated(self) -> float:
        """The share of those susceptible at the start who escape all but repeated campaigns."""
        share = 1.0
        for routine in self._scenario.effects(RoutineVaccination):
            if routine.rate:
                share *= math.exp(-routine.rate * routine.duration)
        for pulses in self._scenario.effects(VaccinationPulses):
            if not pulses.repeats:
                share *= 1 - pulses.coverage
        return share

    @lazy
    def last_change(self) -> float:
        """The last date that any intervention names."""
        first_pulses = [pulses.time for pulses in self._scenario.effects(VaccinationPulses)]
        return float(max([0.0, *first_pulses, *self._dates]))

    @property
    def settled_at(self) -> float:
        """The time from which `lasting` holds exactly. Infinite if that never happens."""
        if not self.acts:
            return 0.0
        changes = self._scenario.effects(ContactFactor)
        if self.is_periodic or any(each.onset and each.lasts_for_ever for each in changes):
            return math.inf
        return self.last_change

    @lazy
    def _dates(self) -> list[float]:
        """The times at which an effect starts or ends, or drawn contacts have a point."""
        dates = []
        for kind in (ContactFactor, IsolationByAge, RoutineVaccination):
            for effect in self._scenario.effects(kind):
                dates.append(effect.start)
                if not effect.lasts_for_ever:
                    dates.append(effect.end)
        if drawn := self._scenario.effect(ContactCurve):
            dates += drawn.curve.ages
        return dates

    @lazy
    def campaigns(self) -> tuple[Floats, Floats]:
        """The time and the coverage of each vaccination pulse within the run."""
        all_pulses = self._scenario.effects(VaccinationPulses)
        if not all_pulses:
            return np.zeros(0), np.zeros(0)
        end = self._scenario.values["run.end"]
        counts = np.array([pulses.repeats_within(end) for pulses in all_pulses])
        rows = np.array([(each.time, each.every, each.coverage) for each in all_pulses], float)
        times, intervals, coverages = np.repeat(rows, counts, axis=0).T
        # Each pulse's place in its own series, counted from 0.
        places = np.arange(len(times)) - np.repeat(np.cumsum(counts) - counts, counts)
        is_repeat = places > 0
        repeat_times = times[is_repeat] + places[is_repeat] * intervals[is_repeat]
        scale = 10.0 ** (DATE_DIGITS - 1 - np.floor(np.log10(repeat_times)))
        times[is_repeat] = np.round(repeat_times * scale) / scale
        return times[times <= end], coverages[times <= end]

    @lazy
    def schedule(self) -> CompiledSchedule:
        """The arrays that compiled code reads. `compiled_schedule` describes them."""
        if not self.acts:
            return _EMPTY_SCHEDULE
        scenario = self._scenario
        isolation = scenario.effect(IsolationByAge)
        pulse_times, coverages = self.campaigns
        # The index cases all reach the age of isolation at once, so that age is a date too.
        ages = [isolation.age] if isolation else []
        times = np.unique(np.concatenate([[0.0, *self._dates, *ages], pulse_times]))
        times = times[times <= scenario.values["run.end"]]
        segments = _empty_segments(times)

        def during(effect: TimedEffect) -> Floats:
            first, last = times.searchsorted((effect.start, effect.end))
            return segments[first:last]

        if drawn := scenario.effect(ContactCurve):
            _lay_out_contacts(drawn.curve, segments)
        gradual = []
        for change in scenario.effects(ContactFactor):
            if change.onset:
                gradual.append((change.start, change.end, 1 - change.factor, change.onset))
                first_step = during(change)[:1, compiled_schedule.MAX_FIRST_STEP]
                np.minimum(first_step, change.onset, out=first_step)
            else:
                during(change)[:, _CUBIC_COLUMNS] *= change.factor
        if isolation:
            during(isolation)[:, compiled_schedule.ISOLATING] = 1.0
        for routine in scenario.effects(RoutineVaccination):
            rows = during(routine)
            newborn = rows[:, compiled_schedule.NEWBORN]
            newborn += (1 - newborn) * routine.newborn
            rows[:, compiled_schedule.RATE] += routine.rate
        if len(coverages):
            pulse_rows = np.searchsorted(times, pulse_times)
            np.multiply.at(segments[:, compiled_schedule.UNVACCINATED], pulse_rows, 1 - coverages)
        cycle = scenario.effect(ContactCycle) or _NO_CYCLE
        return CompiledSchedule(
            segments,
            np.array(gradual, float).reshape(-1, 4),
            float(cycle.amplitude),
            float(cycle.period),
            float(cycle.peak),
        )

    def crowding(self, time: float) -> tuple[str, int, str] | None:
        """Find the table whose many dates before `time` force the solver to take short steps.

        Return its key, the number of those dates and what they are, or None if there are few.
        """
        drawn = self._scenario.effect(ContactCurve)
        points = sum(age <= time for age in drawn.curve.ages) if drawn else 0
        campaigns = len(np.unique(self.campaigns[0][self.campaigns[0] <= time]))
        if max(points, campaigns) < _CROWDED:
            return None
        if points > campaigns:
            return "contacts", points, "curve's points"
        return "campaigns", campaigns, "campaigns"

    @property
    def end(self) -> float:
        """How far to integrate. The last row must show what a campaign at that very time did."""
        end = self._scenario.values["run.end"]
        if self.schedule.segments[-1, compiled_schedule.TIME] == end:
            return end * _JUST_PAST
        return end

    def snapped(self, times: Floats) -> Floats:
        """Move each time that falls short of an intervention's date by round-off onto that date."""
        if not self.acts:
            return times
        dates = self.at(compiled_schedule.TIME, times * (1 + 10.0 ** (1 - DATE_DIGITS)))
        moved: Floats = np.maximum(times, dates)
        return moved

    def contacts(self, times: Floats) -> Floats:
        """Return c(t), the contacts as a multiple of the usual, at these times."""
        return compiled_schedule.contacts_at(self.schedule, np.ascontiguousarray(times, float))

    def at(self, column: int, times: Floats) -> Floats:
        """Return one column of the segments in which these times lie."""
        segments = self.schedule.segments
        rows = np.searchsorted(segments[:, compiled_schedule.TIME], times, "right") - 1
        return np.take(segments[:, column], rows)


def _lay_out_contacts(curve: Points, segments: Floats) -> None:
    """Give each segment the curve's polynomial there, in powers of the time since it began."""
    breaks, pieces, last_value, _ = curve.polynomials()
    cubics = np.zeros((len(breaks), 4))
    cubics[:-1, : pieces.shape[1]] = pieces
    cubics[-1, 0] = last_value
    rows = segments[segments[:, compiled_schedule.TIME].searchsorted(curve.ages[0]) :]
    piece = np.searchsorted(breaks, rows[:, compiled_schedule.TIME], "right") - 1
    shift = rows[:, compiled_schedule.TIME] - breaks[piece]
    cubic = cubics[piece]
    for lowest in range(3):  # Horner's scheme for a Taylor shift
        for k in range(2, lowest - 1, -1):
            cubic[:, k] += shift * cubic[:, k + 1]
    rows[:, _CUBIC_COLUMNS] = cubic
