"""One seed gives the same bits in the process that compiles, in later ones, on any processor."""

import os
from textwrap import dedent

import pytest

from support import kernels, python

# Distances between points of flags often tie, so there a sum's last bit decides a cluster.
SCRIPT = """
    import hashlib
    import moea_kit as mk

    def show(problem, recipe, seed=1, generations=20, **keys):
        result = mk.minimize(problem, recipe, seed=seed, generations=generations, overrides=keys)
        print(hashlib.sha256(result.x.tobytes() + result.f.tobytes()).hexdigest())

    for number in range(1, 10):
        show(f"wfg{number}", "ocea")
    show("dtlz2", "moead", **{"selection.scalariser": "pbi", "batch": 100})
    for items in (50, 100, 200):
        for seed in range(1, 6):
            show(mk.get_problem("knapsack", items=items), "ocea", seed, generations=60)
"""


@pytest.mark.system
def test_the_first_run_is_repeated_by_the_second_and_by_unvectorised_code(capsys):
    """This process checks every index, which keeps most loops from being vectorised."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_BOUNDSCHECK", "0")
        patch.delenv("NUMBA_OPT")
        patch.setenv("NUMBA_CACHE_DIR", os.path.abspath("kernels"))
        first, second = python(SCRIPT), python(SCRIPT)
    exec(dedent(SCRIPT), {})
    assert first == second == capsys.readouterr().out
    assert len(set(first.split())) == 25


def test_no_kernel_lets_the_compiler_change_its_arithmetic():
    """Sums are then neither reordered nor fused with products, whatever the processor offers."""
    found = kernels()
    assert len(found) > 50
    assert [each.__name__ for each in found if each.targetoptions.get("fastmath")] == []
