import copy

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.values import floats, mark, moved_to, origins
from moea_kit.testing import make_structure


def made():
    return mk.Offspring([[0], [1], [2]], [5, 6, 7], [0, 1, -1], data={"row": [0, 1, 2]})


def evaluated():
    return made().changed(f=[[0, 9], [1, 8], [2, 7]], g=[[0], [1], [2]], structure=make_structure())


def test_new_children_are_numbered_have_no_values_and_mated_among_all():
    new = mk.Offspring([[0], [1]], [4, 4])
    assert new.index.tolist() == [0, 1] and new.pool.tolist() == [-1, -1]
    assert len(new) == 2 and len(new.f) == len(new.violation) == 0 and new.structure is None


@pytest.mark.parametrize(
    "wrong", [{"x": [0, 1]}, {"x": [[0]]}, {"parent": [0]}, {"pool": [0]}], ids=str
)
def test_each_child_has_a_row_a_parent_and_a_pool(wrong):
    right = {"x": [[0], [1]], "parent": [0, 0], "pool": [0, 0]}
    with pytest.raises(mk.ComponentError, match="offspring need x"):
        mk.Offspring(**right | wrong)
    with pytest.raises(mk.ComponentError, match="offspring need x"):
        mk.Offspring(**right).changed(**wrong)


def test_take_keeps_each_child_whole():
    whole = evaluated()
    part = whole.take([2, 0])
    columns = [part.x[:, 0], part.f[:, 0], part.g[:, 0], part.violation, part.index]
    columns += [part.data["row"]]
    assert [column.tolist() for column in columns] == [[2, 0]] * 6
    assert (part.parent.tolist(), part.pool.tolist()) == ([7, 5], [-1, 0])
    assert not any(column.flags.writeable for column in [*columns, part.parent, part.pool])
    assert part.structure is whole.structure and len(made().take(slice(2)).f) == 0


def test_changed_keeps_what_is_not_named():
    old = evaluated()
    new = old.changed(parent=[1, 1, 1], pool=[2, 2, 2], index=[9, 8, 7], data={"b": [3, 4, 5]})
    assert (new.parent[0], new.pool[0], new.index[0], old.parent[0]) == (1, 2, 9, 5)
    assert (new.f == old.f).all() and (new.g == old.g).all() and new.structure is old.structure
    assert set(new.data) == {"row", "b"} and set(old.data) == {"row"}
    moved = old.changed(x=[[3], [4], [5]])
    assert moved.x[0] == 3 and moved.g[:, 0].tolist() == moved.violation.tolist() == [0, 1, 2]
    assert len(made().changed(x=[[3], [4], [5]]).f) == 0


def test_the_violation_follows_a_new_g_unless_it_is_given():
    g = [[-1], [4], [0]]
    assert evaluated().changed(g=g).violation.tolist() == [0, 4, 0]
    assert evaluated().changed(g=g, violation=[1, 1, 1]).violation.tolist() == [1, 1, 1]
    assert made().changed(f=np.ones((3, 2))).violation.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"index": [0]}, "index has shape"),
        ({"f": [[0, 0]]}, r"f \(N, m\)"),
        ({"parents": [0, 0, 0]}, "did you mean 'parent'"),
    ],
)
def test_changed_refuses_what_does_not_fit(wrong, message):
    with pytest.raises(mk.ComponentError, match=message):
        made().changed(**wrong)


def test_join_makes_one_new_batch():
    both = evaluated().take([2]).join(mk.Offspring([[8]], [3], [4]))
    assert both.x.tolist() == [[2], [8]] and both.index.tolist() == [0, 1] and len(both.f) == 0
    assert (both.parent.tolist(), both.pool.tolist()) == ([7, 3], [-1, 4])
    assert both.data["row"].tolist() == [2, 0]
    with pytest.raises(mk.ComponentError, match=r"\[1, 2\] variables"):
        made().join(mk.Offspring([[0, 0]], [0]))


def test_an_origin_follows_its_children():
    marked = made()
    mark(marked, 1, np.array([10, 11, 12]))
    mark(marked, 2, np.array([20, 21, 22]))
    batch = made().join(marked).take([5, 0, 3]).changed(parent=[0, 0, 0]).changed(x=np.ones((3, 1)))
    batch = copy.deepcopy(moved_to(batch, floats([[7], [8], [9]])).changed(f=np.ones((3, 2))))
    assert origins(batch, 1).tolist() == [12, -1, 10]
    assert origins(batch, 2).tolist() == [22, -1, 20]
    assert origins(batch, 3) is None
    assert batch.x[:, 0].tolist() == [7, 8, 9] and batch.data["row"].tolist() == [2, 0, 0]


def test_with_other_variables_and_other_parents_they_are_other_children():
    batch = mk.Offspring([[0], [1]], [0, 1])
    mark(batch, 1, np.arange(2))
    assert origins(batch.changed(x=[[1], [0]], parent=[1, 0]), 1) is None
