"""A permutation as each item's place, which components have, and as the order of its items."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import Bools, Floats, Ints


def order_of(places: ArrayLike) -> Ints:
    """The items in order, from each one's place: [2, 0, 1] gives [1, 2, 0]. One row or many.

    `places` may be any keys. The least comes first, and of equal ones the first.
    """
    keys = np.asarray(places, np.float64)
    order, is_permutation = inverted(np.atleast_2d(keys))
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


def inverted(rows: np.ndarray) -> tuple[Ints, Bools]:
    """The inverse of each row (k, n) that is a permutation of 0..n-1, and which rows are."""
    if rows.ndim != 2:
        raise ComponentError(f"expected one row or an array (k, n), not shape {rows.shape}")
    count, n = rows.shape
    with np.errstate(invalid="ignore"):  # NaN
        whole = rows.astype(np.int64).clip(0, n - 1)
    inverse = np.full(count * n, -1)
    inverse[whole + n * np.arange(count)[:, None]] = np.arange(n)
    inverse = inverse.reshape(count, n)
    return inverse, ((whole == rows) & (inverse >= 0)).all(axis=1)
