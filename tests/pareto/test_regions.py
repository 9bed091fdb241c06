"""The hypervolume that a point alone dominates, in any number of objectives."""

import moocore
import numpy as np
import pytest

from moea_kit import pareto

import plain

OBJECTIVES = pytest.mark.parametrize("m", [1, 2, 3, 4, 5])


@OBJECTIVES
def test_ties_duplicates_and_dominated_points_agree_with_counting_boxes(m):
    rng, corner = np.random.default_rng(m), np.arange(m) + 3.5
    for size in range(1, 16):
        for f in (rng.integers(-1, 3, (size, m)), rng.multinomial(3, np.ones(m) / m, size)):
            expected = plain.contributions(f, corner)
            assert pareto.contributions(f, corner) == pytest.approx(expected)
            assert pareto.improvements(f[:1], f[1:], corner) == pytest.approx(expected[:1])


@pytest.mark.parametrize(("m", "size"), [(2, 120), (3, 120), (4, 50), (6, 20)])
def test_a_front_agrees_with_moocore(m, size):
    f = np.random.default_rng(m).random((size, m))
    f /= np.linalg.norm(f, axis=1, keepdims=True)
    expected = moocore.hv_contributions(f, ref=[1.5] * m)
    assert pareto.contributions(f, [1.5] * m) == pytest.approx(expected, rel=1e-7, abs=1e-13)


@OBJECTIVES
def test_each_candidate_is_measured_alone_and_nothing_counts_beyond_the_reference(m):
    candidates, f = np.random.default_rng(m).random((2, 12, m))
    corner = np.full(m, 0.8)

    def volume(points):
        inside = [point for point in points if (point < corner).all()]
        return moocore.hypervolume(inside, ref=corner) if inside else 0

    gains = [volume([*f, point]) - volume(f) for point in candidates]
    assert pareto.improvements(candidates, f, corner) == pytest.approx(gains)
    losses = [volume(f) - volume(np.delete(f, row, axis=0)) for row in range(12)]
    assert pareto.contributions(f, corner) == pytest.approx(losses)


def test_points_that_are_all_beyond_the_reference_contribute_nothing():
    assert pareto.contributions([[0, 3], [2, 1]], [2, 2]).tolist() == [0, 0]


def test_a_tiny_contribution_is_as_accurate_as_a_large_one():
    e = 2.0**-40
    f = [[0, 1 + e, 0], [1 - e, 1, 0], [1, 0, 0]]
    assert pareto.contributions(f, [2, 2, 1])[1] == pytest.approx(e * e, rel=1e-9, abs=0)
