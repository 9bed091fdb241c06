"""Text with citations in it, which becomes plain text, Markdown or LaTeX."""

import re
from collections.abc import Callable

from .formats import escaped
from .latex import latex_text
from .sources import author_and_year
from .tables import Grid, Text

_CITATION = re.compile(" ?\0([a-z0-9 ]+)\0")  # no name that a file can hold has a NUL


def cite(keys: str) -> str:
    """To be put after a phrase. `keys` are separated by spaces, and may be none."""
    return f" \0{keys}\0" if keys else ""


def cited_in(text: str) -> list[str]:
    return list(dict.fromkeys(key for keys in _CITATION.findall(text) for key in keys.split()))


def as_plain(text: str) -> str:
    return _rendered(text, str, lambda keys: f" [{'; '.join(map(author_and_year, keys))}]")


def as_plain_grid(grid: Grid) -> Grid:
    return grid._replace(rows=[[Text(as_plain(cell.text)) for cell in row] for row in grid.rows])


def as_markdown(text: str) -> str:
    return escaped(as_plain(text))


def as_latex(text: str) -> str:
    return _rendered(text, latex_text, lambda keys: rf"~\cite{{{','.join(keys)}}}")


def _rendered(text: str, of_text: Callable[[str], str], of_keys: Callable[[list[str]], str]) -> str:
    pieces = _CITATION.split(text)  # text and keys in turn
    return "".join(of_keys(p.split()) if k % 2 else of_text(p) for k, p in enumerate(pieces))
