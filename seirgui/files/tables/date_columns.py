"""Reading a whole column of dates, weeks or months, with or without their years."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

import numpy as np

from seirgui.files.tables.dates import Parts, date_parts, iso_moment, moment_of, spelt_out
from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.names import unit_named
from seirgui.files.tables.options import AmbiguousTable, ReadOptions
from seirgui.files.tables.table import Column, Dating
from seirgui.files.tables.weeks import week_calendar
from seirgui.scenario.errors import InputError

_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d")
_COMPACT_PERIOD = re.compile(r"((?:19|20)\d\d)(0[1-9]|[1-4]\d|5[0-3])")
_SERIAL = re.compile(r"[2-6]\d{4}(?:\.\d+)?")  # the years 1954 to 2091
_UNIX = re.compile(r"([12]\d{9})(?:000)?")  # seconds or milliseconds since 1970
_SERIAL_ZERO = datetime(1899, 12, 30)
_DAY_AND_MONTH = re.compile(r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)\.?")
_LEAP_YEAR = 2000
_DAY = timedelta(days=1)

Moments = dict[str, datetime]


def read_dates(column: RawColumn, options: ReadOptions, notes: list[str]) -> Column:
    moments: Moments = {}
    spelt: dict[str, Parts] = {}
    for cell in _distinct(column):
        if moment := iso_moment(cell):
            moments[cell] = moment
        elif parts := date_parts(cell) or _day_and_month(cell):
            spelt[cell] = parts
    if not moments and _are_months_of_short_years(spelt):
        spelt = {
            cell: {"year": each["day"], "month": each["month"]} for cell, each in spelt.items()
        }
    dated = {cell: parts for cell, parts in spelt.items() if "year" in parts}
    if len(moments) + len(dated) < len(spelt) - len(dated):
        yearless = {cell: parts for cell, parts in spelt.items() if cell not in dated}
        return _yearless_column(column, yearless, options.dates, notes)
    periods = {cell: parts for cell, parts in dated.items() if not parts.keys() & {"day", "first"}}
    if len(periods) > len(moments) + len(dated) - len(periods):
        return _period_column(column, periods, options.time_unit, notes)
    days = {cell: parts for cell, parts in dated.items() if cell not in periods}
    unordered = {cell: parts for cell, parts in days.items() if "first" in parts}
    order = _order(column, unordered, options.dates, notes)
    moments |= _moments(days, order)
    if unordered:
        _check_short_years(column, unordered, moments)
    return _date_column(column, moments, order)


def read_numbered_dates(
    column: RawColumn, serials: bool, options: ReadOptions, notes: list[str]
) -> Column | None:
    """Dates that look like numbers: 20210129, the week 202104 or, if `serials`, 44225 and 29.01."""
    cells = _distinct(column)
    if cells and all(map(_COMPACT_PERIOD.fullmatch, cells)):
        parts = {cell: {"year": cell[:4], "number": cell[4:]} for cell in cells}
        if serials or unit_named(column.name) in ("week", "month"):
            return _period_column(column, parts, options.time_unit, notes)
    if serials and cells and all(re.fullmatch(r"[0-3]?\d\.(0[1-9]|1[0-2])\.?", c) for c in cells):
        return read_dates(column, options, notes)
    moments: Moments = {}
    for cell in cells:
        if _COMPACT.fullmatch(cell) and (day := iso_moment(f"{cell[:4]}-{cell[4:6]}-{cell[6:]}")):
            moments[cell] = day
        elif serials and _SERIAL.fullmatch(cell):
            moments[cell] = _SERIAL_ZERO + timedelta(seconds=round(float(cell) * 86_400))
        elif serials and (unix := _UNIX.fullmatch(cell)):
            moments[cell] = datetime(1970, 1, 1) + timedelta(seconds=int(unix[1]))
        else:
            return None
    return _date_column(column, moments, None) if moments else None


def looks_like_day_and_month(cell: str) -> bool:
    """Only in a column of times: elsewhere, 10-12 is an age group and 1/2 a fraction."""
    return _day_and_month(cell) is not None


def _day_and_month(cell: str) -> Parts | None:
    match = _DAY_AND_MONTH.fullmatch(cell)
    return match.groupdict() if match else None


def _distinct(column: RawColumn) -> list[str]:
    return [cell for cell in dict.fromkeys(column.cells) if not is_missing(cell)]


def _moments(spelt: dict[str, Parts], order: str | None) -> Moments:
    return {cell: each for cell, parts in spelt.items() if (each := moment_of(parts, order))}


def _are_months_of_short_years(spelt: dict[str, Parts]) -> bool:
    """Nov-20, Dec-20, Jan-21: a spreadsheet's months, and not three days."""
    if len(spelt) < 3 or not all(re.fullmatch(r"\D+\d\d", cell) for cell in spelt):
        return False
    return all(
        a["month"] != b["month"] and abs(int(a["day"]) - int(b["day"])) <= 1
        for a, b in pairwise(spelt.values())
    )


