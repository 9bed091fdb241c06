"""However a problem is written, and wherever it is evaluated, it gives the values of one process.

Each way gives LOAD * x[0] only if the worker has one copy of its state, as it was when the run
began: every load is 1 in the source, and is set to LOAD afterwards.
"""

import json
from textwrap import dedent

import numpy as np
import pytest

from clusters import cluster
from support import python, write

pytestmark = pytest.mark.system

LOAD = 7
X = np.linspace(0.05, 0.95, 6)

MODEL = """
    import enum, time

    class Kind(enum.Enum):
        STEEL = "steel"

    load, thickness, kind, parts = 1, 0, Kind.STEEL, [{"thickness": 0}]

    def pause():
        time.sleep(0.003)  # for another thread to get between setting and solving

    def solve():
        pause()
        return load * (thickness + parts[0]["thickness"])
"""
# Each defines `value(x)`, may use its own module MODEL, and sets the load after defining all else.
WAYS = {
    "closure": """
        def make():
            load, thickness = 1, 0
            def set_load(value):
                nonlocal load
                load = value
            def set_thickness(value):
                nonlocal thickness
                thickness = value
            def value(x):
                set_thickness(x[0])
                time.sleep(0.003)
                return load * thickness
            return value, set_load
        value, set_load = make()
        set_load(LOAD)
    """,
    "class": """
        class Base(abc.ABC):
            kinds = {}
            def __init_subclass__(cls, key):
                cls.kinds[key] = cls
            @abc.abstractmethod
            def solve(self): ...
        class Beam(Base, key="beam"):
            __slots__ = ()
            load, thickness = 1, 0
            def solve(self):
                time.sleep(0.003)
                return self.load * self.thickness
        def value(x):
            Beam.thickness = x[0]
            return Base.kinds["beam"]().solve() * len(Base.kinds)
        Beam.load = LOAD
    """,
    "globals": """
        load, thickness = 1, 0
        def solve():
            time.sleep(0.003)
            return load * thickness
        def value(x):
            global thickness
            thickness = x[0]
            return solve()
        load = LOAD
    """,
    "module": """
        import MODEL as first
        def value(x):
            first.thickness = x[0]
            return first.solve()
        first.load = LOAD
    """,
    "part": """
        from MODEL import parts, solve as solve_parts
        part = parts[0]
        def value(x):
            part["thickness"] = x[0]
            return solve_parts()
        sys.modules["MODEL"].load = LOAD
    """,
    "late": """
        from MODEL import kind
        def value(x):
            import MODEL
            from MODEL import Kind
            MODEL.thickness = x[0]
            return MODEL.solve() if kind is Kind.STEEL else -1
        sys.modules["MODEL"].load = LOAD
    """,
    "unimported": """
        def value(x):
            import MODEL
            MODEL.thickness = x[0]
            return MODEL.solve() * LOAD
    """,
    "branch": """
        def value(x):
            if x[0] > 0:
                import MODEL
                MODEL.thickness = x[0]
                return MODEL.solve() * LOAD
    """,
    "computed": """
        def value(x):
            module = importlib.import_module("MODEL"[:3] + "MODEL".upper()[3:].lower())
            module.thickness = x[0]
            return module.solve()
        importlib.import_module("MODEL").load = LOAD
    """,
    "cache": """
        import MODEL as cached_model
        @functools.lru_cache(maxsize=4)
        def settings(name, *, scale):
            return {"load": cached_model.load, "kind": cached_model.Kind("steel")}
        def value(x):
            found = settings("beam", scale=2)
            return found["load"] * x[0] if found["kind"] is cached_model.kind else -1
        cached_model.load = LOAD
    """,
    "numba": """
        import numba
        @numba.njit
        def times(load, thickness):
            return load * thickness
        def value(x):
            return times.py_func(LOAD, x[0])
    """,
    "pymoo": """
        import MODEL as for_pymoo
        from pymoo.core.problem import ElementwiseProblem
        class Theirs(ElementwiseProblem):
            def _evaluate(self, x, out):
                for_pymoo.thickness = x[0]
                out["F"] = [for_pymoo.solve(), -x[0]]
        adapted_pymoo = mk.from_pymoo(Theirs(n_var=1, n_obj=2, xl=0, xu=1))
        def value(x):
            return adapted_pymoo.evaluate(x[None])[0, 0]
        for_pymoo.load = LOAD
    """,
    "pygmo": """
        import MODEL as for_pygmo
        import pygmo
        class Udp:
            def fitness(self, x):
                for_pygmo.thickness = x[0]
                return [for_pygmo.solve(), -x[0]]
            def get_bounds(self):
                return [0], [1]
            def get_nobj(self):
                return 2
        adapted_pygmo = mk.from_pygmo(pygmo.translate(Udp(), [0]))
        def value(x):
            return adapted_pygmo.evaluate(x[None])[0, 0]
        for_pygmo.load = LOAD
    """,
}
DRIVER = """
    import json, multiprocessing, sys, warnings
    from concurrent.futures import ProcessPoolExecutor
    import numpy as np
    import distributed
    import moea_kit as mk

    def values(problem, **options):
        start = np.array({x})[:, None]
        options |= dict(generations=0, initial=start, overrides=dict(population=len(start)))
        return mk.minimize(problem, "nsga2", seed=1, **options).population.f.T.tolist()

    if __name__ == "__main__":
        warnings.simplefilter("error", mk.RunWarning)
        forked = ProcessPoolExecutor(2, multiprocessing.get_context("fork"))
        forked.submit(int).result()  # so that its workers do not inherit the problems
        exec(open("load.py").read())
        local = dict(processes=False, n_workers=1, threads_per_worker=3, protocol="tcp://")
        local |= dict(host="127.0.0.1", dashboard_address="127.0.0.1:0")
        here = distributed.Client(set_as_default=False, **local)
        remote = distributed.Client(sys.argv[1], set_as_default=False)
        executors = dict(
            executor=forked, dask_threads=here.get_executor(), dask_processes=remote.get_executor()
        )
        found = {{}}
        for way, problem in problems.items():
            for name, executor in executors.items():
                found[f"{{way}} {{name}}"] = values(problem, executor=executor)[0]
        for name, options in dict(jobs=dict(jobs=2), timeout=dict(timeout=60), serial={{}}).items():
            for way, column in zip(problems, values(together, **options)):
                found[f"{{way}} {{name}}"] = column
        print(json.dumps(found))
"""
LOADERS = {
    "script": "exec(open('ways.py').read())",
    "notebook cell": """
        cell = {"__name__": "__main__"}
        exec(open("ways.py").read(), cell)
        problems, together = cell["problems"], cell["together"]
    """,
    "file": """
        together = mk.get_problem("ways.py:together")
        ways = together.objective_names
        problems = {way: mk.get_problem(f"ways.py:{way}_problem") for way in ways}
    """,
    "package": "from project.ways import problems, together",
}


