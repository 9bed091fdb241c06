import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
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


def test_every_kind_of_figure_is_drawn_in_truetype():
    vary = {"learner.max_clusters": [2, 3]}
    study(options={"figures": True}, recipes=["auto"], problems=["glt1", "glt5"], vary=vary)
    expected = {"convergence-igd", "convergence-hv", "learning-time", "diagnostics", "effects"}
    expected |= {"sensitivity-learner-max-clusters", "critical-difference", "attainment-glt1"}
    expected |= {f"{kind}-glt{i}" for kind in ("fronts", "evolution", "clusters") for i in (1, 5)}
    for kind in ("png", "pdf"):
        assert {path.stem for path in Path("out/figures").glob(f"*.{kind}")} == expected
    assert Path("out/report.html").read_text("utf-8").count("<img") == len(expected)
    assert not any(b"/Type3" in path.read_bytes() for path in Path("out/figures").glob("*.pdf"))


def test_the_table_agrees_with_pandas():
    report, _ = study()
    groups = pd.read_csv("out/results.csv").groupby(["problem", "variant"]).igd
    for mean, sd in zip(groups.mean(), groups.std(), strict=True):
        assert f"{mean:.3e} ({sd:.1e})" in report.table("igd")
    assert report.table("igd").count("**") == 2 + 2 * 2
    assert "from none" in mk.write_report("out", baseline="none", figures=False).table("hv")


def test_runs_with_no_feasible_point_rank_last():
    class Stuck:
        def sample(self, count, context):
            return np.zeros((count, 3))

    still = {"use": "de", "f": 0, "mutation": "none"}
    recipes = [{"name": "stuck", "extends": "ocea", "sampling": Stuck, "variation": still}, "ocea"]
    task = problem(constraints=lambda x: 0.5 - x[0])
    study(options={"figures": True}, problems=[task], recipes=recipes, vary={})
    assert {tuple(row[3:6]) for row in scores() if row[0] == "stuck"} == {("inf", "inf", "0.0")}
    summary = pd.read_csv("out/tables/summary.csv")
    assert (summary["rank"] == np.where(summary.variant == "stuck", 2, 1)).all()
    assert (summary["median_rank"] == summary["rank"]).all()


def test_runs_that_raise_are_counted_in_the_terminal_markdown_latex_and_html():
    class Frail(mk.variation.DE):
        def vary(self, population, structure, targets, context):
            if context.generation == 0 and context.rng.random() < 0.5:
                raise ArithmeticError
            return super().vary(population, structure, targets, context)

    report, _ = study(problems=["glt1"], runs=8, vary={"variation": [Frail, "sbx"]})
    count = f"{len(report.failures)} of 8 failed"
    assert 0 < len(report.failures) < 8 and "count as the worst" in report.findings[-1]
    for file in ("report.md", "report.html", "tables/hv.tex", "tables/igd-median.md"):
        assert count in Path("out", file).read_text("utf-8")


def test_a_front_with_its_maximised_objective_negated_draws_a_warning():
    task = problem(lambda x: (x[0], 1 + x[0] - x[1]), maximize=1)
    write("front.csv", "\n".join(f"{t},{-1 - t}" for t in np.linspace(0, 1, 9)))
    with pytest.warns(mk.RunWarning, match="its own sign"):
        report, _ = study(problems=[{"use": task, "front": "front.csv"}])
    assert report.findings[0].startswith("Caution")


@pytest.mark.parametrize("name", ["ZDT1.pf", "zdt1.DAT", "Zdt1.txt"])
def test_reference_fronts_are_found_by_any_usual_name(name):
    write(f"fronts/{name}", "0.0 1.0\n1.0 0.0\n#\n")
    study(options={"fronts": "fronts"}, problems=["zdt1"])
    assert json.loads(Path("out/references.json").read_text())["zdt1"]["front"] == [[0, 1], [1, 0]]


@pytest.mark.parametrize("gap", ["\n", "#\n", "\n# run 2\n"])
def test_included_runs_in_one_file_stay_apart_and_stay_in_later_reports(gap):
    study()
    write("theirs/glt1.dat", f"1 1.5\n1.5 1.5\n{gap}1 1\n2 0.5\n#\n")
    mk.write_report("out", include={"peer": "theirs"}, figures=False)
    shutil.rmtree("theirs")
    assert "peer" in study(runs=4)[0].table()
    assert [float(row[5]) for row in scores() if row[0] == "peer"] == [0.5, 1]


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
