import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from moea_kit._core.warned import ignored, recorded


def test_each_thread_has_its_own_warnings_and_ignores_only_its_own():
    barrier, shown = threading.Barrier(3, timeout=20), warnings.showwarning

    def job(name):
        with recorded() as messages:
            with ignored(UserWarning if name == "deaf" else BytesWarning):
                barrier.wait()
                for text in (name, "common", "common"):
                    warnings.warn(text, stacklevel=1)
                barrier.wait()
            warnings.warn("last", stacklevel=1)
        return list(messages)

    with ThreadPoolExecutor(3) as threads:
        found = list(threads.map(job, ["a", "deaf", "b"]))
    assert found == [["a", "common", "last"], ["last"], ["b", "common", "last"]]
    assert warnings.showwarning is shown


def test_a_thread_that_does_not_record_shows_its_warnings_and_recordings_nest():
    with pytest.warns(UserWarning, match="elsewhere"), recorded() as outer:
        with recorded() as inner, ThreadPoolExecutor(1) as thread:
            thread.submit(warnings.warn, "elsewhere").result()
            warnings.warn("inner", stacklevel=1)
        warnings.warn("outer", stacklevel=1)
    assert (list(inner), list(outer)) == (["inner"], ["outer"])
