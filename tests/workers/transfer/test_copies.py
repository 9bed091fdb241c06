"""A copy of each kind of code and state behaves as the original, and shares nothing with it."""

import decimal
import importlib
import os
import pickle
import re
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes import registry
from moea_kit._workers.transfer import message
from moea_kit._workers.transfer.receiving import Copy
from moea_kit._workers.transfer.sending import pickle_with_code

from support import write


@pytest.fixture(autouse=True)
def _importable(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)


def imported(source, name="beam_model"):
    write(f"{name}.py", source)
    importlib.invalidate_caches()
    return importlib.import_module(name)


def script(source):
    scope = {"__name__": "__main__"}
    exec(dedent(source), scope)
    return scope


def in_a_copy(function, work=None):
    copy = Copy(pickle_with_code(function), work)
    with copy.active():
        return copy.value()


CODE = {
    "enum with attributes": """
        import enum
        class Planet(enum.Enum):
            EARTH = (6, 7)
            def __init__(self, mass, radius):
                self.mass = mass
        class Level(enum.IntFlag):
            A, B = 1, 2
        class Word(str, enum.Enum):
            HI = "hi"
        TABLE = {Planet.EARTH: 1}
        def f():
            earth = Planet((6, 7))
            return earth.mass, TABLE[earth], int(Level.A | Level.B), Word("hi") + "!", len(Word)
    """,
    "dataclass": """
        import dataclasses
        @dataclasses.dataclass(frozen=True, slots=True)
        class Beam:
            load: float
            parts: list = dataclasses.field(default_factory=list)
        BEAM = Beam(2)
        def f():
            fields = dataclasses.fields(Beam)
            changed = dataclasses.replace(BEAM, load=3)
            is_required = fields[0].default is dataclasses.MISSING
            return repr(changed), is_required, hasattr(BEAM, "__dict__")
    """,
    "typing": """
        from typing import Generic, NamedTuple, NewType, Protocol, TypeVar
        T, Mass = TypeVar("T", bound=int), NewType("Mass", float)
        class Pair(NamedTuple):
            a: int
            b: int = 5
        class Box(Generic[T]): ...
        class Solver(Protocol):
            def solve(self): ...
        PAIR = Pair(1)
        def f():
            return tuple(PAIR._replace(a=2)), Pair(3).b, repr(Box[int]), Mass(2.0), Solver.solve(0)
    """,
    "descriptors and super": """
        import functools
        class Base:
            def load(self): return 2
        class Beam(Base):
            def load(self): return super().load() + 1
            twice = property(lambda self: 2 * self.load())
            static = staticmethod(lambda: 4)
            name = classmethod(lambda cls: cls.__qualname__)
            @functools.cached_property
            def slow(self): return 9
        def f(): return Beam().twice, Beam.static(), Beam.name(), Beam().slow
    """,
    "metaclass and subclasses": """
        class Counted(type):
            made = []
            def __init__(cls, *arguments):
                Counted.made.append(cls.__name__)
            def __setattr__(cls, name, value):
                raise TypeError
        class Base(metaclass=Counted):
            seen = []
            def __init_subclass__(cls): Base.seen.append(cls)
        class Beam(Base): ...
        BEAM = Beam()
        def f():
            class Late(Base): ...
            found = type(BEAM).__name__, list(Counted.made), len(Base.seen), Base.seen[0] is Beam
            del Counted.made[-1], Base.seen[-1]
            return found
    """,
    "instances that methods name": """
        import dataclasses, typing
        class Metal:
            def __init__(self, name): self.name = name
            def density(self): return DENSITY.get(self, 1), PAIR.a, SLOT.twice(), KEYS[Frozen(1)]
            def __eq__(self, other): return self.name == other.name
            def __hash__(self): return hash(self.name)
        @dataclasses.dataclass(frozen=True)
        class Frozen:
            k: int
            def owner(self): return Metal.usual
        @dataclasses.dataclass(frozen=True, slots=True)
        class Slot:
            k: int
            def twice(self): return 2 * SLOT.k
        class Pair(typing.NamedTuple):
            a: int
            def other(self): return PAIR
        Metal.usual = Frozen.metals = {Metal("a")}
        DENSITY, PAIR, SLOT, KEYS = {Metal("a"): 3}, Pair(4), Slot(5), {Frozen(1): 6}
        def f(): return Metal("a").density(), Metal("a") in Frozen(1).owner()
    """,
    "views": """
        import numpy as np
        import pandas as pd
        base = np.asfortranarray(np.arange(12.0).reshape(3, 4))
        corner, backwards, locked = base[1:, 2:], base[::-1, 1], np.broadcast_to(base[0], (2, 4))
        table = pd.DataFrame({"a": [1.0, 2.0]})
        column, table.gain = table[["a"]], 4
        def f():
            corner[:], backwards[0], base[0], table.iloc[0, 0] = -1, -2, -3, -4
            seen = column.a.tolist() if pd.__version__ >= "3" else None
            return base.tolist(), locked.tolist(), locked.flags.writeable, table.gain, seen
    """,
    "query": """
        import pandas as pd
        LIMIT, TABLE = 1, pd.DataFrame({"a": [1, 2, 3]})
        def f(): return len(TABLE.query("a > @LIMIT"))
    """,
    "abstract class": """
        import abc
        class Base(abc.ABC):
            @abc.abstractmethod
            def solve(self): ...
        class Steel: ...
        Base.register(Steel)
        def f():
            return sorted(Base.__abstractmethods__), issubclass(int, Base), issubclass(Steel, Base)
    """,
    "decorators": """
        import contextlib, functools
        @contextlib.contextmanager
        def opened(load=3, *, scale=2): yield load * scale
        @functools.singledispatch
        def kind(x): return "other"
        kind.register(int, lambda x: "int")
        opened.note = "kept"
        def f():
            with opened() as load: return load, opened.note, opened.__name__, kind(1), kind("")
    """,
    "recursion": """
        import functools
        @functools.cache
        def fibonacci(n): return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)
        def make():
            def factorial(n): return n * factorial(n - 1) if n else 1
            return factorial
        factorial = make()
        def f(): return fibonacci(30), factorial(5), fibonacci.cache_parameters()
    """,
    "state that is set by code": """
        import math
        import settings
        class Beam:
            def __getstate__(self): return 4
            def __setstate__(self, state): self.load = math.sqrt(state) * settings.SCALE
        BEAM = Beam()
        BEAM.__setstate__(4)
        def f(): return BEAM.load
    """,
    "names that are computed": """
        import settings
        case_1 = 5
        def f(): return globals()[f"case_{1 + 0 * case_1}"], getattr(settings, "scale".upper())
    """,
    "expression": "load = 6\ndef f(): return eval('2 * load')",
    "weak references": """
        import weakref
        class Beam: load = 3
        BEAM = Beam()
        LIVE, DEAD, PROXY = weakref.ref(BEAM), weakref.ref(Beam()), weakref.proxy(BEAM)
        GONE = weakref.proxy(Beam())
        def f(): return LIVE() is BEAM, DEAD(), PROXY.load, type(GONE).__name__
    """,
    "annotations": """
        import abc, dataclasses, functools, typing
        P, Ts = typing.ParamSpec("P"), typing.TypeVarTuple("Ts")
        class Row(typing.TypedDict):
            load: float
        class Base(abc.ABC):
            load: int = 2
            @staticmethod
            @functools.cache
            def twice(load: int) -> int: return 2 * load
        @dataclasses.dataclass
        class Beam(Base):
            span: "int" = 3
        def g(call: typing.Callable[P, int], rest: tuple[*Ts], row: Row) -> Beam: ...
        def f():
            hints = typing.get_type_hints(g)["return"] is Beam, typing.get_type_hints(Row)
            return Beam.twice(Beam().span), Base.__annotations__, hints
    """,
    "submodule": "import xml.dom.minidom\ndef f(): return xml.dom.minidom.Document().toxml()",
    "numba": """
        import numba, settings
        @numba.njit("f8(f8)")
        def scaled(x): return settings.SCALE * x
        def f(): return scaled(2.0)
    """,
    "pydantic": """
        import pydantic
        class Beam(pydantic.BaseModel):
            load: float = 2
        BEAM = Beam(load="3")
        def f(): return BEAM.load, Beam(load="4").model_dump(), isinstance(BEAM.model_copy(), Beam)
    """,
}


