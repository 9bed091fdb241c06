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
from .component import is_factory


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
    """The problem that a class or function makes from `settings`, or else `source` itself."""
    if is_factory(source):
        source = source(**_checked_arguments(source, settings))
    elif settings:
        raise SettingError(next(iter(settings)), "this problem is an object, and takes no settings")
    space_of(source)
    if not callable(getattr(source, "evaluate", None)):
        raise InputError(f"{source!r} has no `evaluate`; only Optimizer can do without one")
    return source


def _checked_arguments(factory: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return checked_settings(factory, settings)
    except SettingError as error:
        if error.key in settings or inspect.isclass(factory):
            raise
        # A function that lacks an argument is most often f(x) itself.
        hint = "if this is the objective, name a FunctionProblem(function, lower, upper) instead"
        raise SettingError(error.key, f"{error.reason}; {hint}") from None


def problem_of(given: Any) -> Any:
    """The problem that a user gives by name, or as anything that `as_problem` takes."""
    return get_problem(given) if isinstance(given, str) else as_problem(given, {})
