"""Pieces of HTML for a notebook. Every string that is given stays text."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

# Jupyter's classes for "no formulas here", in its old and new front ends.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def box(*pieces: str) -> str:
    """`pieces` come from the other functions here."""
    return f'<div class="{_NO_MATHEMATICS}">{"".join(pieces)}</div>'


def paragraph(words: str, bold: str = "") -> str:
    return f"<p><b>{_text(bold)}</b> {_text(words)}</p>" if bold else f"<p>{_text(words)}</p>"


def bullets(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(each)}</li>' for each in sentences)}</ul>"


def table(header: Sequence[str], rows: Iterable[Sequence[tuple[str, bool]]]) -> str:
    """A cell is its text, and whether that is bold."""
    head = "".join(f"<th>{_text(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(_cell(*cell) for cell in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def picture(png: bytes, description: str) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img src="{source}" alt="{_text(description)}" style="max-width: 100%">'


def bar(done: int, total: int | None, words: str) -> str:
    """With no total, it only shows that the work goes on."""
    amount = f' value="{done}" max="{total}"' if total else ""
    return f"<progress{amount}></progress> {_text(words)}"


def _cell(words: str, is_bold: bool) -> str:
    return f"<td><b>{_text(words)}</b></td>" if is_bold else f"<td>{_text(words)}</td>"


def _text(words: str) -> str:
    return escape(words.encode(errors="backslashreplace").decode())
