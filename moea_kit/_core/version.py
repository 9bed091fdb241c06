"""The version of this package, of its source, and of the libraries that its results depend on."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

__version__ = "0.4.0"

_AFTER_THE_RUNS = ("_cli", "_plotting", "_report", "_statistics", "_study", "_tuning", "testing")


def _digests() -> tuple[str, str]:
    """Taken at import, so that they describe the code that runs and not a later edit."""
    package, kernels, everything = Path(__file__).parents[1], hashlib.sha256(), hashlib.sha256()
    for file in sorted(package.rglob("*.py")):
        source = file.read_bytes().replace(b"\r\n", b"\n")
        if b"compile import" in source or file.name == "compile.py":
            kernels.update(source)
        if file.relative_to(package).parts[0] not in _AFTER_THE_RUNS:
            everything.update(source)
    return kernels.hexdigest(), everything.hexdigest()[:12]


KERNEL_SOURCES, RUN_SOURCES = _digests()
BUILD = f"{__version__} ({RUN_SOURCES})"


@cache
def versions() -> dict[str, str]:
    libraries = ("numpy", "numba", "moocore", "scipy", "scikit-learn")
    own = {"moea-kit": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in libraries}
