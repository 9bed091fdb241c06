"""Multiobjective evolutionary algorithms as recipes of interchangeable components."""

from . import learners, selection, variation
from ._errors import ComponentError, EvaluationError, InputError, RunWarning
from ._indicators import hypervolume, igd, igd_plus
from ._protocols import Problem, Selection, StructureLearner, Variation
from ._recipes.problem import get_problem
from ._recipes.recipe import load_recipe
from ._report.report import Report, write_report
from ._run.minimize import minimize
from ._run.optimizer import Optimizer
from ._run.result import Result
from ._space import Space
from ._study.run import run_study
from ._values import Context, Offspring, Population, Replacements, Structure
from ._version import __version__
from .problems._adapters import from_pygmo, from_pymoo
from .problems._function import FunctionProblem

__all__ = [
    "ComponentError",
    "Context",
    "EvaluationError",
    "FunctionProblem",
    "InputError",
    "Offspring",
    "Optimizer",
    "Population",
    "Problem",
    "Replacements",
    "Report",
    "Result",
    "RunWarning",
    "Selection",
    "Space",
    "Structure",
    "StructureLearner",
    "Variation",
    "__version__",
    "from_pygmo",
    "from_pymoo",
    "get_problem",
    "hypervolume",
    "igd",
    "igd_plus",
    "learners",
    "load_recipe",
    "minimize",
    "run_study",
    "selection",
    "variation",
    "write_report",
]
