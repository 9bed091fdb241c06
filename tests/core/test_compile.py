import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.core import event

import moea_kit as mk
from moea_kit._core.compile import kernel, kernel_helper

from support import write

SCRIPT = """
import os, moea_kit as mk
assert mk.__file__.startswith(os.getcwd())
print(len(mk.Structure.from_labels([4, 4, 9])))
"""


def in_a_copy(**environment):
    """Use one kernel from a copy of the package in the working folder."""
    if not Path("moea_kit").exists():
        ignore = shutil.ignore_patterns("*.nb?")
        shutil.copytree(Path(mk.__file__).parent, "moea_kit", ignore=ignore)
    kept = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA")}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=kept | environment, capture_output=True, text=True
    )
    assert done.stdout == "2\n", done.stderr
    return done.stderr


def test_only_the_first_process_compiles_and_it_says_so():
    assert in_a_copy().count("compiling") == 1
    assert in_a_copy() == ""


@pytest.mark.system
def test_it_works_with_nowhere_to_write():
    in_a_copy()
    for folder in {file.parent / "__pycache__" for file in Path("moea_kit").rglob("*.py")}:
        shutil.rmtree(folder, ignore_errors=True)
        blocker = str(write(folder, "a file, so that not even root can write in it"))
    assert "compiling" in in_a_copy(HOME=blocker, XDG_CACHE_HOME=blocker)


@pytest.mark.system
def test_an_edit_to_a_kernel_reaches_its_callers_in_other_files():
    in_a_copy()
    source = "from ._core.compile import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
    write("moea_kit/outer.py", source.format("from .inner import inner", "outer", "inner()"))
    for value in (1, 22):
        write("moea_kit/inner.py", source.format("", "inner", value))
        line = [sys.executable, "-c", "from moea_kit.outer import outer; print(outer())"]
        assert int(subprocess.run(line, capture_output=True, check=True).stdout) == value


def function_of(module):
    """A new function, which has no file and so is never in the cache."""
    scope = {"__name__": module}
    exec("def inverse(x):\n    return 1 / x", scope)
    return scope["inverse"]


def test_a_kernel_divides_as_numpy_does_and_python_runs_a_helper_itself():
    assert kernel(function_of(__name__))(0.0) == np.inf
    with pytest.raises(ZeroDivisionError):
        kernel_helper(function_of(__name__))(0.0)


@pytest.mark.parametrize(("module", "collects"), [("moea_kit.pareto", False), (__name__, True)])
def test_the_garbage_collector_rests_only_while_our_own_kernels_compile(module, collects):
    class Watcher(event.Listener):
        def on_start(self, _):
            seen.add(gc.isenabled())

        def on_end(self, _): ...

    seen = set()
    with event.install_listener("numba:run_pass", Watcher()):
        kernel(function_of(module))(2.0)
    assert seen == {collects} and gc.isenabled()


@pytest.mark.system
def test_machine_code_that_a_failed_write_left_behind_is_not_run():
    in_a_copy()
    source = "from ._core.compile import kernel\n@kernel\ndef value():\n    return {}\n"
    full_disk = "from numba.core import caching as c; c.IndexDataCacheFile._save_data = "
    full_disk += "lambda *_: open('no/room', 'w'); "
    printed = []
    for value, before in ((1, ""), (2, full_disk), (2, "")):
        write("moea_kit/new.py", source.format(value))
        line = [sys.executable, "-B", "-c", f"{before}from moea_kit.new import *; print(value())"]
        printed.append(int(subprocess.run(line, capture_output=True, check=True).stdout))
    assert printed == [1, 2, 2]
