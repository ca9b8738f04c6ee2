"""Picking one region out of many, whether each has its rows or a column of a wide table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seirgui.files.data.choices import column_named, listed, one_of
from seirgui.files.tables import Column, Table
from seirgui.files.tables.names import CODE, names_a_count, says
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, quoted


class ManySeries(InputError):
    """The table holds a series for each value under `group`."""

    def __init__(self, key: str, values: Sequence[str]) -> None:
        example = f"{key}={next(filter(None, values), '')}"
        super().__init__(
            f"holds a series for each {quoted(key)} ({listed(values)}); "
            f"choose one, as in --where {quoted(example, 90) if ' ' in example else example}"
        )
        self.group = key


def is_wide(table: Table) -> bool:
    return bool(table.columns[-1].labels)


def keys(table: Table) -> list[str]:
    """What rows can be picked by."""
    return list(table.columns[-1].labels) or [column.name for column in table.columns]


def values_under(table: Table, key: str) -> list[str]:
    if is_wide(table):
        return list(dict.fromkeys(column.labels[key] for column in table.columns[1:]))
    return list(dict.fromkeys(table.columns[column_named(table, key, "--where")].cells()))


def groupings(table: Table) -> list[str]:
    """The keys that sort the rows into groups, such as regions."""
    if is_wide(table):
        labels = {key: values_under(table, key) for key in keys(table) if not says(key, CODE)}
        return [key for key, values in labels.items() if len(values) > 1]
    texts = (each for each in table.columns if each.kind == "text")
    sizes = {each.name: np.unique(_numbered(each), return_counts=True)[1] for each in texts}
    # A column of remarks has groups of one.
    return [key for key, size in sizes.items() if len(size) > 1 and np.median(size) > 1]


def kept(table: Table, where: Sequence[tuple[str, str]]) -> Table:
    for name, wanted in where:
        key = one_of(name, keys(table), "--where")
        known = values_under(table, key)
        value = _as_number(wanted, known) or one_of(
            wanted, known, "--where", f"is in no row under {quoted(key)}"
        )
        if is_wide(table):
            columns = [each for each in table.columns[1:] if each.labels[key] == value]
            table = replace(table, columns=(table.columns[0], *columns))
        else:
            cells = table.columns[column_named(table, key, "--where")].cells()
            table = table.only(np.flatnonzero([cell == value for cell in cells]))
    return table


def _as_number(wanted: str, known: Sequence[str]) -> str | None:
    """The code 06 has been read as the number 6."""
    plain = wanted.strip().lstrip("0") or "0"
    return plain if wanted.strip().isdecimal() and wanted not in known and plain in known else None


def check_one_row(table: Table) -> None:
    """A wide table must have been narrowed to one of its rows."""
    if len(table.columns) > 2:
        choices = {key: values_under(table, key) for key in keys(table)}
        key = min(choices, key=lambda k: (len(choices[k]) < 2, says(k, CODE), "" in choices[k]))
        if len(choices[key]) < 2:
            raise InputError("has several rows with the same labels; keep one of them")
        raise ManySeries(key, choices[key])


def check_one_series(table: Table, times: Floats, clock_columns: Sequence[int]) -> None:
    """Times that repeat because the table holds several regions, ages or quantities."""
    timed = ~np.isnan(times)
    moments = np.unique(times[timed], return_inverse=True)[1]
    if not len(moments) or moments.max() + 1 == len(moments):
        return
    others = [each for n, each in enumerate(table.columns) if n not in clock_columns]
    groups = sorted(
        filter(_may_group, others), key=lambda c: (c.kind != "text", says(c.name, CODE))
    )
    first, cells = None, moments
    for column in groups:
        labels = _numbered(column)[timed]
        finer = np.unique(cells * len(times) + labels, return_inverse=True)[1]
        if finer.max() > cells.max() and 2 * len(set(labels.tolist())) <= len(labels):
            first, cells = first or column, finer
        if first and cells.max() + 1 == len(cells):
            raise ManySeries(first.name, values_under(table, first.name))


def _may_group(column: Column) -> bool:
    return column.kind == "text" or not names_a_count(column.name)


def _numbered(column: Column) -> np.ndarray:
    if not column.texts:
        return np.unique(column.values, return_inverse=True)[1]
    numbers = {cell: number for number, cell in enumerate(set(column.texts))}
    return np.array([numbers[cell] for cell in column.texts])
