"""Tables as Markdown, LaTeX and for a terminal."""

import re
from typing import TYPE_CHECKING

from .tables import Grid, Text

if TYPE_CHECKING:
    import rich.table


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_<>&|$~!]|\](?=\())", r"\\\1", " ".join(text.split()))


def markdown(grid: Grid) -> str:
    def line(row: list[Text]) -> str:
        cells = (f"**{escaped(cell.text)}**" if cell.best else escaped(cell.text) for cell in row)
        return f"| {' | '.join(cells)} |"

    lines = [f"**{escaped(grid.title)}**", "", line(list(map(Text, grid.header)))]
    lines += ["|" + "---|" * len(grid.header), *map(line, grid.rows + grid.footer)]
    return "\n".join([*lines, "", escaped(grid.note), ""])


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
    def character(c: str) -> str:
        if c in _GREEK:
            return f"$\\{_GREEK[c]}$"
        known = " " <= c <= "~" or (
            c.isalpha() and "\u00c0" <= c <= "\u00ff" and c.lower() not in "ðþ"
        )
        return _LATEX.get(c, c) if known else f"{{[}}U+{ord(c):04X}{{]}}"

    return "".join(map(character, " ".join(text.split())))


def latex(grid: Grid) -> str:
    """A float for `\\input`, which needs booktabs, colortbl and graphicx."""

    def line(row: list[Text]) -> str:
        cells = (
            rf"\cellcolor[gray]{{0.85}}\textbf{{{_latex_text(c.text)}}}"
            if c.best
            else _latex_text(c.text)
            for c in row
        )
        return " & ".join(cells) + r" \\"

    return "\n".join(
        [
            r"\begin{table}[htbp]\centering\scriptsize",
            rf"\caption{{{_latex_text(f'{grid.title}. {grid.note}')}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{'l' * len(grid.header)}}}\toprule",
            line(list(map(Text, grid.header))) + r" \midrule",
            *map(line, grid.rows),
            *([r"\midrule", *map(line, grid.footer)] if grid.footer else []),
            r"\bottomrule\end{tabular}}",
            r"\end{table}",
            "",
        ]
    )


def latex_document(grids: list[Grid]) -> str:
    preamble = r"\documentclass{article}\usepackage[margin=2cm]{geometry}"
    packages = r"\usepackage{booktabs,colortbl,graphicx}"
    return "\n".join(
        [preamble, packages, r"\begin{document}", *map(latex, grids), r"\end{document}", ""]
    )


def terminal(grid: Grid) -> "rich.table.Table":
    from rich import box, table, text

    shown = table.Table(
        title=text.Text(grid.title, "bold"), caption=text.Text(grid.note), box=box.SIMPLE_HEAD,
        title_justify="left", caption_justify="left", pad_edge=False, collapse_padding=True,
        min_width=60,
    )  # fmt: skip
    for name in grid.header:
        shown.add_column(text.Text(name), overflow="fold")
    for row in grid.rows + grid.footer:
        shown.add_row(*(text.Text(cell.text, "bold green" if cell.best else "") for cell in row))
    return shown
