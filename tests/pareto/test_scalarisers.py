import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population


def test_by_hand():
    f, ideal = [4, 3], [1, 1]
    assert mk.pareto.tchebycheff(f, [0.5, 1], ideal) == 2
    assert mk.pareto.tchebycheff([1e6, 0], [0, 1]) == pytest.approx(100)
    assert mk.pareto.weighted_sum(f, [0.5, 1], ideal) == 3.5
    assert mk.pareto.pbi(f, [2, 0], ideal, penalty=10) == 3 + 10 * 2
    assert mk.pareto.pbi(np.ones((5, 1, 2)), np.ones((3, 2))).shape == (5, 3)


@pytest.mark.parametrize("name", ["tchebycheff", "pbi", "weighted-sum"])
def test_decomposition_replaces_the_members_that_they_say_a_child_beats(name):
    members, weights = make_population(30, n_objectives=3), mk.pareto.weights(30, 3)
    selection = mk.selection.Decomposition(30, "none", scalariser=name)
    child = make_offspring(members, f=[[0.3, 0.5, 0.4]])
    slots = selection.select(members, child, make_context()).slot
    score, ideal = getattr(mk.pareto, name.replace("-", "_")), members.f.min(axis=0)
    beaten = np.flatnonzero(score(child.f, weights, ideal) <= score(members.f, weights, ideal))
    assert sorted(slots) == beaten.tolist() and 0 < len(beaten) < 30


@pytest.mark.parametrize(
    ("weights", "ideal"), [([1], 0), (1, 0), ([1, 1], [0, 0, 0]), ([0, 0], 0), ([-1, 2], 0)]
)
def test_refusals(weights, ideal):
    with pytest.raises(mk.ComponentError, match="weights"):
        mk.pareto.tchebycheff([1, 2], weights, ideal)
