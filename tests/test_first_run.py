"""The process that compiles the kernels gives the same bits as those that load them."""

import os

from support import python

SCRIPT = """
    import hashlib
    import moea_kit as mk

    def show(problem, recipe, **overrides):
        result = mk.minimize(problem, recipe, seed=1, generations=20, overrides=overrides)
        print(hashlib.sha256(result.x.tobytes() + result.f.tobytes()).hexdigest())

    for number in range(1, 10):
        show(f"wfg{number}", "ocea")
    show("dtlz2", "moead", **{"selection.scalariser": "pbi", "batch": 100})
"""


def test_the_first_run_is_repeated_by_the_second(monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0")  # which would stop sums being reordered
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.path.abspath("kernels"))
    first, second = python(SCRIPT), python(SCRIPT)
    assert first == second and len(set(first.split())) == 10
