from types import SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._search.candidates import Candidates
from moea_kit._search.encoding import Encoding


def made(lower=(0,), upper=(9,), repeats="discrete", **others):
    designs = designs_of(mk.Space(lower, upper, **others))
    return Candidates(designs, Encoding(designs), repeats, np.random.default_rng(0))


def column(*values):
    return np.array(values, float)[:, None]


def gives(points):
    return SimpleNamespace(sample=lambda count, context: points)


@pytest.mark.parametrize(
    ("repeats", "integer", "distinct", "alters"),
    [
        ("allow", False, 1, False),
        ("allow", True, 1, True),
        ("discrete", False, 1, False),
        ("discrete", True, 4, True),
        ("redraw", False, 4, True),
    ],
)
def test_which_repeats_are_drawn_again(repeats, integer, distinct, alters):
    source = made(repeats=repeats, integer=integer)
    points = source.children(column(0, 0, -0.0, 0))[:, 0].tolist()
    assert points[0] == 0 and len(set(points)) == distinct and source.alters_children == alters


def test_a_repair_alone_keeps_repeats():
    source = made(repair=lambda x: x // 2)
    assert source.alters_children and source.children(column(4, 5)).tolist() == [[2], [2]]


def test_a_sampling_gets_half_a_unit_more_at_each_end_of_an_integer():
    corners = SimpleNamespace(sample=lambda count, context: [context.lower, context.upper])
    source = made([0, 0], [9, 9], integer=0)
    assert source.sample(corners, 2).tolist() == [[0, 0], [9, 9]]
    assert source.sample(gives([[-0.5, 1], [9.5, 1]]), 2).tolist() == [[0, 1], [9, 1]]
    for outside in ([-0.6, 1], [9.6, 1], [1, 9.1]):
        with pytest.raises(mk.ComponentError, match="outside the bounds"):
            source.sample(gives([outside]), 1)
    assert source.sample(None, 0).shape == (0, 2)


def test_starting_rows_may_repeat_but_are_not_tried_again():
    source = made(upper=[2], integer=True)
    assert source.given(column(0, 0), evaluated=False).tolist() == [[0], [0]]
    source.given(column(1), evaluated=True)
    assert source.children(column(0)) == 2


def test_only_starting_rows_without_values_are_repaired():
    source = made(repair=lambda x: x * x / x / 2)
    assert source.given(column(4), evaluated=False) == 2
    assert source.given(column(4, 0), evaluated=True).tolist() == [[4], [0]]
    with pytest.raises(mk.InputError, match=r"NaN for the starting row \[0.0\]"):
        source.given(column(0), evaluated=False)


def test_a_repeat_becomes_a_neighbour_while_there_are_any():
    points = made([0] * 20, [1] * 20, integer=True).children(np.zeros((8, 20)))
    assert points.sum(axis=1).tolist() == [0] + [1] * 7


def test_the_tries_are_eight_neighbours_a_walk_of_sixteen_and_sixteen_anywhere():
    tried = []

    def refuse(x):
        tried.append(x.copy())
        return x * np.nan

    with pytest.raises(mk.InputError, match="and for every point tried next"):
        made([0] * 30, [1] * 30, repair=refuse).children(np.full((1, 30), 0.5))
    from_first = (np.array(tried) != tried[0]).sum(axis=1)
    from_last = (np.diff(tried, axis=0) != 0).sum(axis=1)
    assert from_first[1:9].tolist() == [1] * 8
    assert from_last[8:].tolist() == [1] * 16 + [30] * 16


def test_a_point_that_cannot_be_repaired_gives_way_to_one_that_can():
    source = made(repair=lambda x: x if x[0] > 5 else x * np.nan)
    assert (source.children(column(0, 1, 5)) > 5).all()


def test_with_no_new_point_left_a_repaired_one_repeats():
    source = made(upper=[2], integer=True, repair=lambda x: x if x[0] else x * np.nan)
    points = source.children(column(1, 2, 1, 2, 1, 2, 0))[:, 0].tolist()
    assert points[:6] == [1, 2, 1, 2, 1, 2] and points[6] in (1, 2)


@pytest.mark.parametrize("upper", [0, 1])
def test_a_space_that_is_used_up_is_not_searched(upper):
    tried = []
    source = made(upper=[upper], integer=True, repair=lambda x: tried.append(x) or x)
    assert source.children(column(0, upper, 0, 0))[:, 0].tolist() == [0, upper, 0, 0]
    assert len(tried) == 4


def test_a_space_of_one_point_that_cannot_be_repaired_is_refused():
    with pytest.raises(mk.InputError, match="repair gave NaN"):
        made(upper=[0], repair=lambda x: x / x).children(column(0))


def test_the_latest_points_are_remembered_and_the_oldest_forgotten(monkeypatch):
    monkeypatch.setattr(mk._search.seen, "REMEMBERED", 2)
    for repeat, is_remembered in ((2, False), (3, True), (5, True)):
        points = made(repeats="redraw").children(column(1, 2, 3, 4, 5, repeat))
        assert (points[-1] != repeat) == is_remembered


def test_a_subclass_of_a_built_in_sampling_replaces_its_own_repeats():
    class Even(mk.sampling.Uniform):
        def sample(self, count, context):
            return np.floor(super().sample(count, context).clip(0) / 2) * 2

    points = made(upper=[199], integer=True).sample(Even(), 60)
    assert (points % 2 == 0).all() and len(np.unique(points)) == 60


@pytest.mark.parametrize("kind", mk.sampling.__all__)
@pytest.mark.parametrize("count", [64, 100])
def test_a_sampling_is_asked_until_it_has_covered_a_small_space(kind, count):
    source = made([0] * 6, [1] * 6, integer=True)
    assert len(np.unique(source.sample(getattr(mk.sampling, kind)(), count), axis=0)) == 64


def test_a_sampling_with_no_more_points_keeps_its_repeats():
    points = column(1, 2, 1)
    assert (made(integer=True).sample(gives(points), 3) == points).all()


@pytest.mark.parametrize("integer", [False, True])
def test_it_notes_a_repeat_only_once_it_has_run_out_of_points(integer):
    keys = {"population": 4}
    optimizer = mk.Optimizer(mk.Space([0], [9], integer=integer), "nsga2", seed=1, overrides=keys)
    for has_run_out in (False, False, integer):
        optimizer.tell(np.tile(optimizer.ask(), 2))
        assert optimizer._run.search.evolution.candidates.has_repeated == has_run_out
