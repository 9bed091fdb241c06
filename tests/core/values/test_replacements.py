from itertools import combinations

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import Replacements
from moea_kit._core.values import check_pairs


def test_a_later_pair_displaces_an_earlier_one():
    pairs = Replacements([1, 2, 1], [0, 1, 2], data={"a": [1, 2, 3]})
    assert pairs.survivors(3).tolist() == [0, 5, 4] and len(pairs) == 3 and not pairs.resized
    assert not pairs.data["a"].flags.writeable


def test_members_that_survive_keep_their_rows_and_children_fill_the_gaps_in_order():
    for survivors in combinations(range(8), 4):
        pairs = Replacements.from_survivors(survivors[::-1])
        assert pairs.slot.tolist() == [row for row in range(4) if row not in survivors]
        assert pairs.child.tolist() == [row - 4 for row in survivors if row >= 4]
        assert not (pairs.resized or pairs.slot.flags.writeable)


def test_the_data_of_survivors_is_put_in_the_order_of_the_new_population():
    data = {"tens": [0, 10, 20, 30, 40], "ones": range(5)}
    pairs = Replacements.from_survivors([1, 2, 4], data=data)
    assert pairs.data["tens"].tolist() == [40, 10, 20] and pairs.data["ones"].tolist() == [4, 1, 2]
    for wrong in ([0, 10, 20, 30], 7):
        with pytest.raises(mk.ComponentError, match="an entry for each member and child"):
            Replacements.from_survivors([1, 2, 4], data={"tens": wrong})


@pytest.mark.parametrize(
    ("rows", "slots", "children", "resized"),
    [
        ([0, 1, 2], [], [], False),
        ([4, 1, 3], [0, 2], [1, 0], False),
        ([1, 0, 3], [2], [0], True),
        ([0, 1], [], [], True),
        ([0, 1, 2, 5], [3], [2], True),
    ],
)
def test_from_rows_is_the_reverse_of_survivors(rows, slots, children, resized):
    pairs = Replacements.from_rows(rows, 3)
    assert (pairs.slot.tolist(), pairs.child.tolist(), pairs.resized) == (slots, children, resized)
    assert pairs.survivors(3).tolist() == rows


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Replacements([0, 1], [0]), "equally long"),
        (lambda: Replacements([[0]], [[0]]), "equally long"),
        (lambda: Replacements.from_survivors([0, 0]), "distinct rows"),
        (lambda: Replacements.from_survivors([-1, 0]), "distinct rows"),
        (lambda: Replacements.from_survivors([[0, 1]]), "distinct rows"),
        (lambda: Replacements.from_rows([-1], 1), "rows must list"),
        (lambda: Replacements.from_rows([[0]], 1), "rows must list"),
        (lambda: Replacements([3], [0]).survivors(3), "slots in 0..2"),
        (lambda: Replacements([0], [-1]).survivors(3), "slots in 0..2"),
        (lambda: Replacements.from_survivors([0, 1]).survivors(3), "2 rows for a population of 3"),
        (lambda: check_pairs(Replacements.from_rows([0], 1), 3, 1), "a population of 3"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(mk.ComponentError, match=message):
        attempt()


@pytest.mark.parametrize("sizes", [(2, 2), (3, 1)])
def test_pairs_that_have_passed_are_checked_again_for_other_sizes(sizes):
    pairs = Replacements([2], [1])
    check_pairs(pairs, 3, 2)
    with pytest.raises(mk.ComponentError):
        check_pairs(pairs, *sizes)


def test_an_assigned_slot_needs_its_child():
    pairs = Replacements([2], [1])
    pairs.slot = np.array([0, 1])
    with pytest.raises(mk.ComponentError):
        check_pairs(pairs, 3, 2)
