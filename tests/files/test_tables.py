import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._files.table_writing import write_table
from moea_kit._files.tables import MAX_CSV_BYTES, read_table


def read(text, encoding="utf-8", names=None):
    Path("t.csv").write_bytes(text.encode(encoding))
    return read_table(Path("t.csv"), names)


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
        "f1|f2\n0.5|-1\n0.002|4\n",
        "0,5 -1\n0,002 4\n",
        "0,5 -1,0\n2,0e-3 4,0\n",
        'f1,f2,note\n0.5,-1,"a;b"\n0.002,4,"c;d"\n',
        "0.5,,-1\n0.002,,4\n",
        "Front,\n0.5,-1\n0.002,4\n",
        "0.5,-1\n#note\n0.002,4\n",
        "f1,f2,note\n0.5,-1,a\n0.002,4,slow; noisy; rerun\n",
        "f1,f2,note\n0.5,-1,slow; noisy; 2\n0.002,4,a|b\n",
        'f1,f2,note\t\n0.5,-1,"a"\t\n0.002,4,b\t\n',
        "0.5,-1\t\n0.002,4\t\n",
        "#,f1,f2\n1,0.5,-1\n2,0.002,4\n",
        "#,cost,mass\n1,0.5,-1\n2,0.002,4\n",
        "# f1 f2\n1 0.5 -1\n2 0.002 4\n",
        "id,cost,mass\n#1,0.5,-1\nbase,0.002,4\n",
        "id,cost,mass\n#1,0.5,-1\n#2,0.002,4\n",
        "| f1 | f2 |\n|---|:---:|\n| 0.5 | -1 |\n| 0.002 | 4 |\n",
        "# vary f1 and f2\nf1,f2\n0.5,-1\n0.002,4\n",
        "Study of f1 and f2\nf1 f2\n0.5 -1\n0.002 4\n",
        "# f1,f2\nf1,f2\n0.5,-1\n0.002,4\n",
        "id cost mass\n#1 0.5 -1\n# run 2\nb 0.002 4\n",
        "id,cost,mass,note\n#a,0.5,-1\n#b,0.002,4\n",
        "cost,mass\n0.5,-1\n# second try, on Monday\n0.002,4\n",
        "cost (a;b),mass\n0.5,-1\n0.002,4\n",
        "cost, EUR;mass, kg\n0,5;-1\n0,002;4\n",
        '"\n0.5,-1\n0.002,4\n',
        "sep=;\n0,5;-1\n0,002;4\n",
        '"cost" "mass"\n0.5 -1\n0.002 4\n',
        ",cost,mass\nfirst,0.5,-1\n7,0.002,4\n",
        "f1,f2,id\n0.5,-1,run_1\n0.002,4,run_2\n",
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
        ("1,2\n3\n4,5\n6,7", "line 2, column 2: a value is missing"),
        ("1,2\n3,#DIV/0!\n", "line 2, column 2"),
        ("1,2\n3,nan\n", "line 2, column 2"),
        ("1.O,2\n3,4\n", "line 1, column 1"),
        (",1\n2,3\n", "line 1, column 1: a value is missing"),
        ("n/a,n/a,0.5\n2,3,4\n", "line 1, column 1"),
        ("f1,,f2\n1,2,3\n", "line 2: column 2 has a value but no name"),
        ("f1 f2 f3\n1 2\n3 4\n", "line 2: the header in line 1 has 3 columns, and this row 2"),
        ("0,5;1.5\n2;3\n", "the comma in '0,5'"),
        ("1,2\n3,1_000\n", "'1_000' is not a finite number"),
        ("a,b\nc,d\n", "line 2 is 'c,d'"),
        ("cost;mass\n1.250;3\n980;4\n", "line 2: the point in '1.250' may be a decimal mark or"),
        ("cost\tmass\n1.250\t3,5\n", "the point in '1.250'"),
        ('f1,f2,note\n1,2,a\n3,4,"slow\n5,6,b\n', "line 3: a quote is not closed"),
        ('f1,f2,note\n1,2,"slow\n5,6,"fast"\n', "line 2: a quote is not closed"),
        ("f1,f2\n1,2\n3,4,5\n", "line 3: the header in line 1 has 2 columns"),
        ("f1,,f2\n1,,3\n1,2,3\n", "line 3: column 2 has a value but no name"),
        (",f1,f2\n0.5,1,2\n", "line 2: column 1 has a value but no name"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(text, message):
    with pytest.raises(mk.InputError, match=message):
        _ = read(text, "cp1252").values


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_western_sheet_is_read_in_either_encoding(encoding):
    notes = ["M\u00fcller", "Gr\u00f6\u00dfe \u2013 5 \u20ac"]
    text = f"by;cost (\u20ac);heat / \u00b0C\n{notes[0]};1;20,5\n{notes[1]};2;30\n"
    table = read(text, encoding, names=["heat", "cost"])
    assert table.named(["heat", "cost"]).values.tolist() == [[20.5, 1], [30, 2]]
    assert table.texts(0) == notes


def test_a_comment_in_a_code_page_does_not_spoil_the_utf_8_around_it():
    Path("t.csv").write_bytes(b"# r\xe9glage\n" + "f1,f2,by\n1,2,M\u00fcller".encode())
    assert read_table(Path("t.csv")).texts(2) == ["M\u00fcller"]


@pytest.mark.parametrize(
    ("word", "encoding"), [("\u0446\u0435\u043d\u0430", "cp1251"), ("\u6210\u672c", "gbk")]
)
def test_a_word_of_another_script_in_a_code_page_is_refused_with_its_line(word, encoding):
    for text, line in ((f"Title\n{word},f2\n1,2", 2), (f"f1,f2,note\n1,2,a\n3,4,{word}", 3)):
        with pytest.raises(mk.InputError, match=f"line {line}: not Unicode.*save it as UTF-8"):
            read(text, encoding)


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


def test_a_cell_may_be_as_long_as_the_file():
    limit = csv.field_size_limit()
    assert read("a,b\n1," + "x" * 200_000).values.tolist() == [[1]]
    assert csv.field_size_limit() == limit


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f1,f2\n0.5,-1\n#9,9\n0.002,4\n", "line 3: a row that starts with # is left out"),
        ("0.5,-1\n# 9.5,9\n0.002,4\n", "line 2: a row that starts with # is left out"),
        ("id,f1,f2\na,0.5,-1\n# b,9,9\nc,0.002,4\n", "line 3: a row that starts with #"),
        ("f1,f2\n0.5,-1\n# tried on 3 May, 2024\n#f1,f2\n0.002,4\n", r"line 3.*\(2 in all"),
        ("id,f1,f2\na,0.5,-1\n#todo,check,it\nc,0.002,4\n", "line 3: a row that starts with #"),
        ("9,9\nf1,f2\n0.5,-1\n0.002,4\n", "line 1: these numbers are above the header"),
        ("a,b\nn/a,n/a\n0.5,-1\n0.002,4\n", "line 2 is read as the header, and line 1 as a title"),
        ("b;a\n0.5,-1\n0.002,4\n", "line 1 is read as a title"),
        ('f1,f2,note\n0.5,-1,"a\n9,9,5"\n0.002,4,b\n', "line 2: a quoted cell runs on"),
    ],
)
def test_no_line_that_could_be_a_row_is_left_out_in_silence(text, message):
    with pytest.warns(mk.RunWarning, match=message):
        assert read(text).values.tolist() == [[0.5, -1], [0.002, 4]]


