"""Conformance checks for your own components, and builders for testing one operator alone.

A check takes whatever a recipe would: an object, a class, a name or a table of settings. It returns
nothing, or raises an AssertionError that says what to fix.
"""

from ._builders import make_context, make_offspring, make_population, make_structure
from ._components import check_learner, check_selection, check_variation
from ._problem import check_problem

__all__ = [
    "check_learner",
    "check_problem",
    "check_selection",
    "check_variation",
    "make_context",
    "make_offspring",
    "make_population",
    "make_structure",
]
