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

from .._core.errors import InputError

PREFIX = "_moea_kit_file_"
_loaded: dict[Path, tuple[list[bytes], ModuleType]] = {}


def load_file(path: Path) -> ModuleType:
    """Run a file as a module, again if it has been edited. Like a script, it sees its folder."""
    path = path.resolve()
    source, files = path.read_bytes(), local_files(path)
    digests = [hashlib.sha256(file.read_bytes()).digest() for file in files]
    if path in _loaded and _loaded[path][0] == digests:
        return _loaded[path][1]
    for file in files if path in _loaded else ():
        _forget(file)
    module = ModuleType(PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    sys.modules[module.__name__] = module
    invalidate_caches()
    with _own_neighbours(path, files, module.__name__):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    _loaded[path] = digests, module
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
    for file in found:
        if not is_installed(str(file)):
            new = dict.fromkeys(other for other, _ in _imports(file, root))
            found += [other for other in new if other not in found]
    return found


@cache
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python or to an installed package, rather than to the user."""
    roots = [sysconfig.get_path(kind) for kind in ("purelib", "platlib", "stdlib", "platstdlib")]
    roots += [*site.getsitepackages(), site.getusersitepackages()]
    path = Path(file).resolve()
    packaged = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(packaged) or any(path.is_relative_to(Path(root).resolve()) for root in roots)


def _forget(file: Path) -> None:
    for name, module in list(sys.modules.items()):
        known = isinstance(module, ModuleType) and vars(module).get("__file__") == str(file)
        if known and name != "__main__":
            del sys.modules[name]
    with suppress(OSError):  # bytecode is matched by size and whole seconds: a quick edit fools it
        Path(cache_from_source(str(file))).unlink()


@contextmanager
def _own_neighbours(path: Path, files: list[Path], prefix: str) -> Iterator[None]:
    """Where another of the user's folders has taken a name, import ours under a private one."""
    folder = path.parent
    taken = {entry.name for entry in iter_modules([str(folder)])} - {"__main__", "moea_kit"}
    taken |= {file.relative_to(folder).parts[0] for file in files if folder in file.parents[1:]}
    taken = {name for name in taken if _is_elsewhere(name, folder)}
    for file in files if taken else ():
        for other, late in _imports(file, folder):
            name = other.relative_to(folder).parts[0] if folder in other.parents else ""
            if late and name.removesuffix(".py") in taken:
                raise InputError(
                    f"{file.name} imports {name} inside a function, where it would get another "
                    "folder's module of that name; import it at the top of the file, or rename it"
                )

    def removed() -> dict[str, ModuleType]:
        return {n: sys.modules.pop(n) for n in list(sys.modules) if n.partition(".")[0] in taken}

    theirs, search = removed(), list(sys.path)
    if taken:
        sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        for name, module in removed().items():
            module.__name__ = f"{prefix}_{name.replace('.', '_')}"
            sys.modules[module.__name__] = module
        sys.modules.update(theirs)
        if taken:
            sys.path[:] = search + [entry for entry in sys.path if entry not in search]


def _is_elsewhere(name: str, folder: Path) -> bool:
    """Whether importing `name` would give a user's module from another folder."""
    found = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(name)
    places = [found.origin, *(found.submodule_search_locations or ())] if found else []
    file = next((place for place in places if place and Path(place).is_absolute()), None)
    if file is None or is_installed(file):
        return False
    return Path(file).resolve() not in (
        folder / f"{name}.py",
        folder / name / "__init__.py",
        folder / name,
    )


def _imports(file: Path, root: Path) -> Iterator[tuple[Path, bool]]:
    """Each file that `file` imports from `root`, and whether it does so inside a function."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (SyntaxError, ValueError, OSError):
        return
    late = {
        inner for node in nodes if isinstance(node, ast.FunctionDef) for inner in ast.walk(node)
    }
    for node in nodes:
        if isinstance(node, ast.Import):
            base, names = root, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = file.parents[node.level - 1] if node.level else root
            names = [f"{node.module or ''}.{alias.name}".strip(".") for alias in node.names]
        else:
            continue
        for name in names:
            place = base
            for part in name.split(".") if not name.startswith("moea_kit") else ():
                place = place / part
                for found in filter(
                    Path.is_file, (place.with_suffix(".py"), place / "__init__.py")
                ):
                    yield found, node in late
