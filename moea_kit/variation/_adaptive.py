"""A mix of variations whose shares follow their recent success."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import hooks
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
        self._shares = [1 / count] * count
        self._credit, self._tried = [0.0] * count, [0.0] * count  # both fade by `memory`
        self._observers = [hooks.observer(variation) for variation in self.variations]
        self._operator = np.zeros(0, np.int64)  # the variation of each child of the last batch
        self._sizes = [0] * count  # how many of them each made
        self._members = np.empty((0, 0))  # their x, when that batch was made

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        """Each target draws a variation by roulette wheel. The children are in that order."""
        wheel = np.array(list(accumulate(self._shares[:-1])))
        drawn = wheel.searchsorted(context.rng.random(len(targets)), side="right")
        order = drawn.argsort(kind="stable")
        self._operator, self._members = drawn[order], population.x
        self._sizes = np.bincount(drawn, minlength=len(self.variations)).tolist()
        in_order, parts = np.asarray(targets)[order], []
        in_order.flags.writeable = False
        for variation, size, end in zip(
            self.variations, self._sizes, accumulate(self._sizes), strict=True
        ):
            if not size:
                continue
            own = in_order[end - size : end]
            part = variation.vary(population, structure, own, context)
            if not isinstance(part, Offspring) or len(part) != len(own):
                raise ComponentError(
                    f"{type(variation).__name__} did not return Offspring(x, parent=targets), "
                    f"with one child for each of {len(own)} targets"
                )
            parts.append(part)
        return parts[0].join(*parts[1:]) if parts else Offspring(population.x[:0], targets)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        if not len(self._members):
            raise ComponentError("observe has no earlier call to follow; call `vary` first")
        try:
            operator = self._operator[offspring.index]
            survivors, distance = self._moves(len(population), replacements, offspring, context)
        except (IndexError, ValueError):
            raise ComponentError(
                "observe needs the children of the last vary, in slots that exist; a wrapper "
                "passes it on by hooks.observe_part"
            ) from None
        self._adapt(np.bincount(operator[survivors], distance, len(self.variations)).tolist())
        for k, observe in enumerate(self._observers):
            if observe is not None:
                places = np.where(
                    operator == k, offspring.index - self._operator.searchsorted(k), -1
                )
                hooks.observe_part(observe, places, population, replacements, offspring, context)

    def diagnostics(self) -> dict[str, float]:
        """Each variation's present share."""
        return {
            f"share {k + 1} ({type(variation).__name__})": self._shares[k]
            for k, variation in enumerate(self.variations)
        }

    def _moves(
        self, size: int, replacements: Replacements, offspring: Offspring, context: Context
    ) -> tuple[Ints, Floats]:
        """The children that hold a slot in the end, and how far each is from its parent."""
        holders = dict(zip(replacements.slot.tolist(), replacements.child.tolist(), strict=True))
        if holders and (min(*holders, *holders.values()) < 0 or max(holders) >= size):
            raise IndexError
        survivors = np.array(list(holders.values()), np.int64)  # the last pair for a slot stands
        steps = offspring.x.take(survivors, 0) - self._members.take(offspring.parent[survivors], 0)
        steps /= np.maximum(context.upper - context.lower, 1e-300)  # a fixed variable has step 0
        return survivors, np.sqrt(np.vecdot(steps, steps))

    def _adapt(self, earned: list[float]) -> None:
        """share = floor + (1 - K floor) q / sum(q), where q = (credit / children tried)^2."""
        count, quality = len(self.variations), []
        fade = self.memory ** (len(self._operator) / len(self._members))
        for k in range(count):
            self._credit[k] = fade * self._credit[k] + earned[k]
            self._tried[k] = fade * self._tried[k] + self._sizes[k]
            quality.append((self._credit[k] / self._tried[k]) ** 2 if self._tried[k] else 0.0)
        if (total := sum(quality)) > 0:
            floor = min(self.floor, 1 / count)
            self._shares = [floor + (1 - count * floor) * q / total for q in quality]
