"""Everything about a problem except how to evaluate it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .designs import Designs
from .errors import InputError, unknown
from .settings import MAX_VARIABLES
from .values import Bools, Floats, floats
from .variables import PERMUTATIONS, Real, Variable

Which = bool | int | str | Sequence[bool | int | str] | Bools
ONE_OBJECTIVE = (
    "moea-kit trades off two or more objectives. For one, use scipy.optimize, Optuna or CMA-ES; or "
    "add a second that you would like less of, such as cost or size"
)


class Space:
    """The variables and objectives of a problem. `Optimizer` needs no more than this.

    Args:
        lower, upper: the bounds of a point that is an array. One may be a single number.
        variables: instead of bounds, a `Real`, `Integer`, `Choice` or `Binary` for each name. A
            point is then a dictionary.
        variable_names, objective_names: for results, files and figures.
        integer, maximize: which variables and which objectives: by name, by index from 0, with
            one flag each, or True for all.
        repair: takes a point and returns the one to evaluate and keep in its place.
    """

    _variables: dict[str, Variable] | None = None
    _repair: Callable[[Any], Any] | None = None

    def __init__(
        self,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        variables: Mapping[str, Variable] | None = None,
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        integer: Which = False,
        maximize: Which = False,
        repair: Callable[[Any], Any] | None = None,
    ) -> None:
        if variables is not None:
            if any(v is not None for v in (lower, upper, variable_names)) or integer is not False:
                raise InputError("`variables` has the bounds, names and kinds; give nothing else")
            self._variables = _checked_variables(variables)
            kinds = self._variables.values()
            lower, upper = [kind.low for kind in kinds], [kind.high for kind in kinds]
            variable_names, integer = list(variables), [not isinstance(k, Real) for k in kinds]
        if lower is None or upper is None or isinstance(lower, Mapping):
            raise InputError("give the bounds `lower` and `upper`, or else `variables={...}`")
        if not (repair is None or callable(repair)):
            raise InputError(f"repair must be a function of one point, not {repair!r}")
        self.lower, self.upper = _bounds(lower, upper)
        self.variable_names = _names("variable", variable_names, len(self.lower))
        if isinstance(objective_names, str) or (
            objective_names is not None and len(objective_names) < 2
        ):
            raise InputError(f"objective_names is {objective_names!r}. {ONE_OBJECTIVE}")
        self.objective_names = None if objective_names is None else tuple(objective_names)
        self.integer = mask_of("integer", integer, self.variable_names)
        self.maximize, self._repair = maximize, repair
        if objective_names is not None:
            objectives_of(self, len(objective_names))
        self._check_bounds()

    def _check_bounds(self) -> None:
        lower, upper = self.lower, self.upper
        with np.errstate(all="ignore"):
            faults = {
                "both must be finite": ~np.isfinite(upper - lower),
                "the lower is above the upper": lower > upper,
                "no integer lies between them": self.integer & (np.ceil(lower) > np.floor(upper)),
            }
        for reason, wrong in faults.items():
            if wrong.any():
                j = int(wrong.argmax())
                raise InputError(
                    f"variable {self.variable_names[j]!r} (index {j}) has bounds "
                    f"[{lower[j]}, {upper[j]}]: {reason}"
                )
        self.lower = floats(np.where(self.integer, np.ceil(lower), lower))
        self.upper = floats(np.where(self.integer, np.floor(upper), upper))


def space_of(problem: Any) -> Space:
    """The space that any object with `lower` and `upper` describes."""
    if isinstance(problem, Space):
        return problem
    if isinstance(problem, type) or not (hasattr(problem, "lower") and hasattr(problem, "upper")):
        raise InputError(
            f"{problem!r} is not a problem, which is an object with `lower`, `upper` and "
            "`evaluate`. Wrap a function in FunctionProblem(function, lower, upper), and another "
            "library's problem with from_pymoo or from_pygmo"
        )
    optional = ("variable_names", "objective_names", "integer", "maximize")
    given = {name: getattr(problem, name) for name in optional if hasattr(problem, name)}
    return Space(problem.lower, problem.upper, **given)


def designs_of(space: Space) -> Designs:
    return Designs(
        space.variable_names,
        space.lower,
        space.upper,
        space.integer,
        space._variables,
        space._repair,
    )


def objectives_of(space: Space, count: int) -> tuple[tuple[str, ...], Bools]:
    """The objectives' names, and which are maximised, once their number is known."""
    names = _names("objective", space.objective_names, count)
    columns = [*space.variable_names, *names, "violation"]
    if len(set(columns)) < len(columns):
        repeated = next(name for name in columns if columns.count(name) > 1)
        raise InputError(f"the name {repeated!r} is taken; give each column its own")
    return names, mask_of("maximize", space.maximize, names)


def _checked_variables(variables: Any) -> dict[str, Variable]:
    if not isinstance(variables, Mapping) or not variables:
        raise InputError(f"variables must be a dictionary of names and kinds, not {variables!r}")
    for name, kind in variables.items():
        if not isinstance(name, str) or not isinstance(kind, Variable):
            raise InputError(
                f"variable {name!r} is {kind!r:.60}; give each name a Real(low, high), an "
                f"Integer(low, high), a Choice(options) or a Binary(). {PERMUTATIONS}"
            )
    return dict(variables)


def _bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    try:
        low, high = floats(lower), floats(upper)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the bounds must be numbers: {error}; for categories, use variables= and Choice"
        ) from None
    shapes = {low.shape, high.shape} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or shape == (0,):
        raise InputError(
            f"the bounds need one number per variable, but have shapes {low.shape} and {high.shape}"
        )
    if shape[0] > MAX_VARIABLES:
        raise InputError(f"{shape[0]:,} variables are past the limit of {MAX_VARIABLES:,}")
    return np.broadcast_to(low, shape), np.broadcast_to(high, shape)


def _names(kind: str, names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{'x' if kind == 'variable' else 'f'}{j + 1}" for j in range(count))
    if isinstance(names, str) or len(names) != count or len(set(names)) != count:
        raise InputError(f"{count} {kind}s need {count} distinct names, not {names!r}")
    return tuple(map(str, names))


def mask_of(setting: str, which: Which, names: Sequence[str]) -> Bools:
    if isinstance(which, bool | np.bool_):
        return np.full(len(names), which)
    items = [which] if isinstance(which, int | str | np.integer) else list(which)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != len(names):
            raise InputError(f"{setting} has {len(items)} flags, for {len(names)} columns")
        return np.array(items)
    mask = np.zeros(len(names), np.bool_)
    for item in items:
        if isinstance(item, str) and item in names:
            index = names.index(item)
        elif isinstance(item, int | np.integer) and 0 <= item < len(names):
            index = int(item)
        else:
            raise InputError(f"{setting}: {unknown('name or index', item, names)}")
        if mask[index]:
            raise InputError(f"{setting} names {item!r} twice; for flags, write True and False")
        mask[index] = True
    return mask