@pytest.mark.parametrize("place", ["module", "script"])
@pytest.mark.parametrize("kind", CODE)
def test_a_copy_behaves_as_the_original_with_its_files_gone(kind, place):
    imported("SCALE = 1", "settings").SCALE = 10
    f = imported(CODE[kind]).f if place == "module" else script(CODE[kind])["f"]
    for file in Path().glob("*.py"):
        file.unlink()
    assert in_a_copy(f) == f()


def test_a_copy_has_the_state_at_sending_and_changes_nothing_here():
    model = imported("load = 1\ndef f():\n global load\n load += 1\n return load")
    model.load = 5
    pickled = pickle_with_code(model.f)
    model.load = 50
    first, second = Copy(pickled), Copy(pickled)
    assert [first.value(), first.value(), second.value(), model.load] == [6, 7, 6, 50]
    assert sys.modules["beam_model"] is model


@pytest.mark.system
def test_a_worker_can_pickle_its_own_objects_and_finds_its_files(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("tests.")]:
        monkeypatch.delitem(sys.modules, name)  # `sys.modules` would lead it to every other test
    source = """
        import importlib.resources, pickle, sys
        class Beam: ...
        def f():
            is_one = vars(sys.modules[__name__]) is globals()
            text = importlib.resources.files(__package__).joinpath("load.txt").read_text()
            return is_one, type(pickle.loads(pickle.dumps(Beam()))) is Beam, text
    """
    write("project/load.txt", "7")
    write("project/__init__.py", "")
    write("project/model.py", source)
    assert in_a_copy(importlib.import_module("project.model").f) == (True, True, "7")


