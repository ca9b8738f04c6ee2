"""Tables with a column for each date, and a row for each region."""

import re
from collections.abc import Sequence

from seirgui.files.tables.cells import is_value, is_word, names_a_time
from seirgui.files.tables.dates import looks_like_date
from seirgui.files.tables.grid import MAX_CELLS, Grid, Layout, Row, check_size
from seirgui.files.tables.names import CODE, says
from seirgui.files.tables.numbers import looks_like_number

_FEWEST_DATES = 3
_MOST_TITLE_ROWS = 20
_YEAR = re.compile(r"(18|19|20)\d\d")
_BARE_DATE = re.compile(r"\d\d?/\d\d?|(19|20)\d\d[01]\d[0-3]\d")
_MADE_A_NAME = re.compile(r"X(\d+)\.(\d+)\.(\d+)")  # R turns 1/22/20 into X1.22.20


def wide_layout(grid: Grid) -> Layout | None:
    """A column of dates, then a column for each row, which keeps the cells that label it."""
    for index, row in enumerate(grid.rows[: min(_MOST_TITLE_ROWS, len(grid.rows) - 1)]):
        header = tuple(_MADE_A_NAME.sub(r"\1/\2/\3", cell) for cell in row)
        dated = [n for n, cell in enumerate(header) if _is_time(cell)]
        if dated and _heads_a_wide_table(header, dated, grid.rows[index + 1]):
            return _turned(grid, index, header, dated)
        if sum(map(is_value, row[:_MOST_TITLE_ROWS])) > 1:
            break
    return None


def _is_time(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell) or _BARE_DATE.fullmatch(cell)) or looks_like_date(cell)


def _heads_a_wide_table(header: Row, dated: Sequence[int], below: Row) -> bool:
    others = _undated(header, dated)
    if len({header[n] for n in dated}) < _FEWEST_DATES or not others:
        return False
    # 'week, 2019, 2020, 2021' has its times in rows.
    if any(is_value(header[n]) for n in others) or names_a_time(header[0]):
        return False
    cells = [below[n] for n in dated if n < len(below)]
    if any(map(looks_like_date, cells)) or dated[-1] - dated[0] >= 2 * len(dated):
        return False
    if all(_YEAR.fullmatch(header[n]) for n in dated):  # they may be counts, in a row of data
        years = [int(header[n]) for n in dated]
        is_run = sorted(years) == list(range(min(years), min(years) + len(years)))
        return is_run and any(is_word(below[n]) for n in others if n < len(below))
    return True


def _undated(header: Row, dated: Sequence[int]) -> list[int]:
    """The columns that label the rows, but for empty ones at the end."""
    taken = set(dated)
    return [n for n, cell in enumerate(header) if n not in taken and (cell or n < dated[0])]


def _turned(grid: Grid, index: int, header: Row, dated: Sequence[int]) -> Layout | None:
    check_size(len(header) * len(grid.rows), MAX_CELLS, "cells")
    padded = [row + ("",) * (len(header) - len(row)) for row in grid.rows[index + 1 :]]
    rows = [row for row in padded if any(looks_like_number(row[n]) for n in dated)]
    if not rows or any(any(row[len(header) :]) for row in rows):
        return None
    keys = {n: header[n] or f"column {n + 1}" for n in _undated(header, dated)}
    telling = [n for n in keys if len(rows) == 1 or len({row[n] for row in rows}) > 1]
    naming = [n for n in telling if any(is_word(row[n]) for row in rows)]
    naming = [n for n in naming if not says(keys[n], CODE)] or naming or telling
    names = (", ".join(dict.fromkeys(filter(None, (row[n] for n in naming)))) for row in rows)
    columns = list(zip(*(row[: len(header)] for row in (header, *rows)), strict=True))
    grid.notes.append("The table has a column for each date, so each row became a column.")
    return Layout(
        ("year" if _YEAR.fullmatch(header[dated[0]]) else "date", *(n or "value" for n in names)),
        [columns[n] for n in dated],
        [n + 1 for n in dated],
        "column",
        ({}, *({key: row[n] for n, key in keys.items()} for row in rows)),
    )
