"""Numbers with either decimal mark, thousands marks, per cent and exponents."""

import contextlib
import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seirgui.files.tables.grid import RawColumn
from seirgui.files.tables.options import AmbiguousTable
from seirgui.files.tables.table import Column

_LONGEST_NUMBER = 400
# Not NFKC, which would turn 10² into 102.
_PLAIN_CHARACTERS = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−–\u00a0\u202f\u2009’", "--   '"
)
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal, thousands


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal}]?\d)(?P<whole>{grouped}{lakhs}|\d*)"
        rf"(?:[{decimal}](?P<fraction>\d*))?"
        r"(?:(?:[eE]|D(?=[+-])| ?[x×*·] ?10\^)(?P<power>[+-]?\d{1,4}))?"
        r" ?(?P<percent>%?)(?: +#.*)?",
        re.ASCII,
    )


_NUMBER = {name: _number_pattern(*marks) for name, marks in _MARKS.items()}
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|∞)", re.IGNORECASE | re.ASCII)
_BEYOND_PLAIN = re.compile(r"[^0-9.eE+\-inf]")


def looks_like_number(cell: str) -> bool:
    return _number(cell, "point") is not None or _number(cell, "comma") is not None


def decimal_marks(columns: Sequence[RawColumn], separator: str) -> list[str | AmbiguousTable]:
    """Each column's decimal mark: by its own cells, or else by those of the other columns."""
    evidence = [_evidence(column) for column in columns]
    shown = {mark for mark, _ in evidence if mark}
    marks: list[str | AmbiguousTable] = []
    for column, (mark, doubtful) in zip(columns, evidence, strict=True):
        if mark or not doubtful:
            marks.append(mark or "point")
        elif len(shown) == 1:
            marks.extend(shown)
        elif separator == "," and "." in doubtful:
            marks.append("point")
        else:
            marks.append(_ambiguous(column, doubtful))
    return marks


def read_numbers(column: RawColumn, mark: str) -> Column:
    plain = _read_plain(column.cells, mark)
    if plain is not None:
        return Column(column.name, "number", plain)
    read = {c: value for c in set(column.cells) if (value := _number(c, mark)) is not None}
    odd = column.cells_outside(read)
    has_other_mark = any(map(looks_like_number, filter(None, odd)))
    return Column(
        column.name,
        "number",
        np.array([read.get(cell, math.nan) for cell in column.cells]),
        odd=odd,
        expected=f"a number with a decimal {mark}" if has_other_mark else "a number",
    )


def _read_plain(cells: Sequence[str], mark: str) -> NDArray[np.float64] | None:
    """The quick way, for a column as a program writes it."""
    decimal, thousands = _MARKS[mark]
    joined = "".join(cells)
    if thousands in joined or _BEYOND_PLAIN.search(joined.replace(decimal, ".")):
        return None
    with contextlib.suppress(ValueError):
        values = np.array([float(cell.replace(decimal, ".") or "nan") for cell in cells])
        if np.isinf(values).sum() == joined.count("inf"):  # or else a number overflowed
            return values
    return None


def _number(cell: str, mark: str) -> float | None:
    if len(cell) > _LONGEST_NUMBER or cell.endswith(","):
        return None
    if not cell.isascii():
        cell = cell.translate(_PLAIN_CHARACTERS)
    match = _NUMBER[mark].fullmatch(cell)
    if not match:
        return float(cell.replace("∞", "inf")) if _INFINITY.fullmatch(cell) else None
    sign, whole, fraction, power, percent = match.groups("")
    if not whole.isdigit():
        whole = re.sub(r"\D", "", whole)
    # Moving the exponent makes 35% exactly 0.35, which dividing need not.
    value = float(f"{sign}{whole}.{fraction}e{int(power or 0) - 2 * len(percent)}")
    return value if math.isfinite(value) else None


def _evidence(column: RawColumn) -> tuple[str | None, str | None]:
    """The mark that a cell proves, or else a cell such as 1,234 that has two readings."""
    doubtful = None
    for cell in column.cells:
        if cell.isascii() and "." not in cell and "," not in cell:
            continue
        point, comma = _number(cell, "point"), _number(cell, "comma")
        if (point is None) != (comma is None):
            return "point" if comma is None else "comma", None
        if point != comma:
            doubtful = doubtful or cell
    return None, doubtful


def _ambiguous(column: RawColumn, cell: str) -> AmbiguousTable:
    readings = {mark: f"{_number(cell, mark):.12g}" for mark in _MARKS}
    return AmbiguousTable(
        f"{column.describe(cell)} is {readings['point']} if the decimal mark is a point, "
        f"and {readings['comma']} if it is a comma",
        "decimal",
        f"What number is {cell} in this table?",
        {mark: f"{value} (the decimal mark is a {mark})" for mark, value in readings.items()},
    )
