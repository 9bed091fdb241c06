import json
import re
from pathlib import Path

import moocore
import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes.registry import BUILT_IN
from moea_kit._report import prose, sources
from moea_kit._report.parameters import parameters
from moea_kit._study.indicators import LABELS

from studies import study
from support import RECIPES, problem, rows_of, write


def methods():
    return Path("out/methods.md").read_text("utf-8").replace("\\", "")


def test_every_built_in_has_its_words_and_every_reference_is_used():
    assert {role: list(names) for role, names in sources.COMPONENTS.items()} == {
        role: list(names) for role, names in BUILT_IN.items() if role != "problem"
    }
    assert set(sources.INDICATORS) == {*LABELS, "seconds"}
    assert set(sources.SUITES) == {re.sub(r"\d", "", name) for name in BUILT_IN["problem"]}
    assert set(sources.RECIPES) == set(RECIPES)
    tables = [sources.RECIPES, sources.INDICATORS, *sources.COMPONENTS.values()]
    keys = {key for table in tables for source in table.values() for key in source.keys.split()}
    keys |= {*sources.SETTINGS.values(), *" ".join(sources.SUITES.values()).split()}
    for module in Path(sources.__file__).parent.glob("*.py"):
        keys.update(*map(str.split, re.findall(r"cite\('(.*?)'\)", module.read_text("utf-8"))))
    assert keys == sources.bibliography().keys()
    for key in keys:
        assert re.fullmatch(rf"[\w' .]+, {key[-4:]}", sources.author_and_year(key))


def test_citations_in_each_form():
    text = f"50%{prose.cite('zitzler2004 deb2002')} and{prose.cite('')} a_b{prose.cite('deb2001')}."
    plain = "50% [Zitzler and Künzli, 2004; Deb et al., 2002] and a_b [Deb, 2001]."
    assert prose.as_plain(text) == prose.as_markdown(text).replace("\\", "") == plain
    assert prose.as_latex(text) == r"50\%~\cite{zitzler2004,deb2002} and a\_b~\cite{deb2001}."


def words(recipe):
    return [tuple(map(prose.as_plain, each)) for each in parameters(recipe)]


def table(title):
    """Its rows, as lists of cells."""
    lines = methods().partition(f"**{title}**")[2].strip().split("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


@pytest.mark.parametrize("name", RECIPES)
def test_every_recipe_is_put_in_words(name):
    recipe = mk.load_recipe(name)
    assert words(recipe)[0] == ("run", "", f"population = {recipe['population']}")
    text = str(words(recipe))
    assert "our own" not in text and "{" not in text.replace("{}", "")
    assert ("Liu et al., 2010" in text) == (name == "tmoead")
    assert ("archive = true" in text) == (recipe["archive"] is True)


def test_a_part_within_another_has_its_key_and_settings_without_effect_are_left_out():
    inner = "variation.variations.1", "differential evolution [Storn and Price, 1997]", "cr = 0.2"
    assert inner in words(mk.load_recipe("auto"))
    text = str(words(mk.load_recipe("nsga2", {"variation.crossover": "uniform"})))
    assert "share = 0.5" in text and "probability" not in text and "simulated binary" not in text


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
        "on 2 problems, with 3 runs of each on each problem (seeds 3 to 5).",
        "are based on OCEA [Sun et al., 2016] (every variant).",
        "We included the fronts of peer, whose budget moea-kit cannot check: 1 run on glt1.",
        "| learner | our own Mine | max_clusters = 7 | learner = Mine |",
        "| run |  | population = 12 | all on glt1 |\n|  |  | population = 8 | all on short |",
        "| short | ZDT1 [Zitzler et al., 2000] | 2 | 3 | 40 | 1000 points of the true front | none",
        "a well-spread subset of at most 5 of its feasible non-dominated points",
        "We compared each variant with learner = kmeans",
    ]:
        assert phrase in methods()
    cited = re.findall(r"\\cite\{(.*?)\}", Path("out/methods.tex").read_text("utf-8"))
    held = re.findall(r"^@\w+\{(\w+),", Path("out/references.bib").read_text("utf-8"), re.MULTILINE)
    assert sorted(held) == sorted(set(",".join(cited).split(",")))
    assert {"lloyd1982", "friedman1937"} & set(held) == {"lloyd1982"}
    assert not {"coello2004", "shapley1953", "nemenyi1963", "karp1983"} & set(held)


def test_algorithms_have_their_published_names_and_a_shared_setting_stands_once():
    write("mine.toml", 'extends = "r-nsga2"\nselection = "crowding"')
    problems = [{"use": "zdt1", "n_variables": n, "name": f"z{n}"} for n in range(2, 12)]
    study(recipes=["nsga3", "rvea", "mine.toml"], vary={}, problems=problems, runs=1)
    assert (
        "based on NSGA-III [Deb and Jain, 2014] (nsga3), RVEA [Cheng et al., 2016] (rvea) and "
        "R-NSGA-II [Deb and Sundar, 2006] (mine)."
    ) in methods()
    assert methods().count("mutation_eta") == methods().count("simulated binary") == 1
    assert "[Friedman, 1937]" in methods() and "[Nemenyi, 1963; Dem\u0161ar, 2006]" in methods()
    assert sources.author_and_year("voss2010") == "Vo\u00df et al., 2010"


