"""Small values to call a component with. Whatever is not given is drawn from [0, 1]."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._core.values import Context, Offspring, Population, Structure


def make_context(
    n_variables: int = 3,
    *,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = 1.0,
    seed: int = 0,
    generation: int = 0,
    size: int | None = None,
    integer: ArrayLike = False,
    choices: Sequence[slice] = (),
    permutations: Sequence[slice] = (),
    maximize: ArrayLike = False,
    progress: float | None = None,
    horizon: int | None = None,
) -> Context:
    """A context with these bounds. If both are single numbers, there are `n_variables` of them."""
    shape = np.broadcast_shapes(np.shape(lower), np.shape(upper)) or (n_variables,)
    low, high = np.broadcast_to(lower, shape), np.broadcast_to(upper, shape)
    rng = np.random.default_rng(seed)
    context = Context(
        low, high, rng, generation, size=size, choices=choices, permutations=permutations
    )
    return context.changed(integer=integer, maximize=maximize, progress=progress, horizon=horizon)


def make_population(
    size: int = 12,
    *,
    x: ArrayLike | None = None,
    f: ArrayLike | None = None,
    violation: ArrayLike | None = None,
    g: ArrayLike | None = None,
    data: Mapping[str, ArrayLike] | None = None,
    n_variables: int = 3,
    n_objectives: int = 2,
    seed: int = 0,
) -> Population:
    """A population of `size`, or with as many members as the given arrays have rows."""
    rng = np.random.default_rng(seed)
    given = [array for array in (x, f, violation, g) if array is not None]
    if given:
        size = np.shape(given[0])[0]
    drawn_x, drawn_f = rng.random((size, n_variables)), rng.random((size, n_objectives))
    return Population(
        drawn_x if x is None else x, drawn_f if f is None else f, violation, g=g, data=data
    )


def make_structure(size: int = 12, groups: int = 3) -> Structure:
    """A partition of `size` rows into about equal runs of consecutive rows."""
    return Structure.from_labels(np.arange(size) * groups // size)


def make_offspring(
    population: Population,
    count: int | None = None,
    *,
    x: ArrayLike | None = None,
    f: ArrayLike | None = None,
    violation: ArrayLike | None = None,
    g: ArrayLike | None = None,
    data: Mapping[str, ArrayLike] | None = None,
    parent: ArrayLike | None = None,
    pool: ArrayLike | None = None,
    structure: Structure | None = None,
    seed: int = 1,
) -> Offspring:
    """Evaluated children for a selection or a learner: by default, one for each member in turn."""
    size = len(population)
    values = make_population(
        size if count is None else count,
        x=x,
        f=f,
        violation=violation,
        g=g,
        n_variables=population.x.shape[1],
        n_objectives=population.f.shape[1],
        seed=seed,
    )
    if parent is None:
        parent = np.arange(len(values)) % size
    children = Offspring(values.x, parent, pool, data=data)
    return children.changed(
        f=values.f,
        g=values.g,
        violation=values.violation,
        structure=structure or make_structure(size, 1),
    )
