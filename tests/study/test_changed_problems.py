"""Changed problems are rerun, and unchanged ones resume in a fresh process."""

import json
import os
import warnings
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._study.reuse import POINTS

from studies import TUNING, study
from support import bowls, problem, python, rows_of, system, write

ONE = {"vary": {}, "runs": 1}

# Each gives `load()`. Where that comes from is in a file, so that the script never changes.
HIDDEN = {
    "data": "def load(): return float(Path('load.txt').read_text())",
    "importlib": "def load(): return importlib.import_module('by_name').LOAD",
    "package": "def load(): return project.solver.LOAD",
    "wave": "from wave import load",
    "program": "def load(): return float(subprocess.check_output(['cat', 'load.txt']))",
    "pygmo": """
class Udp:
    def fitness(self, x): return [importlib.import_module("for_pygmo").LOAD]
    def get_bounds(self): return [0], [1]
theirs = pygmo.problem(Udp())
def load(): return theirs.fitness([0])[0]
""",
    "distribution": "spread = stats.norm(LOAD)\ndef load(): return spread.mean()",
    "gaussian_process": """
process = GaussianProcessRegressor(optimizer=None).fit([[0.0]], [LOAD])
def load(): return process.predict([[0.0]])[0]
""",
    "tree": """
points = LOAD + np.arange(1000.0).reshape(500, 2)
trees = spatial.KDTree(points), KDTree(points), RandomForestRegressor(2, random_state=0)
trees[2].fit(points, points[:, 0])
def load(): return trees[0].data[0, 0]
""",
    "pydantic": """
class Beam(pydantic.BaseModel):
    load: float
beam = Beam(load=LOAD)
def load(): return beam.load
""",
    "weak": "gone = weakref.proxy(set())\ndef load(): return gone is None or LOAD",
}
SCRIPT = """
import importlib, json, subprocess, sys, warnings, weakref
from pathlib import Path
import numpy as np, pydantic, pygmo
from scipy import spatial, stats
from sklearn.ensemble import RandomForestRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.neighbors import KDTree
import moea_kit as mk
sys.modules.pop("wave", None)
import project

LOAD, found = float(Path("load.txt").read_text()), {{}}
for name, source in {hidden}.items():
    exec(source)
    problem = mk.FunctionProblem(lambda x: [load() + x[0], -x[0]], 0, [1])
    keys = dict(recipes=["nsga2"], problems=[problem], runs=1, generations=1)
    keys["set"] = dict(population=4)
    totals = {{}}
    with warnings.catch_warnings(record=True, action="always") as caught:
        mk.run_study(keys, name, figures=False, progress=lambda s, _, n: totals.update({{s: n}}))
        if len(sys.argv) > 1:
            mk.minimize(problem, "nsga2", generations=0, overrides=keys["set"], log=name + ".log")
    said = [str(each.message) for each in caught if each.category is mk.RunWarning]
    found[name] = totals["runs"], said
print(json.dumps(found))
"""


@pytest.mark.system
def test_whatever_holds_the_change():
    pytest.importorskip("pygmo")

    def studied(load, *with_logs):
        write("load.txt", str(load))
        for name in ("by_name", "for_pygmo", "project/solver"):
            write(f"{name}.py", f"LOAD = {load}")
        write("project/__init__.py", "import importlib\nimportlib.import_module('project.solver')")
        write("wave.py", f"LOAD = {load}\ndef load(): return LOAD")
        return json.loads(python(SCRIPT.format(hidden=HIDDEN), *with_logs))

    assert studied(1, "with logs") == {name: [1, []] for name in HIDDEN}
    assert studied(1, "with logs") == {name: [0, []] for name in HIDDEN}
    for name, (runs, (said,)) in studied(1000).items():
        (row,) = rows_of(f"{name}/results.csv")
        assert runs == 1 and "are not reused" in said, name
        assert mk.Result.load(Path(name, row["file"])).f[0, 0] > 999


def reading(scale=lambda x: 1, **options):
    def function(x):
        with open("calls", "a") as calls:
            calls.write(".")
        return bowls(x) * (1 + scale(x) * float(Path("load.txt").read_text()))

    return problem(function, **options)


def again(task, load, **changes):
    """How many runs were made, how many calls, and what was said."""
    write("load.txt", str(load))
    calls = write("calls", "")
    with warnings.catch_warnings(record=True, action="always") as caught:
        runs = study(problems=[task], **ONE | changes)[1]
    return runs, len(calls.read_text()), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("jobs", [1, system(2)])
def test_each_state_of_the_data_keeps_its_own_runs(jobs):
    options = {"options": {"jobs": jobs}}
    assert again(reading(), 0, **options) == (1, 60, "")
    assert again(reading(), 0, **options) == (0, POINTS, "")
    runs, _, said = again(reading(), 1, **options)
    assert runs == 1 and "they have [" in said and "it now gives [" in said
    assert [again(reading(), load)[::2] for load in (0, 1)] == [(0, ""), (0, "")]
    assert again(reading(), 2)[0] == 1 and len(os.listdir("out/runs")) == 3


