import os
import tracemalloc

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._search import memory
from moea_kit.testing import make_context

from support import problem, run


@pytest.fixture
def sixteen_gigabytes(monkeypatch):
    sizes = {"SC_PHYS_PAGES": 4_000_000, "SC_PAGE_SIZE": 4000}
    machine = type("Machine", (), {"sysconf": staticmethod(sizes.get)})
    monkeypatch.setattr(memory, "os", machine)


@pytest.mark.parametrize(
    ("recipe", "size", "n"),
    [
        *((recipe, size, 3) for recipe in ("ibea", "spea2") for size in (20_000, 100_000)),
        ("mo-cma-es", 100, 5000),
    ],
)
def test_a_run_that_cannot_fit_is_refused_before_any_evaluation(recipe, size, n, sixteen_gigabytes):
    task = mk.FunctionProblem(lambda x: 1 / 0, np.zeros(n), np.ones(n))
    with pytest.raises(mk.InputError, match=f"needs about .* GB for a population of {size:,}"):
        run(task, recipe, size)


@pytest.mark.parametrize("has_sysconf", [True, False])
def test_a_users_part_can_say_what_it_needs(has_sysconf, monkeypatch):
    class Hungry(mk.selection.Crowding):
        def memory_needed(self, batch, context):
            return 1e18 if (batch, context.size) == (5, 12) else 1e6

    if not has_sysconf:
        monkeypatch.setattr(memory, "os", os.path)
    keys = {"selection": {"use": "parent-first", "selection": Hungry}}
    assert len(run(problem(), overrides=keys).f)
    with pytest.raises(mk.InputError, match="the selection needs about 1,000,000,000 GB"):
        run(problem(), overrides=keys | {"batch": 5})


@pytest.mark.parametrize(
    ("recipe", "kind", "size", "n"),
    [
        ("ibea", mk.selection.Indicator, 300, 3),
        ("spea2", mk.selection.Strength, 300, 3),
        ("mo-cma-es", mk.variation.CMA, 30, 100),
    ],
)
def test_an_estimate_is_near_the_measured_peak(recipe, kind, size, n):
    task = mk.get_problem("zdt1", n_variables=n)
    run(task, recipe, generations=2)  # which loads the kernels
    tracemalloc.start()
    try:
        run(task, recipe, size, generations=3)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    estimate = kind().memory_needed(size, make_context(n).changed(size=size))
    assert estimate == pytest.approx(peak, rel=0.3)
