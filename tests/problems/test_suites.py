import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem
from scipy.spatial import KDTree

import moea_kit as mk

from support import published_front

GLT = [f"glt{i}" for i in range(1, 7)]
ZDT = [f"zdt{i}" for i in (1, 2, 3, 4, 6)]
DTLZ = [f"dtlz{i}" for i in range(1, 8)]
WFG = [f"wfg{i}" for i in range(1, 10)]
CASES = [(name, {}) for name in ZDT]
CASES += [(name, {"n_objectives": m}) for name in DTLZ for m in (2, 3, 5)]
CASES += [
    (name, {"n_objectives": m, "k": k, "l": l})
    for name in WFG
    for m, k, l in ((2, 4, 26), (3, 4, 6), (5, 8, 2))
]


def points(problem, count=20):
    return np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (count, len(problem.lower))
    )


@pytest.mark.parametrize(("name", "settings"), CASES, ids=str)
def test_agrees_with_pymoo(name, settings):
    ours = mk.get_problem(name, **settings)
    theirs = {"n_obj" if key == "n_objectives" else key: settings[key] for key in settings}
    peer, x = pymoo_problem(name, n_var=len(ours.lower), **theirs), points(ours)
    assert (ours.lower == peer.xl).all() and (ours.upper == peer.xu).all()
    np.testing.assert_allclose(ours.evaluate(x), peer.evaluate(x), rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(("name", "settings"), [*CASES, ("wfg4", {"k": 1, "l": 3})], ids=str)
def test_agrees_with_pygmo(name, settings):
    if name == "wfg8":  # pagmo departs from the paper and pymoo from the second distance variable
        settings = settings | {"l": 1}
    pg, ours = pytest.importorskip("pygmo"), mk.get_problem(name, **settings)
    number, n, m = int(name[-1]), len(ours.lower), ours.n_objectives
    extra = {"zdt": (), "dtlz": (m,), "wfg": (m, settings.get("k"))}[name[:-1]]
    peer, x = pg.problem(getattr(pg, name[:-1])(number, n, *extra)), points(ours)
    np.testing.assert_allclose(ours.evaluate(x), [peer.fitness(p) for p in x], 1e-9, 1e-12)


@pytest.mark.parametrize("n", [3, 10, 31])
@pytest.mark.parametrize("name", GLT)
def test_glt_follows_its_definition(name, n):
    problem = mk.get_problem(name, n_variables=n)
    x = points(problem, 50)
    x[:10, 0] /= 100
    for row, ours in zip(x, problem.evaluate(x), strict=True):
        x1, m = row[0], len(ours)
        g = 1 + sum(
            (row[j - 1] - np.sin(2 * np.pi * x1 + (j - 1) * np.pi / n)) ** 2
            for j in range(m, n + 1)
        )
        (c1, c2), (s1, s2) = 1 - np.cos(np.pi * row[:2] / 2), 1 - np.sin(np.pi * row[:2] / 2)
        shape = {
            "glt1": [x1, 2 - x1 - np.sign(np.cos(2 * np.pi * x1))],
            "glt2": [c1, 10 * s1],
            "glt3": [x1, 1 - 19 * x1 if g * x1 <= 0.05 else (1 - x1) / 19],
            "glt4": [x1, 2 - 2 * x1**0.5 * np.cos(2 * np.pi * x1**0.5) ** 2],
            "glt5": [c1 * c2, c1 * s2, s1],
            "glt6": [c1 * c2, c1 * s2, 1 + s1 - np.sign(np.cos(4 * np.pi * x1))],
        }[name]
        assert ours == pytest.approx(g * np.array(shape))


@pytest.mark.parametrize("name", GLT)
def test_glt_fronts_are_the_published_ones(name):
    ours, theirs = mk.get_problem(name).pareto_front(), published_front(name)
    spacing = KDTree(ours).query(ours, 2)[0][:, 1].mean()
    assert max(mk.igd(ours, theirs), mk.igd(theirs, ours)) < 1.5 * spacing


def optimal_points(name, problem):
    """Points with every distance variable at its published optimum."""
    x, n = points(problem, 6000), len(problem.lower)
    x[:2, :2] = [[0], [1]] * problem.upper[:2]
    first = problem.k if name in WFG else problem.n_objectives - 1
    if name in GLT:
        x[:, first:] = np.sin(2 * np.pi * x[:, :1] + np.arange(first, n) * np.pi / n)
    elif name in WFG:
        x[:, first:] = 0.35 * problem.upper[first:]
    else:
        x[:, first:] = 0.5 if name in DTLZ[:5] else 0
    x[:, :2] **= 0.01 if name == "dtlz4" else 1
    return problem.evaluate(x)


@pytest.mark.parametrize("name", GLT + ZDT + DTLZ + WFG)
def test_fronts_are_non_dominated_unbeaten_and_attainable(name):
    problem = mk.get_problem(name, **({"k": 1, "l": 2} if name in WFG else {}))
    front = problem.pareto_front(400)
    extent = np.ptp(front, axis=0)
    assert len(front) == 400 and moocore.is_nondominated(front, keep_weakly=True).all()
    assert (front < problem.reference_point).all()
    best = optimal_points(name, problem)
    for f in (best, problem.evaluate(points(problem, 2000))):
        assert not (f[:, None] < front - 1e-4 * extent).all(axis=2).any()
    if name in ("wfg1", "wfg8", "wfg9"):  # their optima are not at 0.35, or not within rounding
        assert front.max(axis=0) == pytest.approx([2, 4]) and front.min() == pytest.approx(0)
    else:
        assert KDTree(best / extent).query(front / extent)[0].max() < 0.08
        spacing = KDTree(front / extent).query(front / extent, 2)[0][:, 1].mean()
        assert mk.igd_plus(front / extent, best / extent) < spacing


@pytest.mark.parametrize("m", [2, 3, 5])
def test_front_equations(m):
    def front(name):
        return mk.get_problem(name, n_objectives=m).pareto_front(50)

    assert front("dtlz1").sum(axis=1) == pytest.approx(0.5)
    assert np.linalg.norm(front("dtlz2"), axis=1) == pytest.approx(1)
    for name in WFG[3:]:
        assert np.linalg.norm(front(name) / np.arange(2, 2 * m + 1, 2), axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("wfg4", {"n_objectives": 3, "k": 1}, "multiple of n_objectives - 1"),
        ("wfg2", {"l": 5}, "must be even"),
        ("wfg3", {"l": 1}, "must be even"),
        ("glt5", {"n_variables": 2}, "at least 3 variables"),
        ("zdt1", {"n_var": 5}, "did you mean 'n_variables'"),
        ("zdt1", {"n_variables": 10**12}, "100000"),
        ("zdt5", {}, "unknown problem"),
    ],
)
def test_invalid_settings_name_the_rule(name, settings, message):
    with pytest.raises(mk.InputError, match=message):
        mk.get_problem(name, **settings)
