"""What changes a digest, and what does not. No test depends on the digest's own value."""

import importlib
import re
import sys
import threading
import weakref
from collections import OrderedDict, deque
from fractions import Fraction
from functools import partial
from pathlib import Path
from textwrap import dedent
from types import MappingProxyType, SimpleNamespace

import numpy as np
import pytest
from scipy.spatial import KDTree

from moea_kit._recipes.identity import identify

from support import problem, python, write


def digest(value):
    identity = identify(value)
    assert identity.unreadable == ()
    return identity.digest


def defined(source, module="__main__"):
    """The `it` of a notebook's cell."""
    scope = {"__name__": module}
    exec(dedent(source), scope)
    return scope["it"]


def distinct_values():
    return [
        None,
        True,
        1,
        1.0,
        1j,
        "1",
        b"1",
        range(1),
        (),
        [],
        {},
        set(),
        frozenset(),
        (1, 2),
        (2, 1),
        [1, 2],
        {1: 2},
        {1: 3},
        {1, 2},
        {1, 3},
        [[1], 2],
        [[1, 2]],
        ["a", "b"],
        ["ab", ""],
        np.zeros(2),
        np.ones(2),
        np.zeros((2, 1)),
        np.zeros(2, np.int64),
        np.float32(1),
        np.array([[1], "a"], object),
        np.array([[2], "a"], object),
        Fraction(1, 3),
        Fraction(1, 4),
        Path("a"),
        Path("b"),
        re.compile("a"),
        re.compile("b"),
        deque([1]),
        deque([2]),
        OrderedDict(a=1),
        OrderedDict(a=2),
        SimpleNamespace(a=1),
        SimpleNamespace(a=2),
        MappingProxyType({"a": 1}),
        partial(pow, 2),
        partial(pow, 3),
        min,
        max,
        np.sin,
        np.cos,
        np.mean,
        np.median,
        "a".upper,
        "b".upper,
        "a".lower,
        int,
        float,
        np,
        re,
        sys,
        sys.stderr,
        np.random.default_rng(1),
        np.random.default_rng(2),
    ]


def test_different_values_differ_and_equal_ones_agree():
    digests = [digest(value) for value in distinct_values()]
    assert len(set(digests)) == len(digests)
    assert digests == [digest(value) for value in distinct_values()]


def test_the_order_of_a_set_does_not_matter():
    up, down = set(range(0, 9, 8)), set(range(8, -1, -8))
    assert list(up) != list(down) and digest(up) == digest(down)


def test_sharing_matters_for_what_can_change_and_not_for_constants():
    a, b, pair = [1], [2], (1, 2)
    assert digest([a, a]) != digest([a, [1]])
    assert digest([a, b, a]) != digest([a, b, b])
    assert digest([pair, pair]) == digest([pair, tuple(range(1, 3))])


def test_a_cycle_is_read():
    first, second = [1], [2]
    first.append(first)
    second.append(second)
    assert digest(first) != digest(second)


CODE = {
    "constant": "it = lambda x: x + {}",
    "default": "it = lambda x, load={}: x",
    "keyword default": "it = lambda x, *, load={}: x",
    "attribute of a function": "it = lambda x: x\nit.load = {}",
    "closure": "it = (lambda load: lambda: load)({})",
    "global": "LOAD = {}\nit = lambda: LOAD",
    "global of a helper": "LOAD = {}\nhelper = lambda: LOAD\nit = lambda: helper()",
    "global of an inner function": "LOAD = {}\nit = lambda: lambda: LOAD",
    "class attribute": "class it:\n load = {}",
    "base class": "class Base:\n load = {}\nclass it(Base): ...",
    "method": "class A:\n def f(self): return {}\nit = A().f",
    "object of a method": "class A:\n def f(self): ...\na = A()\na.load = {}\nit = a.f",
    "slot": "class A:\n __slots__ = ['load']\nit = A()\nit.load = {}",
    "property": "class it:\n load = property(lambda self: {})",
    "static method": "class it:\n load = staticmethod(lambda: {})",
    "class method": "class it:\n load = classmethod(lambda cls: {})",
    "cached property": "import functools\nclass it:\n a = functools.cached_property(lambda s: {})",
    "cached function": "import functools\nit = functools.cache(lambda: {})",
    "enum": "import enum\nclass it(enum.Enum):\n STEEL = {}",
    "dataclass": "import dataclasses\n@dataclasses.dataclass\nclass it:\n load: int = {}",
    "annotated abstract class": "import abc\nclass it(abc.ABC):\n load: int = {}",
    "numba": "import numba\nit = numba.njit(lambda: {})",
    "numba option": "import numba\nit = numba.njit(lambda: 0, fastmath={} > 1)",
    "numba ufunc": "import numba\nit = numba.vectorize(lambda x: x + {})",
    "closure made by Python": """
        import contextlib
        it = contextlib.contextmanager(lambda: (yield {}))
    """,
    "class made by Python": """
        import types
        it = types.new_class("A", exec_body=lambda names: names.update(load={}))
    """,
}


