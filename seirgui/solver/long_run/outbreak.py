"""Running on past the end of the run, until the outbreak's peak and its total are known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from seirgui.job import Job
from seirgui.lazy import lazy
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.features import Feature
from seirgui.scenario.limits import MAX_TIME
from seirgui.solver.long_run.cycles import Attractor
from seirgui.solver.long_run.invasion import periods_of
from seirgui.solver.outcome import Ending, LongRunOutcome
from seirgui.solver.solution import Peak, Solution
from seirgui.solver.system import System

_GROWTH = 3  # each try is this many times as long as the one before
_GROWTH_PAST_THE_PEAK = 1.8
_MOST_TRIES = 10
_MOST_TRIES_UNDER_FORCING = 3
_MOST_STEPS = 6000  # a run with more is not lengthened
_MOST_CYCLES = 1000
_WELL_PAST_THE_PEAK = 0.1  # the infected, as a share of the peak
_NEGLIGIBLE = 1e-6  # the infections still to come, as a share of the total
_SMALL_TAIL = 1e-3  # the same, where they can be summed as a geometric series
_AT_EQUILIBRIUM = 1e-4
_STILL_RISING = 1.05
_SAME_HEIGHT = 0.01  # waves whose heights differ by less than this share are alike
TOTALS = "cumulative_infections", "disease_deaths"


class Certainty(Enum):
    """How much is known of what comes after the longest run that was solved."""

    FINAL = auto()  # nothing higher follows
    SO_FAR = auto()  # outbreaks go on for ever, and a later one may be higher
    UNKNOWN = auto()  # the outbreak could not be followed far enough


@dataclass(frozen=True)
class Outbreak:
    """A run that is long enough to show the whole outbreak, if that is possible."""

    solution: Solution
    prevalence: str
    peak_certainty: Certainty
    # The final values of the running totals, by column. Empty if they are not known.
    totals: Mapping[str, float] = field(default_factory=dict)

    @property
    def is_over(self) -> bool:
        return bool(self.totals)

    @lazy
    def peak(self) -> Peak:
        return self._qualified(self.solution.peak, self.prevalence)

    def peak_of(self, column: str) -> Peak:
        """Find a column's peak. Its time is NaN if it only creeps up, and both are if unknown."""
        if column == self.prevalence:
            return self.peak
        return self._qualified(self.solution.peak_of(column), column)

    def _qualified(self, highest: Peak, column: str) -> Peak:
        if self.peak_certainty is Certainty.UNKNOWN:
            return Peak(math.nan, math.nan)
        last = self.solution.at(column, self.solution.end)
        if highest.time == 0 or highest.height > (1 + 2 * _AT_EQUILIBRIUM) * last:
            return highest
        is_final = self.peak_certainty is Certainty.FINAL
        return Peak(math.nan, highest.height if is_final else math.nan)

    def total(self, column: str) -> float:
        """Return the final value of a running total, or NaN if it is not known."""
        return self.totals.get(column, math.nan)


def follow(system: System, outcome: LongRunOutcome, job: Job, to_the_end: bool = True) -> Outbreak:
    """Lengthen the run until its peak is known. With `to_the_end`, also until it is over."""
    solution = system.solution(job)
    if outcome.end == "other":
        return Outbreak(solution, system.prevalence, Certainty.SO_FAR)
    judge = _Judge(system, outcome)
    wants_total = to_the_end and judge.dies_out and Feature.BIRTHS not in system.features
    persists_under_forcing = outcome.ending is Ending.PERSISTS_UNDER_FORCING
    tries = _MOST_TRIES_UNDER_FORCING if persists_under_forcing else _MOST_TRIES
    while True:
        shows_peak = judge.shows_peak(solution)
        totals = judge.final_totals(solution) if wants_total and shows_peak else {}
        if tries == 0 or totals or (shows_peak and not wants_total):
            break
        if (longer := judge.longer_run(solution, shows_peak, job)) is None:
            break
        solution = longer
        tries -= 1
    if persists_under_forcing or (system.immunity_wanes and not shows_peak):
        return Outbreak(solution, system.prevalence, Certainty.SO_FAR)
    certainty = Certainty.FINAL if shows_peak else Certainty.UNKNOWN
    return Outbreak(solution, system.prevalence, certainty, totals)


