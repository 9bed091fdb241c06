"""The study's tables as rows of text, and those rows as Markdown, LaTeX and for a terminal."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._study.scoring import PARTS
from .._study.statistics import ALPHA, Comparison, Entry
from .data import StudyData

if TYPE_CHECKING:
    import rich.table

LABELS = {"igd": "IGD", "igd_plus": "IGD+", "hv": "Hypervolume"}


class Text(NamedTuple):
    text: str
    best: bool = False


class Grid(NamedTuple):
    """A table. The first cell of each row names it."""

    name: str
    title: str
    header: list[str]
    rows: list[list[Text]]
    footer: list[list[Text]]
    note: str

    def transposed(self) -> "Grid":
        first, *others = zip(map(Text, self.header), *self.rows, *self.footer, strict=True)
        header = ["Variant", *(cell.text for cell in first[1:])]
        return self._replace(header=header, rows=[list(row) for row in others], footer=[])


def comparison_grid(comparison: Comparison, robust: bool) -> Grid:
    """The paper's table of means or, if `robust`, medians with Holm's correction and effects."""
    variants, entries = comparison.variants, comparison.entries
    digits = 4 if comparison.indicator == "hv" else 3
    rows = [
        [Text(problem), *(_cell(entries.get((problem, v)), robust, digits) for v in variants)]
        for problem in comparison.problems
    ]
    ranks, counts = [Text("Mean rank")], [Text("+/-/=")]
    for variant in variants:
        column = comparison.column(variant)
        places = [entry.median_rank if robust else entry.rank for entry in column]
        marks = [entry.mark(robust) for entry in column]
        ranks.append(Text(f"{np.mean(places):.2f}" if places else ""))
        counts.append(Text("/".join(str(marks.count(m)) for m in "+-=") if any(marks) else ""))
    note = (
        f"+, - and =: better than, worse than and not distinguishable from {comparison.baseline} "
        f"(Wilcoxon rank-sum test at {ALPHA:.0%}"
    )
    if robust:
        note += (
            ", Holm-corrected within each problem). A: the chance that a run beats one of the "
            "baseline (Vargha and Delaney)."
        )
    elif comparison.friedman:
        note += "). Friedman test of the ranks: chi-square {:.2f}, p = {:.2g}.".format(
            *comparison.friedman
        )
    else:
        note += ")."
    return Grid(
        f"{comparison.indicator}{'-median' * robust}",
        f"{LABELS[comparison.indicator]}: {'median (IQR)' if robust else 'mean (sd)'} [rank]",
        ["Problem", *variants],
        rows,
        [ranks, counts],
        note,
    )


def time_grid(data: StudyData) -> Grid:
    rows = []
    for variant in data.variants:
        found = [p.summaries[variant] for p in data.problems if variant in p.summaries]
        if found and not found[0].imported:
            keys = [*(f"seconds_{part}" for part in PARTS), "seconds"]
            times = [np.mean([np.median(summary.values[key]) for summary in found]) for key in keys]
            rows.append([Text(variant), *(Text(f"{1000 * time:.1f}") for time in times)])
    header = ["Variant", *(part.capitalize() for part in PARTS), "All"]
    note = "The median run of each problem, averaged over the problems."
    return Grid("time", "Milliseconds a run, by component", header, rows, [], note)


def summary_rows(comparisons: list[Comparison]) -> Iterator[list[Any]]:
    """Every statistic at full precision, under a header."""
    yield ["indicator", "problem", "variant", *Entry._fields, "mark", "mark_holm"]
    for comparison in comparisons:
        for key, entry in comparison.entries.items():
            numbers = ["" if np.isnan(value) else value for value in entry]
            words = {"+": "better", "-": "worse", "=": "similar", "": ""}
            yield [
                comparison.indicator,
                *key,
                *numbers,
                *(words[entry.mark(c)] for c in (False, True)),
            ]


def _cell(entry: Entry | None, robust: bool, digits: int) -> Text:
    if entry is None:
        return Text("no runs")
    centre, spread, rank = (
        (entry.median, entry.iqr, entry.median_rank)
        if robust
        else (entry.mean, entry.sd, entry.rank)
    )
    parts = [
        f"{centre:.{digits}e}",
        f"({spread:.1e})" if np.isfinite(spread) else "",
        f"[{rank:g}]",
    ]
    parts += [entry.mark(robust), f"A={entry.effect:.2f}" if robust and entry.mark(True) else ""]
    return Text(" ".join(filter(None, parts)), rank < 2)


def markdown(grid: Grid) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_<>&|$~!]|\](?=\())", r"\\\1", " ".join(text.split()))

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
