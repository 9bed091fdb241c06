import numpy as np
import pytest

import moea_kit as mk

from support import HASTY, RECIPES, assert_same, bowls, problem, run


@pytest.mark.parametrize("recipe", RECIPES)
def test_equals_minimize_whatever_is_refused_on_the_way(recipe):
    keys = {"population": 12} | (HASTY if recipe == "frugal" else {})
    optimizer = mk.Optimizer(mk.Space(0, [1, 1, 1]), recipe, seed=1, overrides=keys)
    with pytest.raises(mk.InputError, match="no result before"):
        optimizer.result()
    while optimizer.generation < 5:
        with pytest.raises(mk.InputError, match=r"call ask\(\) first"):
            optimizer.tell([[1, 2]])
        x = optimizer.ask()
        f = bowls(x)
        x[:] = np.nan
        with pytest.raises(mk.InputError, match="called twice"):
            optimizer.ask()
        for wrong in (np.vstack([f, f]), f[:, 0], "text"):
            with pytest.raises(mk.InputError, match="objectives"):
                optimizer.tell(wrong)
        with pytest.raises(mk.InputError, match="constraints of shape"):
            optimizer.tell(f, np.zeros((99, 1)))
        assert (bowls(optimizer.pending) == f).all()
        optimizer.tell(f)
        assert optimizer.result().stop_reason == "running"
    assert_same(optimizer.result(), run(problem(), recipe))


def test_goes_on_after_a_first_population_that_failed():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1]), seed=1)
    with pytest.raises(mk.EvaluationError):
        optimizer.tell(np.full_like(optimizer.ask(), np.nan))
    optimizer.tell(bowls(optimizer.ask()))
    assert len(optimizer.ask(7)) == 7