@pytest.mark.parametrize("typed", [False, True])
@pytest.mark.parametrize("size", [None, 9])
def test_a_cache_keeps_its_entries_however_they_were_asked_for(size, typed):
    source = f"""
        import functools
        @functools.lru_cache({size}, {typed})
        def box(*arguments, **keywords): return {{"load": 1, "mark": object(), "box": box}}
        CALLS = [((), {{}}), ((1,), {{}}), (((1, 2),), {{}})]
        CALLS += [((1, "a"), dict(b=2, c=3)), ((), dict(b=2))]
        def f():
            loads = [box(*a, **k)["load"] for a, k in CALLS]
            return loads, box("new")["load"], box.cache_parameters()
    """
    model = imported(source)
    for load, (arguments, keywords) in enumerate(model.CALLS, 2):
        model.box(*arguments, **keywords)["load"] = load
    assert in_a_copy(model.f) == ([2, 3, 4, 5, 6], 1, {"maxsize": size, "typed": typed})


def test_a_cache_of_what_cannot_be_pickled_is_filled_again_but_a_lock_is_no_obstacle():
    source = """
        import functools, sqlite3, threading
        @functools.cache
        def connection(): return sqlite3.connect(":memory:")
        @functools.cache
        def state(): return {"load": 1, "lock": threading.Lock()}
        def f(): return connection().execute("select 3").fetchone(), state()["load"]
    """
    model = imported(source)
    model.state()["load"] = 7
    assert model.f() == in_a_copy(model.f) == ((3,), 7)


RESOURCES = """
    import enum, sqlite3, threading
    with open("imports", "a") as imports:
        imports.write(".")
    LOCK, lazy, opened = threading.Lock(), None, {}
    class Kind(enum.Enum):
        STEEL = 1
    class Solver:
        __slots__ = ("load", "kind", "links")
        def __init__(self):
            self.load, self.kind, self.links = 1, Kind.STEEL, {"db": [sqlite3.connect(":memory:")]}
    SOLVER = Solver()
    def locked():
        with LOCK:
            return SOLVER_LOAD
    def solve():
        is_steel = SOLVER.kind is Kind.STEEL
        return SOLVER.links["db"][0].execute(f"select {SOLVER.load} * {is_steel}").fetchone()[0]
    def on_first_use():
        global lazy
        lazy = lazy or sqlite3.connect(":memory:")
        opened.setdefault("db", sqlite3.connect(":memory:"))
        return lazy.execute("select 4").fetchone() + opened["db"].execute("select 5").fetchone()
    def unnamed():
        return globals()["REVLOS"[::-1]].links["db"][0].execute("select 1")
"""


