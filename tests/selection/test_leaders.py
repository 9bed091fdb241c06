import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import Leaders
from moea_kit.testing import make_context, make_offspring, make_population


def survivors(f, size, violation=None):
    violation = np.zeros(len(f)) if violation is None else violation
    members = make_population(f=f[:size], violation=violation[:size])
    children = make_offspring(members, f=f[size:], violation=violation[size:])
    return set(Leaders().select(members, children, make_context()).survivors(size).tolist())


@pytest.mark.parametrize("m", [2, 3, 6])
@pytest.mark.parametrize("seed", range(5))
def test_weighted_sums_come_first_then_tchebycheff_then_ranks(m, seed):
    rng = np.random.default_rng(seed)
    f = rng.dirichlet(np.ones(m), 60) ** 1.3 + 0.1 * rng.random((60, m))
    front = f[mk.pareto.front(f)]
    scaled = (f - front.min(axis=0)) / np.ptp(front, axis=0)
    weights = mk.pareto.weights(20, m)[:, None] + 1e-3
    sums = (weights * scaled).sum(axis=2)
    first = set(sums.argmin(axis=1))
    both = first | set(((weights * (scaled + 0.05)).max(axis=2) + 0.01 * sums).argmin(axis=1))
    kept = survivors(f * 10.0 ** np.arange(m), 20)
    assert first <= kept and (both <= kept or kept <= both)
    rank = mk.pareto.ranks(f)
    assert rank[list(kept)].max() <= rank[list(set(range(60)) - kept)].min()


def test_a_tie_goes_to_the_child():
    assert survivors([[0, 1], [1, 0], [1, 0]], 2) == {0, 2}


def test_less_violation_comes_first():
    f = [[0, 0], [1, 1], [5, 5], [6, 6], [2, 2]]
    assert survivors(f, 3, [3, 2, 0, 0, 1]) == {2, 3, 4}
