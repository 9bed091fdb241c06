"""Reading a user's numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import InputError
from .values import Floats


def as_numbers(values: Any, kind: str) -> Floats:
    """A float copy of `values`, with NaN where they are masked. An error calls them `kind`."""
    try:
        return _as_floats(values)
    except (TypeError, ValueError, RuntimeError):
        pass
    try:
        return _as_floats(with_numpy_arrays(values))
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"the {kind} must be an array of real numbers, not {values!r:.200} ({error})"
        ) from None


def with_numpy_arrays(values: Any) -> Any:
    """`values`, with NumPy's arrays in place of another library's, such as PyTorch's tensors."""
    if type(values) in (list, tuple):
        return type(values)(map(with_numpy_arrays, values))
    if isinstance(values, Mapping):
        return {key: with_numpy_arrays(item) for key, item in values.items()}
    if not is_foreign_array(values):
        return values
    for method in ("detach", "cpu"):  # from its gradients, and off its device
        if hasattr(values, method):
            values = getattr(values, method)()
    try:
        return np.asarray(values)
    except (TypeError, RuntimeError):  # NumPy lacks its type of number, or cannot reach it
        return np.asarray(values.tolist())


def is_foreign_array(value: Any) -> bool:
    """Tables are not: their labels matter."""
    is_array = hasattr(value, "__array__") or hasattr(value, "__dlpack__")
    is_table = hasattr(value, "keys") or hasattr(value, "columns")
    return is_array and not is_table and not isinstance(value, np.ndarray | np.generic | type)


def _as_floats(values: Any) -> Floats:
    if values is None or np.iscomplexobj(values):
        raise TypeError("no real values")
    array = np.array(values, np.float64, order="C")
    return np.where(values.mask, np.nan, array) if hasattr(values, "_sharedmask") else array
