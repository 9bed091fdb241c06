"""MO-CMA-ES's variation. The names and constants are those of Igel, Hansen and Roth (2007)."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.errors import ComponentError
from .._core.settings import Configurable, Positive, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, Structure

# Table 1, for one child of each parent.
P_TARGET = 2 / 11
C_P = P_TARGET / (2 + P_TARGET)
P_THRESHOLD = 0.44

# Ours: how many standard deviations a member may lie beyond a bound that all members are on.
MAX_OVERSHOOT = 4


@dataclass
class Strategy:
    """One member's (1+1)-CMA-ES, with each variable in units of its range."""

    p_succ: float
    sigma: float
    p_c: Floats
    c: Floats
    overshoot: Floats  # the paper's search point, less the member, which is clipped to the bounds

    def step(self, rng: np.random.Generator) -> Floats:
        """A draw from sigma N(0, C). The small ridge keeps C positive definite through rounding."""
        n = len(self.c)
        ridge = (1e-14 * self.c.trace() + 1e-300) * np.eye(n)
        return np.asarray(
            self.sigma * (np.linalg.cholesky(self.c + ridge) @ rng.standard_normal(n))
        )

    def update_step_size(self, success: bool) -> None:
        """The procedure updateStepSize."""
        d = 1 + len(self.c) / 2
        self.p_succ = (1 - C_P) * self.p_succ + C_P * success
        self.sigma *= np.exp((self.p_succ - P_TARGET) / (d * (1 - P_TARGET)))
        self.sigma = min(max(self.sigma, 1e-100), 1e100)

    def update_covariance(self, x_step: Floats) -> None:
        """The procedure updateCovariance."""
        n = len(self.c)
        c_c, c_cov = 2 / (n + 2), 2 / (n**2 + 6)
        if self.p_succ < P_THRESHOLD:
            self.p_c = (1 - c_c) * self.p_c + np.sqrt(c_c * (2 - c_c)) * x_step
            update = np.outer(self.p_c, self.p_c)
        else:
            self.p_c = (1 - c_c) * self.p_c
            update = np.outer(self.p_c, self.p_c) + c_c * (2 - c_c) * self.c
        self.c = (1 - c_cov) * self.c + c_cov * update


@documented
@dataclass
class CMA(Configurable):
    """Each member is a (1+1)-CMA-ES, whose step size and covariance matrix its children inherit.

    Igel, Hansen and Roth (2007), Evolutionary Computation 15(1). A child is a success if it is
    selected, as in Voß, Hansen and Igel (2010). It is evaluated at the nearest point within the
    bounds, but its own children start from the unclipped point, so that a variable whose optimum
    is on a bound stays there. In place of the paper's penalty, that point may lie at most four
    standard deviations beyond a bound, times the share of the members that are on the bound.
    """

    sigma: Annotated[Positive, Doc("the first step size, as a part of each range")] = 0.6

    def __post_init__(self) -> None:
        super().__post_init__()
        self._strategies: dict[float | bytes, Strategy] = {}  # by the member's identity
        self._numbered = 0
        self._parents: list[Strategy] = []  # of each child of the last batch
        self._x_steps: list[Floats] = []
        self._overshoots: Floats = np.empty((0, 0))

    def memory_needed(self, batch: int, context: Context) -> int:
        """A covariance matrix for each member, and for each child that is selected."""
        size = context.size or batch
        return 8 * context.lower.size**2 * (size + min(batch, size))

    def initial_data(self, points: Population, context: Context) -> dict[str, Floats]:
        """A number for each point, because different search points may be clipped to one."""
        first, self._numbered = self._numbered, self._numbered + len(points)
        return {"cma_member": np.arange(first, self._numbered, dtype=np.float64)}

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        members, width = population.take(targets), context.upper - context.lower
        x = members.x
        if x.shape[1:] != width.shape:
            raise ComponentError("the members and the context need the same variables")
        self._parents = [self._strategy_of(member, len(width)) for member in _identities(members)]
        steps = np.reshape([parent.step(context.rng) for parent in self._parents], x.shape)
        self._x_steps = [step / p.sigma for step, p in zip(steps, self._parents, strict=True)]
        unclipped = x + (self._allowed_overshoots(population, targets, context) + steps) * width
        y = np.clip(unclipped, context.lower, context.upper)
        self._overshoots = (unclipped - y) / np.where(width > 0, width, 1)
        return Offspring(y, targets)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        """The updates of Algorithm 4. Only a child that is selected needs a strategy."""
        if not set(offspring.index.tolist()) <= set(range(len(self._parents))):
            raise ComponentError("observe needs the children of the last vary")
        holders = dict(zip(replacements.slot.tolist(), replacements.child.tolist(), strict=True))
        selected, children = set(holders.values()), _identities(offspring)
        for row, index in enumerate(offspring.index.tolist()):
            parent = self._parents[index]
            parent.update_step_size(row in selected)
            if row in selected:
                child = replace(parent, overshoot=self._overshoots[index].copy())
                child.update_covariance(self._x_steps[index])
                self._strategies[children[row]] = child
        members = set(_identities(population))
        self._strategies = {key: each for key, each in self._strategies.items() if key in members}

    def _strategy_of(self, member: float | bytes, n: int) -> Strategy:
        if member not in self._strategies:
            fresh = Strategy(P_TARGET, self.sigma, np.zeros(n), np.eye(n), overshoot=np.zeros(n))
            self._strategies[member] = fresh
        return self._strategies[member]

    def _allowed_overshoots(
        self, population: Population, targets: Ints, context: Context
    ) -> Floats:
        """Beyond a bound every value is as good as another, so selection brings nothing back.

        Few members are on a bound that holds no optimum, and they must find their way in again.
        A variable that rounding or a repair has taken off its bound has no overshoot.
        """
        shape = len(targets), len(context.lower)
        overshoot = np.reshape([parent.overshoot for parent in self._parents], shape)
        deviation = np.reshape([p.sigma * np.sqrt(p.c.diagonal()) for p in self._parents], shape)
        rounding = 1e-12 * (context.upper - context.lower)

        def limit(bound: Floats) -> Floats:
            is_on = np.abs(population.x - bound) <= rounding
            return np.asarray(MAX_OVERSHOOT * deviation * is_on.mean(axis=0) * is_on[targets])

        return np.asarray(np.clip(overshoot, -limit(context.lower), limit(context.upper)))


def _identities(points: Population | Offspring) -> list[float | bytes]:
    """Each point's number or, if the caller has skipped `initial_data`, its values."""
    if "cma_member" in points.data:
        return list(points.data["cma_member"].tolist())
    return [x.tobytes() for x in points.x]
