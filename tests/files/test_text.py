from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._files.text import read_text, read_toml


def saved(data):
    path = Path("file.txt")
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_gives_the_encoding(encoding):
    assert (
        read_text(saved("\ufeff\u0141\u00f3d\u017a".encode(encoding)), 99) == "\u0141\u00f3d\u017a"
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_without_a_mark_the_first_character_gives_it(encoding):
    assert read_text(saved("caf\u00e9".encode(encoding)), 99) == "caf\u00e9"


def test_every_line_end_is_a_newline_and_a_dos_end_mark_goes():
    assert read_text(saved(b"a\r\nb\rc\r\r\nd\n\x1a"), 99) == "a\nb\nc\nd\n"


def test_the_limit_itself_is_allowed():
    assert read_text(saved(b"12345"), 5) == "12345"
    with pytest.raises(mk.InputError, match="limit of 4 bytes"):
        read_text(saved(b"12345"), 4)


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"])
def test_a_workbook_is_named_as_one(start):
    with pytest.raises(mk.InputError, match="workbook"):
        read_text(saved(start + b"rest"), 99)


def test_a_missing_file_is_named():
    with pytest.raises(mk.InputError, match=r"missing\.txt: cannot be read"):
        read_text(Path("missing.txt"), 99)


def test_a_code_page_is_harmless_in_a_comment():
    assert read_toml(saved(b'# r\xe9glage\na = "b"  # \xb5')) == {"a": "b"}


@pytest.mark.parametrize(
    "data",
    [
        b'# r\xe9glage\na = "caf\xe9"\nb = 1',
        b'a = 1\nb = "#caf\xe9"\nc = 1',
        b"a = 1\ncaf\xe9 = 2\nc = 1",
        'a = 1\nb = "\ud800"'.encode("utf-16", "surrogatepass"),
    ],
)
def test_anywhere_else_its_line_is_named(data):
    with pytest.raises(mk.InputError, match="line 2: not Unicode text"):
        read_toml(saved(data))


def test_a_code_page_in_a_comment_is_not_blamed_for_another_mistake():
    with pytest.raises(mk.InputError, match="not valid TOML"):
        read_toml(saved(b"a = = 1  # caf\xe9"))


@pytest.mark.parametrize(
    ("line", "ending"),
    [
        ("b = \u201cde\u201d", 'use straight quotes (")'),
        ("b =\u00a01", "invisible space; retype it"),
        ("b = 0,5", "write a decimal point, not a comma"),
        (r'b = "C:\models"', "with / or in 'single quotes'"),
        ("b = True", "write true and false in lower case"),
        ("b = de", "'b = de'; text needs quotes"),
        ("b 1", "'b 1'"),
    ],
)
def test_a_mistake_is_shown_with_its_line_and_a_remedy(line, ending):
    with pytest.raises(mk.InputError, match="line 2") as caught:
        read_toml(saved(f"a = 1\n{line}\nc = 3\n".encode()))
    assert str(caught.value).endswith(ending)


def test_a_mistake_that_shows_only_at_the_end_quotes_the_last_line():
    with pytest.raises(mk.InputError, match=r"'b = \[1,'$"):
        read_toml(saved(b"a = 1\nb = [1,\n\n"))


def test_endless_nesting_is_refused():
    with pytest.raises(mk.InputError, match="nested too deeply"):
        read_toml(saved(b"a = " + b"[" * 5000))
