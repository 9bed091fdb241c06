"""The steps that built-in variations share, each of which a recipe can swap alone."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal

from typing_extensions import Doc

from .._core.contracts import valid_points
from .._core.errors import ComponentError, SettingError, unknown
from .._core.protocols import METHODS, Crossover, Mating, Mutation, Repair
from .._core.settings import Configurable, Probability
from .._core.values import Context, Floats, Ints, Population, Structure, as_ints, no_pools, within
from ._mutation import Gaussian, MutationEta, NoMutation, Polynomial, mutate_clones
from ._repair import Clip, Midpoint, Reflect, clip_in_place

MutateClones = Annotated[bool, Doc("mutate one variable of a child that would equal its parent")]
MatingStep = Annotated[
    Mating | None, Doc("chooses the parents, in place of the variation's own way")
]
CrossoverStep = Annotated[
    Crossover | None, Doc("combines them, in place of the variation's own way")
]

_REPAIRS = {"clip": Clip, "midpoint": Midpoint, "reflect": Reflect}
_MUTATIONS = {"polynomial": Polynomial, "gaussian": Gaussian, "none": NoMutation}


@dataclass(kw_only=True)
class Mutating(Configurable):
    """The settings and last steps of a variation that ends with repair and mutation.

    The steps take the children `y`, the members `x`, and each child's `parent` among the members.
    Every step is an object. A default step is given the variation's settings before each call, so
    that they may change during a run. What a step that was swapped in returns is checked.
    """

    mutation_rate: Annotated[Probability | str, Doc("each variable's chance (p_m)")] = "1/n"
    mutation_eta: MutationEta = 20.0
    mutate_clones: MutateClones = False
    mutation: Annotated[
        Literal["polynomial", "gaussian", "none"] | Mutation, Doc("how a variable mutates")
    ] = "polynomial"
    repair: Annotated[
        Literal["clip", "midpoint", "reflect"] | Repair, Doc("for a value beyond a bound")
    ] = "clip"

    # The variation's own settings for a step, which another step replaces.
    _settings_of_steps: ClassVar[dict[str, tuple[str, ...]]] = {}

    def __post_init__(self) -> None:
        super().__post_init__()
        rate = self.mutation_rate
        if isinstance(rate, str) and not re.fullmatch(r"\d+(\.\d+)?/n", rate):
            raise SettingError(
                "mutation_rate", f"{rate!r} is neither a number from 0 to 1 nor a rate like '1/n'"
            )
        self._repair = checked_step("repair", self.repair, _REPAIRS)
        self._mutation = checked_step("mutation", self.mutation, _MUTATIONS)
        self._swaps_repair = self.repair != "clip"
        self._swaps_mutation = self.mutation != "polynomial"

    @classmethod
    def unused_settings(cls, settings: Mapping[str, Any]) -> dict[str, str]:
        """The settings that have no effect, each with the setting that makes it so."""
        unused: dict[str, str] = {}
        for step, own in cls._settings_of_steps.items():
            if settings.get(step) is not None:
                unused |= dict.fromkeys(own, step)
        if settings["mutation"] == "none":
            unused |= dict.fromkeys(["mutation_rate", "mutation_eta", "mutate_clones"], "mutation")
        elif settings["mutation"] != "polynomial" and not settings["mutate_clones"]:
            unused["mutation_eta"] = "mutation"
        return unused

    def settings_warning(self, given: Collection[str]) -> str | None:
        """A warning, if a recipe that gives only these settings is unlikely to mean them."""
        is_off = _chance(self.mutation_rate, 1) == 0 and self.mutation != "none"
        is_by_default = type(self).mutate_clones and "mutate_clones" not in given
        if is_off and self.mutate_clones and is_by_default:
            return (
                "with mutation_rate = 0, a child that equals its parent is still mutated. For no "
                'mutation at all, set mutation = "none"; to keep this, set mutate_clones = true'
            )
        return None

    def _repaired(self, y: Floats, x: Floats, parent: Ints, context: Context) -> Floats:
        """`y` within the bounds: line 3 of OCEA's Algorithm 3."""
        repaired: Floats = self._repair.repair(y, x.take(parent, 0), context)
        return _clipped(self._repair, repaired, y, context) if self._swaps_repair else repaired

    def _mutated(self, y: Floats, x: Floats, parent: Ints, context: Context) -> Floats:
        """`y` mutated within the bounds: lines 4 and 5."""
        mutation, is_swapped = self._mutation, self._swaps_mutation
        if not is_swapped:
            mutation.eta = self.mutation_eta
        mutated = mutation.mutate(y, _chance(self.mutation_rate, y.shape[1]), context)
        y = _clipped(mutation, mutated, y, context) if is_swapped else mutated
        if self.mutate_clones and self.mutation != "none":
            mutate_clones(y, x, parent, self.mutation_eta, context)
        return y


def _clipped(step: object, returned: Any, given: Floats, context: Context) -> Floats:
    """A checked copy of what a step has returned, within the bounds."""
    y = valid_points(step, returned, given.shape)
    clip_in_place(y, context.lower, context.upper)
    return y


@lru_cache(maxsize=64)
def _chance(rate: float | str, n: int) -> float:
    """A rate that may be written like "2/n"."""
    return min(float(rate.removesuffix("/n")) / n, 1.0) if isinstance(rate, str) else rate


def mated_by(
    mating: Mating,
    population: Population,
    structure: Structure,
    targets: Ints,
    count: int,
    context: Context,
) -> tuple[Ints, Ints]:
    """The `count` parents of each child, and its pool, as the mating chooses them."""
    targets = as_ints(targets)
    chosen = mating.mate(population, structure, targets, count, context)
    rows, pool = chosen if isinstance(chosen, tuple) else (chosen, None)
    parents, shape = as_ints(rows), (targets.size, count)
    if parents.shape != shape or not within(parents.ravel(), 0, len(population.x)):
        raise ComponentError(
            f"{type(mating).__name__} returned {parents.tolist()!s:.60}; return rows of the "
            f"population in an array of shape {shape}"
        )
    pool = no_pools(shape[0]) if pool is None else as_ints(pool)
    if pool.shape != shape[:1]:
        raise ComponentError(
            f"{type(mating).__name__} returned pools of shape {pool.shape}, for {shape[0]} children"
        )
    return parents, pool


def parents_of(crossover: Crossover) -> int:
    return getattr(crossover, "parents", 2)


def crossed_by(crossover: Crossover, x: Floats, context: Context) -> Floats:
    """The children of the parents `x` (k, parents, n), as the crossover makes them."""
    return valid_points(crossover, crossover.cross(x, context), (len(x), x.shape[2]))


def checked_step(role: str, given: Any, names: Mapping[str, type] | None = None) -> Any:
    """The object for a step that was given as one, or by one of `names`."""
    if isinstance(given, str) and names:
        if given not in names:
            raise SettingError(role, unknown(role, given, names))
        return names[given]()
    (method,) = METHODS[role]
    is_step = not isinstance(given, type) and callable(getattr(given, method, None))
    if given is not None and not is_step:
        raise SettingError(role, f"expected an object with `{method}`, not {given!r:.80}")
    return given
