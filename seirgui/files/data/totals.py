"""Telling running totals from new counts, by their name and by their shape."""

from dataclasses import dataclass

import numpy as np

from seirgui.files.data.choices import Doubt
from seirgui.files.tables import Column, Table, names
from seirgui.files.tables.names import says
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import quoted

# Of the steps of a running total, the share that may be corrections: any, and small ones.
_FEW_FALLS, _SMALL_FALLS = 0.08, 0.25
_FEWEST_FOR_SHAPE = 5
_FEWEST_FOR_LEVELLING = 12


@dataclass(frozen=True)
class _Shape:
    times: Floats
    values: Floats

    @property
    def steps(self) -> Floats:
        return np.diff(self.values)

    @property
    def falls(self) -> int:
        return int((self.steps < 0).sum())

    @property
    def seldom_falls(self) -> bool:
        return self.falls <= max(1, _FEW_FALLS * len(self.steps))

    @property
    def climbs(self) -> bool:
        """It rises throughout, but for corrections. Two falls at the end are a wave's turn."""
        steps, values = self.steps, self.values
        if not self.falls:
            return True
        if values[-1] < 0.9 * values.max() or (steps[-2:] < 0).all():
            return False
        are_small = -steps[steps < 0].sum() <= 0.1 * np.ptp(values)
        are_few = self.falls <= _SMALL_FALLS * len(steps)
        return bool(
            (steps > 0).sum() >= 3 * self.falls and (self.seldom_falls or (are_small and are_few))
        )

    @property
    def levels_off(self) -> bool:
        """New counts that had slowed for so long would have turned down."""
        if len(self.values) < _FEWEST_FOR_LEVELLING:
            return False
        edges = np.linspace(self.times[0], self.times[-1], 7)
        gains = np.diff(np.interp(edges, self.times, self.values))
        return bool(gains[-2:].max() < 0.5 * gains.max())

    @property
    def ignores_the_interval(self) -> bool:
        """A new count falls when it covers half as long as the one before."""
        lengths = np.diff(self.times)
        steps = self.steps[1:][lengths[1:] <= lengths[:-1] / 2]
        return bool((steps >= 0).sum() >= max(3, 0.75 * len(steps)))


def are_totals(
    table: Table, column: Column, times: Floats, values: Floats, doubts: list[Doubt]
) -> bool:
    known = ~np.isnan(values)
    shape, name = _Shape(times[known], values[known]), column.name
    is_new = says(name, names.NEW) or says(name, names.PER_TIME)
    if says(name, names.RUNNING):
        is_wave = not shape.climbs and shape.falls > _SMALL_FALLS * len(shape.steps)
        if is_wave:
            doubts.append(_doubt(name, "is named as a running total, but often falls", False))
        return not is_wave
    if not shape.climbs or not shape.steps.sum() > 0 or _has_its_total(table, column):
        return False
    if says(name, names.TOTAL) and not is_new:
        # 'total' alone may be the sum of the other columns.
        if not names.names_a_count(name) or shape.steps[-1] < 0:
            doubts.append(_doubt(name, "is named as a total, and keeps rising", True))
        return True
    if len(shape.values) < _FEWEST_FOR_SHAPE:
        return False
    is_likely = shape.levels_off or shape.ignores_the_interval
    if is_new:
        if is_likely:
            doubts.append(_doubt(name, "is named as new counts, but keeps rising", False))
        return False
    is_likely = is_likely or bool(column.labels)  # wide tables are mostly of running totals
    if is_likely or shape.seldom_falls:
        doubts.append(_doubt(name, "keeps rising, as a running total does", is_likely))
    return is_likely


def prevalence_doubts(column: Column, times: Floats, values: Floats) -> list[Doubt]:
    known = ~np.isnan(values)
    shape = _Shape(times[known], values[known])
    is_named = says(column.name, names.RUNNING) or says(column.name, names.TOTAL)
    has_shape = shape.levels_off and not says(column.name, names.PREVALENCE)
    if not shape.climbs or not (is_named or has_shape):
        return []
    name = quoted(column.name)
    return [Doubt(f"{name} looks like a running total, but is taken as the people infectious.")]


def _has_its_total(table: Table, column: Column) -> bool:
    """Whether another column grows by just these values."""
    if not np.nansum(column.values[1:]) or len(column.values) < 3:
        return False
    others = (each for each in table.columns if each.kind == "number" and each is not column)
    return any(np.array_equal(np.diff(each.values), column.values[1:]) for each in others)


def _doubt(name: str, cause: str, taken_as_totals: bool) -> Doubt:
    taken = (
        "running (cumulative) totals" if taken_as_totals else "new counts, not cumulative totals"
    )
    return Doubt(
        f"{quoted(name)} {cause}; it is read as {taken}.",
        "Settle it with --cumulative or --no-cumulative.",
        "cumulative",
        f"{quoted(name)} {cause}. What does it hold?",
        {"Running totals": True, "New counts": False},
    )
