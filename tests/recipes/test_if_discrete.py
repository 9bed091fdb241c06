"""Which recipe `auto` is on which problem."""

import json
from pathlib import Path

import pytest

import moea_kit as mk

from support import assert_same, run, write

REAL, FLAG = mk.Real(0, 1), mk.Binary()
TOUR = {"use": "tour", "cities": 8}
SMALL = {"runs": 2, "generations": 2, "set": {"population": 8}}


def variation(*kinds, recipe="auto", overrides=None):
    space = mk.Space(variables={f"v{j}": kind for j, kind in enumerate(kinds)})
    return mk.load_recipe(recipe, overrides, problem=space)["variation"]["use"]


@pytest.mark.parametrize(
    ("kinds", "is_discrete"),
    [
        ([FLAG, FLAG, FLAG, REAL], True),
        ([FLAG, FLAG, REAL], False),
        ([mk.Permutation(12), REAL, REAL, REAL, REAL], True),
        ([mk.Permutation(11), REAL, REAL, REAL, REAL], False),
        ([mk.Choice(range(50))], True),
        ([mk.Choice(range(50), ordered=True)], False),
        ([mk.Integer(1, 10)], True),
        ([mk.Integer(0, 10)], False),
        ([mk.Real(0, 90, step=10)], True),
        ([mk.Real(0, 1, step=0.1)], False),
        ([FLAG, mk.Real(1, 1)], True),
        ([REAL, *[mk.Integer(1, 1)] * 5], False),
        ([mk.Integer(1, 1)], False),
    ],
)
def test_three_quarters_of_the_variables_decide(kinds, is_discrete):
    assert variation(*kinds) == ("moves" if is_discrete else "adaptive")


def test_the_resolved_recipe_repeats_the_run():
    result = run("knapsack", "auto")
    assert result.recipe == mk.load_recipe("auto-discrete", {"population": 12})
    assert_same(result, run("knapsack", result.recipe))
    general = run("knapsack", "auto", overrides={"if_discrete": False})
    assert_same(general, run("knapsack", mk.load_recipe("auto")))
    assert general.recipe == run("zdt1", "auto").recipe


def test_later_keys_apply_to_it_and_a_recipe_may_name_its_own():
    write("mine.toml", 'extends = "auto"\nbatch = 7\nvariation.memory = 0.5')
    recipe = mk.load_recipe("mine.toml", {"selection": "crowding"}, problem="tour")
    changes = {"batch": 7, "variation.memory": 0.5, "selection": "crowding"}
    assert recipe == mk.load_recipe("auto-discrete", changes)
    own = {"extends": "ocea", "if_discrete": "nsga2"}
    assert (variation(FLAG, recipe=own), variation(REAL, recipe=own)) == ("sbx", "de")
    assert variation(FLAG, overrides={"if_discrete": True}) == "moves"
    recipe = mk.load_recipe("auto", {"if_discrete": "nsga2", "batch": 7}, problem="tour")
    assert recipe == mk.load_recipe("nsga2", {"batch": 7})
    with pytest.raises(mk.InputError, match=r"if_discrete: .*nsga9"):
        variation(REAL, overrides={"if_discrete": "nsga9"})


def test_overrides_of_the_components_for_real_variables_keep_those():
    with pytest.warns(mk.RunWarning, match="auto-discrete is not used.*variation.floor"):
        assert variation(FLAG, overrides={"variation.floor": 0.2}) == "adaptive"
    with pytest.raises(mk.InputError, match=r"variation\.evn.*the recipe is auto-discrete"):
        variation(FLAG, overrides={"variation.evn": 0.2})


def variations_in(folder):
    cells = json.loads(Path(folder, "study.json").read_text())["cells"]
    return {
        (cell["variant"], cell["problem"]): cell["recipe"]["variation"]["use"] for cell in cells
    }


