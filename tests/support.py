"""What several test files need."""

import csv
import pkgutil
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest
from numba.core.registry import CPUDispatcher

import moea_kit as mk

ROOT = Path(__file__).parents[1]
RECIPES = sorted(path.stem for path in (ROOT / "recipes").glob("*.toml"))
QUICK_RECIPES = ["auto", "mo-cma-es", "moead", "nsga2", "ocea", "rvea", "smpso", "sms-emoa"]
LEARNERS = ["online-addc", "addc", "kmeans", "local-pca", "sklearn", "weight-neighbours"]
LEARNERS += ["random", "none", "som"]
VARIATIONS = ["de", "sbx", "manifold", "adaptive", "swarm", "coordinate", "random", "cma"]
VARIATIONS += ["moves", "surrogate"]
SELECTIONS = ["hypervolume", "crowding", "decomposition", "reference-directions"]
SELECTIONS += ["by-objectives", "niches", "strength", "indicator", "angle-penalty", "geometry"]
SELECTIONS += ["parent-first", "one-to-one", "epsilon-constraint", "lineages", "contribution"]
SELECTIONS += ["reference-points", "leaders"]
QUICK_MODEL = "sklearn.linear_model:BayesianRidge"  # a bare name would import all of scikit-learn
HASTY = {"variation.generations": 2, "variation.memory": 16, "variation.model": QUICK_MODEL}
COMMAND = [sys.executable, "-m", "moea_kit"]


def bowls(x):
    """Two objectives whose Pareto set is the diagonal of the unit box. One point or many."""
    return np.stack([(x**2).sum(axis=-1), ((x - 1) ** 2).sum(axis=-1)], axis=-1)


def problem(function=bowls, lower=(0, 0, 0), upper=(1, 1, 1), **options):
    return mk.FunctionProblem(function, lower, upper, **options)


def run(task, recipe="ocea", size=12, overrides=None, **options):
    """A short run of a small population. A surrogate gets a model that is quick to fit."""
    budget = {} if {"evaluations", "seconds", "stagnation"} & set(options) else {"generations": 5}
    settings = {"population": size} | (HASTY if recipe == "frugal" else {}) | (overrides or {})
    return mk.minimize(task, recipe, overrides=settings, **{"seed": 1} | budget | options)


def assert_same(a, b):
    assert a.evaluations == b.evaluations
    for first, second in ((a, b), (a.population, b.population)):
        for name in ("x", "f", "violation"):
            np.testing.assert_array_equal(getattr(first, name), getattr(second, name))


def kernels():
    names = [found.name for found in pkgutil.walk_packages(mk.__path__, "moea_kit.")]
    modules = [import_module(name) for name in names if not name.endswith("__main__")]
    return {v for m in modules for v in vars(m).values() if isinstance(v, CPUDispatcher)}


def system(*values):
    """A case of a parametrised test that only the system tests run."""
    return pytest.param(*values, marks=pytest.mark.system)


def each_recipe(*others):
    """A case for each recipe, with `others` after it. One recipe of each kind is a quick test."""
    return [(pytest.param if name in QUICK_RECIPES else system)(name, *others) for name in RECIPES]


def crossed(rows, columns):
    """Every pair. The quick tests run each row with one column, and the system tests the rest."""
    return [
        (row, column) if k == i % len(columns) else system(row, column)
        for i, row in enumerate(rows)
        for k, column in enumerate(columns)
    ]


def python(source, *arguments):
    """Run a script in a process of its own, and return what it prints."""
    line = [sys.executable, write("script.py", source), *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text), "utf-8")
    return path


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def published_front(name):
    """A GLT reference front from the developers' shared folder, which the project does not ship."""
    path = ROOT.parent / "shared" / "fronts" / f"{name.upper()}.csv"
    if not path.exists():
        pytest.skip("the published reference fronts are not here")
    return np.loadtxt(path, delimiter=",")
