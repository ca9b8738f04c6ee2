import zipfile
from datetime import date
from pathlib import Path

import pytest
from openpyxl import Workbook

from seirgui.files.tables import ReadOptions, read_table, table_to_csv
from seirgui.scenario.errors import InputError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def save(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_stored_values_mix_with_typed_ones(path):
    rows = [["date", "k"], [date(2021, 1, 29), 1.234], ["30.01.2021", "0,5"], [date(2021, 2, 1)]]
    save(path, Data=[["A title"], [], *([None, *row] for row in rows)])
    assert table_to_csv(read_table(path)) == (
        "date,k\n2021-01-29,1.234\n2021-01-30,0.5\n2021-02-01,\n"
    )


def test_sheets(path):
    save(path, Notes=[["Version", 2]], First=[[0, 1], [1, 2]], Second=[[0, 3], [1, 4], [2, 5]])
    table = read_table(path)
    assert (table.sheet, table.sheets) == ("First", ("Notes", "First", "Second"))
    assert read_table(path, ReadOptions(sheet="Second")).cell(2, 1) == "5"
    with pytest.raises(InputError, match="did you mean 'Second'"):
        read_table(path, ReadOptions(sheet="secnd"))


def test_an_uncalculated_formula_is_not_a_missing_value(path):
    save(path, Data=[["t", "n"], [0, 1], [1, "=B2*2"]])
    with pytest.raises(InputError, match="row 3: the formula in B3"):
        read_table(path)


def test_a_damaged_workbook(path):
    save(path, Data=[[1, 2]])
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="not an XLSX workbook"):
        read_table(path)


def test_a_workbook_that_unpacks_past_the_limit(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(102_000_000))
    with pytest.raises(InputError, match="100 MB when unpacked"):
        read_table(path)


@pytest.mark.parametrize("name", ["book.xls", "book.ods"])
def test_other_workbooks(name, path):
    data = (Path(__file__).parents[1] / "data" / name).read_bytes()
    path.write_bytes(data)
    table = read_table(path)
    assert table_to_csv(table) == "date,Fälle\n2021-01-29,1.234\n2021-01-30,\n2021-01-31,12\n"
    assert (table.sheet, table.sheets, table.place(0)) == ("Data", ("Notes", "Data"), "row 4")
    path.write_bytes(data[:700])
    with pytest.raises(InputError, match="nor an XLS or ODS"):
        read_table(path)
