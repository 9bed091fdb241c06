"""RM-MEDA's sampling (Zhang, Zhou and Jin, 2008), on any learner's groups."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_values, checked_targets
from .._core.scikit import one_thread
from .._core.settings import NonNegative, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Structure
from ._steps import Mutating


class _Piece(NamedTuple):
    """A group's principal subspace, the box of its members' projections, and what is left over."""

    rows: Ints
    mean: Floats
    axes: Floats
    low: Floats
    width: Floats
    noise: float


@documented
@dataclass(kw_only=True)
class Manifold(Mutating):
    """Samples around an (m-1)-dimensional PCA model of each group, fitted once a generation.

    A group is chosen in proportion to the volume of its box of projections. The child is a uniform
    point of the widened box, plus Gaussian noise with the mean variance of the other directions.
    RM-MEDA itself has no mutation, but under a greedy selection the model collapses without it.
    Zhang, Zhou and Jin (2008), IEEE Trans. Evolutionary Computation 12(1).
    """

    extension: Annotated[NonNegative, Doc("how much the box is widened on each side")] = 0.25

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fitted_at: tuple[int, tuple[int, ...]] | None = None

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        targets = checked_targets(population, structure, targets, context)
        check_values(population)
        if self._fitted_at != (now := (context.generation, population.x.shape)):
            self._fitted_at = now
            self._fit(population, structure)
        rng, count = context.rng, len(targets)
        chosen = rng.choice(len(self._pieces), count, p=self._chances)
        x = rng.standard_normal((count, population.x.shape[1]))
        parent = np.empty(count, np.int64)
        for k in np.unique(chosen):
            piece, children = self._pieces[k], np.flatnonzero(chosen == k)
            u = rng.uniform(-self.extension, 1 + self.extension, (len(children), len(piece.low)))
            on_piece = piece.mean + (piece.low + u * piece.width) @ piece.axes
            x[children] = on_piece + piece.noise * x[children]
            parent[children] = piece.rows[rng.integers(len(piece.rows), size=len(children))]
        x = self._repaired(x, population.x, parent, context)
        x = self._mutated(x, population.x, parent, context)
        return Offspring(x, parent, structure.home[parent])

    def _fit(self, population: Population, structure: Structure) -> None:
        x = population.x
        dimensions = min(population.f.shape[1] - 1, x.shape[1])
        groups = [rows for rows in structure.groups if len(rows) > dimensions]
        with one_thread():
            self._pieces = [_piece(x, rows, dimensions) for rows in groups or [np.arange(len(x))]]
        widths = np.array([piece.width for piece in self._pieces])
        volumes = (widths / (widths.max(initial=0) or 1.0)).prod(axis=1)
        self._chances = volumes / volumes.sum() if volumes.any() else None


def _piece(x: Floats, rows: Ints, dimensions: int) -> _Piece:
    """PCA by NumPy's SVD, since scikit-learn's checks take ten times as long as the work."""
    points, n = x[rows], x.shape[1]
    axes, noise = np.zeros((dimensions, n)), 0.0
    mean = points.mean(axis=0)
    if (points != points[0]).any():
        _, singular, found = np.linalg.svd(points - mean, full_matrices=False)
        found = found[:dimensions]
        signs = np.sign(found[np.arange(len(found)), np.abs(found).argmax(axis=1)])
        axes[: len(found)] = found * signs[:, None]  # LAPACK's own signs vary between builds
        variances = singular[dimensions:] ** 2 / (len(points) - 1)
        noise = float(np.sqrt(variances.sum() / max(n - dimensions, 1)))
    projections = (points - mean) @ axes.T
    return _Piece(rows, mean, axes, projections.min(axis=0), np.ptp(projections, axis=0), noise)
