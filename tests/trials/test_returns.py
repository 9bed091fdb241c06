"""What problems return, in the forms that people write."""

from collections import namedtuple
from itertools import count, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pymoo.core.problem import Problem
from scipy import sparse

import moea_kit as mk
from moea_kit._trials.constraints import has_booleans, of_one_point
from moea_kit._trials.returns import read_objectives, read_values
from moea_kit._trials.trials import Trials

from support import assert_same, bowls, problem, run, system

NAMES = {"objective_names": ["cost", "gain"], "maximize": "gain"}
Pair = namedtuple("Pair", ["gain", "cost"])


def labelled(x):
    near, far = bowls(x).T
    return {"gain": -far, "cost": near}


@pytest.mark.parametrize(
    ("form", "vectorized"),
    [
        (dict, False),
        (pd.Series, False),
        (lambda d: Pair(**d), False),
        (lambda d: pd.DataFrame([d]), False),
        (dict, True),
        (pd.DataFrame, True),
        (lambda d: pd.DataFrame(d).to_records(index=False), True),
    ],
)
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
    [
        (lambda x: x[0] <= 0.15, False),
        (lambda x: [x[1] - 1, bool(x[0] <= 0.15)], False),
        (lambda x: x[:, 0] <= 0.15, True),
    ],
)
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


AB = ["a", "b"]
NAN = [np.nan, np.nan]


@pytest.mark.parametrize(
    "value",
    [
        [1.0, 2.0],
        (1, 2),
        np.array([1, 2], np.float32),
        [np.array([1.0]), 2],
        [np.array([[1.0]]), np.array([2.0])],
        pd.Series([1, 2]),
        pd.Series({"B": 2, "A (mm)": 1}),
        np.array([(2, 1)], [("b", float), ("a", float)])[0],
    ],
    ids=repr,
)
def test_one_points_objectives_become_a_vector_of_floats(value):
    f, extras = read_objectives(value, AB)
    assert_array_equal(f, np.array([1.0, 2.0]), strict=True)
    assert extras is None


@pytest.mark.parametrize(
    ("value", "names", "message"),
    [
        (np.ones((2, 2)), None, r"must have shape \(m,\), not \(2, 2\)"),
        ([np.ones(2), 1.0], None, "real numbers"),
        ({"a": 1, "b": 2}, None, r"dictionary of \['a', 'b'\].*objective_names"),
        ({"status": "diverged"}, AB, "the objectives 'a', 'b' are missing"),
        (pd.Series({"c": 2, "a": 1}), AB, "'b' is missing"),
    ],
)
def test_objectives_that_could_be_misread_are_refused(value, names, message):
    with pytest.raises(mk.InputError, match=message):
        read_objectives(value, names)


def test_without_names_a_named_tuple_is_read_in_order():
    assert read_objectives(Pair(1, 2), None)[0].tolist() == [1, 2]


def read_batch(objectives, constraints, names):
    return read_values(Trials(np.empty((0, 0))), objectives, constraints, names)


def test_one_points_constraints():
    assert [of_one_point(value) for value in (None, np.nan, np.inf)] == [None] * 3
    for value, expected in ((-np.inf, [-np.inf]), (2.0, [2]), ({"b": 1, "a": 2}, [1, 2]), ((), [])):
        assert of_one_point(value).g.tolist() == expected


def test_a_batch_is_copied_as_floats():
    for table in (np.ones((2, 2)), np.ones((2, 2), int)):
        f = read_batch(table, None, None).f
        assert f.dtype == float and not np.shares_memory(f, table)
    masked = np.ma.masked_equal([[1.0, 2], [0, 0]], 0)
    assert_array_equal(read_batch(masked, None, None).f, [[1, 2], NAN])


def test_other_columns_are_extras_and_a_lone_value_is_every_points():
    columns = {"b": [4, 5, 6], "a": [1, 2, 3], "n": np.arange(3), "by": "FEM", "grid": [8, 8]}
    values = read_batch(columns, None, AB)
    assert values.f.tolist() == [[1, 4], [2, 5], [3, 6]]
    assert values.extras == [{"n": n, "by": "FEM", "grid": [8, 8]} for n in range(3)]


def test_a_list_may_mix_rows_dictionaries_and_failures():
    rows = [[1, 2], None, {"b": 4, "a": 3, "n": 9}, np.nan]
    values = read_batch(rows, [[0, 1], None, {"p": 2, "q": 3}, [4, 5]], AB)
    assert_array_equal(values.f, [[1, 2], NAN, [3, 4], NAN])
    assert_array_equal(values.g, [[0, 1], NAN, [2, 3], [4, 5]])
    assert list(values.extras) == [None, None, {"n": 9}, None]
    assert read_batch([None, np.nan], None, AB).f is None
    assert_array_equal(read_batch([[1, 2], np.nan], None, AB).f, [[1, 2], NAN])
    assert read_batch([[1, 2], {"b": 4, "a": 3}], None, AB).f.tolist() == [[1, 2], [3, 4]]


