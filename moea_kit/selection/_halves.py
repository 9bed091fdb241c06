"""One decision from two, each made for its own part of the rows."""

import numpy as np

from .._core.values import Replacements


def side_by_side(first: Replacements, top: int, second: Replacements, bottom: int) -> Replacements:
    """`first` is for the `top` rows and `second` for the `bottom` ones, with the same children."""
    if not (first.resized or second.resized or first.data or second.data):
        first.survivors(top)  # which checks its slots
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
