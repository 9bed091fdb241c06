import moocore
import numpy as np
import pytest

import moea_kit as mk
from moea_kit._search.archive import thinned

from support import RECIPES, assert_same, bowls, problem, run


@pytest.mark.parametrize("recipe", RECIPES)
def test_any_recipe_can_switch_it_on_and_searches_as_before(recipe):
    seen = []
    task = problem(lambda x: seen.append(bowls(x)) or seen[-1])
    on = run(task, recipe, overrides={"archive": 1000}, generations=15)
    front = moocore.filter_dominated(np.array(seen))
    off = run(task, recipe, overrides={"archive": False}, generations=15)
    assert (on.population.x == off.population.x).all() and (bowls(on.x) == on.f).all()
    assert len(on.f) == min(12, len(front)) and set(map(tuple, on.f)) <= set(map(tuple, front))


@pytest.mark.parametrize("m", [2, 3, 6])
@pytest.mark.parametrize("most", [2, 7, 300])
def test_thinning_is_bounded_and_keeps_the_extremes(m, most):
    f = np.random.default_rng(0).dirichlet(np.ones(m), 3000)
    rows = thinned(f, most)
    assert most // 4 <= len(rows) <= most
    assert most < m or set(f.argmin(axis=0)) <= set(rows)


@pytest.mark.parametrize("m", [2, 3, 5])
def test_a_small_archive_returns_n_points(m):
    task = mk.get_problem("dtlz2", n_objectives=m)
    keys = {"archive": 20, "selection.portion": 0}
    result = run(task, "auto", 20, keys, generations=40)
    assert len(result.f) == 20
    peeking = run(task, "auto", 20, keys, generations=40, callback=lambda o: not o.result())
    assert_same(result, peeking)
