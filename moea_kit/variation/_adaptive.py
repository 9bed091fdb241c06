"""A mix of variations whose shares follow their recent success."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import hooks
from .._core.compile import inner, kernel
from .._core.errors import ComponentError, SettingError
from .._core.protocols import Variation
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, Structure
from ._de import DE
from ._sbx import SBX


def _default_mix() -> list[Variation]:
    return [
        DE(f=(0.0, 1.0), beta=0.8, pull=1.0, repair="midpoint"),
        DE(f=1.0, cr=0.1, beta=0.0, mutation_rate=0.0, mutate_clones=True),
        SBX(eta=30.0, probability=1.0, beta=0.0, tournament="dominance"),
    ]


@documented
@dataclass
class Adaptive(Configurable):
    """Shares the children among several variations, by the square of their recent credit.

    A child that enters the population earns its variation the distance from its parent, with
    variables scaled to their bounds, so that bold steps that work count for more than timid ones.
    """

    variations: Annotated[Sequence[Variation], Doc("the mix")] = field(default_factory=_default_mix)
    floor: Annotated[Probability, Doc("the least share of each variation")] = 0.1
    memory: Annotated[Probability, Doc("the part of the credit that outlasts a generation")] = 0.8

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.variations:
            raise SettingError("variations", "list at least one variation")
        count = len(self.variations)
        self._shares = np.full(count, 1 / count)
        self._ledger = np.zeros((2, count))  # credit, and children tried
        self._observers = [hooks.observer(variation) for variation in self.variations]
        self._maker, self._parents = np.zeros(0, np.int64), np.empty((0, 0))

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        self._maker, order, ends = _deal(self._shares, context.rng.random(len(targets)))
        self._parents = population.x
        dealt, start, parts = np.asarray(targets)[order], 0, []
        dealt.flags.writeable = False
        for variation, end in zip(self.variations, ends.tolist(), strict=True):
            if end > start:
                part = variation.vary(population, structure, dealt[start:end], context)
                if not isinstance(part, Offspring) or len(part) != end - start:
                    raise ComponentError(
                        f"{type(variation).__name__} did not return Offspring(x, parent=targets), "
                        f"with one child for each of {end - start} targets"
                    )
                parts.append(part)
            start = end
        return parts[0].join(*parts[1:]) if parts else Offspring(population.x[:0], dealt)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        known = offspring.x.shape[1:] == self._parents.shape[1:] == context.upper.shape
        if not known or not _credit(
            self._ledger, self._shares, self._maker, offspring.index, offspring.x, offspring.parent,
            self._parents, len(population), replacements.slot, replacements.child, context.lower,
            context.upper, self.memory, self.floor,
        ):  # fmt: skip
            raise ComponentError("observe needs children of the last vary, in slots that exist")
        for k, observe in enumerate(self._observers):
            if observe is not None:
                place = offspring.index - self._maker.searchsorted(k)
                places = np.where(self._maker[offspring.index] == k, place, -1)
                hooks.observe_part(observe, places, population, replacements, offspring, context)

    def diagnostics(self) -> dict[str, float]:
        """Each variation's present share."""
        return {
            f"share {k + 1} ({type(variation).__name__})": float(self._shares[k])
            for k, variation in enumerate(self.variations)
        }


@kernel
def _deal(shares: Floats, draws: Floats) -> tuple[Ints, Ints, Ints]:
    """Each child's variation, in order; the target that it gets; where each variation's end."""
    maker, order = np.empty(len(draws), np.int64), np.empty(len(draws), np.int64)
    ends, dealt, low = np.empty(len(shares), np.int64), 0, 0.0
    for k in range(len(shares)):
        high = low + shares[k] if k < len(shares) - 1 else np.inf
        for i in range(len(draws)):
            if low <= draws[i] < high:
                maker[dealt], order[dealt] = k, i
                dealt += 1
        ends[k], low = dealt, high
    return maker, order, ends


@kernel
def _credit(
    ledger: Floats, shares: Floats, maker: Ints, index: Ints, x: Floats, parent: Ints,
    members: Floats, size: int, slots: Ints, children: Ints, lower: Floats, upper: Floats,
    memory: float, floor: float,
) -> bool:  # fmt: skip
    """Update the ledger and the shares; or do nothing, and return False, if a row is amiss."""
    fits = len(x) == len(index) == len(parent) and len(slots) == len(children)
    fits = fits and len(lower) == len(upper) and _below(slots, size) and _below(children, len(x))
    if not (fits and _below(index, len(maker)) and _below(parent, len(members))):
        return False
    kept = memory ** (len(maker) / len(members))
    for k in range(len(shares)):
        ledger[0, k] *= kept
        ledger[1, k] *= kept
    for k in maker:
        ledger[1, k] += 1
    settled = np.zeros(size, np.bool_)
    for i in range(len(slots) - 1, -1, -1):  # only a slot's last holder has survived
        if not settled[slots[i]]:
            settled[slots[i]], child, moved = True, children[i], 0.0
            for j in range(x.shape[1]):
                if upper[j] > lower[j]:
                    moved += (
                        (x[child, j] - members[parent[child], j]) / (upper[j] - lower[j])
                    ) ** 2
            ledger[0, maker[index[child]]] += np.sqrt(moved)
    merit, total = np.zeros(len(shares)), 0.0
    for k in range(len(shares)):
        if ledger[1, k] > 0:
            merit[k] = (ledger[0, k] / ledger[1, k]) ** 2
            total += merit[k]
    floor = min(floor, 1 / len(shares))
    for k in range(len(shares) if total > 0 else 0):
        shares[k] = floor + (1 - len(shares) * floor) * merit[k] / total
    return True


@inner
def _below(rows: Ints, count: int) -> bool:
    inside = True
    for row in rows:
        inside &= 0 <= row < count
    return inside
