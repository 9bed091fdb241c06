import numpy as np
import pytest

import moea_kit as mk


def context(lower=(0, 2, 0, 0), upper=(1, 3, 5, 1), **others):
    return mk.Context(lower, upper, np.random.default_rng(0), **others)


def test_a_binary_column_is_an_integer_with_two_values():
    assert context(integer=[True, True, True, False]).binary.tolist() == [True, True, False, False]
    assert not context().integer.any()


@pytest.mark.parametrize(("lower", "upper"), [([0], [1, 1]), ([], []), ([[0]], [[1]])])
def test_bounds_have_one_shape(lower, upper):
    with pytest.raises(mk.ComponentError, match="bounds of one shape"):
        context(lower, upper)


def test_changed_shares_the_stream_and_keeps_the_rest():
    old = context(integer=True, size=9, generation=4, weights=[[1, 0]], choices=[slice(0, 2)])
    smaller, wider = old.changed(size=3), old.changed(upper=[2, 3, 5, 1])
    assert (smaller.size, wider.size, old.size) == (3, 9, 9)
    assert wider.binary.tolist() == [False, True, False, True] and smaller.binary[0]
    for new in (smaller, wider):
        assert new.rng is old.rng and new.generation == 4 and new.choices == (slice(0, 2),)
        assert new.weights.tolist() == [[1, 0]]
    with pytest.raises(mk.ComponentError, match="did you mean 'size'"):
        old.changed(sise=3)


def test_rounding_goes_up_with_the_chance_of_the_fraction():
    x = np.tile([1, 2.2, 3.9, 0.25], (20_000, 1))
    whole = context(integer=[True, True, True, False]).rounded(x)
    assert [set(column) for column in whole.T] == [{1}, {2, 3}, {3, 4}, {0.25}]
    assert whole.mean(axis=0) == pytest.approx(x[0], abs=0.015)


@pytest.mark.parametrize(
    ("flags", "chances"), [([0.2, 0.8, 1, 0], [0.1, 0.4, 0.5, 0]), ([0, 0, 0, 0], [0.25] * 4)]
)
def test_an_option_is_drawn_in_proportion_to_its_flag(flags, chances):
    choice = context([0] * 4, [1] * 4, integer=True, choices=[slice(0, 4)])
    whole = choice.rounded(np.tile(np.array(flags, float), (20_000, 1)))
    assert (whole.sum(axis=1) == 1).all()
    assert whole.mean(axis=0) == pytest.approx(chances, abs=0.015)
