"""Cutting text into a grid of cells."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from seirgui.files.tables.cells import is_value, is_word
from seirgui.files.tables.grid import (
    SAMPLE_ROWS,
    Grid,
    Row,
    check_line_count,
    check_size,
)
from seirgui.files.tables.separators import (
    NO_SEPARATOR,
    SEPARATOR_NAMES,
    SPACES,
    detect_separator,
    split_at_wide_gaps,
    split_line,
)
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_ROWS

# A spreadsheet's #N/A, #DIV/0! or #### is a cell, and '# of cases' is a header.
_COMMENT = re.compile(r"\s*(?![#%] of |#N/A|#NV\b|#[A-Z/0]+[!?]|#{3,}[,;\t])(?:#|//|%|```)")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([,;|\t])"?[,;\t ]*', re.IGNORECASE)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x00\ud800-\udfff]|\x1b\\[[0-9;]*m")

Numbered = Iterator[tuple[int, Row]]


def split_text(text: str, decimal: str | None) -> Grid:
    check_line_count(text.count("\n"))
    lines = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split("\n")
    comments = _take_comments(lines)
    separator = _take_declared_separator(lines)
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    sample = dict(islice(filled, SAMPLE_ROWS))
    separator = separator or detect_separator(sample, decimal)

    grid = Grid(separator=separator)
    if separator:
        longest = max(lines, key=len).split(None if separator == SPACES else separator, MAX_ROWS)
        check_size(len(longest), MAX_ROWS, "cells in a row")
        grid.notes.append(f"Cells are separated by {SEPARATOR_NAMES[separator]}.")
    for number, row in _rows(lines, separator, list(sample.values())):
        # Programs write a lone empty cell as "", to tell it from an empty line.
        if any(row) or (len(row) == 1 and '"' in lines[number - 1]):
            grid.rows.append(row)
            grid.numbers.append(number)
    for number, comment in comments.items():
        # Only a comment above the data can be its header.
        may_be_header = len(grid.comments) < SAMPLE_ROWS
        grid.comments[number] = split_line(comment, separator) if may_be_header else ()
    return grid


def _take_comments(lines: list[str]) -> dict[int, str]:
    """Empty the comment lines, so that a quotation mark in one cannot swallow data."""
    comments = {}
    for index, line in enumerate(lines):
        if _COMMENT.match(line):
            comments[index + 1] = "" if "```" in line else line.lstrip("#/% \t")
            lines[index] = ""
    return comments


def _take_declared_separator(lines: list[str]) -> str | None:
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0])
    if not declared:
        return None
    lines[0] = ""
    return declared[1]


def _rows(lines: list[str], separator: str, sample: list[str]) -> Numbered:
    if separator == NO_SEPARATOR:
        return enumerate((split_line(line, separator) for line in lines), 1)
    if separator == SPACES:
        return _spaced_rows(lines, _spaced_width(sample))
    return _delimited_rows(lines, separator)


def _spaced_width(sample: list[str]) -> int:
    data = [line for line in sample if any(map(is_value, split_line(line[:1000], SPACES)))]
    narrow = [split_line(line, SPACES) for line in data]
    wide = {len(split_at_wide_gaps(line)) for line in data}
    if len(wide) == 1 and wide != {1} and any(is_word(c) for row in narrow for c in row[:50]):
        return wide.pop()
    return Counter(map(len, narrow)).most_common(1)[0][0]


def _spaced_rows(lines: list[str], width: int) -> Numbered:
    for number, line in enumerate(lines, 1):
        row = split_line(line, SPACES)
        if len(row) > width and len(wide := split_at_wide_gaps(line)) == width:
            row = wide
        yield number, tuple(map(str.strip, row))


def _delimited_rows(lines: list[str], separator: str) -> Numbered:
    # The added line is swallowed if a quotation mark is left open.
    ended = (line + "\n" for line in chain(lines, [""]))
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                if reader.line_num > len(lines) or _hides_rows(cells, lines[number], separator):
                    raise _open_quote(number)
                yield number, tuple(" ".join(cell.split()) for cell in cells)
            else:
                yield number, tuple(map(str.strip, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise _open_quote(number) from error


def _hides_rows(cells: list[str], next_line: str, separator: str) -> bool:
    """Whether a cell of several lines is really data between two stray quotation marks."""
    following = next_line.split(separator)
    return len(following) >= len(cells) > 1 and any(map(is_value, following[:-1]))


def _open_quote(number: int) -> InputError:
    return InputError(
        f'row {number}: a quotation mark (") is not closed, or a cell is too long; correct that row'
    )
