"""Everything about a problem except how to evaluate it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, unknown
from .settings import MAX_VARIABLES
from .values import Bools, Floats, floats

Which = bool | int | str | Sequence[bool | int | str] | Bools


class Space:
    """The variables and objectives of a problem. `Optimizer` needs no more than this.

    `integer` picks variables and `maximize` picks objectives: by name, by index from 0, with one
    flag each, or True for all. One of the bounds may be a single number.
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        integer: Which = False,
        maximize: Which = False,
    ) -> None:
        self.lower, self.upper = _bounds(lower, upper)
        self.variable_names = _names("variable", variable_names, len(self.lower))
        self.objective_names = None if objective_names is None else tuple(objective_names)
        self.integer = _mask("integer", integer, self.variable_names)
        self.maximize = maximize
        if objective_names is not None:
            self._objectives(len(objective_names))
        self._check_bounds()

    def _objectives(self, count: int) -> tuple[tuple[str, ...], Bools]:
        """The objectives' names, and which are maximised, once their number is known."""
        names = _names("objective", self.objective_names, count)
        columns = [*self.variable_names, *names, "violation"]
        if len(set(columns)) < len(columns):
            repeated = next(name for name in columns if columns.count(name) > 1)
            raise InputError(f"the name {repeated!r} is taken; give each column its own")
        return names, _mask("maximize", self.maximize, names)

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


def _bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    try:
        low, high = floats(lower), floats(upper)
    except (TypeError, ValueError) as error:
        raise InputError(f"the bounds must be numbers: {error}") from None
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


def _mask(setting: str, which: Which, names: Sequence[str]) -> Bools:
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
