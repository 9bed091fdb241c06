"""The version of this package and of the libraries that its results depend on."""

import platform
from functools import cache
from importlib.metadata import version

__version__ = "0.1.0"


@cache
def versions() -> dict[str, str]:
    libraries = ("numpy", "numba", "moocore", "scipy", "scikit-learn")
    own = {"moea-kit": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in libraries}
