"""Checks of what components return, and of what they pass to the built-in ones."""

from typing import Any, NoReturn

import numpy as np

from .compile import kernel
from .errors import ComponentError
from .values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    ints,
    within,
)


def valid_structure(learner: object, structure: object, size: int) -> Structure:
    if not isinstance(structure, Structure):
        raise _wrong_type(learner, structure, "Structure.from_labels(labels)")
    if len(structure.home) != size:
        raise ComponentError(
            f"{type(learner).__name__} returned a structure of {len(structure.home)} rows for a "
            f"population of {size}; give every row a group"
        )
    return structure


def valid_offspring(
    variation: object, offspring: object, count: int, structure: Structure, context: Context
) -> Offspring:
    if not isinstance(offspring, Offspring):
        raise _wrong_type(variation, offspring, "Offspring(x, parent=targets)")
    x, lower, upper = offspring.x, context.lower, context.upper
    size, groups = len(structure.home), len(structure._starts) - 1
    if x.shape != (count, len(lower)) or not len(offspring.parent) == len(offspring.pool) == count:
        fault = f"children of shape {x.shape}; make one for each target: {(count, len(lower))}"
    elif _well_made(x, lower, upper, offspring.parent, size, offspring.pool, groups):
        return offspring
    elif (place := first_outside(x, lower, upper)) >= 0:
        row, column = divmod(place, len(lower))
        fault = (
            f"{x[row, column]} for variable {column} of child {row}, outside the bounds "
            f"[{lower[column]}, {upper[column]}]; clip children to context.lower and context.upper"
        )
    elif not within(offspring.parent, 0, size):
        fault = f"a parent that is not a population row, 0..{size - 1}"
    else:
        fault = f"a pool that is neither -1 nor a group, 0..{groups - 1}"
    raise ComponentError(f"{type(variation).__name__} returned {fault}")


def valid_replacements(selection: object, replacements: object, size: int) -> Replacements:
    """Checks the type and the number of survivors; `Population.replace` checks the rows."""
    if not isinstance(replacements, Replacements):
        raise _wrong_type(selection, replacements, "Replacements.from_survivors(rows)")
    if (rows := replacements._survivors) is not None and not 0 < len(rows) <= size:
        raise ComponentError(f"{type(selection).__name__} kept {len(rows)} rows; keep 1 to {size}")
    return replacements


def valid_points(component: object, x: Any, shape: tuple[int, ...]) -> Floats:
    """A writable copy of the points that a part of a variation, or a sampling, has returned."""
    try:
        points = np.array(x, np.float64, order="C")
    except (TypeError, ValueError):
        raise _wrong_type(component, x, f"an array of shape {shape}") from None
    if points.shape != shape or np.isnan(points).any():
        found = "NaN" if points.shape == shape else f"shape {points.shape}"
        raise ComponentError(f"{type(component).__name__} returned {found}; return numbers {shape}")
    return points


def check_values(points: Population | Offspring, context: Context | None = None) -> None:
    """Refuse evaluated rows that a kernel could not be trusted with."""
    x, f, violation = points.x, points.f, points.violation
    if (
        x.ndim != 2
        or f.ndim != 2
        or not f.shape[1]
        or not (len(x),) == (len(f),) == violation.shape
    ):
        fault = f"have x {x.shape}, f {f.shape} and violation {violation.shape}"
    elif context is not None and not x.shape[1:] == context.lower.shape == context.upper.shape:
        fault = f"have {x.shape[1]} variables, and the context has {len(context.lower)}"
    elif not all_finite(f, violation):
        fault = "have an objective or a violation that is not finite"
    elif isinstance(points, Population) and not len(x):
        fault = "are none"
    else:
        return
    kind = "members" if isinstance(points, Population) else "children"
    raise ComponentError(f"expected evaluated {kind}, but they {fault}")


def check_contest(population: Population, offspring: Offspring) -> None:
    """Refuse members and children that cannot be compared, as a selection would."""
    f, child_f = population.f, offspring.f
    if not (
        f.ndim == child_f.ndim == 2
        and len(f) == len(population.x)
        and len(child_f) == len(offspring.x)
        and comparable(f, population.violation, child_f, offspring.violation)
    ):
        check_values(population)
        check_values(offspring)
        raise ComponentError(
            f"the children have {child_f.shape[1]} objectives, and the members {f.shape[1]}"
        )


def refuse_contest(population: Population, offspring: Offspring) -> NoReturn:
    """For a kernel that has called `comparable` itself, and found that they are not."""
    check_contest(population, offspring)
    raise ComponentError(f"the children's pools {offspring.pool} are not groups of their structure")


def check_update(
    population: Population, replacements: Replacements, offspring: Offspring, size: int | None,
    context: Context,
) -> None:  # fmt: skip
    """Refuse the arguments of `update` or `observe`, unless they follow on from `size` members."""
    slot, child, count = replacements.slot, replacements.child, len(offspring.x)
    if size is None:
        fault = "no earlier call to follow; call `start`, or `vary`, first"
    elif len(population.x) != size:
        fault = f"{len(population.x)} members, where there were {size}"
    elif not population.x.shape[1:] == offspring.x.shape[1:] == context.lower.shape:
        fault = f"members {population.x.shape} and children {offspring.x.shape} of other widths"
    elif not _pairs_fit(slot, child, size, count):
        fault = f"slots {slot} and children {child}, for {size} members and {count} children"
    else:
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
    return checked_rows(targets, len(structure.home))


def checked_rows(targets: Any, size: int) -> Ints:
    rows = ints(targets)
    if rows.ndim != 1 or not within(rows, 0, size):
        raise ComponentError(f"targets must be rows in 0..{size - 1}")
    return rows


def _wrong_type(component: object, value: object, example: str) -> ComponentError:
    return ComponentError(
        f"{type(component).__name__} returned {type(value).__name__}; return, say, {example}"
    )


@kernel
def first_outside(x: Floats, lower: Floats, upper: Floats) -> int:
    """The flat index of the first value that is NaN or out of bounds, or -1."""
    for i in range(len(x)):
        inside = True
        for j in range(x.shape[1]):
            inside &= (x[i, j] >= lower[j]) & (x[i, j] <= upper[j])
        if not inside:
            for j in range(x.shape[1]):
                if not lower[j] <= x[i, j] <= upper[j]:
                    return int(i * x.shape[1] + j)
    return -1


@kernel
def _well_made(
    x: Floats, lower: Floats, upper: Floats, parent: Ints, size: int, pool: Ints, groups: int
) -> bool:
    return (
        first_outside(x, lower, upper) < 0 and within(parent, 0, size) and within(pool, -1, groups)
    )


@kernel
def _pairs_fit(slot: Ints, child: Ints, size: int, count: int) -> bool:
    return len(slot) == len(child) and within(slot, 0, size) and within(child, 0, count)


@kernel
def all_finite(f: Floats, violation: Floats) -> bool:
    finite = True
    for i in range(len(f)):
        finite &= abs(violation[i]) < np.inf
        for j in range(f.shape[1]):
            finite &= abs(f[i, j]) < np.inf
    return finite


@kernel
def comparable(f: Floats, violation: Floats, child_f: Floats, child_violation: Floats) -> bool:
    if len(f) != len(violation) or len(child_f) != len(child_violation) or not f.size:
        return False
    alike = f.shape[1] == child_f.shape[1]
    return alike and all_finite(f, violation) and all_finite(child_f, child_violation)
