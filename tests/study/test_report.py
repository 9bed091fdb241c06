import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import moea_kit as mk

from studies import scores, study
from support import problem, write

NAMES = ["<b>a_b</b> & 50%", "=1+1", "../../up $\\x$ [\u03b2]"]


def hostile(**options):
    return study(
        "deep/out",
        options,
        title="<script>x</script>",
        problems=[{"use": "glt1", "name": "../../escape"}],
        vary={"learner": [{"name": name, "use": "online-addc"} for name in NAMES]},
    )


def test_names_stay_text_everywhere():
    hostile(figures=True)
    page = Path("deep/out/report.html").read_text("utf-8")
    assert (
        "<b>" not in page and "<script" not in page and "&lt;b&gt;a_b&lt;/b&gt; &amp; 50%" in page
    )
    assert {row[0] for row in scores("deep/out")} == {NAMES[0], "'=1+1", NAMES[2]}
    assert r"a\_b\textless{}/b\textgreater{} \& 50\%" in Path("deep/out/tables/igd.tex").read_text()
    assert [p for p in Path().rglob("*") if p.is_file() and p.parts[:2] != ("deep", "out")] == []
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )


def test_greek_letters_are_spelled_in_latex():
    study(vary={"learner": [{"name": "\u03b8\u03bb\u03c1", "use": "none"}]})
    assert r"$\theta$$\lambda$$\rho$" in Path("out/tables/igd.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles():
    hostile()
    line = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "deep/out/tables/all.tex"]
    assert subprocess.run(line).returncode == 0


def test_every_kind_of_figure_is_drawn():
    vary = {"learner.max_clusters": [2, 3]}
    study(options={"figures": True}, recipes=["auto"], problems=["glt5"], vary=vary)
    expected = {"convergence-igd", "convergence-hv", "learning-time", "diagnostics"}
    expected |= {
        "sensitivity-learner-max-clusters",
        "fronts-glt5",
        "evolution-glt5",
        "clusters-glt5",
    }
    for kind in ("png", "pdf"):
        assert {path.stem for path in Path("out/figures").glob(f"*.{kind}")} == expected
    assert Path("out/report.html").read_text("utf-8").count("<img") == len(expected)


def test_the_table_agrees_with_pandas():
    report, _ = study()
    groups = pd.read_csv("out/results.csv").groupby(["problem", "variant"]).igd
    for mean, sd in zip(groups.mean(), groups.std(), strict=True):
        assert f"{mean:.3e} ({sd:.1e})" in report.table("igd")
    assert report.table("igd").count("**") == 2 + 2 * 2
    assert "from none" in mk.write_report("out", baseline="none", figures=False).table("hv")


def test_runs_with_no_feasible_point_rank_last():
    study(options={"figures": True}, problems=[problem(constraints=lambda x: 1)])
    assert {tuple(row[3:6]) for row in scores()} == {("inf", "inf", "0.0")}


def test_another_tools_fronts_join_the_report():
    study()
    write("theirs/glt1-1.csv", "f1;f2\n1;1,5\n")
    write("theirs/glt1/second.csv", "1 1\n")
    report = mk.write_report("out", include={"peer": "theirs"}, figures=False)
    assert sorted(float(row[5]) for row in scores() if row[0] == "peer") == [0.5, 1]
    assert "peer" in report.table() and "no runs" in report.table()
    write("theirs/zdt1.csv", "1,2,3\n")
    with pytest.raises(mk.InputError, match="3 columns for 2 objectives"):
        mk.write_report("out", include={"peer": "theirs"}, figures=False)
