"""Telling the user's modules from installed ones, and finding what a function uses of them."""

import dis
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec, resolve_name
from types import CodeType, FunctionType, ModuleType
from typing import Any

from .user_code import is_installed

_USES_OF_A_GLOBAL = ("LOAD_GLOBAL", "LOAD_NAME", "DELETE_GLOBAL")


def is_users(module: ModuleType) -> bool:
    """Whether it is the user's own Python code: not installed, not compiled, and not ours."""
    names = vars(module)
    name, file = names.get("__name__", ""), names.get("__file__")
    package = name.partition(".")[0]
    if name in ("__main__", "__mp_main__"):
        return True
    if file is not None:
        return package != "moea_kit" and _is_users_file(file)
    if (top := sys.modules.get(package, module)) is not module:
        return isinstance(top, ModuleType) and is_users(top)
    is_built_in = name in sys.stdlib_module_names or name in sys.builtin_module_names
    return not is_built_in and not any(map(is_installed, names.get("__path__", ())))


def library_of(definition: Any) -> ModuleType | None:
    """The installed module that has a function or a class under its name, unlike a closure."""
    module = sys.modules.get(getattr(definition, "__module__", None) or "")
    if module is None or is_users(module):
        return None
    found: Any = module
    for name in definition.__qualname__.split("."):
        found = getattr(found, name, None)
    return module if found is definition else None


def library_around(function: FunctionType) -> ModuleType | None:
    """The installed module whose globals a function has, as a decorator's wrapper does."""
    module = sys.modules.get(function.__globals__.get("__name__", ""))
    if module is None or vars(module) is not function.__globals__ or is_users(module):
        return None
    return module


def with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_nested(constant)


def globals_used(function: FunctionType) -> list[str]:
    """The names that code uses, also in text that it evaluates, as by `eval` or pandas' `query`."""
    names = []
    for code in with_nested(function.__code__):
        steps = dis.get_instructions(code)
        names += [step.argval for step in steps if step.opname in _USES_OF_A_GLOBAL]
        if {"eval", "exec", "query"} & set(code.co_names):
            texts = [each for each in code.co_consts if isinstance(each, str)]
            pattern = r"\w+" if {"eval", "exec"} & set(names) else r"(?<=@)\w+"
            names += re.findall(pattern, " ".join(texts))
    return list(dict.fromkeys(names))


def late_imports(function: FunctionType) -> Iterator[ModuleType]:
    """The user's modules that the function's own `import` statements name. It imports them."""
    for name in _imported_names(function.__code__):
        try:
            name = resolve_name(name, function.__globals__.get("__package__"))
            if _is_users_package(name.partition(".")[0]):
                yield import_module(name)
        except Exception:  # a name within a module, or an import that fails in its own time
            continue


def _imported_names(outer: CodeType) -> Iterator[str]:
    """For `from a import b`, both a and a.b. Its level and its names are loaded just before it."""
    for code in with_nested(outer):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                module = "." * level.argval + step.argval
                yield module
                for name in names.argval or ():
                    yield f"{module}.{name}" if step.argval else f"{module}{name}"


def _is_users_package(name: str) -> bool:
    if name in sys.modules:
        return is_users(sys.modules[name])
    spec = find_spec(name)
    if spec is None:
        return False
    if spec.origin is None:  # a folder with no __init__.py
        return not any(map(is_installed, spec.submodule_search_locations or ()))
    return _is_users_file(spec.origin)


def _is_users_file(file: str) -> bool:
    return file.endswith(".py") and not is_installed(file)