def test_a_modules_lock_is_made_anew_and_the_module_is_not_run_again():
    model = imported(RESOURCES)
    model.SOLVER_LOAD = 7
    with model.LOCK:
        assert in_a_copy(model.locked) == 7
    assert Path("imports").read_text() == "."


def test_a_resource_comes_from_an_import_and_all_around_it_from_here():
    model = imported(RESOURCES)
    model.SOLVER.load = 7
    with pytest.warns(mk.RunWarning, match=r"sqlite3\.Connection in `beam_model\.SOLVER` cannot"):
        assert [in_a_copy(model.solve, work) for work in "aab"] == [7] * 3
    assert Path("imports").read_text() == "..." and sys.modules["beam_model"] is model


def test_a_resource_that_was_opened_on_first_use_is_opened_again():
    model = imported(RESOURCES)
    model.on_first_use()
    with pytest.warns(mk.RunWarning, match="cannot be pickled"):
        assert in_a_copy(model.on_first_use) == (4, 5)


def test_a_resource_that_nobody_could_know_was_needed_is_an_error_to_use():
    with pytest.raises(mk.InputError, match=r"`beam_model\.SOLVER` cannot be sent"):
        in_a_copy(imported(RESOURCES).unnamed)


@pytest.mark.skipif(sys.platform == "win32", reason="needs libc")
def test_a_loaded_library_keeps_its_signatures_and_structures():
    source = """
        import ctypes, ctypes.util
        class Quotient(ctypes.Structure):
            _fields_ = [("whole", ctypes.c_int), ("rest", ctypes.c_int)]
        libc = ctypes.CDLL(ctypes.util.find_library("c"))
        libc.div.restype = Quotient
        divisor = 1
        def f():
            quotient = libc.div(17, divisor)
            return isinstance(quotient, Quotient), quotient.whole, quotient.rest
    """
    model = imported(source)
    model.divisor = 5
    with pytest.warns(mk.RunWarning, match="cannot be pickled"):
        assert in_a_copy(model.f) == (True, 3, 2)


def test_a_file_that_a_recipe_names_may_hold_a_resource():
    write("helper.py", "QUERY = 'select 2'")
    source = """
        import sqlite3, helper
        import moea_kit as mk
        DB = sqlite3.connect(":memory:")
        problem = mk.FunctionProblem(lambda x=0: DB.execute(helper.QUERY).fetchone(), 0, [1])
    """
    write("own.py", source)
    with pytest.warns(mk.RunWarning, match="in `DB` cannot be pickled"):
        assert in_a_copy(mk.get_problem("own.py:problem").function) == (2,)


def test_what_no_import_can_make_is_refused_by_name():
    f = script("import threading\nLOCK = threading.Lock()\ndef f(): return LOCK")["f"]
    with pytest.raises(Exception, match=r"a _thread\.lock in `LOCK`, which cannot be pickled"):
        pickle_with_code(f)


def test_a_module_that_is_still_being_imported_is_never_run_again():
    source = """
        import sqlite3
        from moea_kit._workers.transfer.sending import pickle_with_code
        DB = sqlite3.connect(":memory:")
        pickle_with_code(lambda: DB)
    """
    with pytest.raises(Exception, match=r"`beam_model\.DB`, which cannot be pickled"):
        imported(source)


FRAGILE = """
    class Fragile:
        def __reduce__(self): return divmod, (1, 0)
    first, fragile, last = 1, Fragile(), 2
    def uses_it(): return fragile
    def asks_for(name): return getattr(__import__(__name__), name)
"""


def test_what_cannot_be_rebuilt_is_named_and_matters_only_if_it_is_used():
    model = imported(FRAGILE)
    with pytest.raises(mk.InputError, match=r"cannot rebuild `beam_model\.fragile` \(ZeroDiv"):
        in_a_copy(model.uses_it)
    copy = Copy(pickle_with_code(script("import beam_model\nf = lambda: beam_model")["f"]))
    assert copy.value().first == 1 and not hasattr(copy.value(), "__wrapped__")
    with pytest.raises(mk.InputError, match=r"`last` did not reach the worker.*fragile"):
        _ = copy.value().last


