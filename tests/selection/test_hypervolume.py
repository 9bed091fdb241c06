import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moea_kit as mk
from moea_kit.selection import Hypervolume
from moea_kit.testing import make_context, make_offspring, make_population

import plain


@given(st.integers(0, 9999), st.integers(2, 4), st.sampled_from([1.0, "range"]), st.booleans())
def test_follows_algorithm_4_with_ties_and_duplicates(seed, m, offset, constrained):
    rng = np.random.default_rng(seed)

    def draw(count):
        f = rng.multinomial(7, np.ones(m) / m, count) + (rng.random((count, m)) < 0.1)
        return {"f": f * 1.0, "violation": constrained * (rng.random(count) < 0.2)}

    population, selection = make_population(**draw(6)), Hypervolume(offset)
    for _ in range(3):
        offspring = make_offspring(population, **draw(7))
        f, violation, expected = population.f.copy(), population.violation.copy(), []
        for child, (y, v) in enumerate(zip(offspring.f, offspring.violation, strict=True)):
            worst = plain.leaver(np.vstack([f, y]), np.append(violation, v), offset)
            if worst < len(f):
                f[worst], violation[worst] = y, v
                expected.append((worst, child))
        chosen = selection.select(population, offspring, make_context())
        assert list(zip(chosen.slot, chosen.child, strict=True)) == expected
        population = population.replace(chosen, offspring)


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("offset", [0.05, "range"])
def test_kept_contributions_stay_exact_over_a_long_stream(m, offset):
    rng = np.random.default_rng(m)
    stream = np.abs(rng.standard_normal((1540, m)))
    stream *= (1 + 0.01 * rng.random((1540, 1))) / np.linalg.norm(stream, axis=1, keepdims=True)
    population = make_population(f=stream[:40])
    offspring, f = make_offspring(population, f=stream[40:]), stream[:40].copy()
    for y in stream[40:]:
        both = np.vstack([f, y])
        if (rank := moocore.pareto_rank(both)).any():
            count = (both[:, None] <= both).all(axis=2).sum(axis=0)
            worst = np.lexsort((count, rank))[-1]
        else:
            margin = np.ptp(both, axis=0) if offset == "range" else offset
            worst = moocore.hv_contributions(both, ref=both.max(axis=0) + margin).argmin()
        f[worst : worst + 1] = y
    chosen = Hypervolume(offset).select(population, offspring, make_context())
    np.testing.assert_array_equal(population.replace(chosen, offspring).f, f)


def test_warns_of_too_many_objectives():
    population = make_population(n_objectives=5)
    with pytest.warns(mk.RunWarning, match="beyond 4 objectives.*reference-directions"):
        Hypervolume().select(population, make_offspring(population), make_context())