def test_a_point_is_a_decimal_mark_wherever_the_sheet_shows_that():
    for text in ("1.250;0.5", "1.250,0.5", "1.250 0.5", "1.250\t0.5"):
        assert read(text).values.tolist() == [[1.25, 0.5]]
    assert read("a;b\n1,250;0,5\n").named(["a"]).numbers().tolist() == [[1.25]]


@pytest.mark.parametrize(
    "header", ["# mass cost", "#mass cost", "# mass,cost", '"mass\n(kg)",Cost [EUR]', "mass,cost"]
)
def test_a_header_is_found_behind_a_hash_and_before_units(header):
    row = "1,2" if "," in header else "1 2"
    assert read(f"{header}\n{row}\n", names=["cost", "mass"]).named(
        ["cost"]
    ).numbers().tolist() == [[2]]


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
def test_what_pandas_writes_is_read_exactly(options, index):
    values = np.random.default_rng(0).normal(size=(5, 3)) * [1e-9, 1, 1e20]
    table = read(pd.DataFrame(values, columns=["a", "b", "c"]).to_csv(index=index, **options))
    assert (table.header, table.values.tolist()) == (["a", "b", "c"], values.tolist())


def test_pandas_numbers_above_an_index_column_are_a_header():
    assert read(",0,1\n0,0.5,7\n1,2.5,8\n").values.tolist() == [[0.5, 7], [2.5, 8]]
    assert read(",0,1\n").values.tolist() == [[0, 1]]  # with no row below, it is the data


