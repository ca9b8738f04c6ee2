"""Counts over intervals: from running totals or single cases, across gaps and corrections."""

from dataclasses import dataclass

import numpy as np

from seirgui.files.data.choices import Doubt, listed
from seirgui.files.data.clock import Clock
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_ROWS

_NO_VALUE_CODES = (-99, -999, -9999)
# A first total with more than this many times the next counts' pace holds older cases too.
_BACKLOG = 3
_REGULAR_SHARE = 0.6


@dataclass(frozen=True)
class Counts:
    """Each value covers the time since the one before, and the first that since `start`."""

    start: float
    ends: Floats
    values: Floats  # NaN where missing

    @property
    def starts(self) -> Floats:
        return np.append(self.start, self.ends[:-1])

    def between(self, first: int, stop: int) -> "Counts":
        return Counts(float(self.starts[first]), self.ends[first:stop], self.values[first:stop])


def usual_start(ends: Floats, clock: Clock) -> float:
    """The first count is as long as its week or month, or else as the second."""
    length = ends[1] - ends[0] if len(ends) > 1 else 1.0
    own = clock.period_length(float(ends[0]))
    return float(ends[0] - (own if own > 1 and length < 1.5 * own else max(length, own)))


def from_cases(times: Floats, clock: Clock) -> Counts:
    """How many rows fall in each step of the clock, empty steps included."""
    if clock.days > 1 and (times % 1).any():
        raise InputError(f"rows can be counted only by dates, or by whole {clock.unit}s")
    days = np.floor(times)
    if np.ptp(days) > MAX_ROWS:
        raise InputError("its times lie too far apart to count the rows; look for a wrong one")
    ends = clock.every_end(float(days.min()), float(days.max()))
    values = np.bincount(np.searchsorted(ends, days - 0.5), minlength=len(ends))
    return Counts(usual_start(ends, clock), ends, values.astype(float))


def from_totals(ends: Floats, totals: Floats, clock: Clock) -> Counts:
    known = ~np.isnan(totals)
    ends, totals = ends[known], totals[known]
    return Counts(usual_start(ends, clock), ends, np.diff(totals, prepend=0.0))


def has_backlog(counts: Counts) -> bool:
    """Whether the first of these differences of totals holds cases from before its interval."""
    if len(counts.ends) < 2:
        return False
    following = counts.between(1, 6)
    pace = max(following.values.sum(), 0) / (following.ends[-1] - following.start)
    return bool(counts.values[0] > _BACKLOG * pace * (counts.ends[0] - counts.start) + 10)


def from_new(
    ends: Floats, values: Floats, clock: Clock, gaps: str | None, doubts: list[Doubt]
) -> Counts:
    """A gap is a run of empty cells, or rows left out of an even series."""
    counts = _with_absent_rows(Counts(usual_start(ends, clock), ends, values))
    known = ~np.isnan(counts.values)
    if gaps is None and not known.all():
        gaps = _likelier_gaps(counts, len(counts.ends) > len(ends), clock, doubts)
    if gaps == "carried":
        return Counts(counts.start, counts.ends[known], counts.values[known])
    return counts


def _with_absent_rows(counts: Counts) -> Counts:
    lengths = np.diff(counts.ends)
    if len(lengths) < 4:
        return counts
    step = float(np.median(lengths))
    multiples = np.round(lengths / step)
    is_even = np.abs(lengths / step - multiples).max() < 0.25 and multiples.min() == 1
    if not is_even or (multiples == 1).mean() < _REGULAR_SHARE or multiples.max() == 1:
        return counts
    after = np.flatnonzero(multiples > 1) + 1
    ends = np.insert(counts.ends, after, counts.ends[after] - step)
    return Counts(float(ends[0] - step), ends, np.insert(counts.values, after, np.nan))


