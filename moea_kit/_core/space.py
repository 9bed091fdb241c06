"""Everything about a problem except how to evaluate it."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .designs import Designs, records_of
from .errors import InputError, RunWarning, unknown
from .names import are_names, entry, find, find_all, in_order, labels_of, numbered
from .settings import MAX_VARIABLES
from .values import Bools, Floats, floats
from .variables import Choice, Permutation, Real, Variable, grid_of, width_of

Which = bool | int | str | Sequence[bool | int | str] | Bools
FEW_VALUES = 10
ONE_OBJECTIVE = (
    "moea-kit trades off two or more objectives. For one, use scipy.optimize, Optuna or CMA-ES; or "
    "add a second that you would like less of, such as cost or size"
)


class Space:
    """The variables and objectives of a problem. `Optimizer` needs no more than this.

    Args:
        lower, upper: the bounds of a point that is an array. One may be a single number.
        variables: instead of bounds, a `Real`, `Integer`, `Choice`, `Binary` or `Permutation` for
            each name. A point is then a dictionary.
        variable_names, objective_names: for results, files and figures.
        integer, maximize: which variables and which objectives: by name, by index from 0, with
            one flag each, or True for all.
        repair: takes a point and returns the one to evaluate and keep in its place.
        allowed: takes a point, after any repair, and returns True or False. It should be cheap. A
            point that it rejects is never evaluated, and spends no budget.
    """

    _variables: dict[str, Variable] | None = None
    _repair: Callable[[Any], Any] | None = None
    _allowed: Callable[[Any], Any] | None = None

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
        allowed: Callable[[Any], Any] | None = None,
    ) -> None:
        if variables is not None:
            if any(v is not None for v in (lower, upper, variable_names)) or integer is not False:
                raise InputError("`variables` has the bounds, names and kinds; give nothing else")
            self._variables = _checked_variables(variables)
            kinds = self._variables.values()
            lower, upper = [kind.low for kind in kinds], [_highest(kind) for kind in kinds]
            variable_names, integer = list(variables), [not isinstance(k, Real) for k in kinds]
        if lower is None or upper is None or isinstance(lower, Mapping):
            raise InputError("give the bounds `lower` and `upper`, or else `variables={...}`")
        repair = _given_or_own(self, "repair", repair)
        if (allowed := _given_or_own(self, "allowed", allowed)) is not None:
            self._allowed = allowed  # only then, since the attributes make a problem's hash
        self.lower, self.upper = _bounds(*_bounds_by_name(lower, upper, variable_names))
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
        if self._variables is not None:
            self._widen([width_of(kind) for kind in self._variables.values()])

    def _widen(self, widths: list[int]) -> None:
        """From an entry for each variable to one for each column: a permutation has several."""
        self.lower, self.upper = _bounds(self.lower.repeat(widths), self.upper.repeat(widths))
        self.integer = self.integer.repeat(widths)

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
    has_bounds = hasattr(problem, "lower") and hasattr(problem, "upper")
    variables = None if isinstance(problem, type) else _own_variables(problem, has_bounds)
    if isinstance(problem, type) or not (has_bounds or variables):
        raise InputError(
            f"{problem!r} is not a problem, which is an object with `lower`, `upper` and "
            "`evaluate`. Wrap a function in FunctionProblem(function, lower, upper), and another "
            "library's problem with from_pymoo or from_pygmo"
        )
    optional = ("variable_names", "objective_names", "integer", "maximize")
    given = {name: getattr(problem, name) for name in optional if hasattr(problem, name)}
    given |= {name: _own_function(problem, name) for name in ("repair", "allowed")}
    if variables is None:
        return Space(problem.lower, problem.upper, **given)
    of_objectives = {key: given[key] for key in given.keys() - {"variable_names", "integer"}}
    return Space(variables=variables, **of_objectives)


def bare_space(problem: Any) -> Space:
    """Its space, without its function or whatever else it holds."""
    space, bare = space_of(problem), Space.__new__(Space)
    names = ("lower", "upper", "variable_names", "objective_names", "integer", "maximize")
    private = ("_variables", "_repair", "_allowed")
    vars(bare).update({name: getattr(space, name) for name in (*names, *private)})
    return bare


def _given_or_own(space: Space, name: str, given: Any) -> Callable[[Any], Any] | None:
    """The argument `name` or, without it, a subclass's method of that name."""
    if not (given is None or callable(given)):
        raise InputError(f"{name} must be a function of one point, not {given!r}")
    return _own_function(space, name) if given is None else given


def _own_function(problem: Any, name: str) -> Callable[[Any], Any] | None:
    function = getattr(problem, name, None)
    if function is None:
        return None
    try:
        inspect.signature(function).bind("a point")
    except TypeError:
        _warn_of_ignoring(problem, name, "it is not a function of one point")
        return None
    except ValueError:  # a compiled function may not show its arguments
        pass
    return partial(_of_one_point, function)


