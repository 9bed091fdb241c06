"""Which of the user's modules a value may use, as pickling it finds out.

A module is sent whole if anything that is sent belongs to it, holds it or has its name in a
string. Of a script or a notebook, only the globals that are named are sent.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from .._recipes.user_modules import is_users
from .installing import users_modules
from .message import Namespace

SCRIPT = ("__main__", "__mp_main__")

_ANY_MODULE = {"import_module", "__import__", "modules"}  # code with these names may reach any
_ANY_GLOBAL = {"globals", "eval", "exec", "__subclasses__"}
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
    is_held: bool = False  # as an object, so that code may ask it for any attribute
    is_imported_late: bool = False  # by a function, as it runs
    sent: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return str(self.content.get("__name__", SCRIPT[0]))

    @property
    def is_script(self) -> bool:
        return self.name in SCRIPT

    @property
    def can_be_imported(self) -> bool:
        """Not a script, nor a module that is being imported: it would start the run again."""
        unfinished = getattr(self.content.get("__spec__"), "_initializing", False)
        has_file = bool(self.content.get("__file__"))
        return self.name in self.names and has_file and not (self.is_script or unfinished)

    def unsent(self) -> list[str]:
        return [name for name in self.content if name not in self.sent and name not in _NEVER_SENT]

    def described(self) -> Namespace:
        attributes = {name: self.content[name] for name in _OF_A_MODULE if name in self.content}
        if "__path__" in self.content:
            attributes["__path__"] = list(self.content["__path__"])
        return Namespace(self.names, attributes)


class Reach:
    def __init__(self) -> None:
        self.scopes: dict[int, Scope] = {}  # by the id of the globals
        self.strings: set[str] = set()  # in all that has been sent
        self.names_in_code: set[str] = set()  # of the code that is needed
        self._keys: dict[int, list[str]] = {}  # in `sys.modules`, by the id of the globals
        self._modules_seen = 0

    @property
    def imports_by_name(self) -> bool:
        return bool(self.names_in_code & _ANY_MODULE)

    @property
    def reads_globals_by_name(self) -> bool:
        return bool(self.names_in_code & _ANY_GLOBAL)

    def scope(self, content: dict[str, Any]) -> Scope:
        if id(content) not in self.scopes:
            scope = Scope(len(self.scopes), content, self._keys_of(content))
            self.scopes[id(content)] = scope
            for name in scope.names:
                self._hold_if_users(name.rpartition(".")[0])
        return self.scopes[id(content)]

    def hold(self, module: ModuleType) -> Scope:
        scope = self.scope(vars(module))
        scope.is_held = True
        return scope

    def note(self, text: str) -> None:
        """It may name an attribute, or a module as "a.b" and "a:b" do."""
        if len(text) < 200 and text not in self.strings:
            self.strings.add(text)
            package = text.partition(":")[0].partition(".")[0]
            if package not in SCRIPT:
                self._hold_if_users(package)

    def named(self) -> Iterator[tuple[Scope, str]]:
        """The unsent globals whose names occur in what has been sent, until there are none."""
        while found := [
            (scope, name)
            for scope in self.scopes.values()
            for name in scope.unsent()
            if name in self.strings and (scope.is_held or self._is_open(scope))
        ]:
            yield from found

    def rest(self) -> Iterator[tuple[Scope, str]]:
        """Every other global that is to be sent."""
        if self.imports_by_name:
            for name, module in users_modules(list(sys.modules)).items():
                if name not in SCRIPT:
                    self.hold(module)
        while found := [
            (scope, name)
            for scope in self.scopes.values()
            for name in scope.unsent()
            if self._is_sent_anyway(scope, name)
        ]:
            yield from found

    def _is_open(self, scope: Scope) -> bool:
        """Whether its own code may use a global without naming it."""
        return not scope.is_script or self.reads_globals_by_name

    def _is_sent_anyway(self, scope: Scope, name: str) -> bool:
        if not scope.is_script:
            return True
        is_notebooks = name.startswith("_") or name in _OF_A_NOTEBOOK
        return (scope.is_held or self._is_open(scope)) and not is_notebooks

    def _hold_if_users(self, name: str) -> None:
        module = sys.modules.get(name)
        if isinstance(module, ModuleType) and is_users(module):
            self.hold(module)

    def _keys_of(self, content: dict[str, Any]) -> list[str]:
        if self._modules_seen != len(sys.modules):
            self._keys, self._modules_seen = {}, len(sys.modules)
            for name, module in list(sys.modules.items()):
                if issubclass(type(module), ModuleType):
                    own = object.__getattribute__(module, "__dict__")  # a lazy one stays asleep
                    self._keys.setdefault(id(own), []).append(name)
        return self._keys.get(id(content), [])
