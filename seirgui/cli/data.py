"""The options that choose data from a table, and `seirgui table`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from seirgui.cli.arguments import Parser, about, one_of
from seirgui.scenario.errors import checked_choice

if TYPE_CHECKING:
    from seirgui.files.data import Imported
    from seirgui.files.tables import Table
    from seirgui.scenario.scenario import Scenario


def _reading_arguments(parser: Parser) -> None:
    add = parser.add_argument_group("for a table that can be read in two ways").add_argument
    add("--decimal", **one_of("point", "comma"))
    add("--dates", **one_of("day-first", "month-first"))
    add("--gaps", help="what an empty row in a lone column is", **one_of("missing", "skip"))
    add("--encoding", help="such as cp1252")
    add("--sheet", help="of a workbook")


def _read_table(path: Path, options: argparse.Namespace) -> "Table":
    from seirgui.files.tables import ReadOptions, read_table

    names = ("decimal", "dates", "gaps", "encoding", "sheet")
    return read_table(path, ReadOptions(**{name: getattr(options, name) for name in names}))


def table_arguments(parser: Parser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV, text or XLSX file")
    _reading_arguments(parser)


def table_command(options: argparse.Namespace) -> None:
    """Print a data file as seirgui reads it."""
    from seirgui.files.tables import table_to_csv

    with about(options.file):
        print(table_to_csv(_read_table(options.file, options)), end="")


def data_arguments(parser: Parser) -> None:
    add = parser.add_argument_group("to choose the data").add_argument
    add("--column", help="the name of the column of values")
    add("--time-unit", help="of the table", **one_of("hour", "day", "week", "month", "year"))
    _reading_arguments(parser)


def imported(
    path: Path, options: argparse.Namespace, scenario: "Scenario", measures: str
) -> "Imported":
    """The data in a file, as the options of `data_arguments` choose them."""
    from seirgui.files.data import Imported, observed_from, usual_unit
    from seirgui.files.tables import default_columns

    with about(path):
        table = _read_table(path, options)
        x, y = default_columns(table)
        names = [column.name for column in table.columns]
        if options.column:
            y = names.index(checked_choice(options.column, names, "--column"))
        unit = options.time_unit or usual_unit(table, x, scenario.time_unit)
        observed = observed_from(table, x, y, measures, unit, scenario.time_unit)
    return Imported(observed, names[y], None if x is None else names[x], unit)