def _likelier_gaps(counts: Counts, has_absent: bool, clock: Clock, doubts: list[Doubt]) -> str:
    """A count that covers a gap stands out from its neighbours by the gap's length."""
    known = np.flatnonzero(~np.isnan(counts.values))
    ends, values = counts.ends[known], counts.values[known]
    stretch = np.diff(ends, prepend=counts.start) / (ends - counts.starts[known])
    late = stretch > 1.01
    inner = late & (known != known[0])
    if not inner.any():
        return "missing"
    if inner.sum() >= 3 and late.mean() > _REGULAR_SHARE:
        is_carried = np.ptp(stretch[inner]) < 0.25 * stretch[inner].mean()
    elif (~late).sum() >= 3 and (has_absent or inner.sum() > 1):
        usual = np.interp(ends[inner], ends[~late], values[~late]).sum()
        share = (values[inner].sum() + 1) / (usual + 1)
        is_carried = share > np.sqrt(stretch[inner].mean())
        if not (is_carried or has_absent):
            return "missing"
    elif has_absent:
        is_carried = True
    else:
        return "missing"
    first = clock.spoken(float(ends[inner][0]))
    cause = f"Rows are empty or absent before {first}" + (
        f" and {inner.sum() - 1} more" if inner.sum() > 1 else ""
    )
    taken = "to cover that gap too" if is_carried else "to cover its own row alone"
    doubts.append(
        Doubt(
            f"{cause}; a count after a gap is taken {taken}.",
            "Settle it with --gaps carried or --gaps missing.",
            "gaps",
            f"{cause}. What does a count after a gap cover?",
            {"The gap too": "carried", "Its own row alone": "missing"},
        )
    )
    return "carried" if is_carried else "missing"


def without_codes(times: Floats, values: Floats, clock: Clock, doubts: list[Doubt]) -> Floats:
    """-999 is an agency's way to write 'no value'."""
    coded = np.isin(values, _NO_VALUE_CODES) & (np.abs(values) > np.nanmax(values) / 2)
    coded |= np.isin(values, _NO_VALUE_CODES) & ((values == np.nanmin(values)).sum() > 1)
    return left_out(times, values, coded, clock, doubts)


def left_out(
    times: Floats, values: Floats, negative: np.ndarray, clock: Clock, doubts: list[Doubt]
) -> Floats:
    if negative.any():
        when = _when(times[negative], values[negative], clock)
        doubts.append(Doubt(f"Negative values are taken as missing: {when}."))
    return np.where(negative, np.nan, values)


def corrected(counts: Counts, clock: Clock, doubts: list[Doubt]) -> Counts:
    """Pool each negative count with its neighbours until the sum is none, which keeps the total."""
    negative = counts.values < 0
    if not negative.any():
        return counts
    if negative.sum() > max(2, len(negative) / 3):
        raise InputError(
            f"{negative.sum()} of its {len(negative)} counts would be negative, too many for "
            "corrections; check the column, and whether it holds running totals"
        )
    ends: list[float] = []
    values: list[float] = []
    for end, value in zip(counts.ends.tolist(), counts.values.tolist(), strict=True):
        ends.append(end)
        values.append(value)
        # One count before is tried first, then the one after, and only then earlier ones.
        is_owed = len(values) > 1 and values[-2] < 0 and not np.isnan(value)
        for _ in range(len(values) if is_owed else int(value < 0)):
            if len(values) > 1 and not np.isnan(values[-2]) and min(values[-2:]) < 0:
                values[-2:], ends[-2:] = [sum(values[-2:])], [end]
    while len(values) > 1 and values[-1] < 0 <= values[-2]:
        values[-2:], ends[-2:] = [sum(values[-2:])], ends[-1:]
    pooled = np.array(values)
    when = _when(counts.ends[negative], counts.values[negative], clock)
    fate = "pooled with the counts beside it" + (", or left out" if (pooled < 0).any() else "")
    doubts.append(Doubt(f"Each downward correction is {fate}: {when}."))
    return Counts(counts.start, np.array(ends), np.where(pooled < 0, np.nan, pooled))


def _when(times: Floats, values: Floats, clock: Clock) -> str:
    pairs = zip(times.tolist(), values.tolist(), strict=True)
    return listed((f"{value:g} at {clock.spoken(time)}" for time, value in pairs), quote=False)
