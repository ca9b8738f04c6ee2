"""Every way of laying out a table gives the clean table."""

import pytest

from seirgui.files.tables import AmbiguousTable, ReadOptions, parse_table, read_table, table_to_csv
from seirgui.scenario.errors import InputError

BODY = "0,0\n1,0.4\n2.5,1\n"
CLEAN = "age,k\n" + BODY


def printed(text, **options):
    return table_to_csv(parse_table(text, ReadOptions(**options)))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "age;k\r\n0;0\r\n1;0,4\r\n2,5;1",
        "age\tk\n2.5\t100%\n1\t40 %\n0\t0%\n",
        "age,k\n1,0.4\n0,0\n2.5,1\n",
        "age k\n0 0\n1 0,4\n2,5 1\n",
        "  age    k\n    0    0\n    1  0.4 # rising\n  2.5    1\n",
        "age\t\tk\n0\t\t0\n1\t\t0.4\n2.5\t1\n",
        '# a "kernel\n#age k\n0 0\n# 0.5 0.1\n1 4e-1\n2.5 1\n',
        '"age", "k"\n"0", "0"\n"1", "0,4"\n"2,5", "1"\n',
        "sep=;\nKernel, 2021;\n;\nage;k\n0;0\n;\n1;0,4\n2,5;1\n;\n",
        "Exported,2021-01-29\nPopulation,763\nage,k\n" + BODY,
        "Table 1 from 2021\nage k\n0 0\n1 0.4\n2.5 1\nSource: Smith 2020\n",
        "Time,Value\nage,k\n(days),-\n" + BODY + "Total,1.4\n\nUnpublished\n",
        ",,\n,age,k,\n,0,0,\n,1,0.4,\n,2.5,1,\n",
        "```\n| age | k |\n|---|--:|\n| 0 | 0 |\n| 1 | 0.4 |\n| 2.5 | 1 |\n```\n",
        "age,0,1,2.5\nk,0,0.4,1\n",
        "\ufeffage,k\n0,0\n１,0.4\n2.5,1\n",
    ],
)
def test_layouts_give_the_clean_table(text):
    assert printed(text) == CLEAN


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BODY, "column 1,column 2\n" + BODY),
        ("# Source: survey\n0 0\n1 2\n", "column 1,column 2\n0,0\n1,2\n"),
        ("Cases in 2021\n0 0\n1 2\n", "column 1,column 2\n0,0\n1,2\n"),
        ("1,3\n2,5\n3,12\n", "column 1,column 2\n1,3\n2,5\n3,12\n"),
        ("0,1,2,3\n0,5,9,2\n", "column 1,column 2\n0,0\n1,5\n2,9\n3,2\n"),
        ('"","fit"\n1,0.2\n2,0.8\n', "column 1,fit\n1,0.2\n2,0.8\n"),
        ('"fit"\n"1" 0.2\n"2" 0.8\n', "column 1,fit\n1,0.2\n2,0.8\n"),
        ("age,k\n1,0,0.2\n2,3,0.8\n", "column 1,age,k\n1,0,0.2\n2,3,0.8\n"),
        (",0\n0,0.2\n1,0.8\n", "column 1,0\n0,0.2\n1,0.8\n"),
        ("week,2020,2021\n1,5,6\n2,7,8\n", "week,2020,2021\n1,5,6\n2,7,8\n"),
        ("0,6e-05,0.5,,0.25\n", 'column 1\n0\n6e-05\n0.5\n""\n0.25\n'),
        ("k;0;0,5;1\n", "k\n0\n0.5\n1\n"),
        ("3\n0\n1\n", "column 1\n3\n0\n1\n"),
        ("3,\n0,\n1,\n", "column 1\n3\n0\n1\n"),
        ("3\r\r\n0\r\r\n1\r\r\n", "column 1\n3\n0\n1\n"),
        ("0\n0,4\n0,8\n1\n", "column 1\n0\n0.4\n0.8\n1\n"),
        ("cases\n987\n1 234\n1 100\n", "cases\n987\n1234\n1100\n"),
        ("cases\nNA\n3\n-\n4\nNA\n", 'cases\n""\n3\n""\n4\n""\n'),
        ("week,cases\nWeek 1,3\nWeek 2,4\n", "week,cases\nWeek 1,3\nWeek 2,4\n"),
        ("t n\n1 100\n3 200\n2 150\n4\n", "t,n\n1,100\n2,150\n3,200\n4,\n"),
        ("t\tx\ty\n0\t\t2\n1\t3\n", "t,x,y\n0,,2\n1,3,\n"),
        ("place,2020,2021\nA,1,2\nB,3,4\n", "place,2020,2021\nA,1,2\nB,3,4\n"),
        ("# of cases\n1\n2\n", "# of cases\n1\n2\n"),
        ("7-day mean\n3\n4\n", "7-day mean\n3\n4\n"),
        (
            "date  cases\n9 Jan 2021  3\n10 Jan 2021  5\n",
            "date,cases\n2021-01-09,3\n2021-01-10,5\n",
        ),
        ('t,n,note\n0,1,"a,\nb"\n1,2,\n', 't,n,note\n0,1,"a, b"\n1,2,\n'),
        ("t,n,note\n0,1,a 3 4 5\n1,2,b 6 7\n", "t,n,note\n0,1,a 3 4 5\n1,2,b 6 7\n"),
        ("=t,n,note\n0,-1,@x\n1,2,-y\n", "'=t,n,note\n0,-1,'@x\n1,2,'-y\n"),
        ("re,im,at\n2,0,free\n-1,3,endemic\n", "re,im,at\n2,0,free\n-1,3,endemic\n"),
    ],
)
def test_other_shapes(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,k\n0,abc\n1,0.4\n2,1\n", "row 2: 'abc'"),
        ("age,k\nabc,0\n1,0.4\n2,1\n", "row 2: 'abc'"),
        ("age,k\n0,0\n\n1,O.4\n2,1\n", "row 4: 'O.4'"),
        ("age,k\n0,0\n1,0.4\nabc,1\n", "row 4: 'abc'"),
        ("age,k\n0,0\n1,0.4\n2,#DIV/0!\n", "row 4: '#DIV/0!'"),
        ("age,k\n0,0\n1,0.4\nabout two days,1\n", "row 4: 'about two days'"),
        ("t,k\n0,1\n1,2\n####,3\n", "row 4: '####'"),
        ("k\n0,5\n1,5\n2,5\n", "row 2: '0,5' could be two cells"),
        ("0,<5\n1,6\n2,7\n", "row 1: '<5'"),
        ("cases\n1x\n2\n3\n", "row 2: '1x'"),
        ("cases\n#REF!\n2\n3\n", "row 2: '#REF!'"),
        ("cases\nabout 1\n2\n3\n", "row 2: 'about 1'"),
        ("cases\n1\n2\nabc\n", "row 4: 'abc'"),
        ("1,2,x,4\n", "column 3: 'x'"),
        ("age,k\n0,0\n1,0,4\n2,1\n", "row 3: .* has 3 cells"),
        ("age,k\n0,0,0\n1,0,4\n2,1,0\n", "row 2: .* has 3 cells"),
        ("t a b\n0 1 2\n1   3\n2 4 5\n", "row 3: .* write NA"),
        ('t,n,note\n0,1,"a\n1,2,b\n', "row 2: a quotation mark"),
        ('t,n,note\n0,1,"\n1,2,"\n2,3,c\n', "row 2: a quotation mark"),
        ("age,k\n", "holds no numbers"),
        (" \n", "holds no data"),
    ],
)
def test_nothing_is_skipped_silently(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(text)


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ("n\n1\n\n3\n4\n", "gaps", {"missing": 'n\n1\n""\n3\n4\n', "skip": "n\n1\n3\n4\n"}),
        ('A title\n""\n1\n', "gaps", {"missing": 'A title\n""\n1\n', "skip": "A title\n1\n"}),
        (
            "0,4\n0,8\n",
            "decimal",
            {"point": "column 1,column 2\n0,4\n0,8\n", "comma": "column 1\n0.4\n0.8\n"},
        ),
    ],
)
def test_a_doubtful_layout_is_asked_about(text, option, readings):
    with pytest.raises(AmbiguousTable, match=f"row .*--{option}") as caught:
        parse_table(text)
    choices = caught.value.choices
    assert {choice: printed(text, **{option: choice}) for choice in choices} == readings


def test_a_legacy_file_with_a_title(tmp_path):
    path = tmp_path / "kernel.csv"
    path.write_bytes("Übersicht;\r\n;\r\nAlter;Stärke\r\n0;0\r\n1;0,4\r\n".encode("cp1252"))
    table = read_table(path)
    assert table_to_csv(table) == "Alter,Stärke\n0,0\n1,0.4\n"
    assert "Skipped row 1 " in " ".join(table.notes)


@pytest.mark.parametrize(
    ("line", "count", "limit"),
    [("1\n", 2_000_000, "1,000,000 rows"), ("1," * 1001 + "\n", 9, "1,000 columns")],
    ids=["rows", "columns"],
)
def test_limits(line, count, limit):
    with pytest.raises(InputError, match=limit):
        parse_table(line * count)
