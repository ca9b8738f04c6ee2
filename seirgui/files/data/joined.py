"""A clock from several columns, such as a year and a week."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from seirgui.files.data.clock import Clock, DateClock, are_years, date_clock
from seirgui.files.tables import Column, ReadOptions, Table
from seirgui.files.tables.axes import finite_values, wrap_around
from seirgui.files.tables.date_columns import read_dates
from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.names import unit_named
from seirgui.files.tables.table import Dating
from seirgui.files.tables.weeks import week_calendar
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, quoted

PARTS = (("year", "month", "day"), ("year", "week"), ("year", "month"), ("month", "day"))
LARGEST = {"year": 9998, "month": 12, "week": 53, "day": 31}


def joined_clock(table: Table, chosen: tuple[int, ...]) -> Clock:
    """A year with its week, its month, or its month and day."""
    units = [unit_named(table.columns[n].name) for n in chosen]
    if len(chosen) > 3:
        raise InputError(
            "name one column, YEAR,WEEK, YEAR,MONTH or YEAR,MONTH,DAY", "--time-column"
        )
    usual = PARTS[0] if len(chosen) == 3 else PARTS[2 if "month" in units else 1]
    parts = next((each for each in PARTS if set(each) == set(units)), usual)
    if sorted(map(str, units)) == sorted(parts):
        chosen = tuple(chosen[units.index(unit)] for unit in parts)
    name = ",".join(table.columns[n].name for n in chosen)
    cells = np.column_stack([_part(table, n, unit) for n, unit in zip(chosen, parts, strict=True)])
    if parts[0] == "month":
        return _without_year(table, name, chosen, cells)
    if len(chosen) == 2:
        _mend_seasons(cells, np.argsort(table.source_rows), table.columns[chosen[1]].name)
    whole = ~np.isnan(cells).any(axis=1)
    if not whole.any():
        raise InputError(f"no row has a time under {quoted(name)}; choose other columns")
    stamps = [tuple(row) for row in cells[whole].astype(int).tolist()]
    has_century = are_years(cells[:, 0])
    days, dating = _days(stamps, parts[-1], 0 if has_century else 1900)
    values = np.full(table.row_count, np.nan)
    values[whole] = [days[stamp] for stamp in stamps]
    if has_century:
        return DateClock(name, chosen, values, dating.period, is_calendar=True, dating=dating)
    years = (values - date(1900, 1, 1).toordinal()) / 365.25
    return Clock(name, chosen, years, "year", is_calendar=True)


def _without_year(table: Table, name: str, chosen: tuple[int, ...], cells: Floats) -> DateClock:
    in_file = np.argsort(table.source_rows)
    spelt = ["" if np.isnan(m + d) else f"{m:g}/{d:g}" for m, d in cells[in_file]]
    raw = RawColumn(name, spelt, table.source_rows[in_file].tolist())
    column = read_dates(raw, ReadOptions(dates="month-first"), []).only(np.argsort(in_file))
    return date_clock(column, chosen, finite_values(replace(table, columns=(column,)), 0))


def _part(table: Table, index: int, unit: str) -> Floats:
    values = finite_values(table, index)
    wrong = (values % 1 > 0) | (values < (unit != "year")) | (values > LARGEST[unit])
    for row in np.flatnonzero(wrong)[:1].tolist():
        raise InputError(
            f"{table.place(row)}: {table.cell(row, index)} under "
            f"{quoted(table.columns[index].name)} is not a {unit} of the calendar; correct it"
        )
    return values


def _mend_seasons(cells: Floats, in_file: np.ndarray, name: str) -> None:
    """Where a year names a season, its weeks run on past New Year: 51, 52, 1, 2."""
    for year, rows in [(y, in_file[cells[in_file, 0] == y]) for y in np.unique(cells[:, 0])]:
        if wrap := wrap_around(Column(name, "number", cells[:, 1]), rows):
            is_later = cells[rows, 1] < wrap[0]
            # A lone week 52 or 53 before week 1 is the end of the year before.
            cells[rows, 0] = year + is_later - (wrap[0] == wrap[1] and wrap[0] > 12)


def _days(
    stamps: Sequence[tuple[int, ...]], period: str, century: int
) -> tuple[dict[tuple[int, ...], float], Dating]:
    try:
        if period == "week":
            start, _ = week_calendar({(year + century, week) for year, week in stamps})
            weeks = {stamp: start(stamp[0] + century, stamp[1]) for stamp in set(stamps)}
            return weeks, Dating(period=period, week_start=start)
        days = {s: date(s[0] + century, s[1], (*s, 1)[2]).toordinal() for s in set(stamps)}
    except ValueError as error:
        raise InputError(f"its columns do not make a date in every row ({error})") from error
    return dict(days), Dating(period=period)
