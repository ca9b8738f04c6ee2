"""One series out of a table, still in the table's own times."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from seirgui.files.data import counts as counting
from seirgui.files.data.choices import Doubt, Selection, column_named
from seirgui.files.data.clock import Clock
from seirgui.files.data.counts import Counts
from seirgui.files.data.rows import check_one_row, check_one_series, is_wide, kept
from seirgui.files.data.times import find_clock
from seirgui.files.data.totals import are_totals, prevalence_doubts
from seirgui.files.data.values import NoValues, likeliest_values, rate_doubts
from seirgui.files.tables import Table, names
from seirgui.files.tables.axes import finite_values, is_constant
from seirgui.scenario.errors import InputError, quoted


class RepeatedTimes(InputError):
    """No column tells the rows of one time apart, as in a line list."""


@dataclass(frozen=True)
class Series:
    clock: Clock
    name: str
    column: int | None  # in the table as `where` leaves it; None if the rows are counted
    counts: Counts  # of prevalence too, whose `start` is its first time
    are_totals: bool = False
    begins_the_totals: bool = False  # the first count is all that had been counted by then
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def has_gaps(self) -> bool:
        return bool(np.isnan(self.counts.values).any())


def read_series(table: Table, selection: Selection, measures: str | None, unit: str) -> Series:
    """With no `measures`, the values stay as they stand. `unit` is that of unnamed times."""
    if measures == "prevalence" and (selection.cumulative or selection.count_rows):
        raise InputError(
            "running totals and line lists count events, so they give incidence or deaths, "
            "and not prevalence"
        )
    doubts: list[Doubt] = []
    table = kept(table, selection.where)
    if is_wide(table) and selection.column is None:
        check_one_row(table)
        selection = replace(selection, column=1)
    clock = find_clock(table, selection, unit, doubts)
    if selection.count_rows:
        return _line_list(table, selection, clock, doubts)
    check_one_series(table, clock.values, clock.columns)
    index = _value_column(table, selection, clock, measures, doubts)
    column = table.columns[index]
    is_count = measures in ("incidence", "deaths")
    stamps = clock.ends() if is_count else clock.values
    inside = within(clock, selection)
    rows = _ordered_rows(table, clock, index, inside)
    # A cell outside the span does not matter, but the totals before it do.
    finite_values(table.only(np.flatnonzero(inside)), index)
    times, values = stamps[rows], np.where(np.isinf(column.values), np.nan, column.values)[rows]
    low, high = stamps[inside].min(), stamps[inside].max()
    if not is_count:
        if measures:
            doubts += rate_doubts(column) + prevalence_doubts(column, times, values)
        times, values = times[inside[rows]], values[inside[rows]]
        if measures:
            values = counting.left_out(times, values, values < 0, clock, doubts)
        return Series(clock, column.name, index, Counts(times[0], times, values), doubts=doubts)

    doubts += rate_doubts(column)
    values = counting.without_codes(times, values, clock, doubts)
    if np.isnan(values[inside[rows]]).all():
        raise InputError(f"{quoted(column.name)} holds only codes for missing values")
    is_running = selection.cumulative
    if is_running is None:
        is_running = are_totals(table, column, times, values, doubts)
    if is_running:
        whole = counting.from_totals(times, values, clock)
    else:
        # Only gaps within the span are in doubt.
        first = max(int(np.searchsorted(times, low)) - 1, 0)
        while first and selection.gaps == "carried" and np.isnan(values[first]):
            first -= 1
        part = slice(first, int(np.searchsorted(times, high, "right")))
        whole = counting.from_new(times[part], values[part], clock, selection.gaps, doubts)
    first, stop = np.searchsorted(whole.ends, low), np.searchsorted(whole.ends, high, "right")
    if first >= stop:
        raise InputError(f"{quoted(column.name)} has no values in that span")
    counts = whole.between(int(first), int(stop))
    return Series(clock, column.name, index, counts, is_running, is_running and not first, doubts)


def within(clock: Clock, selection: Selection) -> NDArray[np.bool_]:
    """The rows whose day, week or month meets the chosen span."""
    inside: NDArray[np.bool_] = ~np.isnan(clock.values)
    if not inside.any():
        raise InputError(f"has no times under {quoted(clock.name)}; choose another column")
    if selection.first is not None:
        inside &= clock.ends() >= clock.span(selection.first, "--from")[0] - clock.slack
    if selection.last is not None:
        last = clock.span(selection.last, "--to")[1]
        inside &= clock.values <= clock.end_of(last) + clock.slack
    if not inside.any():
        low, high = (clock.spoken(f(clock.values)) for f in (np.nanmin, np.nanmax))
        raise InputError(f"has no rows in that span; its times run from {low} to {high}")
    return inside


def _value_column(
    table: Table, selection: Selection, clock: Clock, measures: str | None, doubts: list[Doubt]
) -> int:
    if selection.column is None:
        return likeliest_values(table, clock.columns, measures or "incidence", doubts)
    index = column_named(table, selection.column, "--column")
    if table.columns[index].kind == "date" or index in clock.columns:
        raise NoValues(
            f"{quoted(table.columns[index].name)} holds times; choose a column of values "
            "or, if each row is one case, use --count-rows"
        )
    return index


def _ordered_rows(table: Table, clock: Clock, index: int, inside: np.ndarray) -> np.ndarray:
    times, name = clock.values, quoted(clock.name)
    for row in np.flatnonzero(np.isnan(times) & ~np.isnan(table.columns[index].values))[:1]:
        raise InputError(
            f"{table.place(row)}: the value {table.cell(row, index)} has nothing under {name}; "
            "fill that in, or remove the row"
        )
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    repeats = np.append(False, np.diff(times[order]) == 0)
    for place in np.flatnonzero(repeats & inside[order])[:1]:
        first, second = order[place - 1 : place + 1]
        raise RepeatedTimes(
            f"{table.place(second)}: {clock.text(times[second])} under {name} is also in "
            f"{table.place(first)}; if each row is one case, use --count-rows; "
            "or else pick one series with --where, or another --time-column"
        )
    return np.compress(~repeats, order)


def _line_list(table: Table, selection: Selection, clock: Clock, doubts: list[Doubt]) -> Series:
    if selection.cumulative or selection.column is not None:
        raise InputError("--count-rows makes each row one case, so drop --column and --cumulative")
    if clock.name is None:
        raise InputError("has no column of dates to count the rows by; name it with --time-column")
    if undated := int(np.isnan(clock.values).sum()):
        rows = "1 row has" if undated == 1 else f"{undated} rows have"
        doubts.append(Doubt(f"Left out: {rows} nothing under {quoted(clock.name)}."))
    for column in table.columns:
        is_amount = names.says(column.name, names.CASES) or names.says(column.name, names.AMOUNT)
        is_count = is_amount and column.kind == "number" and not names.says(column.name, names.CODE)
        is_serial = len(np.unique(column.values)) == table.row_count
        if is_count and not (is_serial or is_constant(column) or names.is_age(column.name)):
            doubts.append(Doubt(f"Each row is one case, whatever {quoted(column.name)} holds."))
    counts = counting.from_cases(clock.ends()[within(clock, selection)], clock)
    return Series(clock, "cases", None, counts, doubts=doubts)
