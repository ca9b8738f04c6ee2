"""Numbers and dates in their many spellings."""

import math

import pytest

from seirgui.files.tables import AmbiguousTable, ReadOptions, parse_table
from seirgui.scenario.errors import InputError


def column(*cells, name="x", **options):
    text = f"n\t{name}\tm\n" + "".join(f"{n}\t{cell}\t1\n" for n, cell in enumerate(cells))
    return parse_table(text, ReadOptions(**options)).columns[1]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "1,234.5", "1,23,456"], [1234, 1234.5, 123456]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1 234,5", "2\u202f000", "3'000"], [1234.5, 2000, 3000]),
        (["35%", "0,7 %"], [0.35, 0.007]),
        (["1,5E-03", "−2", "+,5", "2×10^3", "1,0D+02"], [0.0015, -2, 0.5, 2000, 100]),
        (["inf", "-Inf", "1"], [math.inf, -math.inf, 1]),
    ],
)
def test_numbers(cells, values):
    assert column(*cells).values.tolist() == values


@pytest.mark.parametrize("stray", ["10²", "1_000", "1e999", "1.2.3", "0,8", "12 34", "1-2", "(5)"])
def test_a_stray_number_is_named(stray):
    with pytest.raises(InputError, match="row 4: "):
        column("0.5", "1.5", stray)


def test_another_column_can_settle_the_decimal_mark():
    assert parse_table("t;n\n0,5;1.234\n1;2.000\n").columns[1].values.tolist() == [1234, 2000]
    assert parse_table("t,n\n0,1.234\n1,2.000\n").columns[1].values.tolist() == [1.234, 2]


def test_a_doubtful_decimal_mark_is_asked_about():
    with pytest.raises(AmbiguousTable, match=r"row 3: '1\.234'.*--decimal comma"):
        column("987", "1.234")
    assert column("987", "1.234", decimal="comma").values[1] == 1234
    assert column("987", "1.234", decimal="point").values[1] == 1.234


@pytest.mark.parametrize(
    "cells",
    [
        ("2021-01-29", "2021-02-01"),
        ("2021/1/29", "2021/2/1"),
        ("29.01.2021", "1. 2. 2021"),
        ("29/01/21", "01/02/21"),
        ("1/29/2021 12:00 AM", "2/1/2021 0:00"),
        ("29-Jan-21", "1st February 2021"),
        ("Friday, January 29, 2021", "Feb. 1 2021"),
        ("29. Januar 2021", "1 février 2021"),
        ("2021年1月29日", "2021年2月1日"),
        ("20210129", "20210201"),
        ("44225", "44228"),
    ],
)
def test_dates(cells):
    dates = column(*cells, name="date")
    assert dates.kind == "date"
    assert dates.texts == ("2021-01-29", "2021-02-01")
    assert dates.values.tolist() == [0, 3]


def test_times_weeks_and_months():
    assert column("2021-01-29T10:00Z", "2021-01-29 23:00+01:00").values.tolist() == [0, 0.5]
    assert column("2020-W53", "2021-W01").values.tolist() == [0, 7]
    assert column("2021-01", "Feb 2021").values.tolist() == [0, 31]


def test_counts_are_not_taken_for_dates():
    assert column("44225", "44228", name="cases").kind == "number"
    assert column("44225", "44228", name="cases to date").kind == "number"


def test_a_doubtful_date_order_is_asked_about():
    cells = "03/04/2021", "04/04/2021"
    with pytest.raises(AmbiguousTable, match=r"row 2: '03/04/2021'.*--dates day-first"):
        column(*cells)
    assert column(*cells, dates="day-first").values[1] == 1
    assert column(*cells, dates="month-first").values[1] == 31


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("29/01/2021", "01/30/2021"), "row 3: .* not a day-first date"),
        (("2021-02-28", "2021-02-30"), "row 3: .* not a date"),
        (("21-01-29", "21-01-30"), "four digits"),
        (("2021-01-29T10:00Z", "2021-01-29T11:00"), "row 3: .* time zone"),
    ],
)
def test_bad_dates(cells, cause):
    with pytest.raises(InputError, match=cause):
        column(*cells)


def test_a_misspelt_option():
    with pytest.raises(InputError, match="did you mean 'comma'"):
        ReadOptions(decimal="coma")