def _order(
    column: RawColumn, unordered: dict[str, Parts], order: str | None, notes: list[str]
) -> str | None:
    if not unordered:
        return None
    order = order or _detect_order(column, unordered)
    notes.append(f"Dates are read {order.replace('-', ' ')}.")
    return order


def _detect_order(column: RawColumn, unordered: dict[str, Parts]) -> str:
    doubtful = None
    for cell, parts in unordered.items():
        whole = {"year": str(_LEAP_YEAR)} | parts
        day_first, month_first = moment_of(whole, "day-first"), moment_of(whole, "month-first")
        if day_first and month_first:
            # Countries that write dates with dots put the day first.
            if day_first != month_first and parts["mark"] != "." and not doubtful:
                doubtful = cell, *(spelt_out(d, "year" in parts) for d in (day_first, month_first))
        elif day_first or month_first:
            return "day-first" if day_first else "month-first"
    if not doubtful:
        return "day-first"
    cell, one, other = doubtful
    raise AmbiguousTable(
        f"{column.describe(cell)} could be {one} or {other}",
        "dates",
        f"Which date is {cell} in this table?",
        {"day-first": f"{one} (day first)", "month-first": f"{other} (month first)"},
    )


def _check_short_years(column: RawColumn, unordered: dict[str, Parts], moments: Moments) -> None:
    """21-01-29, 21-01-30, … are more likely days of 2021 than one day of 2029, 2030, …"""
    year_first = []
    for cell, parts in unordered.items():
        moment = moment_of(parts | {"year": parts["first"], "first": parts["year"]})
        if not moment or len(parts["first"]) != 2 or cell not in moments:
            return
        year_first.append(moment)
    if _span(year_first) < _span(moments[cell] for cell in unordered) / 2:
        raise InputError(
            f"{column.describe(next(iter(unordered)))} may begin or end with its year; "
            "write the years with four digits"
        )


def _span(moments: Iterable[datetime]) -> int:
    days = [moment.toordinal() for moment in moments]
    return max(days) - min(days)


def _period_column(
    column: RawColumn, periods: dict[str, Parts], unit: str | None, notes: list[str]
) -> Column:
    if _period(column, periods, unit) == "month":
        months = {c: {"month": p.get("number", "0")} | p for c, p in periods.items()}
        days = {cell: float(each.toordinal()) for cell, each in _moments(months, None).items()}
        return _column(column, days, _iso_texts(days), Dating(period="month"), "a month")
    weeks = {
        c: (int(p["year"]), int(p.get("week", p.get("number", 0)))) for c, p in periods.items()
    }
    weeks = {c: (year, n) for c, (year, n) in weeks.items() if 1 <= n <= 53 and 1 < year < 9999}
    start, note = week_calendar(set(weeks.values()))
    notes.append(note)
    days = {cell: start(*week) for cell, week in weeks.items()}
    return _column(
        column, days, _iso_texts(days), Dating(period="week", week_start=start), "a week"
    )


