import moocore
import numpy as np
import pytest

import moea_kit as mk
from moea_kit._search.archive import Archive, _best_in_cells, thinned
from moea_kit.testing import make_population

from support import assert_same, bowls, each_recipe, problem, run


@pytest.mark.parametrize("recipe", each_recipe())
@pytest.mark.filterwarnings("ignore:the selection ReferencePoints aims at a part")
def test_any_recipe_can_switch_it_on_and_searches_as_before(recipe):
    seen = []
    task = problem(lambda x: seen.append(bowls(x)) or seen[-1])
    on = run(task, recipe, overrides={"archive": 1000}, generations=15)
    front = moocore.filter_dominated(np.array(seen))
    off = run(task, recipe, overrides={"archive": False}, generations=15)
    assert (on.population.x == off.population.x).all() and (bowls(on.x) == on.f).all()
    assert len(on.f) == min(12, len(front)) and set(map(tuple, on.f)) <= set(map(tuple, front))


@pytest.mark.parametrize("m", [2, 3, 6])
@pytest.mark.parametrize("most", [2, 7, 300])
def test_thinning_is_bounded_and_keeps_the_extremes(m, most):
    f = np.random.default_rng(0).dirichlet(np.ones(m), 3000)
    rows = thinned(f, most)
    assert most // 4 <= len(rows) <= most
    assert most < m or set(f.argmin(axis=0)) <= set(rows)


@pytest.mark.parametrize("m", [2, 3, 5])
def test_a_small_archive_returns_n_points(m):
    task = mk.get_problem("dtlz2", n_objectives=m)
    keys = {"archive": 20, "selection.portion": 0}
    result = run(task, "auto", 20, keys, generations=40)
    assert len(result.f) == 20
    peeking = run(task, "auto", 20, keys, generations=40, callback=lambda o: not o.result())
    assert_same(result, peeking)


def line(*firsts):
    """Points of the front f1 + f2 = 1."""
    return make_population(f=[[first, 1 - first] for first in firsts])


def chosen(members, archived, size):
    archive = Archive(100, size)
    archive.add(make_population(f=archived))
    return archive.choose(make_population(f=members)).f.tolist()


@pytest.mark.parametrize(("count", "m", "cells"), [(5, 2, 1.5), (60, 2, 4), (600, 3, 7.5)])
def test_each_cell_keeps_its_first_row_with_the_least_sum(count, m, cells):
    f = np.random.default_rng(count).integers(33, size=(count, m)) / 32
    rows_in = {}
    for row, point in enumerate(f):
        rows_in.setdefault(tuple(np.floor(point * cells)), []).append(row)
    expected = [min(rows, key=lambda row: f[row].sum()) for rows in rows_in.values()]
    assert _best_in_cells(f, float(cells)).tolist() == expected


@pytest.mark.parametrize("m", [2, 3, 4])
def test_thinning_uses_most_of_its_room_whatever_the_units(m):
    f = np.random.default_rng(0).dirichlet(np.ones(m), 3000) ** 0.5  # curved, so that no sums tie
    rows = thinned(f, 300)
    assert 0.75 * 300 <= len(rows) <= 300
    assert thinned(f * 16.0 ** np.arange(m) + 64, 300).tolist() == rows.tolist()


def test_thinning_leaves_no_gap_where_points_were_few():
    first = np.linspace(0, 1, 2000) ** 4
    kept = first[thinned(np.column_stack([first, 1 - first]), 50)]
    assert np.diff(kept).max() < 3 / 50


@pytest.mark.parametrize(("setting", "capacity"), [(20, 20), (True, 12 * 3)])
def test_it_holds_less_than_twice_its_capacity_and_thins_only_then(setting, capacity):
    archive, held = Archive(setting, 3), []
    for first in np.random.default_rng(0).random(5 * capacity):
        archive.add(line(first))
        held.append(sum(map(len, archive._parts)))
    assert held[: 2 * capacity - 1] == list(range(1, 2 * capacity))
    assert held[2 * capacity - 1] <= capacity and max(held) == 2 * capacity - 1


def test_a_front_that_just_fits_is_kept_whole():
    archive = Archive(4, 9)
    archive.add(line(0, 0.001, 0.002, 1))
    assert archive.choose(line(1)).f[:, 0].tolist() == [0, 0.001, 0.002, 1]


def test_dominated_and_infeasible_points_are_not_chosen():
    archive = Archive(100, 5)
    archive.add(make_population(f=[[0, 0], [1, 3], [4, 4], [2, 2]], violation=[1, 0, 0, 0]))
    members = make_population(f=[[2, 2], [3, 1], [1, 5]])
    assert archive.choose(members).f.tolist() == [[1, 3], [2, 2], [3, 1]]


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), ([4096, 1 / 64], [-7, 100])])
@pytest.mark.parametrize(("gain", "is_worthwhile"), [(0.0015, True), (0.0007, False)])
def test_a_point_may_give_up_a_thousand_times_what_it_gains(scale, shift, gain, is_worthwhile):
    def in_units(f):
        return (np.array(f) * scale + shift).tolist()

    (steep,) = in_units([[-gain, 2]])  # it gives up 1 against the first member
    archived = [steep, *in_units([[0.5, 0.5]])]
    assert (steep in chosen(in_units([[0, 1], [1, 0]]), archived, 3)) == is_worthwhile


def test_a_steep_point_stays_if_it_is_a_member_or_there_is_room():
    steep, others = [-1e-6, 2], [[0, 1], [0.5, 0.5], [1, 0]]
    assert steep in chosen([steep, [1, 0]], others, 3)
    assert steep in chosen(others, [steep], 4)
    assert chosen([[1, 0]], [steep, *others], 3) == others


def test_a_lone_member_gives_no_scale():
    front = [[0, 1e6], [0.5, 5e5], [0.6, 4e5], [1, 0]]
    assert chosen([front[0]], front, 3) == [front[0], front[1], front[3]]


def test_the_choice_is_evenly_spread_whatever_the_units():
    front = line(*np.arange(41) / 40).f * [1000, 1] + [0, 500]
    assert chosen(front[[0, 1, 40]], front, 5) == front[::10].tolist()


def test_the_search_for_a_subset_starts_from_the_members_in_the_unit_box(monkeypatch):
    starts = []

    def keep_the_start(f, count, start):
        starts.append(f[start].tolist())
        return start

    monkeypatch.setattr("moea_kit._search.archive.choose_subset", keep_the_start)
    members = [[11, 6], [14, 0]]
    assert chosen(members, [[10, 8], [12, 4], [13, 2]], 2) == members
    assert starts == [[[0.25, 0.75], [1, 0]]]
