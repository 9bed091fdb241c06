import compileall
import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# Every test runs the kernels with their indices checked. That machine code has its own cache.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".cache" / "kernels"))


def pytest_configure(config):
    """Here and not in pyproject.toml, which would import Numba before the settings above."""
    config.addinivalue_line("filterwarnings", "error::moea_kit.RunWarning")
    compileall.compile_dir(Path(__file__).parents[1] / "moea_kit", quiet=2)  # for every subprocess


def pytest_collection_finish():
    """A worker is sent all that a test's package holds, which would be every other test."""
    for name in [name for name in sys.modules if name.startswith("tests.")]:
        package, _, attribute = name.rpartition(".")
        vars(sys.modules[package]).pop(attribute, None)
    gc.freeze()  # or every full collection would walk all the tests and libraries again


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Whatever a test imports from its folder is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    before = set(sys.modules)
    yield
    for name in set(sys.modules) - before:
        if str(getattr(sys.modules[name], "__dict__", {}).get("__file__")).startswith(
            str(tmp_path)
        ):
            del sys.modules[name]
