"""SPEA2, against Zitzler, Laumanns and Thiele (2001)."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from moea_kit.selection import Strength

import plain
from contests import contest, kept, streams


def distances(f):
    unit = (f - f.min(axis=0)) / np.where(np.ptp(f, axis=0) > 0, np.ptp(f, axis=0), 1)
    return cdist(unit, unit)


def spea2(f, violation, size):
    """The survivors, and every row's fitness. Of points that tie throughout, the last leaves."""
    beats, rows = plain.dominance(f, violation), range(len(f))
    strength = beats.sum(axis=1)
    raw = np.array([sum(strength[a] for a in rows if beats[a, b]) for b in rows])
    fitness = raw + 1 / (np.sort(distances(f))[:, int(len(f) ** 0.5)] + 2)
    best = np.flatnonzero(fitness < 1)
    if len(best) <= size:
        return set(fitness.argsort(kind="stable")[:size]), fitness
    apart, alive = distances(f[best]), list(range(len(best)))
    while len(alive) > size:
        alive.remove(min(reversed(alive), key=lambda a: sorted(apart[a, alive])))
    return set(best[alive]), fitness


@streams()
def test_survivors_and_fitness_follow_the_paper(stream):
    for step in stream.steps(Strength(), children=14):
        survivors, fitness = spea2(step.f, step.violation, step.size)
        assert set(step.rows) == survivors
        assert step.chosen.data["fitness"] == pytest.approx(fitness[step.rows])


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("size", [1, 2, 5, 9, 16])
def test_truncation_settles_a_tie_by_the_next_neighbour(m, size):
    rng = np.random.default_rng(size)
    for _ in range(5):  # on a grid of eighths, equal distances are exactly equal
        f = rng.permutation(np.vstack([8 * np.eye(m), rng.multinomial(8, np.ones(m) / m, 18)]))
        assert kept(Strength(), f, size) == spea2(f, np.zeros(len(f)), size)[0]


def test_a_lone_member_without_children_stays():
    step = contest(Strength(), [[1, 2]], 1)
    assert step.rows == [0]
    assert step.chosen.data["fitness"].tolist() == [1 / 2]
