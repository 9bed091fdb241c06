from types import SimpleNamespace

import pytest

import moea_kit as mk
from moea_kit._recipes.problem import as_problem

from support import write

MODEL = """
    class Beam:
        lower, upper = [0], [1]

        def __init__(self, load: float):
            self.load = load

        def evaluate(self, x):
            return x * [self.load, -1]

    def doubled(load: float = 1):
        return Beam(2 * load)

    def objective(x):
        return x

    beam = Beam(7)
"""


def test_a_built_in_takes_its_settings():
    assert len(mk.get_problem("zdt1", n_variables=4).lower) == 4


def test_pymoo_names_its_own_problems():
    pytest.importorskip("pymoo")
    assert len(mk.get_problem("pymoo:zdt1", n_var=4).lower) == 4


def test_a_class_or_a_function_is_called_and_an_object_is_taken_as_it_is():
    write("model.py", MODEL)
    assert mk.get_problem("model.py:Beam", load=3).load == 3
    assert mk.get_problem("model.py:doubled", load=3).load == 6
    assert mk.get_problem("model.py:beam").load == 7


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("Beam", {}, "load: this setting has no default, so it must be given$"),
        ("doubled", {"laod": 1}, "laod: .*did you mean 'load'. Valid: load$"),
        ("objective", {}, "x: .*; if this is the objective, name a FunctionProblem"),
        ("beam", {"load": 1}, "load: this problem is an object, and takes no settings"),
    ],
)
def test_a_wrong_setting_is_named_with_its_problem(name, settings, message):
    write("model.py", MODEL)
    with pytest.raises(mk.InputError, match=f"^problem model.py:{name}: {message}"):
        mk.get_problem(f"model.py:{name}", **settings)


def test_a_problem_needs_sound_bounds_and_evaluate():
    with pytest.raises(mk.InputError, match="lower"):
        as_problem(SimpleNamespace(lower=[1], upper=[0], evaluate=abs), {})
    with pytest.raises(mk.InputError, match="has no `evaluate`"):
        as_problem(SimpleNamespace(lower=[0], upper=[1]), {})
