import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.values import single_group


def groups_of(structure):
    return [group.tolist() for group in structure.groups]


def test_groups_may_overlap_and_differ_in_size():
    structure = mk.Structure([[0, 2], [2, 1, 0]], [0, 1, 1])
    assert len(structure) == 2 and groups_of(structure) == [[0, 2], [2, 1, 0]]
    assert [array.tolist() for array in structure.packed] == [[0, 2, 2, 1, 0], [0, 2, 5]]


def test_a_table_has_a_group_in_each_row():
    table = np.array([[0, 1], [1, 2], [2, 1]])
    assert groups_of(mk.Structure(table, [0, 1, 2])) == table.tolist()
    assert groups_of(single_group(3)) == [[0, 1, 2]]


@pytest.mark.parametrize("seed", range(10))
def test_equal_labels_share_a_group(seed):
    labels = np.random.default_rng(seed).choice(list("dbca"), 9).tolist()
    structure, names = mk.Structure.from_labels(labels), sorted(set(labels))
    assert structure.home.tolist() == [names.index(label) for label in labels]
    assert groups_of(structure) == [[i for i in range(9) if labels[i] == name] for name in names]


@pytest.mark.parametrize(
    ("groups", "home", "message"),
    [
        ([], [0], "at least one group"),
        ([[0], []], [0], "at least one group"),
        ([[[0]]], [0], "at least one group"),
        (np.array([0, 1]), [0, 1], "at least one group"),
        ([[0]], [1], "home must"),
        ([[0]], [[0]], "home must"),
        ([[0, 1]], [0], "groups must"),
    ],
)
def test_refusals(groups, home, message):
    with pytest.raises(mk.ComponentError, match=message):
        mk.Structure(groups, home)


@pytest.mark.parametrize("labels", [[], [[0, 1]], 3])
def test_labels_are_one_for_each_row(labels):
    with pytest.raises(mk.ComponentError, match="labels must have shape"):
        mk.Structure.from_labels(labels)
