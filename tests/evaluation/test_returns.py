"""What problems return, in the forms that people write."""

from collections import namedtuple
from itertools import count

import numpy as np
import pandas as pd
import pytest
from pymoo.core.problem import Problem

import moea_kit as mk

from support import assert_same, bowls, problem, run

NAMES = {"objective_names": ["cost", "gain"], "maximize": "gain"}
Pair = namedtuple("Pair", ["gain", "cost"])


def labelled(x):
    near, far = bowls(x).T
    return {"gain": -far, "cost": near}


@pytest.mark.parametrize(
    ("form", "vectorized"),
    [(dict, False), (pd.Series, False), (lambda d: Pair(**d), False),
     (lambda d: pd.DataFrame([d]), False), (dict, True), (pd.DataFrame, True),
     (lambda d: pd.DataFrame(d).to_records(index=False), True)],
)  # fmt: skip
def test_objectives_are_matched_by_label(form, vectorized):
    expected = run(problem(lambda x: bowls(x) * [1, -1], **NAMES))
    assert_same(run(problem(lambda x: form(labelled(x)), vectorized=vectorized, **NAMES)), expected)


def test_tell_matches_by_label_too():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1], **NAMES), "nsga2", seed=1)
    optimizer.tell(pd.DataFrame(labelled(optimizer.ask())))
    result = optimizer.result()
    assert (result.f == bowls(result.x) * [1, -1]).all()


def test_a_missing_label_is_named():
    with pytest.raises(mk.InputError, match=r"'gain' is missing.*'gian'"):
        run(problem(lambda x: {"gian": 1, "cost": 2}, **NAMES))


@pytest.mark.parametrize(
    ("constraint", "vectorized"),
    [(lambda x: x[0] <= 0.15, False), (lambda x: [x[1] - 1, bool(x[0] <= 0.15)], False),
     (lambda x: x[:, 0] <= 0.15, True)],
)  # fmt: skip
def test_a_comparison_for_a_constraint_draws_one_warning(constraint, vectorized):
    with pytest.warns(mk.RunWarning, match=r"True \(1\) counts as violated.*x\[0\] - 0.15") as seen:
        run(problem(constraints=constraint, vectorized=vectorized))
    assert len(seen) == 1


@pytest.mark.parametrize("lone", [None, np.nan, np.inf, np.array(np.nan), [None, None]])
@pytest.mark.parametrize("when", [0, 30])
@pytest.mark.parametrize("constrained", [False, True])
def test_a_lone_nan_or_none_is_a_failed_point(lone, when, constrained):
    calls = count()

    def function(x):
        return lone if next(calls) == when else (bowls(x), [-1]) if constrained else bowls(x)

    with pytest.warns(mk.RunWarning, match="1 of 72"):
        assert run(problem(function, constraints=constrained)).failures == 1


@pytest.mark.parametrize("shape", [(1, 2), (2, 1)])
def test_one_row_of_a_models_predictions(shape):
    assert_same(run(problem(lambda x: bowls(x).reshape(shape))), run(problem()))


@pytest.mark.parametrize("wrong", ["text", [1, 2, 3], {"a": 1}, 1.5])
def test_a_refusal_in_mid_run_carries_the_result(wrong):
    calls = count()
    with pytest.raises(mk.InputError) as caught:
        run(problem(lambda x: wrong if next(calls) == 30 else bowls(x)))
    assert caught.value.result.evaluations == 30


@pytest.mark.parametrize("vtype", [int, np.int64, np.uint8, bool, np.bool_])
def test_pymoos_integer_types(vtype):
    class Whole(Problem):
        def _evaluate(self, x, out):
            assert x.dtype == vtype
            out["F"] = bowls(x * 1.0)

    result = run(mk.from_pymoo(Whole(n_var=9, n_obj=2, xl=0, xu=1, vtype=vtype)))
    assert set(result.population.x.ravel()) == {0, 1}
