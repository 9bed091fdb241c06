"""Short checks of search quality. tests/benchmarks/quality.py has the full ones."""

import numpy as np
import pytest

import moea_kit as mk

from support import published_front, system

PAPER = {1: 2.041e-3, 2: 3.720e-2, 3: 6.432e-3, 4: 5.769e-3, 5: 2.942e-2, 6: 2.223e-2}


def median_igd(name, front, recipe, runs, **overrides):
    overrides["population"] = 105 if front.shape[1] == 3 else 100
    results = (mk.minimize(name, recipe, seed=s + 1, overrides=overrides) for s in range(runs))
    return np.median([mk.igd(result.f, front) for result in results])


@pytest.mark.parametrize("number", PAPER)
def test_ocea_matches_its_paper(number):
    name = f"glt{number}"
    median = median_igd(name, published_front(name), "ocea", 33 if number < 5 else 5)
    assert median <= 1.05 * PAPER[number]


@pytest.mark.parametrize("name", ["glt1", system("glt3"), system("glt4")])
def test_learning_matters(name):
    front = mk.get_problem(name).pareto_front()
    assert median_igd(name, front, "ocea", 9, learner="none") > 1.5 * median_igd(
        name, front, "ocea", 9
    )


@pytest.mark.parametrize("name", ["zdt1", "dtlz2"])
def test_auto_is_indifferent_to_units(name):
    base = mk.get_problem(name, n_variables=8)
    m, stretch = base.n_objectives, 10.0 ** np.arange(-4, 4)

    def volume(scale, shift, stretch):
        task = mk.FunctionProblem(
            lambda x: base.evaluate(x / stretch) * scale[:m] + shift, 0, stretch, vectorized=True
        )
        f = (mk.minimize(task, seed=1, generations=150).f - shift) / scale[:m]
        return mk.hypervolume(f, base.reference_point)

    ones = np.ones(8)
    usual = volume(ones, 0, ones)
    assert usual > 0.93 * mk.hypervolume(base.pareto_front(), base.reference_point)
    for units in (([1e6, 1, 1], 0, ones), ([1, 1e-9, 1], 0, ones), (ones, -1e3, stretch)):
        assert volume(*units) == pytest.approx(usual, rel=0.003)


def test_auto_copes_with_many_objectives():
    result = mk.minimize(mk.get_problem("dtlz2", n_objectives=6), seed=1, generations=200)
    assert len(result.f) == 100 and np.median(np.linalg.norm(result.f, axis=1)) < 1.1
    assert result.f.max(axis=0).min() > 0.7
