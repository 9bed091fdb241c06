import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population


def kept(members, children, selection=None):
    population, selection = make_population(f=members), selection or mk.selection.Contribution()
    chosen = selection.select(population, make_offspring(population, f=children), make_context())
    return sorted(chosen.survivors(len(members)))


def test_the_best_fronts_stay():
    assert kept([[4, 4], [1, 1], [3, 3]], [[5, 5], [2, 2], [6, 6]]) == [1, 2, 4]


def test_contributions_are_measured_again_after_each_removal_and_the_ends_stay():
    # The inner points hold 2, 4 and 3. Without the first, the second holds 6.
    assert kept([[0, 9], [1, 8], [3, 6]], [[5, 3], [6, 0]]) == [0, 2, 4]
    assert kept([[0, 9], [1, 1]], [[9, 0]]) == [0, 2]


def test_many_objectives_are_warned_of_once():
    selection, f = mk.selection.Contribution(), np.eye(5)
    with pytest.warns(mk.RunWarning, match="slow with 5 objectives") as caught:
        assert kept(f[:3], f[3:] + 1, selection) == kept(f[:3], f[3:] + 1, selection) == [0, 1, 2]
    assert len(caught) == 1
