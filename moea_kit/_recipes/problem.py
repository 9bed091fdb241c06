"""Problems by name."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._core.errors import InputError, SettingError
from .._core.settings import checked_settings
from .._core.space import space_of
from .._files.references import anchor
from . import registry


def get_problem(name: str, /, **settings: Any) -> Any:
    """A built-in or registered problem, or "file.py:name" or "package.module:name".

    A class or a function is called with `settings`; anything else is the problem itself.
    """
    found = registry.find("problem", anchor(name, Path()))
    try:
        return as_problem(found, settings)
    except SettingError as error:
        raise InputError(f"problem {name}: {error}") from None


def as_problem(source: Any, settings: Mapping[str, Any]) -> Any:
    if inspect.isclass(source) or inspect.isfunction(source):
        try:
            arguments = checked_settings(source, settings)
        except SettingError as error:
            if error.key in settings or inspect.isclass(source):
                raise
            hint = (
                "if this is the objective, name a FunctionProblem(function, lower, upper) instead"
            )
            raise SettingError(error.key, f"{error.reason}; {hint}") from None
        source = source(**arguments)
    elif settings:
        raise SettingError(next(iter(settings)), "this problem is an object, and takes no settings")
    space_of(source)
    if not callable(getattr(source, "evaluate", None)):
        raise InputError(f"{source!r} has no `evaluate`; only Optimizer can do without one")
    return source
