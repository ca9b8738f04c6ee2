"""One finished run of any model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seirgui.job import Cancelled
from seirgui.lazy import lazy
from seirgui.numerics import maxima, step_control
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import duration

# Columns that every model has besides its compartments.
FLOWS = ("incidence", "cumulative_infections", "disease_deaths", "R_t")
_MAX_PAST_FOLDS = 20.0  # a shrinking outbreak is followed back for this many e-folds

Crowding = Callable[[float], tuple[str, int, str] | None]


class Peak(NamedTuple):
    """The highest point of a column."""

    time: float
    height: float


class ExponentialPast(NamedTuple):
    """Events that came at the rate `rate_at_start`·e^(`growth_rate`·t) before time 0."""

    rate_at_start: float
    growth_rate: float

    def running_total(self, times: Floats) -> Floats:
        """Return their running total at times before 0. It is negative, and reaches 0 at time 0."""
        if self.growth_rate == 0:
            return self.rate_at_start * times
        folds = np.minimum(self.growth_rate * times, _MAX_PAST_FOLDS)
        return self.rate_at_start * np.expm1(folds) / self.growth_rate


class Solution(ABC):
    """A finished run, which can be read at any time from 0 to its end.

    The columns are smooth between the `step_times`. `prevalence` names the column that `peak`
    reads.
    """

    def __init__(self, step_times: Floats, prevalence: str, faded_at: float = math.inf) -> None:
        self.step_times = step_times[step_times.searchsorted(0.0) :]  # without the history
        self.faded_at = faded_at  # from here on the infection is too small for a double
        self._prevalence = prevalence

    @abstractmethod
    def columns(self, names: Sequence[str], times: Floats) -> dict[str, Floats]:
        """Return the named output columns at `times`."""

    def column(self, name: str, times: Floats) -> Floats:
        """Return one output column at `times`."""
        return self.columns([name], times)[name]

    def at(self, name: str, time: float) -> float:
        """Return one output column's value at one time."""
        return float(self.column(name, np.array([time]))[0])

    def past_of(self, name: str) -> ExponentialPast | None:
        """Return the past of a running total, if the outbreak was under way before time 0."""
        return None

    @property
    def end(self) -> float:
        return float(self.step_times[-1])

    @lazy
    def search_times(self) -> Floats:
        """Times so close together that no peak or trough lies unseen between them."""
        return maxima.search_times(self.step_times)

    @lazy
    def peak(self) -> Peak:
        """The highest prevalence."""
        return self.peak_of(self._prevalence)

    def peak_of(self, name: str) -> Peak:
        """Find the highest point of a column."""
        times = self.search_times
        for _ in range(maxima.ZOOMS):
            heights = self.column(name, times)
            best = Peak(float(times[np.argmax(heights)]), float(heights.max()))
            times = maxima.zoom_in(times, np.ascontiguousarray(heights))
        return best


def check_finished(status: int, time: float, time_unit: str, crowding: Crowding) -> None:
    """Raise an error unless `status` says that an integrator finished. It stopped at `time`.

    `crowding` is the schedule's `InterventionSchedule.crowding`.
    """
    if status == step_control.CANCELLED:
        raise Cancelled
    if status == step_control.TOO_MANY_STEPS and (crowded := crowding(time)):
        key, count, things = crowded
        raise InputError(
            f"the solver must stop at each of the {things}, and reached its limit of work after "
            f"{count:,} of them, in {duration(time, time_unit)}; use fewer, or shorten the run",
            key,
        )
    if status != step_control.DONE:
        limit = status == step_control.TOO_MANY_STEPS
        raise InputError(
            f"the solver {'reached its limit of work' if limit else 'could not go on'} after "
            f"{duration(time, time_unit)}; shorten the run or use less extreme rates",
            "run.end",
        )
