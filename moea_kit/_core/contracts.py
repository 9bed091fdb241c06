"""Checks of what components return, shared by the loop and by `moea_kit.testing`."""

from .compile import kernel
from .errors import ComponentError
from .values import Context, Floats, Offspring, Replacements, Structure, within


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
    if x.shape != (count, len(lower)):
        fault = f"children of shape {x.shape}; make one for each target: {(count, len(lower))}"
    elif (place := first_outside(x, lower, upper)) >= 0:
        row, column = divmod(place, len(lower))
        fault = (
            f"{x[row, column]} for variable {column} of child {row}, outside the bounds "
            f"[{lower[column]}, {upper[column]}]; clip children to context.lower and context.upper"
        )
    elif not within(offspring.parent, 0, len(structure.home)):
        fault = f"a parent that is not a population row, 0..{len(structure.home) - 1}"
    elif not within(offspring.pool, -1, len(structure)):
        fault = f"a pool that is neither -1 nor a group, 0..{len(structure) - 1}"
    else:
        return offspring
    raise ComponentError(f"{type(variation).__name__} returned {fault}")


def valid_replacements(selection: object, replacements: object) -> Replacements:
    """Checks the type; `Population.replace` checks the rows."""
    if not isinstance(replacements, Replacements):
        raise _wrong_type(selection, replacements, "Replacements.from_survivors(rows)")
    return replacements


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
