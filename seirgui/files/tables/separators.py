"""Finding what separates the cells of a line."""

import csv
import re
from collections.abc import Sequence
from itertools import pairwise

from seirgui.files.tables.cells import is_value, is_word
from seirgui.files.tables.grid import Row
from seirgui.files.tables.options import AmbiguousTable
from seirgui.scenario.errors import quoted

SPACES = " "
NO_SEPARATOR = ""
# In order of preference: a comma or a space may also stand inside a number.
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}

_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_DIGIT = re.compile(r"\d")
_LONGEST_SAMPLE = 1_000


def split_line(line: str, separator: str) -> Row:
    if separator == SPACES:
        line = line.partition(" # ")[0]
        if line.isascii() and '"' not in line:
            return tuple(line.split())
        return tuple(inside or bare for inside, bare in _SPACED_CELL.findall(line))
    if separator == NO_SEPARATOR:
        return (line.strip().strip('"').strip(),)
    cells = next(csv.reader([line[:_LONGEST_SAMPLE]], delimiter=separator, skipinitialspace=True))
    return tuple(map(str.strip, cells))


def split_at_wide_gaps(line: str) -> Row:
    """For aligned text whose cells hold single spaces, such as '29 Jan 2021'."""
    return tuple(cell.strip('"') for cell in _WIDE_GAP.split(line.strip()))


def detect_separator(sample: dict[int, str], decimal: str | None) -> str:
    """The separator that leaves the fewest digits outside of numbers and dates."""
    sample = {number: line[:_LONGEST_SAMPLE] for number, line in sample.items()}
    splits = {
        separator: [split_line(line, separator) for line in sample.values()]
        for separator in (*SEPARATOR_NAMES, NO_SEPARATOR)
    }
    data_rows = {
        separator: sum((len(row) > 1 or not separator) and any(map(is_value, row)) for row in rows)
        for separator, rows in splits.items()
    }
    enough = max(1, max(data_rows.values()) / 2)
    likely = [separator for separator in splits if data_rows[separator] >= enough]
    if "," in likely and (_has_header(splits[","]) or _commas_join_words(splits[SPACES])):
        likely = [separator for separator in likely if separator != SPACES]
    best = min(likely, key=lambda separator: _leftovers(splits[separator]), default=NO_SEPARATOR)
    if best == "\t" and _is_aligned_by_tabs(splits[best]):
        return SPACES
    if best in (",", SPACES, NO_SEPARATOR) and NO_SEPARATOR in likely:
        return _one_column_or_two(sample, best, decimal)
    return best


def _leftovers(rows: Sequence[Row]) -> int:
    return sum(bool(_DIGIT.search(cell)) and not is_value(cell) for row in rows for cell in row)


def _has_header(rows: Sequence[Row]) -> bool:
    return any(
        len(above) == len(row) > 1 and not any(map(is_value, above)) and any(map(is_value, row))
        for above, row in pairwise(rows)
        if not any(map(is_value, split_line(above[0], SPACES)))
    )


def _commas_join_words(spaced: Sequence[Row]) -> bool:
    joined = sum(any("," in cell and is_word(cell) for cell in row) for row in spaced)
    return joined > len(spaced) / 2


def _is_aligned_by_tabs(rows: Sequence[Row]) -> bool:
    """People press Tab twice after a short cell; spreadsheets never do."""
    data = [row for row in rows if any(map(is_value, row))]
    filled = {sum(map(bool, row)) for row in rows if row in data or any(row[1:])}
    return len(filled) == 1 and all(row[-1] for row in data) and len(set(map(len, data))) > 1


def _one_column_or_two(sample: dict[int, str], best: str, decimal: str | None) -> str:
    """'1,5' and '1 500' are each one number or two; the header and the other rows tell which."""
    whole = {number: split_line(line, NO_SEPARATOR)[0] for number, line in sample.items()}
    data = [number for number, cell in whole.items() if is_value(cell)]
    separator = best or ","
    rows = {number: split_line(sample[number], separator) for number in data}
    split = [number for number, row in rows.items() if len(row) > 1]
    others = [split_line(sample[n], separator) for n in sample if not is_value(whole[n])]
    if not split:
        return best
    if any(len(row) > 1 and all(map(is_value, row)) for row in others):
        return separator  # some line can only be two values
    above = [split_line(line, separator) for number, line in sample.items() if number < data[0]]
    has_ages = _run_one_way([row[0] for row in rows.values()])
    has_padding = any(re.match(r"0\d", rows[number][1]) for number in split)
    looks_like_two = len(split) == len(data) and not has_padding
    if separator == SPACES:
        is_keyed = len({row[0] for row in rows.values()}) == len(rows) < 2 * len(split)
        return SPACES if looks_like_two or is_keyed else NO_SEPARATOR
    if above and len(above[-1]) > 1:
        return ","
    if decimal == "comma" or has_padding:
        return NO_SEPARATOR
    # A lone name above is one column's, unless it is in the quotation marks that R writes.
    has_one_name = bool(above) and not next(iter(sample.values())).startswith('"')
    if looks_like_two and has_ages and not has_one_name:
        return ","
    if not has_ages and (above or not looks_like_two):
        return NO_SEPARATOR
    if decimal == "point":
        return ","
    cell = whole[split[0]]
    raise AmbiguousTable(
        f"row {split[0]}: {quoted(cell)} could be two cells, or one number with a decimal comma",
        "decimal",
        f"Is {cell} two cells or one number?",
        {"point": "Two cells (commas separate columns)", "comma": "One number (a decimal comma)"},
    )


def _run_one_way(cells: Sequence[str]) -> bool:
    try:
        values = [float(cell) for cell in cells]
    except ValueError:
        return False
    return sorted(set(values)) in (values, values[::-1])
