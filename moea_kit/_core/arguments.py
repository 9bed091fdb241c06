"""Whether the arguments of a built-in component fit together.

A wrapper or a test may pass anything, and a kernel checks no index. Values remember that they
have been checked, so for those that the loop made this only compares a few sizes.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import ComponentError
from .values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    as_ints,
    check_pairs,
    is_valid,
    within,
)

WHOLE = (int, np.integer)  # the types of a count


def check_values(points: Population | Offspring, context: Context | None = None) -> None:
    """Refuse rows that are not evaluated, or not finite, and a population that has none."""
    valid = is_valid(points)
    x, f, violation = points.x, points.f, points.violation
    if not valid:
        if np.isfinite(f).all() and np.isfinite(violation).all():
            fault = f"have x {x.shape}, f {f.shape} and violation {violation.shape}"
        else:
            fault = "have an objective or a violation that is not finite"
    elif context is not None and not x.shape[1:] == context.lower.shape == context.upper.shape:
        fault = f"have {x.shape[1]} variables, and the context has {len(context.lower)}"
    elif isinstance(points, Population) and not len(x):
        fault = "are none"
    else:
        return
    kind = "members" if isinstance(points, Population) else "children"
    raise ComponentError(f"expected evaluated {kind}, but they {fault}")


def check_selection(population: Population, offspring: Offspring) -> None:
    """The arguments of `select` must be members and children that can be compared."""
    valid = is_valid(population) and is_valid(offspring)
    f, child_f = population.f, offspring.f
    if valid and f.size and f.shape[1] == child_f.shape[1]:
        return
    check_values(population)
    check_values(offspring)
    raise ComponentError(
        f"the children have {child_f.shape[1]} objectives, and the members {f.shape[1]}"
    )


def check_update(
    population: Population,
    replacements: Replacements,
    offspring: Offspring,
    size: int | None,
    context: Context,
) -> None:
    """The arguments of `update` must follow on from an earlier call with `size` members."""
    if size is None:
        fault = "no earlier call to follow; call `start` first"
    elif len(population.x) != size:
        fault = f"{len(population.x)} members, where there were {size}"
    elif replacements.resized and len(replacements.survivors(size)) != size:
        fault = f"replacements that change the number of members from {size}"
    elif not population.x.shape[1:] == offspring.x.shape[1:] == context.lower.shape:
        fault = f"members {population.x.shape} and children {offspring.x.shape} of other widths"
    else:
        check_pairs(replacements, size, len(offspring.x))
        return
    raise ComponentError(f"an update was given {fault}")


def check_members(population: Population, structure: Structure, context: Context) -> None:
    """The arguments of `vary` must describe the same members."""
    size, n = len(structure.home), len(context.lower)
    if population.x.shape != (size, n) or not len(context.upper) == len(context.binary) == n:
        raise ComponentError(
            f"the population {population.x.shape}, the structure ({size} rows) and the context "
            f"({n} variables) must describe the same members"
        )
    if len(population.f) != size:
        check_values(population)


def checked_targets(
    population: Population, structure: Structure, targets: Any, context: Context
) -> Ints:
    check_members(population, structure, context)
    return checked_rows(targets, len(population.x))


def checked_rows(targets: Any, size: int) -> Ints:
    rows = as_ints(targets)
    if rows.ndim != 1 or not within(rows, 0, size):
        raise ComponentError(f"targets must be rows in 0..{size - 1}")
    return rows


def checked_points(context: Context, *arrays: ArrayLike) -> list[Floats]:
    """Writable copies of arrays that each hold the same number of the context's points."""
    copies = [checked_copy(array, context) for array in arrays]
    if len(shapes := {copy.shape for copy in copies}) > 1:
        raise ComponentError(f"expected arrays of one shape (k, {len(context.lower)}): {shapes}")
    return copies


def checked_copy(x: ArrayLike, context: Context) -> Floats:
    """A writable copy of points (k, n) of the context."""
    y, n = np.array(x, np.float64, order="C"), len(context.lower)
    if y.ndim != 2 or not y.shape[1] == n == len(context.upper) == len(context.binary):
        raise ComponentError(f"expected arrays of one shape (k, {n}): {y.shape}")
    return y


def checked_parents(x: ArrayLike, parents: int, context: Context) -> Floats:
    """The argument of `cross`, which is not copied."""
    points, n = np.ascontiguousarray(x, np.float64), len(context.lower)
    if points.shape[1:] != (parents, n) or not n == len(context.upper) == len(context.binary):
        raise ComponentError(f"expected parents (k, {parents}, n) with n = {n}, not {points.shape}")
    return points
