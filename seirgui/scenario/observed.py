"""A series of real counts to lay over the model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, checked_choice, quoted
from seirgui.scenario.limits import MAX_PEOPLE, MAX_POINTS, MAX_TIME
from seirgui.scenario.quantity import as_number
from seirgui.scenario.units import TIME, Conversion

OBSERVABLES = {
    "prevalence": "people infectious",
    "incidence": "new infections",
    "deaths": "disease deaths",
}


@dataclass(frozen=True)
class Observed:
    """Prevalence is read at each time; the other measures count since the time before."""

    measures: str
    times: tuple[float, ...]
    values: tuple[float | None, ...]  # None is missing, which is not zero

    def __post_init__(self) -> None:
        measures = checked_choice(self.measures, OBSERVABLES, "observed.measures")
        times = _checked(self.times, "observed.times", MAX_TIME, may_miss=False)
        values = _checked(self.values, "observed.values", MAX_PEOPLE, may_miss=True)
        if len(times) != len(values):
            raise InputError("give one value for each time (nan if missing)", "observed.values")
        if np.any(np.diff(times) <= 0):
            raise InputError("the times must rise; sort them", "observed.times")
        object.__setattr__(self, "measures", measures)
        object.__setattr__(self, "times", tuple(times))
        object.__setattr__(self, "values", tuple(None if math.isnan(v) else v for v in values))

    @property
    def is_count(self) -> bool:
        return self.measures != "prevalence"

    def converted(self, conversion: Conversion) -> "Observed":
        """The values are head counts, not rates, and so stay as they are."""
        return replace(self, times=conversion.numbers(self.times, TIME))

    def arrays(self) -> tuple[Floats, Floats]:
        """Times and values, with NaN where a value is missing."""
        return np.array(self.times), np.array(self.values, dtype=float)

    def starts(self) -> Floats:
        """Where each count begins. The first is as long as the second, but not before time 0."""
        first = max(2 * self.times[0] - self.times[1], 0.0) if len(self.times) > 1 else 0.0
        return np.array([first, *self.times[:-1]])


def _checked(entries: object, key: str, maximum: float, may_miss: bool) -> list[float]:
    if not isinstance(entries, list | tuple) or not 1 <= len(entries) <= MAX_POINTS:
        raise InputError(f"use a list of 1 to {MAX_POINTS} numbers", key)
    for index, entry in enumerate(entries):
        missing = entry is None or (isinstance(entry, float) and math.isnan(entry))
        if not (may_miss and missing) and not 0 <= as_number(entry) <= maximum:
            raise InputError(
                f"entry {index + 1} is {quoted(entry)}; use numbers from 0 to {maximum:g}", key
            )
    return [as_number(entry) for entry in entries]