LATER_PYTHON = {
    "type statement": """
        type Vector = list[float]
        type Tree[T] = T | list[Tree[T]]
        type Later = Mesh
        class Beam[T: Mesh]:
            def solve[U](self, x: Vector, tree: Tree[int], later: Later, u: U) -> T: return 3
        def f(): return Beam[int]().solve(0, 0, 0, 0), Vector.__value__, Tree.__name__
    """,
    "names for the type checker": """
        import abc, dataclasses, functools, typing
        if typing.TYPE_CHECKING:
            from meshes import Mesh
        usual: Mesh = None
        @dataclasses.dataclass
        class Beam(abc.ABC):
            mesh: Mesh | None = None
            load: float = 2.0
            @classmethod
            def of(cls, mesh: Mesh) -> Beam: return cls(mesh)
        class Pair(typing.NamedTuple):
            mesh: Mesh
        @functools.cache
        def solve(mesh: Mesh) -> float: return Beam.of(mesh).load
        def f(mesh: Mesh = None): return solve(1), Pair(2).mesh, repr(Beam()), len(globals()) > 0
    """,
}


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
@pytest.mark.parametrize("place", ["module", "script"])
@pytest.mark.parametrize("kind", LATER_PYTHON)
def test_an_annotation_need_not_be_one_that_can_be_evaluated(kind, place):
    f = imported(LATER_PYTHON[kind]).f if place == "module" else script(LATER_PYTHON[kind])["f"]
    assert in_a_copy(f) == f()


LARGE = """
    import numpy as np
    large, load = np.zeros(10**6), 1
    def plot(): return large
    def draw(points=large): ...
    class Table:
        rows = list(range(10**6))
    def solve():
        "It does not use large."
        return load
    class Beam:
        large = None
        def __call__(self): return self.large or solve()
"""


@pytest.mark.parametrize(
    "source",
    [
        dedent(LARGE) + "load, f = 7, solve",
        "from project.model import solve as f",
        "from project.model import Beam\nf = Beam()",
        "from project import model\nf = lambda: model.solve()",
        "import project.model\nf = lambda: project.model.solve() and project.model.load",
        "from moea_kit._recipes.registry import imported\n"
        "f = lambda: imported('project.model:solve')()",
    ],
)
def test_a_global_that_the_code_cannot_reach_is_not_sent(source):
    write("project/__init__.py", "")
    write("project/model.py", LARGE)
    importlib.import_module("project.model").load = 7
    f = script(source)["f"]
    assert len(pickle_with_code(f)) < 10**5 and in_a_copy(f) == 7


@pytest.mark.parametrize(
    "use",
    [
        "getattr(model, 'daol'[::-1])",
        "vars(model)['daol'[::-1]]",
        "model.__dict__['daol'[::-1]]",
        "(model if model.solve else None).load",
        "model.solve.__globals__['daol'[::-1]]",
        "model.solve and operator.attrgetter('daol'[::-1])(model)",
    ],
)
def test_a_module_that_may_be_asked_for_anything_is_sent_whole(use):
    imported("load = 1\ndef solve(): ...").load = 7
    assert in_a_copy(script(f"import operator, beam_model as model\nf = lambda: {use}")["f"]) == 7


def test_a_library_finds_a_large_global_that_a_string_names_and_is_told_of_any_other():
    source = """
        import pkgutil
        load, other = bytes(2 * 10**6), bytes(3 * 10**6)
        def f(name=None):
            return len(pkgutil.resolve_name(".".join([__name__, name or "load"])))
    """
    copy = Copy(pickle_with_code(imported(source).f))
    with copy.active():
        assert copy.value() == 2 * 10**6
        with pytest.raises(mk.InputError, match=r"`other` did not reach.*mention it"):
            copy.value("other")
        with pytest.raises(AttributeError):
            copy.value("neither")