def _period(column: RawColumn, periods: dict[str, Parts], unit: str | None) -> str:
    """Whether 2031-05 is a week or a month."""
    numbered = {c: (int(p["year"]), int(p["number"])) for c, p in periods.items() if "number" in p}
    if not numbered:
        return "week" if any("week" in parts for parts in periods.values()) else "month"
    pairs = set(numbered.values())
    if len(pairs) > 1 and all((year + 1) % 100 == number for year, number in pairs):
        raise column.unreadable(next(iter(numbered)), "a week or a month, but a season")
    for said in (unit, unit_named(column.name)):
        if said in ("week", "month"):
            return said
    if any(number > 12 for _, number in pairs):
        return "week"
    cell, (year, number) = next(iter(numbered.items()))
    if len({year for year, _ in pairs}) > 1 or re.fullmatch(r"\d{4}[-/]\d\d", cell):
        return "month"
    raise AmbiguousTable(
        f"{column.describe(cell)} could be a week or a month",
        "time_unit",
        f"What is {cell} in this table?",
        {"week": f"Week {number} of {year}", "month": f"Month {number} of {year}"},
    )


def _yearless_column(
    column: RawColumn, spelt: dict[str, Parts], order: str | None, notes: list[str]
) -> Column:
    unordered = {cell: parts for cell, parts in spelt.items() if "first" in parts}
    order = _order(column, unordered, order, notes)
    moments = _moments({c: p | {"year": str(_LEAP_YEAR)} for c, p in spelt.items()}, order)
    # The years matter only through 29 February: take those that hold the most dates, most evenly.
    readings = [_in_sequence(moments, _LEAP_YEAR + offset) for offset in (2, 0, -1, 1)]
    days = min(readings, key=lambda each: (-len(each), len(set(np.diff(sorted(each.values()))))))
    notes.append("The dates have no year, so each is taken to lie nearest to the one before.")
    texts = {cell: spelt_out(moments[cell], with_year=False) for cell in days}
    return _column(column, days, texts, Dating(has_year=False, order=order), "a date")


def _in_sequence(moments: Moments, year: int) -> dict[str, float]:
    days: dict[str, float] = {}
    before = None
    for cell, moment in moments.items():
        if before:
            year += round((before.month - moment.month) / 12)
        with suppress(ValueError):  # 29 February
            days[cell] = date(year, moment.month, moment.day).toordinal()
        before = moment
    return days


def _iso_texts(days: dict[str, float]) -> dict[str, str]:
    return {cell: date.fromordinal(round(day)).isoformat() for cell, day in days.items()}


def _date_column(column: RawColumn, moments: Moments, order: str | None) -> Column:
    zoned = any(moment.tzinfo for moment in moments.values())
    if zoned:
        moments = {cell: _in_utc(column, cell, moment) for cell, moment in moments.items()}
    is_timed = zoned or any(moment.time() != time.min for moment in moments.values())
    texts = {c: (each if is_timed else each.date()).isoformat() for c, each in moments.items()}
    days = {
        cell: each.toordinal() + (each - each.replace(hour=0, minute=0, second=0)) / _DAY
        for cell, each in moments.items()
    }
    expected = f"a {order} date" if order else "a date"
    return _column(column, days, texts, Dating(order=order), expected)


def _column(
    column: RawColumn, days: dict[str, float], texts: dict[str, str], dating: Dating, expected: str
) -> Column:
    if not days:
        raise column.unreadable(_distinct(column)[0], expected)
    zero = min(days.values())
    return Column(
        column.name,
        "date",
        np.array([days.get(cell, math.nan) for cell in column.cells]) - zero,
        tuple(texts.get(cell, "") for cell in column.cells),
        odd=column.cells_outside(days),
        expected=expected,
        dating=dating._replace(zero=zero),
    )


def _in_utc(column: RawColumn, cell: str, moment: datetime) -> datetime:
    if not moment.tzinfo:
        raise column.unreadable(cell, "a time with a time zone, as the others are")
    try:
        return moment.astimezone(UTC)
    except OverflowError as error:
        raise column.unreadable(cell, "a date") from error
