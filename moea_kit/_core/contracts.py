"""What a component returns is checked here, once, before anything else sees it."""

import math
from typing import Any

import numpy as np

from .errors import ComponentError
from .values import (
    Context,
    Floats,
    Offspring,
    Replacements,
    Structure,
    children_in_range,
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
    x, parent, pool = offspring.x, offspring.parent, offspring.pool
    if not type(parent) is type(pool) is np.ndarray:  # a list was assigned
        parent, pool = offspring.parent, offspring.pool = ints(parent), ints(pool)
    lower, upper, size = context.lower, context.upper, len(structure.home)
    shape, groups = (count, len(lower)), len(structure._starts) - 1
    if x.shape != shape or not len(parent) == len(pool) == count:
        fault = f"children of shape {x.shape}; make one for each target: {shape}"
    elif children_in_range(x, lower, upper, parent, size, pool, groups):
        return offspring
    elif np.isnan(x).any():
        row, column = np.argwhere(np.isnan(x))[0]
        fault = (
            f"nan for variable {column} of child {row}. Look for 0 / 0, or for an entry of "
            "population.data, which is NaN in a row that was given none: the hook `initial_data` "
            "gives starting values"
        )
    elif (outside := ~((x >= lower) & (x <= upper))).any():
        row, column = np.argwhere(outside)[0]
        fault = (
            f"{x[row, column]} for variable {column} of child {row}, outside the bounds "
            f"[{lower[column]}, {upper[column]}]; clip children to context.lower and context.upper"
        )
    elif not within(parent, 0, size):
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
    """A writable copy of the points that a step of a variation, or a sampling, has returned."""
    try:
        points = np.array(x, np.float64, order="C")
    except (TypeError, ValueError):
        raise _wrong_type(component, x, f"an array of shape {shape}") from None
    if points.shape != shape:
        found = f"shape {points.shape}"
    elif points.size and math.isnan(points.item(points.argmax())):  # argmax stops at a NaN
        found = "NaN"
    else:
        return points
    raise ComponentError(f"{type(component).__name__} returned {found}; return numbers {shape}")


def _wrong_type(component: object, value: object, example: str) -> ComponentError:
    return ComponentError(
        f"{type(component).__name__} returned {type(value).__name__}; return, say, {example}"
    )
