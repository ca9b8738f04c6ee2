"""A table that has been read, and its clean printed form."""

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.weeks import WeekStart, iso_week
from seirgui.files.text import spreadsheet_safe
from seirgui.scenario.errors import InputError


class Dating(NamedTuple):
    """How a column of dates lies in the calendar. A week or a month stands at its first day."""

    zero: float = 0.0  # the earliest, as `date.toordinal` counts
    period: str = "day"
    has_year: bool = True
    order: str | None = None
    week_start: WeekStart = iso_week


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Literal["number", "date", "text"]
    # NaN where missing, and throughout for text. Dates count days from the earliest.
    values: NDArray[np.float64]
    texts: tuple[str, ...] = ()  # the cells of a date or text column
    is_row_names: bool = False
    # These two matter only if the column is used.
    odd: tuple[str, ...] = ()  # if some cells are not `expected`, those cells, each in its row
    doubt: InputError | None = None  # why the column as a whole is not read; see its `texts`
    expected: str = "a number"
    dating: Dating = field(default_factory=Dating)
    labels: Mapping[str, str] = field(default_factory=dict)  # if it was a row of a wide table

    def cell(self, row: int) -> str:
        if self.odd and self.odd[row]:
            return self.odd[row]
        return self.texts[row] if self.texts else number_text(float(self.values[row]))

    def cells(self) -> list[str]:
        read = self.texts or map(number_text, self.values.tolist())
        return [a or b for a, b in zip(self.odd, read, strict=True)] if self.odd else list(read)

    def only(self, rows: NDArray[np.intp]) -> "Column":
        listed = rows.tolist()
        texts, odd = (tuple(each[n] for n in listed if each) for each in (self.texts, self.odd))
        return replace(self, values=self.values[rows], texts=texts, odd=odd if any(odd) else ())


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    source_rows: NDArray[np.int64]  # where each row stands in the file, counted from 1
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None  # the one that was read
    row_word: str = "row"  # "column" if the file runs sideways

    @property
    def row_count(self) -> int:
        return len(self.source_rows)

    def cell(self, row: int, column: int) -> str:
        return self.columns[column].cell(row)

    def place(self, row: int) -> str:
        """Where the user finds this row in their file, such as 'row 7'."""
        return f"{self.row_word} {self.source_rows[row]}"

    def only(self, rows: NDArray[np.intp]) -> "Table":
        """These rows, in this order."""
        columns = tuple(column.only(rows) for column in self.columns)
        return replace(self, columns=columns, source_rows=self.source_rows[rows])

    def fault(self, index: int) -> InputError | None:
        """Why a column cannot be used as it stands."""
        column = self.columns[index]
        if column.doubt or not column.odd:
            return column.doubt
        raw = RawColumn(column.name, column.odd, self.source_rows.tolist(), self.row_word)
        return raw.unreadable(next(filter(None, column.odd)), column.expected)

    def check(self, *indices: int | None) -> None:
        for index in indices:
            if index is not None and (fault := self.fault(index)):
                raise fault


def table_to_csv(table: Table) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(spreadsheet_safe(column.name) for column in table.columns)
    cells = map(_safe_cells, table.columns)
    writer.writerows(zip(*cells, strict=True))
    return output.getvalue()


def _safe_cells(column: Column) -> list[str]:
    cells = column.cells()
    for row, text in enumerate(column.texts or column.odd):
        cells[row] = spreadsheet_safe(cells[row]) if text else cells[row]
    return cells


def number_text(value: float) -> str:
    return "" if math.isnan(value) else repr(value).removesuffix(".0")
