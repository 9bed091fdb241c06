"""Stored runs and logs are reused only for what is known to be the same."""

import importlib
import json
import shutil
import sys
import threading
from functools import partial
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._study.reuse import POINTS

from studies import SMALL, study
from support import bowls, problem, python, run, system, write

ONE = {"vary": {}, "runs": 1}


class Beam:
    lower, upper = (0, 0), (1, 1)

    def __init__(self, load):
        self.set_load(load)

    def set_load(self, load):
        self.load = load

    def evaluate(self, x):
        return bowls(x) * self.load


class Slotted:
    __slots__ = ("load",)

    def __init__(self, load):
        self.load = load

    def __call__(self, x):
        return bowls(x) * self.load


def over(value, read):
    return problem(lambda x: bowls(x) * read(value))


def compiled(load):
    return problem(numba.njit(lambda x: np.array([x[0], 1 - x[0] + x[1]]) * load))


def scaled(x, load):
    return bowls(x) * load


MAKERS = {
    "attribute": Beam,
    "slots": lambda load: problem(Slotted(load)),
    "method": lambda load: problem(Beam(load).evaluate),
    "frame": lambda load: over(pd.DataFrame({"load": [load]}), lambda frame: frame.load[0]),
    "path": lambda load: over(Path(str(load)), lambda path: int(path.name)),
    "long array": lambda load: over(np.insert(np.ones(9999), 5000, load), max),
    "partial": lambda load: problem(partial(scaled, load=load)),
    "default": lambda load: problem(lambda x, load=load: bowls(x) * load),
    "constraint": lambda load: problem(constraints=lambda x: load),
    "numba": compiled,
}


def results(out="out"):
    return [mk.Result.load(Path(out, file)) for file in pd.read_csv(f"{out}/results.csv").file]


@pytest.mark.parametrize("kind", [system(kind) if kind == "numba" else kind for kind in MAKERS])
def test_problems_that_differ_only_in_their_state(kind):
    def both():
        return [{"use": MAKERS[kind](load), "name": str(load)} for load in (1, 1000)]

    assert study(problems=both(), **ONE)[1] == 2
    light, heavy = (result.f.max() + result.violation.max() for result in results())
    assert heavy > 100 * light
    assert study(problems=both(), **ONE)[1] == 0
    for _ in range(2):
        run(MAKERS[kind](1), log="log")
    with pytest.raises(mk.InputError, match="different problem"):
        run(MAKERS[kind](1000), log="log")


def test_other_libraries_problems():
    pg = pytest.importorskip("pygmo")
    problems = [{"use": mk.from_pygmo(pg.dtlz(2, 12, m)), "name": f"g{m}"} for m in (3, 5)]
    problems += [{"use": "pymoo:dtlz2", "n_obj": m, "name": f"m{m}"} for m in (3, 5)]
    study(problems=problems, recipes=["nsga2"], **ONE)
    assert [result.f.shape[1] for result in results()] == [3, 5, 3, 5]


@pytest.mark.filterwarnings("ignore:the stored runs")
def test_what_cannot_be_hashed_is_reused_only_with_a_version():
    def locked(**version):
        lock = threading.Lock()
        return problem(lambda x: bowls(x) + lock.locked(), **version)

    for _ in range(2):
        with pytest.warns(mk.RunWarning, match="cannot be hashed.*`version`"):
            assert study(problems=[locked()], **ONE)[1] == 1
    assert [study(problems=[locked(version=v)], **ONE)[1] for v in "112"] == [1, 0, 1]
    first = run(locked(), log="log")
    with pytest.raises(mk.InputError, match=r"cannot be hashed.*`version`"):
        run(locked(), log="log")
    assert (run(locked(version="1"), log="log").f == first.f).all()


STRIPES = """
import numpy as np
import moea_kit as mk
class Stripes(mk.learners.BatchLearner):
    def labels(self, population, context):
        return np.arange(len(population)) % {}
"""


def groups_and_runs(learner):
    done = study(problems=["glt1"], runs=1, vary={"learner": [learner]})[1]
    return len(set(results()[0].clusters)), done


@pytest.mark.filterwarnings("ignore:the stored runs")
def test_a_class_that_is_redefined_in_a_notebook():
    cell = {"__name__": "__main__"}
    for count, runs in ((2, 1), (3, 1), (3, 0), (2, 0)):
        exec(STRIPES.format(count), cell)
        assert groups_and_runs(cell["Stripes"]) == (count, runs)


