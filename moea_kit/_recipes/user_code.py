"""Users' Python files: importing them, noticing edits, and sending their contents to workers."""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from types import ModuleType
from typing import Any

_PREFIX = "_moea_kit_file_"
_loaded: dict[Path, tuple[str, ModuleType]] = {}


def load_file(path: Path) -> ModuleType:
    """Run a file as a module, again if it has been edited. Like a script, it sees its folder."""
    path = path.resolve()
    source = path.read_bytes()
    files = local_files(path)
    digest = digest_of(files)
    if path in _loaded:
        if _loaded[path][0] == digest:
            return _loaded[path][1]
        for helper in _modules_of(files):
            if helper.__name__ != "__main__":
                del sys.modules[helper.__name__]
                # Bytecode is matched by size and whole seconds, which a quick edit can leave alone.
                with suppress(OSError):
                    Path(cache_from_source(str(helper.__file__))).unlink()
    module = ModuleType(_PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    sys.modules[module.__name__] = module
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    _loaded[path] = digest, module
    return module


def source_file(thing: Any) -> Path | None:
    """The file of a class, a function, an object's class or a module's name, unless it is ours."""
    if isinstance(thing, str) and thing.endswith(".py"):
        return Path(thing)
    name = thing if isinstance(thing, str) else getattr(thing, "__module__", None) or ""
    file = getattr(sys.modules.get(name), "__file__", None)
    if name.startswith("moea_kit.") or not file or not Path(file).is_file():
        return None
    return Path(file).resolve()


def local_files(path: Path) -> list[Path]:
    """`path`, and the files of its own folder or package that it imports, however indirectly."""
    root = path.parent
    while (root / "__init__.py").exists():
        root = root.parent
    found = [path]
    for file in found:
        if not _installed(file):
            found += [new for new in dict.fromkeys(_imports(file, root)) if new not in found]
    return found


def digest_of(files: Iterable[Path]) -> str:
    contents = sorted(hashlib.sha256(file.read_bytes()).digest() for file in set(files))
    return hashlib.sha256(b"".join(contents)).hexdigest()


def pack(value: Any) -> bytes:
    """A pickle for a worker, which includes the code of users' files: it may not have them."""
    import cloudpickle

    files = [file for path in _loaded for file in local_files(path)]
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _modules_of(files) if module.__name__ not in already]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _modules_of(files: list[Path]) -> list[ModuleType]:
    wanted = set(map(str, files))
    found = {
        module.__name__: module
        for module in list(sys.modules.values())
        if isinstance(module, ModuleType) and vars(module).get("__file__") in wanted
    }
    return [module for name, module in found.items() if sys.modules.get(name) is module]


def _installed(file: Path) -> bool:
    return any(file.is_relative_to(sysconfig.get_path(kind)) for kind in ("purelib", "stdlib"))


def _imports(file: Path, root: Path) -> Iterator[Path]:
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (SyntaxError, ValueError, OSError):
        return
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
                yield from filter(Path.is_file, (place.with_suffix(".py"), place / "__init__.py"))
