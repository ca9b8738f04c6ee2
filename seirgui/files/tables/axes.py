"""Choosing the x and y of a table, and putting its rows in the order of x."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seirgui.files.tables.cells import is_word, names_a_time
from seirgui.files.tables.names import BOUND, CODE, names_a_count, says, unit_named
from seirgui.files.tables.table import Column, Table
from seirgui.scenario.errors import InputError, quoted

_CYCLES = {"day": (28, 29, 30, 31, 365, 366), "week": (52, 53), "month": (12,)}


def default_columns(table: Table) -> tuple[int | None, int]:
    """The likeliest x and y. An x of None stands for 0, 1, 2, …"""
    columns = table.columns
    usable = [i for i, column in enumerate(columns) if not np.isnan(column.values).all()]
    if not usable:
        return None, 0
    real = [i for i in usable if not columns[i].is_row_names]
    if len(real) > 1:
        usable = real
    times = [i for i in usable if columns[i].kind == "date"]
    times += [i for i in usable if _is_time(columns[i])]
    if len(usable) == 1:
        # Times beside an unreadable column: `series` then says what is wrong with that one.
        only = usable[0]
        return (only, only + 1) if times and only + 1 < len(columns) else (None, only)
    x = times[0] if times and len(real) > 1 else usable[0]
    if not times and (names_a_count(columns[x].name) or is_no_measurement(columns[x])):
        return None, next((i for i in usable if not is_no_measurement(columns[i])), x)
    others = [i for i in usable if i != x]
    values = [i for i in others if not _is_time(columns[i]) or len(columns[i].name) == 1]
    measured = [i for i in values if not is_no_measurement(columns[i])]
    return x, (measured or values or others)[0]


def is_no_measurement(column: Column) -> bool:
    """A code, a constant or a confidence bound."""
    return says(column.name, CODE) or says(column.name, BOUND) or is_constant(column)


def is_constant(column: Column) -> bool:
    values = column.values[~np.isnan(column.values)]
    return len(values) > 1 and not column.odd and bool((values == values[0]).all())


def wrap_around(column: Column, order: NDArray[np.intp]) -> tuple[float, float] | None:
    """For weeks such as 51, 52, 1, 2 in this order of rows: the first, and the cycle's length."""
    values = column.values[order]
    seen = list(dict.fromkeys(values[~np.isnan(values)].tolist()))
    cycles = _CYCLES.get(unit_named(column.name) or "", ())
    if column.kind != "number" or not cycles or len(seen) < 3:
        return None
    ordered = sorted(seen)
    step = min(np.diff(ordered))
    for run in (seen, seen[::-1]):
        cut = ordered.index(run[0])
        if cut and run == ordered[cut:] + ordered[:cut] and ordered[0] >= 1:
            fitting = [n for n in cycles if ordered[-1] <= n <= ordered[-1] + 2 * step - ordered[0]]
            return (run[0], fitting[0]) if fitting else None
    return None


def series(table: Table, x: int | None, y: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """x rising, and y with NaN where it is missing."""
    ys = finite_values(table, y)
    if table.columns[y].kind == "date":
        raise InputError(f"{quoted(table.columns[y].name)} holds dates; choose a column of values")
    if x is None:
        # Unless they were sorted by time, the rows count in the order of the file.
        is_timed = any(map(_is_time, table.columns))
        order = np.arange(len(ys)) if is_timed else np.argsort(table.source_rows)
        return np.arange(len(ys), dtype=np.float64), ys[order]
    xs, name = finite_values(table, x), quoted(table.columns[x].name)
    for row in np.flatnonzero(np.isnan(xs) & ~np.isnan(ys))[:1]:
        raise InputError(
            f"{table.place(row)}: the value {table.cell(row, y)} has nothing under {name}; "
            "fill that in, or remove the row"
        )
    order = np.argsort(xs, kind="stable")[: np.count_nonzero(~np.isnan(xs))]
    for index in np.flatnonzero(xs[order][1:] == xs[order][:-1])[:1]:
        first, second = order[index : index + 2]
        raise InputError(
            f"{table.place(second)}: {table.cell(second, x)} under {name} is also in "
            f"{table.place(first)}; keep one of the two, or choose another column"
        )
    return xs[order], ys[order]


def sorted_by_x(table: Table) -> Table:
    """The table in rising order of x, if it clearly has an x that tells its rows apart."""
    x, _ = default_columns(table)
    if x is None or not (_is_time(table.columns[x]) or len(table.columns) == 2):
        return table
    xs = table.columns[x].values
    order = np.argsort(xs)
    if not _rises(xs[order]) or _rises(xs) or wrap_around(table.columns[x], np.arange(len(xs))):
        return table
    notes = (*table.notes, f"The rows are sorted by {quoted(table.columns[x].name)}.")
    return replace(table.only(order), notes=notes)


def _rises(values: NDArray[np.float64]) -> bool:
    return bool((values[1:] > values[:-1]).all())


def _is_time(column: Column) -> bool:
    return column.kind == "date" or (column.kind == "number" and names_a_time(column.name))


def finite_values(table: Table, index: int) -> NDArray[np.float64]:
    column = table.columns[index]
    name = quoted(column.name)
    table.check(index)
    if column.kind == "text":
        row = next((row for row, text in enumerate(column.texts) if is_word(text)), 0)
        raise InputError(
            f"{table.place(row)}: {quoted(column.texts[row])} under {name} is not a number; "
            "correct the column, or choose another"
        )
    if np.isnan(column.values).all():
        raise InputError(f"{name} has no values; choose another column")
    for row in np.flatnonzero(np.isinf(column.values))[:1].tolist():
        raise InputError(
            f"{table.place(row)}: {column.cell(row)} under {name} is not a finite number; "
            "correct it, or leave the cell empty"
        )
    return column.values
