import io

import pytest
from rich.console import Console

from moea_kit._report.formats import escaped, latex, latex_document, markdown, terminal
from moea_kit._report.tables import Grid, Text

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
    assert lines[0].startswith(r"\begin{table}") and lines[1] == r"\caption{IGD\_1. At 5\%.}"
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
        ("a\n\nb", "a b"),
        ("\u03b8\u03bb\u03c1", r"$\theta$$\lambda$$\rho$"),
        ("Müller Éçÿ", "Müller Éçÿ"),
        ("\x07", "{[}U+0007{]}"),
        ("\U0001f600", "{[}U+1F600{]}"),
    ],
)
def test_text_cannot_break_latex(text, safe):
    assert rf"\caption{{{safe}. x}}" in latex(GRID._replace(title=text, note="x"))


@pytest.mark.parametrize("character", "þÐ\u00d7\u4e2d")
def test_what_the_default_fonts_lack_is_not_passed_to_latex(character):
    assert latex(GRID._replace(title=character)).isascii()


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
