"""What a part noted in `vary`, kept for its `observe` although `vary` has been called again.

A variation keeps notes on its latest batch in its attributes, and finds a child's by
`offspring.index`. If a wrapper calls it twice in a step, the second notes replace the first.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .._core.errors import RunWarning

Notes = list[dict[str, Any]]  # the attributes of each of some components


def notes_of(components: Sequence[Any]) -> Notes:
    return [dict(getattr(component, "__dict__", {})) for component in components]


@contextmanager
def recalled(components: Sequence[Any], earlier: Notes, latest: Notes) -> Iterator[None]:
    """Meanwhile, the attributes that later calls of `vary` assigned have their `earlier` values."""
    replaced = [
        (vars(component), name, old[name], new[name])
        for component, old, new in zip(components, earlier, latest, strict=True)
        for name in old.keys() & new.keys()
        if old[name] is not new[name]
    ]
    for attributes, name, old_value, _ in replaced:
        attributes[name] = old_value
    try:
        yield
    finally:
        for attributes, name, old_value, new_value in replaced:
            if attributes.get(name) is not old_value and attributes.get(name) is not None:
                warnings.warn(
                    f"a part's `vary` was called twice before its `observe`, and both assign "
                    f"its attribute {name!r}, so only the last batch's update counts. Assign it in "
                    "one of them, or keep each child's value in Offspring(data=)",
                    RunWarning,
                    stacklevel=2,
                )
            attributes[name] = new_value