@pytest.mark.filterwarnings("ignore:the stored runs")
def test_a_module_that_is_edited_after_its_import(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    write("stripes.py", STRIPES.format(2))
    module = importlib.import_module("stripes")
    write("stripes.py", STRIPES.format("(3)"))
    assert groups_and_runs("stripes:Stripes") == (2, 1)
    importlib.reload(module)
    assert groups_and_runs("stripes:Stripes") == (3, 1)


@pytest.mark.parametrize("jobs", [1, system(2)])
def test_files_with_neighbours_of_the_same_name(jobs):
    model = """
        import moea_kit as mk
        import params
        problem = mk.FunctionProblem(lambda x: [params.LOAD + x[0], 1 - x[0]], 0, [1, 1])
    """
    for folder, load in (("light", 1), ("heavy", 1000)):
        write(f"{folder}/model.py", model)
        write(f"{folder}/params.py", f"LOAD = {load}")
    problems = [{"use": f"{name}/model.py:problem", "name": name} for name in ("light", "heavy")]
    study(options={"jobs": jobs}, problems=problems, **ONE)
    assert [int(result.f[0, 0]) for result in results()] == [1, 1000]


@pytest.mark.system
def test_a_script_resumes_in_a_new_process_without_repeating_work():
    script = f"""
        import dataclasses, enum, sys
        import numpy as np, pandas as pd
        import moea_kit as mk

        class Kind(enum.Enum):
            STEEL = 2

        @dataclasses.dataclass
        class Model:
            table: pd.DataFrame
            names: set
            kind: Kind = Kind.STEEL

            def __call__(self, x):
                print(end=".")
                return x[0] * self.kind.value, self.table.load[0] - x[0] + np.sin(x[1])

        model = Model(pd.DataFrame(dict(load=[1.5])), set("abcdef"))
        problem = mk.FunctionProblem(model, 0, [1, 1])
        mk.minimize(problem, "ocea", seed=1, generations=0, log="log")
        mk.run_study({SMALL | ONE} | dict(problems=[problem]), "out", figures=False)
    """
    assert [len(python(script)) for _ in range(2)] == [100 + 60, POINTS]


def test_a_moved_study_repeats_nothing_and_shows_no_home_folder(tmp_path):
    write("here/parts.py", STRIPES.format(2))
    settings = """
        recipes = ["ocea"]
        problems = ["glt1"]
        runs = 1
        generations = 2
        set.learner = "parts.py:Stripes"
    """
    write("here/s.toml", settings)
    mk.run_study("here/s.toml", "here/out", figures=False)
    for file in filter(Path.is_file, Path("here/out").rglob("*")):
        assert all(str(tmp_path).encode(e) not in file.read_bytes() for e in ("utf-8", "utf-32-le"))
    shutil.move("here", "there")
    mk.run_study("there/s.toml", "there/out", figures=False)
    (stored,) = Path("there/out").glob("runs/*/*.npz")
    result = mk.Result.load(stored)
    assert (mk.minimize("glt1", result.recipe, seed=1, generations=2).f == result.f).all()


def test_runs_of_an_earlier_release_are_rerun_with_the_reason():
    shutil.copytree(Path(__file__).parents[1] / "files" / "version-1" / "study", "out")
    title = json.loads(Path("out/study.json").read_text())["title"]
    with pytest.warns(mk.RunWarning, match=r"made by moea-kit 0\.1\.0.*rerun"):
        assert study(title=title, **ONE)[1] == 2


def test_another_build_is_not_warned_of_for_another_study_or_one_with_no_runs():
    for title in ("Other", "Same"):
        shutil.copytree(Path(__file__).parents[1] / "files" / "version-1" / "study", title)
    shutil.rmtree("Same/runs")
    title = json.loads(Path("Same/study.json").read_text())["title"]
    assert study("Same", title=title, **ONE)[1] == 2
    assert study("Other", {"overwrite": True}, title="Other", **ONE)[1] == 2


@pytest.mark.system
def test_a_worker_with_another_build_is_refused(monkeypatch):
    monkeypatch.setattr(sys.modules["moea_kit._workers.transfer.message"], "BUILD", "9.9")
    with pytest.raises(mk.InputError, match=r"a worker has moea-kit .* this process has 9\.9"):
        study(options={"jobs": 2}, **ONE)
    assert not list(Path("out").glob("runs/*/*"))
