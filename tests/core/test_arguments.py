import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core import arguments
from moea_kit.testing import make_context, make_offspring, make_population, make_structure

MEMBERS, CONTEXT = make_population(4), make_context()
CHILDREN, NOBODY = make_offspring(MEMBERS, 2), MEMBERS.take([])
UNEVALUATED = mk.Offspring(CHILDREN.x, CHILDREN.parent)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (UNEVALUATED, r"children, but they have x \(2, 3\), f \(0, 0\)"),
        (MEMBERS.changed(f=np.ones((4, 0))), r"members, but they have x \(4, 3\), f \(4, 0\)"),
        (CHILDREN.changed(f=[[1, 2], [3, np.nan]]), "not finite"),
        (CHILDREN.changed(violation=[0, np.inf]), "not finite"),
        (make_population(n_variables=2), "have 2 variables, and the context has 3"),
        (NOBODY, "members, but they are none"),
    ],
)
def test_the_fault_in_values_is_named(points, message):
    for fine in (MEMBERS, CHILDREN, CHILDREN.changed(data={"a": [1, 2]})):
        arguments.check_values(fine, CONTEXT)
        arguments.check_values(fine)
    with pytest.raises(mk.ComponentError, match=message):
        arguments.check_values(points, CONTEXT)


@pytest.mark.parametrize(
    ("members", "children", "message"),
    [
        (NOBODY, CHILDREN, "are none"),
        (MEMBERS.changed(violation=[np.nan] * 4), CHILDREN, "evaluated members"),
        (MEMBERS, UNEVALUATED, "evaluated children"),
        (MEMBERS, CHILDREN.changed(f=np.ones((2, 3))), "3 objectives, and the members 2"),
    ],
)
def test_a_selection_needs_rows_that_can_be_compared(members, children, message):
    arguments.check_selection(MEMBERS, CHILDREN)
    with pytest.raises(mk.ComponentError, match=message):
        arguments.check_selection(members, children)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"size": None}, "call `start` first"),
        ({"size": 5}, "4 members, where there were 5"),
        ({"replacements": mk.Replacements.from_survivors([0], 4)}, "change the number"),
        ({"context": make_context(2)}, "other widths"),
        ({"offspring": CHILDREN.changed(x=np.ones((2, 1)))}, "other widths"),
        ({"replacements": mk.Replacements([0], [2])}, r"children \[2\]"),
    ],
)
def test_an_update_follows_on_from_the_last_call(wrong, message):
    right = {"population": MEMBERS, "offspring": CHILDREN, "size": 4, "context": CONTEXT}
    right["replacements"] = mk.Replacements.from_rows([1, 0, 5, 3], 4)
    arguments.check_update(**right)
    with pytest.raises(mk.ComponentError, match=message):
        arguments.check_update(**right | wrong)


def test_targets_are_rows_of_the_members_that_all_arguments_describe():
    structure = make_structure(4)
    assert arguments.checked_targets(MEMBERS, structure, [3, 0], CONTEXT).tolist() == [3, 0]
    for targets in ([4], [-1], [[0]]):
        with pytest.raises(mk.ComponentError, match=r"rows in 0\.\.3"):
            arguments.checked_targets(MEMBERS, structure, targets, CONTEXT)
    for other, context in ((make_structure(5), CONTEXT), (structure, make_context(2))):
        with pytest.raises(mk.ComponentError, match="the same members"):
            arguments.checked_targets(MEMBERS, other, [0], context)


def test_points_are_writable_copies_of_one_shape():
    first, second = arguments.checked_points(CONTEXT, MEMBERS.x, MEMBERS.x)
    first[:] = 7
    assert (second == MEMBERS.x).all()
    for arrays in ((MEMBERS.x, CHILDREN.x), (MEMBERS.f,), (MEMBERS.x[0],)):
        with pytest.raises(mk.ComponentError, match=r"one shape \(k, 3\)"):
            arguments.checked_points(CONTEXT, *arrays)


def test_parents_must_be_as_many_as_expected_and_have_the_contexts_variables():
    x = MEMBERS.x.reshape(2, 2, 3)
    assert (arguments.checked_parents(x.tolist(), 2, CONTEXT) == x).all()
    for shape in ((3, 2), (1, 4, 3), (1, 2, 4)):
        with pytest.raises(mk.ComponentError, match=r"parents \(k, 2, n\)"):
            arguments.checked_parents(np.ones(shape), 2, CONTEXT)
