"""A table's times: plain numbers, decimal years, or days of the calendar."""

import math
import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

import numpy as np

from seirgui.files.tables import Column, ReadOptions
from seirgui.files.tables.date_columns import read_dates, read_numbered_dates
from seirgui.files.tables.dates import date_parts, spelt_out
from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.names import PERIOD_START, says
from seirgui.files.tables.table import Dating, number_text
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.quantity import TIME_UNITS

_CALENDAR_YEARS = (1500, 2200)
_LAST_DAY = date.max.toordinal()


@dataclass(frozen=True, eq=False)
class Clock:
    """Plain numbers. Unless they are a calendar's, their 0 is the model's."""

    name: str | None  # None if the rows are counted
    columns: tuple[int, ...]
    values: Floats  # for each row; NaN where it has no time
    unit: str
    is_calendar: bool = False
    is_unit_assumed: bool = False
    wrap: tuple[float, float] | None = None  # numbers below the first are a cycle later

    @property
    def days(self) -> float:
        """In one step of `values`."""
        return TIME_UNITS[self.unit]

    def ends(self) -> Floats:
        """Where the count of each row ends."""
        return self.values

    @property
    def slack(self) -> float:
        """Times this close are the same time."""
        return 1e-6

    def period_length(self, end: float) -> float:
        """Of the week or month that ends then; 0 if the times are moments."""
        return 0.0

    def every_end(self, first: float, last: float) -> Floats:
        return np.arange(first, last + 1)

    def end_of(self, time: float) -> float:
        """The last moment that goes by this name."""
        return time

    def span(self, text: str, option: str) -> tuple[float, float]:
        """The first and last of the times that the user means."""
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"{quoted(text)} is not a number, as the table's times are", option)
        if self.wrap and value + self.wrap[1] <= np.nanmax(self.values):
            value += self.wrap[1]
        return value, value

    def text(self, time: float) -> str:
        """As `span` reads it."""
        if self.wrap and time > self.wrap[1]:
            time -= self.wrap[1]
        return number_text(round(float(time), 6))

    def spoken(self, time: float) -> str:
        return f"{self.unit} {self.text(time)}"

    def date_of(self, time: float) -> date | None:
        return None

    def time_of(self, day: date) -> float | None:
        return None


@dataclass(frozen=True, eq=False)
class YearClock(Clock):
    """Years of the calendar, such as 1950.25."""

    def span(self, text: str, option: str) -> tuple[float, float]:
        if not date_parts(text):
            return super().span(text, option)
        first, last = DateClock(None, (), self.values, "day").span(text, option)
        return self.time_of(_day(first)), self.time_of(_day(last))

    def date_of(self, time: float) -> date | None:
        year, share = divmod(time + self._lag, 1)
        return _day(date(int(year), 1, 1).toordinal() + share * 365) if 1 <= year < 9999 else None

    def time_of(self, day: date) -> float:
        return day.year + (day.timetuple().tm_yday - 1) / 365 - self._lag

    @property
    def _lag(self) -> float:
        """The count of the whole year 1950 ends as 1951 begins."""
        return float(not np.nansum(self.values % 1))


@dataclass(frozen=True, eq=False)
class DateClock(Clock):
    """Days as `date.toordinal` counts them. A week or a month stands at its first day."""

    dating: Dating = field(default_factory=Dating)

    @property
    def days(self) -> float:
        return 1.0

    def ends(self) -> Floats:
        return _last_days(self.values, self.dating.period)

    def period_length(self, end: float) -> float:
        return {"week": 7, "month": _day(end).day}.get(self.dating.period, 0)

    def every_end(self, first: float, last: float) -> Floats:
        days = np.arange(first, last + 1)
        if self.dating.period == "week":
            return np.arange(first, last + 7, 7)
        return np.unique(_last_days(days, self.dating.period))

    def end_of(self, time: float) -> float:
        return time if time % 1 else time + 1 - 2 * self.slack

    def span(self, text: str, option: str) -> tuple[float, float]:
        text = text.strip()
        if re.fullmatch(r"[12]\d{3}", text):
            return date(int(text), 1, 1).toordinal(), date(int(text), 12, 31).toordinal()
        raw = RawColumn(self.dating.period, [text], [1])
        options = ReadOptions(dates=self.dating.order)
        try:
            read = read_numbered_dates(raw, False, options, []) or read_dates(raw, options, [])
        except (InputError, IndexError) as error:
            example = self.text(float(np.nanmin(self.values)))
            raise InputError(
                f"{quoted(text)} is no clear date; write it as {example}", option
            ) from error
        first, parts = read.dating.zero, date_parts(text) or {}
        if read.dating.period == "week" and parts:
            first = self.dating.week_start(
                int(parts["year"]), int(parts.get("week") or parts["number"])
            )
        if not (read.dating.has_year and self.dating.has_year):
            first = self._nearest(_day(first))
        return first, float(_last_days(np.array([first]), read.dating.period)[0])

    def text(self, time: float) -> str:
        if not self.dating.has_year:
            return spelt_out(_day(time), with_year=False)
        if time % 1 and self.dating.period == "day":
            moment = datetime.min + timedelta(seconds=round(max(time - 1, 0) * 86_400))
            return moment.isoformat(timespec="minutes")
        return _day(time).isoformat()

    def spoken(self, time: float) -> str:
        return self.text(time)

    def date_of(self, time: float) -> date | None:
        return _day(time) if self.dating.has_year else None

    def time_of(self, day: date) -> float:
        return day.toordinal() if self.dating.has_year else self._nearest(day)

    def _nearest(self, day: date) -> float:
        """That day and month, in the year that puts it nearest to the data."""
        low, high = np.nanmin(self.values), np.nanmax(self.values)
        years = range(max(_day(low).year - 1, 1), min(_day(high).year + 1, date.max.year) + 1)
        days = [date(year, day.month, 1).toordinal() + day.day - 1 for year in years]
        return min(days, key=lambda each: max(low - each, each - high, 0))


def date_clock(column: Column, chosen: tuple[int, ...], values: Floats) -> DateClock:
    dating, days = column.dating, values + column.dating.zero
    distinct = np.unique(days[~np.isnan(days)])
    if dating.period == "day" and len(distinct) > 2:
        if all(day % 1 == 0 and date.fromordinal(int(day)).day == 1 for day in distinct):
            dating = dating._replace(period="month" if np.diff(distinct).min() < 32 else "day")
        elif says(column.name, PERIOD_START) and np.diff(distinct).min() == 7:
            dating = dating._replace(period="week")
    return DateClock(column.name, chosen, days, dating.period, is_calendar=True, dating=dating)


def are_years(values: Floats) -> bool:
    return bool(_CALENDAR_YEARS[0] <= np.nanmin(values) and np.nanmax(values) <= _CALENDAR_YEARS[1])


def _day(ordinal: float) -> date:
    return date.fromordinal(min(max(int(ordinal), 1), _LAST_DAY))


def _last_days(firsts: Floats, period: str) -> Floats:
    if period != "month":
        return firsts + (6 if period == "week" else 0)
    epoch = date(1970, 1, 1).toordinal()
    months = np.nan_to_num(firsts - epoch).astype("datetime64[D]").astype("datetime64[M]")
    following = (months + np.timedelta64(1, "M")).astype("datetime64[D]").astype(float)
    return np.where(np.isnan(firsts), np.nan, following + epoch - 1)
