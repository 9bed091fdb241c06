import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import ByObjectives, Hypervolume, ReferenceDirections

from contests import Fixed, kept


@pytest.mark.parametrize(("m", "survivors"), [(2, {2, 1}), (3, {0, 2}), (4, {0, 2})])
def test_it_switches_beyond_its_limit(m, survivors):
    few, many = Fixed(mk.Replacements([0], [0])), Fixed(mk.Replacements([1], [0]))
    assert kept(ByObjectives(few, many, limit=2), np.ones((3, m)), 2) == survivors


@pytest.mark.parametrize(("m", "kind"), [(3, Hypervolume), (4, ReferenceDirections)])
def test_by_default_hypervolume_serves_up_to_three_objectives(m, kind):
    f = np.random.default_rng(0).dirichlet(np.ones(m), 30)
    assert kept(ByObjectives(), f, 10) == kept(kind(), f, 10)
