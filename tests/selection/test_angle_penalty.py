"""RVEA, against Cheng, Jin, Olhofer and Sendhoff (2016)."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import moea_kit as mk
from moea_kit.selection import AnglePenalty

from contests import kept, streams


def angles(a, b):
    return np.arccos(1 - cdist(a, b, "cosine"))


def rvea(f, violation, vectors, progress):
    """The best of each vector's subpopulation, among the N least violating."""
    size, m = vectors.shape
    translated = f - f.min(axis=0)
    theta = np.nan_to_num(angles(translated, vectors))  # the ideal point itself has no angle
    gamma = np.sort(angles(vectors, vectors))[:, 1]
    allowed = sorted(violation)[min(size, len(f)) - 1]
    survivors = set()
    for j in range(size):
        rows = [i for i in range(len(f)) if theta[i].argmin() == j and violation[i] <= allowed]
        penalty = (m if m > 2 else 1) * progress * theta[:, j] / gamma[j]
        distance = (1 + penalty) * np.linalg.norm(translated, axis=1)
        if rows:
            survivors.add(min(rows, key=lambda i: (violation[i], distance[i])))
    return survivors


@streams()
@pytest.mark.parametrize(
    ("settings", "rescaled_at"),
    [
        ({"horizon": 8, "alpha": 2, "adapt": 0.4}, {3, 6, 9}),
        ({"horizon": 4, "alpha": 0.5, "adapt": 0.01}, range(1, 11)),
        ({"horizon": 8, "alpha": 1, "adapt": 0}, ()),
    ],
    ids=["every third generation", "every generation", "never"],
)
def test_the_penalty_grows_and_the_vectors_adapt(stream, settings, rescaled_at):
    vectors = even = mk.pareto.weights(10, stream.m)
    for step in stream.steps(AnglePenalty(**settings), children=15, generations=range(11)):
        extent = np.ptp(step.population.f, axis=0)
        if step.generation in rescaled_at and extent.all():
            vectors = even * extent
        progress = min(step.generation / settings["horizon"], 1) ** settings["alpha"]
        assert set(step.rows) == rvea(step.f, step.violation, vectors, progress)


def test_without_a_size_there_is_a_vector_for_each_member():
    f = [[0, 4], [3, 3], [4, 0], [2, 2], [1, 3]]
    assert kept(AnglePenalty(), f, 3) == {4, 3, 2}


def test_members_that_agree_in_an_objective_leave_the_vectors_as_they_are():
    selection, f = AnglePenalty(horizon=10), [[0, 4], [3, 4], [9, 4], [2, 2], [4, 0]]
    assert [kept(selection, f, 3, generation=t) for t in (0, 1)] == [{0, 3, 4}] * 2


def test_a_point_at_the_ideal_survives():
    assert 2 in kept(AnglePenalty(), [[1, 4], [4, 1], [1, 1]], 2, generation=100)


def test_infinite_objectives_are_refused():
    with pytest.raises(mk.ComponentError, match="finite"):
        kept(AnglePenalty(), [[0, 1], [1, 0], [np.inf, 0]], 2)
