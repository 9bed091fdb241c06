import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk
from moea_kit.testing import make_offspring, make_population


def members(**others):
    return mk.Population([[0], [1], [2]], [[0, 9], [1, 8], [2, 7]], **others)


def children(**others):
    return mk.Offspring([[10], [11]], [0, 1]).changed(f=[[10, -1], [11, -2]], **others)


def arrays_of(rows):
    return [rows.x, rows.f, rows.g, rows.violation, *rows.data.values()]


def read_only(rows):
    return not any(array.flags.writeable for array in arrays_of(rows))


def test_the_violation_is_the_sum_of_the_positive_constraints_unless_it_is_given():
    g = [[-1, -2], [3, -4], [1, 0.5]]
    assert members().violation.tolist() == [0, 0, 0] and members().g.shape == (3, 0)
    assert members(g=g).violation.tolist() == [0, 3, 1.5]
    assert members(g=g, violation=[7, 8, 9]).violation.tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    "wrong",
    [
        {"x": 1.0},
        {"x": [0, 1, 2]},
        {"f": [0, 1, 2]},
        {"f": [[0, 1]]},
        {"violation": [0, 0]},
        {"g": [0, 0, 0]},
        {"g": [[0]], "violation": [0, 0, 0]},
        {"data": {"age": [1]}},
        {"objectives": []},
    ],
    ids=str,
)
def test_arrays_that_do_not_fit_are_refused(wrong):
    with pytest.raises(mk.ComponentError):
        members().changed(**wrong)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([2, 0, 2], [2, 0, 2]),
        ([True, False, True], [0, 2]),
        (slice(1, None), [1, 2]),
        (slice(None, None, -2), [2, 0]),
    ],
)
def test_take_keeps_each_row_whole(rows, expected):
    part = members(g=[[0], [1], [2]], data={"row": [0, 1, 2]}).take(rows)
    for column in (part.x[:, 0], part.f[:, 0], part.g[:, 0], part.violation, part.data["row"]):
        assert column.tolist() == expected
    assert read_only(part) and part.f.flags.c_contiguous
    assert members().take(rows).g.shape == (len(expected), 0)


@pytest.mark.parametrize("rows", [[3], [-1], [[0]], 0, [True, False], [0.0]], ids=str)
def test_take_refuses_what_is_not_a_list_of_rows(rows):
    with pytest.raises(mk.ComponentError):
        members().take(rows)


def test_changed_adds_data_and_derives_the_violation_only_from_a_new_g():
    old = members(violation=[1, 2, 3], data={"a": [1, 1, 1], "b": [2, 2, 2]})
    new = old.changed(x=[[5]] * 3, data={"b": [3, 3, 3]})
    assert new.x.tolist() == [[5]] * 3 and new.violation.tolist() == [1, 2, 3]
    assert (new.data["a"][0], new.data["b"][0], old.data["b"][0]) == (1, 3, 2)
    assert old.changed(g=[[-1], [0], [4]]).violation.tolist() == [0, 0, 4]


def test_join_fills_in_what_a_part_lacks():
    both = members(data={"age": [1, 2, 3]}).join(children(g=[[4], [-5]]))
    assert both.x[:, 0].tolist() == both.f[:, 0].tolist() == [0, 1, 2, 10, 11]
    assert_array_equal(both.g[:, 0], [np.nan, np.nan, np.nan, 4, -5])
    assert both.violation.tolist() == [0, 0, 0, 4, 0]
    assert both.data["age"].tolist() == [1, 2, 3, 0, 0] and read_only(both)
    assert members().join(members(), children()).g.shape == (8, 0)


@pytest.mark.parametrize("wrong", [{"x": np.ones((2, 2))}, {"f": np.ones((2, 3))}], ids=["x", "f"])
def test_children_of_other_widths_neither_join_nor_replace(wrong):
    with pytest.raises(mk.ComponentError, match="cannot be joined"):
        members().join(children().changed(**wrong))
    with pytest.raises(mk.ComponentError):
        members().replace(mk.Replacements([0], [0]), children().changed(**wrong))


def test_replacements_apply_in_order_to_a_copy():
    old = members()
    new = old.replace(mk.Replacements([0, 2, 0], [0, 1, 1]), children(violation=[5, 6]))
    assert new.x.tolist() == [[11], [1], [11]] and new.f.tolist() == [[11, -2], [1, 8], [11, -2]]
    assert new.violation.tolist() == [6, 0, 6] and read_only(new)
    assert old.x.tolist() == [[0], [1], [2]]
    assert old.replace(mk.Replacements([], []), children()) is old


def test_data_and_constraints_follow_their_rows_from_either_side():
    first = mk.Replacements([1], [0])
    old, young = members(data={"a": [1, 2, 3]}), children(data={"a": [4, 5]})
    assert old.replace(first, children()).data["a"].tolist() == [1, 0, 3]
    assert members().replace(first, young).data["a"].tolist() == [0, 4, 0]
    old, young = members(g=[[1], [2], [3]]), children(g=[[4], [5]])
    assert_array_equal(old.replace(first, children()).g[:, 0], [1, np.nan, 3])
    assert_array_equal(members().replace(first, young).g[:, 0], [np.nan, 4, np.nan])


def test_a_selection_can_leave_data_or_drop_members_without_taking_a_child():
    marked = members().replace(mk.Replacements([], [], data={"rank": [2, 0, 1]}), children())
    assert marked.data["rank"].tolist() == [2, 0, 1]
    fewer = members().replace(mk.Replacements.from_survivors([2, 0], 3), children())
    assert fewer.x.tolist() == [[0], [2]]
    with pytest.raises(mk.ComponentError, match="leave no member"):
        members().replace(mk.Replacements.from_survivors([], 3), children())


def test_a_population_can_grow():
    more = members().replace(mk.Replacements.from_survivors(range(5), 3), children())
    assert more.x[:, 0].tolist() == [0, 1, 2, 10, 11]


@pytest.mark.parametrize(("slot", "child"), [(3, 0), (-1, 0), (0, 2), (0, -1)])
def test_a_pair_out_of_range_is_refused(slot, child):
    with pytest.raises(mk.ComponentError, match=r"slots in 0\.\.2 and evaluated children in 0..1"):
        members().replace(mk.Replacements([slot], [child]), children())


@pytest.mark.parametrize("seed", range(50))
def test_overwriting_equals_rebuilding(seed):
    rng = np.random.default_rng(seed)
    size, count, n, m, pairs = rng.integers(1, 9, 5)
    old = make_population(violation=rng.random(size), n_variables=n, n_objectives=m, seed=seed)
    young = make_offspring(old, violation=rng.random(count), seed=seed + 100)
    chosen = mk.Replacements(rng.integers(size, size=pairs), rng.integers(count, size=pairs))
    fast, slow = old._overwritten(chosen, young), old._rebuilt(chosen, young)
    for first, second in zip(arrays_of(fast), arrays_of(slow), strict=True):
        assert_array_equal(first, second, strict=True)
    assert read_only(fast) and read_only(slow)
