"""Conformance checks for your own components, and builders for testing one operator alone.

A check takes whatever a recipe would: an object, a class, a name or a table of settings. It returns
nothing, or raises an AssertionError that says what to fix. A habit that is usually a bug gets a
RunWarning, unless it is named in `allow` or in the class's `habits`. With a `problem`, a check uses
only that problem's points, which `sampling` draws.
"""

from ._builders import make_context, make_offspring, make_population, make_structure
from ._components import check_learner, check_selection, check_variation
from ._problem import check_problem
from ._recipe import check_recipe
from ._steps import check_crossover, check_mating, check_mutation, check_repair, check_sampling

__all__ = [
    "check_crossover",
    "check_learner",
    "check_mating",
    "check_mutation",
    "check_problem",
    "check_recipe",
    "check_repair",
    "check_sampling",
    "check_selection",
    "check_variation",
    "make_context",
    "make_offspring",
    "make_population",
    "make_structure",
]
