"""Giving each column of a layout its name, its kind and its values."""

from dataclasses import replace
from itertools import filterfalse, islice, pairwise
from typing import Literal

import numpy as np

from seirgui.files.tables.cells import is_value, names_a_date, names_a_time
from seirgui.files.tables.date_columns import (
    looks_like_day_and_month,
    read_dates,
    read_numbered_dates,
)
from seirgui.files.tables.dates import looks_like_date
from seirgui.files.tables.grid import SAMPLE_ROWS, Grid, Layout, RawColumn
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.names import unit_named
from seirgui.files.tables.numbers import decimal_marks, read_numbers
from seirgui.files.tables.options import AmbiguousTable, ReadOptions
from seirgui.files.tables.table import Column, Table
from seirgui.scenario.errors import InputError, quoted

# What R and pandas call their row numbers, also after reading them back in.
_ROW_NUMBER_NAMES = ("", "X", "...1", "Unnamed: 0", "index", "#")


def build_table(layout: Layout, grid: Grid, options: ReadOptions) -> Table:
    raws = _raw_columns(layout)
    if len(raws) == 1 and layout.row_word == "row":
        raws = [_with_gaps(raws[0], grid, options.gaps)]
    given_names = [raw.name for raw in raws]
    raws = [replace(raw, name=raw.name or f"column {n}") for n, raw in enumerate(raws, 1)]
    kinds = ["number" if layout.labels and n else _kind(raw) for n, raw in enumerate(raws)]
    numeric = [raw for raw, kind in zip(raws, kinds, strict=True) if kind == "number"]
    marks: list[str | AmbiguousTable]
    if options.decimal:
        marks = [options.decimal for _ in numeric]
    else:
        marks = decimal_marks(numeric, grid.separator)

    notes = grid.notes
    if not layout.names:
        notes.append("There is no header row.")
    if "comma" in marks:
        notes.append("The decimal mark is a comma.")
    columns = []
    for raw, kind in zip(raws, kinds, strict=True):
        try:
            if kind == "number":
                columns.append(_number_column(raw, marks.pop(0), options, notes))
            elif kind == "date":
                columns.append(read_dates(raw, options, notes))
            else:
                columns.append(
                    Column(raw.name, "text", np.full(len(raw.cells), np.nan), (*raw.cells,))
                )
        except InputError as doubt:
            columns.append(_unread(raw, "date", doubt))
    if layout.labels:
        columns = [replace(c, labels=each) for c, each in zip(columns, layout.labels, strict=True)]
    if layout.names and given_names[0] in _ROW_NUMBER_NAMES and columns[0].kind == "number":
        is_count = columns[0].values[0] in (0, 1) and (np.diff(columns[0].values) == 1).all()
        columns[0] = replace(columns[0], is_row_names=bool(is_count or not given_names[0]))
    rows = np.array(raws[0].numbers, dtype=np.int64)
    return Table(tuple(columns), rows, tuple(dict.fromkeys(notes)), row_word=layout.row_word)


def _raw_columns(layout: Layout) -> list[RawColumn]:
    raws = []
    for index in range(max(map(len, layout.rows))):
        name = layout.names[index] if index < len(layout.names) else ""
        cells = [row[index] if index < len(row) else "" for row in layout.rows]
        if name or any(cells):
            raws.append(RawColumn(name, cells, layout.numbers, layout.row_word))
    return raws


def _with_gaps(column: RawColumn, grid: Grid, gaps: str | None) -> RawColumn:
    """In a lone column a value's place is its time, so dropping an empty row shifts the rest."""
    numbers = column.numbers
    if " " in column.name and not column.cells[0] and any(column.cells):
        # Under what may be a title, an empty cell may only be spacing.
        start = next(index for index, cell in enumerate(column.cells) if cell)
        column = replace(column, cells=column.cells[start:], numbers=numbers[start:])
    first, numbers = numbers[0], column.numbers
    known = {*numbers, *(number for number, cells in grid.comments.items() if cells != ("",))}
    empty = [number for number in range(first, numbers[-1]) if number not in known]
    is_double_spaced = len(numbers) > 2 and all(b - a == 2 for a, b in pairwise(numbers))
    if not empty or gaps == "skip" or (gaps is None and is_double_spaced):
        return column
    if gaps is None:
        raise AmbiguousTable(
            f"row {empty[0]} is empty, which in a single column could be a missing value",
            "gaps",
            f"Row {empty[0]} is empty. What does an empty row mean?",
            {"missing": "A missing value (keep its place)", "skip": "Nothing (close the gap)"},
        )
    cells = dict(zip(numbers, column.cells, strict=True))
    numbers = sorted([*numbers, *empty])
    return replace(column, cells=[cells.get(number, "") for number in numbers], numbers=numbers)


def _kind(column: RawColumn) -> str:
    """By majority, so that a stray cell is reported and does not turn its column into text."""
    step = len(column.cells) // SAMPLE_ROWS + 1
    sample = list(filterfalse(is_missing, column.cells[::step])) or list(
        islice(filterfalse(is_missing, column.cells), SAMPLE_ROWS)
    )
    is_clock = names_a_date(column.name) or unit_named(column.name) == "day" or _is_first(column)
    values = sum(map(is_value, sample))
    if is_clock and 2 * values < len(sample) < 2 * sum(map(looks_like_day_and_month, sample)):
        # Under no name, 0-4 and 5-9 are more likely ages.
        return "text" if _is_first(column) and "/" not in sample[0] else "date"
    if 2 * values < len(sample):
        return "text"
    return "date" if 2 * sum(map(looks_like_date, sample)) > values else "number"


def _is_first(column: RawColumn) -> bool:
    return column.name == "column 1"


def _number_column(
    column: RawColumn, mark: str | AmbiguousTable, options: ReadOptions, notes: list[str]
) -> Column:
    if names_a_time(column.name) or unit_named(column.name) or _is_first(column):
        dates = read_numbered_dates(column, names_a_date(column.name), options, notes)
        if dates:
            notes.append(f"The numbers under {quoted(column.name)} are read as dates.")
            return dates
    if isinstance(mark, AmbiguousTable):
        return _unread(column, "number", mark)
    if "%" in "".join(column.cells):
        notes.append("Per cent is read as a fraction: 40% is 0.4.")
    return read_numbers(column, mark)


def _unread(column: RawColumn, kind: Literal["number", "date"], doubt: InputError) -> Column:
    """Its values only tell its cells apart, so that it can be chosen, and then asked about."""
    places = {cell: place for place, cell in enumerate(dict.fromkeys(column.cells))}
    values = np.array([places[cell] for cell in column.cells], dtype=float)
    return Column(column.name, kind, values, (*column.cells,), doubt=doubt)
