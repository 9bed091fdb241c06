import re
import shutil
import subprocess
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._recipes.registry import BUILT_IN
from moea_kit._report import prose, sources
from moea_kit._report.descriptions import changes, recipe_in_words
from moea_kit._study.indicators import LABELS

from studies import study
from support import RECIPES, write


def methods():
    return Path("out/methods.md").read_text("utf-8").replace("\\", "")


def test_every_built_in_has_its_words_and_every_reference_is_used():
    assert {role: list(names) for role, names in sources.COMPONENTS.items()} == {
        role: list(names) for role, names in BUILT_IN.items() if role != "problem"
    }
    assert set(sources.INDICATORS) == {*LABELS, "seconds"}
    assert set(sources.SUITES) == {re.sub(r"\d", "", name) for name in BUILT_IN["problem"]}
    tables = [sources.INDICATORS, *sources.COMPONENTS.values()]
    keys = {key for table in tables for source in table.values() for key in source.keys.split()}
    keys |= {*sources.SETTINGS.values(), *" ".join(sources.SUITES.values()).split()}
    keys |= {"blank2020", "welch1947", "dunn1961", "wilcoxon1945", "shapley1953"}
    assert keys == sources.bibliography().keys()
    for key in keys:
        assert re.fullmatch(rf"[\w' .]+, {key[-4:]}", sources.author_and_year(key))


def test_citations_in_each_form():
    text = f"50%{prose.cite('zitzler2004 deb2002')} and{prose.cite('')} a_b{prose.cite('deb2001')}."
    plain = "50% [Zitzler and Künzli, 2004; Deb et al., 2002] and a_b [Deb, 2001]."
    assert prose.as_plain(text) == prose.as_markdown(text).replace("\\", "") == plain
    assert prose.as_latex(text) == r"50\%~\cite{zitzler2004,deb2002} and a\_b~\cite{deb2001}."


@pytest.mark.parametrize("name", RECIPES)
def test_every_recipe_is_put_in_words(name):
    recipe = mk.load_recipe(name)
    words = prose.as_plain(recipe_in_words(recipe))
    assert words.startswith(f"had a population of {recipe['population']}")
    assert (
        "our own" not in words
        and "{" not in words.replace("{}", "")
        and not changes(recipe, recipe)
    )
    assert ("Liu et al., 2010" in words) == (name == "tmoead")
    assert ("archive = true" in words) == (recipe["archive"] is True)


def test_a_change_is_named_by_its_key_and_settings_without_effect_are_left_out():
    overrides = {"variation.variations.1.cr": 0.5, "variation.variations.2.crossover": "none"}
    changed = changes(mk.load_recipe("auto"), mk.load_recipe("auto", overrides))
    assert changed == ["variation.variations.1.cr = 0.5", "variation.variations.2.crossover = none"]
    words = recipe_in_words(mk.load_recipe("nsga2", {"variation.crossover": "uniform"}))
    assert "share = 0.5" in words and "probability" not in words and "did not group" in words


