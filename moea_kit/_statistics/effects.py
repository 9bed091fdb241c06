"""What an effect is, and how the effects of an indicator are estimated together."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .contrasts import Contrast, Estimate, estimates
from .scale import Scale
from .table import Table


class Term(NamedTuple):
    """An effect before its test. `contrast` is the loss at `worst` less the loss at `best`.

    `kind` is "factor", "interaction" or "difference". `share` is of the total sum of squares or,
    for a difference, of the whole gain.
    """

    kind: str
    factor: str
    share: float
    best: str
    worst: str
    contrast: Contrast


class Effect(NamedTuple):
    """A term on one problem or, if `problem` is None, on all.

    `test` is of logarithms if `is_ratio`, and otherwise in standard deviations within variants.
    """

    kind: str
    factor: str
    share: float
    best: str
    worst: str
    problem: str | None
    test: Estimate
    is_ratio: bool

    @property
    def amounts(self) -> list[float]:
        """The effect and its interval: as factors, or in standard deviations."""
        with np.errstate(over="ignore"):
            return list(map(float, np.exp(self.test[:3]) if self.is_ratio else self.test[:3]))


def effects_of(
    table: Table, variants: Sequence[str], terms_of: Callable[[Scale], Iterable[Term]]
) -> list[Effect]:
    """Over all the problems on which every variant has a finite score, and then on each of those.

    They are one family, in which the chance of any false claim is at most 5%.
    """
    problems = [p for p in table.problems if all(len(table.finite(p, v)) for v in variants)]
    places = [(None, problems), *((problem, [problem]) for problem in problems)] if problems else []
    terms = [(name, term) for name, own in places for term in terms_of(Scale(table, own, variants))]
    tests = estimates([term.contrast for _, term in terms])
    effects = []
    for (problem, (kind, factor, share, best, worst, contrast)), test in zip(
        terms, tests, strict=True
    ):
        if kind != "difference" and test.direction > 0:  # a few far runs have swayed the means
            best, worst, test = worst, best, test.reversed()
        is_ratio = contrast.scale.is_ratio
        effects.append(Effect(kind, factor, share, best, worst, problem, test, is_ratio))
    return effects
