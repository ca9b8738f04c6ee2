"""Finding the clock of a table. A column of counts is never taken for it."""

import re

import numpy as np

from seirgui.files.data.choices import Doubt, Selection, column_named, listed
from seirgui.files.data.clock import Clock, YearClock, are_years, date_clock
from seirgui.files.data.joined import LARGEST, PARTS, joined_clock
from seirgui.files.tables import Column, Table, names
from seirgui.files.tables.axes import finite_values, is_constant, is_no_measurement, wrap_around
from seirgui.files.tables.cells import names_a_time
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.names import names_a_count, says, unit_named
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.limits import MAX_TIME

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
        return joined_clock(table, chosen)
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
        if unit in LARGEST and column.kind == "number" and is_time(column):
            values = column.values[np.isfinite(column.values)]
            if len(values) and not (values % 1).any() and values.max() <= LARGEST[unit]:
                parts.setdefault(unit, index)
    return [tuple(parts[unit] for unit in units) for units in PARTS if parts.keys() >= set(units)]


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
        return date_clock(column, chosen, finite_values(table, index))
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
        is_dated = _are_decimal_years(values) or (named == "year" and are_years(values))
        if is_dated or _follows_the_year(table, index):
            kind = YearClock if are_years(values) else Clock
            return kind(column.name, chosen, _evened(values), "year", is_calendar=True)
    wrap = wrap_around(Column(column.name, "number", values), np.argsort(table.source_rows))
    if wrap:
        values = np.where(values < wrap[0], values + wrap[1], values)
    is_calendar = bool(wrap) or says(column.name, names.CALENDAR)
    is_calendar = is_calendar or (column.is_row_names and values[0] == 0)  # as pandas numbers rows
    said = unit or named
    return Clock(column.name, chosen, values, said or usual_unit, is_calendar, not said, wrap)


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


def _are_decimal_years(values: Floats) -> bool:
    return are_years(values) and bool(np.nansum(values % 1))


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
