"""The one place where users' text files are decoded."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from .._core.errors import InputError

MAX_TOML_BYTES = 1_000_000

_UNDECODED = re.compile("[\udc80-\udcff\ufffd]")
_FEW_UNDECODED = re.compile("(?<![^\0-\x7f])[\udc80-\udcff]{1,3}(?![^\0-\x7f])")  # amid ASCII
_ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # zip, as in .xlsx; and .xls
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, limit: int) -> str:
    """The text of a file in UTF-8, -16 or -32, with any line ends turned into newlines.

    What cannot be decoded is marked, for `refuse_undecoded`.
    """
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit:,} bytes")
    if data.startswith(_ARCHIVE_SIGNATURES):
        raise InputError(f"{path}: this is a workbook or an archive; save it as plain text (CSV)")
    encoding = _encoding_of(data)
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    text = re.sub("(?<!\r)\r+\n", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    return text.replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero byte of its first character.
    if data[:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8"


def with_windows_1252(text: str) -> str:
    """Decode what was not UTF-8 as Western Windows writes it, which is how Excel saves a CSV.

    More than three bytes in a row that are not ASCII are another script, and stay marked.
    """
    return _FEW_UNDECODED.sub(
        lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def refuse_undecoded(path: Path, line: int, text: str) -> None:
    """Bytes of an unknown code page are harmless in a comment, and nowhere else."""
    if _UNDECODED.search(text):
        raise InputError(
            f"{path}, line {line}: not Unicode text, and its code page cannot be told; save it as "
            "UTF-8"
        )


def read_toml(path: Path) -> dict[str, Any]:
    raw = read_text(path, MAX_TOML_BYTES)
    text = _UNDECODED.sub("\ufffd", raw)
    try:
        table = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: nested too deeply") from None
    except ValueError as error:
        number, line = _line_of(error, raw)
        refuse_undecoded(path, number, line.partition("#")[0])
        raise InputError(f"{path}: not valid TOML: {error}: {line!r:.200}{_hint(line)}") from None
    if "\ufffd" in str(table):  # in a key or a value; find its line
        lines = list(enumerate(raw.split("\n"), 1))
        for number, line in lines:
            refuse_undecoded(path, number, line.partition("#")[0])
        for number, line in lines:  # the # before it was in a string, and began no comment
            refuse_undecoded(path, number, line)
    return table


def _line_of(error: ValueError, text: str) -> tuple[int, str]:
    """The number and the text of the line that a TOML error names, or else of the last."""
    lines = text.rstrip().split("\n")
    named = re.search(r"line (\d+)", str(error))
    number = min(int(named[1]), len(lines)) if named else len(lines)
    return number, lines[number - 1]


def _hint(line: str) -> str:
    hints = {
        "[\u2018\u2019\u201c\u201d]": 'use straight quotes (")',
        "[\u00a0\u200b\u202f\u3000]": "it has a no-break or invisible space; retype it",
        r"=\s*-?\d+,\d": "write a decimal point, not a comma",
        r'".*\\': "write a Windows path with / or in 'single quotes'",
        r"=\s*(True|False|TRUE|FALSE)": "write true and false in lower case",
        r"=\s*[A-Za-z]": "text needs quotes",
    }
    for pattern, hint in hints.items():
        if re.search(pattern, line):
            return f"; {hint}"
    return ""
