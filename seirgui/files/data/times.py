"""Finding the clock of a table. A column of counts is never taken for it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from seirgui.files.data.choices import Doubt, Selection, column_named, listed
from seirgui.files.data.clock import Clock, DateClock, YearClock
from seirgui.files.tables import Column, ReadOptions, Table, names
from seirgui.files.tables.axes import finite_values, is_constant, is_no_measurement, wrap_around
from seirgui.files.tables.cells import names_a_time
from seirgui.files.tables.date_columns import read_dates
from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.names import names_a_count, says, unit_named
from seirgui.files.tables.table import Dating
from seirgui.files.tables.weeks import week_calendar
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.limits import MAX_TIME

_PARTS = (("year", "month", "day"), ("year", "week"), ("year", "month"), ("month", "day"))
_LARGEST = {"year": 9998, "month": 12, "week": 53, "day": 31}
_CALENDAR_YEARS = (1500, 2200)
_NUMBERED = re.compile(r"([^\W\d_]+)\.?[-_ ]?(\d{1,5})")  # Week 5


def find_clock(table: Table, selection: Selection, usual_unit: str, doubts: list[Doubt]) -> Clock:
    wanted = selection.time_columns
    if wanted is None:
        chosen = _likeliest(table, selection, doubts)
    else:
        whole = ",".join(map(str, wanted))
        if len(wanted) > 1 and any(column.name == whole for column in table.columns):
            wanted = (whole,)
        chosen = tuple(column_named(table, name, "--time-column") for name in wanted)
    if len(chosen) > 1:
        return _joined(table, chosen)
    if chosen:
        clock = _single(table, chosen[0], selection.time_unit, usual_unit)
        return _with_unit_in_doubt(table.columns[chosen[0]], clock, doubts)
    worded = [each for each in table.columns if each.kind == "text" and _has_time_name(each)]
    unit = selection.time_unit or next((unit_named(each.name) for each in worded), None)
    rows = np.argsort(np.argsort(table.source_rows)).astype(float) + 1
    return Clock(None, (), rows, unit or usual_unit, is_calendar=True, is_unit_assumed=not unit)


def _with_unit_in_doubt(column: Column, clock: Clock, doubts: list[Doubt]) -> Clock:
    """A word that we do not know may well name a unit."""
    is_plain = names_a_time(column.name) or column.is_row_names or len(column.name) < 3
    if clock.is_unit_assumed and not is_plain and not column.name.startswith("column "):
        name = quoted(column.name)
        text = f"{name} names no known unit, so its times are taken as {clock.unit}s."
        answers = {f"{unit.title()}s": unit for unit in ("day", "week", "month", "year")}
        question = f"What does {name} count?"
        doubts.append(Doubt(text, "Choose with --time-unit.", "time_unit", question, answers))
    return clock


def is_time(column: Column) -> bool:
    if column.kind != "number":
        return column.kind == "date" or (_has_time_name(column) and _numbered(column) is not None)
    if not _has_time_name(column):
        return False
    # 'cases this week' is a count, and 'days since first case' a time.
    counts = names_a_count(column.name) or says(column.name, names.AMOUNT)
    counts = counts or says(column.name, names.RATE) or says(column.name, names.NEW)
    return not counts or says(column.name, names.ELAPSED) or _is_even(column.values)


def joinable(table: Table) -> list[tuple[int, ...]]:
    """The sets of columns that make a date together, such as a year and a week."""
    parts: dict[str, int] = {}
    for index, column in enumerate(table.columns):
        unit = unit_named(column.name) or ""
        if unit in _LARGEST and column.kind == "number" and is_time(column):
            values = column.values[np.isfinite(column.values)]
            if len(values) and not (values % 1).any() and values.max() <= _LARGEST[unit]:
                parts.setdefault(unit, index)
    return [tuple(parts[unit] for unit in units) for units in _PARTS if parts.keys() >= set(units)]


def _has_time_name(column: Column) -> bool:
    is_named = names_a_time(column.name) or unit_named(column.name) is not None
    return is_named and not says(column.name, names.AGE) and column.name not in ("a", "A")


def _likeliest(table: Table, selection: Selection, doubts: list[Doubt]) -> tuple[int, ...]:
    columns = table.columns
    taken = None if selection.column is None else column_named(table, selection.column, "--column")
    filled = [n for n, each in enumerate(columns) if n != taken and _variety(each)]
    times = [n for n in filled if is_time(columns[n]) and not says(columns[n].name, names.AGE)]
    times = [n for n in times if not is_constant(columns[n])] or times
    if dates := [n for n in times if columns[n].kind == "date"]:
        return (_best_date(table, dates, selection.count_rows, doubts),)
    if decimal := [n for n in times if _follows_the_year(table, n)]:
        return (decimal[0],)
    for parts in joinable(table):
        # Weeks that go on rising through New Year count from the outbreak, not from January.
        in_file = columns[parts[1]].values[np.argsort(table.source_rows)]
        if is_constant(columns[parts[0]]) or not (np.diff(in_file) > 0).all():
            return parts
    if times:
        return (max(times, key=lambda n: _variety(columns[n])),)
    return _unnamed(table, [n for n in filled if columns[n].kind == "number"], taken, doubts)


def _best_date(table: Table, dates: list[int], is_line_list: bool, doubts: list[Doubt]) -> int:
    columns = table.columns
    if is_line_list:
        best = max(dates, key=lambda n: says(columns[n].name, names.ONSET))
    else:
        best = max(dates, key=lambda n: _variety(columns[n]))
    # The first and last day of each week are one clock; onset and report are two.
    lags = {n: columns[n].values - columns[best].values for n in dates if n != best}
    others = [columns[n].name for n, lag in lags.items() if len(set(lag[~np.isnan(lag)])) > 1]
    if others and is_line_list:
        text = f"The cases are counted by {quoted(columns[best].name)}, not by {listed(others)}."
        answers = {columns[n].name: (n,) for n in dates}
        question = "Which date should the cases be counted by?"
        doubts.append(Doubt(text, "Choose with --time-column.", "time_columns", question, answers))
    return best


def _unnamed(
    table: Table, numeric: list[int], taken: int | None, doubts: list[Doubt]
) -> tuple[int, ...]:
    """No name says which column is the time, so only one that runs like a clock can be."""
    columns, remedy = table.columns, "Choose with --time-column."
    real = [n for n in numeric if not columns[n].is_row_names]
    if len(numeric) > (taken is None):
        for n in (real[:1] if len(real) > (taken is None) else []) + numeric[:1]:
            column = columns[n]
            if names_a_count(column.name) or is_no_measurement(column):
                continue
            if column.is_row_names or _is_even(column.values) or _are_decimal_years(column.values):
                return (n,)
            is_bare = column.name in ("column 1", "x", "X") or says(column.name, names.AGE)
            if _runs_one_way(column.values) and n < (len(columns) if taken is None else taken):
                if not is_bare:
                    text = f"{quoted(column.name)} is taken for the time, because it only rises."
                    answers = {"Times": (n,), "Counts: each row is one step": ()}
                    question = f"What does {quoted(column.name)} hold?"
                    doubts.append(Doubt(text, remedy, "time_columns", question, answers))
                return (n,)
    worded = [each for each in columns if each.kind == "text" and _has_time_name(each)]
    if worded:
        example = next(filter(None, worded[0].texts), "")
        cause = f"Times such as {quoted(example)} under {quoted(worded[0].name)} cannot be read"
        doubts.append(Doubt(f"{cause}, so each row is one step.", "Check --time-unit."))
    elif len(columns) > 1:
        doubts.append(Doubt("No column holds times, so each row is one step.", remedy))
    return ()


def _single(table: Table, index: int, unit: str | None, usual_unit: str) -> Clock:
    column, chosen = table.columns[index], (index,)
    if column.kind == "date":
        return _dated(column, chosen, finite_values(table, index))
    numbered = _numbered(column) if column.kind == "text" else None
    values = finite_values(table, index) if numbered is None else numbered
    for row in np.flatnonzero(np.abs(values) > MAX_TIME)[:1].tolist():
        raise InputError(
            f"{table.place(row)}: {column.cell(row)} under {quoted(column.name)} is too large for "
            "a time; correct it, or choose another column"
        )
    named = unit_named(column.name)
    if numbered is not None:
        named = unit_named(next(filter(None, column.texts))) or named
    elif says(column.name, names.FORTNIGHT) and unit in (None, "week"):
        values = 2 * values
    if (unit or named) in (None, "year"):
        is_dated = _are_decimal_years(values) or (named == "year" and _are_years(values))
        if is_dated or _follows_the_year(table, index):
            kind = YearClock if _are_years(values) else Clock
            return kind(column.name, chosen, _evened(values), "year", is_calendar=True)
    wrap = wrap_around(Column(column.name, "number", values), np.argsort(table.source_rows))
    if wrap:
        values = np.where(values < wrap[0], values + wrap[1], values)
    is_calendar = bool(wrap) or says(column.name, names.CALENDAR)
    is_calendar = is_calendar or (column.is_row_names and values[0] == 0)  # as pandas numbers rows
    said = unit or named
    return Clock(column.name, chosen, values, said or usual_unit, is_calendar, not said, wrap)


def _dated(column: Column, chosen: tuple[int, ...], values: Floats) -> DateClock:
    dating, days = column.dating, values + column.dating.zero
    distinct = np.unique(days[~np.isnan(days)])
    if dating.period == "day" and len(distinct) > 2:
        if all(day % 1 == 0 and date.fromordinal(int(day)).day == 1 for day in distinct):
            dating = dating._replace(period="month" if np.diff(distinct).min() < 32 else "day")
        elif says(column.name, names.PERIOD_START) and np.diff(distinct).min() == 7:
            dating = dating._replace(period="week")
    return DateClock(column.name, chosen, days, dating.period, is_calendar=True, dating=dating)


def _joined(table: Table, chosen: tuple[int, ...]) -> Clock:
    """A year with its week, its month, or its month and day."""
    units = [unit_named(table.columns[n].name) for n in chosen]
    if len(chosen) > 3:
        raise InputError(
            "name one column, YEAR,WEEK, YEAR,MONTH or YEAR,MONTH,DAY", "--time-column"
        )
    usual = _PARTS[0] if len(chosen) == 3 else _PARTS[2 if "month" in units else 1]
    parts = next((each for each in _PARTS if set(each) == set(units)), usual)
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
    has_century = _are_years(cells[:, 0])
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
    return _dated(column, chosen, finite_values(replace(table, columns=(column,)), 0))


def _part(table: Table, index: int, unit: str) -> Floats:
    values = finite_values(table, index)
    wrong = (values % 1 > 0) | (values < (unit != "year")) | (values > _LARGEST[unit])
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


def _numbered(column: Column) -> Floats | None:
    """The numbers of 'Week 1', 'Week 2', …"""
    matches = {
        cell: _NUMBERED.fullmatch(cell) for cell in set(column.texts) if not is_missing(cell)
    }
    numbers = {cell: float(match[2]) for cell, match in matches.items() if match}
    words = {match[1].lower() for match in matches.values() if match}
    if len(numbers) < len(matches) or len(words) != 1 or words == {"q"}:
        return None
    return np.array([numbers.get(cell, np.nan) for cell in column.texts])


def _variety(column: Column) -> int:
    if column.kind == "text":
        return len(set(column.texts))
    return len(np.unique(column.values[~np.isnan(column.values)]))


def _is_even(values: Floats) -> bool:
    """Equal steps, in some order, to within rounding."""
    steps = np.diff(np.unique(values[np.isfinite(values)]))
    in_order = len(steps) + 1 < len(values) or len(values) > 4 or _runs_one_way(values)
    repeats = np.unique(values, return_counts=True)[1]
    is_even = len(steps) > 0 and np.ptp(steps) <= 0.02 * steps[0] and np.ptp(repeats) == 0
    return bool(is_even and in_order)


def _runs_one_way(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps > 0).all() or (steps < 0).all())


def _are_years(values: Floats) -> bool:
    return bool(_CALENDAR_YEARS[0] <= np.nanmin(values) and np.nanmax(values) <= _CALENDAR_YEARS[1])


def _are_decimal_years(values: Floats) -> bool:
    return _are_years(values) and bool(np.nansum(values % 1))


def _follows_the_year(table: Table, index: int) -> bool:
    """Such as 44.04 beside the year 44."""
    values = table.columns[index].values
    if not np.isfinite(values).all() or not (values % 1).any():
        return False
    named = (each for each in table.columns if unit_named(each.name) == "year")
    years = (each for each in named if np.isfinite(each.values).all())
    lags = (values - each.values for each in years if not np.nansum(each.values % 1))
    return any(((lag >= 0) & (lag <= 1)).all() for lag in lags)


def _evened(years: Floats) -> Floats:
    """Weeks rounded to 0.01 of a year would be 4 or 7 days long by turns."""
    distinct, places = np.unique(years, return_inverse=True)
    digits = next((n for n in range(1, 5) if (distinct.round(n) == distinct).all()), None)
    if digits is None or len(distinct) < 5 or np.ptp(gaps := np.diff(distinct)) < 0.01 * gaps.min():
        return years
    steps = np.arange(len(distinct))
    even = np.polyval(np.polyfit(steps, distinct, 1), steps).astype(float)
    return even[places] if np.abs(even - distinct).max() < 0.7 * 10**-digits else years
