"""The files for a paper: the methods, what they cite, and a document that has all the results."""

import warnings
from pathlib import Path

from .._core.errors import RunWarning
from .._files.storage import write_text
from . import prose
from .analysis import Analysis
from .formats import markdown
from .latex import PREAMBLE, latex_table_of_prose, latex_text
from .methods import Methods
from .pictures import Picture
from .sources import bibliography

NOTICE = "Written by moea-kit, which replaces this file. To keep an edit, delete this line."


def write_paper(
    analysis: Analysis, methods: Methods, tables: list[str], pictures: list[Picture], folder: Path
) -> None:
    """`tables` are the names of those to show."""
    paragraphs, grids = methods
    cells = (cell.text for grid in grids for row in grid.rows for cell in row)
    entries = [bibliography()[key] for key in prose.cited_in(" ".join([*paragraphs, *cells]))]
    as_markdown = list(map(prose.as_markdown, paragraphs))
    as_markdown += [markdown(prose.as_plain_grid(grid)) for grid in grids]
    as_latex = list(map(prose.as_latex, paragraphs))
    as_latex += [latex_table_of_prose(grid, prose.as_latex) for grid in grids]
    _write(folder / "methods.md", f"<!-- {NOTICE} -->", as_markdown)
    _write(folder / "methods.tex", f"% {NOTICE}", as_latex)
    _write(folder / "references.bib", f"% {NOTICE}", entries)
    _write(
        folder / "report.tex", f"% {NOTICE}", _document(analysis, tables, pictures, bool(entries))
    )


def _document(
    analysis: Analysis, tables: list[str], pictures: list[Picture], cites: bool
) -> list[str]:
    title = latex_text(analysis.data.manifest["title"])
    first, others = pictures[:1], pictures[1:]
    return [
        PREAMBLE,
        rf"\title{{{title}}}\author{{}}\date{{}}\begin{{document}}\maketitle",
        rf"\noindent\emph{{{latex_text(analysis.question)}}}",
        r"\section*{Results}",
        latex_text(" ".join(analysis.findings)),
        *map(_figure, first),
        r"\section*{Methods}\input{methods}",
        *([r"\bibliographystyle{plain}\bibliography{references}"] if cites else []),
        r"\clearpage",
        *(rf"\input{{tables/{name}}}" for name in tables),
        r"\clearpage",
        *(_figure(each) + (r"\clearpage" if k % 12 == 11 else "") for k, each in enumerate(others)),
        r"\end{document}",
    ]


def _figure(picture: Picture) -> str:
    width = min(picture.width / 960, 1)
    size = rf"width={width:.2f}\linewidth,height=0.8\textheight,keepaspectratio"
    return (
        rf"\begin{{figure}}[!htbp]\centering\includegraphics[{size}]{{figures/{picture.name}.pdf}}"
        rf"\caption{{{latex_text(picture.caption)}}}\end{{figure}}"
    )


def _write(path: Path, notice: str, paragraphs: list[str]) -> None:
    """These are names that users give their own files too."""
    if path.exists() and NOTICE.encode() not in path.read_bytes():
        message = (
            f"{path} is your own, so it is kept and may be out of date; for a new one, move it"
        )
        warnings.warn(message, RunWarning, stacklevel=2)
    else:
        write_text(path, "\n\n".join([notice, *paragraphs]) + "\n")
