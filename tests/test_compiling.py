"""`moea-kit compile`, from an empty cache."""

import os
import subprocess
from pathlib import Path

import pytest

from support import COMMAND, kernels, python

EVERY_RECIPE = """
    import warnings
    from numba.core import event
    import moea_kit as mk
    from moea_kit._recipes.registry import BUILT_IN, shipped

    def attempt(problem, recipe, **keys):
        evaluations = 30 if recipe == "frugal" else 400
        mk.minimize(problem, recipe, evaluations=evaluations, overrides={"population": 20} | keys)

    warnings.simplefilter("ignore")
    variables = {"r": mk.Real(0, 1), "b": mk.Binary(), "c": mk.Choice(["x", "y", "z"])}
    problems = ["glt1", "glt5", "cf1", "wfg4", "knapsack", "flow-shop"]
    problems.append(mk.get_problem("dtlz1", n_objectives=5))
    problems.append(mk.FunctionProblem(lambda x: [x @ x, -x[0]], 0, [1, 1]))
    problems.append(mk.FunctionProblem(lambda d: [d["r"], d["b"] - d["r"]], variables=variables))
    with event.install_recorder("numba:compile") as recorder:
        for recipe in shipped(""):
            for problem in problems:
                attempt(problem, recipe)
        for role in ("learner", "variation", "selection"):
            for name in BUILT_IN[role]:
                recipe = "moead" if name == "weight-neighbours" else "ocea"
                attempt("zdt1", "frugal" if name == "surrogate" else recipe, **{role: name})
    print({each.data["dispatcher"].__name__ for _, each in recorder.buffer} or "nothing")
"""


@pytest.mark.system
def test_it_compiles_every_kernel_and_leaves_nothing_for_any_recipe_or_component(monkeypatch):
    """A kernel that is named here needs a run that reaches it, in `moea_kit/_compiling.py`."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.path.abspath("cache"))
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0")
    done = subprocess.run([*COMMAND, "compile"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and "Every kernel" in done.stdout
    kept = {file.name.partition("-")[0] for file in Path("cache").rglob("*.nbc")}
    names = {f"{each.__module__.rpartition('.')[2]}.{each.__name__}" for each in kernels()}
    assert sorted(names - kept) == []
    assert python(EVERY_RECIPE) == "nothing\n"


def test_it_is_refused_where_nothing_would_be_kept(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    done = subprocess.run([*COMMAND, "compile"], capture_output=True, text=True)
    assert done.returncode == 2 and "set NUMBA_CACHE_DIR" in done.stderr
