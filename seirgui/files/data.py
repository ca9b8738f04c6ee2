"""From a table's columns to a curve, or to observed data."""

from dataclasses import dataclass, replace

import numpy as np

from seirgui.files.tables import Table, series
from seirgui.scenario.curves import Points
from seirgui.scenario.errors import InputError
from seirgui.scenario.observed import Observed
from seirgui.scenario.quantity import TIME_UNITS
from seirgui.scenario.scenario import Scenario

READINGS = {
    "points": "values at these ages",
    "bins_ending": "bins that end at these ages",
    "bins_starting": "bins that start at these ages",
}


@dataclass(frozen=True)
class Imported:
    """Observed data, and what was read to get them."""

    observed: Observed
    column: str
    time_column: str | None
    time_unit: str
    warnings: tuple[str, ...] = ()

    def into(self, scenario: Scenario) -> Scenario:
        return replace(scenario, observed=self.observed)

    def facts(self) -> dict[str, object]:
        """The `data` of a fit's report."""
        values = [value for value in self.observed.values if value is not None]
        names = {"column": self.column, "time_column": self.time_column}
        return names | {"time_unit": self.time_unit, "count": len(values), "total": sum(values)}

    def __str__(self) -> str:
        return f"Read {self.facts()['count']} values of {self.column!r}."


def usual_unit(table: Table, x: int | None, scenario_unit: str) -> str:
    """Dates count days; plain numbers are taken to be in the scenario's own unit."""
    return "day" if x is not None and table.columns[x].kind == "date" else scenario_unit


def curve_from(
    table: Table,
    x: int | None,
    y: int,
    unit: str,
    scenario_unit: str,
    reading: str,
    peak: float | None,
) -> Points:
    """`peak`, if given, is the height that the curve is scaled to."""
    ages, values = series(table, x, y)
    if reading == "points":
        ages, values = ages[~np.isnan(values)], values[~np.isnan(values)]
    elif np.isnan(values).any():
        raise InputError(
            f"the bin at {ages[np.isnan(values)][0]:g} is empty; fill it in, even with 0"
        )
    else:
        ages, values = _bins(ages, values, reading)
    if peak is not None and values.max() > 0:
        values = values / values.max() * peak
    ages = ages * (TIME_UNITS[unit] / TIME_UNITS[scenario_unit])
    interpolation = "linear" if reading == "points" else "step"
    return Points(tuple(ages.tolist()), tuple(values.tolist()), interpolation)


def _bins(ages: np.ndarray, masses: np.ndarray, reading: str) -> tuple[np.ndarray, np.ndarray]:
    """Edges, and each bin's mass spread over its width."""
    widths = np.diff(ages) if len(ages) > 1 else np.ones(1)
    if reading == "bins_starting":
        edges = np.append(ages, ages[-1] + widths[-1])
    elif ages[0] > 0:
        edges = np.append(max(ages[0] - widths[0], 0.0), ages)
    elif masses[0] == 0 and len(ages) > 1:
        edges, masses = ages, masses[1:]
    else:
        raise InputError("the first bin would end at age 0; choose bins that start at these ages")
    return edges, np.append(masses / np.diff(edges), 0.0)


def observed_from(
    table: Table, x: int | None, y: int, measures: str, unit: str, scenario_unit: str
) -> Observed:
    """Dates and bare rows start the clock themselves, so their first count begins at time 0."""
    times, values = series(table, x, y)
    if measures != "prevalence" and (x is None or table.columns[x].kind == "date"):
        times = times + (times[1] - times[0] if len(times) > 1 else 1.0)
    times = times * (TIME_UNITS[unit] / TIME_UNITS[scenario_unit])
    return Observed(measures, tuple(times.tolist()), tuple(values.tolist()))