def source_of(ways, package):
    parts = ["import abc, functools, importlib, sys, time", "import moea_kit as mk"]
    parts += [f"LOAD, functions, problems = {LOAD}, [], {{}}"]
    parts += ["def of(value): return mk.FunctionProblem(lambda x: [value(x), -x[0]], 0, [1])"]
    for way in ways:
        write(f"{package}/model_{way}.py", MODEL)
        name = f"project.model_{way}" if package == "project" else f"model_{way}"
        parts += [dedent(WAYS[way]).replace("MODEL", name), "functions.append(value)"]
        parts += [f"{way}_problem = problems[{way!r}] = of(value)"]
    together = f"lambda x: [f(x) for f in functions], 0, [1], objective_names={ways}"
    return "\n".join([*parts, f"together = mk.FunctionProblem({together})"])


@pytest.fixture(scope="module")
def address():
    with cluster("--nthreads", "3", "--no-nanny") as (_, address, _):
        yield address


@pytest.mark.parametrize("place", LOADERS)
def test_every_way_of_writing_it_on_every_kind_of_worker(place, address):
    pytest.importorskip("pygmo")
    package = "project" if place == "package" else "."
    write(f"{package}/ways.py", source_of(list(WAYS), package))
    write("project/__init__.py", "")
    write("load.py", LOADERS[place])
    found = json.loads(python(DRIVER.format(x=X.tolist()), address))
    assert len(found) == 6 * len(WAYS)
    assert [case for case, values in found.items() if not np.allclose(values, LOAD * X)] == []
