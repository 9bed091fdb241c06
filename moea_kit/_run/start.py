"""The first population: random, or warm from what the user already has."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.contracts import first_outside
from .._core.errors import InputError, unknown
from .._core.space import Space
from .._core.values import Floats, Population, floats
from .._files.tables import Table, read_table
from ..pareto._ranking import by_rank_and_crowding
from ..problems._function import as_numbers
from .result import Result


class Start(NamedTuple):
    """Starting rows and, if they are known, their objectives in the user's signs."""

    x: Floats
    f: Floats | None = None
    violation: Floats | None = None


def read_start(initial: Any, space: Space) -> Start:
    origin = "initial"
    if initial is None:
        return Start(np.empty((0, len(space.lower))))
    if isinstance(initial, str | PathLike):
        origin, path = str(initial), Path(initial)
        initial = (
            Result.load(path) if path.suffix == ".npz" else _split(read_table(path), space, path)
        )
    if isinstance(initial, Result):
        initial = initial.population
    if isinstance(initial, Population):
        initial = (initial.x, initial.f, initial.violation)
    if not (isinstance(initial, tuple) and 0 < len(initial) <= 3 and np.ndim(initial[0]) == 2):
        initial = (initial,)
    parts = [None if part is None else as_numbers(part, "starting rows") for part in initial]
    try:
        return _checked(Start(*parts), space)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def random_points(count: int, space: Space, rng: np.random.Generator) -> Floats:
    lower, upper = space.lower, space.upper
    x = lower + rng.random((count, len(lower))) * (upper - lower + space.integer)
    return np.minimum(np.where(space.integer, np.floor(x), x), upper)


def sized(members: Population, size: int) -> Population:
    """The best `size` of too many members, or too few repeated."""
    if len(members) > size:
        return members._take(np.sort(by_rank_and_crowding(members.f, members.violation)[:size]))
    return members._take(np.arange(size) % len(members))


def _split(table: Table, space: Space, path: Path) -> Start:
    """Columns by name if the header has the variables' names, and otherwise by position."""
    n, header = len(space.lower), table.header or []
    violation = table.columns(["violation"])
    x = table.columns(space.variable_names)
    if x is None:
        known = [name in header for name in space.variable_names]
        if any(known) and header[:n] != [f"x{j}" for j in range(n)]:
            missing = space.variable_names[known.index(False)]
            raise InputError(f"{path}: {unknown('column', missing, header)}")
        x, rest = table.values[:, :n], table.values[:, n : None if violation is None else -1]
        if rest.shape[1] and header:
            raise InputError(
                f"{path}: cannot tell which of {len(header)} columns are the {n} variables; name "
                f"them {', '.join(space.variable_names[:3])} and so on"
            )
        f = rest if rest.shape[1] else None
    else:
        usual = [f"f{j + 1}" for j in range(len(header))]
        names = space.objective_names or [
            name for name in usual if table.columns([name]) is not None
        ]
        f = table.columns(names) if names else None
    return Start(x, f, None if violation is None or f is None else violation[:, 0])


def _checked(start: Start, space: Space) -> Start:
    x, f, violation = floats(np.atleast_2d(start.x)), start.f, start.violation
    if x.shape[1:] != space.lower.shape:
        raise InputError(f"expected starting rows of shape (k, {len(space.lower)}), not {x.shape}")
    fractional = np.flatnonzero(space.integer & (x != np.round(x)))
    place = first_outside(x, space.lower, space.upper)
    if place >= 0 or len(fractional):
        row, j = divmod(place if place >= 0 else int(fractional[0]), x.shape[1])
        rule = f"within [{space.lower[j]}, {space.upper[j]}]" if place >= 0 else "a whole number"
        raise InputError(
            f"row {row}, column {j} ({space.variable_names[j]}), counting from 0, is {x[row, j]}, "
            f"which is not {rule}"
        )
    if f is None or not len(x):
        return Start(x)
    m = len(space.objective_names or ())
    if f.ndim != 2 or len(f) != len(x) or f.shape[1] < 2 or (m and f.shape[1] != m):
        raise InputError(f"expected objectives of shape ({len(x)}, {m or 'm'}), not {f.shape}")
    if not np.isfinite(f).all():
        row, j = np.argwhere(~np.isfinite(f))[0]
        raise InputError(
            f"row {row}, column {j} of the objectives, counting from 0, is {f[row, j]}"
        )
    if violation is not None and (
        violation.shape != (len(x),) or not (np.isfinite(violation) & (violation >= 0)).all()
    ):
        raise InputError(f"the violations must be {len(x)} finite numbers, none below 0")
    return Start(x, f, violation)
