"""Multiobjective evolutionary algorithms as recipes of interchangeable components."""

from . import hooks, learners, pareto, sampling, selection, surrogate, testing, variation
from ._core.errors import ComponentError, EvaluationError, InputError, RunWarning
from ._core.protocols import (
    Crossover,
    Mating,
    Mutation,
    Problem,
    Repair,
    Sampling,
    Selection,
    StructureLearner,
    Variation,
)
from ._core.space import Space
from ._core.values import Context, Offspring, Population, Replacements, Structure
from ._core.variables import Binary, Choice, Integer, Permutation, Real
from ._core.version import __version__
from ._indicators.public import epsilon, gd, hypervolume, igd, igd_plus, r2, spacing
from ._recipes.problem import get_problem
from ._recipes.recipe import load_recipe
from ._report.report import Report, write_report
from ._report.run_study import run_study
from ._result.result import Result
from ._run.minimize import minimize
from ._run.optimizer import Optimizer
from ._tuning.tune import Tuning, tune
from ._workers.function import FunctionProblem
from .problems._adapters import from_pygmo, from_pymoo

__all__ = [
    "Binary",
    "Choice",
    "ComponentError",
    "Context",
    "Crossover",
    "EvaluationError",
    "FunctionProblem",
    "InputError",
    "Integer",
    "Mating",
    "Mutation",
    "Offspring",
    "Optimizer",
    "Permutation",
    "Population",
    "Problem",
    "Real",
    "Repair",
    "Replacements",
    "Report",
    "Result",
    "RunWarning",
    "Sampling",
    "Selection",
    "Space",
    "Structure",
    "StructureLearner",
    "Tuning",
    "Variation",
    "__version__",
    "epsilon",
    "from_pygmo",
    "from_pymoo",
    "gd",
    "get_problem",
    "hooks",
    "hypervolume",
    "igd",
    "igd_plus",
    "learners",
    "load_recipe",
    "minimize",
    "pareto",
    "r2",
    "run_study",
    "sampling",
    "selection",
    "spacing",
    "surrogate",
    "testing",
    "tune",
    "variation",
    "write_report",
]
