"""Telling the user's modules from installed ones, and finding what a function uses of them."""

import dis
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from itertools import takewhile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from .user_code import is_installed

_USES_OF_A_GLOBAL = ("LOAD_GLOBAL", "LOAD_NAME", "DELETE_GLOBAL")
_USES_OF_AN_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR")
_BRANCH = re.compile("JUMP|FOR_ITER|RETURN_VALUE|RETURN_CONST|RAISE")  # in an instruction's name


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


def globals_used(function: FunctionType) -> list[tuple[str, ...]]:
    """Each global that it reads, with the attributes that follow: `a.b.c` is ("a", "b", "c").

    Those in its expressions count too, if it has any evaluated, as by `eval` or pandas' `query`.
    """
    uses: list[tuple[str, ...]] = []
    for code in with_nested(function.__code__):
        steps = _instructions(code)
        for k, step in enumerate(steps):
            if step.opname in _USES_OF_A_GLOBAL:
                later = (steps[j] for j in range(k + 1, len(steps)))
                attributes = takewhile(lambda each: each.opname in _USES_OF_AN_ATTRIBUTE, later)
                uses.append((step.argval, *(each.argval for each in attributes)))
        if {"eval", "exec", "query"} & set(code.co_names):
            texts = [each for each in code.co_consts if isinstance(each, str)]
            pattern = r"\w+" if {"eval", "exec"} & {use[0] for use in uses} else r"(?<=@)\w+"
            uses += [(name,) for name in re.findall(pattern, " ".join(texts))]
    return list(dict.fromkeys(uses))


def late_imports(function: FunctionType) -> Iterator[ModuleType | CodeType]:
    """The user's modules that the function's own `import` statements name.

    Those before its first branch are imported. Any other may never run, so unless it has been
    imported already, it is given as the code of its file, followed by what that would import.
    """
    pending = list(_imported_names(function.__code__, function.__globals__.get("__package__")))
    unimported: set[str] = set()
    for name, is_certain in pending:  # the list grows as it is read
        try:
            if not _is_users_package(name.partition(".")[0]):
                continue
            if is_certain or name in sys.modules:
                yield import_module(name)
            elif name not in unimported and (spec := _spec_of(name)):
                unimported.add(name)
                pending.append((name.rpartition(".")[0] or name, False))
                if spec.origin and _is_users_file(spec.origin):
                    code = compile(Path(spec.origin).read_bytes(), spec.origin, "exec")
                    package = name if spec.submodule_search_locations else name.rpartition(".")[0]
                    pending += [(each, False) for each, _ in _imported_names(code, package)]
                    yield code
        except Exception:  # a name within a module, or an import that fails in its own time
            continue


def _imported_names(outer: CodeType, package: str | None) -> Iterator[tuple[str, bool]]:
    """Each name, and whether it comes before any branch. `from a import b` names a and a.b."""
    for code in with_nested(outer):
        steps, is_certain = _instructions(code), True
        for k, step in enumerate(steps):
            is_certain = is_certain and not _BRANCH.search(step.opname)
            if step.opname == "IMPORT_NAME":
                level, names = steps[k - 2].argval, steps[k - 1].argval  # loaded just before it
                with suppress(ImportError):  # a relative import, outside any package
                    module = resolve_name("." * level + step.argval, package)
                    yield module, is_certain
                    yield from ((f"{module}.{name}", is_certain) for name in names or ())


def _instructions(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]


def _spec_of(name: str) -> ModuleSpec | None:
    """Unlike `find_spec`, it does not import the packages around the module."""
    package, _, last = name.rpartition(".")
    if not package or name in sys.modules:
        return find_spec(name)
    parent = _spec_of(package)
    return parent and PathFinder.find_spec(last, list(parent.submodule_search_locations or ()))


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
