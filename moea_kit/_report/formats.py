"""Tables as Markdown, and for a terminal or a notebook."""

import re
from typing import TYPE_CHECKING

from .._display import html
from .tables import Grid, Text

if TYPE_CHECKING:
    import rich.table

_MOST_SHOWN = 12  # rows, and columns


def escaped(text: str) -> str:
    """`text` on one line, with a backslash before whatever Markdown would take for markup."""
    return re.sub(r"([\\`*_<>&|$~!]|\](?=\())", r"\\\1", _one_line(text))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def markdown(grid: Grid) -> str:
    lines = [
        f"**{escaped(grid.title)}**",
        "",
        _markdown_row([Text(name) for name in grid.header]),
        "|" + "---|" * len(grid.header),
        *map(_markdown_row, grid.rows + grid.footer),
        "",
        escaped(grid.note),
    ]
    return "\n".join(lines) + "\n"


def _markdown_row(row: list[Text]) -> str:
    cells = (f"**{escaped(cell.text)}**" if cell.best else escaped(cell.text) for cell in row)
    return f"| {' | '.join(cells)} |"


def as_html(grid: Grid) -> str:
    """A short summary, so a large table is cut."""
    rows, note = grid.rows[:_MOST_SHOWN] + grid.footer, grid.note
    if max(len(grid.rows), len(grid.header)) > _MOST_SHOWN:
        note += f" table({grid.name!r}) gives every row and column."
    cells = ([(cell.text, cell.best) for cell in row[:_MOST_SHOWN]] for row in rows)
    title = html.paragraph("", bold=grid.title)
    return title + html.table(grid.header[:_MOST_SHOWN], cells) + html.paragraph(note)


def terminal(grid: Grid) -> "rich.table.Table":
    from rich import box, table, text

    shown = table.Table(
        title=text.Text(grid.title, "bold"),
        caption=text.Text(grid.note),
        box=box.SIMPLE_HEAD,
        title_justify="left",
        caption_justify="left",
        pad_edge=False,
        collapse_padding=True,
        min_width=60,
    )
    for name in grid.header:
        shown.add_column(text.Text(name), overflow="fold")
    for row in grid.rows + grid.footer:
        shown.add_row(*(text.Text(cell.text, "bold green" if cell.best else "") for cell in row))
    return shown
