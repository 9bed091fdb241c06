"""No indicator or selection depends on an objective's unit or offset, unless it is defined to."""

import warnings

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import moea_kit as mk
from moea_kit._recipes.component import resolve
from moea_kit.testing import make_context, make_offspring, make_population

from support import SELECTIONS, problem, run

SEEDS, OBJECTIVES = st.integers(0, 999), st.sampled_from([2, 3, 4, 5, 7, 12, 32, 100])


def points(rng, count, m):
    return rng.dirichlet(np.ones(m), count) ** 0.5 * (1 + 0.2 * rng.random((count, 1)))


def units(rng, m):
    """Scales from 1e-9 to 1e9, whose product a float can hold, and offsets."""
    exponents = rng.uniform(-9, 9, m // 2)
    scale = 10 ** rng.permutation([*exponents, *-exponents, rng.uniform(-9, 9)][:m])
    return scale, scale * rng.uniform(-100, 100, m)


@given(SEEDS, OBJECTIVES)
@settings(max_examples=25)
def test_indicators(seed, m):
    rng = np.random.default_rng(seed)
    f, front, corner = points(rng, 9, m) + 0.1, points(rng, 12, m), np.full(m, 1.5)
    scale, shift = units(rng, m)
    volume = mk.hypervolume(f * scale + shift, corner * scale + shift)
    assert volume / scale.prod() == pytest.approx(mk.hypervolume(f, corner), rel=1e-3)
    assert mk.r2(f * scale + shift, front * scale + shift) == pytest.approx(mk.r2(f, front))
    c, origin = scale[0], shift[0]  # a distance needs one unit for all objectives
    for measure in (mk.igd, mk.igd_plus, mk.gd, mk.epsilon):
        assert measure(f * c + origin, front * c + origin) / c == pytest.approx(measure(f, front))
    assert mk.spacing(f * c + origin) / c == pytest.approx(mk.spacing(f))


@given(SEEDS, OBJECTIVES)
@settings(max_examples=25)
def test_pareto(seed, m):
    rng = np.random.default_rng(seed)
    f, (scale, shift), corner = points(rng, 7 if m < 12 else 3, m), units(rng, m), np.full(m, 1.5)
    for function in (mk.pareto.ranks, mk.pareto.dominance, mk.pareto.crowding):
        assert function(f * scale + shift) == pytest.approx(function(f))
    volumes = mk.pareto.contributions(f * scale + shift, corner * scale + shift)
    assert volumes / scale.prod() == pytest.approx(
        mk.pareto.contributions(f, corner), rel=1e-6, abs=0
    )


@pytest.mark.parametrize("name", sorted({*SELECTIONS} - {"angle-penalty"}))  # its angles have units
@given(seed=SEEDS, m=OBJECTIVES)
@example(seed=0, m=100)
@settings(max_examples=15)
def test_selections(name, seed, m):
    rng = np.random.default_rng(seed)
    is_slow = name in ("hypervolume", "contribution") and m > 5  # their volumes are exact
    size = (5 if m < 32 else 2) if is_slow else 12
    f, (scale, shift) = points(rng, 2 * size, m), units(rng, m)

    def survivors(f):
        population, selection = make_population(f=f[:size]), resolve("selection", name, "").build()
        with warnings.catch_warnings(action="ignore", category=mk.RunWarning):
            chosen = selection.select(
                population, make_offspring(population, f=f[size:]), make_context()
            )
        return sorted(chosen.survivors(size))

    assert survivors(f * scale + shift) == survivors(f)


@pytest.mark.parametrize("m", [2, 3, 4, 5])
@pytest.mark.parametrize("factor", [1 / 128, 2.0**-30, 2.0**30])
@pytest.mark.parametrize("recipe", ["ocea", "auto"])
def test_a_whole_run_finds_the_same_points(recipe, m, factor):
    dtlz2 = mk.get_problem("dtlz2", n_objectives=m)
    tasks = (
        problem(lambda x, c=c: dtlz2.evaluate(x) * c, dtlz2.lower, dtlz2.upper, vectorized=True)
        for c in (1, factor)
    )
    keys = {"selection.offset": "range"} if recipe == "ocea" else {}
    with warnings.catch_warnings(action="ignore", category=mk.RunWarning):
        usual, scaled = (run(task, recipe, 20, keys, generations=15) for task in tasks)
    np.testing.assert_array_equal(scaled.x, usual.x)
