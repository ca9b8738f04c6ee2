"""A table that has been read, and its clean printed form."""

import csv
import io
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from seirgui.files.text import spreadsheet_safe


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Literal["number", "date", "text"]
    # NaN where missing, and throughout for text. Dates count days from the earliest.
    values: NDArray[np.float64]
    texts: tuple[str, ...] = ()  # the cells of a date or text column
    is_row_names: bool = False

    def cell(self, row: int) -> str:
        return _number_text(float(self.values[row])) if self.kind == "number" else self.texts[row]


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


def table_to_csv(table: Table) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(spreadsheet_safe(column.name) for column in table.columns)
    cells = (
        map(_number_text, column.values.tolist())
        if column.kind == "number"
        else map(spreadsheet_safe, column.texts)
        for column in table.columns
    )
    writer.writerows(zip(*cells, strict=True))
    return output.getvalue()


def _number_text(value: float) -> str:
    return "" if math.isnan(value) else repr(value).removesuffix(".0")