def test_a_list_of_floats_is_not_a_list_of_failed_points():
    assert_array_equal(read_batch([1.0, np.nan], None, None).f, [1, np.nan], strict=True)


def test_a_dictionary_of_constraints_is_columns():
    values = read_batch(np.ones((2, 2)), {"p": [1, 2], "q": [3, 4]}, None)
    assert values.g.tolist() == [[1, 3], [2, 4]] and not values.has_booleans


def test_truth_values_are_found_in_any_container():
    table = pd.DataFrame({"p": [1.0], "q": [True]})
    assert all(map(has_booleans, [True, np.True_, [[1, False]], {"p": 1, "q": True}, table]))
    assert not any(map(has_booleans, [1, [[1, 0]], {True: 1}, table[["p"]], np.zeros(2)]))


class Tensor:
    """As PyTorch's: NumPy cannot have one that keeps gradients, and its types are its own."""

    dtype = object()

    def __init__(self, values, requires_grad=True):
        self._values, self.requires_grad, self.shape = values, requires_grad, np.shape(values)

    def detach(self):
        return Tensor(self._values, requires_grad=False)

    def __array__(self, dtype=None, copy=None):
        if self.requires_grad:
            raise RuntimeError("detach it first")
        return np.array(self._values, dtype)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (lambda x: Tensor(bowls(x)), {}),
        (lambda x: [Tensor(v) for v in bowls(x)], {}),
        (lambda x: dict(zip("ab", map(Tensor, bowls(x)), strict=True)), {"objective_names": AB}),
        (lambda x: Tensor(bowls(x)), {"vectorized": True}),
        (lambda x: tuple(map(Tensor, bowls(x).T)), {"vectorized": True}),
        (bowls, {"constraints": lambda x: Tensor(-1.0)}),
    ],
)
def test_another_librarys_arrays_are_as_numpys(function, options):
    assert_same(run(problem(function, **options)), run(problem()))


def test_a_lone_nan_and_a_truth_value_of_another_library():
    with pytest.warns(mk.RunWarning, match="evaluations failed"):
        run(problem(lambda x: Tensor(np.nan) if x[0] > 0.5 else bowls(x)))
    with pytest.warns(mk.RunWarning, match="a constraint is True or False"):
        run(problem(constraints=lambda x: [Tensor(x[0] > 0.5, requires_grad=False)]))


def test_a_table_or_a_sparse_matrix_among_the_extras_is_kept_whole():
    table = pd.DataFrame({"t": range(500), "u": 0.5}, index=range(1, 501))
    others = {"table": table, "mesh": sparse.eye(60), "field": Tensor([1.0, 2.0])}
    run(problem(lambda x: {"a": x[0], "b": x[0]} | others, objective_names=AB), size=2).save(
        "r.npz"
    )
    extras = mk.Result.load("r.npz").extras[0]
    assert pd.DataFrame(**extras["table"]).equals(table) and extras["field"] == [1, 2]
    assert np.array_equal(extras["mesh"], np.eye(60))


@pytest.mark.parametrize(
    ("constrained", "options"),
    [*product([False, True], [{}, {"log": "log"}]), system(True, {"jobs": 2})],
)
def test_a_status_in_place_of_the_objectives_is_a_failed_point(constrained, options):
    def task(failure):
        def function(x):
            f = dict(zip(AB, bowls(x), strict=True))
            return failure if x[0] > 0.8 else (f, [-1]) if constrained else f

        return problem(function, objective_names=AB, constraints=constrained)

    with pytest.raises(mk.InputError, match="'a', 'b' are missing"):
        run(task({"status": "diverged"}), **options)
    with pytest.warns(mk.RunWarning, match=r"first error.*'a', 'b' are missing"):
        skipped = run(task({"status": "diverged"}), on_error="skip", **options)
    with pytest.warns(mk.RunWarning, match="failed"):
        assert_same(skipped, run(task(None)))


def test_a_table_whose_index_is_shuffled_is_read_by_position_with_a_warning():
    table = pd.DataFrame({"a": [1, 3], "b": [2, 4]})
    assert read_batch(table.set_axis([7, 5]), None, AB).f.tolist() == [[1, 2], [3, 4]]
    with pytest.warns(mk.RunWarning, match="rows in another order"):
        assert read_batch(table[::-1], None, AB).f.tolist() == [[3, 4], [1, 2]]
