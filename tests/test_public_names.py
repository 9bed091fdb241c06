"""The newer algorithms need no back door, and `help` explains every public name."""

import ast
import inspect
import re
import sys
from importlib import import_module
from importlib.util import resolve_name

import pytest

import moea_kit as mk
from moea_kit._core.settings import settings_of

from support import python

MODULES = [mk, mk.hooks, mk.learners, mk.pareto, mk.sampling, mk.selection, mk.surrogate]
MODULES += [mk.variation, mk.testing]
PUBLIC = {f"{m.__name__}.{name}": getattr(m, name) for m in MODULES for name in m.__all__}
ONLY_TYPES = {"Floats", "Ints", "Bools", "Scaled"}
OPEN = ["Strength", "Indicator", "AnglePenalty", "Geometry", "ParentFirst", "OneToOne"]
OPEN = [getattr(mk.selection, name) for name in (*OPEN, "EpsilonConstraint", "Niches", "Lineages")]
OPEN += [mk.variation.Swarm, mk.variation.Adaptive, mk.learners.SelfOrganisingMap]


def back_doors(module):
    """Private attributes of others' objects, and imports that a user could not make."""
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
            yield from [node.attr] * (getattr(node.value, "id", "") != "self")
        if isinstance(node, ast.ImportFrom) and node.level:
            source = import_module(
                resolve_name("." * node.level + (node.module or ""), module.__package__)
            )
            if source.__name__.endswith("._halves"):
                yield from back_doors(source)
            elif not source.__name__.endswith(("_core.compile", "_core.settings")):
                for name in {alias.name for alias in node.names} - ONLY_TYPES - {"SettingError"}:
                    if not any(getattr(source, name) is value for value in PUBLIC.values()):
                        yield name


def test_every_public_module_is_there_after_importing_the_package():
    """In a new process, since importing a module anywhere makes it an attribute."""
    script = """
        import pkgutil, moea_kit as mk
        names = [found.name for found in pkgutil.iter_modules(mk.__path__)]
        print([name for name in names if not name.startswith("_") and not hasattr(mk, name)])
    """
    assert python(script) == "[]\n"


@pytest.mark.parametrize("component", OPEN)
def test_it_is_built_from_public_names(component):
    assert list(back_doors(sys.modules[component.__module__])) == []


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if callable(value)])
def test_help_gives_arguments_or_fields(name):
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    assert text and not text.startswith(f"{value.__name__}(")
    if inspect.isclass(value) and not issubclass(value, BaseException):
        arguments = [key for key in settings_of(value) if not key.startswith("_")]
        assert [key for key in arguments if not re.search(rf"\b{key}\b", text)] == []
    if not (inspect.isclass(value) and issubclass(value, BaseException)):
        assert len(str(inspect.signature(value))) < 800


@pytest.mark.parametrize("role", ["learner", "variation", "selection"])
def test_components_cite_their_source(role):
    ours = {"random", "none", "sklearn", "adaptive", "by-objectives"}
    for name in mk._recipes.registry.BUILT_IN[role].keys() - ours:
        assert re.search(r"(19|20)\d\d\b", mk._recipes.registry.find(role, name).__doc__), name