@pytest.mark.parametrize("is_old", [False, True])
def test_every_setting_of_an_instance_is_given(is_old):
    problems = [{"use": "wfg3", "n_objectives": 5}, {"use": "tour", "cities": 7}, "pymoo:bnh"]
    problems += [mk.get_problem("wfg4", l=4), {"use": problem(), "name": "mine"}]
    study(problems=problems, recipes=["nsga2"], vary={}, runs=1)
    if is_old:
        manifest = json.loads(Path("out/study.json").read_text())
        for entry in manifest["problems"]:
            del entry["benchmark"]
        write("out/study.json", json.dumps(manifest))
        mk.write_report("out", figures=False)
    wfg3, tour, bnh, wfg4, mine = (row[1:4] for row in table("Problem instances"))
    assert wfg3 == ["WFG3 [Huband et al., 2006]: k = 8, l = 28", "5", "36"]
    assert "own random instance of tour" in tour[0] and tour[0].endswith("cities = 7, seed = 0")
    assert bnh == ["pymoo's bnh [Blank and Deb, 2020]", "2", "2"] and "[" not in mine[0]
    assert wfg4[0] == ("wfg4" if is_old else "WFG4 [Huband et al., 2006]: k = 2, l = 4")


def test_the_table_of_instances_and_moocore_give_the_scores_of_the_stored_fronts():
    """With a known front, a pooled one, maximised objectives, constraints and a subset."""
    maximised = problem(lambda x: [x[0], 1 - x[0] - x[1]], maximize=[True, False])
    maximised.pareto_front = lambda: np.array([[1.0, -1.0]])
    problems = ["dtlz2", {"use": "wfg3", "n_objectives": 5}, {"use": "knapsack", "items": 12}]
    problems.append({"use": maximised, "name": "maximised"})
    changes = {"indicators": ["hv", "gd", "r2"], "result_size": 5, "recipes": ["nsga2"]}
    study(problems=problems, vary={}, runs=2, **changes)
    references = json.loads(Path("out/references.json").read_text())
    instances = {row[0]: row[-2:] for row in table("Problem instances")}
    for run in rows_of("out/results.csv"):
        scaling, point = instances[run["problem"]]
        f = np.load(Path("out", run["file"]))["f"]
        f = f[list(map(int, run["scored_rows"].split()))] if run["scored_rows"] else f
        f = f if scaling == "none" else eval(scaling, {"f": f})
        front, weights = (np.array(references[run["problem"]][k]) for k in ("front", "r2_weights"))
        spanning = (f - front.min(axis=0)) / np.where(np.ptp(front, 0) > 0, np.ptp(front, 0), 1)
        r2 = (weights[:, None] * spanning).max(axis=2).min(axis=1).mean()
        expected = [moocore.hypervolume(f, ref=eval(point)), moocore.igd(front, ref=f), r2]
        assert [float(run[name]) for name in changes["indicators"]] == pytest.approx(
            expected, rel=1e-5, abs=1e-6
        )


def test_a_hypervolume_of_seven_objectives_is_called_an_estimate_wherever_it_is_shown():
    problems = [{"use": "dtlz2", "n_objectives": m, "name": f"m{m}"} for m in (6, 7)]
    report, _ = study(recipes=["nsga2"], problems=problems, indicators=["hv"])
    said = "With more than 6 objectives (m7), the hypervolume is a Monte Carlo estimate"
    for text in (
        methods(),
        report.table("hv"),
        report.table("comparisons-hv"),
        report.findings[-1],
    ):
        assert said in text
    assert re.search(r"m6 \| \**\d\.\d{4}e.*\n\| m7 \| \**\d\.\d\de", report.table("hv"))
    assert "estimated hypervolume" in report.findings[0]
    flags = {(run["problem"], run["hv_is_estimate"]) for run in rows_of("out/results.csv")}
    assert flags == {("m6", "False"), ("m7", "True")}


def test_a_grid_is_given_by_its_levels():
    vary = {"variation.f": [0.1, 0.2, 0.3], "population": [6, 8], "evaluations": [10, 20]}
    study(problems=["glt1"], vary=vary, runs=1)
    rows = {row[2]: row[3] for row in table("Parameters")}
    assert rows["f = 0.2"] == "those with variation.f = 0.2"
    assert rows["evaluations = 20"] == "those with evaluations = 20"
    assert table("Problem instances")[0][4] == "10 or 20" and len(rows) < 15


def test_two_recipes_are_given_without_their_mixtures():
    pair = ["ocea", {"extends": "ocea", "name": "new", "variation.f": 0.3, "variation.cr": 0.9}]
    study(between=pair, recipes=None, vary={}, problems=["glt1"], runs=1)
    assert "new differs from ocea in variation.f and variation.cr." in methods()
    assert ["", "", "f = 0.3, cr = 0.9", "new"] in table("Parameters") and " + " not in methods()
    assert "only some of those changes" in methods() and "Shapley, 1953" in methods()


def test_a_users_own_file_of_the_same_name_is_kept():
    study(runs=1)
    write("out/references.bib", "@misc{mine}")
    write("out/methods.tex", Path("out/methods.tex").read_text("utf-8") + "stale")
    with pytest.warns(mk.RunWarning, match=r"references\.bib is your own, so it is kept"):
        mk.write_report("out", figures=False)
    assert Path("out/references.bib").read_text() == "@misc{mine}"
    assert "stale" not in Path("out/methods.tex").read_text("utf-8")


def test_with_only_an_indicator_of_ones_own_there_is_no_word_of_feasibility():
    def signed(result, problem):
        return -result.f.sum()

    study(problems=["glt1"], runs=2, indicators=[signed])
    assert "from its non-dominated points, by our own signed." in methods()
    assert "For signed, with scores below 0" in methods()
