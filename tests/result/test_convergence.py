"""The curve of `plot_convergence`, against hand-worked cases and a plain version."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._result.trials import CANCELLED, DONE, FAILED, PENDING, not_kept

from support import problem, run, system


@cache
def a_run():
    return run(problem(), "nsga2", history=2)


def result_of(f, front=None, maximize=None, **columns):
    """A result with these trials, whose own points are `front`, or else all of them."""
    f = np.array(f, float)
    front, (size, m) = np.array(f if front is None else front, float), f.shape
    trials = {"id": np.arange(size), "state": np.full(size, DONE), "x": np.arange(size)[:, None]}
    trials |= dict.fromkeys(["g", "violation", "extras", "outside"]) | {"f": f}
    trials |= {name: np.array(values) for name, values in columns.items()}
    return replace(
        a_run(),
        f=front,
        violation=np.zeros(len(front)),
        objective_names=tuple("abcdefghij"[:m]),
        maximize=maximize or (False,) * m,
        evaluations=size,
        _trials=lambda: trials,
    )


def curve(figure):
    return [values.tolist() for values in figure.axes[0].lines[0].get_data()]


def stated_reference(figure):
    text = figure.get_supxlabel().splitlines()[0]
    return [float(part.split("=")[1]) for part in text.split(",")]


def by_inclusion_and_exclusion(points, reference):
    points = [p for p in points if not any((q <= p).all() and (q < p).any() for q in points)]
    return sum(
        (-1) ** (size + 1) * np.maximum(reference - np.max(subset, axis=0), 0).prod()
        for size in range(1, len(points) + 1)
        for subset in combinations(points, size)
    )


def test_a_hand_worked_campaign():
    """Gain is maximised, and the reference is (10, 0): a point's box is (10 - cost) by gain."""
    rows = [  # x, state, cost, gain, constraint, outside
        (0, DONE, 6, 2, -1, False),  # 4 * 2
        (1, FAILED, np.nan, np.nan, np.nan, False),
        (2, CANCELLED, 0, 99, -1, False),
        (3, DONE, 8, 5, 1, False),  # its means are (8, 6) and 0, so it adds 2 * 4
        (4, PENDING, np.nan, np.nan, np.nan, False),
        (5, DONE, 0, 99, -1, True),
        (6, DONE, 1, 50, -1, False),  # its constraint's mean is 1
        (3, DONE, 8, 5, 1, False),
        (3, DONE, 8, 8, -2, False),
        (6, DONE, 1, 50, 3, False),
        (7, DONE, 0, 99, np.nan, False),  # an added row that lacks its constraint
        (8, DONE, 2, 1, 0, False),  # adds 4 * 1
        (-0.0, DONE, 6, 2, -1, False),
        (8, CANCELLED, 2, 77, 0, False),
    ]
    x, state, cost, gain, g, outside = map(np.array, zip(*rows, strict=True))
    columns = {"x": x[:, None], "g": g[:, None], "violation": np.maximum(g, 0), "outside": outside}
    front = [[2, 1], [6, 2], [8, 6]]
    result = result_of(np.c_[cost, gain], front, (False, True), state=state, **columns)
    figure = replace(result, evaluations=9).plot_convergence(reference_point={"b": 0, "a": 10})
    assert curve(figure) == [list(range(12)), [0, 8, 8, 16, 16, 16, 16, 16, 16, 16, 20, 20]]
    assert stated_reference(figure) == [10, 0] and "mean of all" in figure.get_supxlabel()
    assert figure.axes[0].get_title() == "The last 3 evaluations gave 20% of the hypervolume"
    assert figure.axes[0].get_xlabel() == "evaluations and added rows"
    assert stated_reference(result.plot_convergence()) == [8.6, 0.5]


