"""Users' Python files: importing them, each with its own neighbours, and again after an edit."""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import cache_from_source
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import NamedTuple

from .._core.errors import InputError

PREFIX = "_moea_kit_file_"


class _LoadedFile(NamedTuple):
    module: ModuleType
    digests: list[bytes]  # of its `local_files`, when it was run


class _Import(NamedTuple):
    file: Path
    in_function: bool


_loaded: dict[Path, _LoadedFile] = {}


def load_file(path: Path) -> ModuleType:
    """Run a file as a module, again if it has been edited. Like a script, it sees its folder."""
    path = path.resolve()
    source, files = path.read_bytes(), local_files(path)
    digests = [hashlib.sha256(file.read_bytes()).digest() for file in files]
    if path in _loaded:
        if _loaded[path].digests == digests:
            return _loaded[path].module
        for file in files:
            _forget(file)
    module = ModuleType(PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    sys.modules[module.__name__] = module
    invalidate_caches()
    with _own_neighbours(path, files, module.__name__):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    _loaded[path] = _LoadedFile(module, digests)
    return module


def origin_of(module: str) -> str:
    """What a recipe would call a module: its file, if `load_file` made it."""
    file = getattr(sys.modules.get(module), "__file__", None)
    return str(file) if file and module.startswith(PREFIX) else module


def local_files(path: Path) -> list[Path]:
    """`path`, and the files of its own folder or package that it imports, however indirectly."""
    root = path.parent
    while (root / "__init__.py").exists():
        root = root.parent
    found = [path]
    for file in found:  # the list grows as it is read
        if not is_installed(str(file)):
            for imported in _imports(file, root):
                if imported.file not in found:
                    found.append(imported.file)
    return found


@cache
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python or to an installed package, rather than to the user."""
    path = Path(file).resolve()
    if "site-packages" in path.parts or "dist-packages" in path.parts:
        return True
    return any(path.is_relative_to(root) for root in _library_folders(site.getusersitepackages()))


@cache
def _library_folders(users_site: str) -> set[Path]:
    roots = [sysconfig.get_path(kind) for kind in ("purelib", "platlib", "stdlib", "platstdlib")]
    roots += [*site.getsitepackages(), users_site]
    return {Path(root).resolve() for root in roots}


def _forget(file: Path) -> None:
    """Have the next import of `file` read it afresh."""
    for name, module in list(sys.modules.items()):
        from_file = isinstance(module, ModuleType) and vars(module).get("__file__") == str(file)
        if from_file and name != "__main__":
            del sys.modules[name]
    with suppress(OSError):  # bytecode is matched by size and whole seconds: a quick edit fools it
        Path(cache_from_source(str(file))).unlink()


@contextmanager
def _own_neighbours(path: Path, files: list[Path], prefix: str) -> Iterator[None]:
    """Where another of the user's folders has taken a name, import ours under a private one."""
    folder = path.parent
    clashes = _clashing_names(folder, files)
    if not clashes:
        yield
        return
    _refuse_late_imports(folder, files, clashes)
    theirs, search_path = _pop_modules(clashes), list(sys.path)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        for name, module in _pop_modules(clashes).items():
            module.__name__ = f"{prefix}_{name.replace('.', '_')}"
            sys.modules[module.__name__] = module
        sys.modules.update(theirs)
        added = [entry for entry in sys.path if entry not in search_path]
        sys.path[:] = search_path + added


def _clashing_names(folder: Path, files: list[Path]) -> set[str]:
    """The modules and packages in `folder` whose names an import would find in another."""
    names = {entry.name for entry in iter_modules([str(folder)])} - {"__main__", "moea_kit"}
    for file in files:
        if folder in file.parents[1:]:  # `iter_modules` omits a package with no __init__.py
            names.add(file.relative_to(folder).parts[0])
    return {name for name in names if _is_elsewhere(name, folder)}


def _refuse_late_imports(folder: Path, files: list[Path], clashes: set[str]) -> None:
    """An import in a function runs after the other folder's module has got its name back."""
    for file in files:
        for imported in _imports(file, folder):
            if imported.in_function and folder in imported.file.parents:
                name = imported.file.relative_to(folder).parts[0]
                if name.removesuffix(".py") in clashes:
                    raise InputError(
                        f"{file.name} imports {name} inside a function, where it would get another "
                        "folder's module of that name; import it at the top of the file, or "
                        "rename it"
                    )


def _pop_modules(packages: set[str]) -> dict[str, ModuleType]:
    """Take these top-level names, with their submodules, out of `sys.modules`."""
    names = [name for name in list(sys.modules) if name.partition(".")[0] in packages]
    return {name: sys.modules.pop(name) for name in names}


def _is_elsewhere(name: str, folder: Path) -> bool:
    """Whether importing `name` would give a user's module from another folder."""
    spec = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(name)
    if spec is None:
        return False
    places = [spec.origin, *(spec.submodule_search_locations or ())]
    file = next((place for place in places if place and Path(place).is_absolute()), None)
    if file is None or is_installed(file):
        return False
    ours = (folder / f"{name}.py", folder / name / "__init__.py", folder / name)
    return Path(file).resolve() not in ours


def _imports(file: Path, root: Path) -> Iterator[_Import]:
    """The files that `file` imports from under `root`, found by reading its source."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (SyntaxError, ValueError, OSError):
        return
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    in_functions = {node for function in functions for node in ast.walk(function)}
    for node in nodes:
        if isinstance(node, ast.Import):
            base, names = root, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = file.parents[node.level - 1] if node.level else root
            names = [f"{node.module or ''}.{alias.name}".strip(".") for alias in node.names]
        else:
            continue
        for name in names:
            for found in _files_of(name, base):
                yield _Import(found, in_function=node in in_functions)


def _files_of(dotted_name: str, folder: Path) -> Iterator[Path]:
    """The files under `folder` that importing "a.b.c" would run: those of a, a.b and a.b.c."""
    if dotted_name.startswith("moea_kit"):
        return
    place = folder
    for part in dotted_name.split("."):
        place = place / part
        for file in (place.with_suffix(".py"), place / "__init__.py"):
            if file.is_file():
                yield file
