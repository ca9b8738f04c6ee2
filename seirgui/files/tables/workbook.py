"""Reading one sheet of an XLSX workbook into a grid of cells."""

from __future__ import annotations

import contextlib
import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

from seirgui.files.tables.cells import is_value
from seirgui.files.tables.grid import MAX_CELLS, SAMPLE_ROWS, Grid, check_line_count, check_size
from seirgui.scenario.errors import InputError, checked_choice, quoted

if TYPE_CHECKING:
    from openpyxl import Workbook

MAX_UNPACKED_MEGABYTES = 100
_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLD_EXCEL_SIGNATURE))


def read_sheet(data: bytes, sheet: str | None) -> tuple[Grid, str, tuple[str, ...]]:
    """The grid, the name of its sheet, and the names of all the sheets."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked // 10**6, MAX_UNPACKED_MEGABYTES, "MB when unpacked")
        with _opened(data, formulas=False) as book:
            names = tuple(each.title for each in book.worksheets)
            sheet = _likeliest_sheet(book) if sheet is None else sheet
            grid, blanks = _grid(book[checked_choice(sheet, names, "--sheet")])
        if blanks:
            _check_formulas_have_values(data, sheet, blanks)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything in openpyxl
        raise InputError(
            "is not an XLSX workbook that can be read; "
            "open it in a spreadsheet and save it as .xlsx or .csv, with no password"
        ) from error
    if len(names) > 1:
        grid.notes.append(f"Read the sheet {quoted(sheet)}, one of {len(names)}.")
    return grid, sheet, names


@contextlib.contextmanager
def _opened(data: bytes, formulas: bool) -> Iterator[Workbook]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = load_workbook(
            io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False
        )
        with contextlib.closing(book):
            yield book


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs state the wrong size
    cell_count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cell_count += len(row)
        check_line_count(number)
        check_size(cell_count, MAX_CELLS, "cells")
        yield number, row


def _likeliest_sheet(book: Workbook) -> str:
    """The first visible sheet that holds a table, passing over covers and notes."""

    def promise(sheet: Any) -> tuple[bool, bool, int]:
        rows = islice(_sheet_rows(sheet), SAMPLE_ROWS)
        values = (cell for _, row in rows for cell in row if is_value(_text(cell.value)))
        count = len(list(islice(values, 4)))
        return count > 0, sheet.sheet_state == "visible", count

    return str(max(book.worksheets, key=promise).title)


def _grid(sheet: Any) -> tuple[Grid, set[str]]:
    """The grid, and the cells that are stored but hold no value."""
    grid = Grid()
    blanks: set[str] = set()
    for number, cells in _sheet_rows(sheet):
        row = tuple(_text(cell.value) for cell in cells)
        first = next(filter(None, row), "")
        if first.startswith("# ") and sum(map(bool, row)) == 1:
            grid.comments[number] = ()
        elif first:
            grid.rows.append(row)
            grid.numbers.append(number)
        blanks.update(
            cell.coordinate
            for cell in cells
            if cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")
        )
    return grid, blanks


def _check_formulas_have_values(data: bytes, sheet: str, blanks: set[str]) -> None:
    """A formula that was never calculated would otherwise pass for a missing value."""
    with _opened(data, formulas=True) as book:
        for number, cells in _sheet_rows(book[sheet]):
            for cell in cells:
                if cell.data_type == "f" and cell.coordinate in blanks:
                    raise InputError(
                        f"row {number}: the formula in {cell.coordinate} has no saved value; "
                        "open the workbook in a spreadsheet and save it again"
                    )


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # 1.234 becomes 1234e-3: with no mark in it, no choice of decimal mark can change it.
        sign, digits, power = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{power}"
    return " ".join(str(value).split())