def test_a_study_chooses_for_each_problem_and_its_methods_say_so():
    study = SMALL | {
        "recipes": ["auto"],
        "problems": ["zdt1", TOUR],
        "vary": {"if_discrete": [True, False]},
    }
    assert not mk.run_study(study, "out", figures=False).failures
    assert list(variations_in("out").values()) == ["adaptive", "adaptive", "moves", "adaptive"]
    methods = next(Path("out").rglob("methods.md")).read_text("utf-8")
    assert "| inversion |  | if\\_discrete=True on tour |" in methods and "our own" not in methods
    assert "others = polynomial" not in methods


def test_a_study_between_two_recipes_has_one_recipe_for_all_its_problems():
    study = SMALL | {"between": ["auto", {"extends": "auto", "batch": 4, "name": "b"}]}
    mk.run_study(study | {"problems": [TOUR]}, "a", figures=False)
    with pytest.warns(mk.RunWarning, match="only some of the problems are discrete"):
        mk.run_study(study | {"problems": [TOUR, "zdt1"]}, "b", figures=False)
    assert [set(variations_in(out).values()) for out in "ab"] == [{"moves"}, {"adaptive"}]


def test_a_tuning_starts_from_the_recipe_that_has_its_keys():
    tuning = SMALL | {"problems": [TOUR], "budget": 4, "sampler": "random"}
    tuned = mk.tune(tuning | {"tune": {"variation.even": [0.1, 0.9]}}, "a", figures=False)
    assert tuned.recipe["variation"]["use"] == "moves"
    with pytest.warns(mk.RunWarning, match="auto-discrete is not used"):
        tuned = mk.tune(tuning | {"tune": {"variation.floor": [0.0, 0.2]}}, "b", figures=False)
    assert tuned.recipe["variation"]["use"] == "adaptive"


def test_a_log_of_an_earlier_release_is_replayed_with_its_own_recipe():
    general = run("knapsack", "auto", overrides={"if_discrete": False}, log="log")
    log = Path("log")
    log.write_text(log.read_text().replace(f'"{mk.__version__}"', '"0.2.0"', 1))
    assert_same(run("knapsack", "auto", log="log"), general)
    with pytest.warns(mk.RunWarning, match="diverged"):
        run("knapsack", "auto", log="log", seed=2, generations=7)
    assert run("knapsack", "auto", log="log", seed=2, generations=7).recipe == general.recipe


def test_a_learner_alone_is_meant_for_the_recipe_that_uses_one():
    with pytest.warns(mk.RunWarning, match="uses no learner"):
        assert variation(FLAG, overrides={"learner": "kmeans"}) == "adaptive"
    keys = {"learner": "kmeans", "variation.mating": "restricted"}
    assert variation(FLAG, overrides=keys) == "moves"
    own = {"extends": "ocea", "if_discrete": "moead"}
    assert variation(FLAG, recipe=own, overrides={"learner": "kmeans"}) == "sbx"


FLOOR = {"variation.floor": 0.1}


@pytest.mark.parametrize(
    "study",
    [
        {"recipes": ["auto", {"extends": "auto", "name": "b"} | FLOOR], "problems": [TOUR]},
        {"between": ["auto", {"extends": "auto", "variation.floor": 0.2}], "problems": [TOUR]},
        {"between": ["auto", {"extends": "auto", "batch": 4}], "problems": [TOUR | {"set": FLOOR}]},
    ],
)
def test_if_one_variant_keeps_the_recipe_for_real_variables_all_do(study):
    with pytest.warns(mk.RunWarning, match="used throughout"):
        mk.run_study(SMALL | study, "out", figures=False)
    assert set(variations_in("out").values()) == {"adaptive"}


def test_it_is_refused_where_it_comes_too_late_to_act():
    tuning = SMALL | {"problems": [TOUR], "tune": {"if_discrete": [True, False]}}
    with pytest.raises(mk.InputError, match=r"tune\.if_discrete.*\[set\]"):
        mk.tune(tuning, "a")
    study = {"between": ["auto", "nsga2"], "problems": [TOUR | {"set": {"if_discrete": False}}]}
    with pytest.raises(mk.InputError, match=r"tour\.set\.if_discrete"):
        mk.run_study(study, "b")