@pytest.mark.parametrize("kind", CODE)
def test_code_is_read_with_all_that_it_reaches(kind):
    one, again, two = (digest(defined(CODE[kind].format(load))) for load in (1, 1, 2))
    assert one == again != two


@pytest.mark.parametrize(
    "source",
    [
        "UNUSED = {}\nit = lambda: 0",
        "class it:\n 'Note {}.'",
        "it = lambda: 0  # note {}",
        "import random\nrandom.seed({})\ndraw = random.random\nit = lambda: draw()",
        "import numpy\nnumpy.random.seed({})\ndraw = numpy.random.rand\nit = lambda: draw()",
        "import functools\nit = functools.cache(lambda x: x)\nit({})",
    ],
)
def test_what_cannot_change_the_code_does_not_count(source):
    assert digest(defined(source.format(1))) == digest(defined(source.format(2)))


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_an_annotation_may_name_what_is_not_there():
    source = "import dataclasses\n@dataclasses.dataclass\nclass it:\n mesh: Mesh = {}"
    one, again, two = (digest(defined(source.format(load))) for load in (1, 1, 2))
    assert one == again != two


def test_neither_the_line_nor_the_modules_name_counts():
    source = "it = lambda: __name__"
    assert digest(defined(source)) == digest(defined(f"\n\n{source}", module="elsewhere"))


def test_a_closure_may_have_a_variable_that_is_not_assigned_yet():
    def function():
        return later

    before = digest(function)
    later = 1
    assert digest(function) != before


def test_a_problems_version_is_left_out_and_its_bounds_are_not():
    assert digest(problem(version="1")) == digest(problem(version="2"))
    assert digest(problem()) != digest(problem(upper=(1, 1, 2)))


def test_both_standard_streams_are_just_a_terminal():
    assert digest(sys.stdout) == digest(sys.stderr)


