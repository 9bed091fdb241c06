import io
import shutil
import subprocess

import pytest
from rich.console import Console

from moea_kit._report.formats import escaped, markdown, terminal
from moea_kit._report.latex import latex_document, latex_text
from moea_kit._report.latex import latex_table as latex
from moea_kit._report.tables import Grid, Text

from support import write

GRID = Grid(
    name="igd",
    title="IGD_1",
    header=["Problem", "a&b"],
    rows=[[Text("p1"), Text("0.5 [red]", best=True)]],
    footer=[[Text("Rank"), Text("1")]],
    note="At 5%.",
)


def test_a_table_in_markdown():
    assert markdown(GRID).split("\n") == [
        r"**IGD\_1**",
        "",
        r"| Problem | a\&b |",
        "|---|---|",
        "| p1 | **0.5 [red]** |",
        "| Rank | 1 |",
        "",
        "At 5%.",
        "",
    ]


@pytest.mark.parametrize(
    ("text", "safe"),
    [
        ("a|b", r"a\|b"),
        ("two\n lines", "two lines"),
        ("![x](y) [1]", r"\![x\](y) [1]"),
        ("<b>*`$~\\", r"\<b\>\*\`\$\~\\"),
    ],
)
def test_text_cannot_become_markdown(text, safe):
    assert escaped(text) == safe


def test_a_table_in_latex():
    lines = latex(GRID).split("\n")
    assert (
        lines[0].startswith(r"\begin{table}") and lines[1] == r"\caption{IGD\_1. At 5\%.}\medskip"
    )
    assert lines[3:] == [
        r"\begin{tabular}{ll}\toprule",
        r"Problem & a\&b \\ \midrule",
        r"p1 & \cellcolor[gray]{0.85}\textbf{0.5 {[}red{]}} \\",
        r"\midrule",
        r"Rank & 1 \\",
        r"\bottomrule\end{tabular}}",
        r"\end{table}",
        "",
    ]
    assert latex(GRID._replace(footer=[])).count(r"\midrule") == 1


@pytest.mark.parametrize(
    ("text", "safe"),
    [
        ("#$_{}", r"\#\$\_\{\}"),
        ("\\input", r"\textbackslash{}input"),
        ("a\n\nb", "a  b"),
        ("\u03bb\u00b5\u0394", r"\ensuremath{\lambda}\ensuremath{\mu}\ensuremath{\Delta}"),
        ("\u0391\u03c2", r"\ensuremath{\mathrm{A}}\ensuremath{\varsigma}"),
        ("Müller Łódź Mu\u0308ller", "Müller Łódź Müller"),
        ("ą", r"{\fontencoding{T1}\selectfont ą}"),
        ("\x07", "{[}U+0007{]}"),
        ("\U0001f600", "\\ifdefined\\Umathchar \U0001f600\\else{[}U+1F600{]}\\fi{}"),
    ],
)
def test_text_cannot_break_latex(text, safe):
    assert rf"\caption{{{safe}. x}}" in latex(GRID._replace(title=text, note="x"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_every_character_of_european_scripts_compiles():
    text = " ".join(latex_text(chr(code)) for code in [*range(0x530), *range(0x2000, 0x2270)])
    write("all.tex", rf"\documentclass{{article}}\begin{{document}}{text}\end{{document}}")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stdout[-500:]


def test_the_latex_document_holds_every_table_and_loads_their_packages():
    other = GRID._replace(title="Other")
    preamble, _, body = latex_document([GRID, other]).partition("\\begin{document}\n")
    assert preamble.startswith(r"\documentclass") and "{booktabs,colortbl,graphicx}" in preamble
    assert body == f"{latex(GRID)}\n{latex(other)}\n\\end{{document}}\n"


def test_a_terminal_shows_every_cell_as_it_is_and_the_best_in_green():
    console = Console(file=io.StringIO(), record=True)
    console.print(terminal(GRID))
    words = console.export_text(clear=False).replace("─", "").split()
    assert " ".join(words) == "IGD_1 Problem a&b p1 0.5 [red] Rank 1 At 5%."
    coloured = console.export_text(styles=True)
    assert coloured.count("\x1b[1;32m") == 1 and "\x1b[1;32m0.5 [red]" in coloured
