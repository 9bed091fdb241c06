"""Which globals of the user's modules a value may use, beyond those that its code reads by name.

A module is sent whole if code may ask it for anything: because it is passed around as an object,
or because the code calls `globals`, `importlib` or the like. Of any other module that is reached,
the small globals are sent as spares, since a library may look one up, as `pickle.load` does.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from ..._recipes.user_code import PREFIX
from ..._recipes.user_modules import late_imports, with_nested
from .installing import users_modules
from .message import Namespace

SCRIPT = ("__main__", "__mp_main__")

_ANY_MODULE = {"import_module", "__import__", "modules"}  # code with these names may use any
_ANY_GLOBAL = {"globals", "eval", "exec", "__subclasses__", "__globals__", "f_globals", "getmodule"}
_REFERENCE = re.compile(r"(.+):(\w+)[\w.]*")
_OF_A_NOTEBOOK = {"In", "Out", "get_ipython", "exit", "quit", "open"}
_OF_A_MODULE = ("__name__", "__file__", "__package__", "__doc__")
_NEVER_SENT = {
    *_OF_A_MODULE,
    *("__builtins__", "__cached__", "__loader__", "__path__", "__spec__", "__warningregistry__"),
}


@dataclass(eq=False)
class Scope:
    """The globals of one module. `place` is its index among a message's namespaces."""

    place: int
    content: dict[str, Any]
    names: list[str]  # in `sys.modules`
    is_whole: bool = False
    is_imported_late: bool = False  # by a function, as it runs
    sent: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return str(self.content.get("__name__", SCRIPT[0]))

    @property
    def can_be_imported(self) -> bool:
        """Not a script, nor a module that is being imported: it would start the run again."""
        unfinished = getattr(self.content.get("__spec__"), "_initializing", False)
        has_file = bool(self.content.get("__file__"))
        return self.name in self.names and has_file and not (self.name in SCRIPT or unfinished)

    def described(self) -> Namespace:
        attributes = {name: self.content[name] for name in _OF_A_MODULE if name in self.content}
        if "__path__" in self.content:
            attributes["__path__"] = list(self.content["__path__"])
        return Namespace(self.names, attributes, self.content.keys() - _NEVER_SENT)


class Global(NamedTuple):
    scope: Scope
    name: str

    @property
    def value(self) -> Any:
        return self.scope.content[self.name]

    def __str__(self) -> str:
        module = self.scope.name
        is_plain = module in SCRIPT or module.startswith(PREFIX)
        return f"`{self.name}`" if is_plain else f"`{module}.{self.name}`"


class Dependencies:
    """The pickler fills it in, as it meets code and strings."""

    def __init__(self) -> None:
        self.scopes: dict[int, Scope] = {}  # by the id of the globals
        self.names: set[str] = set()  # the globals and attributes in the code that is needed
        self.words: set[str] = set()  # in its strings: a library may look them up, as numexpr does
        self.strings: set[str] = set()  # in all that has been sent
        self.imports_unsent = False  # it may import a module that has not been imported here
        self.runs_a_file = False  # as for "model.py:problem". The file may use any module's globals

    @property
    def imports_by_name(self) -> bool:
        return bool(self.names & _ANY_MODULE)

    @property
    def reads_globals_by_name(self) -> bool:
        return bool(self.names & _ANY_GLOBAL)

    def scope(self, content: dict[str, Any]) -> Scope:
        if id(content) not in self.scopes:
            self.scopes[id(content)] = Scope(len(self.scopes), content, _names_of(content))
            for package in _packages_of(self.scopes[id(content)]):
                self.scope(vars(package))
        return self.scopes[id(content)]

    def whole(self, module: ModuleType) -> Scope:
        scope = self.scope(vars(module))
        scope.is_whole = True
        return scope

    def add_code(self, function: FunctionType) -> None:
        for code in with_nested(function.__code__):
            self.names.update(code.co_names)
            for text in code.co_consts:
                if isinstance(text, str) and text != function.__doc__:
                    self.add_string(text)
                    if not _REFERENCE.fullmatch(text):
                        self.words.update(re.findall(r"\w+", text))
        for module in late_imports(function):
            if isinstance(module, CodeType):
                self.imports_unsent = True
            else:
                (scope := self.whole(module)).is_imported_late = True
                for package in _packages_of(scope):  # `import a.b` gives the function `a`
                    self.whole(package)

    def add_string(self, text: str) -> None:
        """It may name an attribute, or what a worker is to load, as "a.b" and "a.b:name" do."""
        self.strings.add(text)
        if (package := text.partition(".")[0]) in sys.modules and package not in SCRIPT:
            for module in users_modules([package]).values():
                self.scope(vars(module))
        if ":" in text and (reference := _REFERENCE.fullmatch(text)):
            source, name = reference.groups()
            self.runs_a_file |= source.endswith(".py")
            for module in users_modules([source]).values():
                self.scope(vars(module))
                self.words.add(name)

    def optional_globals(self) -> Iterator[Global]:
        """The unsent globals that may be used, the likelier first. Sending one may add others."""
        while True:
            if self.imports_by_name:
                for module in users_modules(sys.modules.keys() - SCRIPT).values():
                    self.whole(module)
            found = [place for place in self._unsent() if self._may_be_used(*place)]
            if not found:
                return
            yield from [each for each in found if self.is_named(each)] or found

    def spare_globals(self) -> Iterator[Global]:
        """The rest of each module, but not of a script. Sending one may add others."""
        while found := [place for place in self._unsent() if place.scope.name not in SCRIPT]:
            yield from found

    def is_named(self, place: Global) -> bool:
        return any(place.name in each for each in (self.names, self.words, self.strings))

    def _unsent(self) -> Iterator[Global]:
        for scope in self.scopes.values():
            for name in scope.content:
                if name not in scope.sent and name not in _NEVER_SENT:
                    yield Global(scope, name)

    def _may_be_used(self, scope: Scope, name: str) -> bool:
        is_whole = scope.is_whole or self.reads_globals_by_name
        if scope.name in SCRIPT:
            is_notebooks = name.startswith("_") or name in _OF_A_NOTEBOOK
            return is_whole and (not is_notebooks or self.is_named(Global(scope, name)))
        return is_whole or self.runs_a_file or name in self.words


def _packages_of(scope: Scope) -> Iterator[ModuleType]:
    for name in scope.names:
        while name := name.rpartition(".")[0]:
            yield from users_modules([name]).values()


def _names_of(content: dict[str, Any]) -> list[str]:
    """A lazy module stays asleep."""
    return [
        name
        for name, module in list(sys.modules.items())
        if issubclass(type(module), ModuleType)
        and object.__getattribute__(module, "__dict__") is content
    ]
