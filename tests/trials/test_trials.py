import pickle
import threading

import numpy as np
import pytest
from moea_kit._evaluation.values import Failure, Values

import moea_kit as mk


class FailsToLoad:
    def __reduce__(self):
        return divmod, (1, 0)


def test_a_row_has_its_own_objectives_constraints_and_extras():
    f, g = np.arange(6.0).reshape(3, 2), np.array([[7.0], [8], [9]])
    row = Values(f, g, [{"k": 0}, {"k": 1}, None]).take([1])
    assert (row.f.tolist(), row.g.tolist(), row.extras) == ([[2, 3]], [[8]], [{"k": 1}])
    assert Values(None).take([1]).f is None


def test_one_finite_row_is_enough_not_to_have_all_failed():
    assert Values(None).all_failed()
    assert Values(np.array([[np.nan, 1], [1, np.inf]])).all_failed()
    assert not Values(np.array([[np.nan, 1], [1, 2]])).all_failed()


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