@pytest.fixture
def importable(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site-packages")


@pytest.mark.usefixtures("importable")
@pytest.mark.parametrize(
    ("file", "source"),
    [
        ("params", "import params\ndef it(): return params.LOAD"),
        ("params", "def it():\n import params"),
        ("params", "def it():\n from params import LOAD"),
        ("mine/params", "def it():\n import mine.params"),
        ("mine/params", "def it():\n from mine import params"),
        ("mine/params", "def it():\n from . import params"),
        ("mine/params", "def it():\n from .params import LOAD"),
    ],
)
def test_the_users_modules_are_read_as_they_are_in_memory(file, source):
    write("mine/__init__.py", "")
    write("mine/model.py", source)
    write(f"{file}.py", "LOAD = 1")
    model = importlib.import_module("mine.model")
    before = identify(model.it)
    params = sys.modules[file.replace("/", ".")]
    params.__doc__ = "A note."
    assert digest(model.it) == before.digest
    params.LOAD = 2
    assert digest(model.it) != before.digest


@pytest.mark.usefixtures("importable")
@pytest.mark.parametrize(
    "body",
    [
        "if x:\n  import mine.parts.viewer",
        "if not x:\n  return\n from mine.parts import viewer",
        "for _ in x:\n  from mine.parts.viewer import show",
        "try:\n  return 1\n except KeyError:\n  import mine.parts.viewer",
    ],
)
def test_an_import_in_a_branch_is_not_made_and_yet_all_that_it_would_give_counts(body):
    files = ["mine/__init__.py", "mine/parts/viewer.py", "mine/parts/colors.py"]
    write(files[0], "open('imported', 'w').close()")
    write(files[1], "from . import colors\nimport params")
    write(files[2], "from . import viewer")
    write("params.py", "LOAD = 1")
    params, function = importlib.import_module("params"), defined(f"def it(x):\n {body}")
    digests = [digest(function)]
    assert digest(function) == digests[0]
    for file in files:
        write(file, Path(file).read_text() + "\nshow = 1")
        digests.append(digest(function))
    params.LOAD = 2
    assert len({*digests, digest(function)}) == 5
    assert "mine" not in sys.modules and not Path("imported").exists()


@pytest.mark.usefixtures("importable")
def test_a_module_that_a_branch_has_imported_is_read_as_it_is_in_memory():
    write("params.py", "LOAD = 1")
    params = importlib.import_module("params")
    function = defined("def it(x):\n if x:\n  import params")
    before = digest(function)
    params.LOAD = 2
    assert digest(function) != before


@pytest.mark.usefixtures("importable")
def test_a_users_module_may_have_the_name_of_one_of_pythons():
    write("wave.py", "LOAD = 1\ndef f(): return LOAD")
    sys.modules.pop("wave", None)
    wave = importlib.import_module("wave")
    before = digest(wave.f)
    wave.LOAD = 2
    assert digest(wave.f) != before


def test_a_weak_reference_counts_as_what_it_refers_to():
    one, two = partial(pow, 1), partial(pow, 2)
    assert digest(weakref.ref(one)) != digest(weakref.ref(two))
    assert digest(weakref.proxy(set())) == digest(weakref.proxy(set()))  # both dead


def test_raw_memory_counts_unless_it_is_to_be_skipped():
    trees = [KDTree(np.random.default_rng(seed).random((99, 2))) for seed in (1, 2)]
    whole, one, two = identify(trees[0]), *(identify(t, skip_raw_memory=True) for t in trees)
    assert (whole.is_partial, one.is_partial) == (False, True)
    assert len({whole.digest, one.digest, two.digest}) == 3
    assert not identify(np.ma.masked_array([1.0]), skip_raw_memory=True).is_partial


def test_the_padding_of_a_structured_array_does_not_count():
    kind = np.dtype([("a", "i1"), ("b", "f8")], align=True)
    clean, dirty = np.zeros(2, kind), np.frombuffer(b"\1" * 32, kind).copy()
    dirty.view("u1")[:] = 1
    assert digest(dirty) != digest(clean)
    dirty["a"] = dirty["b"] = 0
    assert dirty.tobytes() != clean.tobytes() and digest(dirty) == digest(clean)


def test_installed_code_goes_by_its_name_version_and_file_in_any_process():
    script = """
        import os, sys
        from moea_kit._recipes.identity import identify

        for folder in sys.argv[1:]:
            if (child := os.fork()) == 0:
                sys.path.insert(0, folder)
                from library import solver
                solver.STATE = os.getpid()
                print(identify(solver.solve).digest, flush=True)
                os._exit(0)
            os.waitpid(child, 0)
    """
    if sys.platform == "win32":
        pytest.skip("it forks, to import one name several times")
    releases = {"a": ("1", 1), "b": ("1", 1), "c": ("2", 1), "d": ("1", 2)}
    for name, (version, load) in releases.items():
        write(f"{name}/site-packages/library/__init__.py", f"__version__ = {version!r}")
        write(f"{name}/site-packages/library/solver.py", f"def solve(): return STATE + {load}")
    a, b, c, d = python(script, *(f"{name}/site-packages" for name in releases)).split()
    assert a == b and len({a, c, d}) == 3


def test_the_toolkits_own_code_goes_by_its_name_alone(monkeypatch):
    kind = type(problem())
    before = identify(kind)
    monkeypatch.setattr(kind, "__module__", "moea_kit")  # as if it had moved to another file
    assert identify(kind) == before


def test_what_cannot_be_read_is_reported_and_the_rest_still_counts():
    one, two = (identify([threading.Lock(), load]) for load in (1, 2))
    assert one.unreadable == ("a _thread.lock",) and one.digest != two.digest


@pytest.mark.parametrize("name", ["eval", "exec", "globals"])
def test_code_that_could_reach_anything_is_reported(name):
    assert identify(defined(f"it = lambda: {name}()")).unreadable == (f"code that calls {name}()",)


def test_endless_nesting_is_reported():
    nested = []
    for _ in range(sys.getrecursionlimit()):
        nested = [nested]
    assert identify(nested).unreadable == ("an object nested too deeply",)