@pytest.mark.parametrize("m", [2, 3, 5, 10])
def test_the_curve_is_the_volume_of_the_feasible_trials_so_far(m):
    rng = np.random.default_rng(m)
    signs, scales = rng.choice([-1, 1], m), 10.0 ** rng.integers(-9, 9, m)
    f, violation = (3 + rng.random((10, m))) * scales, np.arange(10) % 4 == 1
    result = result_of(f * signs, None, tuple(signs < 0), violation=violation * 1.0)
    figure = result.plot_convergence()
    text = figure.get_supxlabel().replace("\n", " ")
    reference = signs * [float(part.split("=")[1]) for part in text.split(",")[:m]]
    plain = [by_inclusion_and_exclusion(f[:n][~violation[:n]], reference) for n in range(11)]
    values = curve(figure)[1]
    # A ray's value is in [0, 1] times the box, so this is four standard errors at the most.
    box = (reference - f[~violation].min(axis=0)).prod()
    error = 4 * np.sqrt(np.array(plain) * box / 16384) if m > 3 else 1e-12 * box
    assert (abs(np.subtract(values, plain)) <= error).all() and (np.diff(values) >= 0).all()
    assert ("estimated" in figure.axes[0].get_ylabel()) == (m > 3)


@pytest.mark.parametrize("size", [2, 4, 40])
@pytest.mark.parametrize("penalty", [1e3, np.finfo(float).max])
def test_a_penalty_on_the_front_does_not_move_the_reference_point(size, penalty):
    line = np.linspace([0, 1], [1, 0], size)
    front = [[-0.5, penalty], *line]
    figure = result_of([*(line + 0.25), *front], front).plot_convergence()
    assert stated_reference(figure) == [1.15, 1.1]
    assert figure.get_supxlabel().endswith("add nothing: 1.")


def test_a_front_of_one_point_takes_its_scale_from_the_other_trials():
    f = np.array([[5, 5], [4, 4], [3, 3], [2, 2], [1, 1]]) * [1e-9, 1e9]
    assert stated_reference(result_of(f, f[-1:]).plot_convergence()) == [1.2e-9, 1.2e9]
    assert curve(result_of([[0, 5]]).plot_convergence())[1] == pytest.approx([0, 0.1 * 0.5])


def test_with_no_feasible_trial_the_least_violation_is_drawn():
    figure = result_of(np.ones((4, 2)), violation=[3.0, 5, 2, 4]).plot_convergence()
    assert curve(figure) == [[1, 2, 3, 4, 4], [3, 3, 2, 2, 2]]
    assert figure.axes[0].get_ylabel() == "least violation"
    steep = result_of(np.ones((2, 2)), violation=[500.0, 2]).plot_convergence()
    assert [each.axes[0].get_yscale() for each in (figure, steep)] == ["linear", "log"]


def test_a_run_and_its_saved_copy_give_the_hypervolume_of_their_trials():
    result = a_run()
    result.save("run.npz")
    figure = mk.Result.load("run.npz").plot_convergence("curve.png")
    f = [[trial[name] for name in result.objective_names] for trial in result.trials()]
    evaluations, values = curve(figure)
    assert evaluations[-1] == result.evaluations and Path("curve.png").exists()
    assert values[-1] == pytest.approx(mk.hypervolume(f, stated_reference(figure)))


def test_without_trials_the_history_serves():
    result = replace(a_run(), _trials=not_kept)
    evaluations, values = curve(result.plot_convergence(reference_point=[9, 9]))
    assert evaluations == [0, *(past.evaluations for past in result.history)]
    fronts = [past.f for past in result.history]
    plain = [mk.hypervolume(np.vstack(fronts[: n + 1]), [9, 9]) for n in range(len(fronts))]
    assert values == pytest.approx([0, *plain])
    with pytest.raises(mk.InputError, match=r"log=.*history=True"):
        replace(result, history=()).plot_convergence()


@pytest.mark.parametrize("point", [[1], [1, np.nan], {"f1": 1}, "far", [1e200, 1e200]])
def test_a_bad_reference_point_is_refused(point):
    with pytest.raises(mk.InputError, match=r"reference_point|range of a float"):
        a_run().plot_convergence(reference_point=point)


@pytest.mark.parametrize(("size", "m"), [(1234, 2), system(100_000, 3), system(100_000, 4)])
def test_a_long_run_has_a_hundred_values(size, m):
    f = np.random.default_rng(0).dirichlet(np.ones(m), size) * np.linspace(2, 1, size)[:, None]
    evaluations, values = curve(result_of(f, f[-50:]).plot_convergence(reference_point=[2] * m))
    assert len(evaluations) == 101 and evaluations[-1] == size
    for at in (1, 37, 100):
        exact = mk.hypervolume(f[: evaluations[at]], [2] * m)
        error = 4 * np.sqrt(exact * 2**m / 1024) if m > 3 else 1e-9
        assert values[at] == pytest.approx(exact, abs=error)