@pytest.mark.parametrize(
    "use",
    [
        "pickle.loads(open('fit.pickle', 'rb').read()).predict()",
        "pydoc.locate(open('name').read())",
        "pydoc.locate('other_model.load')",
        "7 * len(kinds_of(Base))",
    ],
)
def test_a_library_finds_a_small_global_that_the_code_does_not_name(use):
    source = f"""
        import operator, pickle, pydoc
        load, kinds_of = 1, operator.methodcaller("__subclasses__")
        class Base: ...
        class Fit(Base):
            def predict(self): return load
        def f(): return {use}
    """
    model = imported(source)
    model.load = imported("load = 1", "other_model").load = 7
    Path("fit.pickle").write_bytes(pickle.dumps(model.Fit()))
    write("name", "beam_model.load")
    assert model.f() == in_a_copy(model.f) == 7


def test_a_worker_can_pickle_an_object_whose_class_no_code_names():
    source = """
        import pickle
        class Beam:
            def __call__(self): return type(pickle.loads(pickle.dumps(self))) is type(self)
    """
    assert in_a_copy(imported(source).Beam())


def test_a_library_that_a_module_imports_for_its_effects_is_imported_in_the_worker():
    pickled = pickle_with_code(imported("import colorsys\ndef f(): ...").f)
    del sys.modules["colorsys"]
    Copy(pickled)
    assert "colorsys" in sys.modules


def test_a_file_that_the_worker_runs_finds_all_of_a_module_that_was_sent():
    model = imported("load = 1\ndef solve(): ...")
    model.load = 7
    write("own.py", "from beam_model import load")
    copy = Copy(pickle_with_code((model.solve, "own.py:load")))
    with copy.active():
        assert registry.imported(copy.value[1]) == 7


def test_an_import_in_a_branch_is_left_to_the_worker_that_takes_it():
    imported("load = 1", "settings").load = 7
    write("late_model.py", "from settings import load\nopen('imported', 'w').close()")
    source = """
        def f(is_taken):
            if is_taken:
                import late_model
                return late_model.load
    """
    pickled = pickle_with_code(script(source)["f"])
    copy = Copy(pickled)
    with copy.active():
        assert copy.value(False) is None and not Path("imported").exists()
        assert copy.value(True) == 7
    assert message.from_bytes(pickled).works_alone and "late_model" not in sys.modules


@pytest.mark.parametrize(
    ("wrapped", "fitness"),
    [
        ("pygmo.translate(Udp(1), [1])", [14, 2, 2]),
        ("pygmo.unconstrain(Udp(1), 'weighted', [10])", [21 + 30, 3 + 30]),
        ("pygmo.decompose(Udp(0), [0.25, 0.75], [0, 0])", [21 / 4 + 9 / 4]),
    ],
)
def test_a_wrapped_pygmo_problem_keeps_its_settings_and_shares_our_globals(wrapped, fitness):
    pygmo = pytest.importorskip("pygmo")
    source = f"""
        import pygmo
        class Udp:
            def __init__(self, count): self.count = count
            def fitness(self, x): return [load * x[0], x[0], x[0]][: 2 + self.count]
            def get_bounds(self): return [0], [9]
            def get_nobj(self): return 2
            def get_nic(self): return self.count
        load, problem = 1, pygmo.problem({wrapped})
        problem.c_tol = [0.5] * problem.get_nc()
        def f():
            global load
            load = 7
            return list(problem.fitness([3])), list(problem.c_tol)
    """
    backend = pygmo.get_serialization_backend()
    assert in_a_copy(script(source)["f"]) == (fitness, [0.5] * (len(fitness) == 3))
    assert pygmo.get_serialization_backend() is backend


def test_an_answer_has_the_senders_own_classes():
    scope = script("class MeshError(Exception): ...\ndef f(): return MeshError(f)")
    copy = Copy(pickle_with_code(scope["f"]))
    assert type(copy.value()) is not scope["MeshError"]
    answer = pickle.loads(copy.pickled_for_sender(copy.value()))
    assert type(answer) is scope["MeshError"] and answer.args == (scope["f"],)


