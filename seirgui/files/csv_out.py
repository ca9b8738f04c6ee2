"""Writes CSV that Excel, R and pandas read as it is."""

import csv
import io
import math
from collections.abc import Iterator, Sequence

import numpy as np

from seirgui.charts.common.chart import Columns
from seirgui.files.text import spreadsheet_safe
from seirgui.scenario.curves import Floats

_ROWS_PER_CHUNK = 2000  # one long call into C would stall every other thread


def csv_text(columns: Columns, delimiter: str, decimal_comma: bool) -> str:
    """Write one header row, and then numbers that read back exactly."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(spreadsheet_safe(" ".join(name.split())) for name in columns)
    for start in range(0, max(map(len, columns.values()), default=0), _ROWS_PER_CHUNK):
        chunk = (
            _format_cells(column[start : start + _ROWS_PER_CHUNK], decimal_comma)
            for column in columns.values()
        )
        writer.writerows(zip(*chunk, strict=True))
    return text.getvalue()


def csv_bytes(columns: Columns, semicolons: bool = False) -> bytes:
    """Return a CSV file's bytes. With `semicolons`, numbers have a decimal comma."""
    text = csv_text(columns, ";" if semicolons else ",", semicolons)
    # Excel takes a file for UTF-8 only if it is marked.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _format_cells(column: Floats | Sequence[str], decimal_comma: bool) -> Iterator[str]:
    if not isinstance(column, np.ndarray):
        yield from map(spreadsheet_safe, column)
        return
    for value in column.tolist():
        text = "" if math.isnan(value) else repr(value).removesuffix(".0")
        if text == "-0":  # such as minus a death rate of 0
            text = "0"
        yield text.replace(".", ",") if decimal_comma else text