def on_the_way_to(attractor: Attractor, system: System, job: Job) -> Outbreak:
    """Return the outbreak of a run that has been followed in search of a cycle."""
    shown, longest = system.solution(job), attractor.solution
    if longest is None:
        return Outbreak(shown, system.prevalence, Certainty.SO_FAR)
    ceiling = attractor.late_range[1]
    if attractor.is_equilibrium and (endemic := system.known_theory.endemic):
        ceiling = max(ceiling, endemic[system.prevalence])
    if attractor.is_settled and longest.peak.height > (1 + _SAME_HEIGHT) * ceiling:
        return Outbreak(longest, system.prevalence, Certainty.FINAL)
    # The waves of a cycle are all alike, so a later one is no news unless it is plainly higher.
    is_news = longest.peak.height > (1 + _SAME_HEIGHT) * shown.peak.height
    return Outbreak(longest if is_news else shown, system.prevalence, Certainty.SO_FAR)


class _Judge:
    """Decides whether a run is long enough, given what is known of its outcome."""

    def __init__(self, system: System, outcome: LongRunOutcome) -> None:
        self._system = system
        self.dies_out = outcome.end != "endemic"
        self._spreads = not system.why_nothing_spreads
        has_deaths = Feature.DISEASE_DEATHS in system.features
        self._growing_totals = TOTALS if has_deaths else TOTALS[:1]
        self._last_change = system.interventions.last_change
        self._periods = periods_of(system.scenario) if system.is_forced else []
        # Trends are read over a whole number of cycles, which covers the work of a case.
        # They also cover the time in which immunity wanes, as S rises meanwhile.
        self._window = system.time_scale() + system.immunity_span
        if self._periods:
            period = max(self._periods)
            length = 3 * system.time_scale() + system.immunity_span
            self._window = period * math.ceil(length / period)
        self._reads_whole_windows = bool(self._periods) or system.immunity_wanes

    def longer_run(self, solution: Solution, shows_peak: bool, job: Job) -> Solution | None:
        """Solve a longer run, unless that is too much work or could tell nothing more."""
        growth = _GROWTH_PAST_THE_PEAK if shows_peak else _GROWTH
        end = max(growth * solution.end, 1.5 * self._last_change + 3 * self._window)
        has_underflowed = solution.faded_at < solution.end
        if solution.end >= MAX_TIME or len(solution.step_times) > _MOST_STEPS:
            return None
        if has_underflowed and solution.end > self._last_change + 2 * self._window:
            return None
        if self._periods and end > _MOST_CYCLES * min(self._periods):
            return None
        try:
            return self._system.solution_until(end, job)
        except InputError:
            return None

    def shows_peak(self, solution: Solution) -> bool:
        """Return whether the run holds the highest prevalence, or the first waves under forcing."""
        windows = 2 if self._reads_whole_windows else 1
        if solution.end < self._last_change + windows * self._window:
            return False
        if self.dies_out:
            return self._is_past_its_peak(solution)
        if self._periods:
            return self._has_recurred(solution)
        return self._has_had_its_wave(solution) or self._is_at_equilibrium(solution)

    def final_totals(self, solution: Solution) -> dict[str, float]:
        """Return the final values of the running totals, if the run is long enough to tell."""
        times = solution.end - self._window * np.arange(3.0, -1.0, -1.0)
        columns = solution.columns(TOTALS, np.maximum(times, 0.0))
        if not self._reads_whole_windows and times[0] >= self._last_change:
            limits = {
                name: _geometric_limit(values) if name in self._growing_totals else 0.0
                for name, values in columns.items()
            }
            if self._spreads and not any(map(math.isnan, limits.values())):
                return limits
        if self._is_negligible(solution):
            return {name: float(values[-1]) for name, values in columns.items()}
        return {}

    def _is_negligible(self, solution: Solution) -> bool:
        """Return whether the infections still to come are negligible, once the peak is past."""
        times = self._last_window(solution)
        total = solution.at("cumulative_infections", solution.end)
        first = solution.columns(self._system.infected, np.zeros(1))
        negligible = _NEGLIGIBLE * (total or sum(float(count[0]) for count in first.values()))
        left = sum(count.max() for count in solution.columns(self._system.infected, times).values())
        if not self._spreads:
            return bool(left <= negligible)
        # Each case that is left starts a chain of 1 + R + R² + … cases.
        reproduction = float(solution.column("R_t", times).mean())
        return bool(left <= negligible * max(1 - reproduction, 0.01))

    def _last_window(self, solution: Solution, earlier: int = 0) -> Floats:
        """Return times through the last window under forcing or waning, or else only the end."""
        if not self._reads_whole_windows:
            return np.array([solution.end])
        end = solution.end - earlier * self._window
        return np.maximum(np.linspace(end - self._window, end, 65), 0.0)

    def _infected(self, solution: Solution, times: Floats) -> float:
        system = self._system
        names = [name for name in system.compartments if name.upper() in system.infected]
        return float(np.max(sum(solution.columns(names, times).values())))

    def _is_past_its_peak(self, solution: Solution) -> bool:
        """Return whether an infection that dies out is far below its peak, and cannot return."""
        times = self._last_window(solution)
        infected = self._infected(solution, times)
        if infected > _WELL_PAST_THE_PEAK * solution.peak.height:
            return False
        if self._spreads and self._system.immunity_wanes and self._may_return(solution):
            return False
        reproduction = solution.column("R_t", times)
        if not self._spreads or reproduction.max() < 1:
            return True
        if not self._periods:
            return False
        if infected == 0:
            return bool(reproduction.mean() < 1)
        return infected < self._infected(solution, self._last_window(solution, earlier=1))

    def _may_return(self, solution: Solution) -> bool:
        """Return whether the loss of immunity could yet bring R(t) up to 1."""
        before, last = (
            float(solution.column("R_t", self._last_window(solution, earlier)).mean())
            for earlier in (1, 0)
        )
        return last + max(last - before, 0.0) >= 1

    def _has_had_its_wave(self, solution: Solution) -> bool:
        """Return whether a wave has passed since the last change. Later waves are lower."""
        system = self._system
        state = system.destination
        if state is None:
            return False
        times = solution.step_times[solution.step_times >= self._last_change]
        is_growing = solution.column("R_t", times) > 1
        turns = times[1:][is_growing[:-1] & ~is_growing[1:]]
        if len(turns) == 0 or turns[0] + self._window > solution.end:
            return False
        peak = solution.peak  # only now, as finding it costs the most
        if peak.height <= (1 + 10 * _AT_EQUILIBRIUM) * state[system.prevalence]:
            return False
        if peak.time + self._window > solution.end:
            return False
        later = times[times > turns[0] + self._window]
        # That wave must also have begun to fall, which takes longer where cases stay long.
        return bool((np.diff(solution.column(system.prevalence, later)) < 0).any())

    def _is_at_equilibrium(self, solution: Solution) -> bool:
        state = self._system.destination
        if state is None:
            return False
        times = np.linspace((self._last_change + solution.end) / 2, solution.end, 33)
        names = self._system.compartments[0], self._system.prevalence
        for name in names:
            gap = np.abs(solution.column(name, times) - state[name]).max()
            if not gap <= _AT_EQUILIBRIUM * state[name]:
                return False
        return True

    def _has_recurred(self, solution: Solution) -> bool:
        """Return whether a persistent infection has had a wave, and no larger one is building."""
        if self._is_building_up(solution):
            return False
        peak = solution.peak
        times = solution.step_times[solution.step_times >= self._last_change + self._window]
        highest_since = solution.column(self._system.prevalence, times).max()
        return bool(peak.time < solution.end - self._window and highest_since > 1e-3 * peak.height)

    def _is_building_up(self, solution: Solution) -> bool:
        """Return whether the waves, or the susceptible that feed them, still rise."""
        length = max((solution.end - self._last_change) / 3, self._window)
        times = solution.step_times[solution.step_times >= solution.end - 2 * length]
        is_late = times >= solution.end - length
        if is_late.all():
            return False
        names = self._system.compartments[0], self._system.prevalence
        return any(
            values[is_late].max() > _STILL_RISING * values[~is_late].max()
            for values in solution.columns(names, times).values()
        )


def _geometric_limit(totals: Floats) -> float:
    """Return the limit of four evenly spaced totals whose gains shrink steadily; or else NaN."""
    first, second, third, fourth = totals.tolist()
    gains = second - first, third - second, fourth - third
    if not 0 < gains[2] < gains[1] < gains[0]:
        return math.nan
    tails = [gains[2] * gains[n + 1] / (gains[n] - gains[n + 1]) for n in (0, 1)]
    is_sure = (
        abs(tails[0] - tails[1]) < _NEGLIGIBLE * fourth / 4 and tails[1] < _SMALL_TAIL * fourth
    )
    return float(fourth + tails[1]) if is_sure else math.nan