@pytest.mark.parametrize("end", [0, 1])
def test_a_change_at_one_end_of_the_front_is_found(end):
    task = reading(lambda x: bowls(x)[end] <= float(Path("edge").read_text()))
    write("edge", "0")
    again(task, 0)
    (stored,) = Path("out").glob("runs/*/*.npz")
    write("edge", repr(float(mk.Result.load(stored).f[:, end].min())))
    assert again(task, 1)[0] == 1


def test_a_changed_constraint_is_found():
    task = problem(constraints=lambda x: x[0] - 5 - float(Path("load.txt").read_text()))
    assert [again(task, load)[0] for load in (0, 0, 1)] == [1, 0, 1]


def test_every_variant_is_rerun_though_one_shows_the_change():
    vary = {"variation.f": [0.1 * k for k in range(1, 9)]}
    assert again(reading(), 0, vary=vary)[0] == 8
    assert again(reading(), 0, vary=vary)[:2] == (0, 8)
    assert again(reading(), 1, vary=vary)[0] == 8


def test_a_problem_that_is_down_loses_no_runs():
    again(reading(), 0)
    runs, _, said = again(reading(), "not a number")
    assert runs == 1 and "it now gives none" in said
    assert again(reading(), 0)[0] == 0


def test_rounding_that_depends_on_the_batch_is_no_change():
    def function(x):
        single = (bowls(x) * (1 + 2e-7 * (len(x) == 1))).astype(np.float32)
        return np.column_stack([single, x[:, 0] + 1e-14 * len(x)])

    task = problem(function, vectorized=True)
    assert [again(task, 0)[0] for _ in range(2)] == [1, 0]


def test_a_noisy_problem_is_reused_with_a_warning_unless_its_code_changes():
    def noisy(size):
        return problem(lambda x: bowls(x) + size * np.random.default_rng().random())

    again(noisy(1), 0)
    runs, _, said = again(noisy(1), 0)
    assert runs == 0 and "is noisy" in said and "`version`" in said
    runs, _, said = again(noisy(2), 0)
    assert runs == 1 and "the problem's code, data or settings changed" in said


def test_a_version_stands_for_the_hash_and_the_values():
    again(reading(version="1"), 0)
    assert again(reading(version="1"), 1) == (0, 0, "")
    for _ in range(2):
        runs, calls, said = again(reading(lambda x: 2, version="1"), 1)
        assert (runs, calls) == (0, 0) and "seems to have changed, but not its `version`" in said
    assert again(reading(version="1", upper=(1, 1, 2)), 1)[0] == 1
    runs, _, said = again(reading(version="2"), 1)
    assert runs == 1 and "the problem's version" in said


def test_problems_that_hash_alike_do_not_share_their_runs():
    source = "import os\nfrom moea_kit import *\nproblem = FunctionProblem(lambda x: "
    source += "[x[0] + float(os.environ[__name__]), -x[0]], 0, [1])"
    problems = []
    for name, load in (("light", "1"), ("heavy", "1000")):
        task = mk.get_problem(f"{write(f'{name}/model.py', source)}:problem")
        os.environ[task.function.__module__] = load
        problems.append({"use": f"{name}/model.py:problem", "name": name})
    assert study(problems=problems, **ONE)[1] == 2


def test_a_report_calls_none_of_the_users_code():
    again(reading(), 0)
    calls = write("calls", "")
    mk.write_report("out", figures=False)
    assert calls.read_text() == ""


def test_a_tuning_is_searched_again_for_changed_data():
    keys = TUNING | {"problems": [reading()], "test_problems": [], "budget": 6, "runs": 2}

    def searched(load):
        write("load.txt", str(load))
        before = Path("out/search.jsonl").read_text().count("\n") if Path("out").exists() else 0
        with warnings.catch_warnings(action="ignore"):
            mk.tune(keys | {"generations": 1}, "out", figures=False)
        return Path("out/search.jsonl").read_text().count("\n") - before > 5

    assert [searched(load) for load in (0, 0, 1, 0, 1)] == [True, False, True, False, False]


@pytest.mark.system
def test_seeded_noise_is_known_for_noise_on_workers_too():
    def noisy():
        rng = np.random.default_rng(1)
        return problem(lambda x: bowls(x) + rng.random())

    assert "same random numbers" in again(noisy(), 0, options={"jobs": 2})[2]
    runs, _, said = again(noisy(), 0, options={"jobs": 2})
    assert runs == 0 and "is noisy" in said


@pytest.mark.parametrize("changed", range(8))
def test_a_change_to_any_one_option_is_found(changed):
    def function(design):
        is_changed = design["metal"] == changed and Path("load.txt").read_text() == "1"
        return design["r"], is_changed - design["r"]

    task = mk.FunctionProblem(
        function, variables={"r": mk.Real(0, 1), "metal": mk.Choice(range(8))}
    )
    again(task, 0)
    (stored,) = map(mk.Result.load, Path("out").glob("runs/*/*.npz"))
    assert again(task, 1)[0] == (changed in stored.population.x[:, 1])
