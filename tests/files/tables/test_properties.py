"""Any text gives a table or a message, and tables of floats come back exactly."""

import csv
import io
import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from seirgui.files.tables import ReadOptions, default_columns, parse_table, series, table_to_csv
from seirgui.scenario.errors import InputError

seeded = settings(derandomize=True, deadline=None, max_examples=200)

PIECES = [
    *("0", "1", "2", "12", "234", "0.5", "1e308", "inf", "NA", "%", "-", ".", '"', "#", "(d)"),
    *("age", "date", "Total", "a b c", "2021-01-29", "03/04/21", "1 Jan 2021", " 10:00", "Z"),
    *(",", ";", "\t", " ", "  ", "|", "\n") * 3,
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
options = st.builds(
    ReadOptions,
    decimal=st.sampled_from([None, "point", "comma"]),
    dates=st.sampled_from([None, "month-first"]),
    gaps=st.sampled_from([None, "missing", "skip"]),
)


@seeded
@given(texts, options)
def test_only_one_line_input_errors_escape(text, options):
    message = ""
    try:
        table = parse_table(text, options)
        table_to_csv(table).encode()
        assert all(len(column.values) == table.row_count for column in table.columns)
        series(table, *default_columns(table))
    except InputError as error:
        message = str(error)
    assert "\n" not in message


@seeded
@given(
    st.lists(st.tuples(st.floats(), st.floats()), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ",")]),
    st.sampled_from([(), ("stable, for now",)]),
)
def test_exports_import_again(pairs, marks, labels):
    separator, decimal = marks
    rows = [(index / 4, *pair) for index, pair in enumerate(pairs)]
    export = io.StringIO()
    writer = csv.writer(export, delimiter=separator)
    writer.writerow(["t", "β(a)", "I", *("state" for _ in labels)])
    for row in rows:
        cells = ("" if math.isnan(value) else repr(value).replace(".", decimal) for value in row)
        writer.writerow([*cells, *labels])

    table = parse_table(export.getvalue())
    assert [column.name for column in table.columns[:3]] == ["t", "β(a)", "I"]
    np.testing.assert_array_equal(np.transpose([c.values for c in table.columns[:3]]), rows)
    assert table_to_csv(parse_table(table_to_csv(table))) == table_to_csv(table)