def test_a_row_that_counts_from_0_is_a_point_under_a_header_or_between_spaces():
    assert read("a,b\n0,1\n").values.tolist() == read("0 1\n").values.tolist() == [[0, 1]]
    assert read("7,0,1\n8,2,3\n").values.tolist() == [[7, 0, 1], [8, 2, 3]]


def test_a_single_column_and_a_single_row():
    assert read("0\n2\n").values.tolist() == [[0], [2]]
    assert read("1,2,3").values.tolist() == [[1, 2, 3]]


def test_commas_that_cannot_all_be_thousands_separators_are_decimal_marks():
    assert read("1,234;0,5\n3;4\n").values.tolist() == [[1.234, 0.5], [3, 4]]


def test_a_comma_before_a_space_separates_whole_numbers():
    assert read("1, 2\n3 ,5\n").values.tolist() == [[1, 2], [3, 5]]


def test_a_header_may_have_a_whole_number_among_its_names():
    assert read("cost,mass,2030\n1,2,3\n").header == ["cost", "mass", "2030"]


def test_the_row_with_the_wanted_names_is_the_header_whatever_is_above():
    table = read("Load,2.5\nmass,Cost\n1,2\n3,4\n", names=["cost", "mass"])
    assert (table.header, table.values.tolist()) == (["mass", "Cost"], [[1, 2], [3, 4]])


def test_columns_are_found_by_name_and_by_case_only_if_need_be():
    table = read(",a,A,Cost,twin,twin\n0,1,2,3,4,5\n")
    assert table.named(["A", "a"]).numbers().tolist() == [[2, 1]]
    assert table.named(["cost"]).numbers().tolist() == [[3]]
    assert table.named(["a", "missing"]) is None
    with pytest.raises(mk.InputError, match=r"t\.csv: 'twin' and 'twin' could both be"):
        table.named(["twin"])
    assert read("1,2\n").named(["a"]) is None


def test_text_columns_are_there_for_the_asking_and_left_out_of_the_numbers():
    table = read("f2,kind,f1,f9\n1,'-x,2,3\n4,'tis,5,6\n")
    assert table.texts(1) == ["-x", "'tis"]
    assert table.numeric.header == ["f2", "f1", "f9"]
    assert table.default_objectives == ["f1", "f2"]


def test_a_column_with_one_number_in_it_is_not_passed_over():
    with pytest.raises(mk.InputError, match="line 3, column 2: 'broken' is not"):
        _ = read("a,b\n1,2\n3,broken\n").values
    with pytest.raises(mk.InputError, match="line 2, column 2: '5 kg' is not"):
        _ = read("a,b\n1.5,5 kg\n").values


def test_breaks_are_the_rows_after_a_blank_or_a_comment():
    assert read("# one\n1 2\n3 4\n\n\n5 6\n# three\n7 8\n9 9\n\n").breaks == [2, 3]


def test_written_text_is_escaped_only_if_a_spreadsheet_would_run_it():
    texts = ["=A1", "+1", "-x", "@sum", " =A1", "a=b", "it's"]
    write_table(Path("t.csv"), ["text", "n"], [[text, -1] for text in texts])
    written = pd.read_csv("t.csv")
    assert written.text.tolist() == ["'=A1", "'+1", "'-x", "'@sum", "' =A1", "a=b", "it's"]
    assert written.n.tolist() == [-1] * 7


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    "text",
    [
        "\r" * 10**6 + "1,2",
        'f1,f2,note\n1,2,"open\n' + "3,4,a\n" * 10**5,
        "1," * 10**5 + "\n1,2" * 10**5,
        "(" * 10**6 + ",a\n1,2",
    ],
    ids=["line ends", "open quote", "one wide row", "brackets"],
)
@pytest.mark.system
def test_what_would_take_hours_in_quadratic_time_is_read_or_refused(text):
    try:
        assert read(text, names=["cost", "mass"]).values[0, -1] == 2
    except mk.InputError as error:
        assert "line 2" in str(error)


def test_only_a_whole_line_of_dashes_is_a_rule():
    text = "| f1 | f2 | note |\n|---|---|---|\n| 0.5 | -1 | --- |\n| 0.002 | 4 | a---b |\n"
    assert read(text).values.tolist() == [[0.5, -1], [0.002, 4]]