def test_the_set_up_and_exactly_its_references():
    write("mine.py", "import moea_kit as mk\nclass Mine(mk.learners.RandomGroups): ...")
    write("peer/glt1.csv", "0.5,0.5\n")
    problems = [
        "glt1",
        {"use": "zdt1", "name": "short", "n_variables": 3, "set": {"population": 8}},
    ]
    vary = {"learner": ["kmeans", "mine.py:Mine"]}
    study(problems=problems, vary=vary, first_seed=3, indicators=["r2"], result_size=5)
    Path("mine.py").unlink()
    mk.write_report("out", include={"peer": "peer"}, figures=False)
    for phrase in [
        "on GLT1 [Gu et al., 2012], and on short, which is ZDT1 (n_variables = 3) [Zitzler et al.",
        "Each had 3 runs on each problem, with the seeds 3 to 5.",
        "We included the fronts of peer, whose budget moea-kit cannot check: 1 run on glt1.",
        "kmeans, of the recipe ocea, had a population of 12; grouped its population by k-means",
        "The variant Mine had instead learner = our own Mine (max_clusters = 7).",
        "On short, every variant had population = 8.",
        "A run had a budget of 60 evaluations on glt1, and of 40 evaluations on short.",
        "a well-spread subset of at most 5 of its non-dominated points, by R2 [Hansen",
        "We compared each variant with kmeans",
    ]:
        assert phrase in methods()
    assert "hypervolume reference point" not in methods()
    cited = re.findall(r"\\cite\{(.*?)\}", Path("out/methods.tex").read_text("utf-8"))
    held = re.findall(r"^@\w+\{(\w+),", Path("out/references.bib").read_text("utf-8"), re.MULTILINE)
    assert sorted(held) == sorted(set(",".join(cited).split(",")))
    assert "lloyd1982" in held and not {"sun2016", "coello2004", "shapley1953"} & set(held)


def test_a_large_grid_is_given_by_its_levels_and_two_recipes_by_their_differences():
    vary = {"variation.f": [0.1, 0.2, 0.3], "population": [6, 8], "evaluations": [10, 20]}
    study(problems=["glt1"], vary=vary, runs=1)
    assert "It and 11 more variants had " in methods() and "in every combination" in methods()
    for levels in ("population = 6 or 8", "f = 0.1, 0.2 or 0.3", "evaluations = 10 or 20"):
        assert levels in methods()
    assert "a budget of 10 or 20 evaluations, according to its variant" in methods()
    pair = ["ocea", {"extends": "ocea", "name": "new", "variation.f": 0.3, "variation.cr": 0.9}]
    mk.run_study(
        {"between": pair, "problems": ["glt1"], "runs": 1, "generations": 1}, "b", figures=False
    )
    text = Path("b/methods.md").read_text("utf-8")
    assert "new differed from it in having variation.f = 0.3 and variation.cr = 0.9." in text
    assert "only some of those changes" in text and "Shapley, 1953" in text


def test_a_users_own_file_of_the_same_name_is_kept():
    study(runs=1)
    write("out/references.bib", "@misc{mine}")
    write("out/methods.tex", Path("out/methods.tex").read_text("utf-8") + "stale")
    with pytest.warns(mk.RunWarning, match=r"references\.bib is your own, so it is kept"):
        mk.write_report("out", figures=False)
    assert Path("out/references.bib").read_text() == "@misc{mine}"
    assert "stale" not in Path("out/methods.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("bibtex"), reason="needs LaTeX")
def test_the_report_compiles_with_every_reference_resolved():
    study(options={"figures": True}, title="Łódź: µ & Δ_1", problems=["glt1"], runs=2)
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report"]
    for command in (latex, ["bibtex", "report"], latex, latex):
        done = subprocess.run(command, cwd="out", capture_output=True)
        assert done.returncode == 0, done.stdout[-500:]
    assert b"undefined" not in done.stdout and b"figures/comparisons.pdf" in done.stdout


def test_a_variation_is_not_named_after_a_crossover_that_it_does_not_use():
    words = recipe_in_words(mk.load_recipe("nsga2", {"variation.crossover": "none"}))
    assert "simulated binary" not in words and "crossover = none" in words


def test_each_variants_budget_is_given():
    study(problems=["glt1"], runs=1, vary={"evaluations": [40, 60], "variation.f": [0.1, 0.5]})
    assert "and 40 evaluations" in methods() and "had instead evaluations = 60." in methods()
    assert "had instead variation.f = 0.5 and evaluations = 60." in methods()


def test_with_only_signed_scores_there_is_no_word_of_ratios_or_reference_fronts():
    def signed(result, problem):
        return -result.f.sum()

    study(problems=["glt1"], runs=2, indicators=[signed])
    assert "by the difference of their means" in methods()
    assert not re.search("ratio of|logarithm|reference front", methods())
