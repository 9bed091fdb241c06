import gc
import tracemalloc

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._trials import table

from support import RECIPES, run, system

QUICK = ("auto", "ocea", "nsga2")


@pytest.mark.parametrize("recipe", [each if each in QUICK else system(each) for each in RECIPES])
def test_memory_is_flat_in_generations_once_the_trials_are_past_their_limit(recipe, monkeypatch):
    def held(optimizer):
        if optimizer.generation in (20, 60):
            gc.collect()
            kept = tracemalloc.take_snapshot().filter_traces([numpy_arrays])
            sizes.append(sum(trace.size for trace in kept.traces))

    monkeypatch.setattr(table, "MOST_TRIALS", 2)
    sizes, numpy_arrays = [], tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)
    run("zdt1", recipe, 4, generations=8)
    tracemalloc.start()
    try:
        run("zdt1", recipe, 4, generations=60, callback=held)
    finally:
        tracemalloc.stop()
    archive = 2 * 12 * 4 * 33 * 8 * mk.load_recipe(recipe)["archive"]  # its bound, in bytes
    assert sizes[1] <= 1.2 * sizes[0] + archive
