"""Sending problems and components to other processes."""

import pickle
import sys
from typing import Any

from .._core.errors import InputError
from .._core.version import BUILD
from .._recipes.identity import identify
from .._recipes.user_code import PREFIX


class OtherBuild(InputError):
    """A worker has another moea-kit than the process that sent it the work."""


def pickle_with_code(value: Any) -> bytes:
    """A pickle that holds the user's code as it is here: a worker may lack it, or have an edit.

    If that code holds something that cannot be pickled, workers import what they can instead.
    """
    import cloudpickle

    already = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for module in identify(value).modules
        if module.__name__ not in already and sys.modules.get(module.__name__) is module
    ]
    try:
        return _pickled_by_value(value, modules)
    except Exception:
        return _pickled_by_value(
            value, [module for module in modules if module.__name__.startswith(PREFIX)]
        )


def _pickled_by_value(value: Any, modules: list[Any]) -> bytes:
    import cloudpickle

    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return pickle.dumps((BUILD, cloudpickle.dumps(value)))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def unpickle(pickled: bytes) -> Any:
    build, content = pickle.loads(pickled)
    if build != BUILD:
        raise OtherBuild(
            f"a worker has moea-kit {BUILD}, and this process has {build}; install the same one "
            "everywhere, and restart the workers"
        )
    return pickle.loads(content)
