import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core import contracts
from moea_kit.testing import make_context, make_structure


class Mine:
    """The component to blame."""


def judged(x=((0, 1), (1, 0)), parent=(0, 3), pool=(-1, 1)):
    """Two children of four members in two groups, in the unit square."""
    children = mk.Offspring(x, parent, pool)
    return contracts.valid_offspring(Mine(), children, 2, make_structure(4, 2), make_context(2))


def test_children_may_touch_every_limit():
    assert len(judged()) == len(judged(pool=None)) == 2


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"x": np.zeros((2, 3))}, r"children of shape \(2, 3\)"),
        ({"x": [[0, 1], [1.5, 0]]}, "1.5 for variable 0 of child 1"),
        ({"x": [[0, 1], [0.5, -2]]}, "-2.0 for variable 1 of child 1"),
        ({"x": [[1, np.nan], [0, 0]]}, "nan for variable 1 of child 0"),
        ({"parent": [0, 4]}, "a parent that is not a population row, 0..3"),
        ({"parent": [-1, 0]}, "a parent"),
        ({"pool": [0, 2]}, "a pool that is neither -1 nor a group, 0..1"),
        ({"pool": [-2, 0]}, "a pool"),
    ],
)
def test_a_fault_in_the_children_is_named_with_its_component(wrong, message):
    with pytest.raises(mk.ComponentError, match=f"Mine returned {message}"):
        judged(**wrong)


def test_another_type_is_answered_with_an_example():
    with pytest.raises(mk.ComponentError, match=r"Mine returned list.*Offspring\(x"):
        contracts.valid_offspring(Mine(), [], 2, make_structure(), make_context())
    with pytest.raises(mk.ComponentError, match=r"Mine returned list.*from_labels"):
        contracts.valid_structure(Mine(), [], 2)
    with pytest.raises(mk.ComponentError, match=r"Mine returned list.*from_survivors"):
        contracts.valid_replacements(Mine(), [], 2)


def test_a_structure_has_a_home_for_every_member():
    structure = make_structure(4)
    assert contracts.valid_structure(Mine(), structure, 4) is structure
    with pytest.raises(mk.ComponentError, match="4 rows for a population of 5"):
        contracts.valid_structure(Mine(), structure, 5)


def test_from_one_to_n_rows_survive():
    for pairs in [mk.Replacements.from_survivors(range(kept), 2) for kept in (1, 2, 3)]:
        assert contracts.valid_replacements(Mine(), pairs, 3) is pairs
    for kept in (0, 4):
        with pytest.raises(mk.ComponentError, match=f"kept {kept} rows; keep 1 to 3"):
            contracts.valid_replacements(Mine(), mk.Replacements.from_survivors(range(kept), 2), 3)


def test_points_are_a_writable_copy_of_numbers():
    given = np.array([[1, np.inf]])
    points = contracts.valid_points(Mine(), given, (1, 2))
    points[0, 0] = 5
    assert points.tolist() == [[5, np.inf]] and given[0, 0] == 1
    for wrong, found in (([[1, np.nan]], "NaN"), ([1, 2], r"shape \(2,\)"), ("ab", "str")):
        with pytest.raises(mk.ComponentError, match=f"Mine returned {found}"):
            contracts.valid_points(Mine(), wrong, (1, 2))
