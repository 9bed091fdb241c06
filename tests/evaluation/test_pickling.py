import importlib
import sys

import cloudpickle
import pytest

from moea_kit._evaluation import pickling
from moea_kit._evaluation.pickling import OtherBuild, pickle_with_code, unpickle

from support import write


def imported(source, folder):
    write("beam_model.py", source)
    sys.path.insert(0, str(folder))
    return importlib.import_module("beam_model")


@pytest.mark.parametrize("registered", [False, True])
def test_the_users_code_travels_as_it_is_in_memory(tmp_path, registered):
    module = imported("LOAD = 1\ndef stress(): return 10 * LOAD", tmp_path)
    if registered:
        cloudpickle.register_pickle_by_value(module)
    before = cloudpickle.list_registry_pickle_by_value()
    module.LOAD = 2
    pickled = pickle_with_code(module.stress)
    module.LOAD = 3
    assert cloudpickle.list_registry_pickle_by_value() == before
    if registered:
        cloudpickle.unregister_pickle_by_value(module)
    assert unpickle(pickled)() == 20


def test_code_that_cannot_be_pickled_is_imported_instead(tmp_path):
    source = "import threading\nLOCK = threading.Lock()\ndef stress(): return LOCK.locked()"
    module = imported(source, tmp_path)
    assert unpickle(pickle_with_code(module.stress)) is module.stress


def test_work_from_another_build_is_refused(monkeypatch):
    pickled = pickle_with_code(1)
    monkeypatch.setattr(pickling, "BUILD", "0.0.old")
    with pytest.raises(OtherBuild, match=r"a worker has moea-kit 0\.0\.old"):
        unpickle(pickled)
