import copy
import gc
import hashlib
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# Every test runs the kernels with their indices checked, and optimised less, which compiles sooner.
# That machine code has its own cache. `test_first_run.py` compares its results with a user's.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_OPT", "1")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".cache" / "kernels"))

# Without bytecode on disk, each of the many subprocesses would parse every library again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

STARTUP = str(Path(__file__).with_name("startup"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [STARTUP, os.environ.get("PYTHONPATH")]))

FRONTS = {}  # by the problem and the number of points


class Compiling:
    """Runs `moea-kit compile` while the test processes collect, and holds back their first test."""

    def __init__(self):
        self.process = subprocess.Popen([sys.executable, "-m", "moea_kit", "compile"])

    @pytest.hookimpl(tryfirst=True)
    def pytest_xdist_node_collection_finished(self):
        self.process.wait()

    def pytest_unconfigure(self):
        self.process.wait()


def pytest_configure(config):
    """Chosen tests compile only the kernels that they use. The whole suite needs them all."""
    is_whole = config.args_source != config.ArgsSource.ARGS and not config.option.keyword
    if is_whole and config.option.numprocesses and not config.option.collectonly:
        config.pluginmanager.register(Compiling())
    # Here and not in pyproject.toml, which would import Numba before the settings above.
    config.addinivalue_line("filterwarnings", "error::moea_kit.RunWarning")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The garbage collector would otherwise walk all the tests and libraries, again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """The test processes take turns at each file, so that only the first makes its bytecode."""
    config = collector.config
    if not isinstance(collector, pytest.Module) or not hasattr(config, "workerinput"):
        return (yield)
    name = hashlib.sha256(collector.nodeid.encode()).hexdigest()
    with FileLock(Path(config.option.basetemp).parent / name).acquire(poll_interval=0.005):
        return (yield)


def pytest_collection_finish():
    """A worker is sent all that a test's package holds, which would be every other test."""
    for name in [name for name in sys.modules if name.startswith("tests.")]:
        package, _, attribute = name.rpartition(".")
        vars(sys.modules[package]).pop(attribute, None)


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Pytest's own lists the folders of all earlier tests, to number the next."""
    folder = Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))
    yield folder
    with suppress(OSError):  # it stays if the test left files in it
        folder.rmdir()


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Whatever a test imports from its folder is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "fsync", lambda _: None)  # waiting for the disk tests nothing
    monkeypatch.setattr(sys, "path", list(sys.path))
    before = sys.modules.copy()
    yield
    if sys.modules != before:
        for name in sys.modules.keys() - before.keys():
            file = getattr(sys.modules[name], "__dict__", {}).get("__file__")
            if str(file).startswith(str(tmp_path)):
                del sys.modules[name]


@pytest.fixture(autouse=True)
def _share_true_fronts(request, monkeypatch):
    """Hundreds of small studies ask for the same few fronts, which take longer than their runs."""
    if request.path.parent.name in ("cli", "report", "study", "tuning"):
        from moea_kit.problems._benchmark import Benchmark

        def shared(problem, points=1000, compute=Benchmark.pareto_front):
            if (key := (type(problem), repr(problem), points)) not in FRONTS:
                FRONTS[key] = compute(problem, points)
            return copy.copy(FRONTS[key])

        monkeypatch.setattr(Benchmark, "pareto_front", shared)
