"""What `seirgui table` prints: clean CSV, and remarks on what was read."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from seirgui.files.data.choices import Selection
from seirgui.files.data.imported import Imported, import_observed
from seirgui.files.data.rows import kept
from seirgui.files.data.series import within
from seirgui.files.data.times import find_clock
from seirgui.files.tables import Column, Table, default_columns, table_to_csv
from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import TIME_UNITS


def printed(table: Table, selection: Selection, measures: str | None) -> tuple[str, list[str]]:
    """One series if the options speak of one, or else every column of the chosen rows."""
    if selection.cumulative is not None or selection.count_rows or selection.gaps == "carried":
        measures = measures or "incidence"
    named = (selection.column, selection.time_columns, selection.origin)
    if measures or any(each is not None for each in named):
        data = import_observed(table, selection, measures)
        remarks = [str(data), *data.warnings, *_as_a_fit_reads(table, data)]
        return table_to_csv(_two_columns(data)), remarks
    rows = kept(table, selection.where)
    if selection.first is not None or selection.last is not None:
        rows = rows.only(np.flatnonzero(within(find_clock(rows, selection, "day", []), selection)))
    # Every column is printed, so none may have two readings; an odd cell is printed as it is.
    rows.check(*(n for n, column in enumerate(rows.columns) if column.doubt))
    try:
        data = import_observed(table, selection, None)
        remarks = [str(data), *_as_a_fit_reads(table, data)]
    except InputError:  # not every table holds one series
        rows.check(*default_columns(rows))
        remarks = [f"Read {rows.row_count} rows of {len(rows.columns)} columns."]
    faults = filter(None, map(rows.fault, range(len(rows.columns))))
    return table_to_csv(rows), remarks + [f"Not used: {fault}." for fault in faults]


def _as_a_fit_reads(table: Table, data: Imported) -> list[str]:
    if not data.measures:
        with suppress(InputError):
            selection = replace(data.selection, column=data.series.column)
            if import_observed(table, selection, "incidence").series.are_totals:
                return ["They look like running totals; --cumulative prints the new counts."]
    return []


def _two_columns(data: Imported) -> Table:
    clock, counts = data.series.clock, data.series.counts
    if data.selection.origin is None:
        name, texts = clock.name or "row", tuple(map(clock.text, counts.ends.tolist()))
    else:
        elapsed = (counts.ends - data.origin) * clock.days / TIME_UNITS[clock.unit]
        name, texts = clock.unit, tuple(f"{time:.10g}" for time in elapsed)
    try:
        times = Column(name, "number", np.array(texts, dtype=float))
    except ValueError:
        times = Column(name, "date", counts.ends, texts)
    values = Column(data.column, "number", counts.values)
    return Table((times, values), np.arange(len(texts)))
