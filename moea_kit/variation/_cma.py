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


@dataclass
class Strategy:
    """One member's (1+1)-CMA-ES, with each variable in units of its range."""

    p_succ: float
    sigma: float
    p_c: Floats
    c: Floats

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
    selected, as in Voß, Hansen and Igel (2010). A step is clipped to the bounds, and learned so.
    """

    sigma: Annotated[Positive, Doc("the first step size, as a part of each range")] = 0.6

    def __post_init__(self) -> None:
        super().__post_init__()
        self._strategies: dict[bytes, Strategy] = {}  # by the member's variables
        self._parents: list[Strategy] = []  # of each child of the last batch
        self._x_steps: list[Floats] = []

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        x, width = population.take(targets).x, context.upper - context.lower
        if x.shape[1:] != width.shape:
            raise ComponentError("the members and the context need the same variables")
        self._parents = [self._strategy_of(point) for point in x]
        steps = np.reshape([parent.step(context.rng) for parent in self._parents], x.shape)
        y = np.clip(x + steps * width, context.lower, context.upper)
        taken = (y - x) / np.where(width > 0, width, 1)
        self._x_steps = [step / p.sigma for step, p in zip(taken, self._parents, strict=True)]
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
        selected = set(holders.values())
        for row, index in enumerate(offspring.index.tolist()):
            parent = self._parents[index]
            parent.update_step_size(row in selected)
            if row in selected:
                child = self._strategies[offspring.x[row].tobytes()] = replace(parent)
                child.update_covariance(self._x_steps[index])
        members = {point.tobytes() for point in population.x}
        self._strategies = {x: each for x, each in self._strategies.items() if x in members}

    def _strategy_of(self, point: Floats) -> Strategy:
        key, n = point.tobytes(), len(point)
        if key not in self._strategies:
            self._strategies[key] = Strategy(P_TARGET, self.sigma, np.zeros(n), np.eye(n))
        return self._strategies[key]
