"""What holds for every built-in problem."""

import moocore
import numpy as np
import pytest
from scipy.spatial import KDTree

import moea_kit as mk

from suite_checks import CF, DTLZ, GLT, MW, UF, WFG, ZDT, random_rows
from support import published_front


@pytest.mark.parametrize(
    ("names", "settings", "expected"),
    [
        (ZDT + UF[:7] + CF, {}, [1.1, 1.1]),
        (DTLZ[:6] + UF[7:], {}, [1.1, 1.1, 1.1]),
        (DTLZ[:6], {"n_objectives": 5}, [1.1] * 5),
        (["dtlz7"], {}, [1.1, 1.1, 6.6]),
        (["dtlz7"], {"n_objectives": 2}, [1.1, 4.4]),
        (WFG, {}, [3, 5]),
        (WFG, {"n_objectives": 4}, [3, 5, 7, 9]),
        (["glt1", "glt3"], {}, [2, 2]),
        (["glt2"], {}, [2, 11]),
        (["glt4"], {}, [2, 3]),
        (["glt5", "glt6"], {}, [2, 2, 2]),
    ],
)
def test_reference_points_are_the_documented_ones(names, settings, expected):
    for name in names:
        assert mk.get_problem(name, **settings).reference_point.tolist() == pytest.approx(expected)


@pytest.mark.parametrize("name", GLT + ZDT + DTLZ + WFG + UF + CF + MW)
def test_a_row_has_the_same_values_alone_and_is_not_altered(name):
    problem = mk.get_problem(name)
    x = random_rows(problem, 5)
    together, alone = problem.evaluate(x), problem.evaluate(x[3:4].tolist())
    if problem.constrained:
        together, alone = np.hstack(together), np.hstack(alone)
    assert alone == pytest.approx(together[3:4], rel=1e-12)
    assert (x == random_rows(problem, 5)).all()


@pytest.mark.parametrize("shape", [(30,), (2, 29), (2, 31), (1, 1, 30)])
def test_points_of_the_wrong_shape_are_refused(shape):
    with pytest.raises(mk.InputError, match=r"shape \(k, 30\)"):
        mk.get_problem("wfg4").evaluate(np.zeros(shape))


@pytest.mark.parametrize("method", ["pareto_front", "pareto_set"])
def test_a_sample_has_1000_points_by_default_and_at_least_one(method):
    sample = getattr(mk.get_problem("zdt1"), method)
    assert (len(sample()), len(sample(1))) == (1000, 1)
    with pytest.raises(mk.InputError, match="points"):
        sample(0)


@pytest.mark.parametrize("name", ["zdt1", "dtlz2", "wfg4", "glt1", "uf1", "cf1", "mw1"])
def test_settings_are_checked_when_a_class_is_called_directly(name):
    kind = type(mk.get_problem(name))
    with pytest.raises(mk.InputError, match=r"100000|n_objectives"):
        kind(10**6)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("wfg4", {"n_objectives": 3, "k": 1}, "multiple of n_objectives - 1"),
        ("wfg2", {"l": 5}, "must be even"),
        ("wfg3", {"l": 1}, "must be even"),
        ("glt5", {"n_variables": 2}, "at least 3 variables"),
        ("dtlz2", {"n_objectives": 5, "n_variables": 4}, "at least 5 variables"),
        ("uf1", {"n_variables": 2}, "at least 3"),
        ("uf8", {"n_variables": 4}, "at least 5"),
        ("cf6", {"n_variables": 3}, "at least 4"),
        ("mw1", {"n_variables": 2}, "above 2"),
        ("mw4", {"n_variables": 3}, "above 3"),
        ("zdt1", {"n_var": 5}, "did you mean 'n_variables'"),
        ("zdt1", {"n_variables": 10**12}, "100000"),
        ("zdt5", {}, "unknown problem"),
    ],
)
def test_invalid_settings_name_the_rule(name, settings, message):
    with pytest.raises(mk.InputError, match=message):
        mk.get_problem(name, **settings)


def optimal_points(name, problem):
    """Points with every distance variable at its published optimum."""
    x, n = random_rows(problem, 6000), len(problem.lower)
    x[:2, :2] = [[0], [1]] * problem.upper[:2]
    first = problem.k if name in WFG else problem.n_objectives - 1
    if name in GLT:
        x[:, first:] = np.sin(2 * np.pi * x[:, :1] + np.arange(first, n) * np.pi / n)
    elif name in WFG:
        x[:, first:] = 0.35 * problem.upper[first:]
    else:
        x[:, first:] = 0.5 if name in DTLZ[:5] else 0
    if name == "dtlz4":
        x[:, :2] **= 0.01
    return problem.evaluate(x)


@pytest.mark.parametrize("name", GLT + ZDT + DTLZ + WFG)
def test_fronts_are_non_dominated_unbeaten_and_attainable(name):
    problem = mk.get_problem(name, **({"k": 1, "l": 2} if name in WFG else {}))
    front = problem.pareto_front(400)
    extent = np.ptp(front, axis=0)
    assert len(front) == 400 and moocore.is_nondominated(front, keep_weakly=True).all()
    assert (front < problem.reference_point).all()
    best = optimal_points(name, problem)
    for f in (best, problem.evaluate(random_rows(problem, 2000))):
        assert not any((f < point).all(axis=1).any() for point in front - 1e-4 * extent)
    if name in ("wfg1", "wfg8", "wfg9"):  # their optima are not at 0.35, or not within rounding
        assert front.max(axis=0) == pytest.approx([2, 4]) and front.min() == pytest.approx(0)
    else:
        assert KDTree(best / extent).query(front / extent)[0].max() < 0.08
        spacing = KDTree(front / extent).query(front / extent, 2)[0][:, 1].mean()
        assert mk.igd_plus(front / extent, best / extent) < spacing


@pytest.mark.parametrize("name", ["glt1", "glt4", "glt6", "zdt3", "zdt6", "dtlz7", "uf2", "uf9"])
def test_a_pareto_set_lies_on_its_front(name):
    problem = mk.get_problem(name)
    f, front = problem.evaluate(problem.pareto_set()), problem.pareto_front()
    assert max(mk.gd(f, front), mk.igd(f, front)) < 0.02 * np.ptp(front)


@pytest.mark.parametrize("name", GLT)
def test_glt_fronts_are_the_published_ones(name):
    theirs = published_front(name)
    ours = mk.get_problem(name).pareto_front()
    spacing = KDTree(ours).query(ours, 2)[0][:, 1].mean()
    assert max(mk.igd(ours, theirs), mk.igd(theirs, ours)) < 1.5 * spacing


@pytest.mark.parametrize("name", UF + CF + MW)
def test_competition_fronts_are_the_published_ones(name):
    problem, theirs = mk.get_problem(name), published_front(name)
    ours, extent = problem.pareto_front(), np.ptp(theirs, axis=0)
    near = 0.004 if theirs.shape[1] == 2 else 0.025
    assert mk.igd(ours / extent, theirs / extent) < near
    assert mk.gd(ours / extent, theirs / extent) < near
    assert (ours < problem.reference_point).all()
