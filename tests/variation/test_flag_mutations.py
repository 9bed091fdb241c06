from collections import Counter

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.variation import Exchange, Flip, NoMutation, Resetting, UniformCrossover

from support import run


def children(step, row, lower=0, choices=(), columns=None):
    """How often each child of one move comes."""
    lower, upper = np.full(len(row), lower), np.full(len(row), lower + 1)
    context = mk.Context(lower, upper, np.random.default_rng(1), integer=True, choices=choices)
    x = np.tile(lower + row, (3000, 1))
    y = step(others=NoMutation()).mutate(x, 1 / (columns or len(row)), context) - lower
    return {"".join(f"{v:.0f}" for v in k): n / 3000 for k, n in Counter(map(tuple, y)).items()}


def evenly(*rows):
    return pytest.approx(dict.fromkeys(rows, 1 / len(rows)), abs=0.03)


@pytest.mark.parametrize("lower", [0, 4])
def test_flips_and_exchanges(lower):
    assert children(Flip, [1, 0, 0], lower) == evenly("000", "110", "101")
    assert children(Exchange, [1, 0, 1, 0], lower) == evenly("0110", "0011", "1100", "1001")
    assert children(Exchange, [0, 0], lower) == evenly("10", "01")
    assert children(Exchange, [1, 1], lower) == evenly("10", "01")


def test_flags_and_choices_are_told_apart():
    row, choices = [0, 0, 1, 0, 1, 1, 0], [slice(1, 4), slice(4, 5), slice(5, 7)]
    assert children(Flip, row, choices=choices, columns=1) == evenly("1010110")
    found = children(Resetting, row, choices=choices, columns=6)
    assert found == evenly("0100110", "0001110", "0010101")
    assert children(Resetting, [1], choices=[slice(0, 1)]) == evenly("1")


@pytest.mark.parametrize(("whole", "count"), [(True, 4), (False, 8)])
def test_uniform_crossover_can_take_a_choice_whole(whole, count):
    context = mk.Context([0] * 4, [1] * 4, np.random.default_rng(1), choices=[slice(0, 3)])
    pairs = np.tile([[1, 0, 0, 0], [0, 0, 1, 1]], (2000, 1, 1))
    y = UniformCrossover(0.2, whole_choices=whole).cross(pairs, context)
    assert len(np.unique(y, axis=0)) == count
    assert y.mean(axis=0) == pytest.approx([0.8, 0, 0.2, 0.2], abs=0.03)


@pytest.mark.parametrize(
    "name", ["inversion", "swap", "insertion", "flip", "exchange", "resetting"]
)
def test_a_move_takes_one_child_at_a_low_rate_and_warns_if_it_has_no_variable(name):
    variables = {
        "p": mk.Permutation(3),
        "b": mk.Binary(),
        "c": mk.Choice([1, 2]),
        "r": mk.Real(0, 1),
    }
    task = mk.FunctionProblem(lambda d: [d["r"], d["c"] - d["r"]], variables=variables)
    keys = {"variation.mutation": name, "batch": 1}
    assert run(task, "nsga2", overrides=keys).evaluations == 72
    with pytest.warns(mk.RunWarning, match=f"no variable of the kind that {name.title()} is for"):
        run("zdt1", "nsga2", overrides=keys)
