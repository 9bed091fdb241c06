from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._files.fronts import read_runs
from moea_kit._files.tables import MAX_CSV_BYTES, read_table, write_table


def read(text, encoding="utf-8"):
    Path("t.csv").write_bytes(text.encode(encoding))
    return read_table(Path("t.csv"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "0.5,-1\n2e-3,4",
        "f1,f2\r\n0.5,-1\r\n\r\n,\r\n0.002,4\r\n",
        "f1;f2\n0,5;-1\n0,002;4\n",
        "sep=;\nf1;f2\n0,5;-1\n2,00E-03;4\n",
        'My front\n\n"f1","f2"\n"0,5","-1"\n"0,002","4"\n',
        "0.5\t\u22121\t\r0.002\t4\t\r",
        "# f1 f2\n  0.5  -1\n  0.002  4\n",
        ",f1,f2\n0,0.5,-1\n1,0.002,4\n",
        "0.5, -1,\n0.002, 4,\n",
        "f1,note,f2,spare\n0.5,checked,-1,\n0.002,,4,\n",
        'f1,note,f2\n0.5,"two\nlines",-1\n0.002,a 5" pipe,4\n',
        "day,f1,f2\n2026-01-05,0.5,-1\n2026-01-06,0.002,4\n",
    ],
)
def test_as_people_save_it(text, encoding):
    assert read(text, encoding).values.tolist() == [[0.5, -1], [0.002, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no numbers"),
        ("f1,f2\n", "no row of numbers"),
        ("f1,f2\n0,5,1,5\n", "decimal commas"),
        ("1,234;2\n3;4\n", "decimal mark or a thousands separator"),
        ("1,2\n3\n4,5\n6,7", "row 2, column 2: a value is missing"),
        ("1,2\n3,#DIV/0!\n", "row 2, column 2"),
        ("1,2\n3,nan\n", "row 2, column 2"),
        ("1.O,2\n3,4\n", "row 1, column 1"),
        (",1\n2,3\n", "row 1, column 1: a value is missing"),
        ("n/a,n/a,0.5\n2,3,4\n", "row 1, column 1"),
        ("PK\x03\x04", "workbook"),
        ("co\u00fbt,f2\n1,2\n", "save it as UTF-8"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(text, message):
    with pytest.raises(mk.InputError, match=message):
        _ = read(text, "cp1252").values


def test_past_the_size_limit():
    with open("t.csv", "wb") as file:
        file.truncate(MAX_CSV_BYTES + 1)
    with pytest.raises(mk.InputError, match="limit of 50,000,000 bytes"):
        read_table(Path("t.csv"))


def test_formulas_stay_text_and_numbers_stay_exact():
    write_table(Path("t.csv"), ["=1+1", "b"], [[-0.1, 1 / 3]])
    table = read_table(Path("t.csv"))
    assert Path("t.csv").read_text().startswith("'=1+1")
    assert (table.header, table.values.tolist()) == (["=1+1", "b"], [[-0.1, 1 / 3]])


def test_the_header_that_pandas_writes_names_both_readings():
    with pytest.warns(mk.RunWarning, match="'0,1' is read as a point, but may be the header"):
        read("0,1\n0.5,0.5\n")
    assert read("0.0,1\n0.5,0.5\n").values.tolist() == [[0, 1], [0.5, 0.5]]


def test_a_gap_under_a_header_may_be_a_stray_row():
    read("f1,f2\n1,2\n2,1\n\n0.5,3\n")
    with pytest.warns(mk.RunWarning, match="into 2 runs; if it is one"):
        assert list(map(len, read_runs(Path("t.csv"), None))) == [2, 1]
