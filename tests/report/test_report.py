import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._report.report import headline_tables

from studies import scores, study
from support import problem, rows_of, system, write

NAMES = ["<b>a_b</b> & 50%", "=1+1", "../../up $\\x$ [\u03b2]"]


def hostile(**options):
    return study(
        "deep/out",
        options,
        title="<script>x</script>",
        problems=[{"use": "glt1", "name": "../../escape"}],
        vary={"learner": [{"name": name, "use": "online-addc"} for name in NAMES]},
    )


@pytest.mark.parametrize("figures", [False, system(True)])
def test_names_stay_text_everywhere(figures):
    hostile(figures=figures)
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


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles():
    hostile()
    line = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "deep/out/tables/all.tex"]
    assert subprocess.run(line).returncode == 0


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """The folder of a report that has every kind of figure."""
    out, vary = tmp_path_factory.mktemp("drawn"), {"learner.max_clusters": [2, 3]}
    keys = {"title": "Łódź: µ & Δ_1", "recipes": ["auto"], "problems": ["glt1", "glt5"]}
    study(out, {"figures": True}, vary=vary, **keys)
    return out


@pytest.mark.skipif(not shutil.which("bibtex"), reason="needs LaTeX")
@pytest.mark.system
def test_the_report_compiles_with_every_reference_resolved(drawn):
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report"]
    for command in (latex, ["bibtex", "report"], latex, latex):
        done = subprocess.run(command, cwd=drawn, capture_output=True)
        assert done.returncode == 0, done.stdout[-500:]
    said = done.stdout.replace(b"\n", b"")
    assert b"undefined" not in said and b"figures/comparisons.pdf" in said


@pytest.mark.system
def test_every_kind_of_figure_is_drawn_in_truetype(drawn):
    expected = {"convergence-igd", "convergence-hv", "learning-time", "diagnostics", "effects"}
    expected |= {"sensitivity-learner-max-clusters", "comparisons", "attainment-glt1"}
    expected |= {f"{kind}-glt{i}" for kind in ("fronts", "evolution", "clusters") for i in (1, 5)}
    for kind in ("png", "pdf"):
        assert {path.stem for path in drawn.glob(f"figures/*.{kind}")} == expected
    assert (drawn / "report.html").read_text("utf-8").count("<img") == len(expected)
    assert not any(b"/Type3" in path.read_bytes() for path in drawn.glob("figures/*.pdf"))


def test_the_table_agrees_with_pandas():
    report, _ = study()
    groups = pd.read_csv("out/results.csv").groupby(["problem", "variant"]).igd
    for mean, sd in zip(groups.mean(), groups.std(), strict=True):
        assert f"{mean:.3e} ({sd:.1e})" in report.table("igd")
    assert report.table("igd").count("**") == 2 + 2 * 2
    assert "from \u201cnone" in mk.write_report("out", baseline="none", figures=False).table("hv")


def test_runs_that_raise_are_counted_in_the_terminal_markdown_latex_and_html():
    class Frail(mk.variation.DE):
        def vary(self, population, structure, targets, context):
            if context.generation == 0 and context.rng.random() < 0.5:
                raise ArithmeticError
            return super().vary(population, structure, targets, context)

    report, _ = study(problems=["glt1"], runs=8, vary={"variation": [Frail, "sbx"]})
    count = f"{len(report.failures)} of 8 failed"
    assert 0 < len(report.failures) < 8 and "since they failed" in " ".join(report.findings)
    for file in ("report.md", "report.html", "tables/hv.tex", "tables/igd-median.md"):
        assert count in Path("out", file).read_text("utf-8")


@pytest.mark.system
def test_a_variant_with_no_feasible_run_can_be_drawn():
    task = problem(constraints=lambda x: 1 + x[0])
    study(options={"figures": True}, problems=[{"use": task, "name": "own"}], vary={}, runs=1)
    assert Path("out/figures/attainment-own.png").exists()


def test_a_study_with_no_result_has_tables_and_no_figures():
    study(runs=1)
    shutil.rmtree("out/runs")
    report = mk.write_report("out")
    assert len(report.failures) == 4 and "no runs" in report.table()
    assert not Path("out/figures").exists()


def test_every_table_is_written_in_markdown_and_in_latex():
    report, _ = study(runs=1, indicators=["gd"])
    means = ["gd", "igd", "igd_plus", "hv"]
    names = [*means, *(f"{name}-median" for name in means), "effects-gd", "time"]
    names.append("comparisons-gd")
    assert {path.stem for path in Path("out/tables").glob("*.md")} == set(names)
    for name in names:
        assert Path(f"out/tables/{name}.md").read_text("utf-8") == report.table(name)
        assert Path(f"out/tables/{name}.tex").read_text() in Path("out/tables/all.tex").read_text()
    assert "mean (sd)" in report.table("gd") and "median (IQR)" in report.table("gd-median")
    assert len(rows_of("out/tables/summary.csv")) == 4 * 2 * 2
    with pytest.raises(mk.InputError, match="did you mean 'time'"):
        report.table("times")


def test_effects_of_an_earlier_plan_do_not_stay_behind():
    study(runs=1)
    assert Path("out/effects.csv").exists()
    study(runs=1, vary={})
    assert not Path("out/effects.csv").exists()


@pytest.mark.parametrize(
    ("variants", "problems", "corner"), [(6, 1, "Problem"), (7, 1, "Variant"), (7, 7, "Problem")]
)
def test_many_variants_become_rows(variants, problems, corner):
    report, _ = study(
        runs=1,
        generations=1,
        problems=[{"use": "zdt1", "name": f"p{i}"} for i in range(problems)],
        vary={"variation.f": [i / 10 for i in range(variants)]},
    )
    assert f"\n| {corner} |" in report.table()


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({}, ["igd", "hv"]),
        ({"indicators": ["gd", "igd_plus"]}, ["gd", "igd_plus"]),
        (
            {"between": ["ocea", {"extends": "ocea", "learner": "none"}], "recipes": None},
            ["effects-igd"],
        ),
    ],
)
def test_a_terminal_gets_the_tables_that_answer_the_study(changes, names):
    report, _ = study(runs=1, vary={}, **changes)
    assert [grid.name for grid in headline_tables(report)] == names


def test_the_baseline_is_a_variant_or_a_tool_that_was_included_now_or_earlier():
    assert "from \u201cnone" in study(runs=1, baseline="none")[0].table()
    with pytest.raises(mk.InputError, match=r"baseline: .*did you mean 'none'"):
        mk.write_report("out", baseline="nonne", figures=False)
    write("theirs/glt1.csv", "1,1\n")
    for include in ({"peer": "theirs"}, None):
        report = mk.write_report("out", baseline="peer", include=include, figures=False)
        assert "from peer" in report.table()


def test_a_folder_with_no_study_is_refused_and_left_alone():
    with pytest.raises(mk.InputError, match="holds no study"):
        mk.write_report("missing")
    assert list(Path().iterdir()) == []


@pytest.mark.system
def test_workers_give_the_same_scores(monkeypatch):
    study(runs=2)
    alone, calls = scores(), []
    monkeypatch.setattr("moea_kit._report.report.starmap", None)  # so this process cannot score
    mk.write_report("out", jobs=2, figures=False, progress=lambda *call: calls.append(call))
    assert scores() == alone and calls[-1] == ("scores", 4, 4)
