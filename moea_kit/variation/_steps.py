"""The steps that built-in variations share, each of which a recipe can swap alone."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.contracts import checked_targets, valid_points
from .._core.errors import ComponentError, SettingError, unknown
from .._core.protocols import METHODS, Crossover, Mating, Mutation, Repair
from .._core.settings import Configurable, Probability
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    frozen,
    ints,
    within,
)
from ._mutation import Gaussian, MutationEta, NoMutation, mutate, mutate_clones
from ._repair import Midpoint, Reflect, clip

MutateClones = Annotated[bool, Doc("mutate one variable of a child that would equal its parent")]
MatingStep = Annotated[Mating | None, Doc("chooses the parents, in place of the usual way")]
CrossoverStep = Annotated[Crossover | None, Doc("combines them, in place of the usual way")]


@dataclass(kw_only=True)
class Mutating(Configurable):
    """The settings and last steps of a variation that ends with repair and mutation."""

    mutation_rate: Annotated[Probability | str, Doc("each variable's chance (p_m)")] = "1/n"
    mutation_eta: MutationEta = 20.0
    mutate_clones: MutateClones = False
    mutation: Annotated[
        Literal["polynomial", "gaussian", "none"] | Mutation, Doc("how a variable mutates")
    ] = "polynomial"
    repair: Annotated[
        Literal["clip", "midpoint", "reflect"] | Repair, Doc("for a value beyond a bound")
    ] = "clip"

    def __post_init__(self) -> None:
        super().__post_init__()
        rate = self.mutation_rate
        if isinstance(rate, str) and not re.fullmatch(r"\d+(\.\d+)?/n", rate):
            raise SettingError(
                "mutation_rate", f"{rate!r} is neither a number from 0 to 1 nor a rate like '1/n'"
            )
        # None stands for the two steps that one kernel does in place.
        self._repair = step("repair", self.repair, _REPAIRS)
        self._mutation = step("mutation", self.mutation, _MUTATIONS)

    def _finished(self, x: Floats, members: Floats, parent: Ints, context: Context) -> Floats:
        """`x`, which may be overwritten, repaired and mutated."""
        rate, lower, upper = self.mutation_rate, context.lower, context.upper
        if isinstance(rate, str):
            rate = 1 / x.shape[1] if rate == "1/n" else min(float(rate[:-2]) / x.shape[1], 1.0)
        if self._repair is not None:
            repaired = self._repair.repair(x, members[parent], context)
            x = valid_points(self._repair, repaired, x.shape)
        if self._mutation is None:  # drawing how many mutate, then which, saves most draws
            count = context.rng.binomial(x.size, rate)
        else:
            mutated = self._mutation.mutate(clip(x, context), rate, context)
            x, count = valid_points(self._mutation, mutated, x.shape), 0
        clones = self.mutate_clones and self.mutation != "none"
        draws = context.rng.random(2 * count + clones * len(x))
        binary, eta = context.binary, self.mutation_eta
        _finish(x, members, frozen(parent), lower, upper, binary, eta, draws, count)
        return x

    def _bred(
        self, mating: Mating, crossover: Crossover, population: Population, structure: Structure,
        targets: Ints, context: Context,
    ) -> Offspring:  # fmt: skip
        """Children by the four steps in turn."""
        targets = checked_targets(population, structure, targets, context)
        shape = (len(targets), getattr(crossover, "parents", 2))
        chosen = mating.mate(population, structure, targets, shape[1], context)
        rows, pool = chosen if isinstance(chosen, tuple) else (chosen, None)
        parents = ints(rows)
        if parents.shape != shape or not within(parents.ravel(), 0, len(population)):
            raise ComponentError(
                f"{type(mating).__name__} returned {parents!r:.80}; return rows of the population "
                f"in an array of shape {shape}"
            )
        children = crossover.cross(population.x[parents], context)
        x = valid_points(crossover, children, (len(targets), len(context.lower)))
        first = np.array(parents[:, 0])
        return Offspring(self._finished(x, population.x, first, context), first, pool)


@kernel
def _finish(
    x: Floats, members: Floats, parent: Ints, a: Floats, b: Floats, binary: Bools, eta: float,
    draws: Floats, count: int,
) -> None:  # fmt: skip
    """Clip, mutate `count` values, and with any further draws mutate the clones."""
    mutate(x, a, b, binary, eta, draws[: 2 * count])
    if len(draws) > 2 * count:
        mutate_clones(x, members, parent, a, b, binary, eta, draws[2 * count :])


_REPAIRS = {"clip": None, "midpoint": Midpoint, "reflect": Reflect}
_MUTATIONS = {"polynomial": None, "gaussian": Gaussian, "none": NoMutation}


def step(role: str, given: Any, names: Mapping[str, type | None] | None = None) -> Any:
    """The object for a step that was given as one, or by one of `names`."""
    if isinstance(given, str) and names:
        if given not in names:
            raise SettingError(role, unknown(role, given, names))
        return kind() if (kind := names[given]) else None
    (method,) = METHODS[role]
    if given is not None and (
        isinstance(given, type) or not callable(getattr(given, method, None))
    ):
        raise SettingError(role, f"expected an object with `{method}`, not {given!r:.80}")
    return given
