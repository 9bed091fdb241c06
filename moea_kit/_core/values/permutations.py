"""A permutation as each item's place, which components have, and as the order of its items."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..compile import nonallocating_kernel
from ..errors import ComponentError
from .arrays import Bools, Floats, Ints, frozen


def order_of(places: ArrayLike) -> Ints:
    """The items in order, from each one's place: [2, 0, 1] gives [1, 2, 0]. One row or many.

    `places` may be any keys. The least comes first, and of equal ones the first.
    """
    keys = np.asarray(places, np.float64)
    order, is_permutation = inverted(keys[None] if keys.ndim == 1 else keys)
    if not is_permutation.all():
        return np.argsort(keys, axis=-1, kind="stable")
    return order.reshape(keys.shape)


def places_of(order: ArrayLike) -> Floats:
    """Each item's place, from the items in order: [1, 2, 0] gives [2, 0, 1]. One row or many."""
    items = np.asarray(order)
    places, is_permutation = inverted(np.atleast_2d(items))
    if not is_permutation.all():
        wrong = np.atleast_2d(items)[~is_permutation][0]
        raise ComponentError(
            f"an order has each of 0 to {len(wrong) - 1} once, unlike {wrong.tolist()!s:.60}"
        )
    return places.reshape(items.shape).astype(np.float64)


def as_places(keys: Floats) -> Floats:
    """Rows (k, n) of keys, sorted into places. It may return `keys` itself."""
    return keys if inverted(keys)[1].all() else places_of(order_of(keys))


def inverted(rows: np.ndarray) -> tuple[Ints, Bools]:
    """The inverse of each row (k, n) that is a permutation of 0..n-1, and which rows are."""
    if rows.ndim != 2:
        raise ComponentError(f"expected one row or an array (k, n), not shape {rows.shape}")
    inverse, is_permutation = np.empty(rows.shape, np.int64), np.empty(len(rows), np.bool_)
    _invert(inverse, is_permutation, frozen(np.ascontiguousarray(rows, np.float64).view()))
    return inverse, is_permutation


@nonallocating_kernel
def _invert(inverse: Ints, is_permutation: Bools, rows: Floats) -> None:
    n = rows.shape[1]
    for i in range(len(rows)):
        is_permutation[i] = True
        for j in range(n):
            inverse[i, j] = -1
        for j in range(n):
            value = rows[i, j]
            if not 0 <= value < n or value != int(value) or inverse[i, int(value)] >= 0:
                is_permutation[i] = False
                break
            inverse[i, int(value)] = j
