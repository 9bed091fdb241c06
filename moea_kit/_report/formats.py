"""Tables as Markdown, LaTeX and for a terminal."""

import re
from typing import TYPE_CHECKING

from .tables import Grid, Text

if TYPE_CHECKING:
    import rich.table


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


_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_GREEK = {
    "\u03b1": "alpha",
    "\u03b2": "beta",
    "\u03b3": "gamma",
    "\u03b4": "delta",
    "\u03b5": "epsilon",
    "\u03b7": "eta",
    "\u03b8": "theta",
    "\u03bb": "lambda",
    "\u03bc": "mu",
    "\u03c1": "rho",
    "\u03c3": "sigma",
    "\u03c4": "tau",
}


def _latex_text(text: str) -> str:
    return "".join(map(_latex_character, _one_line(text)))


def _latex_character(character: str) -> str:
    """A character that pdfLaTeX's default fonts lack is given by its code point."""
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    if character in _LATEX:
        return _LATEX[character]
    is_ascii = " " <= character <= "~"
    is_latin_1_letter = character.isalpha() and "\u00c0" <= character <= "\u00ff"
    if is_ascii or (is_latin_1_letter and character.lower() not in "ðþ"):
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _latex_row(row: list[Text]) -> str:
    cells = []
    for cell in row:
        text = _latex_text(cell.text)
        cells.append(rf"\cellcolor[gray]{{0.85}}\textbf{{{text}}}" if cell.best else text)
    return " & ".join(cells) + r" \\"


def latex(grid: Grid) -> str:
    """A float for `\\input`, which needs booktabs, colortbl and graphicx."""
    caption = _latex_text(f"{grid.title}. {grid.note}")
    lines = [
        r"\begin{table}[htbp]\centering\scriptsize",
        rf"\caption{{{caption}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{'l' * len(grid.header)}}}\toprule",
        _latex_row([Text(name) for name in grid.header]) + r" \midrule",
        *map(_latex_row, grid.rows),
    ]
    if grid.footer:
        lines += [r"\midrule", *map(_latex_row, grid.footer)]
    lines += [r"\bottomrule\end{tabular}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def latex_document(grids: list[Grid]) -> str:
    preamble = r"\documentclass{article}\usepackage[margin=2cm]{geometry}"
    packages = r"\usepackage{booktabs,colortbl,graphicx}"
    return "\n".join(
        [preamble, packages, r"\begin{document}", *map(latex, grids), r"\end{document}", ""]
    )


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
