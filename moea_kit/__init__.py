"""Multiobjective evolutionary algorithms as recipes of interchangeable components."""

from . import learners, selection, variation
from ._core.errors import ComponentError, EvaluationError, InputError, RunWarning
from ._core.protocols import Problem, Selection, StructureLearner, Variation
from ._core.space import Space
from ._core.values import Context, Offspring, Population, Replacements, Structure
from ._core.version import __version__
from ._indicators.measures import hypervolume, igd, igd_plus
from ._recipes.problem import get_problem
from ._recipes.recipe import load_recipe
from ._report.report import Report, write_report
from ._report.run_study import run_study
from ._run.minimize import minimize
from ._run.optimizer import Optimizer
from ._run.result import Result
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
