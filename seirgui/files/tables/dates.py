"""Dates in their usual spellings, read in one order for a whole column."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, time, timedelta

import numpy as np

from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.options import AmbiguousTable
from seirgui.files.tables.table import Column
from seirgui.scenario.errors import InputError

# Not strptime's %b, which follows the computer's language and not the file's.
_MONTH_NAMES = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
_LONGEST_DATE = 60
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CLOCK = (
    r"(?:(?:T|,? )(?P<hour>\d\d?)(?P<minutes>:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?P<half>[ap]m)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
)
_NAME = r"(?P<month>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _CLOCK, re.IGNORECASE)
    for spelling in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
        rf"{_DAY}(?: de |[-/ ])?{_NAME}(?: de |, |[-/ ])?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
        r"(?P<year>[12]\d{3})[-/](?P<month>0[1-9]|1[0-2])",
        rf"{_NAME}[- ](?P<year>\d{{4}})",
        r"(?P<year>\d{4})-?W(?P<week>\d\d)",
    )
]
_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d")
_SERIAL = re.compile(r"[2-6]\d{4}(?:\.\d+)?")  # the years 1954 to 2091
_SERIAL_ZERO = datetime(1899, 12, 30)

Parts = dict[str, str]
Moments = dict[str, datetime]


def looks_like_date(cell: str) -> bool:
    return _parts(cell) is not None


def read_dates(column: RawColumn, order: str | None, notes: list[str]) -> Column:
    moments: Moments = {}
    unordered: dict[str, Parts] = {}
    for cell in _distinct(column):
        if moment := _iso_moment(cell):
            moments[cell] = moment
        elif (parts := _parts(cell)) and "first" in parts:
            unordered[cell] = parts
        elif parts and (moment := _moment(parts)):
            moments[cell] = moment
        else:
            raise column.unreadable(cell, "a date")
    if unordered:
        order = order or _detect_order(column, unordered)
        for cell, parts in unordered.items():
            if not (moment := _moment(parts, order)):
                raise column.unreadable(cell, f"a {order} date")
            moments[cell] = moment
        _check_short_years(column, unordered, moments)
        notes.append(f"Dates are read {order.replace('-', ' ')}.")
    return _date_column(column, moments)


def read_numbered_dates(column: RawColumn, serials: bool) -> Column | None:
    """Dates that look like numbers: 20210129 or, if `serials`, a spreadsheet's 44225."""
    moments: Moments = {}
    for cell in column.cells:
        if _COMPACT.fullmatch(cell) and (
            moment := _iso_moment(f"{cell[:4]}-{cell[4:6]}-{cell[6:]}")
        ):
            moments[cell] = moment
        elif serials and _SERIAL.fullmatch(cell):
            moments[cell] = _SERIAL_ZERO + timedelta(seconds=round(float(cell) * 86_400))
        elif not is_missing(cell):
            return None
    return _date_column(column, moments) if moments else None


def _distinct(column: RawColumn) -> list[str]:
    return [cell for cell in dict.fromkeys(column.cells) if not is_missing(cell)]


def _iso_moment(cell: str) -> datetime | None:
    """The quick way, for dates as a program writes them."""
    try:
        return datetime.fromisoformat(cell) if cell[4:11:3] in ("--", "--T", "-- ") else None
    except ValueError:
        return None


def _parts(cell: str) -> Parts | None:
    if len(cell) > _LONGEST_DATE:
        return None
    cell = " ".join(cell.split())
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(cell):
            parts = match.groupdict("")
            month = parts.get("month", "1")
            if month.isdecimal() or month.lower() in _MONTHS:
                return parts
    return None


def _moment(parts: Parts, order: str = "day-first") -> datetime | None:
    day, month = parts.get("day", "1"), parts.get("month", "1")
    if "first" in parts:
        day, month = parts["first"], parts["second"]
        if order == "month-first":
            day, month = month, day
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # the POSIX rule
    try:
        if "week" in parts:
            return datetime.fromisocalendar(year, int(parts["week"]), 1)
        date = datetime(year, _MONTHS.get(month.lower()) or int(month), int(day))
        return datetime.combine(date, _clock(parts)) if parts["hour"] else date
    except ValueError:
        return None


def _clock(parts: Parts) -> time:
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"].lower() == "pm" else 0)
    zone = "Z" if parts["zone"].isalpha() else parts["zone"]
    return time.fromisoformat(f"{hour:02}{parts['minutes']}{zone}")


def _detect_order(column: RawColumn, unordered: dict[str, Parts]) -> str:
    doubtful = None
    for cell, parts in unordered.items():
        day_first, month_first = _moment(parts, "day-first"), _moment(parts, "month-first")
        if day_first and month_first:
            # Countries that write dates with dots put the day first.
            if day_first != month_first and parts["mark"] != "." and not doubtful:
                doubtful = cell, day_first, month_first
        elif day_first or month_first:
            return "day-first" if day_first else "month-first"
    if not doubtful:
        return "day-first"
    cell, day_first, month_first = doubtful
    raise AmbiguousTable(
        f"{column.describe(cell)} could be {_spelt_out(day_first)} or {_spelt_out(month_first)}",
        "dates",
        f"Which date is {cell} in this table?",
        {
            "day-first": f"{_spelt_out(day_first)} (day first)",
            "month-first": f"{_spelt_out(month_first)} (month first)",
        },
    )


def _spelt_out(moment: datetime) -> str:
    return f"{moment.day} {_MONTH_NAMES[moment.month - 1].split()[0].title()} {moment.year}"


def _check_short_years(column: RawColumn, unordered: dict[str, Parts], moments: Moments) -> None:
    """21-01-29, 21-01-30, … are more likely days of 2021 than one day of 2029, 2030, …"""
    year_first = []
    for parts in unordered.values():
        moment = _moment(parts | {"year": parts["first"], "first": parts["year"]})
        if not moment or len(parts["first"]) != 2:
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


def _date_column(column: RawColumn, moments: Moments) -> Column:
    zoned = any(moment.tzinfo for moment in moments.values())
    if zoned:
        moments = {cell: _in_utc(column, cell, moment) for cell, moment in moments.items()}
    if zoned or any(moment.time() != time.min for moment in moments.values()):
        texts = {cell: moment.isoformat() for cell, moment in moments.items()}
    else:
        texts = {cell: moment.date().isoformat() for cell, moment in moments.items()}
    start, day = min(moments.values()), timedelta(days=1)
    days = [(moments[cell] - start) / day if cell in moments else math.nan for cell in column.cells]
    return Column(
        column.name, "date", np.array(days), tuple(texts.get(cell, "") for cell in column.cells)
    )


def _in_utc(column: RawColumn, cell: str, moment: datetime) -> datetime:
    if not moment.tzinfo:
        raise column.unreadable(cell, "a time with a time zone, as the others are")
    try:
        return moment.astimezone(UTC)
    except OverflowError as error:
        raise column.unreadable(cell, "a date") from error
