import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes.recipe import read_recipe
from moea_kit._search.setup import check_size

from support import bowls, problem


def search_of(seed=1, **keys):
    return mk.Optimizer(problem(), "nsga2", overrides={"population": 6} | keys, seed=seed)


def advance(search, limit=None, failed=0, unfinished=0):
    x = search.ask(limit)
    f = bowls(x)
    f[:failed] = np.nan
    search.tell(f[: len(x) - unfinished], x=x[: len(x) - unfinished])
    return len(f)


def test_the_counts_after_whole_and_partial_batches():
    search, counts = search_of(), []
    for limit in (4, None, 5, 1, 6, 7):
        counts.append((advance(search, limit), search.evaluations, search.generation))
    assert counts == [(4, 4, 0), (2, 6, 0), (5, 11, 0), (1, 12, 1), (6, 18, 2), (6, 24, 3)]


def test_after_a_small_start_generation_0_still_has_n_points():
    search = search_of(start=2, batch=1)
    assert search._run.search.first_points == advance(search) == 2
    generations = []
    for _ in range(10):
        advance(search)
        generations.append(search.generation)
    assert generations == [0] * 9 + [1]


def test_a_limit_gives_the_start_of_the_same_batch():
    whole, cut = search_of(), search_of()
    advance(whole), advance(cut)
    assert (cut.ask(2) == whole.ask(None)[:2]).all()


def test_unfinished_points_are_neither_evaluations_nor_failures():
    search = search_of()
    advance(search)
    advance(search, failed=1, unfinished=2)
    with pytest.warns(mk.RunWarning, match="1 of 10"):
        result = search.result()
    assert (result.evaluations, result.failures, result.generations) == (10, 1, 0)


def test_failures_are_warned_of_once():
    search = search_of()
    advance(search, failed=2)
    with pytest.warns(mk.RunWarning, match="2 of 6 evaluations failed"):
        search.result()
    search.result()
    advance(search, failed=1)
    with pytest.warns(mk.RunWarning, match="3 of 12 evaluations failed.*left out$"):
        search.result()


def test_there_is_a_result_from_the_first_point_on():
    search = search_of()
    with pytest.raises(mk.InputError, match="no result before"):
        search.result()
    advance(search, 2)
    result = search.result()
    assert len(result.population) == 2 and result.clusters.tolist() == [0, 0]
    assert result.stop_reason == "running" and result.recipe["population"] == 6


def test_a_seed_that_was_drawn_repeats_the_run():
    first = search_of(seed=None)
    assert (search_of(first._run.setup.seed).ask(None) == first.ask(None)).all()
    with pytest.raises(mk.InputError, match="seed: -1"):
        search_of(seed=-1)


@pytest.mark.parametrize("keys", [{"population": 10_000}, {"population": 10, "batch": 10_000}])
def test_a_population_or_batch_holds_at_most_a_hundred_million_numbers(keys):
    recipe = read_recipe("nsga2", keys)
    check_size(recipe, 10_000)
    with pytest.raises(mk.InputError, match="past the limit"):
        mk.Optimizer(mk.Space(0, np.ones(10_001)), "nsga2", overrides=keys)
