"""From a file or pasted text to a table."""

from dataclasses import replace
from pathlib import Path

from seirgui.files.disk import read_bytes
from seirgui.files.tables.axes import sorted_by_x
from seirgui.files.tables.columns import build_table
from seirgui.files.tables.delimited import split_text
from seirgui.files.tables.grid import Grid, check_size
from seirgui.files.tables.layout import find_layout
from seirgui.files.tables.options import ReadOptions
from seirgui.files.tables.table import Table
from seirgui.files.tables.workbook import is_workbook, read_sheet
from seirgui.files.text import decode, plain_newlines
from seirgui.scenario.limits import MAX_FILE_BYTES, MAX_ROWS

_DETECT = ReadOptions()


def read_table(path: Path, options: ReadOptions = _DETECT) -> Table:
    """The table in a file, whose content and not its name tells what kind it is."""
    data = read_bytes(path)
    if not is_workbook(data):
        return parse_table(decode(data, options.encoding), options)
    grid, sheet, sheets = read_sheet(data, options.sheet)
    return replace(_table(grid, options), sheet=sheet, sheets=sheets)


def parse_table(text: str, options: ReadOptions = _DETECT) -> Table:
    check_size(len(text), MAX_FILE_BYTES, "characters")
    return _table(split_text(plain_newlines(text), options.decimal), options)


def _table(grid: Grid, options: ReadOptions) -> Table:
    layout = find_layout(grid)
    check_size(len(layout.rows), MAX_ROWS, "rows")
    return sorted_by_x(build_table(layout, grid, options))