def _of_one_point(function: Callable[[Any], Any], point: Any) -> Any:
    """A class's `repair` or `allowed` may take rows, as its `evaluate` does."""
    if not isinstance(point, np.ndarray):
        return function(point)
    try:
        return function(point.copy())
    except (IndexError, ValueError) as error:
        try:
            (returned,) = function(point[None])
        except Exception:
            raise error from None
        return returned


def _own_variables(problem: Any, has_bounds: bool) -> dict[str, Variable] | None:
    if (given := getattr(problem, "variables", None)) is None:
        return None
    try:
        space = Space(variables=given)
    except InputError:
        if has_bounds:
            _warn_of_ignoring(
                problem, "variables", "it is not a dictionary of Real, Choice and so on"
            )
        return None
    if has_bounds:
        names = getattr(problem, "variable_names", None)
        is_by_variable = len(space.lower) == len(space.variable_names)  # it has no permutation
        stated = Space(
            problem.lower, problem.upper, variable_names=names if is_by_variable else None
        )
        same_names = names is None or tuple(map(str, names)) == space.variable_names
        declared = np.repeat(
            [kind.high for kind in given.values()], [width_of(kind) for kind in given.values()]
        )
        same_upper = any(np.array_equal(stated.upper, each) for each in (space.upper, declared))
        if not (same_names and same_upper and np.array_equal(stated.lower, space.lower)):
            _warn_of_ignoring(problem, "variables", "its bounds or names are not the problem's own")
            return None
    return space._variables


def _warn_of_ignoring(problem: Any, name: str, reason: str) -> None:
    warnings.warn(
        f"the `{name}` of {type(problem).__name__} is ignored, because {reason}; rename it if it "
        "means something else",
        RunWarning,
        stacklevel=2,
    )


def designs_of(space: Space) -> Designs:
    return Designs(
        space.variable_names,
        space.lower,
        space.upper,
        space.integer,
        space._variables,
        space._repair,
        space._allowed,
    )


def rows_of(points: Any, space: Space) -> Floats:
    """Points that are an array, dictionaries or a DataFrame, as an array. They are not checked."""
    designs = designs_of(space)
    records = records_of(points, designs)
    return np.asarray(points, np.float64) if records is None else designs.to_rows(records)


def is_discrete(space: Space) -> bool:
    """Whether at least three quarters of the variables are discrete, counting each item as one.

    Those are the flags, the choices with no order, the items of permutations, and whatever else
    has at most ten values. Variables that cannot change are left out.
    """
    designs = designs_of(space)
    counts = designs.value_counts()
    discrete = counts <= FEW_VALUES
    for kind, at in zip(designs.kinds.values(), designs.columns, strict=True):
        if isinstance(kind, Permutation) or (isinstance(kind, Choice) and not kind.ordered):
            discrete[at] = True
    free = counts > 1
    return bool(free.any() and discrete[free].mean() >= 0.75)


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
                "Integer(low, high), a Choice(options), a Binary() or a Permutation(items)"
            )
    return dict(variables)


def _highest(kind: Variable) -> float:
    """Steps may end short of `high`."""
    grid = grid_of(kind)
    return kind.high if grid is None else grid.high


def _bounds_by_name(lower: Any, upper: Any, names: Sequence[str] | None) -> tuple[Any, Any]:
    """Labelled bounds follow the variables' names or, if there are none, `lower`'s labels."""
    if names is None:
        names = labels_of(lower) or []
    if isinstance(names, str) or not len(names) or len(set(names)) < len(names):
        return lower, upper
    names = list(map(str, names))
    return in_order(lower, names, "lower bounds"), in_order(upper, names, "upper bounds")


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
        return numbered("x" if kind == "variable" else "f", count)
    if isinstance(names, str) or len(names) != count or len(set(names)) != count:
        raise InputError(f"{count} {kind}s need {count} distinct names, not {names!r}")
    return tuple(map(str, names))


def mask_of(setting: str, which: Which, names: Sequence[str]) -> Bools:
    if isinstance(which, bool | np.bool_):
        return np.full(len(names), which)
    if labels := labels_of(which):
        flags = [entry(which, label) for label in labels]
        if are_names(labels) or find_all(names, labels):
            if not all(isinstance(flag, bool | np.bool_) for flag in flags):
                raise InputError(f"{setting}: give each name True or False, not {flags!r:.80}")
            which = [str(label) for label, flag in zip(labels, flags, strict=True) if flag]
    items = [which] if isinstance(which, int | str | np.integer) else list(which)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != len(names):
            raise InputError(f"{setting} has {len(items)} flags, for {len(names)} columns")
        return np.array(items)
    mask = np.zeros(len(names), np.bool_)
    for item in items:
        if isinstance(item, str) and (place := find([item], names)[0]) is not None:
            index = place
        elif isinstance(item, int | np.integer) and 0 <= item < len(names):
            index = int(item)
        else:
            raise InputError(f"{setting}: {unknown('name or index', item, names)}")
        if mask[index]:
            raise InputError(f"{setting} names {item!r} twice; for flags, write True and False")
        mask[index] = True
    return mask
