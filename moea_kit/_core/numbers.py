"""Reading a user's numbers."""

from typing import Any

import numpy as np

from .errors import InputError
from .values import Floats


def as_numbers(values: Any, kind: str) -> Floats:
    """A float copy of `values`, with NaN where they are masked. An error calls them `kind`."""
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError("no real values")
        array = np.array(values, np.float64, order="C")
        return np.where(values.mask, np.nan, array) if hasattr(values, "_sharedmask") else array
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the {kind} must be an array of real numbers, not {values!r:.200} ({error})"
        ) from None