def test_a_generator_is_reported_once_it_has_been_drawn_from():
    source = """
        import random, numpy as np
        from numpy.random import normal
        rng, old, plain = np.random.default_rng(1), np.random.RandomState(1), random.Random(1)
        def f(k): return [rng.random, old.rand, plain.random, normal, random.random][k]()
    """
    model = imported(source)
    copy = Copy(pickle_with_code(model.f))
    said = [copy.value(k) and " ".join(copy.new_noise_warnings()) for k in (3, 4, 0, 0, 2, 1)]
    names = [re.findall(r"beam_model\.(\w+)", each) for each in said]
    assert names == [[], [], ["rng"], [], ["plain"], ["old"]]
    assert Copy(pickle_with_code(model.f)).value(0) == np.random.default_rng(1).random()


def test_threads_work_at_once_and_each_imports_its_own_copy():
    imported("load = 0")
    source = """
        def f(load, meet):
            import beam_model
            beam_model.load = load
            meet()
            del beam_model.__doc__
            return beam_model.load
    """
    pickled, barrier = pickle_with_code(script(source)["f"]), threading.Barrier(3, timeout=20)

    def job(load):
        copy = Copy(pickled)
        with copy.active():
            return copy.value(load, barrier.wait)

    with ThreadPoolExecutor(2) as threads:
        jobs = [threads.submit(job, load) for load in (1, 2)]
        barrier.wait()
        assert sys.modules["beam_model"].load == 0
    assert [each.result() for each in jobs] == [1, 2]


@pytest.mark.system
def test_a_module_first_imported_in_a_job_stays_with_its_copy():
    write("late_model.py", "calls = []")
    source = """
        import importlib
        def f():
            calls = importlib.import_module("_".join(["late", "model"])).calls
            return calls.append(1) or len(calls)
    """
    with warnings.catch_warnings(action="ignore"):  # every test module is sent too
        pickled = pickle_with_code(script(source)["f"])
    counts = []
    for copy in 2 * [Copy(pickled), Copy(pickled)]:
        with copy.active():
            counts.append(copy.value())
    assert counts == [1, 1, 2, 2] and "late_model" not in sys.modules


@pytest.mark.system
def test_closing_a_copy_flushes_its_files():
    f = script("def f():\n global file\n file = open('out', 'w')\n file.write('kept'), f")["f"]
    copy = Copy(pickle_with_code(f))
    copy.value()
    copy.close()
    assert Path("out").read_text() == "kept"


def test_work_from_another_build_is_refused(monkeypatch):
    pickled = pickle_with_code(os.getcwd)
    monkeypatch.setattr(message, "BUILD", "0.0.old")
    with pytest.raises(mk.InputError, match=r"a worker has moea-kit 0\.0\.old"):
        Copy(pickled)


def test_what_a_late_import_does_to_a_library_is_done_in_the_worker_too():
    write("late_model.py", "import decimal\ndecimal.getcontext().prec = 3\nload = 1")
    source = """
        from decimal import Decimal
        def f():
            import late_model
            return str(Decimal(late_model.load) / 3)
    """
    with decimal.localcontext():
        importlib.import_module("late_model").load = 2
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(in_a_copy, script(source)["f"]).result() == "0.667"


def test_numpys_handling_of_errors_is_the_senders():
    with np.errstate(divide="raise"):
        copy = Copy(pickle_with_code(np.geterr))
    with copy.active():
        assert copy.value()["divide"] == "raise"


def test_a_resource_may_call_back_into_its_module_in_one_copy_after_another():
    source = """
        import sqlite3
        load, db = 1, sqlite3.connect(":memory:")
        db.create_function("load", 0, lambda: load)
        def f(): return db.execute("select load()").fetchone()[0]
    """
    model = imported(source)
    for model.load in (2, 3):
        with pytest.warns(mk.RunWarning, match="cannot be pickled"):
            copy = Copy(pickle_with_code(model.f), "one study")
        assert copy.value() == model.load
        copy.close()


def test_a_lock_on_a_modules_class_is_made_anew():
    source = "import threading\nclass Beam:\n lock = threading.Lock()\n def f(self): return 3"
    assert in_a_copy(imported(source).Beam().f) == 3


def test_globals_that_did_not_arrive_are_warned_of_if_the_code_may_look_for_them():
    model = imported(FRAGILE + "    def f(): return globals().get('tsal'[::-1], 0)")
    copy = Copy(pickle_with_code(model.f))
    (warning,) = copy.new_warnings()
    assert copy.value() == 0 and "did not reach the workers" in warning and "fragile" in warning
