"""Text and tables as LaTeX."""

import unicodedata
from collections.abc import Callable

from .tables import Grid, Text

PREAMBLE = (
    r"\documentclass{article}\usepackage[margin=2cm]{geometry}"
    r"\usepackage{booktabs,colortbl,graphicx}"
)

_SPECIAL = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\u2013": "--",
    "\u2014": "---",
    "\u2018": "`",
    "\u2019": "'",
    "\u201c": "``",
    "\u201d": "''",
}
_MATHEMATICS = {
    "\u00b0": r"^\circ",
    "\u00b1": r"\pm",
    "\u00b2": "^2",
    "\u00b3": "^3",
    "\u00b5": r"\mu",
    "\u00b7": r"\cdot",
    "\u00d7": r"\times",
    "\u2126": r"\Omega",
    "\u2192": r"\to",
    "\u2206": r"\Delta",
    "\u2212": "-",
    "\u221e": r"\infty",
    "\u2248": r"\approx",
    "\u2264": r"\le",
    "\u2265": r"\ge",
}
_GREEK_AS_LATIN = {  # LaTeX has no names for these
    unicodedata.lookup(f"GREEK CAPITAL LETTER {name}"): letter
    for name, letter in zip(
        "ALPHA BETA EPSILON ZETA ETA IOTA KAPPA MU NU OMICRON RHO TAU CHI".split(),  # noqa: SIM905
        "ABEZHIKMNOPTX",
        strict=True,
    )
} | {"\u03bf": "o"}
_ONLY_IN_T1 = "ĄąĘęĮįŲųÐðÞþĐđŊŋ"
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧ\u017f"


def latex_text(text: str) -> str:
    """As it was typed, on one line."""
    one_line = "".join(" " if character.isspace() else character for character in text)
    return "".join(map(_character, unicodedata.normalize("NFC", one_line)))


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if " " <= character <= "~":
        return character
    if formula := _MATHEMATICS.get(character) or _greek(character):
        return rf"\ensuremath{{{formula}}}"
    if character in _ONLY_IN_T1:
        return rf"{{\fontencoding{{T1}}\selectfont {character}}}"
    is_latin = "\u00c0" <= character <= "\u017f" or "\u0218" <= character <= "\u021b"
    if is_latin and character.isalpha() and character not in _NOT_IN_T1:
        return character
    code = f"{{[}}U+{ord(character):04X}{{]}}"
    if not character.isprintable():
        return code
    return rf"\ifdefined\Umathchar {character}\else{code}\fi{{}}"  # only XeTeX and LuaTeX have it


def _greek(character: str) -> str | None:
    if character in _GREEK_AS_LATIN:
        return rf"\mathrm{{{_GREEK_AS_LATIN[character]}}}"
    if not ("\u0391" <= character <= "\u03a9" or "\u03b1" <= character <= "\u03c9"):
        return None
    name = unicodedata.name(character, "").partition("LETTER ")[2]
    name = name.lower().replace("lamda", "lambda").replace("final ", "var")
    return name and f"\\{name.capitalize() if character.isupper() else name}"


def _row(row: list[Text]) -> str:
    cells = []
    for cell in row:
        text = latex_text(cell.text)
        cells.append(rf"\cellcolor[gray]{{0.85}}\textbf{{{text}}}" if cell.best else text)
    return " & ".join(cells) + r" \\"


def latex_table(grid: Grid) -> str:
    """A float for `\\input`, which needs booktabs, colortbl and graphicx."""
    body = list(map(_row, grid.rows))
    if grid.footer:
        body += [r"\midrule", *map(_row, grid.footer)]
    return _float(grid, "l" * len(grid.header), body)


def latex_table_of_prose(grid: Grid, as_latex: Callable[[str], str]) -> str:
    """A float whose cells wrap. A column's width goes by its longest word and its longest cell."""
    rows = [[cell.text for cell in row] for row in grid.rows]
    needs = [
        max(map(len, " ".join(column).split())) + max(map(len, column)) / 5
        for column in zip(grid.header, *rows, strict=True)
    ]
    ragged = r">{\raggedright\arraybackslash}"
    columns = "".join(rf"{ragged}p{{{need / sum(needs):.3f}\linewidth}}" for need in needs)
    return _float(grid, columns, [" & ".join(map(as_latex, row)) + r" \\" for row in rows])


def _float(grid: Grid, columns: str, body: list[str]) -> str:
    caption = latex_text(f"{grid.title}. {grid.note}")
    lines = [
        r"\begin{table}[htbp]\centering\scriptsize",
        rf"\caption{{{caption}}}\medskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{columns}}}\toprule",
        _row([Text(name) for name in grid.header]) + r" \midrule",
        *body,
        r"\bottomrule\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def latex_document(grids: list[Grid]) -> str:
    return "\n".join(
        [PREAMBLE, r"\begin{document}", *map(latex_table, grids), r"\end{document}", ""]
    )
