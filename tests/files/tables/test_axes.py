import numpy as np
import pytest

from seirgui.files.tables import default_columns, parse_table, series
from seirgui.scenario.errors import InputError


def default_series(text):
    table = parse_table(text)
    return series(table, *default_columns(table))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5\n6\n", (None, 0)),
        ("0,0.5\n1,0.6\n", (0, 1)),
        ("k,age\n0.5,0\n0.6,1\n", (1, 0)),
        (",fit\n1,0.5\n2,0.6\n", (0, 1)),
        (",lag,k\n1,0,0.5\n2,3,0.6\n", (1, 2)),
        ("place,cases,date,day\nA,5,2021-01-01,1\nA,6,2021-01-02,2\n", (2, 1)),
        ("place,cases\nA,5\nB,6\n", (None, 1)),
    ],
)
def test_default_columns(text, expected):
    assert default_columns(parse_table(text)) == expected


def test_missing_stays_missing():
    x, y = default_series("Date;Cases\n01.02.2021;12\n30.01.2021;5\nNA;NA\n31.01.2021;\n")
    np.testing.assert_array_equal(x, [0, 1, 2])
    np.testing.assert_array_equal(y, [5, np.nan, 12])


def test_rows_are_counted_in_the_order_of_the_file():
    x, y = series(parse_table("cases,deaths\n5,1\n9,2\n3,4\n"), None, 0)
    assert (x.tolist(), y.tolist()) == ([0, 1, 2], [5, 9, 3])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,k\n1,0\n2,1\n1,3\n", "row 4: 1 under 'age' is also in row 2"),
        ("age,k\n1,0\n,7\n", "row 3: the value 7 has nothing under 'age'"),
        ("age,k\n2,inf\n1,7\n", "row 2: inf"),
        ("age,k\n1,3 mg\n2,4 mg\n", "row 2: '3 mg'"),
        ("age,k\n1,\n2,\n", "'k' has no values"),
    ],
)
def test_a_bad_series(text, cause):
    with pytest.raises(InputError, match=cause):
        default_series(text)
