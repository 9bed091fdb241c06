"""Splitting the rows between two selections, and joining their decisions."""

import numpy as np

from .._core.errors import ComponentError
from .._core.values import Context, Offspring, Population, Replacements


def first_rows(
    population: Population, offspring: Offspring, context: Context, rows: int, size: int
) -> tuple[Population, Offspring, Context]:
    """The arguments for a selection that has only the first `rows`, and may keep `size`."""
    offered = offspring.changed(parent=offspring.parent % rows, pool=None, structure=None)
    return population.take(slice(rows)), offered, context.changed(size=size)


def side_by_side(first: Replacements, top: int, second: Replacements, bottom: int) -> Replacements:
    """`first` is for the `top` rows and `second` for the `bottom` ones, with the same children."""
    if not (first.resized or second.resized or first.data or second.data):
        if len(first) and first.slot.max() >= top:
            raise ComponentError(f"replacements need slots in 0..{top - 1}, not {first.slot}")
        return Replacements(
            np.concatenate([first.slot, second.slot + top]),
            np.concatenate([first.child, second.child]),
        )
    upper, lower = first.survivors(top), second.survivors(bottom)
    rows = np.concatenate([np.where(upper < top, upper, upper + bottom), lower + top])
    data = {}
    for name, like in (first.data | second.data).items():
        blank = np.nan if like.dtype.kind == "f" else 0
        values = data[name] = np.full((len(rows), *like.shape[1:]), blank, like.dtype)
        values[: len(upper)] = first.data.get(name, blank)
        values[len(upper) :] = second.data.get(name, blank)
    return Replacements.from_rows(rows, top + bottom, data=data)
