import pickle
import threading

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._trials.failure import Failure
from moea_kit._trials.trials import Trials, concatenated


class FailsToLoad:
    def __reduce__(self):
        return divmod, (1, 0)


X = np.array([[0.0], [1], [2]])


def test_a_row_has_its_own_number_objectives_constraints_and_extras():
    f, g = np.arange(6.0).reshape(3, 2), np.array([[7.0], [8], [9]])
    trials = Trials(X, [4, 5, 6], f, g, [{"k": 0}, {"k": 1}, None])
    for row in (trials.take([1]), trials.take(np.array([False, True, False]))):
        assert (row.x.tolist(), row.numbers, row.f.tolist()) == ([[1]], [5], [[2, 3]])
        assert (row.g.tolist(), row.extras) == ([[8]], [{"k": 1}])
    assert Trials(X).take([1]).f is None


def test_one_finite_row_is_enough_not_to_have_all_failed():
    assert Trials(X).all_failed()
    assert Trials(X[:2], f=np.array([[np.nan, 1], [1, np.inf]])).all_failed()
    assert not Trials(X[:2], f=np.array([[np.nan, 1], [1, 2]])).all_failed()


def test_joined_rows_keep_their_own_values_and_get_nan_for_what_they_lack():
    first = Trials(X[:1], [0], np.array([[1.0, 2]]), np.array([[3.0, -1]]), [{"k": 1}], ("p", "q"))
    failed = Trials(X[1:2], [1], np.full((1, 2), np.nan), np.zeros((1, 5)))
    own = Trials(X[2:], (), np.array([[5.0, 6]]), violation=np.array([0.5]))
    rows, nan = concatenated([first, failed, own]), [np.nan] * 2
    np.testing.assert_array_equal(rows.f, [[1, 2], nan, [5, 6]])
    np.testing.assert_array_equal(rows.g, [[3, -1], nan, nan])
    assert rows.violation[[0, 2]].tolist() == [3, 0.5] and rows.constraint_names == ("p", "q")
    assert rows.extras == [{"k": 1}, None, None] and rows.usable().tolist() == [True, False, True]


def test_only_ctrl_c_and_bad_input_end_the_run():
    errors = KeyboardInterrupt(), mk.InputError("shape"), ValueError("mesh"), SystemExit(1)
    assert [Failure.of(error).ends_run for error in errors] == [True, True, False, False]


def test_an_exception_from_a_worker_keeps_its_type_and_traceback():
    with pytest.raises(KeyError) as caught:
        raise KeyError("mesh")
    assert Failure.of(caught.value).exception() is caught.value
    copy = Failure.of(caught.value).pickled(pickle.dumps).exception()
    assert type(copy) is KeyError and copy.args == ("mesh",)
    assert copy.__notes__[0].startswith("In the worker:\nTraceback")
    assert 'raise KeyError("mesh")' in copy.__notes__[0]


@pytest.mark.parametrize("error", [ValueError(FailsToLoad()), ValueError(threading.Lock())])
def test_an_exception_that_cannot_travel_keeps_its_text(error):
    copy = Failure.of(error).pickled(pickle.dumps).exception()
    assert type(copy) is RuntimeError and str(copy) == f"{type(error).__name__}: {error}"
